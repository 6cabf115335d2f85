"""How a photo is read, on each road to a job."""

import json

import bpy
import numpy as np
import pytest
from blender_helpers import pixels_of, run
from helpers import load
from PIL import Image
from surfaces import distance_from, grit
from texloom import core
from texloom.addon.cli.main import main


def save(path, image):
    Image.fromarray(np.rint(np.clip(image, 0, 1) * 255).astype(np.uint8)).save(path)
    return str(path)


def by_operator(job, photo, folder, options):
    arguments = {name: value.upper() if name == "tiling" else value for name, value in options.items()}
    made = run(getattr(bpy.ops.texloom, job), exemplar=photo, **arguments)
    return pixels_of(next(image for image in made if "texloom_recipe" in image))[..., :3]


def by_command(job, photo, folder, options):
    flags = [f"--{name}={value}" for name, value in options.items() if name not in ("width", "height")]
    flags += [f"--size={options['width']}x{options['height']}"] if "width" in options else []
    assert main([job, photo, "-o", str(folder / "out.png"), "-q", *flags]) == 0
    return load(folder / "out.png")


def by_batch(job, photo, folder, options):
    keys = {"kind": job, "exemplar": photo, "output": "out.png", **options}
    lines = [f"{key} = {json.dumps(value)}" for key, value in keys.items()]
    (folder / "jobs.toml").write_text("\n".join(["[[job]]", *lines]))
    assert main(["batch", str(folder / "jobs.toml"), "-q"]) == 0
    return load(folder / "out.png")


each_road = pytest.mark.parametrize("road", [by_operator, by_command, by_batch])


@pytest.fixture
def large_photo(tmp_path):
    return save(tmp_path / "large.png", grit((420, 520)) * np.linspace(0.6, 1.2, 520)[:, None])


@each_road
@pytest.mark.parametrize(
    "options",
    [{}, {"scale": 1.0}, {"tiling": "horizontal", "evenness": 0.9}, {"corners": "0.1,0.2 0.9,0.1 1,1 0,0.8"}],
    ids=str,
)
def test_a_texture_is_the_librarys(road, options, large_photo, tmp_path):
    made = road("synthesize", large_photo, tmp_path, options | {"width": 96, "height": 64})
    np.testing.assert_allclose(made, core.synthesize(load(large_photo), (96, 64), **options), atol=0.003)


@each_road
def test_the_prepared_photo_is_the_librarys(road, large_photo, tmp_path):
    made = road("prepare", large_photo, tmp_path, {})
    np.testing.assert_allclose(made, core.prepare(load(large_photo)), atol=0.003)
    assert np.abs(made - load(large_photo)).mean() > 0.03


@each_road
def test_repair_takes_a_second_picture(road, tmp_path):
    hole = distance_from((64, 64), 32, 32) < 18
    photo = save(tmp_path / "holed.png", np.dstack([grit((64, 64)), ~hole]))
    made = road(
        "inpaint", photo, tmp_path, {"source": save(tmp_path / "blue.png", grit((64, 64)) * [0.3, 0.6, 2])}
    )
    assert made[32, 32, 2] > 2 * made[32, 32, 0] and made[2, 2, 2] < made[2, 2, 0]


def test_setting_the_panels_scale_turns_fitting_off():
    panel = bpy.context.scene.texloom
    assert panel.auto_scale
    panel.scale = 1
    assert not panel.auto_scale


def test_a_recipe_remembers_that_the_photo_was_fitted(photo):
    (image,) = run(bpy.ops.texloom.synthesize, exemplar=photo.name, width=16, height=16)
    bpy.context.scene.texloom.scale = 2
    bpy.ops.texloom.load_recipe(image=image.name)
    assert bpy.context.scene.texloom.auto_scale


def test_a_batch_takes_corners_as_pairs(large_photo, tmp_path):
    corners = [[0.1, 0.2], [0.9, 0.1], [1, 1], [0, 0.8]]
    made = by_batch("prepare", large_photo, tmp_path, {"corners": corners})
    np.testing.assert_allclose(made, core.prepare(load(large_photo), corners), atol=0.003)
