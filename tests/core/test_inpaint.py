import numpy as np
import pytest
from helpers import SHARED, load, material, needs_shared, sample, worst_seam
from scipy import interpolate
from surfaces import distance_from, noise
from texloom import core
from texloom.core.models.repair.regions import regions

each_method = pytest.mark.parametrize("method", ["auto", "patch", "fourier", "grouplet"])


def psnr(truth, made):
    return -10 * np.log10(np.mean((truth - made) ** 2))


def square(shape, top, left, side):
    mask = np.zeros(shape, bool)
    mask[:side, :side] = True
    return np.roll(mask, (top, left), (0, 1))


@each_method
def test_known_pixels_stay_and_hidden_ones_do_not_matter(method):
    photo, mask = 3 * sample("wood", 100), square((100, 100), 0, 40, 12) | square((100, 100), 70, 5, 3)
    made = core.inpaint(np.where(mask[..., None], np.nan, photo), mask, method)
    assert np.array_equal(made[~mask], photo[~mask]) and np.array_equal(
        made, core.inpaint(photo, mask, method)
    )
    assert np.abs(made - photo)[mask].mean() < 0.3


@pytest.mark.parametrize("method", ["auto", "grouplet"])
def test_scattered_holes_beat_interpolation(method):
    photo, mask = sample("marble", 128)[..., :1], np.random.default_rng(0).random((128, 128)) < 0.7
    plain = interpolate.griddata(
        np.argwhere(~mask), photo[~mask], tuple(np.mgrid[:128, :128]), fill_value=photo.mean()
    )
    assert psnr(photo, core.inpaint(photo, mask, method)) > psnr(photo, plain) + 1


@pytest.mark.parametrize("method", ["fourier", "grouplet"])
def test_noisy_pixels_are_cleaned_on_request(method):
    photo, rng = sample("wood", 96)[..., :1], np.random.default_rng(0)
    noisy, mask = photo + rng.normal(0, 0.05, photo.shape), rng.random((96, 96)) < 0.3
    assert (
        psnr(photo, core.inpaint(noisy, mask, method, noise=0.05))
        > psnr(photo, core.inpaint(noisy, mask, method)) + 2
    )


def test_a_large_hole_across_the_corner_gets_texture():
    tile, notes = core.synthesize(sample("sand", 200), 256, "gaussian"), []
    mask = square((256, 256), -30, -20, 64)
    made = core.inpaint(tile, mask, note=notes.append)
    assert "chose Pieces" in notes[0] and worst_seam(made) < 2
    assert np.diff(made, axis=0, append=0)[mask][:1000].std() == pytest.approx(
        np.diff(tile, axis=0).std(), rel=0.2
    )


def test_all_maps_are_filled_alike():
    photo, mask = material(), square((160, 160), 60, 60, 32)
    made = core.inpaint(photo, mask)
    assert all(np.array_equal(made[role][~mask], photo[role][~mask].astype(np.float32)) for role in photo)
    assert np.corrcoef(made["color"][mask][:, 0], made["height"][mask][:, 0])[0, 1] > 0.9


def test_windows_follow_the_holes_and_not_the_picture():
    mask = square((3000, 4000), 100, 3990, 20) | square((3000, 4000), 2000, 2000, 10)
    found = list(regions(mask, 3, 96))
    assert (
        sorted(region.own.sum() for region in found) == [100, 400]
        and max(region.own.size for region in found) < 250**2
    )


@pytest.mark.parametrize(
    ("mask", "words"), [(np.ones((32, 32), bool), "whole image"), (np.ones((8, 8), bool), "one size")]
)
def test_bad_masks_name_their_cause(mask, words):
    with pytest.raises(ValueError, match=words):
        core.inpaint(sample("wood", 32), mask)


@needs_shared
@pytest.mark.parametrize(
    ("method", "missing", "least"), [("auto", 0.7, 32.1), ("auto", 0.8, 29.3), ("grouplet", 0.7, 25.2)]
)
def test_barbara(method, missing, least):
    photo = load(SHARED / "exemplars" / "inpaint" / "barbara.png")[..., :1]
    assert (
        psnr(photo, core.inpaint(photo, np.random.default_rng(0).random((512, 512)) < missing, method))
        >= least
    )


@pytest.mark.parametrize("green", [1, -1])
def test_repair_turns_normals_with_its_corners(green):
    height = noise((120, 120), 3)
    down, right = np.gradient(height)
    normals = np.dstack([-right, green * down, np.ones_like(height)])
    maps = {
        "height": 0.5 + height / 9,
        "normal": 0.5 + normals / np.linalg.norm(normals, axis=2)[..., None] / 2,
    }
    made = core.inpaint(maps, distance_from((120, 120), 60, 60) < 2, corners=[(1, 0), (1, 1), (0, 1), (0, 0)])
    down, right = np.gradient(made["height"][..., 0])
    for slope, channel in ((-right, 0), (green * down, 1)):
        assert np.corrcoef(slope.ravel(), made["normal"][..., channel].ravel())[0, 1] > 0.95


def test_a_source_is_brought_to_the_images_normal_convention():
    maps, hole = material(96), distance_from((96, 96), 48, 48) < 20
    directx = maps | {"normal": maps["normal"] * [1, -1, 1] + [0, 1, 0]}
    made, expected = (core.inpaint(maps, hole, source=source)["normal"] for source in (directx, maps))
    np.testing.assert_allclose(made, expected, atol=0.02)
