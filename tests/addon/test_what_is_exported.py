"""Export and Bake write what the renderer shows, whatever nodes make it."""

import json

import bpy
import numpy as np
import pytest
from blender_helpers import pixels_of, run, write_photo
from PIL import Image
from random_materials import round_trip
from stage import add, blobs, bricks, flat_material, lit_plane, put_set, shown
from texloom.addon.nodes.builder import Builder, GroupBuilder
from texloom.core.transforms.color import linear_to_srgb, srgb_to_linear

ops = bpy.ops.texloom
ORM = "occlusionRoughnessMetallic"
both_ways = pytest.mark.parametrize("bake", [False, True])


@pytest.fixture
def export(tmp_path, capfd):
    """It returns the maps by their word, the description's entries, and what was `said`."""

    def exported(**arguments):
        folder = tmp_path / f"out{len(list(tmp_path.glob('out*')))}"
        capfd.readouterr()
        ops.export(folder=str(folder), result_name="x", **{"bake_size": 96} | arguments)
        files = {path.stem[2:]: np.asarray(Image.open(path)) for path in folder.glob("*.png")}
        maps = {word: one / (255 if one.dtype == np.uint8 else 65535) for word, one in files.items()}
        return maps | json.loads((folder / "x.texloom.json").read_text()) | {"said": capfd.readouterr().out}

    return exported


class Plane:
    """Its material has a colour map, and nothing else."""

    def __init__(self, folder):
        self.material = lit_plane()
        self.build = Builder(self.material.node_tree)
        self.shader, self.output = (
            self.build.tree.nodes[name] for name in ("Principled BSDF", "Material Output")
        )
        self.image = self.build.node(
            "ShaderNodeTexImage", {}, image=bpy.data.images.load(str(write_photo(folder)))
        )
        self.link(self.image, "Base Color")
        self.colors = pixels_of(self.image.image)[..., :3]

    def link(self, node, name, output=0):
        target = self.output if name in self.output.inputs else self.shader
        return self.build.tree.links.new(node.outputs[output], target.inputs[name])

    def mix_in(self, kind, share=0.5, **arguments):
        other = self.build.node(kind, arguments).outputs[0]
        self.link(
            self.build.node("ShaderNodeMixShader", {0: share, 1: self.shader.outputs[0], 2: other}), "Surface"
        )


@pytest.fixture
def plane(tmp_path):
    return Plane(tmp_path)


def mean(image):
    return image.mean((0, 1))


def seam(image):
    """The step across the tile's edges, over the usual step."""
    return max(
        np.abs(image.take(0, axis) - image.take(-1, axis)).mean() / np.abs(np.diff(image, axis=axis)).mean()
        for axis in (0, 1)
    )


@pytest.mark.parametrize(("how", "seed"), [("tile", 0), ("tile", 2), ("plane", 2), ("plane", 6), ("mesh", 4)])
def test_a_plain_material_of_the_files_renders_like_a_random_one(tmp_path, how, seed):
    steps, before, after = round_trip(seed, tmp_path, how, bake_size=288)
    assert before.std() > 0.02 and np.abs(after - before).mean() < 0.02 * before.mean(), steps


def test_a_turned_and_scaled_tile_comes_out_upright_and_pixel_for_pixel(tmp_path, export):
    lit_plane()
    colors, height, _ = bricks((48, 96))
    material = put_set(tmp_path, colors, height)
    ops.set_size(measure="TILE", size=0.3)
    material.texloom_rotation, material.texloom_offset = 0.7, (0.2, 0.1)
    images = {
        node.label: pixels_of(node.image)[..., :3]
        for node in material.node_tree.nodes
        if node.type == "TEX_IMAGE"
    }
    for projection in ("UV", "BOX"):
        material.texloom_projection = projection
        maps = export()
        np.testing.assert_allclose(maps["baseColor"], linear_to_srgb(images["Color"]), atol=0.005)
        np.testing.assert_allclose(maps["normal"], images["Normal"], atol=0.005)
        np.testing.assert_allclose(maps["height"], images["Height"][..., 0], atol=0.001)
        assert maps["tile_size"] == pytest.approx([0.3, 0.15], rel=0.002) and "0.3 × 0.15 m" in maps["said"]
        assert ("triplanar" in maps["said"]) == (projection == "BOX")


