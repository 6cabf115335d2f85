"""Nodes that hide repeats, lay a texture on any shape, and mix two materials."""

import bpy
import numpy as np
import pytest
from blender_helpers import emitter, pixels_of, render, run, write_photo
from helpers import load, sample
from patterns import photographed
from scipy import ndimage
from stage import flat_material
from surfaces import grit, stones
from texloom import core
from texloom.addon.cli.main import main
from texloom.addon.files.png import encode_png
from texloom.addon.nodes.effects.lookups import placers
from texloom.core.inputs.symmetry import _directedness
from texloom.core.transforms.relief import normal_map_of

ops = bpy.ops.texloom


def wired(tree, path, socket, is_data=False):
    """An image node that is not Texloom's."""
    node = tree.nodes.new("ShaderNodeTexImage")
    node.image = bpy.data.images.load(str(path))
    node.image.colorspace_settings.is_data = is_data or node.image.colorspace_settings.is_data
    tree.links.new(node.outputs["Color"], socket)
    return node


def untiled(tile, folder, side):
    """The tile, four times each way."""
    (folder / "tile.png").write_bytes(encode_png(tile, 8))
    own = emitter()
    wired(own.node_tree, folder / "tile.png", own.node_tree.nodes["Emission"].inputs["Color"])
    ops.untile()
    inputs = placers(own)[0].inputs
    inputs["Scale"].default_value = 4
    return render(folder / "render.png", 4 * side), inputs


def likeness(picture, shift):
    grey = picture.mean(2) - picture.mean()
    return (grey[:, shift:] * grey[:, :-shift]).mean() / grey.var()


def test_stones_stop_repeating_and_keep_their_look(tmp_path):
    tile = core.synthesize(stones((200, 200), 14), 128, "patch")
    picture, inputs = untiled(tile, tmp_path, 128)
    assert inputs["Turning"].default_value == 1 and abs(likeness(picture, 128)) < 0.1
    levels = (0.05, 0.25, 0.5, 0.95)
    np.testing.assert_allclose(np.quantile(picture, levels), np.quantile(tile, levels), atol=0.06)
    inputs["Seed"].default_value = 1
    assert np.abs(render(tmp_path / "other.png", 512) - picture).mean() > 0.05


def test_wood_is_not_turned_and_shows_no_border(tmp_path):
    tile = core.synthesize(sample("wood", 200), 128)
    picture, inputs = untiled(tile, tmp_path, 128)
    own, made = (np.quantile(np.abs(np.diff(one, axis=1)), 0.999) for one in (tile, picture))
    assert inputs["Turning"].default_value == 0 and made < 1.2 * own


def test_bricks_shift_on_their_lattice(tmp_path):
    tile = core.synthesize(photographed("bond", (300, 300)), 256)
    picture, _ = untiled(tile, tmp_path, 256)
    plain = np.tile(tile, (4, 4, 1)).mean(2)
    cut = np.quantile(plain, (0.03, 0.6)).mean()
    assert ((picture.mean(2) > cut) == (plain > cut)).mean() > 0.95
    assert np.abs(picture.mean(2) - plain)[plain > cut].mean() > 0.01


def test_uneven_bricks_slide_row_by_row(tmp_path):
    rng = np.random.default_rng(0)
    rows = []
    for _ in range(16):
        heads = np.cumsum(rng.integers(25, 60, 12))
        tones = rng.uniform(0.5, 0.8, 13)[np.searchsorted(heads, np.arange(256))]
        rows += [np.where(np.isin(np.arange(256), [heads, heads + 1]), 0.1, tones)] * 13 + [
            np.full(256, 0.1)
        ] * 3
    tile = np.roll(rows, 5, 0)[..., None]
    picture, inputs = untiled(tile, tmp_path, 256)
    assert "Cell Size" not in inputs and likeness(picture, 256) < 0.9
    steps = np.abs(np.diff(picture, axis=0)).max((1, 2))
    assert steps[np.tile(np.diff(tile, axis=0, append=tile[:1]).any((1, 2)), 4)[:-1] == 0].max() < 0.05
    np.testing.assert_array_equal(picture.max((1, 2)) < 0.2, np.tile(tile.max((1, 2)) < 0.2, 4))


def state_of(own):
    links = {(link.from_socket.path_from_id(), link.to_socket.path_from_id()) for link in own.node_tree.links}
    nodes = {(node.name, node.location[:], getattr(node, "space", "")) for node in own.node_tree.nodes}
    return links, nodes, bpy.data.node_groups.keys()


@pytest.fixture
def relief(tmp_path):
    """An emitter whose red is a height, and whose green and blue are that height's normal, as x and y."""
    height = (
        0.5
        + 0.12
        * ndimage.gaussian_filter(np.random.default_rng(0).standard_normal((96, 96)), 3, mode="wrap")
        / 0.094
    )
    normals = normal_map_of(height.astype(np.float32), 6).transpose(1, 2, 0)
    (tmp_path / "a_color.png").write_bytes(encode_png(height[..., None], 16))
    (tmp_path / "a_normal.png").write_bytes(encode_png(normals, 16))
    own = emitter()
    own.node_tree.nodes.new("ShaderNodeBsdfPrincipled")
    return own


