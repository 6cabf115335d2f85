"""Lava: plates of dark crust that carry the photo's detail, and a melt that glows between them."""

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Plane, Planes
from ...transforms.color import luminance
from ...transforms.fourier import blur, gaussian_gain, plane_of, spectrum_of
from ...transforms.histogram import ramp, thinned
from ...transforms.points import places
from ...transforms.relief import normal_map_of
from ...transforms.torus import read, write
from ...transforms.warp import Sampler
from .noise import fractal_noise
from .plates import Plates

# Lengths are shares of a plate's usual width.
_REACH = 1.5  # from a plate's middle; any place beyond all plates is open melt
_SUNK = 1.1  # the depth from which a plate rises
_RAGGED = 0.06  # of its edges
_SCATTER = 37.3  # times its home is where a plate finds its edge; neighbours that shared one would cancel it
_CRACK, _BEVEL, _WARMED = 0.02, 0.045, 0.12  # widths
_THICKNESS, _ROUGH_SLOPE = 0.08, 0.33
_CRUST_TONE, _CRUST_CONTRAST = 0.13, 0.28  # as displayed
_CRUST_TINT = 0.2  # of the photo's
_EMBERS = 0.9  # the quantile of the photo's heat from which it glows on the crust too
# The colour of the glow, as displayed, at each heat.
_HEATS = (0, 0.15, 0.4, 0.65, 0.85, 1)
_GLOWS = ((0, 0.08, 0.33, 0.66, 0.92, 1), (0, 0.003, 0.04, 0.25, 0.55, 0.72), (0, 0, 0, 0, 0, 0))


def _standardized(plane: Plane) -> Plane:
    return (plane - plane.mean()) / (plane.std() + np.float32(1e-4))


def _embers(colors: Planes) -> Plane:
    """Return from 0 to 1 where the photo itself is hottest. Embers are red, while rock is dark or grey."""
    red, green, blue = np.broadcast_to(colors, (3, *colors.shape[1:]))
    heat = (0.65 * red + 0.35 * green) * np.clip(4 * (red - blue), 0, 1)
    coolest = max(0.45, float(np.quantile(thinned(heat.ravel()), _EMBERS)))
    return ramp(heat, coolest, coolest + 0.3)


