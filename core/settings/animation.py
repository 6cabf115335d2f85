"""Fluid animations."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from ..arrays import Shape
from ..errors import InputError
from .canvas import LARGEST_SIDE, FrameRate, LoopingTimeline, Timeline
from .flow import FlowSettings, PhotoFlowSettings
from .liquid import LiquidSettings
from .spec import Choice, setting

BYTES_PER_FRAME_VALUE = 80
_FASTEST = 1 / 8  # of the tile in one frame; anything faster cannot be followed by eye
_SAME_PROPORTIONS = 0.03  # as a logarithm
BOUNDARIES = (
    Choice("periodic", "Wrap Around", "What leaves one edge enters at the opposite one"),
    Choice("walls", "Walls", "The fluid turns at the edges, as in a tray"),
)
_motion_setting = partial(setting, section="Motion")
_surface_setting = partial(setting, limits=(0, 1e6), unit="length", section="Hidden")
_motion_share = partial(_motion_setting, unit="factor")


@dataclass(frozen=True)
class CurrentSettings(Timeline, FrameRate, FlowSettings):
    """How the fluid runs."""

    speed: float = _motion_setting(
        2.0,
        "Speed",
        "How fast the fluid runs, in pixels per frame",
        limits=(0, 32),
        when=("real_speed", "0.0"),
    )
    real_speed: float = _motion_setting(
        0.0,
        "Real Speed",
        "How fast the fluid runs, in metres a second; at 0, Speed counts",
        limits=(0, 100),
        unit="velocity",
    )
    surface_width: float = _surface_setting(
        0.0, "Surface Width", "The metres that the result spans from left to right; Real Speed needs it"
    )
    surface_height: float = _surface_setting(
        0.0, "Surface Height", "The metres that it spans upward, if it is stretched; 0 for square pixels"
    )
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

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.real_speed or self.surface_height) and not self.surface_width:
            needing = "A real speed" if self.real_speed else "A surface's height"
            raise InputError(f"{needing} needs the surface's width: select a mesh, or give surface_width.")
        most = _FASTEST * math.sqrt(self.width * self.height)
        if self.real_speed and self.pace > most:
            raise InputError(
                f"A real speed of {self.real_speed:g} m/s is too fast to see on so small a surface: "
                f"choose at most {self.real_speed * most / self.pace:.2g}."
            )

    @property
    def true_shape(self) -> Shape:
        """That of a picture with about as many pixels, if those were square on the surface."""
        if not self.surface_height:
            return self.shape
        stretch = math.sqrt(self.surface_width * self.height / (self.surface_height * self.width))
        if abs(math.log(stretch)) < _SAME_PROPORTIONS / 2:
            return self.shape
        return tuple(
            min(max(1, round(side)), LARGEST_SIDE) for side in (self.height / stretch, self.width * stretch)
        )

    def with_square_pixels(self) -> Self:
        height, width = self.true_shape
        return replace(self, width=width, height=height)

    @property
    def pace(self) -> float:
        """The speed in square pixels per frame, however it was given."""
        if not self.real_speed:
            return self.speed
        return self.real_speed / self.fps * self.true_shape[1] / self.surface_width

    @property
    def fastest_motion(self) -> float:
        """A bound, in square pixels per frame, that the velocity is very unlikely to pass."""
        return max(5 * self.pace + self.drift, 1.0)

    @property
    def pixel_scales(self) -> tuple[float, float]:
        """How many of the result's pixels a square one spans, to the right and upward."""
        return self.width / self.true_shape[1], self.height / self.true_shape[0]


@dataclass(frozen=True)
class FluidSettings(LiquidSettings, LoopingTimeline, CurrentSettings, PhotoFlowSettings):
    """Those of all methods together."""

    foam: bool = _motion_setting(
        False, "Foam", "Also make foam, around obstacles and where the fluid is churned"
    )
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
        return BYTES_PER_FRAME_VALUE * channels
