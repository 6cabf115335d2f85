"""Water and dirt, which gather in a surface's low places, and wear, which takes its high ones."""

import math

import bpy

from ..builder import GroupBuilder, Inputs, Operand
from .layers import layer_group

HEIGHT: Inputs = {"Height": ("Float", None)}  # in standard deviations around 0
# A Noise Texture's detail and roughness, and the spread that it then has.
_SMOOTH, _RAGGED = (1, 0.4, 0.103), (5, 0.75, 0.06)
_PROBIT_PER_LOGIT = 0.6  # With this factor, the logistic distribution is close to the normal one.
_SHAPE_DEPTH = 7  # standard deviations of height that a fully hidden corner counts for
_SHAPE_SAMPLES = 4

_WET_GAMMA, _WET_GAIN = 1.25, 0.7  # Water in the pores darkens a colour and deepens it.
_PUDDLE_GAIN = 0.45  # Its surface turns much of the light back down to a puddle's bed.
_FILM_ROUGHNESS, _WATER_ROUGHNESS = 0.22, 0.02
_FILM_SMOOTHING = 0.25  # of the way to a flat normal
_LEVEL_ENOUGH = (0.85, 0.97)  # the normal's z, from where no water stands to where it all does
_HIGHEST_WATER = 3  # standard deviations; a full flood would otherwise stand at infinity
_SHORE, _DAMP_RIM = 0.12, 0.7  # standard deviations of height


def patches(build: GroupBuilder, size: Operand, seed: float, is_ragged: bool = True) -> Operand:
    """Return noise around 0 with a spread of 1, whose patches are about `size` metres wide."""
    place = build.vector("ADD", build.vector("DIVIDE", build.object_position(), size), seed)
    detail, roughness, spread = _RAGGED if is_ragged else _SMOOTH
    noise = build.node(
        "ShaderNodeTexNoise", {"Vector": place, "Scale": 1, "Detail": detail, "Roughness": roughness}
    )
    return build.math("MULTIPLY_ADD", noise.outputs[0], 1 / spread, -0.5 / spread)


def patchy(build: GroupBuilder, height: Operand, noise: Operand, weight: float) -> Operand:
    """Return the sum of a height and of noise with this weight, again with a spread of 1."""
    return build.math("DIVIDE", build.math("MULTIPLY_ADD", noise, weight, height), math.hypot(1, weight))


def log_odds(build: GroupBuilder, amount: Operand) -> Operand:
    """It runs toward infinity both ways, so that amounts of 0 and 1 leave nothing of the other."""
    share = build.node("ShaderNodeClamp", {"Value": amount}).outputs[0]
    odds = build.math("DIVIDE", build.math("ADD", share, 1e-9), build.math("SUBTRACT", 1 + 1e-6, share))
    return build.math("LOGARITHM", odds, math.e)


def _depth_below(build: GroupBuilder, amount: Operand, field: Operand) -> Operand:
    """Return how far a field lies below the level that covers this share of it."""
    return build.math("SUBTRACT", build.math("MULTIPLY", log_odds(build, amount), _PROBIT_PER_LOGIT), field)


def if_any(build: GroupBuilder, amount: Operand, value: Operand) -> Operand:
    """As a product with 0, Cycles drops all the nodes of an effect that is off."""
    return build.math("MULTIPLY", value, build.math("GREATER_THAN", amount, 0))


def _by_shape(build: GroupBuilder, control: str, is_inside: bool) -> Operand:
    """Return how deep a place lies in the mesh's corners, or from inside, how near it is to an edge."""
    arguments = {"Distance": build.inputs["Reach"], "Normal": build.geometry("True Normal")}
    node = build.node("ShaderNodeAmbientOcclusion", arguments, samples=_SHAPE_SAMPLES, inside=is_inside)
    node.only_local = is_inside  # type: ignore[attr-defined]
    weight = build.math("MULTIPLY", build.inputs[control], _SHAPE_DEPTH)
    return build.math("MULTIPLY", build.math("SUBTRACT", 1, node.outputs["AO"]), weight)


def _smoothed(build: GroupBuilder, normal: Operand, share: Operand) -> Operand:
    """A Normal input without a link is 0, so a trace of the mesh's own is added. Shaders normalize it."""
    own = build.geometry("Normal")
    return build.mixed(build.vector("MULTIPLY_ADD", own, 1e-3, normal), own, share, "VECTOR")


