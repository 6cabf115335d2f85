"""Rows of bricks or planks. Matching keeps them straight, but only a plan makes them meet around a torus."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Plane, Shape
from ...transforms.fourier import blur, periodic_component
from ...transforms.scaling import scaled
from .quilt import Corner
from .slot import Slot
from .source import Photo, Source

_FIRMNESS = 0.3
_CLEAR_SHARE = 0.06  # of the detail's variance that whole rows must share


def _likeness(values: Array, lags: int) -> Array:
    """Autocorrelation down the rows, from lag 0 up."""
    count = len(values)
    sums = np.fft.irfft((np.abs(np.fft.rfft(values, 2 * count, 0)) ** 2).sum(1))[:lags] / (
        count - np.arange(lags)
    )
    return sums / sums[0]


@dataclass(frozen=True)
class Courses:
    """Along one axis of a source."""

    profile: Array
    period: float
    pace: float  # source rows per row of the result, so that whole periods fill it

    @classmethod
    def find(cls, lead: Plane, side: int, length: int) -> "Courses | None":
        """Down the rows of `lead`, for patches `side` long in a result of `length`."""
        periodic = periodic_component(lead)
        detail = periodic - blur(periodic, min(lead.shape) / 24)
        profile = detail.mean(1)
        lags = min(len(lead) - side, length + length // 8, 2 * len(lead) // 3)
        if lags < 8 or profile.var() <= (_CLEAR_SHARE + 3 / lead.shape[1]) * detail.var():
            return None
        first, second = (half.mean(1) for half in np.array_split(detail, 2, 1))
        if (first * second).mean() < 0.5 * first.std() * second.std():  # they slant, or do not run through
            return None
        likeness, periods = _likeness(profile[:, None], lags), np.arange(lags)
        paces = np.maximum(np.rint(length / np.maximum(periods, 1)), 1) * periods / length
        is_peak = (
            (likeness > np.roll(likeness, 1))
            & (likeness >= np.roll(likeness, -1))
            & (periods > 2)
            & (periods < lags - 1)
        )
        merit = np.where(is_peak, likeness + _likeness(detail[:, ::4], lags) - 8 * np.abs(paces - 1), -np.inf)
        best = int(merit.argmax())
        return cls(profile, best, float(paces[best])) if is_peak[best] and likeness[best] > 0.5 else None

    def misfit(self, start: int, side: int, middles: Array) -> Array:
        """How badly each of these rows suits the middle of a piece that begins at `start`."""
        windows = np.lib.stride_tricks.sliding_window_view(np.pad(self.profile, side, "reflect"), side)
        ideal = round(((start + side / 2) * self.pace - side / 2) % self.period) + side
        distances = ((windows - windows[ideal]) ** 2).mean(1) * (_FIRMNESS / self.profile.var())
        return distances.take(middles + side - side // 2, mode="clip")

    def stretched(self, length: int) -> "Courses":
        """For the source resized to `length` rows."""
        scale = length / len(self.profile)
        return Courses(
            scaled(self.profile[None, :, None], (length, 1))[0, :, 0], self.period * scale, self.pace * scale
        )


@dataclass(frozen=True)
class CoursePlan:
    photo: Photo  # at the size at which a whole number of courses fills the tile
    courses: tuple[Courses | None, ...]  # down and across

    @classmethod
    def find(cls, photo: Photo, window: Shape, tile: Shape) -> "CoursePlan | None":
        lead = photo.planes[:3].mean(0)
        rows, columns = (lead[:, :: max(1, lead.shape[1] // 256)], lead[:: max(1, len(lead) // 256)].T)
        found = Courses.find(rows, window[0] // 2, tile[0]), Courses.find(columns, window[1] // 2, tile[1])
        if not any(found):
            return None
        # A misfit of a pixel or two hides in the seams, and is not worth resampling for.
        paces = [
            one.pace if one and 2 < abs(one.pace - 1) * length < 0.2 * length and not photo.is_crisp else 1
            for one, length in zip(found, tile, strict=True)
        ]
        shape = tuple(round(length / pace) for length, pace in zip(lead.shape, paces, strict=True))
        usable = scaled(photo.usable[None].astype(np.float32), shape)[0] > 0.9
        photo = replace(photo, planes=scaled(photo.planes, shape, photo.wraps), usable=usable)
        return cls(
            photo, tuple(one and one.stretched(length) for one, length in zip(found, shape, strict=True))
        )

    def slots(self, source: Source) -> Callable[[Corner, Shape], Slot]:
        factor = source.factor

        def slot_at(corner: Corner, shape: Shape) -> Slot:
            prior = np.zeros(source.usable.shape, np.float32)
            for axis, courses in enumerate(self.courses):
                if courses:
                    middles = np.arange(prior.shape[axis] * factor) - factor // 2
                    misfit = courses.misfit(corner[axis] * factor, shape[axis] * factor, middles)
                    prior += np.expand_dims(misfit.reshape(-1, factor).min(1), 1 - axis)
            return replace(Slot.at(corner, shape), prior=prior)

        return slot_at
