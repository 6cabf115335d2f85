"""Cancelling, undoing and reloading while a job runs, and editors that must be respected."""

import time

import addon_utils
import bpy
from mouse import (
    IMAGE,
    NODES,
    SAMPLES,
    VIEW,
    area,
    arrange_three_editors,
    background,
    click,
    find,
    finished,
    inside,
    move,
    on_image,
    panel,
    point_at,
    press,
    screenshot,
    settle,
    sidebar_box,
    status,
    tell,
    until,
)
from screen import SHOTS, window

ADDON = "bl_ext.user_default.texloom"


def start(kind=VIEW, **settings):
    for name, value in settings.items():
        setattr(panel(), name, value)
    with inside(kind):
        assert getattr(bpy.ops.texloom, panel().task.lower())("INVOKE_DEFAULT") == {"RUNNING_MODAL"}
    return background.running


def assert_gone(job, is_finished=False):
    """Only after a finished job does the child stay."""
    assert (job.worker.process.poll() is None) == is_finished and not job.delivery.staging.exists()
    assert not list(job.delivery.staging.parent.rglob("job-*"))


def use_the_photo_in_the_editor_and_spare_a_render():
    editor = area(IMAGE).spaces.active
    editor.image = bpy.data.images.load(str(SAMPLES / "marble.png"))
    job = start(width=64, height=64)
    bpy.context.scene.render.engine, bpy.context.scene.render.resolution_percentage = "BLENDER_WORKBENCH", 5
    bpy.ops.render.render()
    editor.image = bpy.data.images["Render Result"]
    yield from finished()
    assert_gone(job, is_finished=True)
    assert "marble_texloom" in bpy.data.images and editor.image.name == "Render Result"


def wire_the_pinned_material():
    pinned, cube = bpy.data.materials["Material"], bpy.data.objects["Cube"]
    area(NODES).spaces.active.pin = True
    pinned.use_fake_user, cube.active_material = True, bpy.data.materials.new("Other")
    yield from settle()
    start(NODES, result_name="pinned")
    yield from finished()
    assert pinned.node_tree.nodes.active.image.name == "pinned" and not cube.active_material.node_tree
    assert cube.active_material.name == "Other"
    area(NODES).spaces.active.pin, panel().result_name = False, ""


def see_progress_a_few_times_a_second():
    draws, start = [], time.monotonic()
    handler = bpy.types.SpaceView3D.draw_handler_add(draws.append, (None,), "UI", "POST_PIXEL")
    yield from until(lambda: len(draws) > 8, 30)
    bpy.types.SpaceView3D.draw_handler_remove(handler, "UI")
    assert time.monotonic() - start > 1.5


def cancel_by_escape_and_by_button():
    before = bpy.data.images.keys()
    job = start(width=3072, height=3072, method="TENSOR")
    yield from move(*on_image(0.1, 0.1))
    with inside(VIEW, "WINDOW"):
        bpy.ops.screen.animation_play()
    yield from press("ESC")
    assert background.running and not window().screen.is_animation_playing
    yield from until(lambda: status.picture is not None)
    yield from screenshot("working")
    yield from see_progress_a_few_times_a_second()
    yield from press("ESC")
    assert_gone(job)
    job = start()
    yield from click(NODES, "cancel", across=0.97)
    assert_gone(job)
    assert bpy.data.images.keys() == before


def click_again_without_moving():
    """After each way to cancel, Generate is under the pointer again."""
    yield from settle()
    yield from point_at("Generate", sidebar_box(NODES))
    for key in ("LEFTMOUSE", "ESC", "LEFTMOUSE", "ESC"):
        yield from press(key)
        yield 0.3
        assert bool(background.running) == (key == "LEFTMOUSE"), key
    start(VIEW)  # in another editor than the pointer
    yield 0.3
    yield from press("ESC")
    yield from press("LEFTMOUSE")
    assert background.running
    assert (yield from find(NODES, "cancel", across=0.97))
    for is_running in (False, True, False):
        yield from press("LEFTMOUSE")
        yield 0.3
        assert bool(background.running) == is_running


def cancel_a_sequence():
    start(task="ANIMATE", folder=str(SHOTS / "frames"), width=64, height=64, frames=900)
    yield from until(lambda: list(SHOTS.glob(".*/*.png")))
    yield from press("ESC")
    assert not background.running and not list(SHOTS.glob(".*")) and not (SHOTS / "frames").exists()


def undo_during_a_job():
    with inside(VIEW):
        bpy.ops.ed.undo_push(message="one")
        bpy.ops.ed.undo_push(message="two")
    start(task="SYNTHESIZE", method="AUTO", result_name="after undo")
    with inside(VIEW):
        bpy.ops.ed.undo()
    yield from finished()
    assert tuple(bpy.data.images["after undo"].size) == (64, 64)


def see_an_error_and_warnings():
    start(task="SYNTHESIZE", exemplar=bpy.data.images.new("tiny", 4, 4))
    yield from until(lambda: not background.running)
    assert "photo is too small" in status.error
    yield from screenshot("error")
    yield from press("ESC")
    bpy.data.objects["Cube"].select_set(False)
    bpy.context.view_layer.objects.active = bpy.data.objects["Light"]
    start(exemplar=bpy.data.images["marble.png"])
    yield from finished()
    yield from screenshot("no_mesh")


def disable_and_load_during_a_job():
    job = start(width=3072, height=3072)
    yield from settle()
    addon_utils.disable(ADDON)
    assert_gone(job)
    yield from settle()
    addon_utils.enable(ADDON)
    job = start()
    yield from settle()
    bpy.ops.wm.read_homefile()
    yield from settle()
    assert_gone(job)
    assert "marble.png" not in bpy.data.images and not background.running


def steps():
    yield from arrange_three_editors()
    yield from use_the_photo_in_the_editor_and_spare_a_render()
    yield from wire_the_pinned_material()
    yield from cancel_by_escape_and_by_button()
    yield from click_again_without_moving()
    yield from cancel_a_sequence()
    yield from undo_during_a_job()
    yield from see_an_error_and_warnings()
    yield from disable_and_load_during_a_job()


tell(steps())
