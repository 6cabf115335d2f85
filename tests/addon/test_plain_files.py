"""The usual photos are read without Blender, and give what Blender gives."""

import json
import os
import zlib

import numpy as np
import pytest
from helpers import ROOT, run_python, sample, sample_path
from PIL import Image
from texloom.addon.files.picture import SRGB, Picture
from texloom.addon.files.plain_images import read_plain
from texloom.addon.files.png import encode_png
from texloom.addon.files.recipe import Recipe
from texloom.addon.media.image_files import read_file
from texloom.core.release import RELEASE

TURNED = Image.Exif()
TURNED[0x0112] = 6


@pytest.fixture(autouse=True)
def without_a_colour_configuration(monkeypatch):
    monkeypatch.delenv("OCIO", raising=False)  # a new bpy sets it


def saved(path, mode="RGB", **options):
    Image.open(sample_path("marble")).crop((0, 0, 75, 53)).convert(mode).save(path, **options)
    return path


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.png", {}),
        ("a.png", {"mode": "L"}),
        ("a.png", {"mode": "RGBA"}),
        ("a.png", {"mode": "P"}),
        ("a.png", {"mode": "1"}),
        ("a.png", {"mode": "P", "transparency": bytes(range(256))}),
        ("straw_data.jpg", {}),
        ("a.jpg", {"mode": "L"}),
        ("a.jpg", {"subsampling": 0, "progressive": True}),
        ("a.jpg", {"subsampling": 1, "exif": TURNED}),
    ],
)
def test_both_readers_agree(tmp_path, name, options):
    path = saved(tmp_path / name, **options)
    plain, blenders = read_plain(path), read_file(path)
    assert np.array_equal(plain.decoded(), blenders.decoded())
    assert np.array_equal(plain.as_used(3, False).decoded(), blenders.as_used(3, False).decoded())


def test_a_colour_configuration_is_left_to_blender(tmp_path, monkeypatch):
    assert read_plain(path := saved(tmp_path / "a.png"))
    monkeypatch.setenv("OCIO", "studio.ocio")
    assert read_plain(path) is None


def test_other_files_are_left_to_blender(tmp_path):
    (tmp_path / "deep.png").write_bytes(encode_png(sample("wood"), 16))
    saved(tmp_path / "print.jpg", "CMYK")
    saved(tmp_path / "a.tga")
    assert [path.name for path in tmp_path.iterdir() if read_plain(path)] == []


@pytest.mark.parametrize(("channel", "value"), [(3, 0.4), (0, 0.5), (1, 2.0), (2, np.nan)])
def test_floats_become_bytes_only_without_loss(channel, value):
    pixels = np.dstack([sample("wood"), np.ones((128, 128), np.float32)])
    picture = Picture(SRGB, False, 8, "STRAIGHT", "wood", pixels)
    assert picture.compact().pixels.dtype == np.uint8
    assert np.array_equal(picture.compact().decoded(), pixels[::-1, :, :3])
    pixels[100, 3, channel] = value
    assert picture.compact() is picture


def test_grey_bytes_have_one_channel_unless_one_pixel_is_coloured():
    pixels = np.random.default_rng(0).integers(255, size=(40, 40, 1), dtype=np.uint8).repeat(3, 2)
    picture = Picture(SRGB, False, 8, "STRAIGHT", "grey", pixels)
    assert np.array_equal(picture.as_bytes(), pixels[::-1, :, :1])
    pixels[5, 7, 2] += 1
    assert np.array_equal(picture.as_bytes(), pixels[::-1])


def test_the_command_starts_no_blender_for_them_and_records_its_release(tmp_path):
    code = "import sys; from texloom.addon.cli.main import main; print(main(), 'bpy' in sys.modules)"
    command = ["synthesize", saved(tmp_path / "a.jpg"), "-o", tmp_path / "b.png", "--size=32"]
    done = run_python("-c", code, *command, env=os.environ)
    assert done.stdout.split() == ["0", "False"]
    recipe = json.loads(Image.open(tmp_path / "b.png").info["texloom"])
    assert recipe.pop("release") == RELEASE and Recipe.from_json(json.dumps(recipe)).release == "0.1.0"


def test_a_batch_of_them_needs_no_blender(tmp_path):
    (tmp_path / "bpy.py").write_text("raise ModuleNotFoundError")
    saved(tmp_path / "a.png", "RGBA")
    (tmp_path / "jobs.toml").write_text('[[job]]\nexemplar = "a.png"\nsize = 32\noutput = "b.png"')
    paths = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    done = run_python(
        ROOT / "__main__.py", "batch", tmp_path / "jobs.toml", env=os.environ | {"PYTHONPATH": paths}
    )
    assert done.returncode == 0 and (tmp_path / "b.png").exists(), done.stderr


def test_a_png_of_several_strips_is_one_stream_that_zlib_accepts():
    data, stream = encode_png(np.random.default_rng(0).random((500, 400, 3), np.float32), 16)[8:], b""
    while data:
        length = int.from_bytes(data[:4])
        stream += data[8 : 8 + length] * (data[4:8] == b"IDAT")
        data = data[12 + length :]
    assert len(zlib.decompress(stream)) == 500 * (1 + 400 * 6)
