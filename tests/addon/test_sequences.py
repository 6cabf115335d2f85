import json
import subprocess
import sys
import time

import bpy
import numpy as np
import pytest
from blender_helpers import emitter, file_pixels, render, run
from helpers import ROOT, degrees_off, load
from texloom import core
from texloom.addon.cli.main import main


def animate(photo, **arguments):
    return run(
        bpy.ops.texloom.animate, exemplar=photo.name, **{"width": 48, "height": 48, "frames": 4} | arguments
    )[0]


def command(photo_path, output, *flags):
    return main(list(map(str, ["animate", photo_path, "-o", output, "--size", 48, "--frames", 4, *flags])))


@pytest.mark.parametrize("depth", ["8", "16", "32"])
def test_renders_the_right_frame_after_the_project_moved(photo, photo_path, tmp_path, depth):
    emitter()
    (tmp_path / "project").mkdir()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "project" / "scene.blend"))
    assert animate(photo, material="ACTIVE", depth=depth, speed=6).filepath.startswith(
        "//textures/marble_texloom/"
    )
    bpy.ops.wm.save_mainfile()
    (tmp_path / "project").rename(tmp_path / "moved é #2")
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "moved é #2" / "scene.blend"))

    frames = np.array(list(core.animate(load(photo_path), 48, 4, speed=6)))
    for scene_frame, expected in ((1, 0), (3, 2), (4, 3), (5, 0), (10, 1)):
        bpy.context.scene.frame_set(scene_frame)
        errors = np.abs(frames - render(tmp_path / "render.png", 48)).mean((1, 2, 3))
        assert errors.argmin() == expected and errors.min() < 0.01


def test_an_unsaved_file_needs_a_folder_and_earlier_frames_stay(photo, tmp_path):
    with pytest.raises(RuntimeError, match=r"save the \.blend .* or choose a folder"):
        animate(photo)
    first = animate(photo, folder=str(tmp_path / "frames"))
    kept = file_pixels(first.filepath)
    second = animate(photo, folder=str(tmp_path / "frames"), seed=1)
    assert np.array_equal(file_pixels(first.filepath), kept) and second.filepath != first.filepath
    assert len(list((tmp_path / "frames").iterdir())) == 2


def test_exports_agree_with_the_frames(photo_path, tmp_path):
    out = tmp_path / "out {x} #1"
    assert command(photo_path, out, "--flipbook", "--flow-map", "--mp4", "--speed", 3) == 0
    velocities = []
    frames = list(core.animate(load(photo_path), 48, 4, speed=3, velocity=velocities.append))
    np.testing.assert_allclose(load(out / "frame_0004.png"), frames[3], atol=0.003)
    np.testing.assert_allclose(load(out / "flipbook_2x2.png")[48:, :48], frames[2], atol=0.003)
    np.testing.assert_allclose(
        (file_pixels(out / "flow" / "flow_0002.png")[..., :2] - 0.5) * 30, velocities[1], atol=0.01
    )
    assert json.loads((out / "recipe.json").read_text())["settings"]["speed"] == 3
    movie = bpy.data.images.load(str(out / "movie.mp4"))
    assert np.abs(file_pixels(out / "movie.mp4")[..., :3] - frames[0]).mean() < 0.04
    assert tuple(movie.size) == (48, 48) and movie.frame_duration == 4 and len(bpy.data.scenes) == 1


def test_a_movie_alone_of_odd_size(photo_path, tmp_path):
    assert command(photo_path, tmp_path / "loop.mp4", "--size", "33x47") == 0
    assert tuple(bpy.data.images.load(str(tmp_path / "loop.mp4")).size) == (32, 46)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["loop.mp4", "marble.png"]


def test_overwriting_replaces_the_sequence_and_nothing_else(photo_path, tmp_path):
    assert command(photo_path, tmp_path) == 0
    assert command(photo_path, tmp_path, "--frames", 2) == 1
    assert command(photo_path, tmp_path, "--frames", 2, "--overwrite") == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "frame_0001.png",
        "frame_0002.png",
        "marble.png",
        "recipe.json",
    ]


def test_a_killed_run_leaves_whole_frames_and_the_earlier_sequence(photo_path, tmp_path):
    out = tmp_path / "out"
    command(photo_path, out)
    before = {path: path.read_bytes() for path in out.iterdir()}
    flags = ["animate", photo_path, "-o", out, "--size", "64", "--frames", "9000", "--overwrite", "-q"]
    with subprocess.Popen([sys.executable, ROOT / "__main__.py", *flags]) as process:
        while process.poll() is None and len(list(out.rglob("*.png"))) < 10:
            time.sleep(0.02)
        process.kill()
    assert {load(path).shape[0] for path in out.rglob("*.png")} == {48, 64}
    assert all(path.read_bytes() == data for path, data in before.items())


def test_flow_previews_replace_each_other(photo):
    for angle in (0.2, 1.0):
        bpy.ops.texloom.streamlines(geometry="ANGLE", angle=angle, width=128, height=128)
    (preview,) = (image for image in bpy.data.images if image.name.startswith("Texloom Preview"))
    assert degrees_off(np.array(preview.pixels).reshape(128, 128, 4)[::-1], 1.0) < 3


def test_annotations_steer_and_stay_in_the_recipe(photo):
    drawing = getattr(bpy.data, "annotations", bpy.data.grease_pencils).new("Annotations")
    editor = next(
        area for screen in bpy.data.screens for area in screen.areas if area.type == "IMAGE_EDITOR"
    ).spaces.active
    setattr(editor, "annotation" if hasattr(editor, "annotation") else "grease_pencil", drawing)
    strokes = drawing.layers.new("Note").frames.new(1, active=True).strokes
    with pytest.raises(RuntimeError, match="no strokes"):
        bpy.ops.texloom.synthesize(exemplar=photo.name, geometry="STROKES")
    if not hasattr(strokes, "new"):
        pytest.skip("scripts cannot draw annotations in this Blender")
    points = strokes.new().points
    points.add(2)
    points[0].co, points[1].co = (0.25, 0.25, 0), (0.5, 0.75, 0)
    (image,) = run(bpy.ops.texloom.synthesize, exemplar=photo.name, geometry="STROKES", width=32, height=32)
    assert json.loads(image["texloom_recipe"])["settings"]["strokes"] == "[[[0.25,0.25],[0.5,0.75]]]"
