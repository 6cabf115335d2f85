"""Each model keeps the one property that it is built for, on a picture made to have just that."""

import numpy as np
import pytest
from patterns import photographed
from scipy import ndimage, signal, stats
from surfaces import noise
from texloom import core
from texloom.core.flow.fields import slope_of
from texloom.core.methods.textures import METHODS
from texloom.core.models.stripes.growing import grow_waves


def octaves(image):
    """The contrast at scales of about 1, 2, 4 and 8 pixels."""
    grey = np.atleast_3d(image).mean(2)
    levels = [grey, *(ndimage.gaussian_filter(grey, sigma) for sigma in (1, 2, 4, 8))]
    return np.diff(levels, axis=0).std((1, 2))


def coherence(image):
    down, right = np.gradient(ndimage.gaussian_filter(np.atleast_3d(image).mean(2), 0.8))
    tensor = (right + 1j * down) ** 2
    return np.abs(ndimage.gaussian_filter(tensor, 4)).sum() / np.abs(tensor).sum()


@pytest.mark.parametrize("method", [name for name in METHODS if name != "phase"])
def test_contrast_at_each_scale(method):
    photo = 0.5 + 0.08 * noise((160, 160), 2) + 0.02 * noise((160, 160), 0.6, 1)
    np.testing.assert_allclose(octaves(core.synthesize(photo, 160, method)), octaves(photo), rtol=0.25)


def test_grouplets_keep_which_side_of_a_ridge_is_steep():
    ridges = np.arange(192)[:, None] / 11 + 0.6 * noise((192, 192), (8, 30))
    photo = ndimage.gaussian_filter(0.3 + 0.4 * (ridges % 1), 0.6) + 0.01 * noise((192, 192), 0.6, 1)
    made = core.synthesize(photo, 192, "grouplet", geometry="angle")[..., 0]
    own, wanted = (stats.skew(np.diff(image, axis=0), None) for image in (made, photo))
    assert own < 0.6 * wanted < 0


def test_waves_have_the_phase_whose_slope_they_were_given():
    rows, columns = np.indices((96, 96), np.float32) * np.float32(2 * np.pi / 96)
    bend = 9 * np.sin(rows) * np.cos(columns)
    waves = grow_waves(slope_of(bend) + np.float32(2 * np.pi * 14 / 96), (96, 96))
    assert np.abs(np.mean(waves.values * np.exp(-1j * (bend + 14 * columns)))) > 0.99


def test_the_tensor_model_keeps_streaks_that_histograms_alone_lose():
    photo = core.stripes(160, 7.0, smoothness=2)
    by_tensor, by_pyramid = (coherence(core.synthesize(photo, 128, name)) for name in ("tensor", "pyramid"))
    assert coherence(photo) - by_tensor < 0.6 * (coherence(photo) - by_pyramid)


def test_grouplet_mixes_and_morphs_pass_through_the_sizes_between():
    fine, coarse = (0.5 + 0.1 * noise((128, 128), (size, 6 * size)) for size in (0.8, 3))

    def share_of_fine(image):
        return (octaves(image)[0] - octaves(coarse)[0]) / (octaves(fine)[0] - octaves(coarse)[0])

    mixes = [core.mix([coarse, fine], 96, [1 - share, share], "grouplet") for share in (0, 0.5, 1)]
    frames = list(core.morph(coarse, fine, 96, 5, method="grouplet"))[::2]
    for images in (mixes, frames):
        np.testing.assert_allclose(list(map(share_of_fine, images)), (0, 0.5, 1), atol=0.15)


def slow_clip():
    return 0.5 + 0.1 * noise((24, 64, 64), (6, 2, 2))


def test_woven_stretches_take_over_without_a_jump():
    frames = np.array(list(core.synthesize_movie(slow_clip(), 40, method="patch")))
    changes = np.abs(frames - np.roll(frames, 1, 0)).mean((1, 2, 3))
    assert changes.max() < 2.2 * np.median(changes)


def test_variation_recombines_a_tree_movie():
    clip = slow_clip()

    def likeness_of_best_copy(variation):
        """For each block of a frame, how well any block of the clip matches it."""
        frame = next(core.synthesize_movie(clip, 8, method="tree", variation=variation, loop=False))[..., 0]
        known = np.lib.stride_tricks.sliding_window_view(clip[::2], (16, 16), (1, 2)).reshape(-1, 256)
        blocks = frame.reshape(4, 16, 4, 16).swapaxes(1, 2).reshape(-1, 256)
        return (stats.zscore(blocks, 1) @ stats.zscore(known, 1).T).max(1).mean() / 256

    assert likeness_of_best_copy(1) < likeness_of_best_copy(0.01) - 0.02


def test_a_sound_swells_and_fades_as_slowly_as_the_recording():
    time = np.arange(400_000)
    sound = np.random.default_rng(0).normal(0, 0.05, len(time)) * np.exp(1.2 * np.sin(time / 22_000))

    def usual_step(samples):
        loudness = np.log(samples[: len(samples) // 8192 * 8192].reshape(-1, 8192).std(1))
        return np.abs(np.diff(loudness)).mean()

    assert usual_step(core.synthesize_sound(sound, 600_000)) < 1.6 * usual_step(sound)


def test_a_low_sound_gains_no_hiss():
    filters = [signal.butter(6, edge, kind, output="sos") for edge, kind in ((0.02, "low"), (0.1, "high"))]
    sound = signal.sosfilt(filters[0], np.random.default_rng(0).normal(0, 1, 60_000))
    made = core.synthesize_sound(sound, 90_000)[:, 0]
    assert signal.sosfilt(filters[1], made)[500:].std() < 0.001 * made.std()


def test_derived_height_sinks_joints_and_not_stains():
    wall = photographed("squares", (384, 384), unit=30)
    stains = ndimage.gaussian_filter((noise((384, 384), 3) > 1.7).astype(np.float32), 1)
    height = core.derive_maps(wall * (1 - 0.6 * stains[..., None]))["height"][..., 0]
    is_joint = wall.mean(2) < 0.2
    face = ~ndimage.binary_dilation(is_joint, iterations=5)
    level = np.median(height[face])
    assert level - height[face & (stains > 0.8)].mean() < 0.25 * (level - height[is_joint].mean())
