"""Finding the few places in the source that suit a slot best, judged on all of the overlap at once."""

import numpy as np

from ...arrays import Array, Field, Plane, Planes
from ...transforms.blocks import halved
from ...transforms.fourier import padded_spectrum
from ...transforms.masks import dilated
from ...transforms.points import middle_of, nearest, places
from . import parameters as tuning
from .slot import Quilt, Slot
from .source import Source


def wanted_features(slot: Slot, window: Quilt) -> tuple[Planes, Plane]:
    """Return the features that a piece should have, and how much each pixel counts."""
    share = np.float32(tuning.cut_share * slot.outline / np.count_nonzero(~slot.core))
    weight = (window.filled & window.free & ~slot.core) * share
    if not window.free.all():
        locked = window.filled & ~window.free
        surely_taken = window.bare | (window.free & slot.core)
        weight += (locked & dilated(surely_taken, tuning.rim_depth)) * np.float32(tuning.rim_weight)
        weight += (locked & dilated(window.free, tuning.context_depth)) * share
    if slot.target is None:
        return window.features, weight
    weight += window.bare * share * np.float32(tuning.target_weight)
    return np.where(window.bare, slot.target, window.features), weight


def _as_in_source(slot: Slot, planes: Planes) -> Planes:
    """Straighten a window's planes, and turn them the photo's way."""
    if not slot.turn:
        return planes
    shape = slot.shape_in_source
    rows, columns = nearest(slot.turn.from_source(places(shape) - middle_of(shape)) + middle_of(slot.shape))
    inside = (rows >= 0) & (rows < slot.shape[0]) & (columns >= 0) & (columns < slot.shape[1])
    return planes[:, rows * inside, columns * inside] * inside


def _source_spectra(source: Source, stride: int) -> Array:
    """Return the spectra of the terms of a squared distance that depend on the source alone."""
    features, barred = source.features, (~source.usable).astype(np.float32)
    layout = features[:0] if source.layout is None else source.layout
    if stride > 1:
        features, layout, barred = halved(features), halved(layout), halved(barred)
    # An unusable pixel fits as badly as one taken at random.
    energy = (features**2).sum(0) + barred * features.var((1, 2)).sum() / (1.01 - barred.mean())
    return padded_spectrum(np.concatenate([-2 * features, [energy], -2 * layout]), barred.shape)


def estimated_costs(source: Source, slot: Slot, window: Quilt, price: Plane, stride: int) -> Plane:
    """Return, up to a constant, what a piece would cost with its top left corner at each `stride` pixels.

    That is the weighted mismatch, plus the price and the layout's cost of the pixels that it likely takes.
    """
    wanted, weight = wanted_features(slot, window)
    taken = window.free * np.where(slot.core | ~window.filled, np.float32(1), np.float32(tuning.band_taken))
    layout = wanted[:0] if slot.layout is None else slot.layout
    templates = _as_in_source(slot, np.concatenate([wanted * weight, [weight], layout * taken, [taken]]))
    price = price + ~source.usable * np.float32(tuning.left_bare_cost)
    if source.layout is not None:
        price += (source.layout**2).sum(0)
    if stride > 1:
        templates, price = 4 * halved(templates), halved(price)
    own = source.cache.remember(stride, lambda: _source_spectra(source, stride))
    spectra = padded_spectrum(templates, price.shape).conj()
    return np.fft.irfft2((spectra[:-1] * own).sum(0) + spectra[-1] * np.fft.rfft2(price), price.shape)


def _lowest(costs: Plane, count: int) -> Field:
    """Return the places of up to `count` finite minima, none of which lies near a better one."""
    found: list[complex] = []
    spacing = tuning.finalist_spacing
    while len(found) < count:
        row, column = divmod(int(costs.argmin()), costs.shape[1])
        if not np.isfinite(costs[row, column]):
            break
        found.append(complex(column, row))
        rows = slice(max(0, row - spacing), row + spacing + 1)
        costs[rows, max(0, column - spacing) : column + spacing + 1] = np.inf
    return np.array(found, np.complex64)


def find_finalists(
    source: Source, slot: Slot, window: Quilt, price: Plane, prior: Plane, rng: np.random.Generator
) -> Field:
    """Return the best middles in the source. `price` is for each pixel taken, and `prior` for each middle."""
    is_large = min(*slot.shape, *source.extent) >= tuning.least_halved_side
    stride = 2 if is_large or price.size > tuning.least_halved_source**2 else 1
    costs = estimated_costs(source, slot, window, price, stride)
    is_first = slot.target is None and not window.filled.any()
    noise = tuning.first_noise if is_first and slot.layout is None else tuning.tie_noise
    costs += slot.outline * noise * rng.random(costs.shape)

    by_corner = costs.astype(np.float32).repeat(stride, 0).repeat(stride, 1)[: len(prior), : prior.shape[1]]
    middle = middle_of(slot.shape_in_source)
    by_middle = np.roll(by_corner, (int(middle.imag), int(middle.real)), (0, 1)) + prior
    by_middle[~source.cache.remember(slot.needed, lambda: source.fits(slot.needed))] = np.inf
    # The cut of a first piece costs nothing, and no cut says how well a piece resembles a target.
    return _lowest(by_middle, 1 if is_first or slot.target is not None else tuning.finalists)
