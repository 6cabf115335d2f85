"""Mixes and morphs in which stones stay whole."""

from functools import cache

import numpy as np
import pytest
from helpers import fine_detail, material, sample, worst_seam
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from surfaces import grit, stones
from texloom import core
from texloom.core.photo.things import LOOSE, find_things
from texloom.core.transforms.watershed import Borders, basins, flooded

RED, GREEN = stones((300, 300), 30) * (1, 0.4, 0.4), stones((300, 300), 22, seed=1) * (0.4, 1, 0.4)


@given(st.integers(0, 99))
def test_basins_are_where_a_walk_downhill_ends(seed):
    landscape = np.random.default_rng(seed).random((7, 9), np.float32)

    def end(y, x):
        around = [(y, x), ((y + 1) % 7, x), ((y - 1) % 7, x), (y, (x + 1) % 9), (y, (x - 1) % 9)]
        lowest = min(around, key=landscape.__getitem__)
        return y * 9 + x if lowest == (y, x) else end(*lowest)

    ends = [end(*place) for place in np.ndindex(7, 9)]
    np.testing.assert_array_equal(basins(landscape).ravel(), np.unique(ends, return_inverse=True)[1])


@pytest.mark.parametrize(("depth", "numbers"), [(0.5, [0, 1, 2]), (2, [0, 0, 1]), (9, [0, 0, 0])])
def test_shallow_basins_spill_over_their_lowest_border(depth, numbers):
    landscape, labels = np.float32([[0, 3, 2, 8, 1, 7]]), np.array([[0, 0, 1, 1, 2, 2]])
    assert flooded(Borders.of(labels, landscape), np.float32([0, 2, 1]), depth).tolist() == numbers


def faces_of(tile):
    """Return numbers for the stones, without their rims."""
    return ndimage.label(ndimage.binary_erosion(tile.max(2) > 0.3, iterations=2))[0]


def test_stones_are_things_and_grit_is_loose():
    tile = core.synthesize(RED, 256, "patch")
    things, faces = find_things(tile.transpose(2, 0, 1)), faces_of(tile)
    own = [things[faces == number] for number in range(1, faces.max() + 1)]
    assert np.mean([(one == np.median(one)).mean() > 0.9 and np.median(one) != LOOSE for one in own]) > 0.85
    assert len(np.unique(things)) > 0.6 * 256**2 / 30**2
    assert (find_things(core.synthesize(grit((200, 200)), 128).transpose(2, 0, 1)) == LOOSE).mean() > 0.95


def cut_share(picture, stills):
    """Return how much of the border between red and green runs along a crack of neither still."""
    border = ndimage.morphological_gradient(1 * (picture[..., 0] > picture[..., 1]), 2) > 0
    is_crack = [ndimage.grey_closing(one.max(2), 7) > 1.5 * one.max(2) for one in stills]
    return 1 - ndimage.binary_dilation(np.any(is_crack, 0), iterations=2)[border].mean()


def blind_cut_share(stills):
    blotches = ndimage.gaussian_filter(np.random.default_rng(0).standard_normal((256, 256, 1)), 12) > 0
    return cut_share(np.where(blotches, *stills), stills)


def test_a_mix_parts_its_photos_along_their_cracks():
    mix, *stills = (
        core.mix([RED, GREEN], 256, weights, "patch") for weights in ([1, 1], [1, 1e-6], [1e-6, 1])
    )
    assert cut_share(mix, stills) < 0.25 * blind_cut_share(stills)


@cache
def morphed():
    notes = []
    return np.array(list(core.morph(RED, GREEN, 256, 24, seed=3, note=notes.append))), notes


def test_a_morph_of_photos_begins_and_ends_with_their_stills():
    frames, notes = morphed()
    assert "chose Pieces" in notes[-1]
    for frame, photo in ((frames[0], RED), (frames[-1], GREEN)):
        np.testing.assert_allclose(frame, core.synthesize(photo, 256, "patch", seed=3), atol=1e-5)


def test_a_morph_is_steady_sharp_and_tiles():
    frames, _ = morphed()
    steps = np.abs(np.diff(frames, axis=0)).mean((1, 2, 3))
    details = list(map(fine_detail, frames))
    assert steps.max() < 1.6 * steps.mean() and max(map(worst_seam, frames)) < 2
    assert min(details) > 0.88 * min(details[0], details[-1])


def test_stones_give_way_whole():
    frames, _ = morphed()
    stills = frames[[0, -1]]
    assert max(cut_share(frame, stills) for frame in frames[4:20:5]) < 0.25 * blind_cut_share(stills)


def test_all_maps_of_a_morph_change_together():
    rough, smooth = ({**material(), "color": one[:160, :160]} for one in (RED, GREEN))
    rough["roughness"], smooth["roughness"] = np.full((2, 160, 160, 1), [[[[0.9]]], [[[0.1]]]])
    _, middle, _ = core.morph(rough, smooth, 128, 3, method="patch")
    is_red = middle["color"][..., 0] > middle["color"][..., 1]
    assert middle.keys() == rough.keys() and 0.3 < is_red.mean() < 0.7
    assert (is_red == (middle["roughness"][..., 0] > 0.5)).mean() > 0.93


@pytest.mark.parametrize("size", [(1, 3), (67, 41)])
def test_a_morph_of_any_size_goes_there_and_back(size):
    frames = list(
        core.morph(sample("sand", 33)[..., 0], sample("wood"), size, 4, method="patch", round_trip=True)
    )
    assert frames[0].shape == (size[1], size[0], 3) and np.abs(frames[0] - frames[2]).max() > 0.05
    np.testing.assert_array_equal(frames[1], frames[3])
