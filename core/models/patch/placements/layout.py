"""A tile in which the photo's kinds of surface lie where a layout has them (Hertzmann et al. 2001).

A pixel of the wrong kind costs as a seam does. Large pieces come first, and smaller ones mend what is left.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Field, Planes, Shape
from ....monitor import Monitor
from ....photo.photo import Photo
from ....transforms.blocks import padded_block_mean
from ....transforms.resizing import resize_lanczos
from ....transforms.torus import read
from .. import parameters as tuning
from ..cover import Cover
from ..slot import Slot
from ..source import Source, largest_usable_window, plan_factor, shrunk
from .flow import steered_side, turned_along
from .sheet import Round, Sheet, in_phase


@dataclass(frozen=True)
class Layouts:
    """Pictures of any size, in which places of different kinds lie about 1 apart."""

    wanted: Planes
    own: Planes  # the photo's


@dataclass(frozen=True)
class Layout:
    shape: Shape
    piece_size: float
    layouts: Layouts
    strictness: float
    directions: Field | None = None  # of a flow, along which the pieces are turned too

    def _with_kinds(self, photo: Photo) -> Photo:
        """Add the photo's layout as further channels, which count for nothing in a match."""
        own = resize_lanczos(self.layouts.own, photo.shape)
        planes, weights = np.concatenate([photo.planes, own]), np.pad(photo.weights, (0, len(own)))
        return replace(photo, planes=planes, weights=weights, kinds=len(own))

    def canvases(self, photo: Photo, rng: np.random.Generator, monitor: Monitor) -> list[Sheet]:
        photo = photo if self.directions is None else replace(photo, pattern=None)
        photo = self._with_kinds(photo).fitted_to(self.shape)
        span = min(math.sqrt(math.prod(self.shape)), 1.5 * min(photo.shape), 2 * min(self.shape))
        side = steered_side(tuning.layout_window * span, self.piece_size, self.shape)
        window = largest_usable_window(photo.usable, (side, side))
        source = Source.of(photo, plan_factor(window, photo.shape))
        loosest, strictest = tuning.layout_costs
        gain = np.float32(math.sqrt(loosest * (strictest / loosest) ** self.strictness))
        own = gain * padded_block_mean(photo.planes[-photo.kinds :], source.factor)
        source, window = replace(source, layout=source.on_torus(own)), source.coarse(window)
        sheet = Sheet.blank(source, self.shape, window)
        wanted = resize_lanczos(self.layouts.wanted, sheet.composite.free.shape)
        wanted = gain * padded_block_mean(wanted, source.factor)

        def asking_for_kinds(slot: Slot) -> Slot:
            return replace(slot, layout=read(wanted, slot.corner, slot.shape))

        def finish(cover: Cover) -> Cover:
            return sheet.finish(replace(cover, planes=cover.planes[: -photo.kinds]))

        area = (tuning.loose_tries + self.strictness) * sheet.quilt.free.size
        windows = [(shrunk(window, share), tries) for share, tries in tuning.layout_mending]
        mending = [Round(small, math.ceil(tries * area / math.prod(small))) for small, tries in windows]
        rules = [in_phase(source), asking_for_kinds]
        if self.directions is not None:
            rules.append(turned_along(self.directions, source, window[0], rng))
        prices = replace(sheet.prices, oddity=0)  # A layout may ask for the odd places.
        return [replace(sheet, prices=prices, rules=rules, mending=mending, finish=finish)]
