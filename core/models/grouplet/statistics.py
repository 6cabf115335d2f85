"""The coefficient layer of one channel, and the projection on it (Peyré 2009, section V and table 5)."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Plane
from ...parallel import both
from ...transforms.areas import middle
from ...transforms.fourier import periodic_spectrum, plane_of, spectrum_of
from ...transforms.grouplet import GroupletFrame
from ...transforms.histogram import Curve, Marginal
from ...transforms.pyramid import Pyramid
from ...transforms.rings import Rings, share_above
from .frame import Grids, Level, WaveletGroupletFrame, plan_grouplets
from .slopes import Slopes

_THREADED_PIXELS = (1 << 17, 1 << 20)  # fewer are not worth a thread, and more are shared out in strips
_NOISY_SLOPES = 0.5  # along the flow over across it
_FINEST_BAND, _FAINT = 0.19, 0.015  # cycles per pixel where it begins, and a share of the variance
_MOST_LEARNED = 768  # pixels a side; more add nothing to a histogram


@dataclass(frozen=True)
class BoundedFrame:
    """A grouplet frame on the middle of a picture that does not tile."""

    directions: Field
    margin: int
    grouplets: GroupletFrame

    @classmethod
    def plan(cls, directions: Field, scales: int) -> "BoundedFrame":
        directions = middle(directions, _MOST_LEARNED)
        margin = 2**scales // 4 + 1  # wider, on both sides together, than the longest association
        return cls(directions, margin, plan_grouplets(np.pad(directions, margin, "edge"), scales))

    def marginals(self, band: Plane) -> tuple[Marginal, ...]:
        """A border of NaN spreads to just the coefficients that reach outside, which are then dropped."""
        band = middle(band, _MOST_LEARNED)
        layers = self.grouplets.analyze(np.pad(band, self.margin, constant_values=np.nan))
        inside = [layer[np.isfinite(layer)] for layer in layers]
        return tuple(Marginal.of(values if values.size else band) for values in inside)


@dataclass(frozen=True)
class ChannelStatistics:
    """Each tuple has one entry per level of the pyramid; the low-pass rest has no band and no slopes."""

    pixels: tuple[Marginal, ...]
    ring_power: tuple[Array, ...]
    slopes: tuple[Slopes, ...]
    bands: tuple[tuple[Marginal, ...], ...]

    @classmethod
    def learn(
        cls, plane: Plane, pyramid: Pyramid, frames: list[BoundedFrame], finest: int
    ) -> "ChannelStatistics":
        """Bands before `finest` are never projected on, so they are not learned."""
        spectrum = periodic_spectrum(plane)
        pixels, ring_power, slopes, bands = [Marginal.of(plane)], [], [], []
        for level, frame in enumerate(frames):
            ring_power.append(Rings.plan(plane.shape).power(spectrum))
            slopes.append(Slopes.learn(middle(plane, _MOST_LEARNED), frame.directions))
            band, spectrum = pyramid.split(spectrum, level)
            bands.append(frame.marginals(plane_of(band, plane.shape)) if level >= finest else ())
            plane = plane_of(spectrum, pyramid.shapes[level + 1])
            pixels.append(Marginal.of(plane))
        return cls(tuple(pixels), tuple(ring_power), tuple(slopes), tuple(bands))

    @property
    def has_fine_grain(self) -> bool:
        """Whether the finest band holds lines, and not only noise or next to nothing."""
        along, across = (one.interquartile_range for one in (self.slopes[0].along, self.slopes[0].across))
        return along < _NOISY_SLOPES * across and share_above(self.ring_power[0], _FINEST_BAND) > _FAINT

    def refine(self, coarser: Plane | None, grids: Grids, level: int, rng: np.random.Generator) -> Plane:
        """A start for `level`: noise with the right spectrum, over what the level above has settled."""
        shape = grids.pyramid.shapes[level]
        noise = self.pixels[level].impose(rng.random(shape, np.float32))
        if coarser is None:
            return noise
        spectrum = grids.rings[level].impose(spectrum_of(noise), self.ring_power[level])
        band, _ = grids.pyramid.split(spectrum, level)
        spectrum = grids.pyramid.join(band, spectrum_of(coarser), level)
        return self.pixels[level].impose(plane_of(spectrum, shape))

    def project(self, plane: Plane, frame: WaveletGroupletFrame, level: int = 0) -> Plane:
        """One pass of table 5 over a plane that is as coarse as `level`."""
        spectrum = frame.grids.rings[level].impose(spectrum_of(plane), self.ring_power[level])
        spectrum = self._match_bands(spectrum, frame, level)
        return self.pixels[level].impose(plane_of(spectrum, plane.shape), 1 << 14, in_place=True)

    def _match_bands(self, spectrum: Array, frame: WaveletGroupletFrame, level: int) -> Array:
        """Overwrites the spectrum, to save memory."""
        shape = frame.grids.pyramid.shapes[level]
        if level not in frame.levels:
            return spectrum_of(self.pixels[level].impose(plane_of(spectrum, shape)))
        spectrum[...] = frame.grids.pyramid.join(*self._matched_parts(spectrum, frame, level), level)
        pull = self.slopes[level].pull(plane_of(spectrum, shape), frame.levels[level].directions)
        spectrum += spectrum_of(pull) * frame.grids.gains[level]
        return spectrum

    def _matched_parts(self, spectrum: Array, frame: WaveletGroupletFrame, level: int) -> tuple[Array, Array]:
        """The spectra of this level's band and of the rest."""
        shape = frame.grids.pyramid.shapes[level]
        spectrum[...], rest = frame.grids.pyramid.split(spectrum, level)
        band, rest = both(
            lambda: self._match_grouplets(plane_of(spectrum, shape), frame.levels[level], level),
            lambda: self._match_bands(rest, frame, level + 1),
            threaded=_THREADED_PIXELS[0] <= shape[0] * shape[1] < _THREADED_PIXELS[1],
        )
        return band, rest

    def _match_grouplets(self, band: Plane, geometry: Level, level: int) -> Array:
        def matchers(layers: list[Array]) -> list[Curve]:
            return [one.matcher(layer) for one, layer in zip(self.bands[level], layers, strict=True)]

        return spectrum_of(geometry.changed(band, matchers))
