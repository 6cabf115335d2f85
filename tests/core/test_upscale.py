"""The same result with more pixels, and with the photo's own detail."""

from functools import cache

import numpy as np
import pytest
from helpers import worst_seam
from meshes import shuffled_sheet, torus
from patterns import rows_of
from PIL import Image
from scipy import ndimage
from surfaces import distance_from, fibres, grit, noise, stones
from texloom import core
from texloom.core.transforms.relief import normal_map_of

SHAPE, SIDE = (1300, 1500), 256
PAINTED = distance_from((64, 64), 30, 30) < 18


@cache
def photo(kind):
    """Its fine grain is lost in a small tile."""
    grain = 0.05 * noise(SHAPE, 0.9, 5)[..., None]
    if kind == "bricks":
        return (rows_of([90], (190, 400), SHAPE) + grain).clip(0, 1)
    if kind == "fibres":
        return fibres(SHAPE) + 0.04 * noise(SHAPE, (12, 0.7), 5)[..., None]
    broad = stones(SHAPE, 130) if kind == "stones" else grit(SHAPE) + 0.08 * noise(SHAPE, 9, 3)[..., None]
    return (broad + grain).clip(0, 1)


def resized(image, side):
    planes = [Image.fromarray(np.ascontiguousarray(plane)) for plane in image.transpose(2, 0, 1)]
    return np.dstack([plane.resize((side, side), Image.LANCZOS) for plane in planes])


def fine(image):
    return image - ndimage.gaussian_filter(image, (1.2, 1.2, 0), mode="wrap")


def likeness(one, other):
    return np.corrcoef(one.ravel(), other.ravel())[0, 1]


def check(small, large, least_likeness=0.95):
    side = len(small)
    assert large.shape == (side * 4, side * 4, small.shape[2])
    assert likeness(resized(large, side).mean(2), small.mean(2)) >= least_likeness
    assert fine(large).std() >= 1.3 * fine(resized(small, side * 4)).std()


USES = {
    "tile": ("stones", {}),
    "small pieces": ("stones", {"patch_size": 0.2}),
    "bricks": ("bricks", {}),
    "flow": ("fibres", {"method": "patch", "geometry": "waves"}),
    "layout": ("stones", {"layout": PAINTED}),
    "corners": ("stones", {"corners": "0.1,0.1 0.9,0.05 1,1 0,0.9"}),
    "mask": ("grit", {"ignore": PAINTED}),
    "grain": ("fibres", {"method": "grouplet"}),
    "real detail": ("fibres", {"method": "grouplet", "detail": True}),
    "grit": ("grit", {"method": "gaussian"}),
}


@pytest.mark.parametrize("use", USES)
def test_it_is_the_same_tile_with_more_detail(use):
    kind, options = USES[use]
    small, large = (core.synthesize(photo(kind), SIDE, upscale=times, seed=3, **options) for times in (1, 4))
    check(small, large)
    assert worst_seam(large) < 2 or use == "bricks"  # whose joints are as abrupt as a cut


@pytest.mark.parametrize("tiling", ["horizontal", "vertical"])
def test_a_trim_does_not_leak_from_one_open_edge_to_the_other(tiling):
    layers = 0.5 * photo("grit") + np.linspace(0, 0.5, SHAPE[0], dtype=np.float32)[:, None, None]
    turned = (lambda image: image.swapaxes(0, 1)) if tiling == "vertical" else (lambda image: image)
    small, large = (turned(core.synthesize(turned(layers), SIDE, tiling=tiling, upscale=k)) for k in (1, 4))
    check(small, large)
    assert large[[0, -1]].mean((1, 2)) == pytest.approx(small[[0, -1]].mean((1, 2)), abs=0.03)


@pytest.mark.parametrize("method", ["patch", "grouplet", "gaussian"])
def test_a_mix(method):
    photos = [photo("grit"), photo("fibres")]
    check(*(core.mix(photos, SIDE, method=method, upscale=times) for times in (1, 4)))


@pytest.mark.parametrize(("method", "kind"), [("patch", "stones"), ("grouplet", "fibres")])
def test_a_mesh(method, kind):
    check(*(core.cover_mesh(photo(kind), *torus(), SIDE, method=method, upscale=k) for k in (1, 4)))


