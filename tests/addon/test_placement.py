"""A tile's proportions, size, rotation and offset, as they are rendered."""

import json
import math
import struct

import bpy
import numpy as np
import pytest
from blender_helpers import reopen, run
from patterns import photographed
from stage import blobs, bricks, feature_widths, links_and_nodes, lit_plane, normals_agreement, put_set, shown
from texloom.addon.files.png import encode_png

ops = bpy.ops.texloom


def widths(material, folder):
    return feature_widths(shown(material, "Base Color", folder)[..., 0])


def kinds(material):
    return {node.type for node in material.node_tree.nodes}


@pytest.mark.parametrize("projection", ["UV", "BOX"])
@pytest.mark.parametrize("degrees", [0, 30, 90])
@pytest.mark.parametrize(
    ("shape", "scale"), [((64, 192), (1, 1, 1)), ((96, 96), (4, 1, 1)), ((192, 64), (1, 3, 2))]
)
def test_features_stay_round_and_normals_turn_with_them(shape, scale, degrees, projection, tmp_path):
    lit_plane()
    bpy.context.object.scale = scale
    material = put_set(tmp_path, *blobs(shape))
    material.texloom_projection, material.texloom_rotation = projection, math.radians(degrees)
    bpy.context.object.texloom_tile_size = shape[1] / 128
    np.testing.assert_allclose(widths(material, tmp_path), 3 * math.sqrt(2), rtol=0.2)
    assert normals_agreement(material, tmp_path) > 0.9


def test_a_wide_tile_is_true_at_once_and_in_a_plain_mapping_node(tmp_path):
    lit_plane()
    bpy.context.object.scale = 2, 2, 2
    material = put_set(tmp_path, *blobs((64, 128)))
    assert material.texloom_repeats == 1 and bpy.context.object.texloom_tile_size == pytest.approx(2)
    bpy.context.object.texloom_tile_size = 1
    assert material.node_tree.nodes["Mapping"].inputs["Scale"].default_value[:2] == pytest.approx((2, 4))
    assert not kinds(material) & {"ATTRIBUTE", "VECT_MATH", "VECTOR_ROTATE"}
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "a.glb"))
    data = (tmp_path / "a.glb").read_bytes()
    written = json.loads(data[20 : 20 + struct.unpack("<I", data[12:16])[0]])["materials"][0]
    texture = written["pbrMetallicRoughness"]["baseColorTexture"]
    assert texture["extensions"]["KHR_texture_transform"]["scale"] == pytest.approx([2, 4])
    put_set(tmp_path, *blobs((96, 96)), "square")
    assert material.node_tree.nodes["Mapping"].inputs["Scale"].default_value[:2] == pytest.approx((2, 2))


@pytest.mark.parametrize("projection", ["UV", "BOX"])
def test_the_picture_turns_counter_clockwise_and_shifts_to_the_right(projection, tmp_path):
    lit_plane()
    material = put_set(tmp_path, *blobs((128, 128)))
    material.texloom_projection = projection
    before, nodes = shown(material, "Base Color", tmp_path), links_and_nodes(material)
    material.texloom_offset = 0.25, 0.125
    np.testing.assert_allclose(
        shown(material, "Base Color", tmp_path), np.roll(before, (-16, 32), (0, 1)), atol=0.005
    )
    material.texloom_offset, material.texloom_rotation = (0, 0), math.pi / 2
    np.testing.assert_allclose(shown(material, "Base Color", tmp_path), np.rot90(before), atol=0.005)
    material.texloom_rotation = 0
    assert links_and_nodes(material) == nodes


@pytest.fixture
def walls(tmp_path):
    """Two planes of different shapes that share a material. Only the one at the origin is seen."""
    material, first = lit_plane(), bpy.context.object
    bpy.ops.mesh.primitive_plane_add(size=1, location=(20, 0, 0))
    second = bpy.context.object
    first.scale, second.scale, second.active_material = (5, 1.2, 1), (1, 2.5, 1), material
    put_set(tmp_path, *bricks()[:2])
    return material, first, second


def swap(first, second):
    first.location, second.location = second.location.copy(), first.location.copy()


def brick_pitch(material, folder):
    """Return the length and the height of the rendered bricks with their joints, in metres."""
    picture = shown(material, "Base Color", folder, 256)[..., 2]
    picture -= picture.mean()
    along = np.abs(np.fft.rfft(picture * np.hanning(256), 4096)).mean(0)
    down = np.abs(np.fft.rfft(picture.mean(1) * np.hanning(256), 4096))
    peaks = [32 + np.argmax(one[32:] > 0.6 * one[32:].max()) for one in (along, down)]
    return [
        16 / (peak + one[peak : peak + 24].argmax()) for peak, one in zip(peaks, (along, down), strict=True)
    ]


@pytest.mark.parametrize("projection", ["UV", "BOX"])
def test_a_brick_has_its_size_on_every_object_also_after_reopening(walls, projection, tmp_path):
    walls[0].texloom_projection = projection
    ops.set_size(measure="CELL", size=0.21)
    reopen(tmp_path / "scene.blend")
    material, first, second = bpy.data.materials["Material"], bpy.data.objects["Plane"], bpy.context.object
    for _ in range(2):
        assert brick_pitch(material, tmp_path) == pytest.approx((0.24, 0.12), rel=0.06)
        swap(first, second)
    assert first.texloom_tile_size == pytest.approx(second.texloom_tile_size)


