"""Every job, with the three editors taking turns."""

import itertools
import json
import os
import random
import wave

import bpy
import numpy as np
from mouse import (
    IMAGE,
    NODES,
    SAMPLES,
    VIEW,
    area,
    arrange_three_editors,
    choose,
    choose_files,
    choose_picture,
    click,
    drag,
    finished,
    inside,
    move,
    on_image,
    open_tab,
    panel,
    point_at,
    pointer,
    press,
    region,
    screenshot,
    settle,
    sidebar_box,
    status,
    tell,
)
from screen import SHOTS, module

EDITORS = itertools.cycle([VIEW, NODES, IMAGE])


def generate(job, **settings):
    for name, value in {"task": job, **settings}.items():
        setattr(panel(), name, value)
    before = module("ui.results").shown_result(bpy.context)
    before = before and before["texloom_set"]
    yield from choose("Generate", next(EDITORS))
    yield from finished()
    assert module("ui.results").shown_result(bpy.context)["texloom_set"] != before
    yield from screenshot(job.lower())


def a_sample_in_three_clicks():
    panel().width = panel().height = 256
    names = [file.name for file in module("ui.photos").sample_files()]
    yield from choose_picture("Samples", names.index("wood.png"), len(names), columns=4)
    yield from generate("SYNTHESIZE")
    assert area(IMAGE).spaces.active.image.name == "wood_texloom" and area(IMAGE).spaces.active.show_repeat


def unfold(*sections):
    """Or fold, in the 3D Viewport. A header has the lowest place of its words."""
    for section in sections:
        yield from choose(section, nth=-1)


def mark_corners():
    yield from choose("Mark Corners", NODES)
    yield from drag([on_image(0.1, 0.9), on_image(0.3, 0.75)])
    yield from screenshot("corners")
    yield from press("RET")
    yield from finished()
    (x, y), second, *_ = json.loads(panel().corners)
    assert abs(x - 0.3) < 0.01 and abs(y - 0.25) < 0.01 and second == [0.9, 0.1]
    assert area(IMAGE).spaces.active.image.name.startswith("Texloom Preview")
    yield from generate("PREPARE")
    yield from reset_corners()
    assert not panel().corners


def reset_corners():
    """The menu has only an icon, at the right end of the line that names what is changed."""
    sidebar = region(NODES)
    yield from point_at("Corners", sidebar_box(NODES))
    yield from move(sidebar.x + sidebar.width - 52, pointer["y"])
    yield from press("LEFTMOUSE")
    yield from screenshot("reset")
    yield from point_at("Reset All")
    yield from press("LEFTMOUSE")


def repair_twice():
    panel().task = "INPAINT"
    photo = np.array(panel().exemplar.pixels).reshape(320, 320, 4)
    area(IMAGE).spaces.active.show_region_ui = False
    for v in (0.3, 0.7):
        yield from choose("Paint Mask")
        yield from settle()
        yield from drag([on_image(u, v) for u in (0.45, 0.5, 0.55)])
        yield from screenshot("mask")
        yield from choose("Generate", NODES)
        yield from finished()
    changed = np.abs(np.array(panel().exemplar.pixels).reshape(photo.shape) - photo).max(2) > 0.02
    assert changed[86:106, 150:170].any() and changed[214:234, 150:170].any() and not changed[:, :40].any()
    yield from open_tab(IMAGE)
    yield from screenshot("inpaint")
    panel().exemplar = bpy.data.images["wood.png"]


def draw_strokes():
    panel().task, panel().geometry = "SYNTHESIZE", "STROKES"
    area(IMAGE).spaces.active.show_region_ui = False
    with inside(IMAGE, "WINDOW"):
        bpy.ops.wm.tool_set_by_id(name="builtin.annotate")
    yield from settle()
    yield from drag([on_image(0.2 + step / 20, 0.35 + step / 20) for step in range(10)])
    yield from unfold("Photo Corrections", "Advanced", "Flow")
    yield from choose("Preview Flow")
    yield from finished()
    (stroke,) = json.loads(
        json.loads(area(IMAGE).spaces.active.image["texloom_recipe"])["settings"]["strokes"]
    )
    assert all(abs(v - u - 0.15) < 0.02 for u, v in stroke) and stroke[-1][0] > 0.5
    yield from screenshot("strokes")
    area(IMAGE).spaces.active.show_annotation, panel().geometry = False, "SYNTHESIZED"
    yield from open_tab(IMAGE)


