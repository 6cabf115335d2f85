"""Using Blender's window from inside. Each step is a generator that yields the seconds to wait."""

import importlib
import os
import sys
import threading
import time
import traceback
from pathlib import Path

import bpy
import numpy as np

SHOTS = Path(os.environ["SHOTS"])
VIEW, NODES, IMAGE = "VIEW_3D", "NODE_EDITOR", "IMAGE_EDITOR"
SAMPLES = Path(__file__).resolve().parents[2] / "samples"
_ROW = 19  # pixels; no button is lower


def module(name):
    return importlib.import_module(f"bl_ext.user_default.texloom.addon.{name}")


background, status = module("ui.background"), module("ui.status").status


def panel():
    return bpy.context.scene.texloom


def window():
    return bpy.context.window_manager.windows[0]


def area(kind):
    return next(item for item in window().screen.areas if item.type == kind)


def region(kind, part="UI"):
    return next(item for item in area(kind).regions if item.type == part)


def inside(kind, part="UI"):
    return bpy.context.temp_override(window=window(), area=area(kind), region=region(kind, part))


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        yield 0.03


def settle():
    yield from [0.02] * 5


def finished():
    yield from settle()
    yield from until(lambda: not background.running)
    assert not status.error, status.error
    yield from settle()


def _save_screen(name):
    """From Xvfb's own memory, since Blender's screenshots are black without a graphics card."""
    width, height = window().width, window().height
    pixels = np.frombuffer((SHOTS / "Xvfb_screen0").read_bytes()[-4 * width * height :], np.uint8)
    colors = pixels.reshape(height, width, 4)[..., 2::-1] / np.float32(255)
    (SHOTS / f"{name}.png").write_bytes(module("files.png").encode_png(colors, 8))


def screenshot(name):
    yield 0.3  # for thumbnails, which Blender makes in the background
    for item in window().screen.areas:
        item.tag_redraw()
    yield from settle()
    _save_screen(name)


pointer = {"x": 0, "y": 0}


def move(x, y):
    pointer.update(x=int(x), y=int(y))
    window().event_simulate("MOUSEMOVE", "NOTHING", **pointer)
    yield from (0, 0)


def press(key, **details):
    for value in ("PRESS", "RELEASE"):
        window().event_simulate(key, value, **pointer, **details)
        yield 0
    yield from settle()


def drag(points):
    yield from move(*points[0])
    window().event_simulate("LEFTMOUSE", "PRESS", **pointer)
    for point in points[1:]:
        yield from move(*point)
    window().event_simulate("LEFTMOUSE", "RELEASE", **pointer)
    yield from settle()


def on_image(u, v):
    """Where a point of the Image Editor's picture is in the window."""
    view = region("IMAGE_EDITOR", "WINDOW")
    x, y = view.view2d.view_to_region(u, v, clip=False)
    return view.x + x, view.y + y


def _under_pointer(kind):
    """The call or the property of the button there."""
    with inside(kind):
        for copy in (bpy.ops.ui.copy_python_command_button, bpy.ops.ui.copy_data_path_button):
            if copy.poll() and copy() == {"FINISHED"}:
                return bpy.context.window_manager.clipboard
    return ""


def find(kind, *words, across=0.5):
    """Moves down the visible sidebar until a button has all the words. Returns whether one does."""
    sidebar = region(kind)
    for y in range(sidebar.y + sidebar.height - 2 * _ROW, sidebar.y, -_ROW):
        yield from move(sidebar.x + 14 + across * (sidebar.width - 50), y)
        if all(word in _under_pointer(kind) for word in words):
            return True
    return False


def scroll(kind, key):
    sidebar = region(kind)
    yield from move(sidebar.x + 9, sidebar.y + sidebar.height - 60)
    yield from press(key)


def click(kind, *words, across=0.5, pages=0):
    """`pages` says how far it may have to scroll."""
    for page in range(pages + 1):
        if (yield from find(kind, *words, across=across)):
            yield from press("LEFTMOUSE")
            if page:
                yield from to_top(kind)
            return
        yield from scroll(kind, "PAGE_DOWN")
    raise AssertionError(f"no button has {words}")


def to_top(kind):
    with inside(kind):
        for _ in range(4):
            bpy.ops.view2d.scroll_up(page=True)
    yield from settle()


def open_tab(*kinds):
    for kind in kinds:
        area(kind).spaces.active.show_region_ui = True
    yield from settle()
    for kind in kinds:
        yield from until(lambda kind=kind: not region(kind).is_property_readonly("active_panel_category"), 10)
        region(kind).active_panel_category = "Texloom"
        region(kind).tag_redraw()
    yield from settle()


def arrange_three_editors():
    """Side by side and as high as the window."""
    yield from settle()
    with inside(VIEW, "WINDOW"):
        bpy.ops.screen.area_split(direction="VERTICAL", factor=0.25)
    yield from settle()
    window().screen.areas[-1].ui_type = "ShaderNodeTree"
    with inside(VIEW, "WINDOW"):
        bpy.ops.screen.area_split(direction="VERTICAL", factor=0.499)
    yield from settle()
    window().screen.areas[-1].ui_type = IMAGE
    yield from open_tab(VIEW, NODES, IMAGE)


def unfold(kind, label):
    """Headers cannot be found by pointing, so this section is registered anew, open."""
    section = getattr(bpy.types, f"TEXLOOM_PT_{kind.lower()}_{label}")
    bpy.utils.unregister_class(section)
    section.bl_idname, section.bl_options = section.__name__ + "_open", set()
    bpy.utils.register_class(section)
    yield from settle()


def choose_files(folder, count=1):
    """The first in a folder, in the file browser."""
    yield from until(lambda: len(window().screen.areas) == 1 and area("FILE_BROWSER").spaces.active.params)
    area("FILE_BROWSER").spaces.active.params.directory = bytes(folder)
    yield from [0.1] * 5
    listing = region("FILE_BROWSER", "WINDOW")
    for number in range(count):
        yield from move(listing.x + 70 + 150 * number, listing.y + listing.height - 70)
        yield from press("LEFTMOUSE", ctrl=number > 0)
    yield from confirm()


def confirm(folder=None):
    yield from until(lambda: len(window().screen.areas) == 1 and area("FILE_BROWSER").spaces.active.params)
    if folder:
        area("FILE_BROWSER").spaces.active.params.directory = bytes(folder)
    yield from screenshot("browser")
    row = region("FILE_BROWSER", "EXECUTE")
    yield from move(row.x + row.width - 50, row.y + row.height / 2)
    yield from press("LEFTMOUSE")
    yield from until(lambda: len(window().screen.areas) > 1)
    yield from settle()


def tell(steps):
    """Runs the story, and quits."""
    preferences = bpy.context.preferences
    preferences.view.show_splash, preferences.view.smooth_view = False, 0
    preferences.view.show_tooltips = preferences.system.use_region_overlap = False
    preferences.view.filebrowser_display_type = "SCREEN"  # no window manager places a second window

    threads, start = [], threading.Thread.start
    threading.Thread.start = lambda thread: (threads.append(thread.name), start(thread))[1]

    def checked_steps():
        yield from steps
        assert not threads and "texloom" not in sys.modules, threads

    story = checked_steps()

    def advance():
        try:
            return next(story)
        except StopIteration:
            print("ALL STEPS PASSED", flush=True)
        except Exception:
            traceback.print_exc()
            _save_screen("failure")
        background.stop()
        os._exit(0)

    bpy.app.timers.register(advance, first_interval=0.3, persistent=True)