def slopes_and_normals(own, folder, axes=(0, 1)):
    """How well the shader's Normal agrees with the slope of its colour, as the camera sees them."""
    tree = own.node_tree
    shader, glow = tree.nodes["Principled BSDF"], tree.nodes["Emission"]
    tree.links.new(glow.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    tree.links.new(shader.inputs["Base Color"].links[0].from_socket, glow.inputs["Color"])
    down, right = np.gradient(render(folder / "a.png", 200)[..., 0])
    scaled = tree.nodes.new("ShaderNodeVectorMath")
    scaled.operation = "MULTIPLY_ADD"
    scaled.inputs[1].default_value, scaled.inputs[2].default_value = (0.1,) * 3, (0.3,) * 3
    tree.links.new(shader.inputs["Normal"].links[0].from_socket, scaled.inputs[0])
    tree.links.new(scaled.outputs[0], glow.inputs["Color"])
    normals = render(folder / "b.png", 200)
    tree.nodes.remove(scaled)
    pairs = ((-right, normals[..., axes[0]]), (down, normals[..., axes[1]]))
    return min(np.corrcoef(slope.clip(-0.04, 0.04).ravel(), normal.ravel())[0, 1] for slope, normal in pairs)


def stand_up():
    """The plane faces along -y, in its own space too, and has no UVs."""
    plane, camera = bpy.context.object, bpy.context.scene.camera
    plane.rotation_euler = camera.rotation_euler = np.pi / 2, 0, 0
    bpy.ops.object.transform_apply()
    camera.location = 0, -2, 0
    plane.data.uv_layers.remove(plane.data.uv_layers[0])


@pytest.mark.parametrize("has_uvs", [True, False])
def test_normals_stay_right_and_it_comes_off_without_a_trace(relief, tmp_path, has_uvs):
    tree = relief.node_tree
    shader, decoder = tree.nodes["Principled BSDF"], tree.nodes.new("ShaderNodeNormalMap")
    wired(tree, tmp_path / "a_color.png", shader.inputs["Base Color"])
    wired(tree, tmp_path / "a_normal.png", decoder.inputs["Color"], True)
    tree.links.new(decoder.outputs[0], shader.inputs["Normal"])
    if not has_uvs:
        stand_up()
    before = state_of(relief)
    ops.untile(size=0.5)
    ops.untile(size=0.5)
    (placer,) = placers(relief)
    placer.inputs["Turning"].default_value = 1
    assert slopes_and_normals(relief, tmp_path, (0, 1 if has_uvs else 2)) > 0.85
    ops.take_off()
    assert state_of(relief) == before


@pytest.mark.parametrize("has_uvs", [True, False])
def test_the_noise_node_takes_a_whole_set_on_any_shape(relief, tmp_path, has_uvs):
    tree = relief.node_tree
    tree.links.new(tree.nodes["Principled BSDF"].outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    if not has_uvs:
        stand_up()
    run(ops.texton, exemplar=str(tmp_path / "a_color.png"), maps="FILES", side=21, material="ACTIVE")
    relief.texloom_repeats = 0.15
    for node in (node for node in tree.nodes if node.type == "GROUP"):
        node.inputs["Rotation"].default_value = 1
    assert slopes_and_normals(relief, tmp_path, (0, 1 if has_uvs else 2)) > 0.8
    assert main(["texton", str(tmp_path / "a_color.png"), "-o", str(tmp_path / "b.texton"), "--derive"]) == 0
    assert len(list(tmp_path.glob("b*.texton"))) == 3


def test_without_uvs_a_tile_keeps_its_size_whatever_the_objects_scale(tmp_path):
    (tmp_path / "tile.png").write_bytes(encode_png(core.synthesize(grit((96, 96)), 96), 8))
    own = emitter()
    wired(own.node_tree, tmp_path / "tile.png", own.node_tree.nodes["Emission"].inputs["Color"])
    ops.untile(projection="SHAPE")
    before = render(tmp_path / "a.png", 96)
    bpy.context.object.scale = 3, 2, 1
    np.testing.assert_allclose(render(tmp_path / "a.png", 96), before, atol=0.02)


@pytest.mark.parametrize("border", ["PAINT", "SLOPE", "HEIGHT"])
def test_a_cover_fills_the_hollows_first(relief, tmp_path, border):
    tree = relief.node_tree
    ramp = tree.nodes.new("ShaderNodeValToRGB")
    ramp.color_ramp.elements[1].color = 0, 0, 1, 1
    ramp.color_ramp.elements.new(0.5).color = 0, 0, 0.8, 1
    wired(tree, tmp_path / "a_color.png", ramp.inputs[0])
    tree.links.new(ramp.outputs[0], tree.nodes["Emission"].inputs["Color"])
    ops.untile()
    ground = render(tmp_path / "a.png", 96)
    flat_material("Moss", (0, 1, 0, 1))
    ops.cover_with(cover="Moss", border=border)
    mesh, shares = bpy.context.object.data, []
    inputs = bpy.context.object.active_material.node_tree.nodes["Cover"].inputs
    for amount in (0, 0.5, 1):
        if border == "PAINT":
            mesh.color_attributes.active_color.data.foreach_set("color", [amount, amount, amount, 1] * 4)
            mesh.update()
        else:
            inputs[f"Up to {border.title()}"].default_value = (amount - 0.5) * inputs["Falloff"].default_value
        shares.append(render(tmp_path / "b.png", 96))
    np.testing.assert_allclose(shares[0], ground, atol=0.01)
    covered = shares[1][..., 1] > 0.7
    assert 0.35 < covered.mean() < 0.65 and shares[2][..., 1].min() > 0.99
    assert ground[covered][:, 2].max() < np.median(ground[~covered][:, 2])


def test_export_says_what_does_not_travel_and_bakes_it(tmp_path, capfd):
    own = emitter()
    tree = own.node_tree
    shader = tree.nodes.new("ShaderNodeBsdfPrincipled")
    tree.links.new(shader.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    run(ops.make_tileable, exemplar=str(write_photo(tmp_path)), derive=True, material="ACTIVE")
    ops.untile()
    ops.export(folder=str(tmp_path / "plain"))
    assert "does not travel" in capfd.readouterr().out
    np.testing.assert_allclose(
        load(tmp_path / "plain/Material_baseColor.png"),
        pixels_of(bpy.data.images["marble_texloom"])[..., :3],
        atol=0.003,
    )

    counts = [
        len(blocks) for blocks in (bpy.data.images, bpy.data.materials, bpy.data.scenes, bpy.data.meshes)
    ]
    ops.export(folder=str(tmp_path / "baked"), bake=True, bake_size=128)
    assert counts == [
        len(blocks) for blocks in (bpy.data.images, bpy.data.materials, bpy.data.scenes, bpy.data.meshes)
    ]
    tree.links.new(shader.inputs["Base Color"].links[0].from_socket, tree.nodes["Emission"].inputs["Color"])
    tree.links.new(tree.nodes["Emission"].outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    assert (
        np.abs(load(tmp_path / "baked/Material_baseColor.png") - render(tmp_path / "a.png", 128)).mean()
        < 0.02
    )
    normals = load(tmp_path / "baked/Material_normal.png")
    assert normals[..., :2].mean() == pytest.approx(0.5, abs=0.02) and normals[..., 1].std() > 0.01


def lit_ball():
    """It fills the camera, and has no UVs."""
    emitter()
    bpy.data.objects.remove(bpy.context.object)
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.75, calc_uvs=False)
    bpy.ops.object.shade_smooth()


@pytest.mark.parametrize("kind", ["cover", "noise"])
def test_the_largest_materials_fit_on_the_stack_of_cycles(tmp_path, kind):
    lit_ball()
    arguments = {"exemplar": str(write_photo(tmp_path)), "derive": True, "material": "NEW"}
    if kind == "noise":
        run(ops.texton, **arguments)
    else:
        for name in ("Moss", "Stone"):
            run(ops.make_tileable, **arguments)
            ops.untile()
            bpy.context.object.active_material.name = name
        ops.cover_with(cover="Moss", border="SLOPE")
    assert render(tmp_path / "a.png", 16).mean() > 0.05
    bpy.context.object.data.uv_layers.new()
    ops.export(folder=str(tmp_path), result_name="x", bake=True, bake_size=16)
    assert load(tmp_path / "x_baseColor.png").mean() > 0.2


@pytest.mark.parametrize("effect", ["untile", "flowing"])
def test_eevee_shows_what_cycles_shows(tmp_path, eevee, effect):
    (tmp_path / "tile.png").write_bytes(encode_png(core.synthesize(stones((200, 200), 14), 64, "patch"), 8))
    own = emitter()
    wired(own.node_tree, tmp_path / "tile.png", own.node_tree.nodes["Emission"].inputs["Color"])
    if effect == "untile":
        ops.untile(projection="SHAPE")
    else:
        ops.flowing(width=64, height=64, material="ACTIVE")
    bpy.context.scene.frame_set(9)
    bpy.context.scene.eevee.taa_render_samples = 1
    renders = [render(tmp_path / "a.png", 96, engine).ravel() for engine in ("CYCLES", eevee)]
    assert np.corrcoef(renders)[0, 1] > 0.93


def test_small_tiles_of_stones_are_seldom_taken_to_have_a_direction():
    assert sum(_directedness(stones((128, 128), 14, seed)[..., 0]) > 0.18 for seed in range(100)) <= 5
