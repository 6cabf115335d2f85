"""Painted layouts, and mixes that go by height."""

import numpy as np
import pytest
from helpers import worst_seam
from scipy import ndimage
from surfaces import distance_from, grit, stones
from texloom import core
from texloom.core.inputs.kinds import Kinds

IS_STONE = np.broadcast_to(np.arange(300) >= 150, (200, 300))
PHOTO = np.where(
    IS_STONE[..., None], stones((200, 300), 12) * (0.5, 0.5, 1), grit((200, 300)) * (0.6, 1, 0.2)
)
PAINTED = (distance_from((96, 96), 30, 34) < 20) | (np.abs(np.arange(96) - 76) < 8)[:, None]
WANTED = PAINTED.repeat(2, 0).repeat(2, 1)


def followed(made):
    return ((made[..., 2] > made[..., 0]) == WANTED).mean()


def test_the_tile_follows_a_painted_layout_as_strictly_as_asked():
    made, loose = (
        core.synthesize(PHOTO, 192, layout=PAINTED, photo_layout=IS_STONE, strictness=one) for one in (0.7, 0)
    )
    assert followed(made) >= 0.92 > followed(loose)
    others = (
        core.synthesize(PHOTO, 192, layout=PAINTED, photo_layout=IS_STONE, seed=seed) for seed in range(7)
    )
    # Single seeds give 1.3 to 2.3, and which do depends on how the processor rounds.
    assert np.median([worst_seam(one) for one in others]) < 2.3
    # Neither kind takes on the other's colour at their border.
    assert (np.abs(made[..., 2] - made[..., 0]) < 0.02).mean() < 0.08


def test_the_photos_own_palette_is_enough():
    palette = core.layout_palette(PHOTO)
    assert len(palette) == 2
    layout = palette[palette[:, 2].argsort()][PAINTED.astype(int)]
    assert followed(core.synthesize(PHOTO, 192, layout=layout)) >= 0.92


def test_kinds_of_one_colour_get_two():
    noise = np.random.default_rng(0).normal(0, 0.1, IS_STONE.shape)
    palette = core.layout_palette(0.5 + noise * IS_STONE)
    assert np.linalg.norm(palette[0] - palette[1]) >= 0.19


def test_the_photos_layout_is_cropped_with_it():
    made = core.synthesize(PHOTO, 192, layout=PAINTED, photo_layout=IS_STONE[::4, ::4], crop_left=0.3)
    assert followed(made) >= 0.92


@pytest.mark.parametrize("options", [{}, {"geometry": "angle", "angle": 1.0}])
def test_any_picture_is_redrawn_in_the_texture(options):
    noise = ndimage.gaussian_filter(np.random.default_rng(0).standard_normal((200, 200)), 9)
    photo = 0.5 + 0.15 * noise / noise.std() + 0.2 * (grit((200, 200))[..., 0] - 0.5)
    made = core.synthesize(photo, 192, layout=0.3 + 0.1 * PAINTED, **options)
    assert np.corrcoef(made.ravel(), WANTED.ravel())[0, 1] > 0.7


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"photo_layout": IS_STONE}, "give a layout"),
        ({"layout": PAINTED, "method": "gaussian"}, "Only Pieces"),
        ({"layout": PAINTED, "photo_layout": np.ones((4, 4))}, "one colour"),
        ({"layout": np.full((4, 4), np.nan)}, "NaN"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(core.InputError, match=message):
        core.synthesize(PHOTO, 32, **arguments)


def test_in_a_mix_one_surface_fills_the_others_hollows():
    height = stones((200, 200), 20)[..., 0]
    # The hollows are the light places, so that brightness would mislead.
    ground = {"color": np.dstack([1 - 0.8 * height, 0 * height, 0 * height]), "height": height}
    lifts = []
    for seed in range(4):
        made = core.mix([ground, grit((128, 128)) * (0, 1, 0)], 160, method="patch", seed=seed)
        shows = made["color"][..., 1] < 0.02
        assert 0.3 < shows.mean() < 0.7
        lifts.append((made["height"][shows].mean() - height.mean()) / height.std())
    # Whole stones bring their own cracks along. Without the height map, this is -0.1 to -0.3.
    assert np.mean(lifts) > 0.2


@pytest.mark.parametrize("shape", [(346, 519), (377, 565), (531, 793), (600, 899), (17, 1001)])
def test_a_palette_for_a_photo_of_any_proportions(shape):
    """Two ways to shrink a photo may round its width differently."""
    shapes = [(shape[0] + extra, shape[1] + 3 * extra) for extra in range(6)]
    assert all(len(Kinds.of(grit(one).transpose(2, 0, 1)).palette) > 1 for one in shapes)
