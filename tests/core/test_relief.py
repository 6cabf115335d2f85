"""Relief, shading, roughness and metal from one picture, on surfaces whose height is known."""

import numpy as np
import pytest
from helpers import SHARED, load, needs_shared, sample, worst_seam
from patterns import photographed
from reliefs import agreement, noise, normal_map_of, paint, slopes_of, slopes_of_height, stones, sunlight
from scipy import ndimage
from surfaces import grit
from texloom import core
from texloom.core.models.relief.network import Octant


@pytest.mark.parametrize("degrees", range(10, 360, 45))
def test_slopes_follow_the_surface_whichever_side_the_light_is_on(degrees):
    height, light_from, notes = stones(), np.radians(degrees), []
    photo = paint() * sunlight(height, light_from)
    for maps in (core.derive_maps(photo, light_from), core.derive_maps(photo, note=notes.append)):
        assert agreement(slopes_of(maps["normal"]), slopes_of_height(height)) > 0.78
        assert slopes_of(maps["normal"]).std() == pytest.approx(slopes_of_height(height).std(), rel=0.45)
    side = ["right", "top right", "top", "top left", "left", "bottom left", "bottom", "bottom right"][
        degrees // 45
    ]
    assert notes == [f"The light seems to come from the {side}; Light From changes that."]


def test_the_given_side_decides_between_bumps_and_dents():
    height = 0.6 * noise((192, 192), 2.5)
    photo = 0.6 * np.maximum(2 * normal_map_of(height) @ [0, 1, 1] - 2, 0)[..., None] ** (1 / 2.2)
    found = [
        slopes_of(core.derive_maps(photo, side)["normal"]) for side in (np.pi / 2, -np.pi / 2, 4.5 * np.pi)
    ]
    assert (
        agreement(found[0], slopes_of_height(height))
        > 0.6
        > -0.4
        > agreement(found[1], slopes_of_height(height))
    )
    np.testing.assert_allclose(found[2], found[0], atol=1e-3)


@pytest.mark.parametrize("degrees", range(10, 360, 45))
def test_an_octant_turns_a_picture_as_it_turns_its_light(degrees):
    light = complex(np.exp(1j * np.radians(degrees)))
    rows, columns = np.indices((5, 7))
    ramp, octant = (light.real * columns + light.imag * rows)[None], Octant(light)
    down, across = np.gradient(octant.turned(ramp)[0])
    np.testing.assert_allclose(across + 1j * down, octant.turned_light)
    assert 0 <= np.angle(octant.turned_light) <= np.pi / 4
    np.testing.assert_array_equal(octant.turned_back(octant.turned(ramp)), ramp)


def test_delight_takes_the_shading_out_and_leaves_more_of_the_colours():
    shading = sunlight(stones(), 2.0)
    photo = paint() * shading

    def shares(result):
        terms = [np.log(one.mean(2)).ravel() for one in (shading, paint())]
        return np.linalg.lstsq(
            np.array([*terms, 1 + 0 * terms[0]]).T, np.log(result.mean(2)).ravel(), rcond=None
        )[0][:2]

    left, kept = shares(core.delight(photo))
    assert abs(left) < 0.35 and kept > left + 0.25
    assert shares(core.delight(photo, 0.5))[0] == pytest.approx((1 + left) / 2, abs=0.03)
    np.testing.assert_allclose(core.delight(photo, 0), photo, atol=1e-6)


def test_delight_takes_the_blue_of_the_sky_out_of_shadows():
    shading = sunlight(stones(), 2.0)
    photo = paint() * shading ** np.array([1.25, 1, 0.75])
    before, after = (np.log(one[..., 2] / one[..., 0]).std() for one in (photo, core.delight(photo)))
    assert after < 0.6 * before


def test_delight_keeps_alpha_grey_and_the_colours_of_a_scan():
    photo = (paint() * sunlight(stones(), 2.0)).astype(np.float32)
    alpha, before = np.random.default_rng(0).random((192, 224, 1), np.float32), photo.copy()
    np.testing.assert_array_equal(core.delight(np.dstack([photo, alpha]))[..., 3:], alpha)
    assert core.delight(photo[..., 0]).shape == (192, 224, 1)
    np.testing.assert_array_equal(core.delight({"color": photo, "height": stones()})["color"], photo)
    np.testing.assert_array_equal(photo, before)


