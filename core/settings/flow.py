"""Which way the grain runs in a result."""

import math
from dataclasses import dataclass
from functools import partial

from .canvas import Canvas
from .photo import FittedPhotoSettings
from .spec import Choice, setting

GEOMETRIES = (
    Choice("synthesized", "Natural", "A new flow, with bends like the photo's (geometry synthesis)"),
    Choice("exemplar", "Copy the Photo", "The photo's own flow, stretched over the result and made to tile"),
    Choice("angle", "Straight", "One direction everywhere"),
    Choice("waves", "Waves", "Even bends along one direction"),
    Choice("rings", "Rings", "Circles around centres, as in a cut log or agate"),
    Choice("knots", "Knots", "Straight grain that parts around knots"),
    Choice("whirls", "Whirls", "Vortices that turn opposite ways"),
    Choice("image", "Another Image", "The grain of the guide image"),
    Choice(
        "flow_map", "Flow Map", "The guide image as vectors: red is right, green is up, mid-grey is still"
    ),
    Choice("strokes", "Drawn Strokes", "Lines drawn with the Annotate tool in the Image Editor"),
)
FROM_EXEMPLAR, FROM_GUIDE = ("synthesized", "exemplar"), ("image", "flow_map")
_flow_setting = partial(setting, section="Flow")


@dataclass(frozen=True)
class FlowSettings(Canvas):
    geometry: str = _flow_setting(
        "synthesized",
        "Flow",
        "Which way the grain runs",
        choices=GEOMETRIES,
        implied_by=(("guide", "image"), ("strokes", "strokes")),
    )
    angle: float = _flow_setting(
        0.0,
        "Angle",
        "Direction of the grain, counter-clockwise from the right",
        limits=(-2 * math.pi, 2 * math.pi),
        unit="angle",
        when=("geometry", "angle", "waves", "knots"),
    )
    singular_points: int = _flow_setting(
        3,
        "Centers",
        "How many rings, knots or whirls the tile has (singular points)",
        limits=(1, 64),
        when=("geometry", "rings", "knots", "whirls"),
    )
    wave_count: int = _flow_setting(
        2, "Wave Count", "Bends across the tile", limits=(1, 32), when=("geometry", "waves")
    )


@dataclass(frozen=True)
class PhotoFlowSettings(FlowSettings, FittedPhotoSettings):
    """For jobs that both read a photo and follow a flow."""
