"""Cells between joints: bricks, tiles, boards, cobbles, shingles, dried mud and bark."""

import numpy as np
from scipy import ndimage

from ....core.arrays import Array, Field, Plane, Planes
from ..fields import any_gains, any_turn, fractal, log_uniform, mixed, noise, ramp
from ..layouts import CELL_NUMBERS, LAYOUTS, bond, cobbles, planks, rows
from ..surfaces import depths_in
from .scans import COLORS, HEIGHT, Scans


def _wobbled(places: Field, size: float, amount: float, rng: np.random.Generator) -> Field:
    across, down = (fractal(rng, places.shape, size, rng.uniform(0.3, 0.55)) for _ in range(2))
    return places + np.float32(amount * size) * (across + np.complex64(1j) * down)


def _tilts(cells: Array, places: Field, slopes: Array) -> Plane:
    """Return the height of cells that each lean about their own middle, by these complex slopes."""
    counts = np.maximum(np.bincount(cells.ravel(), minlength=CELL_NUMBERS), 1)
    across, down = (
        np.bincount(cells.ravel(), part.ravel(), CELL_NUMBERS) for part in (places.real, places.imag)
    )
    return ((places - ((across + 1j * down) / counts)[cells]) * slopes[cells]).real


def _laid(cells: Array, places: Field, scans: Scans, substances: str, rng: np.random.Generator) -> Planes:
    """Give each cell its own face, tone and lean."""
    faces, variety = scans.face(cells.shape, rng, substances, cells), log_uniform(rng, 0.02, 0.4)
    faces[COLORS] *= any_gains(rng, variety, variety * rng.uniform(0, 0.4), CELL_NUMBERS)[:, cells, 0]
    faces[HEIGHT] *= rng.uniform(0.3, 1.2)
    leans = rng.normal(0, 1, (CELL_NUMBERS, 2)) @ [1, 1j]
    faces[HEIGHT] += _tilts(cells, places, leans * 0.06 * rng.random() ** 3 * (substances != "polished"))
    return faces


def _shoulders(depths: Plane, width: float, rng: np.random.Generator) -> Plane:
    """Rise from -1 at a cell's edge to 0 at about `width` pixels within it."""
    inside = np.clip(depths / width, 0, None)
    return (
        -np.exp(-1.5 * inside) if rng.random() < 0.5 else -(np.maximum(1 - inside, 0) ** rng.uniform(1.3, 3))
    )


def paved(places: Field, scans: Scans, rng: np.random.Generator) -> Planes:
    shape, size = places.shape, log_uniform(rng, 10, 130)
    layout = (*LAYOUTS, bond, bond, rows, cobbles, cobbles, planks)[rng.integers(len(LAYOUTS) + 6)]
    is_smooth = rng.random() < (0.9 if layout is planks else 0.25)
    substances = (
        "stone" if not is_smooth else "wood" if layout is planks or rng.random() < 0.3 else "polished"
    )
    wear = 0.02 * rng.random() ** 4 if is_smooth else rng.random() * (1 if layout in (cobbles, rows) else 0.4)
    cells = layout(_wobbled(places, size, 0.09 * wear, rng) / size + complex(*rng.uniform(0, 9, 2)), rng)
    gap = log_uniform(rng, 0.4, 1.8 if is_smooth else 0.8 + size / 9)
    depths = depths_in(cells)
    depths = np.minimum(depths, ndimage.gaussian_filter(depths, 0.7 + 1.5 * gap * rng.random()) + 0.15 * gap)
    depths += gap * (rng.uniform(0, 0.4) * (not is_smooth) * fractal(rng, shape, 4 + 4 * gap, 0.6) - 1)
    faces, mortar = (
        _laid(cells, places, scans, substances, rng),
        scans.face(shape, rng, "stone ground plants"),
    )
    if rng.random() < 0.15:  # Paint covers the cells and their joints alike.
        faces[COLORS] = mortar[COLORS] = (
            rng.uniform(0.5, 0.9) * any_gains(rng, 0, 0.06) * faces[COLORS] ** 0.1
        )
    elif substances == "stone" and layout in (bond, rows) and rng.random() < 0.5:
        brick = np.float32([0.6, 0.33, 0.24])[:, None, None] * any_gains(rng, 0.15, 0.1)
        faces[COLORS] *= brick / faces[COLORS].mean((1, 2), keepdims=True)
    elif rng.random() < 0.6:
        tone = rng.choice([0.2, 0.35] if substances == "wood" else [0.25, 0.5, 1, 1.3, 1.7])
        mortar[COLORS] *= min(tone * faces[COLORS].mean(), 0.85) / mortar[COLORS].mean()
    bevel = log_uniform(rng, 0.8, 2.5) if is_smooth else log_uniform(rng, 1, 2 + size * (0.1 + 0.5 * wear))
    recess = bevel * rng.uniform(0.3, 1) + 0.4
    faces[HEIGHT] += recess * _shoulders(depths, bevel, rng)
    faces[HEIGHT] += (not is_smooth) * size * 0.04 * rng.random() ** 2 * rng.normal(0, 1, CELL_NUMBERS)[cells]
    mortar[HEIGHT] = ndimage.uniform_filter(faces[HEIGHT], 3 + 2 * int(gap)) + 0.3 * mortar[HEIGHT]
    mortar[HEIGHT] -= gap * log_uniform(rng, 0.3, 2.5) * np.exp(0.3 * noise(rng, shape, size))
    return mixed(mortar, faces, ramp(depths))


