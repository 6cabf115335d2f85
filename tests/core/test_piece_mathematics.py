"""The parts of the patch method, each against something independent."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy import interpolate, ndimage, spatial
from surfaces import distance_from, noise
from texloom.core.models.patch.slot import Turn
from texloom.core.transforms import masks
from texloom.core.transforms.alignment import Alignment, sector_probes
from texloom.core.transforms.blocks import enlarged
from texloom.core.transforms.edges import extended
from texloom.core.transforms.membrane import membrane
from texloom.core.transforms.outline import cheapest_path, filled_polygon
from texloom.core.transforms.resizing import resize_lanczos
from texloom.core.transforms.ring import Ring, cheapest_cut, cut_costs
from texloom.core.transforms.smoothing import binomial_blur, local_linear
from texloom.core.transforms.warp import Sampler, sample_cubic

seeds = st.integers(0, 10**6)


def test_among_equal_cuts_the_smallest_is_taken():
    stops = np.zeros((40, 6))
    stops[::10, :5] = 1
    cut = cheapest_cut(stops, np.zeros((2, 40, 6)))
    assert np.array_equal(cut, np.where(stops[:, 0], 5, 0))


@given(seeds)
def test_the_ring_cut_is_the_cheapest_loop(seed):
    rng, (rays, steps) = np.random.default_rng(seed), (80, 7)
    stops, climbs = rng.random((rays, steps)), (0.15 * rng.random((2, rays, steps))).cumsum(2)
    rises, falls = climbs[:, :, None] - climbs[..., None]
    moves = np.where(np.arange(steps) > np.arange(steps)[:, None], rises, -falls)
    loops = np.where(np.eye(steps), 0, np.inf)  # from each first step to each current one
    for ray in range(rays):
        loops = ((loops + stops[ray])[:, :, None] + moves[ray]).min(1)
    cut, each = cheapest_cut(stops, climbs), np.arange(rays)
    assert (stops[each, cut] + moves[each, cut, np.roll(cut, -1)]).sum() == pytest.approx(
        loops.diagonal().min()
    )
    assert cut_costs(stops[..., None], climbs[..., None])[0] == pytest.approx(loops.diagonal().min())


@pytest.mark.parametrize(("shape", "band", "spacing"), [((60, 90), (18, 27), 1), ((41, 33), (9, 12), 2.3)])
def test_a_ring_shares_out_every_pixel_and_a_level_cut_is_a_rectangle(shape, band, spacing):
    ring = Ring.plan(shape, band, spacing)
    rays, steps = ring.points.shape
    assert ring.sums(np.ones(shape)).sum() == np.prod(shape) and ring.inside(np.full(rays, steps - 1)).all()
    rows, columns = ndimage.find_objects(ring.inside(np.zeros(rays, int)).astype(int))[0]
    assert (rows.start, columns.start) == pytest.approx(band, abs=spacing)
    assert ring.inside(np.zeros(rays, int))[band[0] : -band[0], band[1] : -band[1]].all()


@pytest.mark.parametrize("spacing", [1, 1.4, 2.3])
def test_no_point_of_a_ring_reads_a_pixel_that_an_inner_one_owns(spacing):
    # Otherwise a cut could run along the straight edge of an old piece at no cost.
    ring = Ring.plan((163, 163), (48, 48), spacing)
    steps = np.arange(ring.points.shape[1])
    assert (ring.cells.take(ring.pixels) % len(steps) >= steps).mean() > 0.995


def test_the_fine_path_follows_a_planted_valley():
    valley = np.rint(6 + 4 * np.sin(np.arange(300) * 10 * np.pi / 300)).astype(int)
    costs = np.random.default_rng(0).uniform(1, 2, (300, 13))
    costs[np.arange(300), valley] = 0
    assert np.array_equal(cheapest_path(costs), valley)


@given(seeds)
def test_a_filled_polygon_is_its_convex_hull(seed):
    points = np.random.default_rng(seed).uniform(-5, 45, (9, 2))
    hull = spatial.ConvexHull(points)
    expected = spatial.Delaunay(points).find_simplex(np.dstack(np.meshgrid(range(40), range(30)))) >= 0
    assert np.array_equal(filled_polygon(points[hull.vertices] @ [1, 1j], (30, 40)), expected)


def test_alignment_finds_a_planted_bend():
    picture, seam = noise((120, 120), 2), np.abs(distance_from((120, 120), 60, 60) - 40) < 2
    probes = sector_probes(np.flatnonzero(seam), seam.shape, 30)
    rows, columns = np.divmod(probes, 120)
    centres = (columns + 1j * rows).mean(1)
    planted = np.rint(3 * np.cos(np.angle(centres - 60 - 60j))) + 2j
    wanted = picture[rows + 2, columns + planted.real.astype(int)[:, None]]
    alignment = Alignment.of(wanted, columns + 1j * rows, picture, columns + 1j * rows, 4)
    assert np.array_equal(alignment.smoothest_moves(0.1), planted)
    assert len(set(alignment.smoothest_moves(1e4))) == 1


def test_the_membrane_is_close_to_the_harmonic_function():
    down, right = np.mgrid[-48:48, -48:48] + 0.5
    rows, columns = np.nonzero(np.abs(np.hypot(down, right) - 36) < 1)
    harmonic = 0.5 + right / 36 + (down**2 - right**2) / 36**2
    made = membrane(rows, columns, harmonic[None, rows, columns], np.ones(len(rows)), (96, 96), 1, 1000)[0]
    assert np.abs(made - harmonic)[np.hypot(down, right) < 36].mean() < 0.08 * np.ptp(harmonic[rows, columns])
    near = membrane(rows, columns, np.ones((1, len(rows))), np.ones(len(rows)), (96, 96), 1, 5)[0]
    assert near[48, 12] > 0.9 and 0.3 < near[48, 17] < 0.75 and near[48, 48] < 0.2


def test_cubic_sampling_is_the_catmull_rom_spline():
    rng = np.random.default_rng(0)
    planes, places = rng.random((2, 12, 14), np.float32), rng.uniform(2, 9, (2, 30)).astype(np.float32)
    places[:, 0] = 3

    def spline(values):
        return interpolate.CubicHermiteSpline(range(len(values)), values, np.gradient(values, axis=0))

    expected = [[spline(spline(plane)(row))(column) for row, column in places.T] for plane in planes]
    np.testing.assert_allclose(sample_cubic(planes, *places), expected, atol=1e-5)


@pytest.mark.parametrize("shape", [(61, 83), (140, 150)])
def test_scaling_is_pillows_lanczos(shape):
    plane = noise((90, 110), 1)
    expected = np.asarray(Image.fromarray(plane).resize(shape[::-1], Image.LANCZOS)).clip(
        plane.min(), plane.max()
    )
    np.testing.assert_allclose(
        resize_lanczos(plane[None], shape)[0, 5:-5, 5:-5], expected[5:-5, 5:-5], atol=1e-4
    )


def test_enlarging_and_blurring_are_scipys():
    plane = noise((9, 11), 1)
    expected = ndimage.zoom(plane, 3, order=1, mode="nearest", grid_mode=True)
    np.testing.assert_allclose(enlarged(plane, 3, (27, 33)), expected, atol=1e-5)
    kernel = np.outer(*[[1, 0, 2, 0, 1]] * 2) / 16
    np.testing.assert_allclose(
        binomial_blur(plane, 2), ndimage.convolve(plane, kernel, mode="nearest"), atol=1e-5
    )


def test_a_local_plane_follows_a_ramp_to_the_edge_and_across_a_gap():
    ramp = (np.arange(40) + 2.0 * np.arange(30)[:, None]).astype(np.float32)
    weight = (distance_from((30, 40), 12, 20) > 5).astype(np.float32)
    fitted = local_linear((ramp * weight)[None], 4, weight)[0]
    assert np.abs(fitted - ramp).max() < 0.15 * np.abs(ndimage.gaussian_filter(ramp, 4) - ramp).max() + 0.6


@given(seeds)
def test_morphology_is_scipys(seed):
    mask, seed_mask = noise((30, 40), 1.5, seed) > 0.3, np.random.default_rng(seed).random((30, 40)) < 0.01
    twice = ndimage.binary_dilation(ndimage.binary_dilation(mask), np.ones((3, 3)))
    assert np.array_equal(masks.dilated(mask, 2), twice)
    assert np.array_equal(
        masks.connected(seed_mask, mask), ndimage.binary_propagation(seed_mask & mask, mask=mask)
    )
    sums = masks.window_sums(mask, (4, 6))
    assert all(sums[y, x] == mask[y : y + 4, x : x + 6].sum() for y, x in product((0, 26), (0, 7, 34)))


@pytest.mark.parametrize("wraps", [(False, False), (True, False), (True, True)])
@pytest.mark.parametrize("shape", [(2, 3), (9, 14)])
def test_a_sampler_reads_up_to_the_edges_as_on_a_padded_copy(shape, wraps):
    rng = np.random.default_rng(0)
    planes = rng.random((2, *shape), np.float32)
    rows, columns = (rng.uniform(0, side - 1 + wrap, 300) for side, wrap in zip(shape, wraps, strict=True))
    expected = sample_cubic(extended(planes, 3, wraps, "edge"), rows + 3, columns + 3)
    np.testing.assert_allclose(Sampler(planes, wraps).at(rows, columns), expected, atol=1e-5)


@pytest.mark.parametrize("curvature", [0, 0.02, -0.01])
def test_a_turned_pieces_lines_are_arcs_around_one_centre(curvature):
    turn = Turn(np.exp(0.7j), np.exp(-2j), curvature)
    line = np.complex64(turn.source_heading) * (np.linspace(-15, 15, 61, dtype=np.float32) + 8j)
    arc = turn.from_source(line)
    np.testing.assert_allclose(turn.to_source(arc), line, atol=1e-3)
    assert np.abs(np.angle(np.diff(arc) / turn.headings((arc[1:] + arc[:-1]) / 2))).max() < 1e-3
    if curvature:
        np.testing.assert_allclose(np.abs(arc - 1j * turn.heading / curvature), abs(1 / curvature - 8), 1e-4)
