import numpy as np
import pytest
from helpers import degrees_off, exemplars, judge, needs_shared, worst_seam
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from texloom import core
from texloom.core.flow.direction import Flow
from texloom.core.flow.fields import slope_of
from texloom.core.flow.photo_flow import PhotoFlow
from texloom.core.models.stripes.iterating import SlopeModel
from texloom.core.models.stripes.measuring import measure_waves
from texloom.core.models.stripes.phase import PhaseModel
from texloom.core.models.stripes.tensor import block_slopes, descend, parameters, tensor_of
from texloom.core.transforms.multiscale import CircularMultiscale

ROWS, COLUMNS = np.mgrid[:192, :192]


def wave(period, angle):
    return np.cos(2 * np.pi / period * (COLUMNS * np.cos(angle) - ROWS * np.sin(angle)) + 1).astype(
        np.float32
    )


def spacing_of(image):
    """For a cosine, the squared slope over the squared value is the squared frequency."""
    down, right = np.gradient(image[..., 0] - 0.5)
    return 2 * np.pi / np.arcsin(np.sqrt((down**2 + right**2).mean() / ((image - 0.5) ** 2).mean()))


@given(st.floats(4, 30), st.floats(0, np.pi))
def test_analysis_recovers_a_wave(period, angle):
    waves = measure_waves(0.3 * wave(period, angle))
    inner = tuple(slice(side // 4, -(side // 4)) for side in waves.values.shape)
    np.testing.assert_allclose(np.abs(waves.vectors[inner]), 2 * np.pi / period, rtol=0.05)
    np.testing.assert_allclose(np.abs(waves.values[inner]), 0.3, rtol=0.15)
    turn = np.angle(waves.vectors[inner] * np.exp(-1j * angle))
    assert np.degrees(np.abs(np.sin(turn))).max() < 3 and abs(np.cos(turn).mean()) > 0.99
    assert np.abs(waves.at_pixels((192, 192)).real - 0.3 * wave(period, angle))[48:-48, 48:-48].mean() < 0.06


@pytest.mark.parametrize("spacing", [9, 20, 45])
@pytest.mark.parametrize("options", [{}, {"smoothness": 1}, {"geometry": "rings"}])
def test_stripes_have_the_asked_spacing_and_tile(spacing, options):
    made = core.stripes((400, 360), spacing, **options)
    assert spacing_of(made) == pytest.approx(spacing, rel=0.1) and worst_seam(made) < 2


def test_spacing_follows_a_map():
    made = core.stripes(512, np.repeat([[10.0, 24.0]], 16, 1))
    assert spacing_of(made[:, 60:200]) == pytest.approx(10, rel=0.1)
    assert spacing_of(made[:, 316:456]) == pytest.approx(24, rel=0.1)


def test_phase_keeps_spacing_colours_and_a_flow():
    level = (wave(12, 0.3) > 0.5)[..., None]
    photo, flow, notes = (
        np.where(level, (0.9, 0.8, 0.2), (0.1, 0.1, 0.4)),
        np.zeros((192, 192)) + 0.5 * np.sin(COLUMNS * np.pi / 96),
        [],
    )
    made = core.synthesize(ndimage.gaussian_filter(photo, (1, 1, 0)), 192, flow=flow, note=notes.append)
    assert "chose Ridges" in notes[-1] and degrees_off(made, flow) < 5
    assert np.median(2 * np.pi / np.abs(measure_waves(made[..., 0]).vectors)) == pytest.approx(12, rel=0.1)
    assert (made[..., 0] > 0.5).mean() == pytest.approx(level.mean(), abs=0.03)


def test_the_phase_loop_is_the_papers():
    """Section 3.3 step by step, with dense matrices for the derivatives and least squares for Poisson."""
    side = 21
    bent = np.cos(0.5 * COLUMNS + 0.1 * ROWS + 2.5 * np.sin(ROWS / 17) + 2 * np.sin(COLUMNS / 23))
    model = SlopeModel.learn(measure_waves(bent.astype(np.float32)).vectors)
    apart = np.subtract.outer(np.arange(side), np.arange(side))
    derivative = (
        np.pi / side * (-1.0) ** apart / np.sin(np.pi * np.where(apart, apart, 1) / side) * (apart != 0)
    )
    gradient = np.vstack([np.kron(np.eye(side), derivative), -np.kron(derivative, np.eye(side))])

    phase = noise = np.random.default_rng(0).standard_normal(side**2)
    mean_slope, misfits = 0, []
    for rounds in range(1, 5):
        right, up = (gradient @ phase).reshape(2, side, side)
        slope = right + 1j * up + mean_slope
        frequency = model.frequency.project(np.abs(slope).astype(np.float32))
        angle = np.angle(model.direction.project(np.exp(1j * np.angle(slope)).astype(np.complex64)))
        wanted = np.concatenate([frequency * np.cos(angle), frequency * np.sin(angle)]).ravel()
        phase = np.linalg.lstsq(gradient, wanted, rcond=1e-9)[0]
        vectors = frequency * np.exp(1j * angle)
        mean_slope = vectors.mean()
        found = model.iterate(slope_of(noise.reshape(side, side).astype(np.float32)), rounds)
        assert np.abs(found - vectors).mean() < 0.02 * vectors.std()
        misfits.append((wanted - gradient @ phase).reshape(2, -1).std(1).sum())
    assert misfits[-1] < 0.7 * misfits[0]


def test_ridges_that_run_freely_have_no_kinks():
    """A new flow has folds where stripes would meet at an angle, and the loop rounds them."""
    rings = 0.5 + 0.4 * np.cos(np.hypot(ROWS - 80, 0.8 * COLUMNS - 70) * 2 * np.pi / 9).astype(np.float32)
    flow = Flow.of(PhotoFlow.learn(rings[None]).model.sample((256, 256), np.random.default_rng(0)))

    def disorder(is_steered):
        made = PhaseModel.learn(rings).sample((256, 256), flow, is_steered, np.random.default_rng(0))
        tensor = slope_of(made) ** 2
        return 1 - np.abs(ndimage.gaussian_filter(tensor, 3, mode="wrap")).mean() / np.abs(tensor).mean()

    assert disorder(False) < 0.7 * disorder(True)


def test_tensor_parameters_agree_with_eigenvalues():
    (a, c), (_, b) = tensor = np.array([[3.0, 0.7], [0.7, 1.2]])
    (small, large), vectors = np.linalg.eigh(tensor)
    energy, anisotropy, turn = parameters(np.array([a + b]), np.array([a - b + 2j * c]))
    np.testing.assert_allclose(
        [energy, anisotropy], [[large + small], [((large - small) / (large + small)) ** 2]]
    )
    np.testing.assert_allclose(turn, (vectors[0, 1] + 1j * vectors[1, 1]) ** 2)


def test_descent_reaches_a_tensor_field():
    noise = ndimage.gaussian_filter(
        np.random.default_rng(0).standard_normal((96, 96)), 1, mode="wrap"
    ).astype(np.float32)
    trace = np.full_like(tensor_of(*block_slopes(noise))[0], 0.2)
    reached, rest = tensor_of(*block_slopes(descend(noise, trace, trace * np.complex64(0.9j), 40)))
    assert np.abs(reached / trace - 1).mean() < 0.1 and np.abs(rest / trace - 0.9j).mean() < 0.15


def test_circular_matching_does_not_see_the_jump_in_angles():
    near_pi, any_angle = np.pi + 0.2 * wave(30, 1), np.random.default_rng(0).uniform(0, 6.28, (64, 64))
    matched = CircularMultiscale.learn(np.exp(1j * near_pi).astype(np.complex64)).project(
        np.exp(1j * any_angle).astype(np.complex64)
    )
    assert np.abs(np.angle(-matched)).max() < 0.21


@needs_shared
def test_phase_and_tensor_beat_their_rivals_on_shapes():
    photos = exemplars("oriented")

    def shapes(name, method):
        return judge().shapes(photos[name], core.synthesize(photos[name], 384, method))

    assert all(
        shapes(name, "phase") < shapes(name, "grouplet") for name in ("fingerprint", "dunes", "zebra_stripes")
    )
    assert all(
        shapes(name, "tensor") < shapes(name, "pyramid") for name in ("fingerprint", "wood_grain_grey")
    )
