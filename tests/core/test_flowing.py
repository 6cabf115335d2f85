"""Photos that flow in their own shapes, around things."""

import numpy as np
import pytest
from helpers import ROOT, least_sharpness, load, material, sample, travel
from scipy import ndimage
from surfaces import distance_from, grit, stones
from texloom import core
from texloom.core.flow.fields import as_field
from texloom.core.models.advection.frames import AdvectedTexture
from texloom.core.transforms.edge_aware import smoothed_within_edges

ROCKS = (distance_from((160, 192), 50, 60) < 17) | (distance_from((160, 192), 120, 150) < 11)


def test_stones_keep_their_shapes_and_are_never_half_seen():
    """A cross-fade of two stills would show half of the stones at half their contrast."""
    photo = stones((300, 300), 22)
    frames = np.array(list(core.animate(photo, 256, 48, method="patch", swirl=1, speed=1.5)))[..., 0]
    still = core.synthesize(photo, 256, "patch")[..., 0]
    cut = (np.quantile(still, 0.05) + np.median(still)) / 2

    def roundness(picture):
        labels, count = ndimage.label(ndimage.binary_opening(picture > cut))
        points = (np.argwhere(labels == number) for number in range(1, count + 1))
        spreads = np.array([np.linalg.eigvalsh(np.cov(one.T)) for one in points if len(one) > 60])
        return np.median(np.sqrt(spreads[:, 0] / spreads[:, 1]))

    assert min(map(roundness, frames[::4])) > 0.8 * roundness(still)
    assert (frames < cut).mean((1, 2)).min() > 0.8 * (still < cut).mean()
    assert np.ptp(frames.mean((1, 2))) < 0.01


def test_normals_turn_with_the_fluid():
    maps = material(200)
    maps = {"color": maps["height"], "normal": maps["normal"]}
    still = np.dstack(list(maps.values())).transpose(2, 0, 1).astype(np.float32)
    rows, columns = np.mgrid[:50, :50] * 4 - 100
    places = as_field(columns, -rows)
    turned = AdvectedTexture(still, slice(1, 4))._frame(
        [places * np.complex64(1 - np.exp(-0.8j))] * 2, np.zeros((1, 1))
    )
    down, right = np.gradient(turned[0])
    inner = np.s_[50:150, 50:150]
    found, wanted = (turned[1] - 0.5 + 1j * (turned[2] - 0.5))[inner], (-right + 1j * down)[inner]
    assert abs(np.angle(np.vdot(wanted, found))) < 0.05


@pytest.mark.parametrize("method", ["patch", "grouplet"])
@pytest.mark.parametrize("options", [{}, {"drift": 2, "boundary": "walls", "geometry": "whirls"}])
def test_the_fluid_parts_around_obstacles(method, options):
    velocities = []
    made = core.animate(
        sample("marble"), (192, 160), 6, method=method, obstacles=ROCKS, velocity=velocities.append, **options
    )
    frames = np.array(list(made))
    assert not np.ptp(frames[:, ROCKS], axis=0).any() and np.ptp(frames[:, ~ROCKS], axis=0).mean() > 0.05
    for right, up in np.moveaxis(velocities, -1, 1):
        assert not right[ROCKS].any() and not up[ROCKS].any() and np.hypot(right, up).mean() > 1
        across, upward = np.gradient(right, axis=1), -np.gradient(up, axis=0)
        across, upward = (ndimage.gaussian_filter(one, 3)[~ROCKS] for one in (across, upward))
        assert (across + upward).std() < 0.25 * across.std()


def test_a_gap_carries_all_of_the_stream():
    """Between two banks, the flux is the same through every cross-section."""
    half_width = 48 + 24 * np.cos(np.arange(240) * 2 * np.pi / 240)
    banks, velocities = np.abs(np.arange(160) - 80)[:, None] > half_width, []
    made = core.animate(
        sample("sand"),
        (240, 160),
        1,
        strokes=[[(0, 0.5), (1, 0.5)]],
        obstacles=banks,
        foam=True,
        swirl=0,
        velocity=velocities.append,
        method="patch",
    )
    foam, right = next(made)["other_foam"], velocities[0][..., 0]
    np.testing.assert_allclose(right.sum(0), right.sum(0).mean(), rtol=0.03)
    assert (
        right[80, 120] > 2 * right[80, 0] > 1
        and foam[70:90, 110:150].mean() > 0.05 + foam[70:90, 10:40].mean()
    )


