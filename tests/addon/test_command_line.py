import os
import signal

import bpy
import numpy as np
import pytest
from blender_helpers import file_pixels, pixels_of, run
from helpers import ROOT, load, run_python
from PIL import Image
from texloom import core
from texloom.addon.cli.console import Console
from texloom.addon.cli.main import main


def texloom(*arguments):
    return main(list(map(str, arguments)))


def test_gives_the_operators_pixels_with_progress(photo, photo_path, tmp_path, capfd):
    output = tmp_path / "new folder" / "é #1.png"
    assert texloom("synthesize", photo_path, "-o", output, "--size", "50x34", "--seed", 3) == 0
    assert "Auto chose" in (said := capfd.readouterr().err) and "100%" in said
    (image,) = run(bpy.ops.texloom.synthesize, exemplar=photo.name, width=50, height=34, seed=3)
    np.testing.assert_allclose(load(output), pixels_of(image)[..., :3], atol=1e-6)
    assert Image.open(output).text["texloom"] == image["texloom_recipe"]
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize(
    ("name", "depth", "error"),
    [
        ("a.png", "16", 2e-5),
        ("a.TIF", "8", 0.002),
        ("a.tif", "16", 2e-5),
        ("a.tga", "8", 0.002),
        ("a.jpg", "8", 0.03),
        ("a.webp", "8", 0.03),
    ],
)
def test_writes_each_format(photo_path, tmp_path, name, depth, error):
    assert texloom("synthesize", photo_path, "-o", tmp_path / name, "--size", 40, "--depth", depth) == 0
    assert Image.open(tmp_path / name).format == Image.registered_extensions()[name[1:].lower()]
    assert (
        np.abs(file_pixels(tmp_path / name)[..., :3] - core.synthesize(load(photo_path), 40)).mean() < error
    )


def test_existing_files_are_replaced_only_on_request(photo_path):
    before = photo_path.read_bytes()
    assert texloom("synthesize", photo_path, "-o", photo_path, "--size", 32) == 1
    assert photo_path.read_bytes() == before
    assert texloom("synthesize", photo_path, "-o", photo_path, "--size", 32, "--overwrite") == 0
    assert load(photo_path).shape == (32, 32, 3)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("missing.png -o out.png", "no file missing.png"),
        ("broken.png -o out.png", "damaged"),
        ("marble.png -o out.png --size 0", "width must be between"),
        ("marble.png -o out.png --size big", "no size"),
        ("marble.png -o out.xyz", "must end in"),
        ("marble.png -o out.jpg --depth 16", "cannot hold"),
        ("marble.png -o out.webp --size 16384x16", "at most 16383"),
        ("marble.png -o marble.png/out.png", "Cannot write"),
    ],
)
def test_faults_get_one_line(photo_path, monkeypatch, capfd, arguments, words):
    monkeypatch.chdir(photo_path.parent)
    photo_path.with_name("broken.png").write_bytes(photo_path.read_bytes()[:200])
    assert texloom("synthesize", *arguments.split()) != 0
    (line,) = capfd.readouterr().err.splitlines()
    assert words in line
    assert sorted(path.name for path in photo_path.parent.iterdir()) == ["broken.png", "marble.png"]


@pytest.mark.parametrize(("size", "status"), [("32", 0), ("0", 1)])
def test_runs_as_a_blender_script(photo_path, tmp_path, size, status):
    code = f"import bpy, runpy; runpy.run_path({str(ROOT / '__main__.py')!r}, run_name='__main__')"
    done = run_python(
        "-c", code, "-b", "--", "synthesize", photo_path, "-o", tmp_path / "out.png", "--size", size
    )
    assert done.returncode == status, done.stderr
    assert (tmp_path / "out.png").exists() == (status == 0)


def test_ctrl_c_stops_it_though_blender_had_taken_the_signal(photo_path, tmp_path, monkeypatch):
    monkeypatch.setattr(Console, "progress", lambda *_: signal.raise_signal(signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        assert texloom("synthesize", photo_path, "-o", tmp_path / "out.png", "--size", 32) == 130
        assert signal.getsignal(signal.SIGINT) == signal.SIG_IGN and list(tmp_path.iterdir()) == [photo_path]
    finally:
        signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("animate marble.png -o a.mp4 --size 64x2", "at least 4 pixels"),
        ("make-tileable wide.png -o a.webp", "at most 16383"),
    ],
)
def test_a_formats_limits_are_checked_before_the_work(photo_path, monkeypatch, capfd, arguments, words):
    monkeypatch.chdir(photo_path.parent)
    Image.new("RGB", (16384, 16)).save("wide.png")
    assert main(arguments.split()) == 1
    (line,) = capfd.readouterr().err.splitlines()  # There was no progress.
    assert words in line


def test_a_jpeg_says_that_it_holds_no_alpha(tmp_path, capfd):
    Image.new("RGBA", (32, 32), (9, 9, 9, 99)).save(tmp_path / "a.png")
    assert main(["prepare", str(tmp_path / "a.png"), "-o", str(tmp_path / "a.jpg")]) == 0
    assert "Warning: A .jpg file holds no alpha" in capfd.readouterr().err


@pytest.mark.skipif(os.name == "nt", reason="there it parts folders")
def test_a_backslash_is_a_letter_of_a_name(photo_path, tmp_path):
    (folder := tmp_path / "c\\d").mkdir()
    photo, movie = photo_path.rename(folder / "a\\b.png"), folder / "e\\f.mp4"
    for task, *arguments in (
        ("synthesize", photo, "-o", folder / "e\\f.jpg", "--size", 32),
        ("animate", photo, "-o", movie, "--size", 32, "--frames", 8),
        ("movie", movie, "-o", folder / "longer", "--frames", 2),
    ):
        assert main([task, *map(str, arguments)]) == 0
    assert load(folder / "e\\f.jpg").shape == (32, 32, 3)
