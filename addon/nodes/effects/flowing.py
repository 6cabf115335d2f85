"""Sliding a still along a flow map (Vlachos, Water Flow in Portal 2, 2010).

Two lookups slide, half a cycle apart, and each jumps back while it is unseen. The flow map's blue shifts
the cycle from place to place, against a pulse. The higher lookup covers the other, against ghosts.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, cast

import bpy
import numpy as np

from ....core.settings.animation import CurrentSettings
from ...files.product import FLOW
from ...files.recipe import RECIPE_PROPERTY, Recipe
from ..builder import GroupBuilder
from ..roles import ROLE
from .blend import Lookup, finish_placer, placer_outputs, sharpened
from .mounting import placers, put_effect
from .survey import Guide, Map

FLOWING_EFFECT = "flowing"
_LONGEST_TRAVEL = 0.15  # of the tile, in one cycle, at the usual speed
_SHORTEST_CYCLE = 32  # frames
_SHARPNESS, _ON_TOP = 3.0, 0.27  # the power of the weights; what a standard deviation of height adds to one


def _frame_number(build: GroupBuilder) -> bpy.types.NodeSocket:
    """Blender evaluates so simple a driver itself, also with scripts disabled."""
    socket = build.node("ShaderNodeValue", {}, label="Frame").outputs[0]
    cast(Any, socket.driver_add("default_value")).driver.expression = "frame"
    return socket


def _mapping_turn(maps: Sequence[Map]) -> float:
    sources: list[Any] = [link.from_node for link in maps[0].node.inputs["Vector"].links]
    return next((node.inputs["Rotation"].default_value[2] for node in sources if node.type == "MAPPING"), 0)


def _placer(
    material: bpy.types.Material, flow_map: bpy.types.Image, maps: Sequence[Map]
) -> bpy.types.NodeTree:
    recipe = Recipe.from_json(flow_map[RECIPE_PROPERTY])
    settings = CurrentSettings.among(recipe.settings)
    inputs = {"Vector": ("Vector", None), "Speed": ("Float", 1), "Frames": ("Float", settings.frames)}
    build = GroupBuilder("Flowing", inputs, placer_outputs(2))
    given, guide = build.inputs, Guide.among(maps, material)
    stored = build.node("ShaderNodeTexImage", {}, image=flow_map, interpolation="Cubic").outputs["Color"]
    reach = 2 * settings.fastest_motion * np.array([1 / settings.width, 1 / settings.height, 0])
    velocity = build.vector("MULTIPLY_ADD", stored, reach, -reach / 2)  # tiles per frame
    velocity = build.turned(velocity, _mapping_turn(maps))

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

    lookups, strengths = [], []
    for lag in (0, 0.5):
        own = build.math("ADD", phase, lag)
        age = build.math("SUBTRACT", build.math("FRACT", own), 0.5)
        cycle = build.math("ADD", build.math("FLOORED_MODULO", build.math("FLOOR", own), cycles), lag)
        jump = build.node("ShaderNodeTexWhiteNoise", {"W": cycle}, noise_dimensions="1D").outputs["Color"]
        vector = build.vector(
            "SUBTRACT", build.vector("ADD", given["Vector"], jump), build.vector("MULTIPLY", travel, age)
        )
        window = build.math("SUBTRACT", 0.5, build.math("ABSOLUTE", age))
        on_top = build.math("MULTIPLY", guide.height_at(build, vector), _ON_TOP)
        lookups.append(Lookup(vector))
        strengths.append(build.math("MULTIPLY", window, build.math("EXPONENT", on_top)))
    return finish_placer(build, lookups, sharpened(build, build.combined(*strengths), _SHARPNESS))


def make_flow(material: bpy.types.Material | None, flow_map: bpy.types.Image) -> None:
    put_effect(material, FLOWING_EFFECT, partial(_placer, material, flow_map))


def flow_map_in(material: bpy.types.Material | None) -> bpy.types.Image | None:
    nodes = (node for placer in placers(material) for node in placer.node_tree.nodes)
    images = (node.image for node in nodes if node.type == "TEX_IMAGE" and node.image)
    return next((image for image in images if image.get(ROLE) == FLOW), None)
