import numpy as np
import pytest
from scipy import ndimage
from texloom.core.flow.currents import Current
from texloom.core.flow.fields import root_mean_square
from texloom.core.flow.fluid import Fluid
from texloom.core.transforms.warp import warp


def smooth_field(shape, seed=0):
    parts = ndimage.gaussian_filter(
        np.random.default_rng(seed).standard_normal((2, *shape)), (0, 4, 4), mode="wrap"
    )
    return ((parts[0] + 1j * parts[1]) / parts.std()).astype(np.complex64)


def taylor_green(side, waves=1):
    down, right = (np.mgrid[:side, :side] + 0.5) * (2 * np.pi * waves / side)
    return (np.sin(right) * np.cos(down) + 1j * np.cos(right) * np.sin(down)).astype(np.complex64)


def divergence(field):
    down, right = np.meshgrid(*map(np.fft.fftfreq, field.shape), indexing="ij")
    return np.fft.ifft2(2j * np.pi * (right * np.fft.fft2(field.real) - down * np.fft.fft2(field.imag))).real


def test_projection_removes_a_gradient_and_keeps_a_vortex():
    down, right = np.mgrid[:48, :48] * (2 * np.pi / 48)
    gradient = np.cos(right + 2 * down) * (1 - 2j)
    projected = Fluid(0, walls=False).project((taylor_green(48) + gradient).astype(np.complex64))
    np.testing.assert_allclose(projected, taylor_green(48), atol=1e-5)


def test_a_step_leaves_no_divergence():
    field = smooth_field((45, 64))
    assert (
        np.abs(divergence(Fluid(0.1, walls=False).step(field))).max() < 1e-5 * np.abs(divergence(field)).max()
    )


@pytest.mark.parametrize("walls", [False, True])
@pytest.mark.parametrize("viscosity", [0.2, 0.6])
def test_taylor_green_vortex_decays_at_the_exact_rate(viscosity, walls):
    field = start = 0.05 * taylor_green(64)
    for _ in range(60):
        field = Fluid(viscosity, walls).step(field)
    rate = -np.log(root_mean_square(field) / root_mean_square(start)) / 60
    assert rate == pytest.approx(2 * viscosity * (2 * np.pi / 64) ** 2, rel=0.01)


def test_nothing_flows_through_walls():
    field = Fluid(0.1, walls=True).step(smooth_field((64, 64)) + 1)
    assert np.abs(field.real.mean(0)).max() < 1e-4 and np.abs(field.imag.mean(1)).max() < 1e-4
    assert np.abs(field.real[:, [0, -1]]).mean() < 0.15 * np.abs(field.real).mean()


def test_warp_agrees_with_scipy():
    picture, moves = smooth_field((40, 56), 1).real, 30 * smooth_field((40, 56))
    rows, columns = np.mgrid[:40, :56]
    expected = ndimage.map_coordinates(picture, [rows + moves.imag, columns - moves.real], mode="grid-wrap")
    np.testing.assert_allclose(warp([picture], moves)[0], expected, atol=0.005)


def current(fade=0.0):
    return Current(np.ones((32, 32), np.complex64), Fluid(1.0, walls=False), 0.3, 1.0, 8, fade, seed=0)


def test_swirling_lasts_unless_asked_to_fade():
    swirl = [field.std() for field in current().velocities(600, loop=False)]
    assert np.mean(swirl[-100:]) == pytest.approx(np.mean(swirl[100:200]), rel=0.3) and swirl[-1] > 0.15
    assert root_mean_square(list(current(0.05).velocities(100, loop=False))[-1]) < 0.01


def test_looping_velocity_returns_smoothly():
    fields = np.array(list(current().velocities(40, loop=True)))
    steps = np.abs(np.roll(fields, -1, 0) - fields).mean((1, 2))
    assert steps[-1] < np.median(steps) and np.abs(fields[20] - fields[0]).mean() > 5 * np.median(steps)
