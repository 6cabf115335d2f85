import numpy as np
import pytest
from helpers import SHARED, load, needs_shared, worst_seam
from patterns import photographed
from scipy import ndimage
from surfaces import grit, noise
from texloom import core
from texloom.core.transforms.masks import hollows


@pytest.mark.parametrize("kind", ["bond", "hexagons"])
@pytest.mark.parametrize("joint", [0.1, 0.53, 0.9], ids=["dark", "as bright as the bricks", "pale"])
def test_joints_lie_low_rough_and_shaded_whatever_their_colour(kind, joint):
    is_joint = photographed(kind)[..., 0] < 0.2
    is_face = ~ndimage.binary_dilation(is_joint, iterations=5)
    maps = core.derive_maps(photographed(kind, joint=joint))
    height, roughness, occlusion = (maps[role][..., 0] for role in ("height", "roughness", "occlusion"))
    drop = height[is_face].mean() - height[is_joint].mean()
    assert drop > 0.15 and height[is_face].std() < 0.25 * drop
    assert roughness[is_joint].mean() > roughness[is_face].mean() + 0.05
    assert occlusion[is_joint].mean() < 0.9 < 0.97 < occlusion[is_face].mean()


def test_the_maps_of_a_tile_have_no_seam():
    tile = 0.5 + 2 * ndimage.gaussian_filter(
        np.random.default_rng(0).normal(0, 0.3, (300, 400)), 2, mode="wrap"
    )
    assert max(worst_seam(one) for one in core.derive_maps(tile).values()) < 2


def slope(image):
    return (2 * core.derive_maps(image)["normal"][..., :2] - 1).std()


def test_printed_colour_is_not_relief():
    rows, columns = np.indices((480, 480)) // 80
    chequers = np.where((rows + columns) % 2, 0.75, 0.12) * (1 + 0.06 * noise((480, 480), 2))
    assert slope(chequers) < 0.15 * slope(photographed("squares"))


@pytest.mark.parametrize("shape", [(1, 1), (3, 200), (40, 30)])
def test_tiny_and_flat_pictures_give_valid_maps(shape):
    assert np.allclose(core.derive_maps(np.full(shape, 0.4))["height"], 0.5, atol=1e-3)
    assert all(
        0 <= one.min() <= one.max() <= 1
        for one in core.derive_maps(grit((200, 200))[: shape[0], : shape[1]]).values()
    )


def test_hollows_are_scipys_black_top_hat():
    plane = noise((40, 50), 1.5)
    np.testing.assert_allclose(hollows(plane, 6), ndimage.black_tophat(plane, 13, mode="wrap"), atol=1e-6)


@needs_shared
def test_derived_normals_agree_with_scanned_ones():
    correlations = []
    for name in (
        "Bricks075B",
        "castle_brick_broken_06",
        "clay_roof_tiles",
        "coast_sand_rocks_02",
        "wood_floor_deck",
    ):
        files = sorted((SHARED / "exemplars" / "scans" / name).iterdir())
        color, scanned = (
            load(next(f for f in files if any(word in f.name for word in words)))
            for words in (("Color", "diff"), ("Normal", "nor_"))
        )
        pair = [
            ndimage.gaussian_filter(one, (1.5, 1.5, 0))
            for one in (core.derive_maps(color)["normal"], scanned)
        ]
        correlations += [
            np.corrcoef(pair[0][..., axis].ravel(), pair[1][..., axis].ravel())[0, 1] for axis in (0, 1)
        ]
    assert np.mean(correlations) >= 0.33