def soaked(
    build: GroupBuilder, color: Operand, roughness: Operand, normal: Operand, wet: Operand, puddle: Operand
) -> dict[str, Operand]:
    """Return a surface's channels under a film of water, and under a puddle."""
    deep = build.node("ShaderNodeGamma", {0: color, 1: _WET_GAMMA}).outputs[0]
    pores = build.math("MULTIPLY", wet, build.ramp(roughness, 0.1, 0.6))  # Polish and metal soak up none.
    damp = build.mixed(color, build.vector("MULTIPLY", deep, _WET_GAIN), pores)
    film = build.mixed(roughness, build.math("MINIMUM", roughness, _FILM_ROUGHNESS), wet, "FLOAT")
    smoothing = build.math("MAXIMUM", puddle, build.math("MULTIPLY", wet, _FILM_SMOOTHING))
    return {
        "Color": build.mixed(damp, build.vector("MULTIPLY", damp, _PUDDLE_GAIN), puddle),
        "Roughness": build.mixed(film, _WATER_ROUGHNESS, puddle, "FLOAT"),
        "Normal": _smoothed(build, normal, smoothing),
    }


def wetness_group(label: str) -> bpy.types.NodeTree:
    controls: Inputs = {
        "Amount": ("Factor", 0.8),
        "Puddles": ("Factor", 0.25),
        "Patch Size": ("Distance", 0.7),
    }
    channels = "Color", "Roughness", "Normal", "Relief"
    build = layer_group(label, channels, HEIGHT | {"Spread": ("Float", None)} | controls, "Wet", "Puddle")
    given, weight = build.inputs, 1.4
    field = patchy(build, given["Height"], patches(build, given["Patch Size"], 0, is_ragged=False), weight)
    is_level = build.ramp(build.parts(build.geometry("Normal"))[2], *_LEVEL_ENOUGH)
    presence = if_any(build, given["Puddles"], is_level)
    depth = _depth_below(build, given["Puddles"], field)
    puddle, rim = (
        build.math("MULTIPLY", build.ramp(depth, -width, 0), presence) for width in (_SHORE, _DAMP_RIM)
    )
    wet = build.math("MAXIMUM", given["Amount"], rim)
    # The ground gently follows the patches, so that all water has one level and shows no bump.
    flooded = build.math("ADD", field, build.math("MAXIMUM", depth, 0))
    flooded = build.math("MULTIPLY", build.math("MINIMUM", flooded, _HIGHEST_WATER), math.hypot(1, weight))
    rise = build.math("MULTIPLY", build.math("SUBTRACT", flooded, given["Height"]), presence)
    relief = build.math("ADD", given["Relief"], build.math("MULTIPLY", rise, given["Spread"]))
    surface = soaked(build, given["Color"], given["Roughness"], given["Normal"], wet, puddle)
    return build.finish(**surface, Relief=relief, Wet=wet, Puddle=puddle)


def _weathering(
    build: GroupBuilder, height: Operand, shape: Operand, seed: float, softness: float
) -> Operand:
    """Return the share that an effect has of each place. It takes a low `height` first."""
    given = build.inputs
    field = patchy(build, height, patches(build, given["Patch Size"], seed), 0.9)
    depth = build.math("ADD", _depth_below(build, given["Amount"], field), shape)
    return if_any(build, given["Amount"], build.ramp(depth, -softness, softness))


def _weather_controls(amount: float, shape: str, reach: float) -> Inputs:
    sizes: Inputs = {"Reach": ("Distance", reach), "Patch Size": ("Distance", 0.6)}
    return HEIGHT | {"Amount": ("Factor", amount), shape: ("Factor", 0.5)} | sizes


def dirt_group(label: str) -> bpy.types.NodeTree:
    controls = _weather_controls(0.35, "In Corners", 0.3) | {"Tint": ("Color", (0.045, 0.034, 0.023, 1))}
    build = layer_group(label, ("Color", "Roughness", "Metallic"), controls)
    given = build.inputs
    dirt = _weathering(build, given["Height"], _by_shape(build, "In Corners", False), 17, softness=1.3)
    # Some of the surface always shows through, or dirt would look like paint.
    color = build.mixed(given["Color"], given["Tint"], build.math("MULTIPLY", dirt, 0.88))
    roughness = build.mixed(given["Roughness"], 0.95, dirt, "FLOAT")
    return build.finish(
        Color=color, Roughness=roughness, Metallic=build.mixed(given["Metallic"], 0, dirt, "FLOAT")
    )


def wear_group(label: str) -> bpy.types.NodeTree:
    controls = _weather_controls(0.25, "On Edges", 0.05) | {"Tint": ("Color", (0.55, 0.51, 0.46, 1))}
    build = layer_group(label, ("Color", "Roughness", "Normal"), controls)
    given, lowness = build.inputs, build.math("MULTIPLY", build.inputs["Height"], -1)
    wear = _weathering(build, lowness, _by_shape(build, "On Edges", True), 41, softness=0.7)
    return build.finish(
        Color=build.mixed(given["Color"], given["Tint"], build.math("MULTIPLY", wear, 0.3)),
        Roughness=build.mixed(given["Roughness"], 0.45, wear, "FLOAT"),
        Normal=_smoothed(build, given["Normal"], build.math("MULTIPLY", wear, 0.5)),
    )
