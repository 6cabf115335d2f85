"""The Upscale buttons on a result."""

import json

import bpy
import numpy as np
import pytest
from blender_helpers import pixels_of
from PIL import Image
from surfaces import noise, stones
from texloom.addon.nodes.tracing import material_maps
from texloom.addon.ui.results import shown_result

ops = bpy.ops.texloom


@pytest.fixture
def panel(tmp_path):
    photo = stones((700, 800), 70) + 0.04 * noise((700, 800), 0.9)[..., None]
    Image.fromarray(np.rint(photo.clip(0, 1) * 255).astype(np.uint8)).save(tmp_path / "stones.png")
    panel = bpy.context.scene.texloom
    panel.exemplar, panel.width, panel.height = bpy.data.images.load(str(tmp_path / "stones.png")), 128, 128
    return panel


def generate(panel, **settings):
    for name, value in settings.items():
        setattr(panel, name, value)
    assert getattr(ops, panel.task.lower())(from_panel=True) == {"FINISHED"}
    return shown_result(bpy.context)


def maps():
    material = bpy.context.object.active_material
    return {role: pixels_of(use.source)[..., :2] for role, use in material_maps(material).items()}


def likeness(small, large):
    factor = len(large) // len(small)
    shrunk = large.reshape(len(small), factor, -1, factor, large.shape[2]).mean((1, 3))
    return np.corrcoef(shrunk.ravel(), small.ravel())[0, 1]


@pytest.mark.parametrize("task", ["SYNTHESIZE", "COVER_MESH"])
def test_all_maps_are_those_of_the_result_whatever_the_panel_says_by_now(panel, task):
    generate(panel, task=task, material="ACTIVE", derive=True, seed=4, width=384, height=384)
    small = maps()
    panel.seed, panel.width = 9, 64
    assert ops.upscale(factor="2") == {"FINISHED"}
    large = maps()
    assert set(large) == set(small) >= {"color", "normal", "roughness"}
    for role, values in small.items():
        assert large[role].shape[:2] == (768, 768) and likeness(values, large[role]) > 0.9, role
    assert tuple(generate(panel).size) == (384, 384)


def test_the_factor_counts_from_the_first_size(panel):
    small = pixels_of(generate(panel))
    ops.upscale(factor="4")
    ops.upscale(factor="2")
    large = pixels_of(shown_result(bpy.context))
    assert len(large) == 256 and likeness(small[..., :3], large[..., :3]) > 0.95


def test_a_result_of_another_release_is_refused_and_kept(panel):
    result = generate(panel)
    recipe = json.loads(result["texloom_recipe"])
    recipe["release"] = "0.2.0"
    result["texloom_recipe"] = json.dumps(recipe)
    with pytest.raises(RuntimeError, match="Another release"):
        ops.upscale(factor="2")
    assert shown_result(bpy.context) == result and tuple(result.size) == (128, 128)


def test_a_result_of_a_job_without_upscale_greys_the_buttons(panel):
    generate(panel, task="STRIPES")
    assert not ops.upscale.poll()
