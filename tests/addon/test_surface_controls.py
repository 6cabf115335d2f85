"""Depth, inversion and roughness, which act on the material with no new job."""

import bpy
import numpy as np
import pytest
from blender_helpers import emitter, render, reopen, run
from patterns import photographed
from PIL import Image


def generate(folder):
    path = folder / "wall.png"
    Image.fromarray((photographed("bond", (100, 100), joint=0.9).clip(0, 1) * 255).astype(np.uint8)).save(
        path
    )
    run(bpy.ops.texloom.make_tileable, exemplar=str(path), derive=True, material="ACTIVE")


@pytest.fixture
def material(tmp_path):
    material = emitter()
    tree = material.node_tree
    shader = tree.nodes.new("ShaderNodeBsdfPrincipled")
    tree.links.new(shader.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    generate(tmp_path)
    return material


def shown(material, socket, path):
    """What reaches one of the shader's inputs, rendered around mid-grey."""
    tree = material.node_tree
    shader, surface = tree.nodes["Principled BSDF"], tree.nodes["Material Output"].inputs["Surface"]
    halved = tree.nodes.new("ShaderNodeVectorMath")
    halved.operation = "MULTIPLY_ADD"
    halved.inputs[1].default_value, halved.inputs[2].default_value = (0.1,) * 3, (0.214,) * 3
    tree.links.new(shader.inputs[socket].links[0].from_socket, halved.inputs[0])
    tree.links.new(halved.outputs[0], tree.nodes["Emission"].inputs["Color"])
    tree.links.new(tree.nodes["Emission"].outputs[0], surface)
    picture = render(path / "shown.png", 100)[..., 0] - 0.5
    tree.nodes.remove(halved)
    tree.links.new(shader.outputs[0], surface)
    return picture


def test_each_control_changes_the_render(material, tmp_path):
    slopes, roughness = shown(material, "Normal", tmp_path), shown(material, "Roughness", tmp_path)
    material.texloom_depth, material.texloom_invert, material.texloom_roughness = 0.5, True, 0.5
    changed = shown(material, "Normal", tmp_path)
    assert np.corrcoef(slopes.ravel(), changed.ravel())[0, 1] < -0.8
    assert changed.std() == pytest.approx(0.5 * slopes.std(), rel=0.35)
    assert shown(material, "Roughness", tmp_path).mean() == pytest.approx(0.5 * roughness.mean(), rel=0.15)
    assert material.node_tree.nodes["Displacement"].inputs["Scale"].default_value == pytest.approx(-0.01)


def test_they_outlast_a_new_result_and_a_reopening_and_leave_no_node_behind(material, tmp_path):
    count = len(material.node_tree.nodes)
    material.texloom_depth, material.texloom_invert, material.texloom_roughness = 2, True, 1.5
    generate(tmp_path)
    reopen(tmp_path / "scene.blend")
    material = bpy.data.materials["Material"]
    assert (material.texloom_depth, material.texloom_invert, material.texloom_roughness) == (2, True, 1.5)
    material.texloom_invert, material.texloom_roughness = False, 1
    shader = material.node_tree.nodes["Principled BSDF"]
    assert len(material.node_tree.nodes) == count and shader.inputs["Roughness"].is_linked


def test_a_material_that_is_not_ours_is_left_alone():
    material = bpy.data.materials["Material"]
    count = len(material.node_tree.nodes)
    material.texloom_depth, material.texloom_invert, material.texloom_roughness = 2, True, 0.5
    assert len(material.node_tree.nodes) == count and not material.texloom_invert
