"""Patches in a hole whose surroundings must not change, so that no cut can hide its rim."""

import numpy as np

from ...arrays import Array, Image, Planes
from ...monitor import Monitor
from ...transforms.fourier import blur
from ...transforms.sampling import spread
from .model import PatchModel
from .picker import Picker
from .quilt import read, write
from .sewing import fill_holes

_RIM_SIDES = (32, 20, 12)
_GUESS_WEIGHT = 0.15  # of what the hole holds so far, beside known pixels


def _rim_points(holes: Array, step: int) -> list[tuple[int, int]]:
    """One pixel of the rim in each cell of a grid."""
    rim = np.argwhere(holes & (blur(holes.astype(np.float32), 1) < 0.9))
    _, first = np.unique(rim // step, axis=0, return_index=True)
    return [(row, column) for row, column in rim[first].tolist()]


def _mend_rim(model: PatchModel, picture: Image, holes: Array, side: int, rng: np.random.Generator) -> Image:
    """Blend small patches that fit the known pixels into the hole. Returns what they made of those pixels."""
    picker, shape = Picker(model.source, rng, keeps_grid=False), (side, side)
    features, taper = (
        model.describe(picture.transpose(2, 0, 1)),
        np.hanning(side + 2)[1:-1].astype(np.float32),
    )
    window, guess = np.minimum(4 * np.outer(taper, taper), 1), picture.copy()
    for row, column in _rim_points(holes, side // 2):
        corner = row - side // 2, column - side // 2
        missing, wanted = read(holes, corner, shape), read(features, corner, shape)
        top, left = picker.pick(
            wanted, window * np.where(missing, np.float32(_GUESS_WEIGHT), np.float32(1)), corner
        )
        for canvas, source, share in (
            (guess, model.source.pixels, window),
            (features, model.source.features, window * missing),
        ):
            old = read(canvas, corner, shape)
            write(
                canvas, corner, old + (source[top : top + side, left : left + side] - old) * share[..., None]
            )
    return guess


def _detail(planes: Planes) -> Planes:
    return np.array([plane - blur(plane, 2) for plane in planes])


def repair(
    planes: Planes, holes: Array, usable: Array, side: int, rng: np.random.Generator, monitor: Monitor
) -> Planes:
    """Large patches bring the texture, smaller ones lead it into the rim, and the last step is spread out."""
    model = PatchModel.learn(planes, side, usable)
    guess = fill_holes(model, planes, holes, rng, monitor.part(0, 0.3))
    sharp = _detail(guess)[:, holes].std()
    for done, small in enumerate(_RIM_SIDES, 1):
        if small <= model.side:
            guess = _mend_rim(
                model, np.dstack(list(np.where(holes, guess, planes))), holes, small, rng
            ).transpose(2, 0, 1)
        monitor.progress(0.3 + 0.7 * done / len(_RIM_SIDES))
    # Blending has dulled the detail that the large patches brought.
    detail = _detail(guess)
    guess = guess + detail * np.float32(np.clip(sharp / (detail[:, holes].std() + 1e-9) - 1, 0, 0.18))
    rim = ~holes & (blur(holes.astype(np.float32), 0.8) > 0.1)
    return guess + spread(planes - guess, rim.astype(np.float32)) * np.minimum(
        2 * blur((~holes).astype(np.float32), 2.5), 1
    )
