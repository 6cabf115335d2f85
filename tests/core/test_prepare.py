from dataclasses import astuple

import numpy as np
import pytest
from helpers import material, sample
from scipy import ndimage
from surfaces import blotchiness, distance_from, grit, noise, stones
from texloom import core
from texloom.core.inputs.exemplar import Exemplar
from texloom.core.monitor import Monitor
from texloom.core.settings.photo import PhotoSettings

SHAPE = (620, 800)
FLASH = np.exp(-((distance_from(SHAPE, 280, 420) / 170) ** 2))[..., None]
LIGHTS = {
    "ramp": lambda photo: photo * np.linspace(0.6, 1.2, 800)[:, None],
    "vignette": lambda photo: photo * (1 - 0.5 * (distance_from(SHAPE, 310, 400)[..., None] / 500) ** 2),
    "flash": lambda photo: photo * (1 - 0.4 * FLASH) + 0.38 * FLASH,
    "soft shadow": lambda photo: photo * (0.82 + 0.18 * np.tanh((np.arange(800)[:, None] - 300) / 70)),
    "tint": lambda photo: photo * np.linspace([1.15, 1, 0.8], [0.85, 1, 1.2], 800),
}


def prepared(photo, **options):
    notes = []
    return core.prepare(photo, note=notes.append, **options), " ".join(notes)


def broad(planes):
    return ndimage.gaussian_filter(planes, (40, 40, 0)[: planes.ndim]).std((0, 1)).max()


def local_contrast(image, sigma=4):
    grey = image.mean(2)
    return np.sqrt(ndimage.gaussian_filter((grey - ndimage.gaussian_filter(grey, sigma)) ** 2, 40))


@pytest.mark.parametrize("light", LIGHTS)
def test_light_is_evened_in_tone_tint_and_contrast(light):
    lit = LIGHTS[light](grit(SHAPE))
    made, notes = prepared(lit)
    assert broad(made) < 0.2 * broad(lit) and "evened out" in notes and "Left out" not in notes
    assert np.ptp(np.log(local_contrast(made))) < 0.3
    np.testing.assert_allclose(made.mean((0, 1)), lit.mean((0, 1)), atol=0.01)


def test_a_slightly_soft_side_is_sharpened():
    photo = grit(SHAPE)
    soft = photo + (ndimage.gaussian_filter(photo, (1, 1, 0)) - photo) * np.linspace(0, 0.9, 800)[:, None]
    before, after = (local_contrast(one, 1.2) for one in (soft, prepared(soft, lighting="even")[0]))
    assert np.ptp(np.log(after)) < 0.5 * np.ptp(np.log(before))


@pytest.mark.parametrize("surface", ["stones", "chequers"])
def test_large_features_are_not_taken_for_light(surface):
    rows, columns = np.indices(SHAPE) // 130
    chequers = grit(SHAPE) * np.where((rows + columns) % 2, 1.3, 0.35)[..., None]
    photo = stones(SHAPE, 75) if surface == "stones" else chequers
    lit = LIGHTS["ramp"](photo)
    (made, notes), unlit = prepared(lit), prepared(photo)[0]
    before, after, kept = (np.corrcoef(one.ravel(), photo.ravel())[0, 1] for one in (lit, made, unlit))
    assert kept > 0.995 and after > max(before, 0.94) and "Left out" not in notes


def test_the_slider_runs_from_the_photo_to_no_blotches():
    photo = LIGHTS["ramp"](grit(SHAPE) * (1 + 0.06 * noise(SHAPE, 22, 5))[..., None])
    made = [prepared(photo, evenness=amount)[0] for amount in (0, 0.25, 0.5, 1)]
    np.testing.assert_allclose(made[0], photo, atol=1e-6)
    levels = [blotchiness(one, 15) for one in made]
    assert levels == sorted(levels, reverse=True) and levels[3] < 0.85 * levels[2]


def with_stray(kind):
    photo, distance = grit(SHAPE), distance_from(SHAPE, 250, 300)[..., None]
    if kind == "glare":
        return np.minimum(photo + 1.2 * np.exp(-((distance / 70) ** 2)), 1)
    if kind == "a foreign object":
        return np.where(distance < 90, photo * [0.3, 1.1, 0.3], photo)
    blurred = ndimage.gaussian_filter(photo, (5, 5, 0))
    return np.where(distance_from(SHAPE, 0, 0)[..., None] < 330, blurred, photo)


