"""A tile of pieces that are turned and curved along a flow."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Field, Plane, Planes, Shape
from ....monitor import Monitor
from ....photo.features import DIRECTION
from ....photo.photo import Photo
from ....transforms.smoothing import broad_blur
from ....transforms.torus import read
from .. import parameters as tuning
from ..slot import Slot, Turn
from ..source import Source, largest_usable_window, plan_factor, shrunk
from .sheet import Rule, Sheet


def steered_side(usual: float, piece_size: float, tile: Shape) -> int:
    """Return a window's side in pixels, given that for the usual Piece Size."""
    least = math.sqrt(math.prod(tile) / tuning.most_steered_pieces) / tuning.window_step
    side = max(usual * piece_size / tuning.usual_piece_size, min(usual, least))
    return max(tuning.least_steered_window, int(side))


def turned_along(directions: Field, source: Source, side: int, rng: np.random.Generator) -> Rule:
    """Return the rule that pieces follow a direction at each pixel, with up positive."""
    real, imaginary = source.features[DIRECTION] * source.usable
    real, imaginary, strength = broad_blur(np.array([real, imaginary, np.hypot(real, imaginary)]), side / 4)
    lines = -(real + 1j * imaginary) / (strength + np.float32(1e-6))  # doubled, and as long as they are clear
    usable_lines = lines[source.usable]
    clarity = np.abs(usable_lines).mean()
    runs_every_way = clarity > max(tuning.clear_lines, abs(usable_lines.mean()) / tuning.agreeing_lines)

    def heading_at(place: complex) -> complex:
        (height, width), pixel = directions.shape, place * source.factor
        return complex(directions[int(pixel.imag) % height, int(pixel.real) % width]).conjugate()

    def source_heading() -> tuple[complex, Plane]:
        """Return the direction in the photo to lay along the flow, and how far each place strays from it."""
        doubled = np.exp(1j * np.angle(rng.choice(usable_lines) if runs_every_way else usable_lines.mean()))
        return complex(np.sqrt(doubled)), (np.abs(lines) - (lines * np.conj(doubled)).real).astype(np.float32)

    coarse = directions[source.factor // 2 :: source.factor, source.factor // 2 :: source.factor].conj()

    def misfit_of(slot: Slot, turn: Turn) -> Plane:
        """Return a cost for the squared sine between the piece's lines and the flow. The slot is unturned."""
        angles = np.angle(turn.headings(slot.offsets) * read(coarse, slot.corner, slot.shape).conj())
        return np.sin(angles) ** 2 * np.float32(tuning.off_flow_cost * clarity / side)

    def rule(slot: Slot) -> Slot:
        heading, length = heading_at(slot.middle), slot.shape[0]
        ahead, behind = (heading_at(slot.middle + sign * heading * length / 3) for sign in (1, -1))
        curvature = np.angle((ahead / behind) ** 2) / 2 / (2 * length / 3)
        own, misfit = source_heading()
        turn = Turn(heading, own, float(np.clip(curvature, -1 / length, 1 / length)))
        return replace(slot, turn=turn, prior=tuning.flow_misfit_cost * misfit, misfit=misfit_of(slot, turn))

    return rule


@dataclass(frozen=True)
class Flow:
    directions: Field  # one for each pixel of the tile, with up positive
    piece_size: float
    target: Planes | None = None  # a picture that the pieces are to resemble

    def side(self, photo: Photo) -> int:
        tile = self.directions.shape
        usual = min(tuning.flow_window * min(photo.shape), tuning.flow_tile_share * min(tile))
        if self.target is not None:
            for_photo = tuning.detail_photo_share * min(photo.shape)
            usual = min(tuning.detail_window, for_photo, tuning.largest_window * min(tile))
        return steered_side(usual, self.piece_size, tile)

    def canvases(self, photo: Photo, rng: np.random.Generator, monitor: Monitor) -> list[Sheet]:
        reach = int(tuning.turned_reach * self.side(photo))
        window = shrunk(largest_usable_window(photo.usable, (reach, reach)), 1 / tuning.turned_reach)
        source = Source.of(photo, plan_factor(window, photo.shape))
        window = source.coarse(window)
        sheet = Sheet.blank(source, self.directions.shape, window)
        turning = turned_along(self.directions, source, window[0], rng)
        if self.target is None:
            return [replace(sheet, rules=[turning])]
        target = source.features_of(read(self.target, (0, 0), sheet.composite.free.shape))
        rules = [turning, lambda slot: replace(slot, target=read(target, slot.corner, slot.shape))]
        return [replace(sheet, rules=rules, mending=[])]
