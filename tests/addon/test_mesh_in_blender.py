"""Covering an object, and painting a layout."""

import bpy
import numpy as np
import pytest
from blender_helpers import emitter, pixels_of, render, run, write_photo
from helpers import load
from surfaces import grit
from texloom import core
from texloom.addon.cli.main import main
from texloom.addon.files.png import encode_png
from texloom.addon.media.meshes import evaluated_data
from texloom.addon.ui.masks import palette_of

ops = bpy.ops.texloom


@pytest.fixture
def photo(tmp_path):
    return {"exemplar": str(write_photo(tmp_path, "wood", 128)), "width": 64, "height": 64}


def uvs_of(layer):
    return [one.vector[:] for one in layer.uv]


def test_modifiers_and_scale_count_and_the_material_is_plain(photo):
    cube, other = bpy.data.objects["Cube"], bpy.data.objects.new("Other", bpy.data.meshes.new("Other"))
    bpy.context.collection.objects.link(other)
    other.select_set(True)
    run(ops.synthesize, **photo, material="ACTIVE")
    cube.active_material.texloom_repeats = 5
    ops.untile()
    cube.modifiers.new("Smooth", "SUBSURF")
    cube.scale = 3, -1, 1
    (image,) = run(ops.cover_mesh, **photo, material="ACTIVE", selected=True)
    data = evaluated_data(cube)
    assert (
        len(data.triangles) > 12
        and np.ptp(data.triangles[..., 0]) > 4
        and np.linalg.det(data.triangles).min() > 0
    )
    expected = core.cover_mesh(load(photo["exemplar"]), data.triangles, data.uvs, 64)
    np.testing.assert_allclose(pixels_of(image)[..., :3], expected, atol=0.003)
    assert (
        cube.active_material.texloom_repeats == 1 and not bpy.data.node_groups and not other.active_material
    )
    assert cube.data.uv_layers.keys() == ["UVMap"]


@pytest.mark.parametrize("fault", ["none", "stacked", "collapsed"])
def test_a_mesh_without_usable_uvs_gets_a_map_and_keeps_its_own(photo, fault):
    bpy.ops.mesh.primitive_cylinder_add(vertices=8, calc_uvs=False)
    mesh = bpy.context.object.data
    if fault != "none":
        layer = mesh.uv_layers.new(name="Mine")
        layer.uv.foreach_set("vector", np.ravel(uvs_of(layer)) * 0.2 * (fault == "stacked"))
    before = {layer.name: uvs_of(layer) for layer in mesh.uv_layers}
    bpy.ops.object.mode_set(mode="EDIT")
    for _ in range(2):
        run(ops.cover_mesh, **photo, derive=True, material="NEW")
    assert bpy.context.object.data == mesh and bpy.context.mode == "EDIT_MESH" and len(bpy.data.objects) == 4
    bpy.ops.object.mode_set(mode="OBJECT")
    assert mesh.uv_layers.keys() == ["Texloom", *before] and mesh.uv_layers[-1].active_render
    assert all(uvs_of(mesh.uv_layers[name]) == uvs for name, uvs in before.items())
    nodes = bpy.context.object.active_material.node_tree.nodes
    named = [node.uv_map for node in nodes if node.type in ("UVMAP", "NORMAL_MAP")]
    assert named == (["Texloom"] * 2 if before else [""])


@pytest.mark.parametrize("group", ["", "Moss"])
def test_a_vertex_group_or_the_selection_shows_the_second_photo(tmp_path, group):
    own = emitter()
    bpy.data.objects.remove(bpy.context.object)
    bpy.ops.mesh.primitive_grid_add(size=1, x_subdivisions=8, y_subdivisions=8)
    plane = bpy.context.object
    plane.active_material = own
    for name, color in (("red", (1, 0, 0)), ("green", (0, 1, 0))):
        (tmp_path / f"{name}.png").write_bytes(encode_png(grit((96, 96)) * color, 8))
    arguments = {
        "exemplar": str(tmp_path / "red.png"),
        "second": str(tmp_path / "green.png"),
        "vertex_group": group,
    }
    with pytest.raises(RuntimeError, match="vertex group"):
        ops.cover_mesh(**arguments)
    plane.vertex_groups.new(name="Moss").add(
        [one.index for one in plane.data.vertices if one.co.x > 0], 1, "ADD"
    )
    for face in plane.data.polygons:
        face.select = face.center.x > 0 or bool(group)
    run(ops.cover_mesh, **arguments, width=128, height=128, material="ACTIVE")
    picture = render(tmp_path / "a.png", 32)
    assert picture[:, :9, 1].max() < 0.05 and picture[:, 25:, 0].max() < 0.05


@pytest.mark.parametrize("ending", [".blend", ".obj", ".fbx"])
def test_a_command_reads_a_mesh_file_and_leaves_nothing(photo, tmp_path, ending, capfd):
    bpy.ops.mesh.primitive_plane_add(calc_uvs=False)
    path = str(tmp_path / f"model{ending}")
    save = {
        ".blend": bpy.ops.wm.save_as_mainfile,
        ".obj": bpy.ops.wm.obj_export,
        ".fbx": bpy.ops.export_scene.fbx,
    }
    save[ending](filepath=path, **({"copy": True} if ending == ".blend" else {}))
    blocks = set(bpy.data.user_map())
    command = ["cover-mesh", photo["exemplar"], path, "-o", str(tmp_path / "a.png"), "--size", "48"]
    assert main(command) == 1 and "no UV map" in capfd.readouterr().err
    assert main([*command, "--part", "Cub"]) == 1 and "did you mean 'Cube'" in capfd.readouterr().err
    assert main([*command, "--part", "Cube"]) == 0 and load(tmp_path / "a.png").std() > 0.01
    assert set(bpy.data.user_map()) == blocks


def test_paint_layout_offers_the_photos_kinds(tmp_path):
    picture = grit((128, 192)) * np.where(np.arange(192)[:, None] < 128, (0, 1, 0), (1, 0, 0))
    (tmp_path / "two.png").write_bytes(encode_png(picture, 8))
    panel = bpy.context.scene.texloom
    panel.exemplar, panel.width, panel.height = bpy.data.images.load(str(tmp_path / "two.png")), 96, 96
    ops.paint_mask(into="layout")
    layout, pixels = panel.layout, pixels_of(panel.layout).copy()
    green, red = palette_of(layout)
    np.testing.assert_allclose(pixels[0, 0, :3], green, atol=0.01)
    pixels[:, :256, :3] = red
    layout.pixels.foreach_set(pixels.ravel())
    ops.paint_mask(into="layout", color=0)
    made = pixels_of(run(ops.synthesize, from_panel=True)[0])
    assert panel.layout == layout and made[:, 8:40, 1].mean() < 0.02 and made[:, 56:88, 0].mean() < 0.02
