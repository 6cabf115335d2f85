import bpy
import numpy as np
import pytest
from blender_helpers import pixels_of, run
from helpers import load
from PIL import Image
from texloom import core
from texloom.addon.cli.main import main


def test_stripes_by_operator_and_command(tmp_path):
    (image,) = run(bpy.ops.texloom.stripes, width=64, height=48, spacing=10, sharpness=0.5)
    assert (
        main(
            [
                "stripes",
                "-o",
                str(tmp_path / "s.png"),
                "--size",
                "64x48",
                "--spacing",
                "10",
                "--sharpness",
                "0.5",
            ]
        )
        == 0
    )
    for made in (pixels_of(image), load(tmp_path / "s.png")):
        np.testing.assert_allclose(made[..., :1], core.stripes((64, 48), 10, sharpness=0.5), atol=0.003)


def test_erased_alpha_or_a_mask_marks_the_holes(photo, photo_path, tmp_path):
    with pytest.raises(RuntimeError, match="Nothing is marked"):
        bpy.ops.texloom.inpaint(exemplar=photo.name)
    holes, erased = np.zeros((64, 64), bool), pixels_of(photo).copy()
    holes[10:22, 30:44], erased[10:22, 30:44] = True, 0
    photo.pixels.foreach_set(erased[::-1].ravel())
    (image,) = run(bpy.ops.texloom.inpaint, exemplar=photo.name)
    Image.fromarray(holes).save(tmp_path / "mask.png")
    assert (
        main(
            [
                "inpaint",
                str(photo_path),
                "--mask",
                str(tmp_path / "mask.png"),
                "-o",
                str(tmp_path / "out.png"),
            ]
        )
        == 0
    )
    for made in (pixels_of(image)[..., :3], load(tmp_path / "out.png")):
        np.testing.assert_allclose(made, core.inpaint(load(photo_path), holes), atol=0.003)
    assert pixels_of(image)[..., 3].min() == 1 and np.array_equal(pixels_of(photo), erased)
