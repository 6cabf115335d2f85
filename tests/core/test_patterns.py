"""Straightening a photo, and keeping its pattern whole."""

import numpy as np
import pytest
from helpers import SHARED, judge, load, needs_shared
from hypothesis import given, settings
from hypothesis import strategies as st
from patterns import CELLS, cell_boxes, photographed, rows_of, whole_share
from scipy import ndimage
from surfaces import distance_from, fibres, grit, noise, stones
from texloom import core
from texloom.core.photo.straightening.framing import _largest_rectangle

ASKEW = {"tilt": 0.35 + 0.2j, "roll": 0.15, "wrinkle": 3}


@settings(max_examples=12)
@given(
    kind=st.sampled_from(list(CELLS)),
    unit=st.floats(18, 28),
    tilt=st.complex_numbers(max_magnitude=0.5),
    roll=st.floats(-0.4, 0.4),
    size=st.tuples(st.integers(250, 600), st.integers(250, 600)),
    seed=st.integers(0, 99),
)
def test_cells_are_whole_at_any_slant_and_size(kind, unit, tilt, roll, size, seed):
    photo = photographed(kind, unit=unit, tilt=tilt, roll=roll, wrinkle=seed % 3, seed=seed)
    assert whole_share(core.synthesize(photo, size, seed=seed)) >= 0.97


@pytest.mark.parametrize(("kind", "aspect"), [("bond", 2.8), ("squares", 1), ("hexagons", 0.87)])
def test_slant_roll_and_wrinkles_are_undone_with_a_note(kind, aspect):
    photo, notes = photographed(kind, **ASKEW), []
    made = core.prepare(photo, note=notes.append)
    area, height, width = np.median(cell_boxes(made), 0)
    assert whole_share(made, tiles=False) > 0.97 > 0.6 > whole_share(photo, tiles=False)
    assert (
        width / height == pytest.approx(aspect, rel=0.1)
        and area > (0.7 if kind == "hexagons" else 0.92) * width * height
    )
    assert "straightened by its pattern" in notes[-1]


def test_straightening_can_be_turned_off_and_a_level_photo_needs_none():
    askew, level = photographed("bond", **ASKEW), photographed("bond")
    assert np.array_equal(core.prepare(askew, straighten=False, lighting="keep"), askew)
    assert np.array_equal(core.prepare(level, lighting="keep"), level)


@pytest.mark.parametrize("make", [grit, fibres, stones])
@pytest.mark.parametrize("seed", [0, 1])
def test_an_irregular_photo_is_never_bent(make, seed):
    photo = make((620, 760), seed=seed)
    assert np.array_equal(core.prepare(photo, lighting="keep", strays="keep"), photo)


def test_a_print_with_three_repeats_in_view_closes():
    motif = 0.5 + 0.15 * np.sign(
        ndimage.gaussian_filter(np.random.default_rng(1).normal(size=(130, 130)), 5, mode="wrap")
    )
    photo = ndimage.rotate(np.tile(motif, (5, 5)), 4, order=1)[140:560, 140:560] + 0.01 * noise((420, 420), 1)
    made = core.synthesize(photo, 520)[..., 0]
    assert min(np.corrcoef(made.ravel(), np.roll(made, 130, axis).ravel())[0, 1] for axis in (0, 1)) > 0.9


def test_all_maps_of_a_set_are_straightened_alike_and_normals_turn():
    color = photographed("bond", roll=0.3)
    height = ndimage.gaussian_filter(color[..., 0], 1.5)
    down, right = np.gradient(height)
    normals = np.dstack([-4 * right, 4 * down, np.ones_like(height)])
    made = core.prepare(
        {
            "color": color,
            "height": height,
            "normal": 0.5 + normals / np.linalg.norm(normals, axis=2)[..., None] / 2,
        }
    )
    down, right = np.gradient(made["height"][..., 0])
    assert down.mean(1).std() > 0.7 * down.std()  # the rows are level
    assert (
        np.corrcoef(ndimage.gaussian_filter(made["color"][..., 0], 1.5).ravel(), made["height"].ravel())[0, 1]
        > 0.99
    )
    assert np.corrcoef(-right.ravel(), made["normal"][..., 0].ravel())[0, 1] > 0.97


