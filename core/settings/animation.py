"""Fluid animations and morphs."""

import math
from dataclasses import dataclass
from functools import partial

from ..errors import InputError
from .canvas import Canvas, LoopingTimeline, Timeline
from .flow import FlowSettings, PhotoFlowSettings
from .photo import FittedPhotoSettings
from .spec import Choice, setting

_BYTES_PER_VALUE = 80
BOUNDARIES = (
    Choice("periodic", "Wrap Around", "What leaves one edge enters at the opposite one"),
    Choice("walls", "Walls", "The fluid turns at the edges, as in a tray"),
)
_motion_setting = partial(setting, section="Motion")
_motion_share = partial(_motion_setting, unit="factor")


@dataclass(frozen=True)
class CurrentSettings(Timeline, FlowSettings):
    """How the fluid runs."""

    speed: float = setting(2.0, "Speed", "How fast the fluid runs, in pixels per frame", limits=(0, 32))
    swirl: float = _motion_setting(
        0.5, "Swirl", "Strength of the eddies beside the steered flow", limits=(0, 10)
    )
    swirl_size: float = _motion_share(
        0.25, "Swirl Size", "Width of an eddy as a share of the tile", limits=(0.02, 1)
    )
    viscosity: float = _motion_share(
        0.1, "Viscosity", "A thicker fluid has smoother, broader currents", limits=(0, 1)
    )
    drift: float = _motion_setting(0.0, "Drift", "A constant slide, in pixels per frame", limits=(0, 32))
    drift_angle: float = _motion_setting(
        0.0,
        "Drift Angle",
        "Direction of the drift, counter-clockwise from the right",
        limits=(-2 * math.pi, 2 * math.pi),
        unit="angle",
    )
    boundary: str = _motion_setting(
        "periodic", "Edges", "What the fluid does at the tile's edges", choices=BOUNDARIES
    )

    @property
    def fastest_motion(self) -> float:
        """A bound, in pixels per frame, that the velocity is very unlikely to pass."""
        return max(5 * self.speed + self.drift, 1.0)


@dataclass(frozen=True)
class FluidSettings(LoopingTimeline, CurrentSettings, PhotoFlowSettings):
    """Those of all methods together."""

    foam: bool = setting(False, "Foam", "Also make a map of where the fluid is fast or churned")
    hold: float = _motion_share(
        1.0,
        "Hold Grain",
        "1 keeps the starting mix of directions; 0 lets the grain turn freely with the fluid",
        limits=(0, 1),
        when=("method", "auto", "grouplet"),
    )
    diffusion: float = _motion_share(
        0.0,
        "Diffusion",
        "How fast fine detail dissolves and forms anew (texture viscosity)",
        when=("method", "auto", "grouplet"),
        limits=(0, 1),
    )
    fade: float = _motion_share(
        0.0, "Die Down", "Share of its speed that the fluid loses each frame; needs Loop off", limits=(0, 0.5)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.loop and self.fade:
            raise InputError("A motion that dies down cannot loop: turn Loop off, or set Die Down to 0.")

    def bytes_per_pixel(self, channels: int, photos: int) -> float:
        return _BYTES_PER_VALUE * channels


@dataclass(frozen=True)
class MorphSettings(Timeline, FittedPhotoSettings, Canvas):
    round_trip: bool = setting(
        False, "There and Back", "Return to the first photo, so that the sequence loops"
    )

    def bytes_per_pixel(self, channels: int, photos: int) -> float:
        return _BYTES_PER_VALUE * channels
