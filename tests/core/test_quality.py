"""Scores on real photos, which are not part of the project."""

import numpy as np
import pytest
from helpers import SHARED, exemplars, judge, load, needs_shared
from scipy.spatial import cKDTree
from surfaces import hardest_line
from texloom import core

pytestmark = needs_shared


def mean_look(folder, method, **options):
    looks = []
    for name, exemplar in exemplars(folder).items():
        made = core.synthesize(exemplar, 512, method, seed=1, **options)
        assert judge().seam(made) <= 1.1, name
        assert judge().copied(exemplar, made) <= 0.25, name
        looks.append(judge().look(exemplar, made))
    return np.mean(looks)


def test_grouplets_on_oriented_photos():
    assert mean_look("oriented", "grouplet") <= 0.075


def test_gaussian_on_micro_textures():
    assert mean_look("micro", "gaussian") <= 0.060


def test_spot_noise_on_micro_textures():
    assert mean_look("micro", "spot") <= 0.075


def test_grouplets_follow_a_flow_in_the_photos_own_colours():
    rows, columns = np.mgrid[:512, :512] * (2 * np.pi / 512)
    flow = 0.5 + 0.7 * np.sin(columns) + 0.4 * np.cos(rows)
    for name, exemplar in exemplars("oriented").items():
        made = core.synthesize(exemplar, 512, "grouplet", flow)
        assert judge().flow_error(made, flow) <= 5, name
        distances, _ = cKDTree(np.unique(exemplar.reshape(-1, 3), axis=0)).query(
            made[::4, ::4].reshape(-1, 3)
        )
        assert np.quantile(distances, 0.999) < 0.04, name


def test_fluid_loop_of_a_photo():
    exemplar = exemplars("oriented")["onyx_marble"]
    frames = np.array(list(core.animate(exemplar, 384, 48, method="grouplet", seed=1)))
    assert judge().loop_jump(frames) <= 1.3 and judge().sharpness_swing(frames) >= 0.9
    still = judge().look(exemplar, core.synthesize(exemplar, 384, "grouplet", seed=1))
    assert max(judge().look(exemplar, frame) for frame in frames[::12]) <= 1.3 * still


def scar_across_rows(photo, made):
    """Along its rows a wall's hardest line is the edge of a joint, and depends on where the pixels fall."""
    along = np.argmin([np.abs(np.diff(photo, axis=axis)).mean() for axis in (0, 1)])
    return hardest_line(made, 192, axes=[along]) / max(hardest_line(photo, 192, "reflect", [along]), 1.3)


def test_patches_on_structured_photos():
    scores = []
    for name, exemplar in exemplars("structured").items():
        # Straightening a wall alone gives a `look` of 0.045 and a `scar` of 1.4, so that is the reference.
        photo = core.prepare(exemplar)
        tiles = [core.synthesize(exemplar, 512, "patch", seed=seed) for seed in (1, 2, 3)]
        scar = scar_across_rows if "brick" in name else judge().scar
        assert np.median([scar(photo, one) for one in tiles]) <= 1.3, name
        scores += [
            [score(photo, one) for score in (judge().look, judge().shapes, judge().copied)] for one in tiles
        ]
    # A single seed's `look` is 0.046 to 0.055, and also depends on how the processor rounds.
    assert (np.mean(scores, 0) <= (0.055, 0.42, 0.4)).all()


@pytest.mark.parametrize("name", ["grass_patchy", "wood_weathered_knot", "marble_green_flash", "gravel_dark"])
def test_camera_photos_have_no_cut_and_no_twins(name):
    photo = load(SHARED / "exemplars" / "photos" / f"{name}.jpg")
    made = core.synthesize(photo, 1024)
    assert judge().scar(photo, made) <= 1.3 and judge().twins(made) <= 0.1
    # The weathered wood has white patches of its own, which are no glare.
    assert (made.min(2) > 0.95).mean() < (0.002 if name == "wood_weathered_knot" else 0.001)
