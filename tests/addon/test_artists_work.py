"""What an artist has added to a material outlasts a new result, and other people's materials take effects."""

from functools import partial

import bpy
import numpy as np
import pytest
from blender_helpers import run
from reliefs import normal_map_of
from stage import (
    add,
    blobs,
    feature_widths,
    links_and_nodes,
    lit_plane,
    normals_agreement,
    put_set,
    shown,
    write_set,
)
from texloom.addon.files.png import encode_png
from texloom.addon.nodes.effects.lookups import placers
from texloom.addon.nodes.links import source_of

ops = bpy.ops.texloom


def put_between(tree, target, kind):
    node = tree.nodes.new(kind)
    tree.links.new(source_of(target), node.inputs["Color"])
    tree.links.new(node.outputs[0], target)
    return node


def test_nodes_links_and_values_stay_when_only_the_images_change(tmp_path):
    lit_plane()
    material = put_set(tmp_path, *blobs())
    tree = material.node_tree
    shader, dirt = tree.nodes["Principled BSDF"], add("Dirt", Amount=0.7)
    put_between(tree, dirt["Color"], "ShaderNodeInvert")
    put_between(tree, shader.inputs["Base Color"], "ShaderNodeGamma")
    tree.links.remove(dirt["Roughness"].links[0])
    image = source_of(tree.nodes["Invert Color"].inputs["Color"]).node
    image.label, image.interpolation = "Mine", "Cubic"
    tree.nodes["Normal Map"].inputs["Strength"].default_value = 2
    tree.nodes["Displacement"].inputs["Scale"].default_value = 0.003
    tree.nodes["Mapping"].inputs["Scale"].default_value = 2, 5, 1
    before, old = links_and_nodes(material), image.image
    put_set(tmp_path, *blobs(seed=1), "next")
    assert image.image != old and (image.label, image.interpolation) == ("Mine", "Cubic")
    assert {link for link in links_and_nodes(material)[0] if "Group" not in repr(link)} == {
        link for link in before[0] if "Group" not in repr(link)
    }
    assert tree.nodes["Normal Map"].inputs["Strength"].default_value == 2 and dirt[
        "Amount"
    ].default_value == pytest.approx(0.7)
    assert tree.nodes["Displacement"].inputs["Scale"].default_value == pytest.approx(0.003)
    assert tree.nodes["Mapping"].inputs["Scale"].default_value[:] == pytest.approx((2, 5, 1))


def test_a_new_map_takes_a_link_from_before_the_first_result_and_no_later_one(tmp_path):
    tree = lit_plane().node_tree
    inputs, photo = tree.nodes["Principled BSDF"].inputs, write_set(tmp_path, *blobs())
    tree.links.new(tree.nodes.new("ShaderNodeBump").outputs[0], inputs["Normal"])
    run(ops.make_tileable, exemplar=photo, material="ACTIVE")
    tree.links.new(tree.nodes.new("ShaderNodeTexNoise").outputs[0], inputs["Roughness"])
    put_set(tmp_path, *blobs())
    assert [source_of(inputs[name]).node.type for name in ("Normal", "Roughness")] == [
        "NORMAL_MAP",
        "TEX_NOISE",
    ]


def test_maps_that_come_and_go_pass_through_the_effects(tmp_path):
    material, photo = lit_plane(), write_set(tmp_path, *blobs())
    run(ops.make_tileable, exemplar=photo, material="ACTIVE")
    add("Wetness", Amount=0, Puddles=0)
    plain = sorted(node.type for node in material.node_tree.nodes)
    put_set(tmp_path, *blobs())
    wetness = material.node_tree.nodes["Wetness"]
    assert all(wetness.inputs[name].is_linked for name in ("Roughness", "Normal", "Relief"))
    assert normals_agreement(material, tmp_path) > 0.9
    run(ops.make_tileable, exemplar=photo, material="ACTIVE")
    assert sorted(node.type for node in material.node_tree.nodes) == plain


def test_keyframes_follow_their_value_into_an_effect_and_out_again(tmp_path):
    material = lit_plane()
    put_set(tmp_path, *blobs())
    metallic = material.node_tree.nodes["Principled BSDF"].inputs["Metallic"]
    ops.untile()
    for socket in (metallic, placers(material)[0].inputs["Seed"]):
        for frame, value in ((9, 1), (1, 0)):
            socket.default_value = value
            socket.keyframe_insert("default_value", frame=frame)
    twin, dirt = material.copy(), add("Dirt")
    twin.use_fake_user = True
    run(ops.flowing, width=32, height=32, material="ACTIVE")
    put_set(tmp_path, *blobs(seed=1), "next")
    bpy.context.scene.frame_set(9)
    assert dirt["Metallic"].default_value == placers(material)[0].inputs["Seed"].default_value == 1
    ops.remove_effect(effect="DIRT")
    bpy.context.scene.frame_set(1)
    assert metallic.default_value == 0
    bpy.context.object.active_material = twin
    bpy.context.scene.frame_set(9)
    assert twin.node_tree.nodes["Principled BSDF"].inputs["Metallic"].default_value == 1


def test_the_roughness_slider_acts_on_hidden_repeats(tmp_path):
    lit_plane()
    material = put_set(tmp_path, *blobs())
    ops.untile()
    material.texloom_roughness = 0.5
    assert shown(material, "Roughness", tmp_path).mean() == pytest.approx(0.4, abs=0.01)