def test_smooth_stones_show_no_grid_of_the_networks_blocks():
    height = 4 * ndimage.zoom(
        ndimage.gaussian_filter(stones((160, 160)), 1, mode="wrap"), 4, grid_mode=True, mode="grid-wrap"
    )
    maps = core.derive_maps(0.6 * sunlight(height, 2), 2)
    for role in ("occlusion", "roughness"):
        power = np.abs(np.fft.fft2(maps[role][..., 0])) ** 2
        frequencies = np.abs(np.fft.fftfreq(len(power)))
        for along in (power.sum(0), power.sum(1)):
            assert along[frequencies > 0.47].mean() < 3 * along[abs(frequencies - 0.35) < 0.03].mean()


def test_a_large_photo_gets_the_relief_that_its_small_copy_cannot_show():
    shape = (1280, 1280)
    fine, broad = (
        0.12 * noise(shape, 0.8, 1),
        ndimage.zoom(stones((320, 320)), 4, mode="grid-wrap", grid_mode=True),
    )
    height = 3 * broad + fine + 0.3 * noise(shape, 2, 2)
    found = slopes_of(core.derive_maps(0.6 * sunlight(height, np.pi / 2), np.pi / 2)["normal"])[1]

    def finest(plane):
        """Return the frequencies that a copy of half the size lacks."""
        down, across = np.abs(np.fft.fftfreq(1280))[:, None], np.fft.rfftfreq(1280)
        return np.fft.irfft2(np.fft.rfft2(plane) * (np.maximum(down, across) > 0.3))

    true = finest(slopes_of_height(height)[1])
    assert agreement(finest(found), true) > 0.5 and finest(found).std() > 0.15 * true.std()


@pytest.mark.parametrize("kind", ["bond", "hexagons"])
@pytest.mark.parametrize("joint", [0.1, 0.53, 0.9], ids=["dark", "as bright as the bricks", "pale"])
def test_joints_lie_low_and_shaded_whatever_their_colour(kind, joint):
    is_joint = photographed(kind)[..., 0] < 0.2
    is_face = ~ndimage.binary_dilation(is_joint, iterations=5)
    maps = core.derive_maps(photographed(kind, joint=joint))
    height, occlusion = (maps[role][..., 0] for role in ("height", "occlusion"))
    drop = height[is_face].mean() - height[is_joint].mean()
    assert drop > 0.1 and height[is_face].std() < 0.25 * drop
    assert occlusion[is_joint].mean() < 0.9 < 0.97 < occlusion[is_face].mean()


@pytest.mark.parametrize("shape", [(192, 224), (150, 205), (700, 810)])
def test_the_maps_and_colours_of_a_tile_have_no_seam(shape):
    tile = paint(shape) * sunlight(stones(shape), 1.0)
    for one in (*core.derive_maps(tile).values(), core.delight(tile)):
        steps = [
            np.abs(np.diff(one, axis=axis, append=one.take([0], axis))).mean((1 - axis, 2)) for axis in (0, 1)
        ]
        assert all(step[-1] < 1.1 * step[:-1].max() for step in steps)


def test_the_maps_of_a_noisy_tile_have_no_abrupt_line():
    tile = 0.5 + 2 * ndimage.gaussian_filter(
        np.random.default_rng(0).normal(0, 0.3, (300, 400)), 2, mode="wrap"
    )
    assert max(worst_seam(one) for one in core.derive_maps(tile).values()) < 2


def test_a_trim_is_no_steeper_along_its_open_edges():
    trim = paint() * sunlight(stones(), 1.0) * np.linspace(0.3, 1.1, 192)[:, None, None]
    maps = core.derive_maps(trim)
    tilts = np.abs(2 * maps["normal"][..., 1] - 1).mean(1)
    assert max(tilts[:2].max(), tilts[-2:].max()) < tilts[10:-10].max()


@pytest.mark.parametrize("is_directx", [False, True])
@pytest.mark.parametrize("rows", [192, 150], ids=["tile", "trim"])
def test_height_and_occlusion_follow_given_normals_and_not_the_colours(is_directx, rows):
    height = stones()[:rows]
    normals = normal_map_of(stones())[:rows] * [1, 1 - 2 * is_directx, 1] + [0, is_directx, 0]
    for material in (
        {"normal": normals},
        {"normal": normals, "color": paint()[:rows] * sunlight(stones(seed=1), 1)[:rows]},
    ):
        maps = core.derive_maps(material)
        assert sorted(maps) == ["height", "normal", "occlusion", "roughness"]
        assert agreement(np.array(np.gradient(maps["height"][..., 0])), np.array(np.gradient(height))) > 0.98
        assert agreement(maps["occlusion"], height) > 0.3
        np.testing.assert_allclose(maps["normal"], normals, atol=1e-6)


