import tracemalloc

import numpy as np
import pytest
from helpers import degrees_off, sample, worst_seam
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from texloom import core


def changes(frames):
    return np.abs(np.roll(frames, -1, 0) - frames).mean((1, 2, 3))


@pytest.mark.parametrize(
    "options", [{}, {"boundary": "walls"}, {"drift": 2, "drift_angle": 1, "diffusion": 0.3}]
)
@pytest.mark.parametrize("method", ["grouplet", "patch"])
def test_loops_tiles_and_travels_with_its_velocity(options, method):
    velocities, options = [], options | {"method": method}
    frames = np.array(
        list(core.animate(sample("marble", 192), (160, 144), 20, velocity=velocities.append, **options))
    )
    assert frames.shape == (20, 144, 160, 3)
    assert changes(frames).max() <= 1.3 * np.median(changes(frames))
    assert max(map(worst_seam, frames)) < 2
    detail = [(frame - ndimage.gaussian_filter(frame, (2, 2, 0), mode="wrap")).std() for frame in frames]
    assert min(detail) >= 0.9 * max(detail)

    grey, (rows, columns) = frames.mean(3), np.mgrid[:144, :160]
    for now, following, velocity in zip(grey, np.roll(grey, -1, 0), velocities, strict=True):
        moved = ndimage.map_coordinates(
            now, [rows + velocity[..., 1], columns - velocity[..., 0]], mode="grid-wrap"
        )
        assert ((following - moved) ** 2).mean() < 0.5 * ((following - now) ** 2).mean()


def test_without_a_loop_the_end_is_elsewhere():
    steps = changes(np.array(list(core.animate(sample("marble"), 96, 16, loop=False))))
    assert steps[-1] > 1.5 * np.median(steps)


@pytest.mark.parametrize("method", ["grouplet", "patch"])
def test_drift_alone_slides_the_picture(method):
    first, _, last = core.animate(
        sample("wood"), 64, 3, False, method=method, speed=0, drift=3, drift_angle=np.pi / 2
    )
    assert np.abs(last - np.roll(first, -6, 0)).mean() < 0.1 * np.abs(last - first).mean()


def test_starts_along_a_given_flow():
    flow = np.zeros((160, 160)) + 1 + 0.5 * np.sin(np.arange(160) * 2 * np.pi / 160)
    assert degrees_off(next(core.animate(sample("wood", 200), 160, 8, flow=flow)), flow) < 5


@pytest.mark.parametrize("method", ["grouplet", "patch"])
@given(st.tuples(st.integers(1, 50), st.integers(1, 50)), st.integers(1, 4), st.booleans(), st.integers(1, 3))
def test_any_size_and_length(method, size, count, loop, channels):
    frames = np.array(
        list(core.animate(sample("wood", 24)[..., :channels], size, count, loop, method=method))
    )
    assert frames.shape == (count, size[1], size[0], channels) and np.isfinite(frames).all()


@pytest.mark.parametrize("method", ["grouplet", "patch"])
def test_memory_does_not_grow_with_the_length(method, monkeypatch):
    # With several threads, the peak depends on which of their strips happen to overlap.
    monkeypatch.setenv("TEXLOOM_THREADS", "1")

    def peak(count):
        tracemalloc.start()
        for _ in core.animate(sample("wood", 32)[..., 0], 128, count, method=method, speed=4):
            pass
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(2)
    assert peak(64) < 1.3 * peak(32)


@pytest.mark.parametrize(
    ("options", "words"), [({"frames": 0}, "frames must be"), ({"fade": 0.1}, "cannot loop")]
)
def test_bad_arguments_fail_before_the_first_frame(options, words):
    with pytest.raises(ValueError, match=words):
        core.animate(sample("wood"), 32, **options)
