"""The inputs that steer a flow, shared by the tasks that have one."""

import json
from dataclasses import dataclass
from typing import Any

from ...core.errors import InputError
from ...core.jobs.steering import FROM_GUIDE
from ...core.settings import Settings, setting
from .base import Input, Request

GUIDE = Input(
    "guide", "Guide Image", "The image or flow map that steers the grain", "Flow", ("geometry", *FROM_GUIDE)
)


@dataclass(frozen=True)
class StrokeSettings(Settings):
    """As text, strokes travel in recipes and on the command line like any other setting."""

    strokes: str = setting(
        "", "Strokes", "Lines to follow, as JSON: [[[u, v], [u, v], ...], ...]", section="Hidden"
    )


def guides_of(request: Request) -> dict[str, Any]:
    """Keywords for the core."""
    geometry = request.values["geometry"]
    if geometry in FROM_GUIDE:
        return {"guide": request.pictures["guide"].decoded(as_data=geometry == "flow_map")}
    try:
        return {"strokes": json.loads(request.values["strokes"] or "[]")} if geometry == "strokes" else {}
    except json.JSONDecodeError as error:
        raise InputError(f"The strokes are not valid JSON: {error}.") from None
