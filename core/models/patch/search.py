"""Finding the few places in the source that suit a slot best, judged on all of the overlap."""

import numpy as np

from ...arrays import Array, Field, Plane, Planes, Shape
from ...transforms.blocks import halved
from ...transforms.fourier import padded_spectrum
from ...transforms.masks import dilated
from .pose import middle_of, nearest, places
from .quilt import Quilt
from .slot import Slot
from .source import Source

CUT_SHARE = 0.3  # a good cut costs about this share of the mean mismatch around it
_RIM_WEIGHT = 0.3  # of each of the three pixels beyond a rim that no cut can move
_TARGET_WEIGHT = 1.5
_BAND_TAKEN = 0.4  # the share of the band that a piece usually takes
_LEFT_BARE = 0.03  # for each pixel that a piece cannot fill
_CHANCE = 0.004  # breaks ties between places that fit alike
_PROBES = 256
_SMALLEST_HALVED = 40  # a source or a slot below this is searched at its own size
_LEADING = slice(0, 2)


def _weights(slot: Slot, window: Quilt) -> tuple[Planes, Plane]:
    """The features that a piece should have, and how much each pixel counts."""
    share = np.float32(CUT_SHARE * slot.outline / np.count_nonzero(~slot.core))
    weight = (window.filled & window.free & ~slot.core) * share
    if not window.free.all():
        locked = window.filled & ~window.free
        weight += (locked & dilated(window.bare | (window.free & slot.core), 3)) * np.float32(_RIM_WEIGHT)
        weight += (locked & dilated(window.free, 8)) * share
    if slot.target is None:
        return window.features, weight
    return np.where(window.bare, slot.target, window.features), weight + window.bare * share * _TARGET_WEIGHT


def _as_in_source(slot: Slot, planes: Planes) -> Planes:
    """A window's planes, straightened and turned the photo's way."""
    if slot.pose.is_upright:
        return planes
    shape = (int(1.45 * max(slot.shape)),) * 2
    points = slot.pose.from_source(places(shape) - middle_of(shape)) + middle_of(slot.shape)
    rows, columns = nearest(points)
    inside = (rows >= 0) & (rows < slot.shape[0]) & (columns >= 0) & (columns < slot.shape[1])
    return planes[:, rows * inside, columns * inside] * inside


def _least_of_blocks(plane: Plane) -> Plane:
    for axis in (0, 1):
        starts = np.arange(0, plane.shape[axis], 2)
        plane = np.minimum(plane.take(starts, axis), plane.take(starts + 1, axis, mode="clip"))
    return plane


def _lowest(costs: Plane, count: int, spacing: int) -> list[complex]:
    """Up to `count` finite minima, none within `spacing` of a better one."""
    found: list[complex] = []
    while len(found) < count:
        row, column = divmod(int(costs.argmin()), costs.shape[1])
        if not np.isfinite(costs[row, column]):
            break
        found.append(complex(column, row))
        rows = slice(max(0, row - spacing), row + spacing + 1)
        costs[rows, max(0, column - spacing) : column + spacing + 1] = np.inf
    return found


