"""Colours are right under the stock configuration, with ACEScg as the working space, and under others."""

import os

import bpy
import numpy as np
import pytest
from blender_helpers import emitter, pixels_of, run
from helpers import ROOT, load, run_python, sample
from image_files import ffmpeg, needs_ffmpeg, write_image
from texloom.addon.batch.assets import write_assets
from texloom.addon.cli.main import main
from texloom.addon.files.exr import encode_exr
from texloom.addon.files.png import encode_png
from texloom.addon.files.product import Product
from texloom.addon.media.clips import read_clip
from texloom.addon.media.image_files import read_file, stored_values
from texloom.addon.media.images import read_pixels
from texloom.addon.run.command import Command
from texloom.core.monitor import Monitor
from texloom.core.transforms.color import srgb_to_linear

ACES = "ocio://cg-config-v2.1.0_aces-v1.3_ocio-v2.3"
# It shares no name with the stock one, and its only view is raw.
BARE = """
ocio_profile_version: 2
roles: {default: numbers, data: numbers, scene_linear: light, color_picking: screen, default_byte: screen,
  default_float: light, default_sequencer: light, texture_paint: light, matte_paint: light, reference: light}
displays:
  monitor:
    - !<View> {name: direct, colorspace: numbers}
colorspaces:
  - !<ColorSpace> {name: light}
  - !<ColorSpace> {name: numbers, isdata: true}
  - !<ColorSpace>
    name: power
    to_scene_reference: !<ExponentTransform> {value: 2.2}
  - !<ColorSpace>
    name: screen
    to_scene_reference: !<ExponentWithLinearTransform> {gamma: 2.4, offset: 0.055}
"""
RED = np.float32([0.7, 0.2, 0.08]) + 0.2 * sample("sand", 64) - 0.1
RED_LIGHT = srgb_to_linear(RED).mean((0, 1))
# From the Academy's tables.
REC709_TO_ACESCG = np.array([[0.6131, 0.3395, 0.0474], [0.0702, 0.9164, 0.0135], [0.0206, 0.1096, 0.8698]])


@pytest.fixture(autouse=True, params=["own"] if "OCIO" in os.environ else ["own", "ACEScg"])
def working_light(request, clean_blender):
    """What `RED` is in the working space."""
    if request.param == "ACEScg":
        if bpy.app.version < (5, 0, 0):
            pytest.skip("no working spaces")
        bpy.ops.wm.set_working_color_space(working_space="ACEScg")
    is_aces = request.param == "ACEScg" or os.environ.get("OCIO") == ACES
    return REC709_TO_ACESCG @ RED_LIGHT if is_aces else RED_LIGHT


@pytest.fixture
def red(tmp_path):
    (tmp_path / "red.png").write_bytes(encode_png(RED, 16))
    return tmp_path / "red.png"


def rendered_light(folder):
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 1, False
    scene.render.resolution_x = scene.render.resolution_y = 64
    scene.render.image_settings.file_format, scene.render.filepath = "OPEN_EXR", str(folder / "render.exr")
    bpy.ops.render.render(write_still=True)
    return stored_values(folder / "render.exr")[..., :3].mean((0, 1))


@pytest.mark.parametrize("depth", ["8", "AUTO", "32"])
def test_a_material_glows_in_its_photos_colour(red, tmp_path, working_light, depth):
    emitter()
    photo = bpy.data.images.load(str(red))
    run(bpy.ops.texloom.make_tileable, exemplar=photo.name, depth=depth, material="ACTIVE")
    np.testing.assert_allclose(rendered_light(tmp_path), working_light, atol=0.004)


def test_an_export_has_its_photos_colour(red, tmp_path):
    run(bpy.ops.texloom.prepare, exemplar=str(red), material="NEW")
    bpy.ops.texloom.export(folder=str(tmp_path), result_name="x")
    made = srgb_to_linear(load(tmp_path / "x_baseColor.png")).mean((0, 1))
    np.testing.assert_allclose(made, RED_LIGHT, atol=0.005)


def test_the_noise_node_glows_in_its_photos_colour(red, tmp_path, working_light):
    emitter()
    run(bpy.ops.texloom.texton, exemplar=str(red), side=9, material="ACTIVE")
    np.testing.assert_allclose(rendered_light(tmp_path), working_light, atol=0.008)


