import tracemalloc

import numpy as np
import pytest
import pywt
from helpers import sample, worst_seam
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats
from texloom import core
from texloom.core.models.tree.movies import temporal_threshold
from texloom.core.transforms import wavelet
from texloom.core.transforms.space_time import SpaceTimePyramid
from texloom.core.transforms.steerable import SteerablePyramid

each_method = pytest.mark.parametrize("method", ["patch", "gaussian", "tree"])
RNG = np.random.default_rng(0)


def rising(name="sand", frames=32, side=64):
    return np.array([sample(name, 320)[time : time + side, :side] for time in range(frames)])


@given(st.integers(1, 40))
def test_wavelet_agrees_with_pywavelets_and_reconstructs(half):
    values = np.random.default_rng(half).standard_normal((2 * half, 3))
    np.testing.assert_allclose(
        wavelet.split(values), pywt.dwt(values, "db5", "periodization", axis=0), atol=1e-9
    )
    np.testing.assert_allclose(wavelet.join(*wavelet.split(values)), values, atol=1e-9)


def test_space_time_pyramid_reconstructs():
    clip, pyramid = (
        RNG.random((8, 32, 48), np.float32),
        SpaceTimePyramid(SteerablePyramid.plan((32, 48), 3), 1),
    )
    layers = pyramid.analyze(clip)
    assert [layer.shape[:2] for layer in layers] == [(1, 8), (4, 8), (5, 4), (5, 2), (1, 2)]
    np.testing.assert_allclose(pyramid.reconstruct(layers), clip, atol=1e-3)
    assert temporal_threshold(np.linspace(-1, 1, 1001), 30) == pytest.approx(0.6, abs=0.01)


@each_method
def test_loops_still_rises_and_copies_no_frame(method):
    clip = rising()
    made = np.array(list(core.synthesize_movie(clip, 70, method=method)))
    steps = np.abs(np.roll(made, -1, 0) - made).mean((1, 2, 3))
    assert made.shape == (70, 64, 64, 3) and steps.max() <= 1.6 * np.median(steps)
    assert 0.75 < np.median(steps) / np.abs(np.diff(clip, axis=0)).mean() < 1.3
    up, down = (np.abs(np.roll(made, -1, 0) - np.roll(made, shift, 1)).mean() for shift in (-1, 1))
    assert up < 0.7 * down
    assert min(np.abs(clip - frame).mean((1, 2, 3)).min() for frame in made) > 0.02 * clip.std()


@each_method
def test_any_size_tiles_and_mixes(method):
    first, second = rising(frames=9, side=40), 0.3 * rising("marble", 13, 33)[..., 0]
    made = np.array(list(core.synthesize_movie(first, 11, (75, 50), second=second, method=method, tile=True)))
    assert made.shape == (11, 50, 75, 3) and np.median(list(map(worst_seam, made))) < 2
    assert second.mean() + 0.03 < made[..., 0].mean() < first[..., 0].mean() - 0.03
    assert np.isfinite(next(core.synthesize_movie(first, 1, (3, 2), method=method))).all()


@each_method
def test_memory_does_not_grow_with_the_length(method, monkeypatch):
    # With several threads, the peak depends on which of their strips happen to overlap.
    monkeypatch.setenv("TEXLOOM_THREADS", "1")

    def peak(count):
        tracemalloc.start()
        for _ in core.synthesize_movie(rising(frames=8)[..., 0], count, method=method):
            pass
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(1)
    assert peak(80) < 1.3 * peak(16)


@pytest.mark.parametrize(
    ("shape", "words"),
    [((3, 32, 32), "at least 8"), ((9, 8, 8), "at least 16"), ((300, 512, 512), "limit is")],
)
def test_bad_clips_give_the_limit(shape, words):
    with pytest.raises(ValueError, match=words):
        core.synthesize_movie(np.broadcast_to(np.float32(0), shape), 10)


def crackling(count=100_000):
    rng = np.random.default_rng(1)
    rumble = signal.lfilter(*signal.butter(2, 0.02), rng.standard_normal((count, 2)), axis=0)
    pops = signal.lfilter([1], [1, -1.2, 0.8], (rng.random(count) < 4e-4) * 0.3)
    return 0.3 * rumble + pops[:, None]


def test_sound_keeps_its_octaves_and_crackles_and_loops():
    sound = crackling()
    made = core.synthesize_sound(sound, 333_333)
    assert made.shape == (333_333, 2) and made.dtype == np.float32

    def octaves(samples):
        return 10 * np.log10(
            np.add.reduceat(signal.welch(samples[:, 0], nperseg=4096)[1], 2 ** np.arange(2, 11))
        )

    np.testing.assert_allclose(octaves(made), octaves(sound), atol=2)
    assert stats.kurtosis(np.diff(made[:, 0])) == pytest.approx(stats.kurtosis(np.diff(sound[:, 0])), rel=0.3)
    assert signal.correlate(made[:, 0], sound[:, 0]).max() < 0.7 * (sound[:, 0] ** 2).sum()


@given(st.integers(300, 30_000), st.integers(0, 99))
def test_a_smooth_sound_has_no_click_at_the_loop_point(length, seed):
    hum = signal.lfilter(*signal.butter(4, 0.03), np.random.default_rng(2).standard_normal(20_000))
    made = core.synthesize_sound(hum, length, seed=seed)[:, 0]
    assert abs(made[0] - made[-1]) <= 1.1 * np.abs(np.diff(made)).max() < 3 * np.abs(np.diff(hum)).max()


def test_a_short_sound_gives_the_limit():
    with pytest.raises(ValueError, match="between 2048"):
        core.synthesize_sound(np.zeros(100), 1000)
