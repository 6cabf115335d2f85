"""Rows of bricks or planks. Matching keeps them straight, but only a plan makes them meet around a torus."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Plane, Shape
from ...transforms.fourier import blur, periodic_component, resize

_FIRMNESS = 1.0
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

    def misfit(self, start: int, side: int, count: int) -> Array:
        """How badly each of the first `count` rows suits a patch at `start`."""
        windows = np.lib.stride_tricks.sliding_window_view(self.profile, side)
        ideal = round(((start + side / 2) * self.pace - side / 2) % self.period)
        return ((windows[:count] - windows[min(ideal, len(windows) - 1)]) ** 2).mean(1) * (
            _FIRMNESS / self.profile.var()
        )

    def stretched(self, length: int) -> "Courses":
        """For the source resized to `length` rows."""
        scale = length / len(self.profile)
        return Courses(
            resize(self.profile[:, None], (length, 1))[:, 0], self.period * scale, self.pace * scale
        )


def find_courses(lead: Plane, side: int, canvas: Shape) -> tuple[Shape, list[Courses | None]]:
    """The source's size at which a whole number of courses fills the canvas, and its courses then."""
    found = Courses.find(lead, side, canvas[0]), Courses.find(lead.T.copy(), side, canvas[1])
    # A misfit of a pixel or two hides in the seams, and is not worth resampling for.
    paces = [
        one.pace if one and 2 < abs(one.pace - 1) * length < 0.2 * length else 1
        for one, length in zip(found, canvas, strict=True)
    ]
    shape = tuple(round(length / pace) for length, pace in zip(lead.shape, paces, strict=True))
    return shape, [one and one.stretched(length) for one, length in zip(found, shape, strict=True)]
