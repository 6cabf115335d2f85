import numpy as np
import pytest
from helpers import degrees_off, sample, worst_seam
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from texloom import core
from texloom.core import cache
from texloom.core.flow.estimate import estimate_orientation
from texloom.core.flow.fields import angles
from texloom.core.methods.textures import METHODS
from texloom.core.settings import canvas
from texloom.core.transforms.resizing import resize_averaged

each_method = pytest.mark.parametrize("method", METHODS)


@each_method
@given(
    size=st.tuples(st.integers(1, 90), st.integers(1, 90)),
    side=st.integers(16, 50),
    channels=st.integers(1, 4),
)
def test_any_size_and_channel_count(method, size, side, channels):
    exemplar = np.dstack([sample("marble", side), sample("wood", side)])[:, :16, :channels]
    made = core.synthesize(exemplar, size, method)
    assert made.shape == (size[1], size[0], channels) and made.dtype == np.float32
    assert exemplar.min() <= made.min() <= made.max() <= exemplar.max()


@each_method
def test_tiles_and_keeps_mean_and_contrast(method):
    exemplar = sample("wood", 160)
    made = core.synthesize(exemplar, (203, 171), method)
    assert worst_seam(made) < 2
    np.testing.assert_allclose(made.mean((0, 1)), exemplar.mean((0, 1)), atol=0.02)
    np.testing.assert_allclose(made.std((0, 1)), exemplar.std((0, 1)), rtol=0.15)


@each_method
def test_seed_alone_decides_the_pixels(method, monkeypatch):
    def make(threads, seed):
        monkeypatch.setenv("TEXLOOM_THREADS", threads)
        return core.synthesize(sample("marble"), (400, 380), method, seed=seed)

    first, other = make("1", 1), make("1", 2)
    assert np.array_equal(first, make("3", 1))  # from the cache
    cache.models.entries.clear()
    assert np.array_equal(first, make("4", 1))
    assert np.abs(first - other).mean() > 0.03


@each_method
def test_hdr_stays_hdr(method):
    exemplar = np.exp(14 * (sample("sand") - 0.6))
    made = core.synthesize(exemplar, 128, method)
    assert np.quantile(made, 0.99) == pytest.approx(np.quantile(exemplar, 0.99), rel=0.35)
    assert np.median(made) == pytest.approx(np.median(exemplar), rel=0.35)


@each_method
def test_colour_under_transparency_does_not_leak(method):
    exemplar = np.dstack([sample("wood"), sample("marble")[..., 0] > 0.4]).astype(np.float32)
    hidden = exemplar.copy()
    hidden[exemplar[..., 3] == 0, :3] = (0, 1, 0)
    made = core.synthesize(hidden, 96, method)
    assert np.array_equal(made, core.synthesize(exemplar, 96, method))
    assert made[..., 3].mean() == pytest.approx(exemplar[..., 3].mean(), abs=0.15)


@each_method
def test_flat_and_grey_stay_so(method):
    np.testing.assert_allclose(core.synthesize(np.full((20, 20, 3), 0.3), 24, method), 0.3, atol=1e-6)
    made = core.synthesize(sample("wood")[..., [0, 0, 0]], 64, method)
    assert np.ptp(made, axis=2).max() < 1e-4 < made.std()


def test_integer_exemplars_equal_float_ones_and_are_left_alone():
    floats = sample("wood")[..., 0]
    bytes_, kept = (floats * 255).round().astype(np.uint8), floats.copy()
    expected = core.synthesize(floats, 40, "gaussian")
    for exemplar in (bytes_, bytes_.astype(np.uint16) * 257):
        np.testing.assert_allclose(core.synthesize(exemplar, 40, "gaussian"), expected, atol=1e-5)
    assert np.array_equal(floats, kept)


def test_nan_pixels_are_filled_and_reported():
    exemplar, notes = sample("wood").copy(), []
    exemplar[5:8, 5:8] = np.nan
    assert np.isfinite(core.synthesize(exemplar, 40, note=notes.append)).all()
    assert "9 NaN" in notes[0]


