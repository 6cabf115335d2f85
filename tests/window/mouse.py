"""Using Blender's window from inside. Each step is a generator that yields the seconds to wait."""

import os
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path

import bpy
import numpy as np
from screen import module, pixels, places_of, save_screen, window

VIEW, NODES, IMAGE = "VIEW_3D", "NODE_EDITOR", "IMAGE_EDITOR"
SAMPLES = Path(__file__).resolve().parents[2] / "samples"
IS_FOR_PICTURES = "TEXLOOM_PICTURES" in os.environ
_ROW = 19  # pixels; no button is lower
_PATIENCE = 90 if IS_FOR_PICTURES else 20  # seconds that words may take to show


background, status = module("ui.background"), module("ui.status").status


def panel():
    return bpy.context.scene.texloom


def area(kind):
    return next(item for item in window().screen.areas if item.type == kind)


def region(kind, part="UI"):
    return next(item for item in area(kind).regions if item.type == part)


def inside(kind, part="UI"):
    return bpy.context.temp_override(window=window(), area=area(kind), region=region(kind, part))


def until(condition, seconds=600 if IS_FOR_PICTURES else 120, awaited=""):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain for {awaited or condition}"
        yield 0.03


def settle():
    yield from [0.02] * 5


def finished():
    yield from settle()
    yield from until(lambda: not background.running)
    assert not status.error, status.error
    yield from settle()


def redrawn():
    yield 0.3  # for thumbnails, which Blender makes in the background
    for item in window().screen.areas:
        item.tag_redraw()
    yield from settle()


def screenshot(name):
    if IS_FOR_PICTURES:
        yield from redrawn()
        save_screen(name)


pointer = {"x": 0, "y": 0}
pressed = []  # every key and button so far


def move(x, y):
    pointer.update(x=int(x), y=int(y))
    window().event_simulate("MOUSEMOVE", "NOTHING", **pointer)
    yield from (0, 0)


def press(key, **details):
    pressed.append(key)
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


def sidebar_box(kind):
    sidebar = region(kind)
    return sidebar.x, sidebar.y, sidebar.width, sidebar.height


def point_at(text, box=None, nth=0):
    """At these words, once they show. Their places count from the top."""
    places = []

    def is_shown():
        """Twice in the same place, since the screen lags behind Blender's layout."""
        before, places[:] = places[:], places_of(text, box)
        return before == places and len(places) > max(nth, 0)

    yield from until(is_shown, _PATIENCE, text)
    yield from move(*places[nth])


def choose(text, kind=VIEW, nth=0):
    """Click on these words in an editor's sidebar."""
    region(kind).tag_redraw()
    yield from settle()
    yield from point_at(text, sidebar_box(kind), nth)
    yield from press("LEFTMOUSE")


def choose_from(menu, text, kind=VIEW):
    """Open a menu, and click on the words that it brings to the screen."""
    yield from settle()
    left, _, width, _ = sidebar_box(kind)
    left = max(0, left - width // 2)
    box = left, 0, min(2 * width, window().width - left), window().height
    before, new = set(places_of(text, box)), set()
    yield from choose(menu, kind, nth=-1)
    yield from until(lambda: new.update(set(places_of(text, box)) - before) or new, _PATIENCE, text)
    yield from move(*max(new, key=lambda place: place[1]))
    yield from press("LEFTMOUSE")


def choose_picture(popover, number, count, columns, kind=VIEW):
    """Open a popover of pictures, and click on one."""
    yield from redrawn()
    yield from point_at(popover, sidebar_box(kind))
    yield from settle()
    before = pixels()
    yield from press("LEFTMOUSE")
    yield from redrawn()
    is_changed = np.abs(pixels() - before).max(2)[::-1] > 0.05
    is_changed[pointer["y"] - _ROW : pointer["y"] + _ROW] = False  # the button itself
    up, across = np.nonzero(is_changed)
    row, column = divmod(number, columns)
    x = across.min() + np.ptp(across) * (column + 0.5) / columns
    yield from move(x, up.max() - np.ptp(up) * (row + 0.5) / -(-count // columns))
    yield from press("LEFTMOUSE")


def drop(kind, folder, *names):
    """Hand files to a sidebar, as Blender does when they are dropped there."""
    with inside(kind):
        files = [{"name": name} for name in names]
        bpy.ops.wm.drop_import_file("INVOKE_DEFAULT", directory=str(folder), files=files)
    yield from settle()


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


def browse_to(folder):
    yield from until(lambda: len(window().screen.areas) == 1 and area("FILE_BROWSER").spaces.active.params)
    area("FILE_BROWSER").spaces.active.params.directory = bytes(folder)
    yield from settle()


def choose_files(folder, *names):
    """In the file browser. With no names, the folder itself is chosen."""
    yield from browse_to(folder)
    listing = region("FILE_BROWSER", "WINDOW")
    for number, name in enumerate(names):
        yield from point_at(name, box=(listing.x, listing.y, listing.width, listing.height))
        yield from press("LEFTMOUSE", ctrl=number > 0)
    yield from confirm()


def confirm():
    yield from settle()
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

    # A first result would switch Solid view to Material Preview, which is slow without a graphics card.
    for one in (one for screen in bpy.data.screens for one in screen.areas if one.type == VIEW):
        one.spaces.active.shading.type = "WIREFRAME"
    if not IS_FOR_PICTURES:  # Smooth lines cost a further pass over each viewport.
        preferences.system.viewport_aa, preferences.system.use_overlay_smooth_wire = "OFF", False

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
            with suppress(Exception):  # Blender must end even if the screen cannot be read.
                save_screen("failure")
        background.stop()
        os._exit(0)

    # While it simulates events, Blender never sleeps, and would take a whole core from the job.
    bpy.app.timers.register(lambda: time.sleep(0.005) or 0, persistent=True)
    bpy.app.timers.register(advance, first_interval=0.3, persistent=True)
