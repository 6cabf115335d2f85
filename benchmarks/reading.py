"""How well photos with known answers are read: reading.py SETS [TABLE...]

SETS is a folder of CC0 material sets. Only those that were kept aside from training and tuning are used.
The tables are slant, light, cells and shapes.
"""

import sys
from pathlib import Path

import numpy as np
from scipy import ndimage
from tables import header, row
from texloom import core
from texloom.tools.cases import layouts, lights
from texloom.tools.cases.camera import Camera, developed, distortion
from texloom.tools.cases.floors import photographed_floor, whole_share
from texloom.tools.cases.sets import material_sets
from texloom.tools.cases.surfaces import Faces

SNAPSHOTS = 4  # of each made surface
FLOORS = 8  # of each layout
SQUARE_ON = 1.25  # the most distortion that counts as such
KINDS = {"laid": "Bricks and tiles", "printed": "Weaves and prints", "boarded": "Boards and sheets"}


def as_image(planes):
    return planes.transpose(1, 2, 0)


def snapshot(surface, degrees, rng):
    """Return a material whose further maps say which place of the surface each pixel shows."""
    camera = Camera.any(rng, degrees)
    photo = developed(
        camera.photo_of(surface, rng.uniform(0.87, 1.25), complex(*rng.uniform(0, 700, 2))), rng
    )
    seen = camera.seen()
    seen = (seen - complex(seen.real.min(), seen.imag.min())) / (2 * np.abs(seen).max())
    return {"color": as_image(photo), "other_u": seen.real[..., None], "other_v": seen.imag[..., None]}


def distortion_of(material):
    return distortion(material["other_u"][..., 0] + 1j * material["other_v"][..., 0])


def slant(sets, rng):
    header("Slanted by 20° to 45°", "Snapshots", "Distortion before", "After", f"At most {SQUARE_ON}")
    everything = []
    for kind, label in KINDS.items():
        surfaces = [one.colors for one in sets if one.kind == kind] * SNAPSHOTS
        taken = (snapshot(surface, rng.uniform(20, 45), rng) for surface in surfaces)
        pairs = [(distortion_of(one), distortion_of(core.prepare(one, strays="keep"))) for one in taken]
        everything += pairs
        slant_row(label, pairs)
    slant_row("All of these", everything)
    natural = [one.colors for one in sets if one.kind not in KINDS] * 2
    taken = (snapshot(surface, 0, rng) for surface in natural)
    bent = [core.prepare(one, strays="keep")["color"].shape != one["color"].shape for one in taken]
    print(f"\nOf {len(bent)} snapshots of other surfaces without a slant, {sum(bent)} were straightened.")


def slant_row(label, pairs):
    before, after = np.transpose(pairs)
    row(
        label,
        len(after),
        f"{np.median(before):.2f}",
        f"{np.median(after):.2f}",
        f"{np.mean(after <= SQUARE_ON):.0%}",
    )


def color_error(truth, result):
    """Return the spread of the broad difference of logarithms. Exposure and white balance are free."""
    difference = ndimage.gaussian_filter(np.log((result + 0.05) / (truth + 0.05))[::2, ::2], (2, 2, 0))
    return np.sqrt(difference.var((0, 1)).mean())


def light(sets, rng):
    def evened(colors):
        return core.prepare(as_image(colors), straighten=False, strays="keep")

    surfaces = [
        one.colors[:, : int(0.82 * one.colors.shape[1]), : int(0.93 * one.colors.shape[2])] for one in sets
    ]
    changes = np.array([color_error(as_image(surface), evened(surface)) for surface in surfaces])
    header("Light", "Photos", "Median", "Nine tenths", "Worst")
    row(
        "Even: change of colour", len(changes), *(f"{one:.3f}" for one in np.quantile(changes, (0.5, 0.9, 1)))
    )
    for number, kind in enumerate(lights.SHADES):
        shares = []
        for surface in surfaces[number % 2 :: 2]:
            gains = lights.gains_of(kind, lights.any_places(surface.shape[1:], rng), rng)
            photo, truth = developed(surface * gains / gains.max(), rng, 0.5), as_image(surface)
            shares.append(color_error(truth, evened(photo)) / color_error(truth, as_image(photo)))
        row(
            f"{kind.capitalize()}: share left",
            len(shares),
            *(f"{one:.2f}" for one in np.quantile(shares, (0.5, 0.9, 1))),
        )
    changed, too_much = np.sum(changes > 0), np.sum(changes > 0.04)
    print(f"\nUnder even light, {changed} photos changed at all, and {too_much} by over 0.04.")


def cells(sets, rng):
    faces = Faces([one.shaded(rng) for one in sets if one.kind == "plain"], most_spread=0.03)
    header("About ten cells, faint joints", "Photos", "Median share of whole cells", "At least 0.9")
    for layout in layouts.LATTICES:
        floors = (photographed_floor(layout, faces, rng, 25 * (number % 2)) for number in range(FLOORS))
        shares = np.array([whole_share(core.synthesize(floor, 1024)["other_cells"]) for floor in floors])
        row(layout.__name__.capitalize(), FLOORS, f"{np.median(shares):.2f}", np.sum(shares >= 0.9))


def shapes(sets, rng):
    def warns(colors):
        notes = []
        core.synthesize(as_image(colors), 512, "gaussian", note=notes.append)
        return any("will be lost" in note for note in notes)

    header("Given to Noise", "Photos", "Warned of")
    groups = {
        "Bricks and tiles": [one for one in sets if one.kind == "laid"],
        "Stones, leaves and cracks": [one for one in sets if one.kind == "stony"],
        "Fine grit": [one for one in sets if one.is_fine],
    }
    for label, group in groups.items():
        warned = [warns(colors) for one in group for colors in (one.colors, one.shaded(rng), one.shaded(rng))]
        row(label, len(warned), sum(warned))


def main(folder, *tables):
    sets = [one for one in material_sets(Path(folder)) if one.is_aside]
    for table in (slant, light, cells, shapes):
        if table.__name__ in tables or not tables:
            table(sets, np.random.default_rng(0))


if __name__ == "__main__":
    main(*sys.argv[1:])