@pytest.mark.parametrize("angle", [0, 0.3, np.pi / 2, 2.2, "waves"])
def test_follows_a_given_flow(angle):
    waves = 0.8 * np.sin(np.arange(192) * 2 * np.pi / 192)
    flow = np.zeros((160, 192)) + (waves if angle == "waves" else angle)
    assert degrees_off(core.synthesize(sample("wood", 200), (192, 160), flow=flow), flow) < 4


def test_grouplets_keep_the_length_of_fibres():
    def likeness_along(image):
        grey = image.mean(2)
        fine = grey - ndimage.gaussian_filter(grey, 2)
        return np.array([np.mean(fine[:, step:] * fine[:, :-step]) for step in (4, 8, 16)]) / np.mean(fine**2)

    wood = sample("wood", 256)
    made = core.synthesize(wood, 192, "grouplet", geometry="angle")
    np.testing.assert_allclose(likeness_along(made), likeness_along(wood), atol=0.14)


def test_copies_the_exemplars_geometry():
    exemplar = sample("marble", 256)
    flow = angles(resize_averaged(estimate_orientation(exemplar.mean(2)), (256, 256)))
    made = core.synthesize(exemplar, 256, "grouplet", geometry="exemplar")
    assert degrees_off(made, flow) < 6 and worst_seam(made) < 2
    assert degrees_off(core.synthesize(exemplar, 256, "grouplet"), flow) > 15


def test_progress_rises_to_one_and_a_preview_comes_early():
    fractions, previews = [], []
    core.synthesize(
        sample("marble"),
        128,
        "grouplet",
        progress=fractions.append,
        preview=lambda _: previews.append(fractions[-1]),
    )
    assert fractions == sorted(fractions) and fractions[-1] == 1 and len(fractions) > 5
    assert previews[0] < 0.3


def test_another_seed_or_size_skips_learning():
    cache.models.entries.clear()
    core.synthesize(sample("marble"), 32, "grouplet")
    learned = dict(cache.models.entries)
    core.synthesize(sample("marble"), 48, "grouplet", seed=9)
    assert learned and all(cache.models.entries[key] is model for key, model in learned.items())


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"exemplar": np.zeros((0, 0, 3))}, "empty"),
        ({"exemplar": np.zeros((4, 40, 3))}, "too small at 40x4"),
        ({"exemplar": np.zeros((20, 20, 7))}, "1 to 4 channels"),
        ({"exemplar": "wood.png"}, "array of numbers"),
        ({"exemplar": np.zeros((20, 20), np.int64)}, "convert it"),
        ({"exemplar": np.full((20, 20), np.nan)}, "only NaN"),
        ({"exemplar": np.zeros((20, 20, 4))}, "transparent"),
        ({"size": (0, 10)}, "width must be between"),
        ({"size": (10, 10**6)}, "height must be between"),
        ({"size": (10.5, 10)}, "whole number"),
        ({"size": (1, 2, 3)}, "size must be"),
        ({"method": "magic"}, "choose one of auto"),
        ({"seed": -1}, "seed must be between"),
        ({"geometri": "exemplar"}, "did you mean 'geometry'"),
        ({"flow": np.zeros((4, 4, 2))}, "array of angles"),
        ({"flow": np.full((4, 4), np.inf)}, "infinite angles"),
        ({"flow": np.zeros((4, 4)), "method": "gaussian"}, "cannot follow a flow"),
    ],
)
def test_bad_arguments_name_their_cause(changes, words):
    with pytest.raises(ValueError, match=words):
        core.synthesize(**{"exemplar": sample("wood", 32), "size": (32, 32)} | changes)


def test_a_size_beyond_free_memory_is_refused(monkeypatch):
    monkeypatch.setattr(canvas, "free_memory", lambda: 1e8)
    with pytest.raises(ValueError, match="GB of memory"):
        core.synthesize(sample("wood"), 4096)
