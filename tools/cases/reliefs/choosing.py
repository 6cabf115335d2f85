"""Reliefs of every kind, about as often as artists photograph them."""

import numpy as np

from ....core.arrays import Planes
from ....core.transforms.points import places
from ..fields import any_turn, noise
from .fibres import furry, sawn
from .glazes import banded, ornamented
from .heaps import heaped, overgrown
from .pavings import cracked, paved, shingled
from .scans import COLORS, HEIGHT, Scans
from .sheets import (
    brushed,
    overlaid,
    patchy,
    plastered,
    pressed,
    printed,
    rusty,
    speckled,
    stained,
    veined,
    weathered,
    woven,
    wrinkled,
)

_SHARES = {
    "scan": 0.26,
    "overlaid": 0.06,
    "plastered": 0.07,
    "paved": 0.15,
    "heaped": 0.1,
    "furry": 0.01,
    "sawn": 0.03,
    "banded": 0.025,
    "ornamented": 0.025,
    "cracked": 0.04,
    "shingled": 0.02,
    "woven": 0.04,
    "pressed": 0.03,
    "veined": 0.03,
    "printed": 0.05,
    "metal": 0.02,
    "recolored": 0.04,
}
_PLAIN_MAKERS = {"furry": furry, "sawn": sawn, "veined": veined, "banded": banded, "ornamented": ornamented}


def _relief(kind: str, side: int, scans: Scans, rng: np.random.Generator) -> Planes:
    shape = side, side
    turn = any_turn(rng) if rng.random() < 0.25 else np.exp(1j * rng.normal(0, 0.02))
    grid = (places(shape) + complex(*rng.uniform(0, 999, 2))) * turn
    grid = (grid + 3 * rng.random() ** 3 * (noise(rng, shape, 90) + 1j * noise(rng, shape, 90))).astype(
        np.complex64
    )
    if kind == "scan":
        return scans.view(side, rng)
    if kind == "overlaid":
        return overlaid(*(scans.view(side, rng, "stone ground plants bark leather") for _ in range(2)), rng)
    if kind in _PLAIN_MAKERS:
        return _PLAIN_MAKERS[kind](grid, scans, rng)
    if kind == "heaped":
        return heaped(side, scans, rng)
    if kind == "plastered":
        return plastered(side, scans, rng)
    if kind == "printed":
        return printed(
            scans.face(shape, rng, "polished" if rng.random() < 0.5 else "fabric painted"), grid, rng
        )
    if kind == "metal":
        sheet = brushed(scans.face(shape, rng, "metal painted"), rng)
        return rusty(sheet, scans, rng) if rng.random() < 0.5 else sheet
    if kind == "recolored":  # With another surface's colours, only the shading tells the height.
        relief = scans.view(side, rng, "stone ground bark")
        relief[COLORS] = scans.face(shape, rng, "stone polished painted")[COLORS]
        return relief
    makers = {"paved": paved, "cracked": cracked, "shingled": shingled, "woven": woven, "pressed": pressed}
    relief = makers[kind](grid, scans, rng)
    if rng.random() < (0.6 if kind == "pressed" else 0.3):
        relief = weathered(relief, rng)
    if kind in ("paved", "cracked") and rng.random() < 0.25:
        relief = speckled(relief, rng)
    if kind == "pressed" and rng.random() < 0.3:
        return rusty(relief, scans, rng)
    return printed(relief, grid, rng) if rng.random() < (0.4 if kind == "woven" else 0.08) else relief


def any_relief(side: int, scans: Scans, rng: np.random.Generator) -> Planes:
    relief = _relief(rng.choice(list(_SHARES), p=list(_SHARES.values())), side, scans, rng).astype(np.float32)
    if rng.random() < 0.08:
        relief = patchy(relief, scans.face((side, side), rng, "plants stone ground"), rng)
    if rng.random() < 0.04:
        relief = overgrown(relief, scans, rng)
    if rng.random() < 0.15:
        relief = stained(relief, rng)
    if rng.random() < 0.06:
        relief = wrinkled(relief, rng)
    relief[COLORS] = relief[COLORS].clip(0.02, 0.97)
    relief[HEIGHT] -= relief[HEIGHT].mean()
    relief = relief.swapaxes(1, 2) if rng.random() < 0.5 else relief
    return np.ascontiguousarray(relief[:, :: rng.choice([-1, 1]), :: rng.choice([-1, 1])])
