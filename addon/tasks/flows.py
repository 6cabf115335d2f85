"""The inputs that steer a flow, shared by the tasks that have one."""

import json
from dataclasses import dataclass

from numpy.typing import ArrayLike

from ...core.errors import InputError
from ...core.inputs.flows import FlowInputs
from ...core.settings.flow import FROM_GUIDE, FlowSettings
from ...core.settings.spec import setting
from .request import Request
from .task import Input

GUIDE = Input(
    "guide", "Guide Image", "The image or flow map that steers the grain", "Flow", ("geometry", *FROM_GUIDE)
)
OBSTACLES = Input("obstacles", "Obstacles", "White where the fluid cannot go", "Obstacles", optional=True)


@dataclass(frozen=True)
class StrokeSettings(FlowSettings):
    """As text, strokes travel in recipes and on the command line like any other setting."""

    strokes: str = setting(
        "",
        "Strokes",
        "Lines to follow, as JSON: [[[u, v], [u, v], ...], ...]",
        section="Hidden",
        when=("geometry", "strokes"),
    )


def flow_inputs(request: Request[StrokeSettings]) -> FlowInputs:
    geometry = request.settings.geometry
    if geometry in FROM_GUIDE:
        return FlowInputs(guide=request.picture("guide").decoded(as_data=geometry == "flow_map"))
    if geometry != "strokes":
        return FlowInputs()
    return FlowInputs(strokes=parsed_strokes(request.settings.strokes))


def parsed_strokes(text: str) -> list[ArrayLike]:
    try:
        return json.loads(text or "[]")
    except json.JSONDecodeError as error:
        raise InputError(f"The strokes are not valid JSON: {error}.") from None