def bed_gaps(tile):
    is_bed = (tile[..., 0] < 0.45).mean(1) > 0.95
    starts = np.flatnonzero(is_bed & ~np.roll(is_bed, 1))
    return np.diff(starts, append=starts[0] + len(tile))


@pytest.mark.parametrize("size", [(600, 500), (431, 677)])
def test_rows_of_uneven_stones_keep_straight_joints_and_no_slivers(size):
    made = core.synthesize(rows_of([26], (50, 110), roll=0.08), size)
    widths = cell_boxes(np.tile(made, (1, 2, 1)))[:, 2]
    assert np.abs(bed_gaps(made) - 26).max() <= 2.5 and (widths < 16).mean() < 0.02


def test_uneven_planks_keep_their_widths_and_straight_joints():
    gaps = bed_gaps(
        core.synthesize(rows_of([34, 52, 41, 63, 37, 47, 58], (3000, 4000), roll=0.05), (500, 700))
    )
    assert 29 <= gaps.min() < 40 and 55 < gaps.max() <= 72


@pytest.mark.parametrize("tiling", ["both", "vertical"])
def test_tileable_photo_joins_uneven_planks_in_a_joint(tiling):
    photo = rows_of([34, 52, 41, 63, 37, 47, 58], (3000, 4000), roll=0.05)
    gaps = bed_gaps(core.make_tileable(photo, tiling=tiling))
    assert gaps.min() > 29 and gaps.max() < 85


def test_three_rows_within_rough_corners_come_out_level():
    photo = ndimage.minimum_filter(rows_of([110], (60, 130), roll=0.03), (9, 1, 1))
    made = core.synthesize(photo, 660, corners=[(0.02, 0.1), (0.98, 0.1), (0.98, 0.95), (0.02, 0.95)])
    assert np.abs(bed_gaps(made) - 110).max() <= 3
    # Cuts keep to the bed joints, so the joints across the rows are whole.
    is_joint = made[..., 0] < 0.45
    is_joint = np.roll(is_joint, -is_joint.mean(1).argmax(), 0)  # The edge of the tile must not part a row.
    labels, _ = ndimage.label(is_joint & (is_joint.mean(1, keepdims=True) < 0.3), np.ones((3, 3)))
    lengths = np.array([rows.stop - rows.start for rows, _ in ndimage.find_objects(labels)])
    assert np.mean(lengths[lengths > 4] < 80) < 0.05


def test_edges_that_meet_in_joints_by_chance_do_not_stop_straightening():
    rows, columns = np.indices((288, 336), float)
    rows += 4 * np.sin(columns * np.pi / 168) * np.sin(rows * np.pi / 288)
    level = photographed("squares", (288, 336), unit=15)[..., 0]
    photo = ndimage.map_coordinates(level, [rows, columns], order=1, mode="grid-wrap")
    assert np.abs(bed_gaps(core.synthesize(photo, 480)) - 24).max() <= 2


def test_a_strip_that_holds_one_repeat_once_straight_still_fills_a_tile():
    made = core.synthesize(
        photographed("hexagons", (97, 301), 33.392, 0.3373 - 0.0095j, -0.24), (400, 100), "patch"
    )
    assert made.shape == (100, 400, 3) and made.std() > 0.1


def test_near_and_far_stones_come_out_one_size():
    rows, columns = np.indices((640, 800)) - np.array([320, 400])[:, None, None]
    ground = stones((1700, 1700), 26)[..., 0]
    depth = 1 + 1.0 * rows / 640
    photo = ndimage.map_coordinates(ground, [rows / depth + 900, columns / depth + 850], order=1)[..., None]

    def near_over_far(image):
        is_crack = ndimage.gaussian_laplace(image[..., 0], 1.5) > 0.008
        crossings = (is_crack[:, 1:] & ~is_crack[:, :-1]).mean(1)
        return crossings[:120].mean() / crossings[-120:].mean()

    made = core.prepare(photo, lighting="keep", strays="keep")
    assert 0.75 < near_over_far(made) < 1.3 < 1.7 < near_over_far(photo)


