"""Sliding a still along a flow map (Vlachos, Water Flow in Portal 2, 2010).

The lookups slide a part of a cycle apart, and each jumps back while it is unseen. The flow map's blue shifts
the cycle from place to place, against a pulse. The higher lookup covers the others, against ghosts.
"""

from typing import Any, cast

import bpy
import numpy as np

from ....core.arrays import Array
from ....core.models.advection.flow_map import STILL
from ....core.settings.animation import CurrentSettings
from ...files.product import FLOW
from ...files.recipe import RECIPE_PROPERTY, Recipe
from ..builder import GroupBuilder, Inputs, Operand, set_default
from ..links import source_of
from ..projection import Projection
from ..roles import ROLE, TILE_ASPECT

INPUTS = ("Speed", "Frames")
_AXES = ("Along U", "Along V")
_LONGEST_TRAVEL = 0.15  # of the tile, in one cycle, at the usual speed
_SHORTEST_CYCLE = 32  # frames
_JITTER = 0.015  # tiles for each unit of phase; no frame may be sharper for lying on whole pixels


def _frame_number(build: GroupBuilder) -> bpy.types.NodeSocket:
    """Blender evaluates so simple a driver itself, also with scripts disabled."""
    socket = build.node("ShaderNodeValue", {}, label="Frame").outputs[0]
    cast(Any, socket.driver_add("default_value")).driver.expression = "frame"
    return socket


def _settings_of(flow_map: bpy.types.Image) -> CurrentSettings:
    return CurrentSettings.among(Recipe.from_json(flow_map[RECIPE_PROPERTY]).settings)


def inputs(flow_map: bpy.types.Image, is_on_shape: bool) -> Inputs:
    own: Inputs = {"Speed": ("Float", 1), "Frames": ("Float", _settings_of(flow_map).frames)}
    return own if is_on_shape else own | dict.fromkeys(_AXES, ("Vector", None))


def _steps_along_uv(coordinates: Any) -> Array:
    """Return in its columns how far a step along u and along v moves these coordinates."""
    node = coordinates.node if coordinates else None
    is_ours = node is not None and ROLE in node and node.type == "VECT_MATH"
    if node is None or not (is_ours or node.type == "MAPPING"):
        return np.eye(2)
    before = _steps_along_uv(source_of(node.inputs[0]))
    if is_ours:
        return np.diag(node.inputs[1].default_value[:2]) @ before if node[ROLE] == TILE_ASPECT else before
    turn, scale = (node.inputs[name].default_value for name in ("Rotation", "Scale"))
    own = np.array(turn.to_matrix())[:2, :2] * scale[:2]
    return (np.linalg.pinv(own) if node.vector_type == "TEXTURE" else own) @ before


def follow_mapping(placer: Any) -> None:
    """The flow map lies on the UV map, so the placer must know how the images lie on that."""
    if not all(name in placer.inputs for name in _AXES):
        return
    for name, step in zip(_AXES, _steps_along_uv(source_of(placer.inputs["Vector"])).T, strict=True):
        if not np.allclose(placer.inputs[name].default_value[:2], step):
            set_default(placer.inputs[name], (*step, 0))


def _pixel_steps(build: GroupBuilder, settings: CurrentSettings, aspect: float) -> list[Operand]:
    """Return how far a square pixel of the flow map moves the images, to the right and upward, in tiles."""
    given, (height, width) = build.inputs, settings.true_shape
    scale: Operand
    if _AXES[0] in given:
        steps = [
            build.vector("DIVIDE", given[name], side)
            for name, side in zip(_AXES, (width, height), strict=True)
        ]
        scale = given.get("Scale", 1)
    else:
        turned = (build.turned(axis, given["Rotation"]) for axis in ((1, 0, 0), (0, 1, 0)))
        steps = [build.vector("MULTIPLY", axis, (1, aspect, 0)) for axis in turned]
        scale = build.math("DIVIDE", settings.surface_width / width, given["Size"])
    if not settings.real_speed:  # Speed counts pixels as if the map were one tile, whatever the tile's size.
        area = build.vector("LENGTH", build.vector("CROSS_PRODUCT", *steps))
        scale = build.math("INVERSE_SQRT", build.math("MULTIPLY", area, width * height))
    return [build.vector("MULTIPLY", step, scale) for step in steps]


