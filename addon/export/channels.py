"""What each shader must emit, so that the material's sum gives a map."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import bpy

from ..nodes.builder import Operand
from ..nodes.graph import live_source
from ..nodes.roles import role_of
from .shaders import (
    ALPHA,
    COLOR,
    EMISSION,
    METALLIC,
    NORMAL,
    ROUGHNESS,
    SPECULAR,
    STRENGTH,
    TRANSMISSION,
    Shader,
)

LEAST = 1e-4  # of any weight, so that what is black or clear keeps its other channels
OPACITY, GLOSS, _BRIGHTNESS = "opacity", "gloss", "brightness"  # the weights
CLEARNESS, SQUARES, GLOSSY_METAL = "clearness", "squares", "glossy metal"  # channels that are no maps
DIRECTIONS = ("Coat Normal", "Tangent")
_REFLECTANCE = 0.08  # of a surface that is no metal, at a Specular IOR Level of 1
_OWN_WAY = (
    COLOR,
    ROUGHNESS,
    METALLIC,
    TRANSMISSION,
    ALPHA,
    NORMAL,
    SPECULAR,
    EMISSION,
    STRENGTH,
    *DIRECTIONS,
)
_ALIKE = 0.04  # Numbers that differ by this share count as one. Releases differ so in their usual IOR.


@dataclass(frozen=True)
class Channel:
    value: Callable[[Shader], Operand]
    weight: str = ""  # Without one it is a plain sum.
    is_color: bool = False


def _opacity(shader: Shader) -> Operand:
    return shader.build.math("ADD", shader.share(ALPHA), LEAST)


def lit_opacity(shader: Shader) -> Operand:
    return _opacity(shader) if shader.is_lit else 0


def _lightness(shader: Shader) -> Operand:
    return shader.build.math(
        "MAXIMUM", shader.build.vector("DOT_PRODUCT", shader.inputs[COLOR], 1 / 3), LEAST
    )


def _brightness(shader: Shader) -> Operand:
    """With this weight, a blend of metal and paint reflects as much in each way as its parts do."""
    return shader.build.math("MULTIPLY", lit_opacity(shader), _lightness(shader))


def _gloss(shader: Shader) -> Operand:
    """Roughness counts as much as the highlight that it shapes."""
    build = shader.build
    plain = build.math("MULTIPLY_ADD", shader.inputs[SPECULAR], _REFLECTANCE, shader.share(TRANSMISSION))
    highlight = build.mixed(plain, _lightness(shader), shader.share(METALLIC), "FLOAT")
    return build.math("MULTIPLY", lit_opacity(shader), build.math("MAXIMUM", highlight, LEAST))


WEIGHTS = {"": lambda _: 1, OPACITY: _opacity, _BRIGHTNESS: _brightness, GLOSS: _gloss}


def _clearness(shader: Shader) -> Operand:
    return shader.build.math("SUBTRACT", 1, shader.share(ALPHA))


def _emitted(shader: Shader) -> Operand:
    return shader.build.vector(
        "MULTIPLY", shader.inputs[EMISSION], shader.build.math("ADD", shader.inputs[STRENGTH], 0)
    )


def _input(name: str, shader: Shader) -> Operand:
    return shader.share(name) if name in (ROUGHNESS, METALLIC, TRANSMISSION) else shader.inputs[name]


def _squares(shader: Shader) -> Operand:
    pair = shader.build.combined(shader.share(ROUGHNESS), shader.share(METALLIC))
    return shader.build.vector("DOT_PRODUCT", pair, pair)


def _occlusion_map(tree: Any) -> Any:
    """Return the output that the glTF exporter would take for a tree's occlusion."""
    groups = (node for node in tree.nodes if node.type == "GROUP" and not node.outputs)
    return next(
        (live_source(node.inputs["Occlusion"]) for node in groups if "Occlusion" in node.inputs), None
    )


def _occlusion(shader: Shader) -> Operand:
    return _occlusion_map(shader.node.id_data) or 1


def is_linked(value: Operand) -> bool:
    return isinstance(value, bpy.types.NodeSocket)


def _are_alike(values: list[Any]) -> bool:
    if all(isinstance(one, float) for one in values):
        return max(values) - min(values) <= _ALIKE * abs(max(values))
    return not any(is_linked(one) or one != values[0] for one in values)


def _may_glow(shader: Shader) -> bool:
    color: Any = shader.inputs[EMISSION]
    return is_linked(color) or (any(color) and shader.inputs[STRENGTH] != 0)


def needed_channels(shaders: list[Shader], defaults: dict[str, Operand]) -> dict[str, Channel]:
    """Return them by role. An input that all shaders leave at its default needs no bake."""

    def is_set(name: str) -> bool:
        return any(shader.inputs[name] != defaults[name] for shader in shaders)

    lit = [shader for shader in shaders if shader.is_lit]
    has_occlusion = any(_occlusion_map(shader.node.id_data) for shader in shaders)
    table = {
        "color": (True, Channel(partial(_input, COLOR), OPACITY, True)),
        "roughness": (True, Channel(partial(_input, ROUGHNESS), GLOSS)),
        "metallic": (is_set(METALLIC), Channel(partial(_input, METALLIC), _BRIGHTNESS)),
        "transmission": (is_set(TRANSMISSION), Channel(partial(_input, TRANSMISSION), _BRIGHTNESS)),
        "specular": (is_set(SPECULAR), Channel(partial(_input, SPECULAR), OPACITY)),
        "emission": (any(map(_may_glow, shaders)), Channel(_emitted, OPACITY, True)),
        "occlusion": (has_occlusion, Channel(_occlusion, GLOSS)),
        CLEARNESS: (is_set(ALPHA), Channel(_clearness)),
        SQUARES: (len(lit) > 1, Channel(_squares, GLOSS)),
        GLOSSY_METAL: (len(lit) > 1, Channel(partial(_input, METALLIC), GLOSS)),
    }
    for name in (name for name in defaults if lit and name not in _OWN_WAY):
        varies = not _are_alike([shader.inputs[name] for shader in lit])
        table[role_of(name)] = (
            varies,
            Channel(partial(_input, name), _BRIGHTNESS, isinstance(defaults[name], tuple)),
        )
    return {role: channel for role, (is_needed, channel) in table.items() if is_needed}


def constants_of(shaders: list[Shader], defaults: dict[str, Operand]) -> dict[str, Any]:
    """Return the further inputs that are one value in all shaders, and not their default."""
    lit = [shader for shader in shaders if shader.is_lit]
    values = {
        name: [shader.inputs[name] for shader in lit] for name in defaults if lit and name not in _OWN_WAY
    }
    return {
        name: own[0]
        for name, own in values.items()
        if _are_alike(own) and not _are_alike([own[0], defaults[name]])
    }