def test_obstacles_everywhere_are_refused():
    with pytest.raises(ValueError, match="no room"):
        core.animate(sample("sand"), 32, obstacles=np.ones((4, 4), bool))


@pytest.mark.parametrize(
    ("photo", "options", "label"),
    [
        (sample("marble", 320), {}, "Grain"),
        (stones((160, 160), 20), {}, "Pieces"),
        (stones((160, 160), 20), {"hold": 0.5}, "Grain"),
    ],
)
def test_auto_keeps_shapes_unless_there_is_a_grain_to_turn(photo, options, label):
    notes = []
    core.animate(photo, 32, note=notes.append, **options)
    assert f"chose {label}" in notes[-1]


def test_smoothing_stops_at_an_edge_and_wraps_around():
    values = np.random.default_rng(0).normal(np.arange(64) // 16 % 3 == 0, 0.2, (40, 64)).astype(np.float32)
    right = np.ones_like(values)
    right[:, [16, 48]] = 1e4
    smooth = smoothed_within_edges(
        values + np.float32(0.5) * (np.arange(64) < 16), np.ones_like(values), right, 12
    )
    assert (
        smooth[:, 15].mean() - smooth[:, 16].mean() > 1.2 and np.abs(smooth[:, 0] - smooth[:, -1]).max() < 0.1
    )


@pytest.mark.parametrize("method", ["patch", "gaussian", "tree"])
def test_a_longer_movie_keeps_the_flicker(method):
    gains = 1 + 0.15 * np.sin(np.arange(24) * 2 * np.pi / 6)
    clip = np.array(
        [0.7 * gain * sample("wood", 320)[3 * time :][:32, :32] for time, gain in enumerate(gains)]
    )
    own, made = (
        frames.mean((1, 2, 3))
        for frames in (clip, np.array(list(core.synthesize_movie(clip, 48, method=method))))
    )
    assert made.std() == pytest.approx(own.std(), rel=0.2)
    assert np.abs(np.diff(made)).mean() == pytest.approx(np.abs(np.diff(own)).mean(), rel=0.3)


@pytest.mark.parametrize("method", ["patch", "grouplet"])
def test_nothing_moves_where_a_flow_map_is_grey(method):
    guide, velocities = np.where(ROCKS[..., None], (128, 128, 128), (220, 128, 128)).astype(np.uint8), []
    made = core.animate(
        sample("marble"),
        (192, 160),
        4,
        method=method,
        guide=guide,
        geometry="flow_map",
        velocity=velocities.append,
    )
    frames = np.array(list(made))
    assert not np.ptp(frames[:, ROCKS], axis=0).any() and np.ptp(frames[:, ~ROCKS], axis=0).mean() > 0.05
    assert not np.array(velocities)[:, ROCKS].any()


def test_a_loop_stays_sharp_under_strong_swirl():
    frames = core.animate(load(ROOT / "samples" / "pebbles.jpg"), 192, 32, method="patch", swirl=2, speed=4)
    assert least_sharpness(frames) > 0.94


@pytest.mark.parametrize("surface_height", [0, 2])
def test_a_real_speed_is_metres_a_second(surface_height):
    straight = {"method": "patch", "swirl": 0, "geometry": "angle", "angle": np.pi / 4, "loop": False}
    real = {"real_speed": 2, "fps": 25, "surface_width": 8, "surface_height": surface_height}
    first, second = (frame[..., 0] for frame in core.animate(grit((200, 200)), 160, 2, **straight, **real))
    metres = 2 / 25 / np.sqrt(2)
    assert travel(first, second) == pytest.approx(
        160 * metres * (1 / 8 + 1j / (surface_height or 8)), abs=0.2
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [({"real_speed": 1}, "needs the surface's width"), ({"real_speed": 9, "surface_width": 1}, "at most 3")],
)
def test_a_real_speed_that_cannot_be_shown_is_refused(options, words):
    with pytest.raises(ValueError, match=words):
        core.animate(sample("sand"), 64, **options)