@dataclass(frozen=True)
class Lava:
    crust: Sampler  # its relief in pixels, how far its cracks open, its embers, and then its colours
    ragged: Plane  # added to the distance from a plate's middle
    grey: tuple[float, float]  # the photo's mean and spread

    @classmethod
    def learn(cls, colors: Planes, rng: np.random.Generator) -> "Lava":
        grey, shape = luminance(colors), colors.shape[1:]
        detail = _standardized(grey - blur(grey, math.sqrt(grey.size) / 40)).clip(-2.5, 2.5)
        clinker = fractal_noise(shape, 1 / 500, 1 / 14, 1.45, rng)
        fissures = np.tanh(3 * np.abs(fractal_noise(shape, 1 / 150, 1 / 22, 1.7, rng)))
        relief = blur(detail, 1.2) + clinker + 2.2 * fissures
        slope = np.hypot(*(relief - np.roll(relief, 1, axis) for axis in (0, 1))).mean()
        tone = _CRUST_TONE * np.exp(_CRUST_CONTRAST * (0.7 * detail + 0.5 * clinker))
        tinted = tone * (1 + _CRUST_TINT * (colors / (grey + np.float32(0.05)) - 1))
        relief = (relief - relief.mean()) * np.float32(_ROUGH_SLOPE / (slope + 1e-6))
        opening = fractal_noise(shape, 1 / 60, 1 / 5, 1.2, rng)
        crust = np.array([relief, opening, _embers(colors), *tinted], np.float32)
        ragged = fractal_noise(shape, 1 / 250, 1 / 11, 1.9, rng)
        return cls(Sampler(crust, (True, True)), ragged, (float(grey.mean()), float(grey.std()) + 0.01))

    def _owners(self, plates: Plates) -> tuple[Array, Plane]:
        """Return the plate at each pixel, and 1 along the cracks. It is a ragged power diagram."""
        shape, unit = plates.shape, np.float32(1 / plates.spacing)
        window = tuple(min(side, 2 * math.ceil(_REACH * plates.spacing)) for side in shape)
        around = places(window)
        nearest, second = np.full((2, *shape), _REACH**2, np.float32)
        owners, sunk = np.zeros(shape, np.int32), (_SUNK * (1 - plates.risen)) ** 2 / plates.risen.clip(0.05)
        for number, (place, home) in enumerate(zip(plates.places, plates.homes, strict=True)):
            corner = round(place.imag) - window[0] // 2, round(place.real) - window[1] // 2
            offsets = (around + np.complex64(complex(corner[1], corner[0]) - place)) * unit
            ragged = read(self.ragged, (round(_SCATTER * home.imag), round(_SCATTER * home.real)), window)
            own = offsets.real**2 + offsets.imag**2 + np.float32(_RAGGED) * ragged + np.float32(sunk[number])
            best = read(nearest, corner, window)
            write(second, corner, np.minimum(read(second, corner, window), np.maximum(own, best)))
            write(owners, corner, np.where(own < best, number, read(owners, corner, window)))
            write(nearest, corner, np.minimum(own, best))
        gaps = second - nearest
        steps = sum(np.abs(gaps - np.roll(gaps, shift, axis)) for axis in (0, 1) for shift in (-1, 1))
        return owners, 1 - ramp(gaps / (steps + np.float32(1e-9)), 0, 0.6)

    def _carried(self, plates: Plates, owners: Array) -> Planes:
        """Return the crust as the plates have moved and turned it."""
        homes, turns = (values.astype(np.complex64)[owners] for values in (plates.homes, plates.turns))
        points = homes + plates.offsets(places(plates.shape), owners) * turns.conj()
        return self.crust.at(points.imag, points.real)

    def maps(self, colors: Planes, plates: Plates) -> dict[str, Planes]:
        """The colours are those of the melt's picture, which make its glow uneven."""
        owners, lines = self._owners(plates)
        carried = self._carried(plates, owners)
        (relief, opening, embers), crust = carried[:3], carried[3:]
        sinking = (1 - plates.risen).astype(np.float32)[owners]
        opened = spectrum_of(lines * np.exp(0.5 * blur(opening, 1.5) + 0.9 * sinking))

        def near_cracks(width: float) -> Plane:
            """Return about 1 in a usual crack, and less at this distance from it."""
            sigma = max(0.7, width * plates.spacing)
            return 1.9 * sigma * plane_of(opened * gaussian_gain(plates.shape, sigma), plates.shape).clip(0)

        crack, bevel, warmed = map(near_cracks, (_CRACK, _BEVEL, _WARMED))
        melt = ramp(crack + 0.5 * bevel + 4.6 * relief / plates.spacing, 0.8, 1.25)
        streaks = np.tanh((luminance(colors) - self.grey[0]) / self.grey[1])
        hollows = ramp(-relief / (relief.std() + np.float32(1e-6)), -0.3, 2.2)
        # A narrow crack is dull red, and only the middle of a wide one is yellow.
        in_crack = melt * (0.3 + 0.62 * np.tanh(0.6 * np.maximum(crack - 0.75, 0)) + 0.08 * streaks)
        on_crust = np.maximum(hollows * (0.42 * np.tanh(warmed**2) + 0.4 * sinking), 0.5 * embers)
        heat = np.maximum(in_crack, on_crust)
        thickness = np.float32(_THICKNESS * plates.spacing)
        height = (1 - melt) * relief - thickness * np.tanh(0.9 * bevel)
        return {
            "color": crust * (1 - 0.6 * melt),
            "height": np.clip(0.7 + height / (2.5 * thickness), 0, 1)[None],
            "normal": normal_map_of(height, 1),
            "roughness": (0.78 + 0.15 * hollows - 0.2 * melt)[None],
            "emission": np.array([np.interp(heat, _HEATS, glow) for glow in _GLOWS], np.float32),
        }
