"""Folding a picture into a tile, and laying UDIM squares side by side."""

import numpy as np
import pytest
from reliefs import noise
from texloom.core.transforms.overlap import folded
from texloom.core.transforms.udim import Sheet


@pytest.mark.parametrize(("shape", "margins"), [((40, 64), (5, 8)), ((3, 2), (1, 1)), ((2, 2), (1, 1))])
def test_what_repeats_comes_out_unchanged(shape, margins):
    tile = np.random.default_rng(0).random((2, *shape), np.float32)
    wider = np.pad(tile, [(0, 0), *((margin, margin) for margin in margins)], "wrap")
    np.testing.assert_allclose(folded(wider, margins), tile, atol=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_what_does_not_repeat_gets_no_steep_step_and_keeps_its_middle(seed):
    picture = noise((320, 320), 12, seed)[None, :160, :160].astype(np.float32)
    tile = folded(picture, (16, 16))[0]
    np.testing.assert_array_equal(tile[16:-16, 16:-16], picture[0, 32:-32, 32:-32])
    for axis in (0, 1):
        steps = np.abs(tile - np.roll(tile, 1, axis))
        assert steps.max() < 1.5 * np.abs(np.diff(picture[0], axis=axis)).max()


def test_a_cut_goes_round_spots_instead_of_fading_them():
    rows, columns = np.indices((320, 320))
    centres = [(90, 28), (150, 292), (220, 36), (28, 170), (292, 110), (160, 160)]
    spots = np.any([np.hypot(rows - row, columns - column) < 9 for row, column in centres], 0)
    tile = folded(spots[None].astype(np.float32), (32, 32))
    assert (tile > 0.75).sum() > 200 and ((tile > 0.25) & (tile < 0.75)).sum() < 0.1 * (tile > 0.75).sum()


def test_a_sheet_holds_each_square_where_its_uvs_point():
    corner = np.array([(0.1, 0.1), (0.3, 0.1), (0.1, 0.3)])
    sheet = Sheet.of(corner + np.array([(3, 2), (0, 0), (9, 0)])[:, None])
    picture = np.zeros((10 * sheet.rows, 10 * sheet.columns))
    for value, (u, v) in enumerate(sheet.uvs.mean(1), 1):
        picture[-1 - int(v * len(picture)), int(u * picture.shape[1])] = value
    assert {number: sheet.tile(picture, number)[8, 1] for number in sheet.numbers} == {
        1024: 1,
        1001: 2,
        1010: 3,
    }


@pytest.mark.parametrize("shifts", [[(0, 0), (0.8, 0)], [(0, 0), (-1, 0)], [(1, 0), (1, 0)]])
def test_faces_that_cross_or_lie_outside_or_in_one_square_are_no_layout(shifts):
    assert not Sheet.of(np.array([(0.1, 0.1), (0.3, 0.1), (0.1, 0.3)]) + np.array(shifts)[:, None]).numbers
