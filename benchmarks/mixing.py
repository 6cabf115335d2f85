"""How whole things stay in a mix and halfway through a morph, on surfaces from formulas: mixing.py SETS

A false cut is a border between the two that lies on a true outline of neither. A thing is torn if false cuts
take more than a tenth of its outline's length.
"""

import argparse
from pathlib import Path

import numpy as np
from scipy import ndimage
from tables import header, row
from texloom.core.models.interlocking import Layer, mix_shares, morph_order
from texloom.tools.cases.camera import developed
from texloom.tools.cases.fields import log_uniform
from texloom.tools.cases.sets import material_sets
from texloom.tools.cases.surfaces import Faces, any_surface

SHAPE, REACH, SLACK = (448, 448), 90, 2
EVEN = [np.full((1, 1), 0.5, np.float32)] * 2


def surfaces(folder, is_aside, count, rng):
    """Yield pictures of paved or heaped things, each with its truth."""
    faces = Faces(
        [one.colors for one in material_sets(folder) if (one.kind, one.is_aside) == ("plain", is_aside)]
    )
    while count:
        surface = any_surface(SHAPE, log_uniform(rng, 16, 90), faces, rng)
        if surface.cells is not None:
            count -= 1
            yield developed(surface.colors, rng, most_blur=0.8).astype(np.float32), surface


def faults(shows_second, truths):
    """Return the share of the border that is a false cut, and the share of the things' area that is torn."""
    border = ndimage.morphological_gradient(shows_second.astype(int), 2) > 0
    joints = np.any([truth.joints > 0.5 for truth in truths], 0)
    is_false = border & ~ndimage.binary_dilation(joints, iterations=SLACK)
    torn = 0
    for truth, shown in zip(truths, (~shows_second, shows_second), strict=True):
        cells = truth.cells.ravel()
        is_torn = np.bincount(cells, is_false.ravel()) > 0.4 * np.sqrt(np.bincount(cells))
        torn += (is_torn[truth.cells] & shown).mean()
    return is_false.sum() / border.sum(), torn


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="the folder of CC0 sets")
    parser.add_argument("--pairs", type=int, default=40)
    options, rng = parser.parse_args(), np.random.default_rng(1)
    made, scores = surfaces(options.sets, True, 2 * options.pairs, rng), []
    for pair in zip(made, made, strict=True):
        layers, truths = [Layer.of(colors, None, REACH) for colors, _ in pair], [truth for _, truth in pair]
        order, noise = morph_order(*layers, rng), rng.standard_normal(SHAPE)
        blind = ndimage.gaussian_filter(noise, REACH / 4) > 0
        masks = mix_shares(layers, EVEN, SHAPE, rng)[1] > 0.5, order < np.median(order), blind
        scores.append([faults(mask, truths) for mask in masks])
    header("Half of each", "False cuts", "Torn things")
    for label, means in zip(("Mix", "Morph", "Smooth blotches"), np.mean(scores, 0), strict=True):
        row(label, *(f"{mean:.2f}" for mean in means))


if __name__ == "__main__":
    main()