class Search:
    """It remembers what it computed for a source."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._spectra: dict[int, Array] = {}
        self._layout_spectra: dict[int, Array] = {}
        self._fits: dict[Shape, Array] = {}

    def fits(self, slot: Slot) -> Array:
        if slot.needed not in self._fits:
            self._fits[slot.needed] = self.source.fits(slot.needed)
        return self._fits[slot.needed]

    def _spectrum(self, stride: int) -> Array:
        """Of the features, and last of their energy."""
        if stride not in self._spectra:
            features, barred = self.source.features, (~self.source.usable).astype(np.float32)
            if stride > 1:
                features, barred = halved(features), halved(barred)
            # An unusable pixel fits as badly as one taken at random.
            energy = (features**2).sum(0) + barred * features.var((1, 2)).sum() / (1.01 - barred.mean())
            self._spectra[stride] = padded_spectrum(np.concatenate([-2 * features, [energy]]), barred.shape)
        return self._spectra[stride]

    def _correlated(self, templates: Planes, price: Plane, stride: int) -> Plane:
        """For each top left corner, up to a constant: the weighted squared distance plus the price."""
        if stride > 1:
            templates, price = 4 * halved(templates), halved(price)
        spectra = padded_spectrum(templates, price.shape).conj()
        product = (spectra[:-1] * self._spectrum(stride)).sum(0) + spectra[-1] * np.fft.rfft2(price)
        return np.fft.irfft2(product, price.shape)

    def _layout_costs(self, slot: Slot, taken: Plane, stride: int) -> Plane | float:
        """As `_correlated`, for the pixels that are likely to be taken."""
        if slot.layout is None or self.source.layout is None:
            return 0.0
        own = self.source.layout
        templates = _as_in_source(slot, np.concatenate([slot.layout * taken, [taken]]))
        shape = tuple(-(-side // stride) for side in own.shape[1:])
        if stride not in self._layout_spectra:
            terms = np.concatenate([-2 * own, [(own**2).sum(0)]])
            self._layout_spectra[stride] = padded_spectrum(halved(terms) if stride > 1 else terms, shape)
        spectra = padded_spectrum(4 * halved(templates) if stride > 1 else templates, shape).conj()
        return np.fft.irfft2((spectra * self._layout_spectra[stride]).sum(0), shape)

    def _refined(self, slot: Slot, middles: Field, wanted: Planes, weight: Plane, barrier: Plane) -> Field:
        """The best middle within two pixels of each, judged on a few pixels."""
        running = weight.cumsum()
        probes = np.searchsorted(running, (np.arange(_PROBES) + 0.5) * (running[-1] / _PROBES))
        tries = middles[:, None] + (places((5, 5)) - np.complex64(2 + 2j)).ravel()
        found = self.source.features_at(
            self.source.indices(tries[..., None] + slot.offsets.take(probes)), _LEADING
        )
        found -= wanted[_LEADING].reshape(2, 1, 1, -1)[..., probes]
        costs = np.einsum("fmtp,fmtp->mt", found, found) * (running[-1] / _PROBES)
        costs += barrier.take(self.source.indices(tries))
        return tries[np.arange(len(tries)), costs.argmin(1)]

    def finalists(
        self, slot: Slot, window: Quilt, price: Plane, barrier: Plane, count: int, rng: np.random.Generator
    ) -> Field:
        """Middles in the source. `price` is for each pixel taken, and `barrier` for each middle."""
        wanted, weight = _weights(slot, window)
        taken = window.free * np.where(slot.core | ~window.filled, np.float32(1), np.float32(_BAND_TAKEN))
        templates = _as_in_source(slot, np.concatenate([wanted * weight, [weight, taken]]))
        stride = 2 if min(*slot.shape, *self.source.extent) >= _SMALLEST_HALVED or price.size > 200**2 else 1
        costs = self._correlated(templates, price + ~self.source.usable * np.float32(_LEFT_BARE), stride)
        costs += self._layout_costs(slot, taken, stride)

        barrier = np.where(self.fits(slot), barrier, np.float32(np.inf))
        middle = middle_of(templates.shape[1:])
        by_corner = np.roll(barrier, (-int(middle.imag), -int(middle.real)), (0, 1))
        costs += _least_of_blocks(by_corner) if stride > 1 else by_corner
        is_first = not weight.any()
        costs += (
            slot.outline * (0.5 if is_first and slot.layout is None else _CHANCE) * rng.random(costs.shape)
        )
        middles = (
            np.array(_lowest(costs, 1 if is_first else count, 4 // stride), np.complex64) * stride + middle
        )
        if len(middles) and stride > 1:
            middles = self._refined(slot, middles, wanted, weight, barrier)
        rows, columns = np.divmod(self.source.indices(middles), barrier.shape[1])
        return (columns + 1j * rows).astype(np.complex64)