def test_an_image_in_an_artists_group_is_found_with_its_size(plane, export):
    group = GroupBuilder("Stone", {}, {"Color": "Color"})
    place = group.vector("MULTIPLY", group.node("ShaderNodeTexCoord", {}).outputs["Generated"], 2.5)
    image = group.node("ShaderNodeTexImage", {"Vector": place}, image=plane.image.image)
    plane.link(
        plane.build.node("ShaderNodeGroup", {}, node_tree=group.finish(Color=image.outputs[0])), "Base Color"
    )
    maps = export()
    np.testing.assert_allclose(maps["baseColor"], plane.colors, atol=0.004)
    assert maps["tile_size"] == pytest.approx([0.4, 0.4], rel=0.002)


@both_ways
def test_a_tint_is_kept(plane, export, bake):
    arguments = {0: 1, 1: plane.image.outputs[0], 2: (1, 0.2, 0.1, 1)}
    plane.link(plane.build.node("ShaderNodeMixRGB", arguments, blend_type="MULTIPLY"), "Base Color")
    wanted = linear_to_srgb(srgb_to_linear(plane.colors) * (1, 0.2, 0.1))
    assert mean(export(bake=bake)["baseColor"]) == pytest.approx(mean(wanted), abs=0.005)


def test_the_output_that_the_scenes_engine_shows_is_written(plane, export):
    green = plane.build.node("ShaderNodeBsdfDiffuse", {"Color": (0, 1, 0, 1)})
    second = plane.build.node("ShaderNodeOutputMaterial", {0: green.outputs[0]}, is_active_output=True)
    assert mean(export(bake=True)["baseColor"]) == pytest.approx([0, 1, 0])
    second.target, plane.output.is_active_output = "EEVEE", True
    assert mean(export(bake=True)["baseColor"]) == pytest.approx([0, 1, 0])
    bpy.context.scene.render.engine = "CYCLES"
    np.testing.assert_allclose(export()["baseColor"], plane.colors, atol=0.004)


def test_numbers_strengths_and_muted_links_count_as_rendered(plane, export):
    inputs = plane.shader.inputs
    plane.link(plane.image, "Emission Color")
    plane.link(plane.image, "Roughness").is_muted = True
    for name, value in {"Metallic": 1, "Roughness": 0.2, "Emission Strength": 0, "Coat Weight": 0.5}.items():
        inputs[name].default_value = value
    maps = export(preset="UNITY")
    assert mean(maps["MaskMap"]) == pytest.approx([1, 1, 1, 0.8], abs=0.003) and not maps["Emission"].any()
    assert maps["constants"] == {"Coat Weight": 0.5} and "in the engine: Coat Weight" in maps["said"]
    inputs["Emission Strength"].default_value = 0.25
    np.testing.assert_allclose(
        export()["emissive"], linear_to_srgb(srgb_to_linear(plane.colors) / 4), atol=0.004
    )


def test_other_shaders_and_their_mixes_keep_their_colour(plane, export):
    plane.mix_in("ShaderNodeBsdfDiffuse", Color=(0, 0, 1, 1))
    maps = export(bake=True)
    wanted = linear_to_srgb((srgb_to_linear(plane.colors) + np.array([0, 0, 1])) / 2)
    assert mean(maps["baseColor"]) == pytest.approx(mean(wanted), abs=0.005)
    # The Diffuse shader has no highlight, so it halves that and leaves its width alone.
    assert (maps["Specular"][..., 3].mean(), maps[ORM][..., 1].mean()) == pytest.approx(
        (0.25, 0.5), abs=0.005
    )
    assert "Info" in maps["said"]

    plane.mix_in("ShaderNodeBsdfAnisotropic", Roughness=0.1)
    assert "Mix Shader blends unlike highlights" in export()["said"]
    plane.link(plane.image, "Surface")
    maps = export()
    np.testing.assert_allclose(maps["emissive"], plane.colors, atol=0.004)
    assert not maps["baseColor"].any()


