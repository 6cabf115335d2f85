import numpy as np
import pytest
from helpers import degrees_off, material, sample
from texloom import core
from texloom.core.methods.textures import METHODS


def correlations(maps):
    return np.corrcoef([maps[role][..., 0].ravel() for role in ("color", "roughness", "height")])


def check(made, photo, green=1):
    assert made.keys() == photo.keys()
    np.testing.assert_allclose(correlations(made), correlations(photo), atol=0.1)
    normals, height = 2 * made["normal"] - 1, made["height"][..., 0]
    np.testing.assert_allclose(np.linalg.norm(normals, axis=2), 1, atol=1e-4)
    down, right = np.gradient(height)
    assert (
        np.corrcoef(np.r_[normals[..., 0], green * normals[..., 1]].ravel(), np.r_[-right, down].ravel())[
            0, 1
        ]
        > 0.5
    )


@pytest.mark.parametrize("method", METHODS)
def test_maps_stay_aligned(method):
    check(core.synthesize(material(), 192, method), material())


@pytest.mark.parametrize("method", [name for name, method in METHODS.items() if method.follows_flow])
@pytest.mark.parametrize("green", [1, -1])
def test_normals_turn_with_the_flow_in_either_convention(method, green):
    photo = material()
    photo["normal"] = 0.5 + (photo["normal"] - 0.5) * (1, green, 1)
    made = core.synthesize(photo, 160, method, geometry="angle", angle=1.0)
    check(made, photo, green)
    assert degrees_off(made["height"], 1.0) < 7


def test_animations_mixes_and_tileable_photos_take_sets():
    photo = material()
    for made in (*core.animate(photo, 128, 3), *core.morph(photo, photo, 128, 2), core.make_tileable(photo)):
        check(made, photo)
    for method in ("patch", "tree", "grouplet", "gaussian"):
        check(core.mix([photo, photo], 160, method=method), photo)
        assert core.mix([sample("sand"), photo], 32, method=method).keys() == photo.keys()


def test_maps_of_other_sizes_are_fitted_and_bad_ones_refused():
    photo = material()
    assert core.synthesize(photo | {"roughness": photo["roughness"][::2, ::2]}, 32)["roughness"].shape == (
        32,
        32,
        1,
    )
    for extra, words in (
        ({"rougness": 0}, "did you mean"),
        ({"height": photo["height"][:50]}, "proportions"),
        ({"normal": photo["height"]}, "is grey"),
    ):
        with pytest.raises(ValueError, match=words):
            core.synthesize(photo | extra, 32)


def test_derived_maps_tile_and_agree():
    color = core.synthesize(sample("wood", 200), 128)
    maps = core.derive_maps(color, light_from=1) | {"color": color}
    check(maps, maps)
    # Maps tile if they do not depend on where the tile's edges lie. The network's grid has a pitch of 32.
    for role, moved in core.derive_maps(np.roll(color, (32, 64), (0, 1)), light_from=1).items():
        np.testing.assert_allclose(moved, np.roll(maps[role], (32, 64), (0, 1)), atol=0.02)
