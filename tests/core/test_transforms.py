import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage, stats
from texloom.core.transforms import color, fourier
from texloom.core.transforms.areas import spread
from texloom.core.transforms.histogram import RANKS, Marginal, quantiles
from texloom.core.transforms.palette import Palette
from texloom.core.transforms.pyramid import Pyramid
from texloom.core.transforms.random_phase import random_phase_noise


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape).astype(np.float32)


@given(st.integers(1, 70), st.integers(1, 70), st.integers(0, 5))
def test_pyramid_is_a_tight_frame_at_any_size(height, width, bands):
    image, pyramid = noise(height, width), Pyramid.plan((height, width), bands)
    layers = pyramid.analyze(image)
    np.testing.assert_allclose(pyramid.reconstruct(layers), image, atol=1e-3)
    assert sum((layer**2).mean() for layer in layers) == pytest.approx((image**2).mean(), rel=1e-3)


def test_blur_agrees_with_scipy():
    image = noise(40, 51)
    np.testing.assert_allclose(
        fourier.blur(image, 2.5), ndimage.gaussian_filter(image, 2.5, mode="wrap"), atol=1e-3
    )


def test_periodic_component_has_the_images_laplacian_without_its_edge_jumps():
    image = noise(20, 27) + np.arange(27, dtype=np.float32)
    periodic = fourier.periodic_component(image)
    np.testing.assert_allclose(
        ndimage.laplace(periodic, mode="wrap"), ndimage.laplace(image, mode="nearest"), atol=1e-3
    )
    assert periodic.mean() == pytest.approx(image.mean(), abs=1e-4)


@given(st.integers(1, 3000), st.sampled_from([0, 1e-12, 1, 1e6]))
def test_quantiles_are_numpys_to_16_bits_of_the_range(count, spread):
    values = np.float32(spread) * (noise(count) ** 3 + 2)
    exact = np.quantile(values.astype(float), RANKS, method="hazen")
    np.testing.assert_allclose(quantiles(values), exact, rtol=1e-6, atol=np.ptp(values) / 65535)


def test_histogram_matching_agrees_with_sorting():
    values, wanted = noise(8000), np.random.default_rng(1).laplace(size=8000).astype(np.float32)
    by_sorting = np.sort(wanted)[stats.rankdata(values, "ordinal").astype(int) - 1]
    assert np.abs(Marginal.of(wanted).impose(values) - by_sorting).mean() < 0.01


def test_random_phase_keeps_spectrum_and_colour_links():
    picture = ndimage.gaussian_filter(noise(2, 32, 41), (0.6, 1, 2), mode="wrap")
    picture -= picture.mean((1, 2), keepdims=True)
    made = random_phase_noise(picture, (32, 41), np.random.default_rng(0))
    before, after = np.fft.fft2(picture), np.fft.fft2(made)
    np.testing.assert_allclose(after * after[0].conj(), before * before[0].conj(), atol=0.05)
    assert abs(np.corrcoef(picture.ravel(), made.ravel())[0, 1]) < 0.3


@pytest.mark.parametrize("shape", [(128, 200), (210, 128), (128, 333), (300, 300)])
def test_noise_from_a_larger_picture_has_no_echo(shape):
    rng = np.random.default_rng(0)
    made = random_phase_noise(rng.standard_normal((1, *shape), np.float32), (128, 128), rng)[0]
    correlation = np.fft.irfft2(np.abs(np.fft.rfft2(made)) ** 2).ravel() / made.size
    assert correlation[0] == pytest.approx(1, abs=0.05) and np.abs(correlation[1:]).max() < 0.06


def test_covariance_correction_reaches_the_wanted_covariance():
    actual, wanted = (np.cov(noise(3, 9, seed=seed)) for seed in (1, 2))
    matrix = color.covariance_correction(actual, wanted)
    np.testing.assert_allclose(matrix @ actual @ matrix.T, wanted, atol=1e-9)


def test_palette_invents_no_colours():
    colors = np.array([[0.8, 0.3, 0.1], [0.2, 0.7, 0.2], [0.45, 0.45, 0.45], [0.05, 0.05, 0.05]], np.float32)
    exemplar = colors[np.random.default_rng(0).integers(4, size=(128, 128))].transpose(
        2, 0, 1
    ) + 0.02 * noise(3, 128, 128)
    made = Palette.learn(exemplar).decode(noise(3, 128, 128, seed=5)).reshape(3, -1).T
    distance = np.linalg.norm(made[:, None] - colors, axis=2)
    assert (distance.min(1) < 0.12).mean() > 0.85
    np.testing.assert_allclose(np.bincount(distance.argmin(1)) / len(made), 0.25, atol=0.03)


def test_spread_keeps_what_is_known_and_ignores_the_rest():
    planes, weight = np.full((1, 21, 33), 9, np.float32), np.zeros((21, 33), np.float32)
    planes[0, 3:6, 4:9], weight[3:6, 4:9] = 0.25, 1
    np.testing.assert_allclose(spread(planes, weight), 0.25, atol=1e-5)
