"""Water that is clear where it is shallow, and takes the material's colours where it is deep."""

from typing import Any

import bpy

from ....core.errors import InputError
from ..builder import GroupBuilder, Operand
from ..roles import EFFECT, colored_shader, input_for, output_of
from .layers import add_layer, layer_group, layer_nodes, remove_layer

_DAYLIGHT, _REFRACTED = "daylight", "texloom_refracted_before"
_IOR = 1.333
_ASSUMED_DEPTH = 0.3  # metres
_RAYS = 4  # for each sample, to find the bed
_ABSORPTION, _DARKEST = 2, 1.2  # powers of the colour: for each Clear Depth, and at most
_MURK = 0.85  # the share of the light that the deepest water scatters back in its own colour


def _depth(build: GroupBuilder, reach: Operand) -> Operand:
    """Return how far below the surface the nearest things lie, as a share of the reach.

    Of rays cast downward, the share that misses a level bed is the square of that. A volume would need a
    closed mesh, and a water surface is mostly a plane.
    """
    down = build.vector("MULTIPLY", build.geometry("Normal"), -1)
    missed = build.node("ShaderNodeAmbientOcclusion", {"Distance": reach, "Normal": down}, samples=_RAYS)
    # EEVEE casts no such rays. It is told from Cycles by this output, which it leaves at 0.
    can_measure = build.math("GREATER_THAN", build.geometry("Random Per Island"), 0)
    assumed = build.math("MINIMUM", build.math("DIVIDE", _ASSUMED_DEPTH, reach), 1)
    return build.mixed(assumed, build.math("SQRT", missed.outputs["AO"]), can_measure, "FLOAT")


def water_group(label: str) -> bpy.types.NodeTree:
    build = layer_group(label, ("Color", "Transmission", "IOR"), {"Clear Depth": ("Distance", 1.0)})
    given = build.inputs
    depth = _depth(build, given["Clear Depth"])
    # A power of the colour is Beer's law. Foam lets no light through, and keeps its colour at any depth.
    power = build.math("MINIMUM", build.math("MULTIPLY", depth, _ABSORPTION), _DARKEST)
    power = build.mixed(1, power, given["Transmission"], "FLOAT")
    murk = build.math("MULTIPLY", build.math("MULTIPLY", depth, depth), _MURK)
    return build.finish(
        Color=build.node("ShaderNodeGamma", {0: given["Color"], 1: power}).outputs[0],
        Transmission=build.math("MULTIPLY", given["Transmission"], build.math("SUBTRACT", 1, murk)),
        IOR=_IOR,
    )


def _daylight_group(label: str) -> bpy.types.NodeTree:
    """A refracting surface blocks lamps and the sun, so their light is let straight through."""
    build = layer_group(f".{label}", ("Surface", "Thickness"), {})
    path: Any = build.node("ShaderNodeLightPath", {}).outputs
    is_light = build.math("MAXIMUM", path["Is Shadow Ray"], path["Is Diffuse Ray"])
    clear = build.node("ShaderNodeBsdfTransparent", {}).outputs[0]
    mixed = build.node("ShaderNodeMixShader", {0: is_light, 1: build.inputs["Surface"], 2: clear})
    # Unless a node gives it a thickness, EEVEE takes the water for a ball as wide as its object.
    thickness = build.math("MAXIMUM", build.inputs["Thickness"], 0)
    return build.finish(Surface=mixed.outputs[0], Thickness=thickness)


def is_clear(material: bpy.types.Material) -> bool:
    shader = colored_shader(output_of(material.node_tree))
    socket: Any = shader and input_for(shader, "transmission")
    return bool(socket and (socket.is_linked or socket.default_value))


def let_light_in(material: bpy.types.Material) -> None:
    """Add what water needs beside its own layer."""
    if not is_clear(material):
        raise InputError(
            f"The material {material.name} is opaque: generate it with Liquid set to Water, "
            "or raise its shader's Transmission."
        )
    label = "Light Through Water"
    add_layer(material, _DAYLIGHT, label, _daylight_group(label))[_REFRACTED] = (
        material.use_raytrace_refraction
    )
    material.use_raytrace_refraction = True  # for EEVEE


def shut_light_out(material: bpy.types.Material) -> None:
    for node in (node for node in layer_nodes(material) if node[EFFECT] == _DAYLIGHT):
        material.use_raytrace_refraction = bool(node.get(_REFRACTED))
        remove_layer(node)