def test_the_detail_is_the_photos_own():
    # No model could know that this photo is grainy only where it is light.
    is_light = noise(SHAPE, 25, 2) > 0
    large = core.synthesize(0.3 + is_light * (0.4 + 0.06 * noise(SHAPE, 0.9)), SIDE, "patch", upscale=4)
    light, dark = (ndimage.binary_erosion(part[..., 0], iterations=8) for part in (large > 0.5, large < 0.5))
    assert fine(large)[light].std() > 10 * fine(large)[dark].std()


def normal_map(height):
    return normal_map_of(height, 8).transpose(1, 2, 0)


def test_all_maps_get_detail_that_agrees():
    height = photo("grit")[..., 0]
    maps = {"color": photo("grit"), "height": height, "normal": normal_map(height)}
    for options in ({}, {"geometry": "angle", "angle": 0.8}):
        small, large = (core.synthesize(maps, SIDE, "patch", upscale=k, **options) for k in (1, 4))
        for role in maps:
            # These normals are nearly all grain, and a turn changes which of it the small tile can show.
            check(small[role][..., :2], large[role][..., :2], 0.88 if options and role == "normal" else 0.95)
            assert fine(large[role]).std() > 0.7 * fine(np.atleast_3d(maps[role])).std()
        assert np.ptp(large["normal"][..., 0]) > 1.5 * np.ptp(small["normal"][..., 0])
        assert likeness(fine(large["color"])[..., 0], fine(large["height"])) > 0.95
        assert (
            likeness(fine(large["normal"])[..., :2], fine(normal_map(large["height"][..., 0]))[..., :2]) > 0.6
        )


def test_fine_normals_turn_with_the_islands_of_a_uv_map():
    height = photo("grit")[..., 0]
    maps = {"height": height, "normal": normal_map(height)}
    large = core.cover_mesh(maps, *shuffled_sheet(), SIDE, upscale=4)
    assert likeness(fine(large["normal"])[..., :2], fine(normal_map(large["height"][..., 0]))[..., :2]) > 0.6


def test_pixel_art_keeps_its_colours_and_its_hard_edges():
    art = np.rint(stones((64, 64), 9) * 5) / 5
    small, large = (core.synthesize(art, 48, upscale=times) for times in (1, 4))
    assert np.array_equal(large, small.repeat(4, 0).repeat(4, 1))


@pytest.mark.parametrize(("side", "words"), [(200, "no more detail to give"), (700, "no more detail beyond")])
def test_a_note_says_when_the_photo_has_no_more_detail(side, words):
    notes = []
    assert core.synthesize(photo("stones")[:side, :side], SIDE, upscale=8, note=notes.append).shape[0] == 2048
    assert words in notes[-1]
    core.synthesize(photo("stones"), SIDE, upscale=2, note=notes.append)
    assert "no more detail" not in notes[-1]


@pytest.mark.parametrize("method", ["phase", "spot", "tree", "tensor", "pyramid"])
def test_other_models_refuse_and_say_why(method):
    with pytest.raises(ValueError, match="cannot be upscaled, since"):
        core.synthesize(grit((64, 64)), 64, method, upscale=2)


def test_bad_factors_name_the_limit():
    with pytest.raises(ValueError, match="1, 2, 4 or 8"):
        core.synthesize(grit((64, 64)), 64, upscale=3)
    with pytest.raises(ValueError, match="the limit is"):
        core.synthesize(grit((64, 64)), 4096, upscale=8)
    with pytest.raises(ValueError, match="cannot be upscaled"):
        core.mix([grit((64, 64))] * 2, 64, method="tree", upscale=2)


@pytest.mark.parametrize("use", ["mask", "grain", "grit"])
def test_progress_never_goes_back(use):
    (kind, options), shares = USES[use], []
    core.synthesize(photo(kind), 128, upscale=2, progress=shares.append, **options)
    assert shares == sorted(shares) and shares[-1] == 1


def test_auto_chooses_a_method_that_can_be_upscaled():
    photo, notes = stones((64, 64), 9), []
    core.synthesize(photo, 32, note=notes.append)
    assert any(f"Auto chose {name}" in notes[-1] for name in ("Shuffle", "Speckle"))
    assert core.synthesize(photo, 32, upscale=2).shape == (64, 64, 3)
