"""The vectorised frame against literal loops of Peyré's tables 1 to 3."""

from collections import deque

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from texloom.core.flow.association import association_fields
from texloom.core.flow.fields import unit
from texloom.core.transforms.grouplet import GroupletFrame


def swirling(shape, seed=0, sigma=3):
    parts = ndimage.gaussian_filter(
        np.random.default_rng(seed).standard_normal((2, *shape)), (0, sigma, sigma), mode="wrap"
    )
    return unit((parts[0] + 1j * parts[1]).astype(np.complex64))


def table_1(raw):
    fathers = [np.flatnonzero(raw == x) for x in range(raw.size)]
    rank, order = np.full(raw.size, -1), []
    for x in range(raw.size):
        if rank[x] >= 0:
            continue
        walked = {x}
        while raw[x] not in walked:
            x = raw[x]
            walked.add(x)
        pool = deque([x])
        while pool:
            y = pool.popleft()
            rank[y] = len(order)
            order.append(y)
            pool.extend(z for z in fathers[y] if rank[z] < 0)
    return np.where(rank[raw] > rank, np.arange(raw.size), raw), order


def table_2(image, fields):
    f, s, layers = image.astype(float), np.ones(image.size), []
    for targets, order in fields:
        d = np.zeros(f.size)
        for m in order:
            t = targets[m]
            d[m] = (f[m] - f[t]) * np.sqrt(s[m] * s[t] / (s[m] + s[t]))
            f[t] = (s[m] * f[m] + s[t] * f[t]) / (s[m] + s[t])
            s[t] = s[m] + s[t]
        layers.append(d)
    return [*layers, f * np.sqrt(s)], s


def table_3(layers, s, fields):
    f, s = layers[-1] / np.sqrt(s), s.copy()
    for d, (targets, order) in zip(layers[-2::-1], fields[::-1], strict=True):
        for m in order[::-1]:
            t = targets[m]
            if t == m:  # a root merged with itself, which only doubled its weight
                s[m] /= 2
                continue
            before = s[t] - s[m]
            v1 = f[t] - d[m] * np.sqrt(s[m] / (before * s[t]))
            v2 = f[t] + d[m] * np.sqrt(before / (s[t] * s[m]))
            f[t], f[m], s[t] = v1, (f[m] + v2) / 2, before
    return f


@pytest.mark.parametrize("seed", range(3))
def test_equals_the_papers_loops(seed):
    shape, rng = (18, 23), np.random.default_rng(seed)
    fields = [table_1(raw.ravel()) for raw in association_fields(swirling(shape, seed), 4)]
    frame = GroupletFrame.plan(shape, [targets for targets, _ in fields])
    image = rng.standard_normal(shape).astype(np.float32)

    expected, weights = table_2(image.ravel(), fields)
    np.testing.assert_allclose(frame.analyze(image), expected, atol=1e-4)

    # Coefficients that no image has show that the inverse is the paper's, and not just any inverse.
    altered = [(layer * rng.random(layer.size)).astype(np.float32) for layer in expected]
    np.testing.assert_allclose(
        frame.reconstruct(altered).ravel(), table_3(altered, weights, fields), atol=1e-4
    )


@given(st.integers(1, 30), st.integers(1, 30), st.integers(0, 5), st.integers(0, 99))
def test_any_associations_reconstruct_and_conserve_energy(height, width, scales, seed):
    rng = np.random.default_rng(seed)
    frame = GroupletFrame.plan((height, width), rng.integers(height * width, size=(scales, height * width)))
    image = rng.standard_normal((height, width)).astype(np.float32)
    layers = frame.analyze(image)
    weights = [2.0 ** -(scale + 1) for scale in range(scales)] + [2.0**-scales]
    energy = sum(weight * (layer**2).sum() for weight, layer in zip(weights, layers, strict=True))
    assert energy == pytest.approx((image**2).sum(), rel=1e-4)
    np.testing.assert_allclose(frame.reconstruct(layers), image, atol=1e-4)


def test_associations_land_on_the_flow_lines():
    rows, columns = np.mgrid[:96, :96]
    position = (columns - 48) + 1j * (48 - rows)
    circling = unit((1j * position).astype(np.complex64))
    ring = (np.abs(position) > 16) & (np.abs(position) < 40)
    for scale, targets in enumerate(association_fields(circling, 4)):
        exact = position[ring] * np.exp(1j * 2**scale / np.abs(position[ring]))
        assert np.abs(position.ravel()[targets[ring]] - exact).max() < 1