def stray_share(image):
    is_flat = ndimage.uniform_filter(np.abs(np.diff(image[..., 1], axis=0, append=0)), 15) < 0.012
    return (is_flat | (image[..., 1] > 2 * image[..., 0]) | (image.min(2) > 0.85)).mean()


@pytest.mark.parametrize("kind", ["glare", "a foreign object", "a blurred area"])
def test_strays_are_left_out_with_a_note(kind):
    photo = with_stray(kind)
    made, notes = prepared(photo)
    assert f"Left out {kind}," in notes and stray_share(made) < 0.1 * stray_share(photo)
    assert stray_share(core.synthesize(photo, 700)) < 0.1 * stray_share(photo)


@pytest.mark.parametrize("strays", ["auto", "keep"])
def test_the_monitor_gets_a_before_and_an_after(strays):
    found, photo = [], with_stray("a foreign object")
    Exemplar.of(photo, Monitor(on_corrections=found.append), PhotoSettings(strays=strays, lighting="keep"))
    ((before, after, _, is_relit, left_out),) = map(astuple, found)
    greens = [(picture[..., 1] > 2 * picture[..., 0]).mean() for picture in (before, after)]
    assert greens[0] == pytest.approx(np.pi * 90**2 / np.prod(SHAPE), rel=0.1) and not is_relit
    assert (greens[1] < 0.1 * greens[0]) == (left_out > greens[0]) == (strays == "auto")


@pytest.mark.parametrize("overrule", [{"crop_left": 0.02}, {"ignore": np.zeros((8, 8))}, {"strays": "keep"}])
def test_the_artist_overrules_that(overrule):
    made, notes = prepared(with_stray("a foreign object"), lighting="keep", **overrule)
    assert stray_share(made) > 0.04 and not notes


def test_strays_can_be_sought_in_a_crop_too():
    assert stray_share(prepared(with_stray("a foreign object"), crop_left=0.02, strays="remove")[0]) < 0.002


def test_a_colour_that_is_found_all_over_belongs_to_the_surface():
    spotted = np.where(noise(SHAPE, 14, 7)[..., None] > 1.2, grit(SHAPE) * [0.9, 0.4, 0.2], grit(SHAPE))
    assert "Left out" not in prepared(spotted)[1]


def test_a_clean_photo_is_returned_as_it_is():
    made, notes = prepared(sample("wood", 320))
    assert np.array_equal(made, sample("wood", 320)) and not notes


def test_a_material_gives_a_material_with_all_maps_patched_alike():
    maps, ignore = material(), distance_from((160, 160), 80, 80) < 20
    made = core.prepare(maps, ignore=ignore)
    assert {role: one.shape for role, one in made.items()} == {role: one.shape for role, one in maps.items()}
    assert np.abs(made["color"] - maps["color"])[ignore].mean() > 0.01
    assert np.corrcoef(made["color"][ignore][:, 0], made["height"][ignore][:, 0])[0, 1] > 0.85


def test_a_large_photo_is_shrunk_until_the_tile_shows_most_of_it():
    made, notes = prepared(grit((900, 1200)), size=400)
    assert 0.5 < 400**2 / made[..., 0].size < 0.7 and "to fit the tile" in notes


@pytest.mark.parametrize(
    ("options", "shape"),
    [({"size": 2048}, SHAPE), ({"size": 300, "scale": 1}, SHAPE), ({"size": 300, "scale": 0.5}, (310, 400))],
)
def test_a_small_photo_is_not_enlarged_and_a_scale_stands_alone(options, shape):
    assert prepared(grit(SHAPE), **options)[0].shape[:2] == shape


def test_a_given_scale_applies_after_a_huge_photo_is_halved():
    photo = np.tile(sample("sand", 300)[..., 0], (9, 13))
    made, notes = prepared(photo, size=64, scale=0.25, straighten=False)
    assert made.shape[:2] == (337, 487) and "1/2 of its size" in notes


@pytest.mark.parametrize("job", ["synthesize", "mix", "animate"])
def test_jobs_with_a_tile_fit_the_photo_to_it(job):
    def fineness(**options):
        photo = 0.5 + 0.1 * noise(SHAPE, 4)
        exemplar = [photo, photo] if job == "mix" else photo
        made = getattr(core, job)(exemplar, 96, **options, **({"frames": 2} if job == "animate" else {}))
        made = next(made) if job == "animate" else made
        return np.diff(made, axis=0).std() / made.std()

    assert fineness() > 1.4 * fineness(scale=1)