def paint_a_layout():
    area(IMAGE).spaces.active.show_region_ui = False
    yield from unfold("Layout")
    yield from choose("Paint Layout")
    yield from settle()
    yield from drag([on_image(u, 0.5) for u in (0.3, 0.4, 0.5, 0.6, 0.7)])
    yield from screenshot("layout")
    painted = np.array(panel().layout.pixels).reshape(512, 512, 4)[256, 256, :3]
    assert np.abs(painted - module("ui.masks").palette_of(panel().layout)[1]).max() < 0.04
    yield from choose("Generate", NODES)
    yield from finished()
    assert any("kinds of surface" in note for note in status.notes)
    assert area(IMAGE).spaces.active.ui_mode == "VIEW"  # A click must not paint on the result.
    panel().layout = None
    yield from open_tab(IMAGE)


def cover_the_cube_along_a_stroke():
    bpy.context.tool_settings.annotation_stroke_placement_view3d = "SURFACE"
    with inside(VIEW, "WINDOW"):
        bpy.ops.wm.tool_set_by_id(name="builtin.annotate")
    view = region(VIEW, "WINDOW")
    yield from settle()
    yield from drag(
        [(view.x + view.width // 2 + step, view.y + view.height // 2) for step in range(-20, 21, 8)]
    )
    mesh = bpy.data.meshes["Cube"]
    mesh.uv_layers.remove(mesh.uv_layers[0])
    yield from generate("COVER_MESH", direction="STROKES")
    (stroke,) = json.loads(
        json.loads(area(IMAGE).spaces.active.image["texloom_recipe"])["settings"]["strokes"]
    )
    assert np.allclose(np.abs(stroke).max(1), 1, atol=0.1) and mesh.uv_layers.keys() == ["Texloom"]


def mix_two_photos():
    yield from choose("Mix", IMAGE)
    yield from choose("Open Photos...", IMAGE)
    yield from choose_files(SAMPLES, "marble.png")
    assert [entry.image.name for entry in panel().exemplars] == ["wood.png", "marble.png"]
    yield from generate("MIX")
    yield from click(NODES, "mix_strip", across=0.8)
    yield from finished()
    yield from click(NODES, "pick", "index=0", across=0.2)
    yield from finished()
    assert panel().exemplars[0].weight > 0.7 > 0.3 > panel().exemplars[1].weight
    yield from screenshot("mix")


def make_sequences():
    panel().task = "ANIMATE"
    yield from screenshot("unsaved")
    bpy.ops.wm.save_as_mainfile(filepath=str(SHOTS / "scene.blend"))
    panel().frames = 8
    yield from unfold("Motion")
    yield from choose("Preview Motion")
    yield from finished()
    assert bpy.app.timers.is_registered(module("ui.playing")._next_frame)
    yield from generate("ANIMATE", mp4=True)
    assert (
        area(IMAGE).spaces.active.image_user.frame_duration == 8
        and "textures/wood_texloom" in status.notes[-1]
    )
    yield from generate("MORPH", second=panel().exemplars[1].image, mp4=False)
    yield from generate("MOVIE", clip=bpy.data.images.load(str(SHOTS / "textures/wood_texloom/movie.mp4")))


def make_play_and_save_a_sound():
    with wave.open(str(SHOTS / "rain.wav"), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(random.Random(0).randbytes(16000))
    yield from generate("SOUND", sound=bpy.data.sounds.load(str(SHOTS / "rain.wav")), seconds=2)
    (SHOTS / "xdg-open").write_text(
        '#!/bin/sh\ncp "$1" "$SHOTS/heard.wav"'
    )  # a build without audio needs one
    (SHOTS / "xdg-open").chmod(0o755)
    os.environ["PATH"] = f"{SHOTS}{os.pathsep}{os.environ['PATH']}"
    yield from choose("Play")
    assert module("ui.player").player.is_playing or (SHOTS / "heard.wav").exists()
    yield from choose("Save...")
    yield from choose_files(SHOTS)
    assert (SHOTS / "rain_texloom.wav").stat().st_size == 44 + 2 * 2 * 8000


def steps():
    yield from arrange_three_editors()
    yield from a_sample_in_three_clicks()
    yield from mark_corners()
    yield from repair_twice()
    yield from draw_strokes()
    yield from paint_a_layout()
    yield from cover_the_cube_along_a_stroke()
    panel().width = panel().height = 128
    for job in ("MAKE_TILEABLE", "STRIPES", "FLOWING"):
        yield from generate(job)
    yield from click(VIEW, "remove_effect", across=0.97, pages=2)
    yield from generate("TEXTON")
    yield from mix_two_photos()
    yield from make_sequences()
    yield from make_play_and_save_a_sound()


tell(steps())
