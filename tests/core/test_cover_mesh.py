"""Textures made for a mesh's UV map."""

import numpy as np
import pytest
from helpers import sample
from meshes import sheet, shuffled_sheet, sphere, torus
from scipy import ndimage
from surfaces import grit, stones
from texloom import core
from texloom.core.models.surface.grain import grain_frames
from texloom.core.models.surface.sites import Sites
from texloom.core.models.surface.texels import Mesh, Texels
from texloom.core.transforms.raster import rasterize
from texloom.core.transforms.relief import normal_map_of


def looked_up(image, u, v):
    """Bilinear, as a renderer does."""
    places = [(1 - v) * image.shape[0] - 0.5, u * image.shape[1] - 0.5]
    return np.dstack(
        [
            ndimage.map_coordinates(plane, places, order=1, mode="grid-wrap")
            for plane in image.transpose(2, 0, 1)
        ]
    )


def from_above(image, triangles, uvs, side):
    """A flat sheet's texture, and the triangle at each pixel."""
    coverage = rasterize(triangles[..., :2], (side, side))
    places, owners = np.zeros((2, side * side)), np.zeros(side * side, int)
    places[:, coverage.pixels], owners[coverage.pixels] = coverage.interpolated(uvs), coverage.triangles
    return looked_up(image, *places.reshape(2, side, side)), owners.reshape(side, side)


def hills(side=160):
    noise = ndimage.gaussian_filter(np.random.default_rng(0).standard_normal((side, side)), 3, mode="wrap")
    return (0.5 + 0.12 * noise / noise.std()).astype(np.float32)


def upright_streaks():
    noise = ndimage.gaussian_filter(np.random.default_rng(0).standard_normal((200, 200)), (14, 1.3))
    return 0.5 + 0.12 * noise / noise.std()


def roughness_along(image):
    """The change from column to column, over that from row to row."""
    return np.abs(np.diff(image, axis=1)).mean() / np.abs(np.diff(image, axis=0)).mean()


@pytest.mark.parametrize("seed", range(3))
def test_the_raster_is_that_of_a_plain_loop(seed):
    uvs = np.random.default_rng(seed).random((6, 3, 2))
    coverage = rasterize(uvs, (13, 17))
    found = set()
    for number, row, column in np.ndindex(6, 13, 17):
        point = (column + 0.5) / 17, 1 - (row + 0.5) / 13, 1
        if (np.linalg.solve(np.vstack([uvs[number].T, np.ones(3)]), point) >= 0).all():
            found.add((number, row * 17 + column))
    assert set(zip(coverage.triangles, coverage.pixels, strict=True)) == found
    np.testing.assert_allclose(coverage.interpolated(uvs)[0], (coverage.columns + 0.5) / 17, atol=1e-4)