@pytest.mark.parametrize("kind", CELLS)
def test_tileable_photo_closes_the_pattern_and_keeps_its_size(kind):
    made = core.make_tileable(photographed(kind, **ASKEW))
    assert made.shape == (420, 540, 3) and whole_share(made) >= 0.97


def test_a_trim_closes_its_pattern_sideways():
    made = core.synthesize(photographed("bond"), (733, 300), tiling="horizontal")
    assert whole_share(np.tile(made, (1, 2, 1)), tiles=False) >= 0.97


@pytest.mark.parametrize("kind", CELLS)
def test_repair_continues_the_pattern(kind):
    photo, hole = photographed(kind, tilt=0.15, roll=0.1), distance_from((420, 540), 200, 280) < 65
    made = core.inpaint(photo, hole)
    assert np.corrcoef(made[hole].mean(1), photo[hole].mean(1))[0, 1] > 0.7


CORNERS = [(0.25, 0.1), (0.8, 0.2), (0.95, 0.9), (0.1, 0.8)]


def test_corners_become_the_corners_and_lines_stay_straight():
    ramps = np.dstack(
        [*(np.indices((200, 300))[::-1] + 0.5) / np.array([300, 200])[:, None, None], np.zeros((200, 300))]
    )
    made = core.prepare(ramps, CORNERS, lighting="keep")[..., :2]
    np.testing.assert_allclose(made[[0, 0, -1, -1], [0, -1, -1, 0]], CORNERS, atol=0.008)
    (a, b, c, d), middle = np.array(CORNERS), made[len(made) // 2, made.shape[1] // 2]
    along = np.linalg.solve(np.column_stack([c - a, b - d]), b - a)[0]
    np.testing.assert_allclose(middle, a + along * (c - a), atol=0.008)


JOBS = {
    "synthesize": lambda photo, **options: core.synthesize(photo, 32, **options),
    "make_tileable": core.make_tileable,
    "mix": lambda photo, **options: core.mix([photo, photo], 32, **options),
    "morph": lambda photo, **options: next(core.morph(photo, photo, 32, 2, **options)),
    "animate": lambda photo, **options: next(core.animate(photo, 32, 2, **options)),
    "learn_texton": lambda photo, **options: core.learn_texton(photo, 5, **options).mean,
    "inpaint": lambda photo, **options: core.inpaint(photo, distance_from((90, 90), 60, 60) < 3, **options),
}


@pytest.mark.parametrize("job", JOBS)
def test_every_job_takes_corners(job):
    photo = grit((90, 90))
    photo[:, :40] *= 0.2
    assert JOBS[job](photo, corners=[(0.5, 0.1), (1, 0), (1, 1), (0.55, 0.9)]).mean() == pytest.approx(
        0.44, abs=0.03
    )


@pytest.mark.parametrize(
    ("corners", "words"),
    [
        (CORNERS[:3], "6 numbers"),
        (CORNERS[::-1], "run the other way"),
        (np.array(CORNERS)[[0, 2, 1, 3]], "cross"),
        (np.array(CORNERS) * 100, "from 0 to 1"),
        ([(np.nan, 0), *CORNERS[1:]], "from 0 to 1"),
        ("left, top", "not 'left, top'"),
        (np.array(CORNERS) / 20, "within its corners is too small"),
    ],
)
def test_bad_corners_name_their_fault(corners, words):
    with pytest.raises(ValueError, match=words):
        core.prepare(grit((90, 90)), corners)


@given(st.integers(0, 999))
def test_the_frame_is_the_largest_rectangle(seed):
    mask = noise((9, 11), 1.5, seed) > -0.5
    spans = [[slice(a, b) for b in range(side + 1) for a in range(b)] for side in mask.shape]
    best = max(
        (mask[rows, columns].size for rows in spans[0] for columns in spans[1] if mask[rows, columns].all()),
        default=0,
    )
    found = mask[_largest_rectangle(mask)]
    assert found.all() and found.size == best


@needs_shared
@pytest.mark.parametrize("name", ["bricks_slanted", "herringbone", "hexagons_slanted", "squares_wrinkled"])
def test_photographed_patterns(name):
    assert (
        judge().whole(core.synthesize(load(SHARED / "exemplars" / "patterns" / f"{name}.jpg"), (1280, 896)))
        >= 0.97
    )
