"""Regular patterns from formulas, as a camera sees them, and a measure of how whole their cells are."""

import numpy as np
from scipy import ndimage
from surfaces import noise


def _bond(x, y):
    row = np.floor(y)
    along = (x + 1.25 * (row % 2)) / 2.5
    return np.floor(along) * 57 + row, np.minimum(
        2.5 * (0.5 - np.abs(along % 1 - 0.5)), 0.5 - np.abs(y % 1 - 0.5)
    )


def _squares(x, y):
    x, y = x / 1.6, y / 1.6
    return np.floor(x) * 57 + np.floor(y), 1.6 * (0.5 - np.maximum(np.abs(x % 1 - 0.5), np.abs(y % 1 - 0.5)))


def _hexagons(x, y):
    places, cell = (x + 1j * y) / 1.7, np.sqrt(3)
    centres = [
        np.rint(x / 1.7 - shift) + shift + 1j * cell * (np.rint(y / 1.7 / cell - shift) + shift)
        for shift in (0, 0.5)
    ]
    centre = np.where(np.abs(places - centres[0]) < np.abs(places - centres[1]), *centres)
    reach = np.max([np.abs(((places - centre) * np.exp(1j * np.pi * turn / 3)).real) for turn in range(3)], 0)
    return np.rint(2 * centre.real) * 57 + np.rint(2 * centre.imag / cell), 1.7 * (0.5 - reach)


CELLS = {"bond": _bond, "squares": _squares, "hexagons": _hexagons}


def photographed(kind, shape=(420, 540), unit=20, tilt=0j, roll=0.0, wrinkle=0.0, joint=0.12, seed=0):
    """Light cells between joints of this grey. `tilt` is the change of size across the picture."""
    rows, columns = np.indices(shape) - np.array(shape)[:, None, None] / 2
    seen = columns + 1j * rows
    places = seen / (1 + (np.conj(tilt) * seen).real / shape[1]) * np.exp(1j * roll)
    places = (places + wrinkle * (np.sin(rows / 70) + 1j * np.sin(columns / 80 + 1))) / unit + 0.3 + 0.2j
    cells, inside = CELLS[kind](places.real, places.imag)
    rng = np.random.default_rng(seed)
    shades = rng.uniform(0.85, 1.1, 997)[cells.astype(int) % 997, None] * [0.72, 0.5, 0.4]
    share = np.clip(inside * unit - 1, 0, 1)[..., None]
    return (joint + (shades - joint) * share + rng.normal(0, 0.012, (*shape, 1))).astype(np.float32)


def _distances(places, joints):
    """Return how far each place lies from the nearest of some rising values."""
    after = np.searchsorted(joints, places).clip(1, len(joints) - 1)
    return np.minimum(np.abs(places - joints[after - 1]), np.abs(places - joints[after]))


def rows_of(heights, lengths, shape=(420, 540), roll=0.0, seed=0):
    """Rows with these heights in turn, and joints across them after lengths drawn from this range."""
    rng, (rows, columns) = np.random.default_rng(seed), np.indices(shape)
    places = (columns + 1j * rows) * np.exp(1j * roll) + 200 + 200j
    beds = np.cumsum(np.resize(heights, 80))
    row = np.searchsorted(beds, places.imag)
    heads = rng.uniform(*lengths, (81, 40)).cumsum(1) - rng.uniform(0, lengths[0], (81, 1))
    inside = _distances(places.imag, beds)
    for number in np.unique(row):
        own = row == number
        inside[own] = np.minimum(inside[own], _distances(places.real[own], heads[number]))
    return (0.12 + 0.5 * np.clip(inside - 1, 0, 1) + 0.015 * noise(shape, 1, seed))[..., None].astype(
        np.float32
    )


def cell_boxes(image):
    """The area, height and width of each cell that lies clear of the picture's edges."""
    labels, _ = ndimage.label(ndimage.gaussian_filter(image.mean(2), 0.6) > 0.33)
    cut = np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])
    boxes = [
        (np.count_nonzero(labels[box] == number), box[0].stop - box[0].start, box[1].stop - box[1].start)
        for number, box in enumerate(ndimage.find_objects(labels), 1)
        if number not in cut
    ]
    return np.array([box for box in boxes if box[0] > 12])


def whole_share(image, tiles=True):
    """Of the cells, across the edges of a tile too, that have the usual area and outline."""
    boxes = cell_boxes(np.tile(image, (2, 2, 1)) if tiles else image)
    return (np.abs(boxes - np.median(boxes, 0)) <= 0.13 * np.median(boxes, 0) + 1).all(1).mean()