def test_painted_floats_and_layers_are_in_the_working_space(tmp_path, working_light):
    painted, light = bpy.data.images.new("painted", 16, 16, float_buffer=True), [*working_light, 1]
    painted.pixels = light * 256
    names = [f"View.Combined.{channel}" for channel in "RGBA"]
    layers = write_image(tmp_path / "layers.exr", np.ones((16, 16, 1)) * light, "float", names)
    for picture in (read_pixels(painted), read_file(layers)):
        np.testing.assert_allclose(srgb_to_linear(picture.decoded()[0, 0]), RED_LIGHT, atol=0.002)


def test_data_maps_are_data(red):
    made = run(
        bpy.ops.texloom.synthesize, exemplar=str(red), width=32, height=32, derive=True, result_name="a"
    )
    assert [image.name for image in made if not image.colorspace_settings.is_data] == ["a"]
    assert pixels_of(bpy.data.images["a_normal"])[..., 0].mean() == pytest.approx(0.5, abs=0.01)


def test_files_are_srgb_or_linear_rec709_and_read_back_so(red, tmp_path):
    for source, target in ((red.name, "a.png"), (red.name, "a.exr"), ("a.exr", "b.png")):
        assert main(["make-tileable", str(tmp_path / source), "-o", str(tmp_path / target)]) == 0
    np.testing.assert_allclose(stored_values(tmp_path / "a.exr").mean((0, 1))[:3], RED_LIGHT, atol=0.002)
    for name in ("a.png", "b.png"):
        np.testing.assert_allclose(load(tmp_path / name).mean((0, 1)), RED.mean((0, 1)), atol=0.004)


def test_an_exr_that_declares_nothing_stays_in_its_space(tmp_path):
    (tmp_path / "in.exr").write_bytes(encode_exr(RED))
    assert main(["make-tileable", str(tmp_path / "in.exr"), "-o", str(tmp_path / "out.exr")]) == 0
    np.testing.assert_allclose(
        stored_values(tmp_path / "out.exr").mean((0, 1))[:3], RED.mean((0, 1)), atol=0.002
    )


@needs_ffmpeg
@pytest.mark.parametrize("depth", ["8", "32"])
def test_movies_are_written_and_read_plainly(red, tmp_path, depth):
    movie = tmp_path / "a.mp4"
    assert (
        main(["animate", str(red), "-o", str(movie), "--size", "32", "--frames", "2", "--depth", depth]) == 0
    )
    decoded = np.frombuffer(ffmpeg("-i", movie, "-f", "rawvideo", "-pix_fmt", "rgb24", "-"), np.uint8) / 255
    for colors in (decoded, read_clip(movie, Monitor())):
        np.testing.assert_allclose(colors.reshape(-1, 3).mean(0), RED.mean((0, 1)), atol=0.025)


def test_an_assets_preview_has_its_hue(red, tmp_path):
    assert main(["make-tileable", str(red), "-o", str(tmp_path / "a.png")]) == 0
    sources = [[str(tmp_path / "a.png"), "", [vars(Product("a.png", "sRGB", "NONE"))]]]
    write_assets(Command("assets", {"sources": sources}, tmp_path / "a.blend"), tmp_path / "a.blend")
    preview = np.reshape(bpy.data.materials["a"].preview.image_pixels_float, (128, 128, 4))
    lit = np.median(preview[preview[..., 0] > 0.4][:, :3], 0)
    np.testing.assert_allclose(lit / lit[0], RED.mean((0, 1)) / RED[..., 0].mean(), atol=0.12)


@pytest.mark.skipif("OCIO" in os.environ, reason="already under another configuration")
@pytest.mark.parametrize(
    ("working_light", "config"),
    [("own", ACES), ("own", "bare")],
    indirect=["working_light"],
    ids=["aces", "bare"],
)
def test_all_this_under_another_configuration(config, tmp_path):
    (tmp_path / "bare.ocio").write_text(BARE)
    environment = os.environ | {"OCIO": config if config == ACES else str(tmp_path / "bare.ocio")}
    done = run_python(
        "-m", "pytest", "-q", __file__, f"--basetemp={tmp_path / 'inner'}", env=environment, cwd=ROOT
    )
    assert done.returncode == 0, done.stdout[-6000:]
