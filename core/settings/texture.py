"""What the methods of a still texture take."""

from dataclasses import dataclass

from .canvas import Canvas, UpscaledCanvas
from .flow import PhotoFlowSettings
from .spec import setting
from .spot import SpotSettings
from .tiling import TilingSettings

USUAL_PATCH_SIZE = 0.7


@dataclass(frozen=True)
class PatchSettings(TilingSettings, PhotoFlowSettings, UpscaledCanvas):
    patch_size: float = setting(
        USUAL_PATCH_SIZE,
        "Piece Size",
        "Side of a piece as a share of the photo's (less with a flow or layout); smaller invents more",
        limits=(0.05, 0.7),
        unit="factor",
        when=("method", "patch"),
    )
    strictness: float = setting(
        0.7,
        "Strictness",
        "From 0, the layout is a hint and features stay whole, to 1, it is followed closely",
        limits=(0, 1),
        unit="factor",
        section="Layout",
        when=("method", "auto", "patch"),
    )
    detail: bool = setting(
        False,
        "Real Detail",
        "Redraw the new grain with small pieces of the photo; slower",
        when=("method", "grouplet"),
    )


@dataclass(frozen=True)
class TreeSettings(Canvas):
    variation: float = setting(
        0.25,
        "Shuffling",
        "How freely parts of the photos are recombined (the similarity threshold)",
        limits=(0, 1),
        unit="factor",
        when=("method", "tree"),
    )


@dataclass(frozen=True)
class MethodSettings(SpotSettings, PatchSettings, TreeSettings):
    """Those of all methods together."""