def uv_speeds(placer: Any, flow_map: bpy.types.Image) -> list[float]:
    """Return how far full red moves the images along u in one frame, and full green along v."""
    given, settings = {one.name: one.default_value for one in placer.inputs}, _settings_of(flow_map)
    speeds = settings.fastest_motion * given["Speed"] / np.array(settings.true_shape[::-1])
    if not settings.real_speed:
        speeds /= given.get("Scale", 1) * np.sqrt(abs(np.linalg.det([given[name][:2] for name in _AXES])))
    return speeds.tolist()


def slid(
    build: GroupBuilder, projection: Projection, flow_map: bpy.types.Image, aspect: float
) -> tuple[Projection, Operand]:
    """Return the layers where the flow has taken them, and their windows in time. `aspect` is the tile's."""
    given, settings = build.inputs, _settings_of(flow_map)
    stored = build.node("ShaderNodeTexImage", {}, image=flow_map, interpolation="Cubic").outputs["Color"]
    signed = build.vector("MULTIPLY_ADD", stored, (1, 1, 0), (-0.5, -0.5, 0))
    # Where the map is grey, time stands still too, or the picture would be renewed there.
    moves = build.math("GREATER_THAN", build.vector("LENGTH", signed), STILL)
    right, up, _ = build.parts(build.vector("MULTIPLY", signed, 2 * settings.fastest_motion))
    steps = _pixel_steps(build, settings, aspect)
    velocity = build.vector("MULTIPLY_ADD", steps[0], right, build.vector("MULTIPLY", steps[1], up))

    # A whole number of cycles fills the loop.
    pixel = build.math("SQRT", build.vector("LENGTH", build.vector("CROSS_PRODUCT", *steps)))
    longest = build.math("DIVIDE", _LONGEST_TRAVEL / (settings.pace + settings.drift + 1e-3), pixel)
    longest = build.math("MAXIMUM", longest, _SHORTEST_CYCLE)
    cycles = build.math("CEIL", build.math("DIVIDE", given["Frames"], longest))
    length = build.math("DIVIDE", given["Frames"], cycles)
    travel = build.vector("MULTIPLY", velocity, build.math("MULTIPLY", length, given["Speed"]))
    delay = build.parts(stored)[2]
    phase = build.math("MULTIPLY_ADD", build.math("DIVIDE", _frame_number(build), length), moves, delay)

    jitter = build.vector("MULTIPLY", delay, (_JITTER, _JITTER, 0))

    points, windows = [], []
    for number, layer in enumerate(projection.layers):
        lag = number / len(projection.layers)
        own = build.math("ADD", phase, lag)
        age = build.math("SUBTRACT", build.math("FRACT", own), 0.5)
        cycle = build.math("ADD", build.math("FLOORED_MODULO", build.math("FLOOR", own), cycles), lag)
        jump = build.node("ShaderNodeTexWhiteNoise", {"W": cycle}, noise_dimensions="1D").outputs["Color"]
        start = build.vector("ADD", layer.point, build.vector("ADD", jump, jitter))
        # The delay says when a layer shows. If it moved the layer too, it would stretch the picture.
        elapsed = build.math("ADD", age, build.math("SUBTRACT", 0.5, delay))
        points.append(build.vector("SUBTRACT", start, build.vector("MULTIPLY", travel, elapsed)))
        windows.append(build.math("SUBTRACT", 0.5, build.math("ABSOLUTE", age)))
    return projection.moved_to(build, points), build.combined(*windows)


def flow_map_of(placer: Any) -> bpy.types.Image | None:
    images = (node.image for node in placer.nodes if node.type == "TEX_IMAGE" and node.image)
    return next((image for image in images if image.get(ROLE) == FLOW), None)
