from itertools import product

import numpy as np
import pyrtools
import pytest
from helpers import sample
from hypothesis import given
from hypothesis import strategies as st
from texloom import core
from texloom.core.models.tree import merge as merging
from texloom.core.models.tree.merge import Forest, merge
from texloom.core.transforms.steerable import SteerablePyramid


@given(st.integers(4, 70), st.integers(4, 70), st.integers(1, 3))
def test_steerable_pyramid_reconstructs_exactly(height, width, levels):
    image = np.random.default_rng(0).standard_normal((height, width)).astype(np.float32)
    pyramid = SteerablePyramid.plan(image.shape, levels)
    np.testing.assert_allclose(pyramid.reconstruct(pyramid.analyze(image)), image, atol=2e-3)


def test_steerable_pyramid_agrees_with_pyrtools():
    image = sample("marble", 128)[:64, :, 0]
    theirs = pyrtools.pyramids.SteerablePyramidFreq(image, height=3, order=3).pyr_coeffs
    highest, *levels, lowest = SteerablePyramid.plan(image.shape, 3).analyze(image)
    np.testing.assert_allclose(highest[0], theirs["residual_highpass"], atol=1e-4)
    np.testing.assert_allclose(lowest[0], theirs["residual_lowpass"] / 4**3, atol=1e-4)
    for level, band in np.ndindex(3, 4):
        np.testing.assert_allclose(levels[level][band], theirs[level, band] / 4**level, atol=1e-4)


def candidate_set(tree, path, epsilon, pool=None):
    """Figure 1's procedure, for the values on a path from the root down."""
    level, lengths = len(path) - 1, {}
    for node in pool or np.ndindex(tree[level].shape[:-1]):
        lengths[node], total = 0, 0.0
        for above in range(level, -1, -1):
            total += ((path[above] - tree[above][tuple(at >> level - above for at in node)]) ** 2).sum()
            if total / (level - above + 1) >= epsilon:
                break
            lengths[node] += 1
    return [node for node, length in lengths.items() if length == max(lengths.values()) > 0]


@pytest.mark.parametrize(("dimensions", "depth"), [(1, 6), (2, 4), (3, 3)])
def test_merge_agrees_with_figure_1(dimensions, depth):
    rng, priors = np.random.default_rng(dimensions), np.array([0.3, 0.7])
    shapes = [(2**level,) * dimensions for level in range(depth)]
    trees = [[rng.random((*shape, 2)).astype(np.float32) for shape in shapes] for _ in priors]
    forest, expected, found = Forest.of(trees), [], []
    for _ in range(40):
        copies = merge(
            forest,
            shapes,
            [priors[:, None] * np.ones(np.prod(shape)) for shape in shapes],
            [0.15] * depth,
            rng,
        )
        made = [forest.values[level][copies[level]].reshape(*shapes[level], 2) for level in range(depth)]
        for level in range(1, depth - 1):
            for node in np.ndindex(shapes[level]):
                path = [made[above][tuple(at >> level - above for at in node)] for above in range(level + 1)]
                sets = [candidate_set(tree, path, 0.15) for tree in trees]

                def children(values, of):
                    return values[tuple(slice(2 * at, 2 * at + 2) for at in of)]

                own = children(made[level + 1], node)
                (owner,) = (
                    j
                    for j in (0, 1)
                    for y in sets[j]
                    if np.array_equal(children(trees[j][level + 1], y), own)
                )
                chances = priors * [len(candidates) for candidates in sets]
                expected.append(chances[1] / chances.sum())
                found.append(owner)
    assert np.mean(found) == pytest.approx(np.mean(expected), abs=0.04)
    assert np.mean([0 < chance < 1 for chance in expected]) > 0.3


@pytest.mark.parametrize("dimensions", [1, 2])
def test_inherited_candidates_are_those_of_figure_1_among_the_children_of_the_parents(
    dimensions, monkeypatch
):
    rng, depth, epsilon, searches = np.random.default_rng(5), 9 - 2 * dimensions, 0.15, []
    shapes = [(2**level,) * dimensions for level in range(depth)]
    trees = [[rng.random((*shape, 2)).astype(np.float32) for shape in shapes] for _ in range(2)]
    forest, ranked = Forest.of(trees), merging._ranked_candidates

    def recorded(forest, path, pool, thresholds, rng):
        searches.append((path, *ranked(forest, path, pool, thresholds, rng)))
        return searches[-1][1:]

    monkeypatch.setattr(merging, "_ranked_candidates", recorded)
    monkeypatch.setattr(merging, "_COMPARISONS_FOR_ALL", 4**dimensions)  # only level 1 is searched whole
    merge(forest, shapes, [np.ones((2, np.prod(shape))) for shape in shapes], [epsilon] * depth, rng)

    def places(level, tree, nodes):
        return {np.unravel_index(node - forest.starts[level][tree], shapes[level]) for node in nodes}

    compared = 0
    for level, tree in product(range(2, depth - 1), (0, 1)):
        path, kept, counts = searches[2 * (level - 1) + tree]
        kept_above = searches[2 * (level - 2) + tree][1].reshape(*shapes[level - 1], -1)
        for number, node in enumerate(np.ndindex(shapes[level])):
            parents = places(level - 1, tree, kept_above[tuple(at // 2 for at in node)])
            pool = [one for one in np.ndindex(shapes[level]) if tuple(at // 2 for at in one) in parents]
            values = [forest.values[above][nodes[number]] for above, nodes in enumerate(path)]
            expected = set(candidate_set(trees[tree], values, epsilon, pool))
            assert counts[number] == len(expected)
            assert places(level, tree, kept[number][: len(expected)]) <= expected
            compared += len(expected) > 1
    assert compared > 10


def test_no_block_grid_and_variation_recombines():
    photo = sample("sand", 320)
    made = core.synthesize(photo, 512, "tree")[..., 0]
    for axis in (0, 1):
        by_phase = np.abs(made - np.roll(made, 1, axis)).mean(1 - axis).reshape(-1, 32).mean(0)
        assert by_phase[::8].max() < 1.04 * by_phase.mean()

    def largest_piece(variation):
        made = core.synthesize(photo, 320, "tree", variation=variation)[..., 0]
        matches = np.fft.irfft2(np.fft.rfft2(made - made.mean()) * np.fft.rfft2(photo[..., 0]).conj())
        return np.sort(matches.ravel())[-20:].sum()

    assert largest_piece(0) > 1.15 * largest_piece(1)