@pytest.mark.parametrize("way", ["socket", "mix"])
def test_what_is_clear_becomes_alpha_and_leaves_no_black(plane, export, way):
    pixels = np.dstack([plane.colors, np.arange(64) * np.ones((64, 1)) // 16 / 3])
    plane.image.image = bpy.data.images.new("leaves", 64, 64, alpha=True)
    plane.image.image.pixels.foreach_set(pixels[::-1].astype(np.float32).ravel())
    if way == "socket":
        plane.link(plane.image, "Alpha", 1)
    else:
        plane.mix_in("ShaderNodeBsdfTransparent", plane.build.math("SUBTRACT", 1, plane.image.outputs[1]))
    color = export()["baseColor"]
    np.testing.assert_allclose(color[:, 16:], pixels[:, 16:], atol=0.015)
    assert color[:, :15, 3].max() == 0 and color[:, :15, :3].mean() > 0.8 * plane.colors.mean()


def test_rock_under_an_unpainted_lava_cover_does_not_glow(plane, export):
    lava = flat_material("lava", (1, 0.3, 0, 1), "ShaderNodeBsdfPrincipled")
    lava.node_tree.nodes[-1].inputs["Emission Strength"].default_value = 1
    ops.cover_with(cover="lava", border="PAINT")
    assert not export(bake=True)["emissive"].any()
    colors = bpy.context.object.data.color_attributes[0].data
    colors.foreach_set("color", np.ones(4 * len(colors), np.float32))
    assert export(bake=True)["emissive"].mean() > 0.95


def test_what_depends_on_the_view_is_named(plane, export):
    group = GroupBuilder("Varnish", {}, {"Factor": "Float"})
    varnish = group.finish(Factor=group.node("ShaderNodeLayerWeight", {}).outputs[1])
    plane.mix_in(
        "ShaderNodeBsdfTranslucent", plane.build.node("ShaderNodeGroup", {}, node_tree=varnish).outputs[0]
    )
    plane.link(plane.build.node("ShaderNodeVolumeAbsorption", {}), "Volume")
    plane.link(plane.build.node("ShaderNodeFresnel", {}), "Roughness").is_muted = True
    said = export()["said"]
    assert all(name in said for name in ("Warning", "Layer Weight in Varnish", "Translucent", "Volume"))
    assert "Fresnel" not in said


def test_a_tile_keeps_its_effects_and_still_tiles(tmp_path, export):
    lit_plane()
    material = put_set(tmp_path, *blobs((128, 128)))
    add("Dirt", Amount=0.5, Patch_Size=0.9)
    seen = linear_to_srgb(shown(material, "Base Color", tmp_path).clip(0))
    maps = export()
    assert seam(seen) > 3 and max(seam(maps["baseColor"]), seam(maps[ORM])) < 1.4
    assert np.abs(maps["baseColor"] - seen)[16:-16, 16:-16].mean() < 0.004
    assert "flat face: Dirt." in maps["said"]


def test_a_material_of_noise_nodes_becomes_a_tile(plane, export):
    place = plane.build.node("ShaderNodeTexCoord", {}).outputs["UV"]
    plane.link(plane.build.node("ShaderNodeTexNoise", {"Vector": place, "Detail": 0}), "Base Color")
    color = export()["baseColor"]
    assert color.shape == (96, 96, 3) and color.std() > 0.04 and seam(color) < 1.4


def test_a_bake_has_the_height_and_the_occlusion(tmp_path, export):
    lit_plane()
    colors, height, _ = bricks((96, 96))
    put_set(tmp_path, colors, height)
    run(
        ops.make_tileable,
        exemplar=str(tmp_path / "set_color.png"),
        maps="FILES",
        derive=True,
        material="ACTIVE",
    )
    tile = export()
    ops.untile()
    baked = export(bake=True)
    assert baked[ORM][..., 0].min() < 0.9 and baked[ORM][..., 0].mean() == pytest.approx(
        tile[ORM][..., 0].mean(), abs=0.01
    )
    seen = shown(bpy.context.object.active_material, "Height", tmp_path, 96)[..., 0]
    assert np.corrcoef(seen.ravel(), baked["height"].ravel())[0, 1] > 0.98
    assert baked["height"].mean() == pytest.approx(seen.mean(), abs=0.005) and baked["height_depth"] == 0.02


@pytest.mark.parametrize("way", ["displacement", "bump"])
def test_normals_have_the_slopes_of_a_height(plane, export, way):
    turns = np.arange(64) / 64 * 4 * np.pi
    plane.image.image = bpy.data.images.new("waves", 64, 64, float_buffer=True, is_data=True)
    plane.image.image.pixels.foreach_set(
        np.tile((0.5 + 0.4 * np.sin(turns)).repeat(4), 64).astype(np.float32)
    )
    plane.image.image.alpha_mode = "NONE"
    if way == "bump":
        arguments = {"Height": plane.image.outputs[0], "Distance": 0.1}
        plane.link(plane.build.node("ShaderNodeBump", arguments), "Normal")
    else:
        plane.link(
            plane.build.node("ShaderNodeDisplacement", {0: plane.image.outputs[0], "Scale": 0.1}),
            "Displacement",
        )
        plane.link(plane.build.node("ShaderNodeNormalMap", {"Color": (0.5, 0.6, 1, 1)}), "Normal")
        plane.material.displacement_method = "BOTH"
    maps = export()
    x, y, z = (2 * maps["normal"].mean(0) - 1).T
    tolerance = 0.025 if bpy.app.version >= (4, 4, 0) else 0.04  # Earlier bumps look a whole pixel ahead.
    np.testing.assert_allclose(x / z, -0.1 * 0.4 * 4 * np.pi * np.cos(turns), atol=tolerance)
    assert (y / z).mean() == pytest.approx(0.2 if way == "displacement" else 0, abs=0.01)
    np.testing.assert_allclose(maps["height"][9], 0.5 + 0.4 * np.sin(turns), atol=0.001)
    assert maps["height_depth"] == pytest.approx(0.1)


@pytest.mark.parametrize("kind", ["file", "float"])
def test_unsaved_paint_is_written_and_kept(plane, export, kind):
    if kind == "float":
        plane.image.image = bpy.data.images.new("paint", 64, 64, float_buffer=True)
    image, paint = plane.image.image, np.float32([0, 0.2, 1, 1])
    image.pixels.foreach_set(np.tile(paint, 64 * 64))
    wanted = linear_to_srgb(paint[:3]) if kind == "float" else paint[:3]
    assert mean(export(bake=True)["baseColor"]) == pytest.approx(wanted, abs=0.003)
    assert image.is_dirty and image.pixels[:4] == pytest.approx(paint, abs=0.003)


def test_a_missing_image_or_surface_is_refused_by_name(plane, export, tmp_path):
    plane.image.image.filepath = str(tmp_path / "gone.png")
    with pytest.raises(RuntimeError, match=r"marble\.png is missing"):
        export()
    plane.build.tree.nodes.remove(plane.shader)
    with pytest.raises(RuntimeError, match="has no surface"):
        export()
    assert [path.name for path in tmp_path.iterdir()] == ["marble.png"]


def uvs_of(target, name=None):
    layers = target.data.uv_layers
    return np.array([one.vector for one in (layers[name] if name else layers[0]).uv])


def set_uvs(target, uvs):
    target.data.uv_layers[0].uv.foreach_set("vector", np.asarray(uvs, np.float32).ravel())


def with_mesh(plane, kind, **arguments):
    bpy.data.objects.remove(bpy.context.object)
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(**arguments)
    bpy.context.object.active_material = plane.material
    return bpy.context.object


def test_each_udim_tile_is_baked(plane, export):
    grid = with_mesh(plane, "grid", x_subdivisions=2, y_subdivisions=1)
    place = plane.build.node("ShaderNodeTexCoord", {}).outputs["Generated"]
    plane.build.tree.links.new(plane.build.parts(place)[0], plane.shader.inputs["Roughness"])
    uvs = uvs_of(grid)
    set_uvs(grid, uvs * (2, 1))
    maps = export(bake=True)
    assert [maps[f"{ORM}.{number}"][..., 1].mean() for number in maps["udim_tiles"]] == pytest.approx(
        [0.25, 0.75], abs=0.01
    )
    set_uvs(grid, uvs + np.array([1, 0]))
    assert mean(export(bake=True)["baseColor"]) == pytest.approx(mean(plane.colors), abs=0.005)
    set_uvs(grid, 3 * uvs - 1)
    with pytest.raises(RuntimeError, match="outside the UDIM tiles"):
        export(bake=True)


def test_empty_space_and_other_materials_faces_are_filled_from_the_islands(plane, export):
    cube = with_mesh(plane, "cube")
    cube.data.materials.append(flat_material("blue", (0, 0, 1, 1)))
    cube.data.polygons[0].material_index = 1
    maps = export(bake=True)
    assert maps["baseColor"].min() >= plane.colors.min() - 0.01 and "Info" in maps["said"]
    np.testing.assert_allclose(maps[ORM], np.broadcast_to([1, 0.5, 0], maps[ORM].shape), atol=0.01)
    set_uvs(cube, [(0, 0), (1, 0), (1, 1), (0, 1)] * 6)
    assert "80% of the UV map UVMap lies on other parts" in export(bake=True)["said"]


def test_a_bake_sees_the_meshs_corners_and_its_neighbours(tmp_path, export):
    lit_plane()
    put_set(tmp_path, *blobs())
    floor = bpy.context.object
    add("Dirt", Amount=0.08, In_Corners=1, Reach=0.3)
    bpy.ops.mesh.primitive_cube_add(size=1, location=(1, 0, 0))
    wall, bpy.context.view_layer.objects.active = bpy.context.object, floor
    maps = export(bake=True)
    assert (
        maps["baseColor"][:, -4:].mean() < 0.8 * maps["baseColor"][:, :30].mean()
        and maps[ORM][..., 0].min() > 0.99
    )
    wall.data.materials.append(flat_material("other", (1, 1, 1, 1)))
    floor.select_set(True)
    bpy.ops.object.join()
    occlusion = export(bake=True)[ORM][20:-20, :, 0]
    assert occlusion[:, -1].mean() == pytest.approx(0.52, abs=0.05) and occlusion[:, :10].min() > 0.99


def test_the_file_stays_as_it_was_and_an_edit_in_progress_is_baked(plane, export):
    def state():
        scene, kinds = (
            bpy.context.scene,
            ("images", "materials", "scenes", "meshes", "objects", "collections"),
        )
        tree, target = plane.material.node_tree, bpy.context.object
        blocks = [getattr(bpy.data, kind).keys() for kind in kinds]
        users = [block.users for block in (plane.material, target, target.data)]
        nodes = tree.nodes.keys(), len(tree.links), tree.nodes.active, target.data.uv_layers.keys()
        return (
            blocks,
            users,
            nodes,
            scene.render.engine,
            scene.cycles.samples,
            bpy.context.selected_objects,
            target.mode,
        )

    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.transform.resize(value=(3, 3, 3))
    before = state()
    assert export()["tile_size"] == pytest.approx([3, 3]) and export(bake=True)["uv_map"] == "UVMap"
    assert state() == before


def test_a_material_on_a_curve_gives_its_tile_and_no_bake(plane, export):
    bpy.ops.object.text_add()
    bpy.context.object.active_material = plane.material
    np.testing.assert_allclose(export()["baseColor"], plane.colors, atol=0.004)
    with pytest.raises(RuntimeError, match="needs a mesh"):
        export(bake=True)


def test_a_linked_material_is_exported(plane, export, tmp_path):
    bpy.data.libraries.write(str(tmp_path / "library.blend"), {plane.material}, path_remap="ABSOLUTE")
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, wanted):
        wanted.materials = ["Material"]
    bpy.context.object.active_material = wanted.materials[0]
    plane.build.tree.nodes.remove(plane.image)  # The local one of that name must not be taken.
    np.testing.assert_allclose(export()["baseColor"], plane.colors, atol=0.004)


@pytest.fixture
def covered(tmp_path):
    """A cube whose own UV map gives each face the whole image, so that Mesh Texture adds another."""
    cube = bpy.data.objects["Cube"]
    set_uvs(cube, [(0, 0), (1, 0), (1, 1), (0, 1)] * 6)
    pins = cube.data.attributes.get(".pn.UVMap") or cube.data.attributes.new(".pn.UVMap", "BOOLEAN", "CORNER")
    pins.data[3].value = True
    arguments = {"exemplar": str(write_photo(tmp_path)), "width": 96, "height": 96, "material": "NEW"}
    return cube, run(ops.cover_mesh, method="PATCH", **arguments)[0], arguments


def test_after_cover_the_mesh_a_bake_uses_the_new_uv_map(covered, export):
    cube, image, _ = covered
    inside = np.zeros((96, 96), bool)
    for corners in (96 * uvs_of(cube, "Texloom")).reshape(-1, 4, 2):
        (left, bottom), (right, top) = corners.min(0).astype(int) + 1, corners.max(0).astype(int)
        inside[::-1][bottom:top, left:right] = True
    for bake, tolerance in ((False, 0.001), (True, 0.02)):
        maps = export(bake=bake)
        assert np.abs(maps["baseColor"] - pixels_of(image)[..., :3])[inside].mean() < tolerance
        assert maps["uv_map"] == "Texloom"


@pytest.mark.parametrize("ending", ["obj", "fbx"])
def test_obj_and_fbx_get_the_uv_map_that_the_material_uses(covered, tmp_path, ending):
    cube, _, arguments = covered
    write, read = (
        (bpy.ops.wm.obj_export, bpy.ops.wm.obj_import)
        if ending == "obj"
        else (bpy.ops.export_scene.fbx, bpy.ops.import_scene.fbx)
    )
    for name in ("Light", "Camera"):
        bpy.data.objects.remove(bpy.data.objects[name])

    def exported_uvs():
        write(filepath=str(tmp_path / f"cube.{ending}"))
        read(filepath=str(tmp_path / f"cube.{ending}"))
        uvs = uvs_of(bpy.context.selected_objects[0])
        bpy.data.objects.remove(bpy.context.selected_objects[0])
        bpy.context.view_layer.objects.active = cube
        return uvs

    np.testing.assert_allclose(exported_uvs(), uvs_of(cube, "Texloom"), atol=1e-4)
    own = cube.data.uv_layers["UVMap"]
    assert own.active_render and own.data[3].pin_uv and not own.data[2].pin_uv
    run(ops.synthesize, **arguments)
    np.testing.assert_allclose(exported_uvs(), [(0, 0), (1, 0), (1, 1), (0, 1)] * 6, atol=1e-4)


def test_cover_the_mesh_keeps_a_udim_layout(plane, export, tmp_path):
    grid = with_mesh(plane, "grid", x_subdivisions=2, y_subdivisions=1)
    arguments = {"exemplar": str(write_photo(tmp_path, "wood", 128)), "method": "PATCH", "material": "NEW"}
    (whole,) = run(ops.cover_mesh, width=128, height=96, **arguments)
    uvs = uvs_of(grid) * (2, 1)
    uvs[4:] += (1, 2)
    set_uvs(grid, uvs)
    (image,) = run(ops.cover_mesh, width=64, height=96, **arguments)
    assert grid.data.uv_layers.keys() == ["UVMap"] and [tile.number for tile in image.tiles] == [1001, 1023]
    maps = export()
    both = np.hstack([maps["baseColor.1001"], maps["baseColor.1023"]])
    np.testing.assert_allclose(both, pixels_of(whole)[..., :3], atol=0.005)
