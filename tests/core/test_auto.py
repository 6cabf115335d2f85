"""Each choice that Auto can make."""

import numpy as np
import pytest
from helpers import material, sample
from patterns import photographed
from surfaces import grit, noise, stones
from texloom import core
from texloom.core.methods.textures import METHODS


def streaks(side):
    return 0.5 + 0.07 * noise((side, side), (0.8, 4)) ** 3 / 4 + 0.04 * noise((side, side), 0.7, 1)


def speckles(side):
    return 0.5 + 0.1 * np.sinh(0.7 * noise((side, side), 0.6))


CHOICES = {
    "stripes": (
        lambda: core.stripes(160, 12.0, geometry="waves", wave_count=1),
        {},
        "phase",
        "evenly spaced",
    ),
    "wood": (lambda: sample("wood", 320), {}, "grouplet", "long clean lines"),
    "marble": (lambda: sample("marble", 320), {}, "grouplet", "long clean lines"),
    "sand": (lambda: sample("sand", 320), {}, "gaussian", "fine noise"),
    "stones": (lambda: stones((160, 160), 20), {}, "patch", "stay whole"),
    "small streaks": (lambda: streaks(96), {}, "tensor", "small and streaked"),
    "small speckles": (lambda: speckles(120), {}, "pyramid", "small and speckled"),
    "small stones": (lambda: stones((96, 96), 12), {}, "tree", "small and has shapes"),
    "photograph": (lambda: grit((600, 600)), {}, "patch", "own detail"),
    "bricks": (lambda: photographed("bond", (200, 260), unit=10), {}, "patch", "pattern whole"),
    "few colours": (lambda: np.round(sample("sand") * 4) / 4, {}, "patch", "few colours"),
    "normals": (lambda: material(96), {}, "patch", "maps exactly together"),
    "trim": (lambda: sample("sand"), {"tiling": "horizontal"}, "patch", "layers"),
    "endless": (lambda: sample("sand", 48), {"endless": True, "side": 9}, "spot", "only it"),
    "steered sand": (lambda: sample("sand", 320), {"geometry": "rings"}, "grouplet", "follow the flow"),
    "steered stones": (lambda: stones((160, 160), 20), {"geometry": "rings"}, "patch", "turn the photo's"),
    "steered stripes": (
        lambda: core.stripes(160, 12.0, geometry="waves", wave_count=1),
        {"geometry": "rings"},
        "phase",
        "evenly spaced",
    ),
}


@pytest.mark.parametrize("name", CHOICES)
def test_auto_makes_what_it_says_and_why(name):
    make, options, method, reason = CHOICES[name]
    photo, notes = make(), []
    made = core.synthesize(photo, 48, note=notes.append, **options)
    (said,) = (note for note in notes if note.startswith("Auto"))
    assert f"chose {METHODS[method].short_label}" in said and reason in said
    np.testing.assert_equal(made, core.synthesize(photo, 48, method, **options))


@pytest.mark.parametrize(
    ("names", "method"),
    [(("wood", "marble"), "grouplet"), (("sand", "sand"), "gaussian"), (("wood", "sand"), "patch")],
)
def test_auto_for_a_mix(names, method):
    notes = []
    core.mix([sample(name, 320) for name in names], 32, note=notes.append)
    assert f"chose {METHODS[method].short_label}" in notes[-1]


@pytest.mark.parametrize(
    ("picture", "size", "method"),
    [(grit((90, 64)), 48, "gaussian"), (grit((90, 64)), None, "patch"), (stones((90, 64), 14), 48, "patch")],
)
def test_auto_for_a_movie(picture, size, method):
    notes = []
    core.synthesize_movie([picture[2 * time :][:64] for time in range(10)], 4, size, note=notes.append)
    assert f"chose {METHODS[method].short_label}" in notes[-1]