def test_shuffled_islands_show_no_seam_and_keep_their_look():
    photo, (triangles, uvs) = stones((260, 260), 16), shuffled_sheet()
    made = core.cover_mesh(photo, triangles, uvs, 384, scale=1)
    picture, owners = from_above(made, triangles, uvs, 261)
    for axis in (0, 1):
        steps, is_seam = np.abs(np.diff(picture, axis=axis)).mean(2), np.diff(owners // 2, axis=axis) != 0
        assert steps[is_seam].mean() < 1.25 * steps[~is_seam].mean()
    assert picture.std() == pytest.approx(photo.std(), rel=0.2) and made.min() >= photo.min()


def test_normals_are_right_in_every_island():
    height = hills()
    photo = {"color": height, "normal": normal_map_of(height, 8).transpose(1, 2, 0)}
    triangles, uvs = shuffled_sheet()
    made = core.cover_mesh(photo, triangles, uvs, 256, direction="x")
    down, right = np.gradient(made["color"][..., 0])
    coverage = rasterize(uvs, (256, 256))
    for island in range(9):
        pixels = coverage.pixels[coverage.triangles // 2 == island]
        for slope, part in ((-right, 0), (down, 1)):
            assert np.corrcoef(slope.take(pixels), made["normal"][..., part].take(pixels))[0, 1] > 0.8


def test_features_have_one_size_from_the_equator_to_the_pole():
    made = core.cover_mesh(hills(), *sphere(), (384, 192))[..., 0]
    # Six columns at 80° span as much as one at the equator.
    polar, equatorial = made[[*range(8, 13), *range(179, 184)]], made[86:106]
    steps = np.abs(polar[:, 6:] - polar[:, :-6]).mean(), np.abs(np.diff(equatorial)).mean()
    assert steps[0] == pytest.approx(steps[1], rel=0.35)


def test_the_photo_has_the_width_that_was_asked_for():
    triangles, uvs = sheet()
    slopes = [
        np.abs(
            np.diff(core.cover_mesh(hills(), size * triangles, uvs, 160, photo_width=width), axis=1)
        ).mean()
        for size, width in ((1, 1), (3, 3), (3, 6))
    ]
    np.testing.assert_allclose(slopes, np.abs(np.diff(hills())).mean() * np.array([1, 1, 0.5]), rtol=0.2)


@pytest.mark.parametrize("method", ["patch", "grouplet"])
def test_grain_runs_along_a_bent_tube(method):
    made = core.cover_mesh(upright_streaks(), *torus(thickness=0.4), (400, 120), method)
    assert roughness_along(made) < 0.4 and roughness_along(made[50:70]) < 0.6  # the inside too


@pytest.mark.parametrize(("sides", "axis"), [((1, 1, 1), 2), ((5, 1, 1), 0), ((1, 6, 0.5), 1)])
def test_grain_runs_along_a_beam_and_up_a_cube(sides, axis):
    flat, uvs = sheet()
    top = flat + np.array([-0.5, -0.5, 0.5])
    faces = np.vstack([np.roll(one, turn, 2) for one in (top, -top[:, ::-1]) for turn in range(3)]) * sides
    places = np.vstack([(0.9 * uvs + divmod(number, 2)) / (3, 2) for number in range(6)])
    mesh = Mesh(faces, places)
    sites = Sites.of(Texels.of(Mesh(faces / mesh.texel_size((256, 256)), places), (256, 256)), 3)
    along = grain_frames(sites, "shape", [])[0]
    assert (np.abs(along[axis, np.abs(sites.normals[axis]) < 0.5]) > 0.9).mean() > 0.95


@pytest.mark.parametrize(
    ("steering", "is_level"),
    [
        ({"direction": "x"}, True),
        ({"direction": "y"}, False),
        ({"strokes": [[(0.5, 0.3, 0), (0.5, 0.6, 0)]]}, False),
    ],
)
def test_grain_follows_an_axis_or_strokes(steering, is_level):
    ratio = roughness_along(core.cover_mesh(upright_streaks(), *sheet(), 128, "patch", **steering))
    assert ratio < 0.3 if is_level else ratio > 3


def test_a_mask_chooses_between_two_photos():
    triangles, uvs = sheet(8, 8)
    dark, light = 0.4 * grit((96, 96)), 0.6 + 0.4 * grit((96, 96))
    made = core.cover_mesh(dark, triangles, uvs, 128, second=light, mask=triangles[..., 0].mean(1) > 0.5)
    assert made[:, :40].max() < 0.45 and made[:, 88:].min() > 0.55


def test_mirrored_halves_loose_specks_and_fins_are_all_covered():
    flat, uvs = sheet(2, 2)
    fin = flat[..., [2, 1, 0]] + (0.5, 0, 0)
    specks = 0.03 * flat + np.arange(8)[:, None, None] + 2
    triangles = np.vstack([flat, flat * (-1, 1, 1), fin, specks, np.zeros((1, 3, 3))])
    places = np.vstack([0.45 * uvs, 0.45 * uvs, 0.45 * uvs + 0.5, 0.1 * uvs + (0.1, 0.7), uvs[:1]])
    notes, photo = [], 0.3 + 0.7 * sample("wood", 128)
    made = core.cover_mesh(photo, triangles, places, 128, note=notes.append)
    assert (made.mean(2) > photo.mean(2).min() + 0.003).mean() > 0.99 and made[28:36, 15:23].std(
        (0, 1)
    ).min() > 0
    assert any("lies on other parts" in note for note in notes)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"triangles": np.zeros((2, 3, 2))}, r"\(n, 3, 3\)"),
        ({"uvs": np.zeros((3, 3, 2))}, "like the triangles"),
        ({"uvs": np.zeros((2, 3, 2))}, "unwrap"),
        ({"uvs": 50 * sheet()[1]}, "repeats"),
        ({"triangles": np.full((2, 3, 3), np.nan)}, "NaN"),
        ({"triangles": np.zeros((2, 3, 3))}, "no area"),
        ({"mask": [0, 1]}, "go together"),
        ({"mask": [0, 2], "second": hills()}, "from 0 to 1"),
        ({"strokes": [[(0, 0), (1, 1)]]}, "x, y, z"),
        ({"direction": "strokes"}, "no strokes"),
        ({"photo_width": 0.01}, "few pixels"),
    ],
)
def test_bad_input_is_named(change, message):
    triangles, uvs = sheet()
    with pytest.raises(core.InputError, match=message):
        core.cover_mesh(hills(64), **{"triangles": triangles, "uvs": uvs, "size": 64} | change)


@pytest.mark.parametrize("size", [1, 5, (40, 3)])
def test_any_size_works_and_a_seed_decides_the_pixels(size):
    first, again, other = (core.cover_mesh(hills(32), *sphere(8, 4), size, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)
