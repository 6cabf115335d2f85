import os
from pathlib import Path

import bpy
import numpy as np
import pytest
from blender_helpers import pixels_of, run
from helpers import SHARED, load, needs_shared
from PIL import Image
from texloom import core
from texloom.addon.cli.main import main
from texloom.addon.media.image_files import read_file
from texloom.core.transforms.color import linear_to_srgb


def synthesized(name):
    return pixels_of(
        run(bpy.ops.texloom.synthesize, exemplar=name, width=48, height=48, method="GAUSSIAN")[0]
    )[..., :3]


@pytest.mark.parametrize(
    ("name", "mode", "options"),
    [
        ("a.PNG", "P", {}),
        ("a.tif", "RGB", {"compression": "tiff_lzw"}),
        ("-a #1 ü 木.tga", "RGBA", {}),
        ("a.webp", "RGB", {"lossless": True}),
        ("a.bmp", "RGB", {}),
        ("a.JPG", "RGB", {"progressive": True, "quality": 100, "subsampling": 0}),
        ("a.jpg", "CMYK", {"quality": 100}),
    ],
)
def test_any_format_gives_the_same_texture(photo_path, name, mode, options):
    path = photo_path.with_name(name)
    Image.open(photo_path).convert(mode).save(path, **options)
    assert np.abs(synthesized(str(path)) - core.synthesize(load(path), 48, "gaussian")).mean() < 0.01


def test_packed_relative_painted_and_any_view_transform(photo, photo_path, tmp_path):
    expected = synthesized(photo.name)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "scene.blend"))
    bpy.context.scene.view_settings.view_transform, bpy.context.scene.view_settings.exposure = "Filmic", 2
    painted = bpy.data.images.new("painted", 64, 64)
    painted.pixels.foreach_set(pixels_of(photo)[::-1].ravel())
    assert np.array_equal(synthesized("//marble.png"), expected) and np.array_equal(
        synthesized("painted"), expected
    )
    photo.pack()
    photo_path.unlink()
    assert np.array_equal(synthesized(photo.name), expected)


def test_a_udim_set_gets_a_clear_message(photo):
    tiled = bpy.data.images.new("tiles", 32, 32, tiled=True)
    tiled.tiles.new(1002)
    with pytest.raises(RuntimeError, match="UDIM set"):
        synthesized("tiles")


@needs_shared
def test_every_file_of_the_png_suite_is_read_rightly_or_refused():
    for path in sorted((SHARED / "exemplars" / "formats").glob("*.png")):
        if path.name.startswith("x"):
            continue
        read, known = read_file(path).decoded(), Image.open(path)
        if known.mode.startswith("I"):
            expected = np.dstack([np.asarray(known) / 65535] * 3 + [np.ones(read.shape[:2])])
        else:
            expected = np.asarray(known.convert("RGBA")) / 255
        alpha = read[..., -1] if read.shape[2] in (2, 4) else np.ones(read.shape[:2])
        if "transparency" not in known.info or known.mode == "P":  # Pillow scales a grey or RGB key wrongly
            np.testing.assert_allclose(alpha, expected[..., 3], atol=0.005, err_msg=path.name)
        color = read[..., : 3 if read.shape[2] > 2 else 1]
        shown, gamma = expected[..., :3], known.info.get("gamma", 0.45455)
        if abs(gamma - 0.45455) > 0.01:  # Pillow leaves that to its caller.
            shown = linear_to_srgb(shown ** (1 / gamma))
        assert np.abs(color - shown)[alpha > 0.1].max() < 0.01, path.name
        if min(read.shape[:2]) >= 16:
            assert np.isfinite(core.synthesize(read, 24)).all(), path.name


def test_a_leading_dash(photo_path, monkeypatch):
    monkeypatch.chdir(photo_path.parent)
    photo_path.rename("-in.png")
    assert (
        main(["synthesize", "--size", "16", "--output=-out.png", "--", "-in.png"]) == 0
        and Path("-out.png").exists()
    )


@pytest.mark.skipif(os.name != "posix", reason="needs resource limits")
def test_a_failing_write_leaves_no_partial_file(photo_path, tmp_path, capfd):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, limits[1]))
    try:
        status = main(["synthesize", str(photo_path), "-o", str(tmp_path / "out.png"), "--size", "256", "-q"])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert status == 1 and "too large" in capfd.readouterr().err and list(tmp_path.iterdir()) == [photo_path]
