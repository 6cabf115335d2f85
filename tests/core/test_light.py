"""Light is removed and the surface is kept, alike at any size and exposure."""

import numpy as np
import pytest
from helpers import ROOT, load
from hypothesis import given, settings
from hypothesis import strategies as st
from patterns import photographed
from PIL import Image
from scipy import ndimage
from surfaces import blotchiness, grit, noise, stones
from texloom import core
from texloom.tools.cases import fields, lights


def evened(photo, **options):
    return core.prepare(photo, **{"straighten": False, "strays": "keep"} | options)


def broad_error(truth, result):
    return np.sqrt(
        ndimage.gaussian_filter(np.log((result + 0.05) / (truth + 0.05)), (4, 4, 0)).var((0, 1)).mean()
    )


def lit(surface, kind, seed):
    rng = np.random.default_rng(seed)
    gains = lights.gains_of(kind, lights.any_places(surface.shape[:2], rng), rng).transpose(1, 2, 0)
    return surface * gains / gains.max()


def peeling_paint(shape=(400, 520)):
    is_paint = noise(shape, 3, 4) + noise(shape, 12, 5) + np.linspace(-3, 3, shape[1]) > 0
    return grit(shape) * np.where(
        is_paint[..., None], np.float32([0.6, 1.5, 1.7]), np.float32([1.3, 0.5, 0.3])
    )


SURFACES = {
    "grit": lambda: grit((400, 520)),
    "stones": lambda: stones((400, 520), 30),
    "bricks": lambda: photographed("bond", (400, 520), joint=0.8),
    "peeling paint": peeling_paint,
}


@pytest.mark.parametrize("surface", SURFACES)
def test_even_light_leaves_the_colours_alone(surface):
    photo = SURFACES[surface]()
    assert broad_error(photo, evened(photo)) <= 0.04


@pytest.mark.parametrize("kind", lights.SHADES)
def test_most_of_an_uneven_light_goes(kind, monkeypatch):
    # These reflections are round. Drawn out into bands, they mostly pass for the surface's own streaks.
    def round_blotches(places, rng):
        return 0.17 * fields.noise(rng, places.shape, fields.log_uniform(rng, 0.13, 0.7) * min(places.shape))

    monkeypatch.setitem(lights.SHADES, "reflections", round_blotches)
    surfaces = [SURFACES[name]() for name in ("grit", "stones", "bricks")]
    photos = [lit(surface, kind, seed) for seed, surface in enumerate(surfaces)]
    left = [
        broad_error(true, evened(photo)) / broad_error(true, photo)
        for true, photo in zip(surfaces, photos, strict=True)
    ]
    assert np.median(left) <= 0.4


def band_shadow():
    rows, columns = np.indices((256, 256))
    is_shaded = np.abs(columns + 0.4 * rows - 170) < 30
    return grit((256, 256)) * np.where(is_shaded, 0.55, 1)[..., None], is_shaded


def test_a_hard_shadow_is_lifted_and_its_edge_left_out():
    (photo, is_shaded), notes = band_shadow(), []
    made = evened(photo)
    assert made[is_shaded].mean() / made[~is_shaded].mean() == pytest.approx(1, abs=0.05)
    tile = core.synthesize(photo, 256, "patch", note=notes.append)
    assert "the edge of a shadow" in notes[0] and blotchiness(tile, 3) < 1.2 * blotchiness(
        grit((256, 256)), 3
    )


def resized(photo, height, width):
    return np.dstack(
        [Image.fromarray(plane).resize((width, height), Image.LANCZOS) for plane in photo.transpose(2, 0, 1)]
    )


def gain_on(photo):
    """Return what evening does, on a grid that does not depend on the photo's size."""
    gain = np.log((evened(photo) + 0.05) / (photo + 0.05)).astype(np.float32)
    return resized(ndimage.gaussian_filter(gain, (len(gain) / 40, len(gain) / 40, 0)), 20, 20)


@settings(max_examples=12)
@given(
    surface=st.sampled_from(list(SURFACES)),
    kind=st.sampled_from([None, *lights.SHADES]),
    side=st.sampled_from([128, 256, 512, 600]),
    change=st.sampled_from(["crop", "resize", "exposure"]),
    seed=st.integers(0, 99),
)
def test_a_small_change_to_the_photo_makes_a_small_change_to_its_treatment(surface, kind, side, change, seed):
    photo = SURFACES[surface]()[:, :400].astype(np.float32)
    photo = resized(lit(photo, kind, seed) if kind else photo, side, side)
    changed = {"crop": photo[1:-1, 2:], "resize": resized(photo, side - 3, side - 3), "exposure": 0.9 * photo}
    own, other = gain_on(photo), gain_on(changed[change])
    assert np.std(own - other) < 0.01 + 0.15 * own.std()


def test_a_photo_is_treated_alike_at_1020_and_1024_pixels():
    def notes_at(side):
        notes = []
        core.prepare(resized(load(ROOT / "samples" / "pebbles.jpg"), side, side), note=notes.append)
        return [note.split(",")[0] for note in notes]

    assert notes_at(1020) == notes_at(1024) and "evened out" in " ".join(notes_at(1024))


def test_kept_light_stays_in_the_tile():
    photo = grit((400, 400)) * np.linspace(0.5, 1.3, 400)[:, None, None]
    kept = np.mean(
        [
            blotchiness(core.synthesize(photo, 380, "patch", lighting="keep", seed=seed), 20)
            for seed in range(3)
        ]
    )
    assert kept > 0.5 * blotchiness(photo, 20) > 3 * blotchiness(core.synthesize(photo, 380, "patch"), 20)
