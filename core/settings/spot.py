"""Textons, and the spot noise that is made of them."""

from dataclasses import dataclass
from functools import partial

from .flow import PhotoFlowSettings
from .photo import PhotoSettings
from .spec import Choice, Settings, setting

LARGEST_KERNEL = 255
_FAR = 10**9
SUPPORTS = (Choice("square", "Square", "Uses every pixel"), Choice("round", "Round", "Favours no direction"))
SUMMATIONS = (
    Choice("auto", "Auto", "Whichever is faster"),
    Choice("direct", "Direct", "Add up the spots"),
    Choice("fft", "FFT", "Add all spots at once (Fourier transform)"),
)
_spot_setting = partial(setting, section="Spots", when=("method", "spot"))
_window_setting = partial(setting, unit="pixels", section="Spots", when=("endless", "true"))


@dataclass(frozen=True)
class TextonSettings(Settings):
    side: int = _spot_setting(
        31,
        "Spot Size",
        "Side of the learned spot (texton); a larger one holds longer features",
        limits=(1, LARGEST_KERNEL),
        unit="pixels",
    )
    support: str = _spot_setting("square", "Spot Shape", "Outline of the learned spot", choices=SUPPORTS)


@dataclass(frozen=True)
class LearningSettings(TextonSettings, PhotoSettings):
    """What `learn_texton` takes."""


@dataclass(frozen=True)
class SpotSettings(TextonSettings, PhotoFlowSettings):
    impacts: float = _spot_setting(
        30.0,
        "Density",
        "Spots over each pixel; few show singly, and 0 stands for countless ones",
        limits=(0, 1000),
    )
    match_colors: bool = setting(
        False,
        "Match Colors",
        "Use just the photo's colours, which brings back rare dark or bright specks",
        section="Spots",
        when=("method", "spot", "gaussian"),
    )
    endless: bool = _spot_setting(
        False, "Endless", "Cut a window from a plane that never repeats, instead of a tile"
    )
    left: int = _window_setting(
        0, "Left", "Where the window starts in the endless plane", limits=(-_FAR, _FAR)
    )
    top: int = _window_setting(0, "Top", "Where the window starts in the endless plane", limits=(-_FAR, _FAR))
    summation: str = setting(
        "auto",
        "Summation",
        "How spots are added; the picture is the same",
        choices=SUMMATIONS,
        section="Hidden",
    )
