"""The maps of water and lava."""

import numpy as np
import pytest
from helpers import material, sample, travel, worst_seam
from scipy import ndimage
from surfaces import distance_from, grit
from texloom import core
from texloom.core.models.liquids.plates import riding_plates

TO_THE_RIGHT = {"method": "patch", "swirl": 0, "geometry": "angle"}


def animated(liquid, size, frames, photo=None, **options):
    photo = grit((200, 200)) if photo is None else photo
    made = list(core.animate(photo, size, frames, liquid=liquid, **TO_THE_RIGHT | options))
    return {role: np.array([frame[role] for frame in made]) for role in made[0]}


def test_foam_collars_a_rock_and_trails_behind_it():
    away = distance_from((192, 256), 96, 70)
    maps = animated("water", (256, 192), 12, obstacles=away < 14, foam=True, speed=3)
    foam = maps["other_foam"].mean((0, 3))
    collar, open_water = foam[(away > 14) & (away < 20)].mean(), foam[:40].mean()
    behind, before = foam[86:106, 100:130].mean(), foam[86:106, 10:40].mean()
    assert collar > 0.3 > 0.05 > open_water and behind > 3 * before and behind > 0.1
    np.testing.assert_allclose(maps["transmission"], 1 - maps["other_foam"], atol=1e-5)
    assert not any(np.ptp(one[:, away < 14], axis=0).any() for one in maps.values())


def test_ripples_travel_with_the_water_and_are_gentle():
    normals = animated("water", 192, 2, speed=3, loop=False)["normal"]
    assert travel(*normals[..., 0]) == pytest.approx(3, abs=0.2)
    assert 0.05 < np.hypot(*(2 * normals[0, ..., :2].T - 1)).mean() < 0.2


@pytest.fixture(scope="module")
def lava():
    return animated("lava", 256, 32, speed=2)


def test_lava_is_dark_plates_with_the_glow_in_the_cracks(lava):
    glow, (_, down, _) = lava["emission"][0, ..., 0], lava["normal"][0].transpose(2, 0, 1)
    plates, _ = ndimage.label(ndimage.maximum_filter(glow, 5) < 0.03)
    assert lava["color"].mean() < 0.2 and 0.05 < (glow > 0.2).mean() < 0.4
    assert (np.bincount(plates.ravel())[1:] > 60).sum() > 30
    # The surface falls toward the glow.
    assert (
        np.corrcoef(np.gradient(ndimage.gaussian_filter(glow, 1), axis=0).ravel(), down.ravel())[0, 1] < -0.3
    )


def test_the_crust_rides_the_flow_and_loops(lava):
    glow = lava["emission"][..., 0]
    assert travel(glow[3], glow[5]) == pytest.approx(4, abs=0.3)
    steps = np.abs(glow - np.roll(glow, 1, 0)).mean((1, 2))
    assert steps.max() < 1.2 * steps.mean() and max(worst_seam(one[7]) for one in lava.values()) < 2


def test_plates_turn_with_a_whirl():
    """In a rigid rotation, a plate turns by the angle that it travels around the middle."""
    rows, columns = np.indices((64, 64)) * 4 - 128
    whirl = (0.02j * (columns - 1j * rows)).astype(np.complex64)
    first, *_, last = riding_plates(lambda: iter([whirl] * 11), 1, 0, (256, 256), np.random.default_rng(0))
    before, after = first.places - (128 + 128j), last.places - (128 + 128j)
    kept = (np.abs(before) < 90) & (last.ages > first.ages)
    np.testing.assert_allclose(after[kept] / before[kept], np.exp(-0.2j), atol=0.01)
    np.testing.assert_allclose(last.turns[kept], np.exp(-0.2j), atol=0.01)


@pytest.mark.parametrize("liquid", ["water", "lava"])
@pytest.mark.parametrize("size", [(1, 1), (3, 40), (67, 41)])
@pytest.mark.parametrize(
    "photo", [sample("sand", 40)[..., 0], np.full((32, 32, 4), 0.5)], ids=["grey", "flat"]
)
def test_liquids_of_any_size_and_photo(liquid, size, photo):
    for image in animated(liquid, size, 2, photo, foam=True, speed=size[0] % 3).values():
        assert image.shape[1:3] == size[::-1] and ((image >= 0) & (image <= 1)).all()


def test_a_scan_keeps_its_own_glow():
    scan = material() | {"emission": np.broadcast_to(np.float32([0, 0, 0.7]), (160, 160, 3))}
    np.testing.assert_allclose(
        animated("lava", 48, 1, scan)["emission"].mean((0, 1, 2)), (0, 0, 0.7), atol=0.01
    )
