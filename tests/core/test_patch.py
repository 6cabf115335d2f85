import numpy as np
import pytest
from helpers import degrees_off, sample, worst_seam
from PIL import Image
from scipy import ndimage
from surfaces import fibres, stones
from texloom import core


def wall(height=200, width=240):
    rows, columns = np.mgrid[:height, :width]
    course, brick = rows // 20, (columns + rows // 20 % 2 * 24) // 48
    joint = (rows % 20 < 3) | ((columns + course % 2 * 24) % 48 < 3)
    rng = np.random.default_rng(0)
    return np.where(joint, 0.15, rng.uniform(0.55, 0.75, (20, 20))[course, brick]) + rng.normal(
        0, 0.02, joint.shape
    )


@pytest.mark.parametrize("size", [(400, 300), (333, 287), (256, 412)])
def test_courses_stay_straight_and_meet_across_the_edge(size):
    made = core.synthesize(wall(), size, "patch")[..., 0]
    is_joint = (made < 0.35).mean(1) > 0.9
    starts = np.flatnonzero(is_joint & ~np.roll(is_joint, 1))
    gaps = np.diff(starts, append=starts[0] + size[1])
    assert np.abs(gaps - 20).max() <= 5


def test_auto_keeps_bricks_whole():
    notes = []
    core.synthesize(wall(), 64, note=notes.append)
    assert "chose Pieces" in notes[-1]


@pytest.mark.parametrize("method", ["patch", "gaussian", "grouplet", "tree"])
def test_ignored_areas_do_not_show(method):
    photo, ignore = sample("wood", 200).copy(), np.zeros((100, 100), bool)
    photo[80:120, 60:130], ignore[39:61, 29:66] = (0, 0, 1), True
    assert (
        core.synthesize(photo, 256, method, ignore=ignore)[..., 2].max()
        < 0.55
        < core.synthesize(photo, 256, method, strays="keep")[..., 2].max()
    )


def test_patches_turn_along_a_flow():
    flow = np.zeros((256, 256)) + 1 + 0.6 * np.sin(np.arange(256) * 2 * np.pi / 256)
    made = core.synthesize(sample("wood", 240), 256, "patch", flow)
    assert degrees_off(made, flow) < 8 and worst_seam(made) < 2


def test_pieces_that_cannot_follow_a_tight_bend_are_mended():
    rows, columns = np.indices((256, 256)) * 4 * np.pi / 256
    flow = 0.9 * (np.sin(columns) + np.cos(rows))
    assert degrees_off(core.synthesize(fibres((240, 240)), 256, "patch", flow), flow) < 9.5


def test_detail_pass_keeps_the_geometry_and_brings_the_photos_shapes():
    photo, options = sample("wood", 240), {"method": "grouplet", "geometry": "angle", "angle": 0.0}
    likeness = []
    for seed in range(3):
        plain, detailed = (
            core.synthesize(photo, 192, detail=on, seed=seed, **options) for on in (False, True)
        )
        likeness.append(np.corrcoef(plain[..., 0].ravel(), detailed[..., 0].ravel())[0, 1])
    assert degrees_off(detailed, 0) < 6 and np.mean(likeness) > 0.25

    def unlikeness(image):
        own, known = (
            np.lib.stride_tricks.sliding_window_view(one[..., 0], (7, 7)).reshape(-1, 49)
            for one in (image, photo)
        )
        own, known = (rows - rows.mean(1, keepdims=True) for rows in (own[::97], known))
        return ((own**2).sum(1) + ((known**2).sum(1) - 2 * own @ known.T).min(1)).mean()

    assert unlikeness(detailed) < 0.8 * unlikeness(plain)


def test_make_tileable_keeps_the_middle():
    photo = sample("marble", 200)[:, :170]
    made = core.make_tileable(photo, band=0.1)
    assert np.array_equal(made[17:-17, 17:-17], photo[17:-17, 17:-17])
    assert worst_seam(made) < 2 < worst_seam(photo)


def blotchiness(image):
    return ndimage.gaussian_filter(image[..., 0], 16, mode="wrap").std()


@pytest.mark.parametrize("method", ["patch", "tree"])
def test_uneven_light_does_not_become_blotches(method):
    photo, notes = sample("sand", 256), []
    lit = photo * np.linspace(0.6, 1.1, 256)[:, None, None]

    def usual_blotchiness(image, **options):
        made = (core.synthesize(image, 384, method, seed=seed, **options) for seed in range(3))
        return np.median([blotchiness(one) for one in made])

    unlit, kept = (usual_blotchiness(one, lighting="keep") for one in (photo, lit))
    assert usual_blotchiness(lit, note=notes.append) < unlit < 0.6 * kept and "evened out" in notes[0]


def test_crop_and_scale():
    photo = np.hstack([sample("sand", 128), np.zeros((128, 64, 3))])
    plain, large = (
        core.synthesize(photo, 128, "gaussian", crop_right=1 / 3, scale=scale) for scale in (1, 2)
    )
    np.testing.assert_allclose(plain.mean((0, 1)), sample("sand", 128).mean((0, 1)), atol=0.01)
    assert np.diff(plain, axis=0).std() / np.diff(large, axis=0).std() == pytest.approx(1.9, abs=0.15)
    with pytest.raises(ValueError, match="cropped photo is too small"):
        core.synthesize(photo, 32, crop_left=0.6, crop_right=0.6)


@pytest.mark.parametrize("options", [{}, {"geometry": "waves"}])
def test_the_first_preview_is_the_result_in_small(options):
    previews = []
    made = core.synthesize(stones((420, 500)), (600, 480), "patch", preview=previews.append, **options)
    small = np.asarray(Image.fromarray(made[..., 0]).resize(previews[0].shape[1::-1], Image.BOX))
    assert len(small) < 480 and np.corrcoef(small.ravel(), previews[0][..., 0].ravel())[0, 1] > 0.4
