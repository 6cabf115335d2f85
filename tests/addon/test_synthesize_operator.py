import json

import bpy
import numpy as np
import pytest
from blender_helpers import pixels_of, reopen, run
from helpers import load, sample
from PIL import Image
from texloom import core
from texloom.addon.files.exr import encode_exr
from texloom.addon.files.png import encode_png
from texloom.core.transforms.color import linear_to_srgb, srgb_to_linear


def synthesize(exemplar, **arguments):
    (image,) = run(bpy.ops.texloom.synthesize, exemplar=exemplar, **{"width": 48, "height": 40} | arguments)
    return image


def test_gives_the_cores_pixels_and_survives_reopening(photo, photo_path, tmp_path):
    original = pixels_of(photo)
    name = synthesize(photo.name, method="GROUPLET", seed=4).name
    assert np.array_equal(pixels_of(photo), original) and not photo.is_dirty
    reopen(tmp_path / "scene.blend")
    image = bpy.data.images[name]
    expected = core.synthesize(load(photo_path), (48, 40), "grouplet", seed=4)
    np.testing.assert_allclose(pixels_of(image)[..., :3], expected, atol=0.6 / 255)
    assert (image.colorspace_settings.name, image.is_float) == ("sRGB", False)
    assert image.filepath.replace("\\", "/") == "//textures/marble_texloom.png"
    recipe = json.loads(image["texloom_recipe"])
    assert (recipe["version"], recipe["settings"]["seed"], recipe["inputs"]) == (
        1,
        4,
        {"exemplar": "marble.png"},
    )


@pytest.mark.parametrize("alpha", [False, True])
@pytest.mark.parametrize("kind", ["8", "16", "exr", "data"])
def test_every_depth_gives_the_same_texture(kind, alpha, tmp_path):
    exemplar = np.dstack([sample("wood", 64), 0.4 + 0.6 * sample("marble", 64)[..., :1]])[..., : 3 + alpha]
    exemplar = (exemplar * 255).round() / 255
    path = tmp_path / ("photo.exr" if kind == "exr" else "photo.png")
    if kind == "exr":
        linear = srgb_to_linear(exemplar[..., :3]) * (exemplar[..., 3:] if alpha else 1)
        path.write_bytes(encode_exr(np.dstack([linear, exemplar[..., 3:]])))
    else:
        path.write_bytes(encode_png(exemplar, 8 if kind == "8" else 16))
    photo = bpy.data.images.load(str(path))
    if kind == "data":
        photo.colorspace_settings.name = "Non-Color"
    space, name = photo.colorspace_settings.name, synthesize(photo.name, method="GAUSSIAN").name
    reopen(tmp_path / "scene.blend")

    image = bpy.data.images[name]
    made = pixels_of(image)
    assert (image.colorspace_settings.name, image.is_float) == (space, kind != "8")
    if kind in ("16", "exr"):
        made[..., :3] = linear_to_srgb(made[..., :3] / made[..., 3:])
    np.testing.assert_allclose(
        made[..., : 3 + alpha], core.synthesize(exemplar, (48, 40), "gaussian"), atol=0.005
    )


def test_unsaved_hdr_pixels_stay_hdr():
    photo = bpy.data.images.new("lava", 64, 64, float_buffer=True)
    glow = np.dstack([20 * sample("wood", 64), np.ones((64, 64))]).astype(np.float32)
    photo.pixels.foreach_set(glow.ravel())
    assert pixels_of(synthesize("lava"))[..., 0].mean() == pytest.approx(glow[..., 0].mean(), rel=0.05)


def test_recipe_reloads_into_the_panel(photo, tmp_path):
    image = synthesize(photo.name, method="GAUSSIAN", seed=7)
    bpy.ops.texloom.load_recipe(image=image.name)
    reopen(tmp_path / "scene.blend")
    panel = bpy.context.scene.texloom
    assert (panel.method, panel.seed, panel.width, panel.exemplar.name) == ("GAUSSIAN", 7, 48, "marble.png")
    assert panel.version == 3
    bpy.ops.texloom.new_seed()
    assert panel.seed != 7


@pytest.mark.parametrize(("text", "words"), [('{"version": 99}', "version 99"), ("{oops", "damaged")])
def test_unreadable_recipes_are_refused(photo, text, words):
    photo["texloom_recipe"] = text
    with pytest.raises(RuntimeError, match=words):
        bpy.ops.texloom.load_recipe(image=photo.name)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("unnamed", "Pick the photo"),
        ("unknown", "no image named"),
        ("moved", "is missing"),
        ("empty", "empty file"),
        ("corrupt", "damaged"),
        ("tiny", "too small at 3x3"),
        ("size", "width must be between"),
    ],
)
def test_faults_get_one_sentence_and_change_nothing(photo, photo_path, fault, words):
    if fault == "moved":
        photo_path.unlink()
    elif fault in ("empty", "corrupt"):
        photo_path.write_bytes(b"" if fault == "empty" else b"\x89PNG not really")
    elif fault == "tiny":
        Image.new("RGB", (3, 3)).save(photo_path)
    name, before = {"unnamed": "", "unknown": "nothing"}.get(fault, photo.name), bpy.data.images.keys()
    with pytest.raises(RuntimeError, match=words) as caught:
        synthesize(name, width=0 if fault == "size" else 32, material="NEW")
    assert "\n" not in str(caught.value).strip()
    assert bpy.data.images.keys() == before and bpy.context.object.active_material.name == "Material"
