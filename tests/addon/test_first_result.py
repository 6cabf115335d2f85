"""From opening a photo or a folder to a material of a real size, and the buttons under it."""

import bpy
import numpy as np
import pytest
from blender_helpers import pixels_of, reopen, write_photo
from panel_helpers import generate
from PIL import Image
from stage import bricks, write_set
from texloom.addon.delivery.results import set_of
from texloom.addon.delivery.rough import show_rough
from texloom.addon.nodes import placement
from texloom.addon.nodes.effects.stack import entries_of
from texloom.addon.nodes.real_size import ShownPhoto
from texloom.addon.ui.corrections import corrected
from texloom.addon.ui.readiness import next_step
from texloom.addon.ui.results import shown_result

ops = bpy.ops.texloom


@pytest.fixture
def wall(tmp_path):
    """A set whose bricks are 64 pixels long and 20 high, joints included."""
    rows, columns = np.indices((320, 320))
    columns = columns + rows // 20 * 32
    faces = np.random.default_rng(0).uniform(0.8, 1.2, (16, 5, 1))[rows // 20, columns // 64 % 5]
    colors = np.where(((rows % 20 < 3) | (columns % 64 < 3))[..., None], 0.8, faces * (0.6, 0.3, 0.2))
    Image.fromarray(np.uint8(255 * colors)).save(tmp_path / "wall.png")
    return bpy.data.images.load(str(tmp_path / "wall.png"))


def cube():
    return bpy.data.objects["Cube"]


@pytest.mark.parametrize("inner", ["", "textures"])
def test_a_folder_of_maps_opens_as_one_photo(tmp_path, inner):
    (tmp_path / inner).mkdir(exist_ok=True)
    write_set(tmp_path / inner, *bricks()[:2])
    ops.open_photos(directory=str(tmp_path))
    panel = bpy.context.scene.texloom
    assert (panel.mode, panel.exemplar.name, panel.maps) == ("MATERIAL", "set_color.png", "FILES")


def test_a_folder_of_no_or_of_several_photos_is_refused(tmp_path):
    with pytest.raises(RuntimeError, match="holds no images"):
        ops.open_photos(directory=str(tmp_path))
    write_photo(tmp_path), write_photo(tmp_path, "wood")
    with pytest.raises(RuntimeError, match="holds 2 photos"):
        ops.open_photos(directory=str(tmp_path))


@pytest.mark.parametrize(("mode", "job"), [("MATERIAL", "MIX"), ("ANIMATE", "MORPH")])
def test_two_photos_choose_the_job(tmp_path, mode, job):
    panel = bpy.context.scene.texloom
    panel.mode = mode
    files = [{"name": write_photo(tmp_path, name).name} for name in ("marble", "wood")]
    ops.open_photos(directory=str(tmp_path), files=files)
    assert panel.task == job and not next_step(bpy.context)


@pytest.mark.parametrize(("mode", "makes"), [("MATERIAL", True), ("REPAIR", False)])
def test_dropped_maps_start_a_job_that_needs_nothing_more(panel, tmp_path, mode, makes):
    write_set(tmp_path, *bricks()[:2])
    panel.mode = mode
    ops.drop_photos(directory=str(tmp_path), files=[{"name": path.name} for path in tmp_path.glob("set_*")])
    assert panel.exemplar.name == "set_color.png" and bool(shown_result(bpy.context)) == makes


def test_bricks_get_the_size_of_real_ones(panel, wall):
    generate(exemplar=wall, width=320, height=320)
    assert placement.fit_of(cube().active_material).unit == "cell"
    assert cube().texloom_tile_size == pytest.approx(0.215 * 320 / 61, rel=0.04)


def test_another_photo_is_a_metre_wide_and_a_script_gets_no_estimate(panel):
    ops.synthesize(exemplar="marble.png", width=128, height=128, material="NEW")
    assert cube().active_material.texloom_repeats == 1
    generate(width=128, height=128, material="NEW")
    assert placement.fit_of(cube().active_material).is_estimate
    assert (cube().texloom_real_size, cube().texloom_tile_size) == pytest.approx((1, 2))


def test_a_typed_size_outlasts_tries_and_resolutions_but_not_its_photo(panel, wall, tmp_path):
    generate(width=128, height=64)
    cube().texloom_real_size = 0.3
    reopen(tmp_path / "scene.blend")
    ops.try_again()
    ops.set_resolution(side=256)
    assert tuple(shown_result(bpy.context).size) == (256, 128)
    assert (cube().texloom_real_size, cube().texloom_tile_size) == pytest.approx((0.3, 1.2))
    assert not placement.fit_of(cube().active_material).is_estimate
    generate(exemplar=bpy.data.images.load(str(tmp_path / "wall.png")), width=320, height=320)
    assert cube().texloom_real_size == pytest.approx(0.215)


def test_a_photo_covers_the_material_and_leaves_the_panel_and_the_ground_alone(panel, tmp_path):
    result, ground = generate(), cube().active_material
    ops.cover_with_photo(directory=str(tmp_path), files=[{"name": write_photo(tmp_path, "wood").name}])
    assert [entry.name for entry in entries_of(cube().active_material)] == ["cover"]
    assert not entries_of(ground) and panel.exemplar.name == "marble.png"
    assert shown_result(bpy.context) == result and "wood_texloom_normal" in bpy.data.images


@pytest.mark.parametrize("is_kept", [False, True])
def test_a_rough_picture_stands_in_for_a_try_and_leaves_no_trace(panel, is_kept):
    result = generate()
    maps, normal = (
        {one.name: pixels_of(one) for one in set_of(result)},
        bpy.data.images["marble_texloom_normal"],
    )
    if is_kept:
        ops.keep()
    for tone in (0.2, 0.6):
        show_rough(cube().active_material, np.full((6, 8, 3), tone, np.float32))
    assert np.allclose(pixels_of(result)[..., :3], 0.6, atol=0.01) != is_kept
    assert (tuple(normal.size) == (1, 1)) != is_kept
    ops.untile()  # It reads the images, as a delivery or a cancelled job would want them.
    assert all(np.array_equal(pixels_of(bpy.data.images[name]), old) for name, old in maps.items())
    assert not result.is_dirty and not normal.is_dirty


def test_a_results_photo_width_is_known_without_decoding_it(panel):
    result, material = generate(), cube().active_material
    result.update()
    decoded = ShownPhoto.of(material)
    result.buffers_free()
    assert ShownPhoto.of(material) == decoded and decoded.width and not result.has_data


def test_frames_go_to_the_chosen_folder(panel, tmp_path):
    panel.mode, panel.frames = "ANIMATE", 2
    ops.choose_folder(directory=str(tmp_path / "frames"))
    assert shown_result(bpy.context).source == "SEQUENCE" and list((tmp_path / "frames").rglob("*.png"))


def test_a_switch_makes_the_result_again_with_a_new_before_and_after(panel, photo_path):
    marble = np.asarray(Image.open(photo_path)) * np.linspace(0.3, 1, 64)[:, None]
    Image.fromarray(np.uint8(marble)).save(photo_path)
    even = pixels_of(generate(lighting="EVEN", delight=0))
    assert corrected.applies(panel) and corrected.found.is_relit
    ops.switch_correction(name="lighting")
    assert panel.lighting == "KEEP" and corrected.applies(panel) and not corrected.found.is_relit
    assert pixels_of(shown_result(bpy.context))[..., :3].std() > even[..., :3].std()
    panel.straighten = False
    assert not corrected.applies(panel)
