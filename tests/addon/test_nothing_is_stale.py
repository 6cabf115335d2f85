"""What an earlier job leaves in the panel either ends with its photo, or shows above Generate."""

import bpy
import numpy as np
import pytest
from blender_helpers import pixels_of, reopen, write_photo
from panel_helpers import generate
from texloom.addon.tasks import TASKS
from texloom.addon.tasks.task import Result
from texloom.addon.ui.changes import acting_changes, further_settings
from texloom.addon.ui.draw_settings import SECTIONS
from texloom.addon.ui.modes import MODES

ops = bpy.ops.texloom


@pytest.fixture
def wood(tmp_path):
    return bpy.data.images.load(str(write_photo(tmp_path, "wood")))


def listed(panel):
    return [" ".join(change.text.split()) for change in acting_changes(panel)]


def painted(name):
    image = bpy.data.images.new(name, 64, 64)
    image.pixels = np.repeat(np.arange(64 * 64) > 3000, 4).astype(np.float32)
    return image


@pytest.mark.parametrize("is_reopened", [False, True])
def test_the_next_photo_gets_the_pixels_of_a_fresh_panel(panel, wood, tmp_path, is_reopened):
    fresh, marble = pixels_of(generate(exemplar=wood)), bpy.data.images["marble.png"]
    panel.exemplar, wood.use_fake_user = marble, True
    ignore = painted("Mine")
    generate(method="GROUPLET", geometry="RINGS", lighting="EVEN", scale=0.8, ignore=ignore, use_as="BUMP")
    if is_reopened:
        ignore.pack()
        reopen(tmp_path / "scene.blend")
    assert np.array_equal(pixels_of(generate(exemplar=bpy.data.images["wood.png"])), fresh)
    assert listed(bpy.context.scene.texloom) == ["Resolution: 48 × 48"]
    assert bpy.data.images["Mine"].use_fake_user  # It has no file, so nothing else would keep it.


def test_what_was_set_since_the_last_job_is_meant_for_the_next_photo(panel, wood):
    generate(method="GAUSSIAN", made_of="STONE")
    panel.made_of, panel.corners, panel.exemplar = "WOOD", "0,0 1,0 1,1 0,0.5", wood
    assert (panel.method, panel.made_of, panel.corners) == ("AUTO", "WOOD", "")


@pytest.mark.parametrize("into", ["mask", "layout"])
def test_what_was_painted_on_a_photo_ends_with_it(panel, wood, into):
    ops.paint_mask(into=into)
    image = getattr(panel, into)
    panel.exemplar = wood
    assert getattr(panel, into) is None and image.use_fake_user


def test_a_liquid_brings_its_motion_and_takes_it_away(panel):
    panel.task, panel.fluid = "ANIMATE", "LAVA"
    assert (panel.liquid, panel.frames) == ("LAVA", 96) and listed(panel) == ["Resolution: 48 × 48"]
    panel.fluid = "WATER"
    assert panel.foam and not panel.is_property_set("viscosity") and not panel.is_property_set("frames")


def test_a_liquid_and_its_obstacles_do_not_outlast_a_still(panel, wood, tmp_path):
    generate(task="ANIMATE", fluid="LAVA", frames=2, obstacles=painted("Rocks"), folder=str(tmp_path))
    panel.mode, panel.exemplar = "MATERIAL", wood
    panel.mode = "ANIMATE"
    assert (panel.liquid, panel.obstacles) == ("NONE", None)


def test_changes_are_listed_only_while_they_act(panel):
    panel.width, panel.height, panel.seed, panel.swirl, panel.straighten = 1024, 512, 7, 0.9, False
    assert listed(panel) == ["Resolution: 1024 × 512", "Straighten: Off"]
    panel.mode = "ANIMATE"
    assert "Swirl: 0.9" in listed(panel)


def test_reset_takes_one_change_or_all(panel, wood):
    panel.method, panel.layout, panel.lighting, panel.delight = "GAUSSIAN", wood, "KEEP", 0
    ops.reset(name="width")
    assert (panel.width, panel.height, panel.lighting) == (1024, 1024, "KEEP")
    ops.reset()
    assert not listed(panel) and not panel.layout and panel.delight == pytest.approx(0.8)


def test_every_job_has_one_mode_and_every_setting_a_place(panel):
    jobs = [name for name, task in TASKS.items() if task.result is not Result.PREVIEW]
    assert sorted(job for mode in MODES for job in mode.jobs) == sorted(jobs)
    for job in jobs:
        panel.task = job.upper()
        inputs, specs = further_settings(panel)
        sections = {one.section for one in (*inputs, *specs.values())}
        assert sections <= {*SECTIONS, "", "Extras", "Crop", "Corners", "Hidden"}, job
