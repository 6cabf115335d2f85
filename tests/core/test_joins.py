"""Seams that cannot be found, in each job that joins pieces."""

import numpy as np
import pytest
from helpers import worst_seam
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import ndimage
from surfaces import (
    blotchiness,
    copies,
    distance_from,
    doubled_share,
    fibres,
    grit,
    hardest_line,
    largest_copy,
    noise,
    stones,
)
from texloom import core

SURFACES = {"grit": grit, "fibres": fibres, "stones": stones}
sides = st.integers(110, 520)


@settings(max_examples=24)
@example(surface="grit", photo=(306, 408), size=(256, 256), seed=0)
@example(surface="fibres", photo=(181, 338), size=(405, 273), seed=75)
@example(surface="fibres", photo=(110, 161), size=(110, 161), seed=0)
@example(surface="fibres", photo=(300, 300), size=(299, 301), seed=0)
@given(
    surface=st.sampled_from(list(SURFACES)),
    photo=st.tuples(sides, sides),
    size=st.tuples(sides, sides),
    seed=st.integers(0, 99),
)
def test_no_straight_cut_at_any_ratio_of_photo_to_tile(surface, photo, size, seed):
    image = SURFACES[surface](photo, seed=seed)
    made = core.synthesize(image, size, "patch", seed=seed)
    assert hardest_line(made) <= 1.3 * max(1.3, hardest_line(image, mode="reflect"))


def test_the_measure_of_straight_cuts_finds_one_wherever_it_lies():
    assert all(hardest_line(np.roll(make((200, 200)), 70, 0)) > 1.75 for make in SURFACES.values())


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("shape", [(500, 660), (640, 480)])
def test_no_feature_stands_twice_while_the_photo_has_room(shape, seed):
    photo = grit(shape) + 0.05 * noise(shape, 9, 3)[..., None]
    assert doubled_share(core.synthesize(photo, 420, "patch", seed=seed)) <= 0.1
    assert doubled_share(np.tile(photo[:210, :420], (2, 1, 1))) > 0.9


def test_a_small_photo_is_used_evenly():
    photo = grit((240, 240))
    made = core.synthesize(photo, 700, "patch")
    starts = range(24, 210, 15)
    counts = copies([photo[top : top + 12, left : left + 12] for top in starts for left in starts], made)
    by_ninths = [
        part.mean()
        for rows in np.array_split(np.reshape(counts, (13, 13)), 3)
        for part in np.array_split(rows, 3, 1)
    ]
    assert min(by_ninths) > 0.4 * max(by_ninths)


def test_smaller_pieces_invent_more():
    photo = grit((400, 400))
    large, small = (
        largest_copy(photo, core.synthesize(photo, 380, "patch", patch_size=size)) for size in (0.7, 0.25)
    )
    assert small < 0.15 < large


def test_a_photo_that_tiles_is_used_across_its_edges():
    def edge_marks(photo):
        """Pixels of a faint stripe that lies across the photo's edge, if its halves are still together."""
        photo[:3, :, 1] += 0.01
        photo[-3:, :, 2] += 0.01
        made = core.synthesize(photo, 400, "patch")
        green, blue = (made[..., channel] - made[..., 0] > 0.005 for channel in (1, 2))
        return (green & np.roll(blue, 3, 0)).sum()

    tile = 0.5 + ndimage.gaussian_filter(np.random.default_rng(0).normal(0, 0.5, (200, 200)), 2, mode="wrap")
    assert edge_marks(np.dstack([tile] * 3)) > 1000 > 10 * edge_marks(np.dstack([tile[:180, :180]] * 3))


def steepest_tone(image):
    smooth = ndimage.gaussian_filter(image.mean(2), 2, mode="wrap")
    return max(np.abs(np.roll(smooth, 1, axis) - smooth).max() for axis in (0, 1))


@pytest.mark.parametrize("job", ["synthesize", "make_tileable", "mix"])
def test_no_step_of_tone_even_where_uneven_light_is_kept(job):
    photo = (np.linspace(0.3, 0.7, 400) + 0.004 * noise((400, 400), 1))[..., None]
    arguments = {
        "synthesize": (photo, 380, "patch"),
        "make_tileable": (photo,),
        "mix": ([photo], 380, None, "patch"),
    }
    assert (
        steepest_tone(getattr(core, job)(*arguments[job], lighting="keep")) < 0.01 < steepest_tone(photo) / 5
    )


def test_fibres_fade_into_each_other_instead_of_ending_on_a_line():
    photo = fibres((420, 420))
    made = [core.synthesize(photo, 600, "patch", seed=seed) for seed in range(3)]

    def ends(image):
        return np.quantile(np.abs(ndimage.gaussian_filter(image.mean(2), 2, order=(1, 0))), 0.9995)

    assert np.median([ends(one) for one in made]) < 1.8 * ends(photo)
    assert made[0].std((0, 1)) == pytest.approx(photo.std((0, 1)), rel=0.15)