def test_refit_restores_the_size_and_drops_the_factor_where_objects_agree(walls, tmp_path):
    material, first, second = walls
    second.texloom_tile_size = 1
    assert "ATTRIBUTE" in kinds(material)
    for vertex in first.data.vertices:
        vertex.co.x *= 2
    bpy.context.view_layer.update()
    assert first.texloom_tile_size == pytest.approx(2)
    ops.refit()
    assert brick_pitch(material, tmp_path) == pytest.approx((0.25, 0.125), rel=0.03)
    second.scale = 10, 1.2, 1
    ops.refit()
    assert "ATTRIBUTE" not in kinds(material) and not first.keys() and not second.keys()


def test_repeats_count_across_each_objects_uv_map(walls, tmp_path):
    material, first, second = walls
    second.texloom_tile_size = 0.3
    material.texloom_repeats = 4
    assert (first.texloom_tile_size, second.texloom_tile_size) == pytest.approx((1.25, 0.25))
    assert brick_pitch(material, tmp_path) == pytest.approx((1.25 / 4, 1.25 / 8), rel=0.04)


def test_a_bake_has_the_objects_own_size(walls, tmp_path):
    _, first, second = walls
    second.texloom_tile_size = 1
    bpy.context.view_layer.objects.active = first
    ops.export(folder=str(tmp_path), bake=True, bake_size=256, result_name="baked")
    image = bpy.data.images.load(str(tmp_path / "baked_baseColor.png"))
    picture = np.reshape(image.pixels, (256, 256, 4))[..., 2]
    assert np.abs(np.fft.rfft(picture))[:, 1:30].mean(0).argmax() + 1 == 20


@pytest.mark.parametrize("measure", ["CELL", "PHOTO"])
def test_a_brick_keeps_its_size_in_a_tile_of_more_bricks(measure, tmp_path):
    material, photo = lit_plane(), photographed("squares", (360, 480))
    (tmp_path / "floor.png").write_bytes(encode_png(photo, 8))
    pitches = []
    for side, scale in ((256, 1), (448, 0.7)):
        run(
            ops.synthesize,
            exemplar=str(tmp_path / "floor.png"),
            width=side,
            height=side,
            scale=scale,
            material="ACTIVE",
        )
        if not pitches:
            ops.set_size(measure=measure, size=0.2 * 480 / 32 if measure == "PHOTO" else 0.18)
        pitches.append(brick_pitch(material, tmp_path)[0])
    assert pitches == pytest.approx([0.2, 0.2], rel=0.08)


def test_sizes_that_cannot_be_known_are_refused(tmp_path):
    with pytest.raises(RuntimeError, match="Texloom did not make Material"):
        ops.set_size()
    material = put_set(tmp_path, *blobs())
    for measure, size, words in (("CELL", 1, "No bricks, boards or stones"), ("TILE", 0, "must be between")):
        with pytest.raises(RuntimeError, match=words):
            ops.set_size(measure=measure, size=size)
    assert material.texloom_repeats == 1


def test_box_projection_is_true_on_each_side_of_a_wall_without_uvs(tmp_path):
    material = lit_plane()
    bpy.data.objects.remove(bpy.context.object)
    bpy.ops.mesh.primitive_cube_add(size=1, calc_uvs=False)
    wall = bpy.context.object
    wall.scale, wall.active_material = (3, 1.1, 1.5), material
    put_set(tmp_path, *blobs((64, 128)))
    for turn in ((0, 0, 0), (-math.pi / 2, 0, 0), (0, math.pi / 2, 0)):
        wall.rotation_euler = turn
        np.testing.assert_allclose(widths(material, tmp_path), 3 * math.sqrt(2), rtol=0.2)
        assert normals_agreement(material, tmp_path) > 0.9
    assert not ops.take_off.poll()


def test_a_trim_spans_its_height_and_a_covered_mesh_its_uv_map(tmp_path):
    lit_plane()
    material = put_set(tmp_path, *blobs((64, 192)), tiling="HORIZONTAL")
    scale = material.node_tree.nodes["Mapping"].inputs["Scale"]
    assert scale.default_value[:2] == pytest.approx((1 / 3, 1))
    material.texloom_projection, material.texloom_rotation = "BOX", 0.5
    run(ops.cover_mesh, exemplar=str(tmp_path / "set_color.png"), width=96, height=48, material="ACTIVE")
    bpy.context.object.scale.x = 3
    material.texloom_displace = True
    ops.put_on()
    assert scale.default_value[:] == (1, 1, 1) and not material.texloom_rotation
    assert not kinds(material) & {"GROUP", "VECT_MATH"}


def test_a_displaced_material_displaces_the_next_object_that_gets_it(tmp_path):
    lit_plane()
    material = put_set(tmp_path, *blobs())
    material.texloom_displace = True
    bpy.ops.mesh.primitive_plane_add()
    bpy.context.object.active_material = material
    ops.refit()
    assert [modifier.type for modifier in bpy.context.object.modifiers] == ["SUBSURF"]
