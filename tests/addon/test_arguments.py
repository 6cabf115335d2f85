"""How the panel and an operator's own arguments make one request."""

import json

import bpy
import pytest
from blender_helpers import run
from texloom.addon.batch.local import memory_needed
from texloom.addon.batch.plan import load_plan
from texloom.addon.operators.arguments import gather
from texloom.addon.run.readers import BlendReader
from texloom.addon.tasks import TASKS


def requested(task, **passed):
    """As from the Generate button, or from a script that invokes the operator."""
    properties = bpy.context.window_manager.operator_properties_last(f"texloom.{task}")
    for name, value in passed.items():
        setattr(properties, name, value)
    arguments = gather(properties, TASKS[task], bpy.context.scene.texloom)
    for name in passed:
        properties.property_unset(name)
    return TASKS[task].request(arguments, BlendReader())


@pytest.fixture
def panel(photo):
    bpy.context.scene.texloom.exemplar = photo
    return bpy.context.scene.texloom


def test_a_guide_that_the_panel_hides_steers_nothing(panel):
    panel.guide, panel.strokes = panel.exemplar, "[[[0, 0], [1, 1]]]"
    request = requested("synthesize")
    assert request.settings.geometry == "synthesized" and list(request.inputs) == ["exemplar"]


def test_what_an_argument_implies_overrules_the_panel(panel):
    panel.geometry = "RINGS"
    request = requested("synthesize", guide=panel.exemplar.name, scale=2)
    assert (request.settings.geometry, request.settings.auto_scale) == ("image", False)
    assert "guide" in request.inputs


def test_setting_the_panels_scale_turns_fitting_off(panel):
    assert panel.auto_scale
    panel.scale = 1
    assert not panel.auto_scale


def test_a_recipe_remembers_what_was_implied(panel):
    name = panel.exemplar.name
    (image,) = run(bpy.ops.texloom.synthesize, exemplar=name, guide=name, width=16, height=16)
    panel.scale = 2
    bpy.ops.texloom.load_recipe(image=image.name)
    assert panel.auto_scale and (panel.geometry, panel.guide.name) == ("IMAGE", name)


def planned(tmp_path, **keys):
    lines = [f"{key} = {json.dumps(value)}" for key, value in keys.items()]
    (tmp_path / "jobs.toml").write_text("\n".join(["[[job]]", *lines]))
    (command,) = load_plan(tmp_path / "jobs.toml").commands
    return command


def test_a_batch_takes_corners_as_pairs(tmp_path):
    corners = [[0.1, 0.2], [0.9, 0.1], [1, 1], [0, 0.8]]
    command = planned(tmp_path, kind="prepare", exemplar="a.png", output="b.png", corners=corners)
    assert json.loads(command.settings.corners) == corners


def test_a_batch_counts_a_guide_among_its_inputs(tmp_path):
    command = planned(tmp_path, exemplar="a.png", guide="guide.png", output="b.png")
    assert [path.name for path in command.input_paths] == ["a.png", "guide.png"]


def test_a_batch_reserves_the_memory_that_the_job_asks_for(tmp_path):
    small, large = (
        memory_needed(planned(tmp_path, kind="movie", clip="a.mp4", output="b", method="tree", size=side))
        for side in (1, 1000)
    )
    assert large - small == pytest.approx(6e9, rel=0.01)
