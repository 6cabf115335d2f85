"""The search and the stitch against literal loops, and what holds for every placement."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT
from patterns import photographed, rows_of
from scipy import ndimage
from surfaces import distance_from, fibres, grit, noise, stones
from texloom import core
from texloom.core.inputs.exemplar import Exemplar
from texloom.core.models.patch import parameters as tuning
from texloom.core.models.patch.blend import Composite
from texloom.core.models.patch.cover import cover
from texloom.core.models.patch.placements.tile import Tile
from texloom.core.models.patch.planner import Planner
from texloom.core.models.patch.search import estimated_costs, find_finalists, wanted_features
from texloom.core.models.patch.slot import Piece, Quilt, Slot
from texloom.core.models.patch.source import Source
from texloom.core.models.patch.stitch import sample_piece, stitch_piece
from texloom.core.monitor import Monitor
from texloom.core.photo.photo import Photo
from texloom.core.settings.photo import PhotoSettings
from texloom.core.transforms.origins import Origins
from texloom.core.transforms.points import places


def as_photo(image, wraps=(True, True)):
    planes, shape = np.ascontiguousarray(image.transpose(2, 0, 1), np.float32), image.shape[:2]
    weights = np.ones(len(planes), np.float32)
    return Photo(planes, np.ones(shape, bool), wraps, weights, origins=Origins(places(shape)))


def test_the_engine_is_small_and_one_place_builds_a_planner():
    assert len(list((ROOT / "core" / "models" / "patch").rglob("*.py"))) <= 20
    assert [path.name for path in (ROOT / "core").rglob("*.py") if "Planner(" in path.read_text()] == [
        "cover.py"
    ]


@pytest.mark.parametrize("has_layout", [False, True])
def test_the_search_costs_what_a_loop_over_all_places_does(has_layout):
    rng, shape = np.random.default_rng(0), (9, 11)
    source = Source.of(as_photo(grit((40, 52))), 2)
    filled = rng.random(shape) < 0.6
    window = Quilt.of(rng.normal(0, 0.3, (7, *shape)).astype(np.float32), filled, np.ones(shape, bool))
    slot, price = Slot((0, 0), shape), rng.random((20, 26), np.float32)
    if has_layout:
        source = replace(source, layout=rng.random((2, 20, 26), np.float32))
        slot = replace(slot, layout=rng.random((2, *shape), np.float32))
    overlap_weight = tuning.cut_share * slot.outline / np.count_nonzero(~slot.core)
    expected = np.zeros((20, 26))
    for top, left, row, column in np.ndindex(20, 26, *shape):
        here, there = (..., row, column), (..., (top + row) % 20, (left + column) % 26)
        is_overlap = filled[here] and not slot.core[here]
        if is_overlap:
            expected[top, left] += (
                overlap_weight * ((source.features[there] - window.features[here]) ** 2).sum()
            )
        misplacement = ((source.layout[there] - slot.layout[here]) ** 2).sum() if has_layout else 0
        expected[top, left] += (tuning.band_taken if is_overlap else 1) * (price[there] + misplacement)
    costs = estimated_costs(source, slot, window, price, 1)
    np.testing.assert_allclose(costs - costs.mean(), expected - expected.mean(), atol=1e-3)


def test_the_best_finalist_is_where_the_overlap_was_copied_from():
    source, slot = Source.of(as_photo(grit((80, 100))), 2), Slot((0, 0), (15, 17))
    window = Quilt.of(source.features[:, 21:36, 8:25].copy(), ~slot.core, np.ones(slot.shape, bool))
    assert wanted_features(slot, window)[1][slot.core].max() == 0
    free = np.zeros((40, 50), np.float32)
    assert find_finalists(source, slot, window, free, free, np.random.default_rng(0))[0] == 8 + 8 + 28j


def catmull_rom(distance):
    distance = abs(distance)
    if distance < 1:
        return 1.5 * distance**3 - 2.5 * distance**2 + 1
    return -0.5 * distance**3 + 2.5 * distance**2 - 4 * distance + 2


@pytest.mark.parametrize("is_bent", [False, True])
def test_a_piece_is_sampled_as_a_loop_over_its_pixels_does(is_bent):
    source = Source.of(as_photo(grit((36, 42))), 3)
    moves = np.full((8, 10), 29 + 20j, np.complex64)
    moves[5:, 6:] += is_bent * (0.4 - 1.3j)
    fine_moves = ndimage.zoom(
        np.dstack([moves.real, moves.imag]), (3, 3, 1), order=1, mode="nearest", grid_mode=True
    )
    expected = np.zeros((3, 24, 30))
    for row, column, down, right in np.ndindex(24, 30, 4, 4):
        place = complex(column, row) + complex(*fine_moves[row, column])
        y, x = int(place.imag) + down - 1, int(place.real) + right - 1
        weight = catmull_rom(place.imag - y) * catmull_rom(place.real - x)
        expected[:, row, column] += weight * source.photo.planes[:, y % 36, x % 42]
    np.testing.assert_allclose(sample_piece(source, moves, np.ones((8, 10), bool)), expected, atol=1e-5)


def test_the_stitch_takes_what_a_loop_over_the_outline_does():
    # Crisp pixels are not blended, and without a coarse grid the cut does not move.
    photo = replace(as_photo(grit((30, 40))), is_crisp=True)
    old, filled = np.zeros((3, 20, 24), np.float32), np.ones((20, 24), bool)
    filled[15:17] = False
    free = np.ones((20, 24), bool)
    free[:, 2] = False
    composite = Composite(old.copy(), filled.copy(), free, np.zeros((20, 24), np.complex64))
    diamond = 6 + 6j + 4.5 * np.array([-1j, 1, 1j, -1], np.complex64)
    piece = Piece(
        (12, 18),
        places((13, 13)) + (33 + 5j),
        diamond,
        np.ones((13, 13), bool),
        old[0],
        np.zeros((13, 13)),
        False,
    )
    stitch_piece(composite, Source.of(photo, 1), piece)
    origins = np.zeros((20, 24), complex)
    for row, column in np.ndindex(13, 13):
        here, there = ((12 + row) % 20, (18 + column) % 24), (5 + row, (33 + column) % 40)
        if free[here] and (abs(row - 6) + abs(column - 6) < 4.5 or not filled[here]):
            old[:, *here], origins[here], filled[here] = photo.planes[:, *there], complex(*there[::-1]), True
    assert np.array_equal(composite.planes, old) and np.array_equal(composite.filled, filled)
    np.testing.assert_allclose(composite.origins, origins, atol=1e-4)


def test_a_piece_that_is_only_lighter_leaves_no_step():
    source = Source.of(as_photo(grit((120, 120))), 3)
    darker = source.photo.planes - np.float32(0.05)
    composite = Composite(darker.copy(), np.ones((120, 120), bool), np.ones((120, 120), bool))
    circle = 15 + 15j + 10 * np.exp(2j * np.pi * np.arange(40) / 40).astype(np.complex64)
    inside = distance_from((30, 30), 15, 15) < 10
    piece = Piece((5, 5), places((30, 30)) + (5 + 5j), circle, inside, *np.zeros((2, 30, 30)), True)
    stitch_piece(composite, source, piece)
    change = (composite.planes - darker)[0]
    assert np.abs(np.gradient(change)).max() < 0.003 and 0.01 < change.max() < 0.05


@pytest.mark.parametrize("kind", ["stones", "grown", "bricks"])
def test_every_pixel_is_the_photo_at_its_origin(kind):
    image = {"stones": stones((300, 300)), "grown": stones((50, 50), 9), "bricks": rows_of([30], (60, 130))}
    image = image[kind] + 0.05 * noise(image[kind].shape[:2], 1.2)[..., None]
    photo = as_photo(image, (False, False))
    if kind == "bricks":
        exemplar = Exemplar.of(image, Monitor(), PhotoSettings())
        photo = replace(exemplar.photo, origins=Origins(places(exemplar.photo.shape)))
        assert photo.pattern
    made = cover(photo, Tile((480, 480)), np.random.default_rng(0), Monitor())
    traced = ndimage.map_coordinates(photo.planes[0], [made.origins.imag, made.origins.real], mode="mirror")
    # Blending changes the tone smoothly, and mixes a few pixels along each seam.
    misses = made.planes[0] - traced
    misses = np.abs(misses - ndimage.median_filter(misses, 7))
    assert np.median(misses) < 0.015 and np.quantile(misses, 0.99) < (0.2 if kind == "grown" else 0.08)


@pytest.mark.parametrize("seed", range(4))
def test_what_is_left_out_neither_shows_nor_tints_its_neighbours(seed):
    strays = noise((400, 400), 14, seed) > 0.7
    photo = as_photo(np.where(strays[..., None], (1, 0, 0), stones((400, 400), 50, seed)), (False, False))
    photo = replace(photo, usable=~ndimage.binary_dilation(strays, iterations=4))
    made = cover(photo, Tile((421, 443)), np.random.default_rng(seed), Monitor()).planes
    assert (made[0] - made[1]).max() < 0.1 and np.count_nonzero(made[0] == 0) == 0


PAINTED = distance_from((64, 64), 30, 30) < 18


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"tiling": "horizontal"},
        {"geometry": "waves"},
        {"layout": PAINTED},
        {"method": "grouplet", "detail": True},
    ],
    ids=["tile", "trim", "flow", "layout", "real detail"],
)
def test_piece_size_counts_in_every_placement(options, monkeypatch):
    sides, place = [], Planner.place
    monkeypatch.setattr(
        Planner,
        "place",
        lambda own, slot, window: sides.append(slot.shape[1] * own.source.factor) or place(own, slot, window),
    )

    def widest(piece_size):
        sides.clear()
        core.synthesize(fibres((240, 240)), 224, **{"method": "patch", "patch_size": piece_size} | options)
        return max(sides)

    assert widest(0.7) / widest(0.35) == pytest.approx(2, rel=0.15)


def creased():
    photo = photographed("squares", (480, 640), unit=25)
    photo[:, 300:345] = np.roll(photo[:, 300:345], 14, 0)
    return photo


def test_creases_are_left_out_with_a_note_and_a_switch():
    notes, results = {"auto": [], "keep": []}, []
    for strays, own in notes.items():
        results.append(core.prepare(creased(), strays=strays, lighting="keep", note=own.append))
    assert any("creases" in note and "Remove Blemishes" in note for note in notes["auto"])
    assert not any("Left out" in note for note in notes["keep"])
    assert results[0].shape == results[1].shape and np.mean(results[0] != results[1]) > 0.03