def shingled(places: Field, scans: Scans, rng: np.random.Generator) -> Planes:
    size = log_uniform(rng, 12, 80)
    along = places.real * rng.uniform(1, 4) + np.complex64(1j) * places.imag
    cells = (bond, rows, planks)[rng.integers(3)](_wobbled(along, size, 0.03 * rng.random(), rng) / size, rng)
    faces = _laid(cells, places, scans, "stone wood painted", rng)
    faces[HEIGHT] += _tilts(cells, places, np.full(CELL_NUMBERS, 1j * rng.uniform(0.08, 0.4)))
    faces[HEIGHT] += rng.uniform(1, 4) * _shoulders(depths_in(cells), rng.uniform(1, 3), rng)
    if rng.random() < 0.4:
        faces[HEIGHT] += (
            size * rng.uniform(0.05, 0.25) * np.abs(np.sin(places.real * rng.uniform(3, 6) / size))
        )
    return faces


def cracked(places: Field, scans: Scans, rng: np.random.Generator) -> Planes:
    """One surface with cracks of uneven width. Drawn out along one direction, they are those of bark."""
    shape, size, stretch = places.shape, log_uniform(rng, 14, 80), log_uniform(rng, 1, 7)
    substances = "bark wood stone" if stretch > 2 else "ground stone painted leather"
    faces = scans.view(shape[0], rng, "bark") if stretch > 3 and rng.random() < 0.4 else None
    faces = scans.face(shape, rng, substances) if faces is None else faces
    for scale in (1, 0.4)[: rng.integers(1, 3)]:
        bent = _wobbled(places, size * scale, rng.uniform(0.03, 0.2), rng) * any_turn(rng) ** 0.03
        cells = cobbles((bent.real / stretch + 1j * bent.imag) / (size * scale), rng)
        depths = ndimage.gaussian_filter(depths_in(cells), 0.6)
        opening = np.clip(rng.uniform(0.2, 1.2) + 0.5 * noise(rng, shape, size), 0, 1.5)
        width = log_uniform(rng, 1, 1.5 + size * scale / 4)
        groove = _shoulders(depths / (opening + 0.05), width, rng) * opening
        faces[HEIGHT] += groove * (1 + width) * rng.uniform(0.7, 2.5)
        faces[HEIGHT] += rng.normal(0, width * 0.3 * rng.random(), CELL_NUMBERS)[cells] * ramp(
            depths / width - 0.7
        )
        faces[COLORS] *= np.exp(groove * rng.uniform(-0.1, 0.7))
    return faces
