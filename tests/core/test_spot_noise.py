import json

import numpy as np
import pytest
from helpers import ROOT, degrees_off, exemplars, load, needs_shared, sample, worst_seam
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage, signal, stats
from texloom import core
from texloom.core.models.spot.impacts import Impacts, Window
from texloom.core.models.spot.summation import spot_noise
from texloom.core.transforms.fourier import periodic_component


@pytest.fixture(scope="module")
def sand():
    return core.learn_texton(sample("sand", 200), 15)


def spectrum_of_model(exemplar):
    planes = np.array([periodic_component(plane - plane.mean()) for plane in exemplar.transpose(2, 0, 1)])
    return np.fft.fft2(planes) / np.sqrt(planes[0].size)


def relative_error(kernel, target):
    """Equation 1, for the best multiple of the kernel."""
    own = np.fft.fft2(kernel.transpose(2, 0, 1), target.shape[1:])
    own[:, 0, 0] = 0
    return np.sqrt(
        1
        - np.abs((target.conj() * own).sum(0)).sum() ** 2
        / (np.abs(target) ** 2).sum()
        / (np.abs(own) ** 2).sum()
    )


def luminance_texton(target, side):
    phase = np.angle(np.tensordot([1 / 3, 1 / 2, 1 / 6], target, 1))
    whole = np.fft.ifft2(target * np.exp(-1j * phase)).real
    return np.roll(whole, (side // 2, side // 2), (1, 2))[:, :side, :side].transpose(1, 2, 0)


def check_errors(exemplar, sides):
    target, textons = spectrum_of_model(exemplar), [core.learn_texton(exemplar, side) for side in sides]
    assert all(np.diff([texton.error for texton in textons]) < 0)
    assert textons[1].error == pytest.approx(relative_error(textons[1].kernel, target), abs=0.04)
    assert textons[1].error < relative_error(luminance_texton(target, sides[1]), target)
    return textons[1].error


def test_error_follows_equation_1_and_falls_as_the_support_grows():
    assert check_errors(sample("wood", 160), (7, 21, 61)) < 0.7


@needs_shared
def test_errors_on_micro_textures():
    assert max(check_errors(exemplar, (11, 31, 63)) for exemplar in exemplars("micro").values()) <= 0.65


def test_colour_correction_and_round_support():
    exemplar = sample("sand", 200)
    texton = core.learn_texton(exemplar, 20, support="round")
    flat = texton.kernel.reshape(-1, 3)
    np.testing.assert_allclose(flat.T @ flat, np.cov(exemplar.reshape(-1, 3).T), rtol=0.02)
    assert not texton.kernel[:2, :2].any() and texton.kernel[10].all()


@pytest.mark.parametrize("direct", [False, True])
@pytest.mark.parametrize("periodic", [False, True])
def test_equals_a_literal_algorithm_1(sand, direct, periodic):
    impacts, window = Impacts(3, 0.05), Window(-5, 250, 12, 40)
    reach = 0 if periodic else 14
    points = impacts.points(Window(window.top - reach, window.left - reach, 12 + reach, 40 + reach)).T - reach
    total = np.zeros((12, 40, 3))
    for row, column in points:
        for down, right in np.ndindex(15, 15):
            if periodic or (0 <= row + down < 12 and 0 <= column + right < 40):
                total[(row + down) % 12, (column + right) % 40] += sand.kernel[down, right]
    expected = (total - (total.mean((0, 1)) if periodic else 0.05 * sand.kernel.sum((0, 1)))) / np.sqrt(0.05)
    np.testing.assert_allclose(
        spot_noise(sand.kernel, impacts, window, periodic, direct).transpose(1, 2, 0), expected, atol=1e-5
    )


@pytest.mark.parametrize("impacts", [30, 0])
def test_covariance_is_the_textons_autocorrelation(sand, impacts):
    made = core.synthesize(sand, 700, impacts=impacts)[..., 1]
    covariance = np.fft.fftshift(np.fft.ifft2(np.abs(np.fft.fft2(made - made.mean())) ** 2).real) / made.size
    expected = np.pad(signal.correlate(sand.kernel[..., 1], sand.kernel[..., 1]), 10)
    np.testing.assert_allclose(covariance[326:375, 326:375], expected, atol=0.03 * expected.max())


@given(st.integers(-(10**8), 10**8), st.integers(-300, 300), st.sampled_from([0, 2, 30]), st.booleans())
def test_windows_agree_with_their_neighbours(sand, left, top, impacts, match_colors):
    options = {"endless": True, "impacts": impacts, "match_colors": match_colors}
    whole = core.synthesize(sand, (90, 70), left=left, top=top, **options)
    part = core.synthesize(sand, (50, 30), left=left + 40, top=top + 33, **options)
    assert np.abs(part - whole[33:63, 40:]).mean() < 1e-5 < 0.02 < whole.std()


def test_scale_map_sizes_the_grain(sand):
    made = core.synthesize(sand, 256, scale_map=np.repeat([[1.0, 2.5]], 32, 1))[..., 0]
    small, large = (np.diff(made[:, columns], axis=0).std() for columns in (slice(30, 90), slice(160, 220)))
    assert small / large == pytest.approx(2.3, rel=0.2)
    assert made[:, 30:90].std() == pytest.approx(made[:, 160:220].std(), rel=0.15)


def test_mask_chooses_between_textons(sand):
    wood = sample("wood")[..., 2]
    made = core.synthesize(sand, 256, second=wood, mask=np.repeat([[False, True]], 32, 1))
    np.testing.assert_allclose(made[:, 30:90].mean((0, 1)), sand.mean, atol=0.02)
    np.testing.assert_allclose(made[:, 160:220].mean((0, 1)), wood.mean(), atol=0.02)
    assert degrees_off(made[:, 160:220], 0) < 6 < degrees_off(made[:, 30:90], 0)


def test_impacts_turn_along_a_flow():
    flow = np.zeros((192, 192)) + 0.9 * np.sin(np.arange(192) * 2 * np.pi / 192)
    made = core.synthesize(np.rot90(sample("wood", 200)), 192, "spot", flow, side=21)
    assert degrees_off(made, flow) < 6 and worst_seam(made) < 2


@pytest.mark.parametrize("method", ["spot", "gaussian"])
def test_matching_colours_restores_the_histogram(method):
    exemplar = ndimage.gaussian_filter(np.random.default_rng(0).standard_normal((128, 128)), 1.5) ** 2 * 2
    plain, matched = (core.synthesize(exemplar, 200, method, match_colors=on) for on in (False, True))
    assert (
        stats.ks_2samp(matched.ravel(), exemplar.ravel())[0]
        < 0.04
        < 0.1
        < stats.ks_2samp(plain.ravel(), exemplar.ravel())[0]
    )


def test_a_saved_texton_gives_its_exemplars_pixels(sand):
    expected = core.synthesize(sample("sand", 200), 64, "spot", side=15, match_colors=True)
    assert np.array_equal(
        core.synthesize(core.Texton.from_json(sand.to_json()), 64, match_colors=True), expected
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"version": 2}, "version 2"),
        ({"format": "x"}, "no Texloom"),
        ({"mean": [1]}, "damaged"),
        ({"kernel": "x"}, "damaged"),
    ],
)
def test_bad_textons_are_refused(sand, changes, words):
    with pytest.raises(ValueError, match=words):
        core.Texton.from_json(json.dumps(json.loads(sand.to_json()) | changes))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "grouplet"}, "only with Spots"),
        ({"mask": np.ones((4, 4))}, "go together"),
        ({"scale_map": np.zeros((4, 4))}, "from 0.25 to 4"),
        ({"endless": True, "geometry": "rings"}, "endless plane"),
    ],
)
def test_bad_combinations_are_refused(sand, options, words):
    with pytest.raises(ValueError, match=words):
        core.synthesize(sand, 32, **options)


@pytest.mark.parametrize(
    "make",
    [
        lambda photo, note: core.synthesize(photo, 64, "gaussian", note=note),
        lambda photo, note: core.synthesize(photo, 64, "spot", note=note),
        lambda photo, note: core.learn_texton(photo, 9, note=note),
        lambda photo, note: core.mix([sample("sand"), photo], 64, method="gaussian", note=note),
    ],
    ids=["grit", "spots", "texton", "mix"],
)
@pytest.mark.parametrize("name", ["bricks.jpg", "pebbles.jpg", "sand.png"])
def test_noise_says_when_shapes_will_be_lost(make, name):
    notes = []
    make(load(ROOT / "samples" / name)[:400, :400], notes.append)
    warnings = [note for note in notes if "will be lost" in note and "use Pieces" in note]
    assert len(warnings) == (name != "sand.png")
