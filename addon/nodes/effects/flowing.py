"""Sliding a still along a flow map (Vlachos, Water Flow in Portal 2, 2010).

The lookups slide a part of a cycle apart, and each jumps back while it is unseen. The flow map's blue shifts
the cycle from place to place, against a pulse. The higher lookup covers the others, against ghosts.
"""

import math
from typing import Any, cast

import bpy
import numpy as np

from ....core.settings.animation import CurrentSettings
from ...files.product import FLOW
from ...files.recipe import RECIPE_PROPERTY, Recipe
from ..builder import GroupBuilder, Inputs, Operand
from ..projection import Projection
from ..roles import ROLE

INPUTS = ("Speed", "Frames")
_LONGEST_TRAVEL = 0.15  # of the tile, in one cycle, at the usual speed
_SHORTEST_CYCLE = 32  # frames


def _frame_number(build: GroupBuilder) -> bpy.types.NodeSocket:
    """Blender evaluates so simple a driver itself, also with scripts disabled."""
    socket = build.node("ShaderNodeValue", {}, label="Frame").outputs[0]
    cast(Any, socket.driver_add("default_value")).driver.expression = "frame"
    return socket


def _settings_of(flow_map: bpy.types.Image) -> CurrentSettings:
    return CurrentSettings.among(Recipe.from_json(flow_map[RECIPE_PROPERTY]).settings)


def inputs(flow_map: bpy.types.Image) -> Inputs:
    return {"Speed": ("Float", 1), "Frames": ("Float", _settings_of(flow_map).frames)}


def slid(
    build: GroupBuilder, projection: Projection, flow_map: bpy.types.Image
) -> tuple[Projection, Operand]:
    """Return the layers where the flow has taken them, and their windows in time."""
    given, settings = build.inputs, _settings_of(flow_map)
    stored = build.node("ShaderNodeTexImage", {}, image=flow_map, interpolation="Cubic").outputs["Color"]
    reach = 2 * settings.fastest_motion * np.array([1 / settings.width, 1 / settings.height, 0])
    velocity = build.vector("MULTIPLY_ADD", stored, reach, -reach / 2)  # tiles per frame
    velocity = build.turned(velocity, given["Rotation"])

    # A whole number of cycles fills the loop.
    longest = (
        _LONGEST_TRAVEL
        * math.sqrt(settings.width * settings.height)
        / (settings.speed + settings.drift + 1e-3)
    )
    cycles = build.math("CEIL", build.math("DIVIDE", given["Frames"], max(longest, _SHORTEST_CYCLE)))
    length = build.math("DIVIDE", given["Frames"], cycles)
    travel = build.vector("MULTIPLY", velocity, build.math("MULTIPLY", length, given["Speed"]))
    delay = build.parts(stored)[2]
    phase = build.math("ADD", delay, build.math("DIVIDE", _frame_number(build), length))

    points, windows = [], []
    for number, layer in enumerate(projection.layers):
        lag = number / len(projection.layers)
        own = build.math("ADD", phase, lag)
        age = build.math("SUBTRACT", build.math("FRACT", own), 0.5)
        cycle = build.math("ADD", build.math("FLOORED_MODULO", build.math("FLOOR", own), cycles), lag)
        jump = build.node("ShaderNodeTexWhiteNoise", {"W": cycle}, noise_dimensions="1D").outputs["Color"]
        start = build.vector("ADD", layer.point, jump)
        points.append(build.vector("SUBTRACT", start, build.vector("MULTIPLY", travel, age)))
        windows.append(build.math("SUBTRACT", 0.5, build.math("ABSOLUTE", age)))
    return projection.moved_to(build, points), build.combined(*windows)


def flow_map_of(placer: Any) -> bpy.types.Image | None:
    images = (node.image for node in placer.nodes if node.type == "TEX_IMAGE" and node.image)
    return next((image for image in images if image.get(ROLE) == FLOW), None)