def image_node(tree, path, values):
    path.write_bytes(encode_png(values.astype(np.float32), 16))
    node = tree.nodes.new("ShaderNodeTexImage")
    node.image = bpy.data.images.load(str(path))
    node.image.colorspace_settings.is_data = True
    return node


@pytest.fixture
def foreign(tmp_path):
    """A material that Texloom did not wire, and its image node."""
    material = lit_plane()
    node = image_node(material.node_tree, tmp_path / "grey.png", blobs()[0])
    material.node_tree.links.new(node.outputs[0], material.node_tree.nodes["Principled BSDF"].inputs[0])
    return material, node


def test_hidden_repeats_keep_an_image_nodes_own_box_projection(foreign, tmp_path):
    material, node = foreign
    node.projection = "BOX"
    material.node_tree.links.new(
        material.node_tree.nodes.new("ShaderNodeTexCoord").outputs["Object"], node.inputs[0]
    )
    bpy.data.objects.remove(bpy.context.object)
    bpy.ops.mesh.primitive_cube_add(size=1.1)
    bpy.context.object.active_material = material
    ops.untile()
    for turn in ((np.pi / 2, 0, 0), (0, np.pi / 2, 0)):
        bpy.context.object.rotation_euler = turn
        np.testing.assert_allclose(
            feature_widths(shown(material, "Base Color", tmp_path)[..., 0]), 4 * 2**0.5, rtol=0.25
        )


@pytest.mark.parametrize("extension", ["EXTEND", "CLIP"])
def test_a_painted_mask_is_left_alone(foreign, extension, tmp_path):
    tree = foreign[0].node_tree
    mask = image_node(tree, tmp_path / "mask.png", blobs(seed=2)[0])
    mask.extension = extension
    tree.links.new(mask.outputs[0], tree.nodes["Principled BSDF"].inputs["Roughness"])
    before = shown(foreign[0], "Roughness", tmp_path)
    ops.untile()
    np.testing.assert_array_equal(shown(foreign[0], "Roughness", tmp_path), before)


@pytest.mark.parametrize("projection", ["UV", "SHAPE"])
@pytest.mark.parametrize("kind", ["blue 1", "blue 0", "directx"])
def test_normals_turn_however_they_are_stored(foreign, kind, projection, tmp_path):
    tree, normals = foreign[0].node_tree, normal_map_of(6 * blobs()[1])
    decoder = tree.nodes.new("ShaderNodeNormalMap")
    if kind != "directx":
        normals[..., 2] = float(kind[-1])
    elif hasattr(decoder, "convention"):
        normals[..., 1], decoder.convention = 1 - normals[..., 1], "DIRECTX"
    else:
        pytest.skip("This Blender's Normal Map node has no convention")
    source = image_node(tree, tmp_path / "normal.png", normals).outputs[0]
    if kind == "blue 0":  # Importers of maps with two channels put blue back.
        added = tree.nodes.new("ShaderNodeVectorMath")
        added.inputs[1].default_value = 0, 0, 1
        tree.links.new(source, added.inputs[0])
        source = added.outputs[0]
    tree.links.new(source, decoder.inputs["Color"])
    tree.links.new(decoder.outputs[0], tree.nodes["Principled BSDF"].inputs["Normal"])
    ops.untile(projection=projection)
    placers(foreign[0])[0].inputs["Turning"].default_value = 1
    assert normals_agreement(foreign[0], tmp_path) > 0.85


def test_another_image_in_the_node_shows_through_the_effects(foreign, tmp_path):
    material, node = foreign
    ops.untile()
    add("Dirt", Amount=0)
    placers(material)[0].inputs["Seed"].default_value = 5
    other = image_node(material.node_tree, tmp_path / "blue.png", blobs()[0] * [0, 0, 1])
    twin = material.copy()
    groups, node.image = bpy.data.node_groups.keys(), other.image
    np.testing.assert_allclose(shown(material, "Base Color", tmp_path).mean((0, 1)), (0, 0, 0.5), atol=0.03)
    assert placers(material)[0].inputs["Seed"].default_value == 5
    blend = next(one for one in twin.node_tree.nodes if "Weight 1" in one.inputs)
    assert {one.image.name for one in blend.node_tree.nodes if one.type == "TEX_IMAGE"} == {"grey.png"}
    assert set(groups) < set(bpy.data.node_groups.keys())  # Freeing one could crash another add-on's handler.


def test_an_effect_that_is_refused_changes_nothing(foreign, tmp_path):
    material, tree = foreign[0], foreign[0].node_tree
    run(ops.flowing, width=32, height=32, material="ACTIVE")
    gone = image_node(tree, tmp_path / "gone.png", blobs()[0])
    gone.image.filepath = str(tmp_path / "moved.png")
    tree.links.new(gone.outputs[0], tree.nodes["Principled BSDF"].inputs["Roughness"])
    before = links_and_nodes(material), bpy.data.node_groups.keys()
    generate = partial(ops.make_tileable, exemplar=str(tmp_path / "grey.png"), material="ACTIVE")
    for operator in (ops.untile, ops.add_effect, generate):
        with pytest.raises(RuntimeError, match="missing or damaged"):
            operator()
    assert (links_and_nodes(material), bpy.data.node_groups.keys()) == before
