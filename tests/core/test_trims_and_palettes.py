import numpy as np
import pytest
from helpers import worst_seam
from surfaces import grit, hardest_line, noise
from texloom import core

COLORS = np.array([[40, 30, 20], [90, 60, 30], [60, 140, 50], [160, 200, 90]], np.uint8)


def bank(shape=(128, 190)):
    """Grass on soil, lighter to the right."""
    is_grass = np.arange(shape[0])[:, None] < 0.25 * shape[0] + 3 * noise((1, shape[1]), 3)
    return (
        np.where(is_grass[..., None], grit(shape) * [0.4, 1.3, 0.4], grit(shape, 3))
        + np.linspace(0, 0.1, shape[1])[:, None]
    )


def grass_share(image):
    return (image[..., 1] > 1.4 * image[..., 0]).mean(1)


def sideways_jump(image):
    steps = np.abs(np.roll(image, -1, 1) - image).mean((0, 2))
    return steps[-1] / np.median(steps)


@pytest.mark.parametrize("size", [(300, 128), (150, 333), (420, 101)])
def test_a_trim_tiles_sideways_with_its_top_on_top(size):
    made = core.synthesize(bank(), size, tiling="horizontal")
    grass, depth = grass_share(made), 32 * min(1, size[1] / 128)
    assert made.shape == (size[1], size[0], 3) and sideways_jump(made) < 1.3 < sideways_jump(bank())
    assert grass[: int(0.6 * depth)].min() > 0.95 and grass[int(2 * depth) :].max() < 0.02
    assert hardest_line(made, mode="reflect") < 1.3 * hardest_line(bank(), mode="reflect")


def test_a_post_is_a_trim_on_its_side():
    post = core.synthesize(bank().swapaxes(0, 1), (128, 300), tiling="vertical").swapaxes(0, 1)
    assert (
        grass_share(post)[:20].min() > 0.95 > 0.02 > grass_share(post)[50:].max()
        and sideways_jump(post) < 1.3
    )


def test_the_layers_of_a_large_trim_are_neither_strays_nor_shadows():
    made = core.synthesize(bank((640, 800)), (500, 320), tiling="horizontal")
    assert grass_share(made)[:70].min() > 0.95 and grass_share(made)[90:].max() < 0.02


def test_tileable_photo_remakes_one_pair_of_edges():
    photo = bank().astype(np.float32)
    made = core.make_tileable(photo, tiling="horizontal")
    assert np.array_equal(made[:, 19:-19], photo[:, 19:-19]) and sideways_jump(made) < 1.3
    assert grass_share(made)[:20].min() > 0.95 and grass_share(made)[50:].max() < 0.02


def test_other_methods_say_that_they_tile_both_ways():
    notes = []
    made = core.synthesize(bank(), 64, "gaussian", tiling="horizontal", note=notes.append)
    assert "tiles both ways" in notes[-1] and worst_seam(made) < 2


def camouflage(seed=0):
    return COLORS[np.digitize(noise((48, 48), 1.6, seed), [-0.8, 0, 0.8])]


def colors_of(image):
    return np.unique(np.rint(image * 255).reshape(-1, 3), axis=0)


JOBS = {
    "auto": lambda photo: core.synthesize(photo, 100),
    "gaussian": lambda photo: core.synthesize(photo, 100, "gaussian"),
    "grouplet": lambda photo: core.synthesize(photo, 100, "grouplet"),
    "scaled": lambda photo: core.synthesize(photo, 100, scale=1.7),
    "turned": lambda photo: core.synthesize(photo, 100, "patch", geometry="waves"),
    "tileable": core.make_tileable,
    "mix": lambda photo: core.mix([photo, camouflage(1)], 100),
    "repair": lambda photo: core.inpaint(photo, np.pad(np.ones((12, 12)), 18) + np.eye(48)[::-1] > 0),
    "animate": lambda photo: next(core.animate(photo, 48, 2)),
}


@pytest.mark.parametrize("job", JOBS)
def test_a_small_palette_is_kept(job):
    made = JOBS[job](camouflage())
    assert np.array_equal(colors_of(made), np.unique(COLORS, axis=0))
    assert np.abs(made * 255 - np.rint(made * 255)).max() < 1e-3


def test_pixel_art_keeps_the_size_of_its_shapes_and_can_be_let_go():
    def changes(image):
        return (np.diff(image, axis=0) != 0).any(2).mean()

    assert changes(core.synthesize(camouflage(), 100)) == pytest.approx(changes(camouflage()), rel=0.15)
    assert len(colors_of(core.synthesize(camouflage(), 100, "gaussian", keep_palette=False))) > 100