def test_normals_follow_a_given_height_and_a_given_roughness_stays():
    height, roughness = stones() / 14 + 0.2, np.full((192, 224), 0.123)
    maps = core.derive_maps({"color": paint(), "height": height, "roughness": roughness})
    np.testing.assert_allclose(maps["normal"], normal_map_of(6 * height), atol=1e-4)
    np.testing.assert_allclose(
        np.dstack([maps["height"], maps["roughness"]]), np.dstack([height, roughness]), atol=1e-6
    )


def test_printed_colour_is_not_relief():
    rows, columns = np.indices((480, 480)) // 40 % 2
    gingham = (0.8 - 0.33 * (rows + columns)) * (1 + 0.06 * noise((480, 480), 2))
    chequers = np.where(rows == columns, 0.75, 0.12) * (1 + 0.06 * noise((480, 480), 2))
    for flat in (gingham, chequers):
        assert slopes_of(core.derive_maps(flat)["normal"]).std() < 0.03


def test_marble_stays_flat_unless_it_is_said_to_be_rough_stone():
    flat, rough = (
        slopes_of(core.derive_maps(sample("marble", 320), made_of=name)["normal"])
        for name in ("auto", "stone")
    )
    assert flat.std() < 0.01 and rough.std() > 0.03 and agreement(flat, rough) > 0.95


def test_large_chequers_are_far_flatter_than_tiles_with_joints():
    def slope(image):
        return (2 * core.derive_maps(image)["normal"][..., :2] - 1).std()

    rows, columns = np.indices((480, 480)) // 80
    chequers = np.where((rows + columns) % 2, 0.75, 0.12) * (1 + 0.06 * noise((480, 480), 2))
    assert slope(chequers) < 0.15 * slope(photographed("squares"))


@needs_shared
@pytest.mark.parametrize("name", ["marble_white_veins", "tiles_azulejo_pattern", "gingham_wrinkled"])
def test_photos_of_flat_things_stay_flat(name):
    assert (
        slopes_of(core.derive_maps(load(SHARED / "exemplars" / "photos" / f"{name}.jpg"))["normal"]).std()
        < 0.04
    )


def test_made_of_guides_the_roughness_and_only_metal_is_metallic():
    photo = paint() * sunlight(stones(), 1.0)
    maps = {
        made_of: core.derive_maps(photo, made_of=made_of)
        for made_of in ("auto", "polished", "wood", "fabric")
    }
    polished, wood, fabric = (maps[name]["roughness"].mean() for name in ("polished", "wood", "fabric"))
    assert polished < 0.4 < 0.5 < wood < fabric and not any("metallic" in one for one in maps.values())


def test_bare_metal_is_metallic_and_rust_is_dull():
    streaks = ndimage.uniform_filter1d(noise((256, 256), 0.6), 60, mode="wrap")[..., None]
    is_rust = noise((256, 256), 14, 3) + 0.2 * noise((256, 256), 2, 4) > 0.4
    rust = np.exp(0.15 * noise((256, 256), 1.5, 7))[..., None] * [0.46, 0.25, 0.13]
    maps = core.derive_maps(np.where(is_rust[..., None], rust, 0.62 + 0.1 * streaks), made_of="metal")
    is_bare, is_rust = (ndimage.binary_erosion(area, iterations=2) for area in (~is_rust, is_rust))
    assert maps["metallic"][is_bare].mean() > 0.9 and maps["metallic"][is_rust].mean() < 0.1
    assert maps["roughness"][is_bare].mean() < 0.5 < 0.7 < maps["roughness"][is_rust].mean()


@pytest.mark.parametrize("shape", [(1, 1), (3, 200), (40, 30)])
def test_tiny_and_flat_pictures_give_valid_maps(shape):
    assert np.allclose(core.derive_maps(np.full(shape, 0.4))["height"], 0.5, atol=1e-3)
    picture = grit((200, 200))[: shape[0], : shape[1]]
    for one in (*core.derive_maps(picture, made_of="metal").values(), core.delight(picture)):
        assert one.shape[:2] == shape and one.dtype == np.float32 and 0 <= one.min() <= one.max() <= 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: core.derive_maps(paint(), made_of="cheese"), "made_of 'cheese' is unknown"),
        (lambda: core.derive_maps(paint(), "top"), "light_from must be a number"),
        (lambda: core.delight(paint(), light_from=float("nan")), "light_from must be between"),
        (lambda: core.delight(paint(), 2), "must be between 0 and 1"),
        (lambda: core.derive_maps({"roughness": paint()}), "no color, height or normal"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(core.InputError, match=words):
        call()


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
        correlations += [agreement(pair[0][..., axis], pair[1][..., axis]) for axis in (0, 1)]
    assert np.mean(correlations) >= 0.38
