"""Runs inside a Blender with a window and uses Texloom as an artist does: drive.py -- FOLDER.

Each step is a generator that yields while it waits. Screenshots go to FOLDER.
"""

import importlib.util
import json
import os
import random
import sys
import time
import traceback
import wave
from pathlib import Path

import bpy

ROOT = Path(__file__).resolve().parents[2]
FOLDER = Path(sys.argv[-1])
spec = importlib.util.spec_from_file_location("texloom", ROOT / "__init__.py")
texloom = sys.modules["texloom"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(texloom)
texloom.register()
background = sys.modules["texloom.addon.ui.background"]
status = background.status


def window():
    return bpy.context.window_manager.windows[0]


def area(kind):
    return next(item for item in window().screen.areas if item.type == kind)


def inside(editor):
    region = next(region for region in editor.regions if region.type == "WINDOW")
    return bpy.context.temp_override(window=window(), area=editor, region=region)


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        yield


def settle():
    yield from [None] * 8


def screenshot(name):
    background.redraw_panels()
    yield from settle()
    with inside(area("VIEW_3D")):
        bpy.ops.screen.screenshot(filepath=str(FOLDER / f"{name}.png"))


def press(key, **details):
    for value in ("PRESS", "RELEASE"):
        window().event_simulate(key, value, **details)


def generate(operator=None, **settings):
    panel = bpy.context.scene.texloom
    for name, value in settings.items():
        setattr(panel, name, value)
    with inside(area("VIEW_3D")):
        assert getattr(bpy.ops.texloom, operator or panel.task.lower())("INVOKE_DEFAULT") == {"RUNNING_MODAL"}
    return background.running


def finished():
    yield from until(lambda: not background.running)
    assert not status.error, status.error


def assert_gone(job):
    assert job.worker.process.poll() is not None and not job.delivery.staging.exists()
    assert not list(job.delivery.staging.parent.glob("job-*"))


def arrange_editors():
    yield from settle()
    press("ESC")  # the splash screen
    for kind, factor in (("IMAGE_EDITOR", 0.33), ("ShaderNodeTree", 0.49)):
        with inside(area("VIEW_3D")):
            bpy.ops.screen.area_split(direction="VERTICAL", factor=factor)
        yield from settle()
        window().screen.areas[-1].ui_type = kind
    for kind in ("VIEW_3D", "IMAGE_EDITOR", "NODE_EDITOR"):
        area(kind).spaces.active.show_region_ui = True
    # A script cannot choose a sidebar tab in every release, so the panels move to the first one.
    panels = [
        item for item in bpy.types.Panel.__subclasses__() if getattr(item, "bl_region_type", "") == "UI"
    ]
    for panel in (item for item in panels if item.is_registered):
        bpy.utils.unregister_class(panel)
        if panel.__name__.startswith("TEXLOOM"):
            panel.bl_options = set()
            panel.bl_category = {"VIEW_3D": "Item", "NODE_EDITOR": "Node"}.get(panel.bl_space_type, "Tool")
    for panel in (item for item in panels if item.__name__.startswith("TEXLOOM")):
        bpy.utils.register_class(panel)
    yield from screenshot("empty")


def generate_a_texture():
    photo = bpy.data.images.load(str(ROOT / "samples" / "marble.png"))
    job = generate(exemplar=photo, width=512, height=512)
    yield from finished()
    assert_gone(job)
    image, editor = bpy.data.images["marble_texloom"], area("IMAGE_EDITOR").spaces.active
    assert editor.image == image and editor.show_repeat
    assert bpy.context.view_layer.objects.active.active_material.node_tree.nodes.active.image == image
    yield from screenshot("texture")


def cancel_by_escape_and_by_button():
    before = bpy.data.images.keys()
    job = generate(width=3072, height=3072, method="GROUPLET")
    yield from until(lambda: status.icons)
    yield from screenshot("working")
    press("ESC")
    yield from until(lambda: not background.running)
    assert_gone(job)
    job = generate()
    yield from settle()
    bpy.ops.texloom.cancel()
    assert_gone(job)
    yield from screenshot("cancelled")
    assert bpy.data.images.keys() == before


def draw_strokes_and_preview_them():
    editor = area("IMAGE_EDITOR")
    region = next(region for region in editor.regions if region.type == "WINDOW")
    with inside(editor):
        bpy.ops.image.view_zoom_ratio(ratio=0.6)
        bpy.ops.wm.tool_set_by_id(name="builtin.annotate")
    yield from settle()
    places = [region.view2d.view_to_region(0.05 + step / 40, 0.2 + step / 40) for step in range(12)]
    events = [
        ("MOUSEMOVE", "NOTHING"),
        ("LEFTMOUSE", "PRESS"),
        *[("MOUSEMOVE", "NOTHING")] * 9,
        ("LEFTMOUSE", "RELEASE"),
    ]
    for (kind, value), (x, y) in zip(events, places, strict=True):
        window().event_simulate(kind, value, x=region.x + x, y=region.y + y)
        yield from (None, None)
    bpy.context.scene.texloom.geometry = "STROKES"
    generate("streamlines", width=512, height=512)
    yield from finished()
    (stroke,) = json.loads(json.loads(editor.spaces.active.image["texloom_recipe"])["settings"]["strokes"])
    assert all(abs(v - u - 0.15) < 0.02 for u, v in stroke) and stroke[-1][0] > 0.25
    yield from screenshot("strokes")
    editor.spaces.active.show_annotation = False


def animate_with_a_movie():
    bpy.context.scene.texloom.task = "ANIMATE"
    yield from screenshot("unsaved")
    generate(folder=str(FOLDER / "frames"), geometry="WHIRLS", width=256, height=256, frames=8, mp4=True)
    yield from finished()
    assert (FOLDER / "frames" / "marble_texloom" / "movie.mp4").stat().st_size > 1000
    assert area("IMAGE_EDITOR").spaces.active.image_user.frame_duration == 8
    yield from screenshot("animation")
    generate(frames=500)
    yield from until(lambda: list(FOLDER.glob("frames/.*/*.png")))
    press("ESC")
    yield from until(lambda: not background.running)
    assert len(list((FOLDER / "frames").iterdir())) == 1
    bpy.context.scene.texloom.task = "SYNTHESIZE"


def pick_a_variation_and_mix():
    panel = bpy.context.scene.texloom
    generate("variations", geometry="SYNTHESIZED")
    yield from finished()
    yield from screenshot("variations")
    wanted = status.choices[4]["settings"]
    bpy.ops.texloom.pick(index=4)
    assert (panel.method.lower(), panel.seed) == (wanted["method"], wanted["seed"])
    panel.task = "MIX"
    bpy.ops.texloom.photo_list()
    panel.exemplars[1].image = bpy.data.images.load(str(ROOT / "samples" / "sand.png"))
    generate(width=512, height=512, derive=True, result_name="mixed")
    yield from finished()
    generate("mix_strip")
    yield from finished()
    area("IMAGE_EDITOR").spaces.active.image = bpy.data.images["mixed"]
    with inside(area("NODE_EDITOR")):
        bpy.ops.node.view_all()
    yield from screenshot("mix")
    bpy.ops.texloom.pick(index=0)
    assert panel.exemplars[0].weight > 0.8 > 0.2 > panel.exemplars[1].weight
    panel.task, panel.derive = "SYNTHESIZE", False


def go_through_every_job():
    panel, images = bpy.context.scene.texloom, bpy.data.images
    for name in ("wood", "sand"):
        images.load(str(ROOT / "samples" / f"{name}.png"), check_existing=True)
    mask = images.new("mask", 32, 32)
    mask.pixels[4 * 32 * 12 : 4 * 32 * 16] = [
        float(10 < at // 4 % 32 < 18) or at % 4 == 3 for at in range(512)
    ]
    with wave.open(str(FOLDER / "rain.wav"), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(random.Random(0).randbytes(16000))
    panel.exemplar, panel.second, panel.mask = images["wood.png"], images["marble.png"], mask
    panel.clip = images.load(str(FOLDER / "frames" / "marble_texloom" / "movie.mp4"))
    panel.sound = bpy.data.sounds.load(str(FOLDER / "rain.wav"))
    # Before 4.0 scripts build node groups another way, so there the texton is only learned.
    for task in ("MAKE_TILEABLE", "INPAINT", "STRIPES", "TEXTON", "MORPH", "MOVIE", "SOUND"):
        material = "NONE" if task == "TEXTON" and bpy.app.version < (4, 0, 0) else "ACTIVE"
        generate(task=task, width=256, height=256, mp4=False, frames=8, material=material, result_name="")
        yield from finished()
        yield from screenshot(task.lower())
    panel.mask, panel.exemplar = None, images["marble.png"]
    bpy.ops.texloom.preset(preset="WOOD")
    assert (panel.task, panel.geometry) == ("SYNTHESIZE", "KNOTS")


def undo_during_a_job():
    with inside(area("VIEW_3D")):
        bpy.ops.ed.undo_push(message="one")
        bpy.ops.ed.undo_push(message="two")
    generate(width=256, height=256, result_name="after undo")
    with inside(area("VIEW_3D")):
        bpy.ops.ed.undo()
    yield from finished()
    assert tuple(bpy.data.images["after undo"].size) == (256, 256)


def see_an_error():
    generate(exemplar=bpy.data.images.new("tiny", 4, 4))
    yield from until(lambda: not background.running)
    assert "too small" in status.error
    yield from screenshot("error")
    press("ESC")


def disable_and_load_during_a_job():
    job = generate(exemplar=bpy.data.images["marble.png"], width=3072, height=3072)
    yield from settle()
    texloom.unregister()
    assert_gone(job)
    yield from settle()
    texloom.register()
    job = generate()
    yield from settle()
    bpy.ops.wm.read_homefile()
    yield from settle()
    assert_gone(job)
    assert "marble.png" not in bpy.data.images and not background.running


def mark_corners_and_adjust_the_relief():
    panel, editor = bpy.context.scene.texloom, area("IMAGE_EDITOR")
    region = next(region for region in editor.regions if region.type == "WINDOW")
    panel.task, panel.exemplar = "SYNTHESIZE", bpy.data.images["marble.png"]

    def pointer(x, y):
        across, up = region.view2d.view_to_region(x, 1 - y, clip=False)
        return {"x": region.x + across, "y": region.y + up}

    def drag(start, end):
        with inside(area("VIEW_3D")):
            assert bpy.ops.texloom.mark_corners("INVOKE_DEFAULT") == {"RUNNING_MODAL"}
        yield from settle()
        steps = [("MOUSEMOVE", "NOTHING", start), ("LEFTMOUSE", "PRESS", start)]
        for kind, value, place in [*steps, ("MOUSEMOVE", "NOTHING", end), ("LEFTMOUSE", "RELEASE", end)]:
            window().event_simulate(kind, value, **pointer(*place))
            yield from settle()

    yield from drag((0.1, 0.1), (0.3, 0.25))
    yield from screenshot("corners")
    assert not editor.spaces.active.show_region_ui
    press("RET", **pointer(0.5, 0.5))
    yield from until(lambda: panel.corners)
    yield from finished()
    marked = panel.corners
    (x, y), second, *_ = json.loads(marked)
    assert abs(x - 0.3) < 0.01 and abs(y - 0.25) < 0.01 and second == [0.9, 0.1]
    assert editor.spaces.active.image.name.startswith("Texloom Preview") and status.icons
    yield from drag((0.1, 0.9), (0.2, 0.7))
    press("ESC", **pointer(0.5, 0.5))
    yield from settle()
    assert panel.corners == marked and editor.spaces.active.show_region_ui

    generate(width=256, height=256, derive=True)
    yield from finished()
    bpy.context.view_layer.objects.active.active_material.texloom_depth = 2
    yield from screenshot("surface")
    bpy.ops.texloom.clear_corners()
    panel.derive = False


def steps():
    yield from arrange_editors()
    yield from generate_a_texture()
    yield from mark_corners_and_adjust_the_relief()
    yield from cancel_by_escape_and_by_button()
    yield from draw_strokes_and_preview_them()
    yield from animate_with_a_movie()
    yield from pick_a_variation_and_mix()
    yield from go_through_every_job()
    yield from undo_during_a_job()
    yield from see_an_error()
    yield from disable_and_load_during_a_job()


def advance(walk=steps()):  # noqa: B008
    try:
        next(walk)
        return 0.05
    except StopIteration:
        print("ALL STEPS PASSED", flush=True)
    except Exception:
        traceback.print_exc()
    os._exit(0)


bpy.app.timers.register(advance, persistent=True)