def test_lines_run_on_across_seams_or_taper_off():
    rng, rows = np.random.default_rng(0), np.arange(420)[:, None]
    lines = [top + 5 * noise((1, 420), 40, at) for at, top in enumerate(np.cumsum(rng.uniform(25, 45, 12)))]
    photo = 0.7 - 0.5 * np.max([np.exp(-(((rows - line) / 2.2) ** 2)) for line in lines], 0)
    lengths, steps = [], []
    for seed in range(7):
        made = core.synthesize(photo + 0.01 * noise((420, 420), 1), 560, "patch", seed=seed)[..., 0]
        labels, _ = ndimage.label(made < 0.52)
        widths = np.array([columns.stop - columns.start for _, columns in ndimage.find_objects(labels)])
        lengths.append(np.average(widths, weights=widths))
        steps.append(np.abs(ndimage.gaussian_filter(made, 1, order=(0, 1), mode="wrap")).max())
    assert np.median(lengths) > 330 and np.median(steps) < 0.09


def merged_share(cells, size):
    """Of the area that lies in cells too large to be one stone."""
    areas = np.bincount(ndimage.label(ndimage.binary_erosion(cells))[0].ravel())[1:]
    return areas[areas > 2.5 * size**2].sum() / areas.sum()


def test_cuts_keep_to_the_cracks_between_stones():
    made = [core.synthesize(stones((700, 700), 60, seed), 1000, "patch", lighting="keep") for seed in (0, 1)]
    assert np.mean([merged_share(one[..., 0] > 0.27, 60) for one in made]) < 0.3


def test_pieces_are_matched_on_relief_where_the_colour_says_nothing():
    height = 0.5 + 0.1 * np.sin(np.arange(300) * 2 * np.pi / 30 + 0.6 * noise((300, 300), 30))[..., None]
    maps = {"color": 0.5 + 0.2 * noise((300, 300), 2), "height": height}
    made = [core.synthesize(maps, 420, "patch", seed=seed)["height"] for seed in range(7)]
    own, *slopes = (np.quantile(np.abs(np.diff(one, axis=0)), 0.995) for one in (height, *made))
    assert np.median(slopes) < 2.5 * own


def test_tileable_photo_copies_no_glare_into_its_band():
    photo = np.minimum(
        grit((620, 700)) + 1.2 * np.exp(-((distance_from((620, 700), 310, 350) / 90) ** 2))[..., None], 1
    )
    made = core.make_tileable(photo)
    assert made.min(2)[distance_from((620, 700), 310, 350) > 220].max() < 0.8
    assert np.array_equal(made[93:-93, 93:-93], photo[93:-93, 93:-93].astype(np.float32))


def test_tileable_photo_leaves_a_photo_that_tiles_alone():
    tile, notes = core.synthesize(grit((100, 100)), 120, "gaussian"), []
    assert np.array_equal(core.make_tileable(tile, note=notes.append), tile) and "tiles already" in notes[0]
    stepped = tile + np.linspace(0, 0.04, 120, dtype=np.float32)[:, None, None]
    assert not np.array_equal(core.make_tileable(stepped), stepped)


@pytest.mark.parametrize("surface", SURFACES)
def test_a_large_hole_under_uneven_light_vanishes(surface):
    distance = distance_from((640, 760), 300, 360)
    photo = SURFACES[surface]((640, 760)) * (1.15 - 0.45 * (distance[..., None] / 480) ** 2)
    made = core.inpaint(photo, distance < 150)
    steps = [np.hypot(*np.gradient(one.mean(2))) for one in (photo, made)]
    for ring in (np.abs(distance - 150) < 1.5, distance < 140):
        assert steps[1][ring].mean() == pytest.approx(steps[0][ring].mean(), rel=0.3)
    assert made[distance < 150].mean() == pytest.approx(photo[distance < 150].mean(), abs=0.06)
    assert hardest_line(made, mode="reflect") <= 1.15 * hardest_line(photo, mode="reflect")
    assert blotchiness(made - photo, 30) < 0.25 * photo.std()


def test_a_hole_is_filled_from_a_second_picture():
    photo, source, hole = (
        grit((120, 120)),
        grit((90, 140), 4)[..., ::-1],
        distance_from((120, 120), 60, 60) < 30,
    )
    source = np.dstack([source, np.ones((90, 140))])
    source[:, :30] = (1, 0, 1, 0)
    made = core.inpaint(photo, hole, source=source)
    inside = made[distance_from((120, 120), 60, 60) < 20]
    assert np.array_equal(made[~hole], photo[~hole]) and inside[:, 1].min() > 0.1
    assert inside[:, 2].mean() > inside[:, 0].mean() + 0.03 and inside[:, 0].std() > 0.05


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"method": "fourier"}, "Only Pieces"),
        ({"noise": 0.1}, "cannot remove noise"),
        ({"source": np.zeros((40, 40, 4))}, "wholly transparent"),
        ({"source": np.zeros((4, 40))}, "source is too small"),
        ({"source": {"height": np.zeros((40, 40))}}, "no color map"),
    ],
)
def test_a_bad_source_names_its_fault(changes, words):
    with pytest.raises(ValueError, match=words):
        core.inpaint(grit((40, 40)), np.eye(40), **{"source": grit((40, 40))} | changes)


def test_auto_never_models_a_camera_photo():
    notes = []
    made = core.synthesize(fibres((620, 700)), 128, note=notes.append)
    assert "chose Pieces" in notes[-1] and worst_seam(made) < 2
