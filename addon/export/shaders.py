"""Any shader node as the inputs of the Principled BSDF that comes nearest to it."""

from dataclasses import dataclass
from typing import Any

from ..nodes.builder import Builder, Operand
from ..nodes.graph import live_source

COLOR, ROUGHNESS, METALLIC, ALPHA = "Base Color", "Roughness", "Metallic", "Alpha"
SPECULAR, TRANSMISSION = "Specular IOR Level", "Transmission Weight"
EMISSION, STRENGTH, NORMAL = "Emission Color", "Emission Strength", "Normal"

_MATT = {COLOR: "Color", NORMAL: NORMAL, ROUGHNESS: 1.0, SPECULAR: 0.0}
_SHINY = {COLOR: "Color", NORMAL: NORMAL, ROUGHNESS: ROUGHNESS}
_METAL = _SHINY | {METALLIC: 1.0, SPECULAR: 0.0}
_GLASS = _SHINY | {TRANSMISSION: 1.0, "IOR": "IOR"}
_BLACK = {COLOR: (0.0, 0.0, 0.0), ROUGHNESS: 1.0, SPECULAR: 0.0}
# By the type of node: a constant, or the name of its own input.
_INPUTS: dict[str, dict[str, Any]] = {
    "BSDF_DIFFUSE": _MATT | {"Diffuse Roughness": ROUGHNESS},
    "BSDF_GLOSSY": _METAL | {"Anisotropic": "Anisotropy"},
    "BSDF_METALLIC": _METAL | {COLOR: COLOR, "Anisotropic": "Anisotropy"},
    "BSDF_GLASS": _GLASS,
    "BSDF_REFRACTION": _GLASS,
    "EEVEE_SPECULAR": _SHINY | {COLOR: COLOR, EMISSION: "Emissive Color", STRENGTH: 1.0},
    "EMISSION": _BLACK | {EMISSION: "Color", STRENGTH: "Strength"},
    "BSDF_TRANSPARENT": _BLACK,
    "HOLDOUT": _BLACK | {ALPHA: 0.0},
}
_UNLIT = ("EMISSION", "BSDF_TRANSPARENT", "HOLDOUT")
_PASSING = ("MIX_SHADER", "ADD_SHADER", "GROUP", "GROUP_INPUT", "REROUTE", "SCRIPT")


def is_shader(node: Any) -> bool:
    """Return whether a node makes a surface shader, and does not just pass others on."""
    makes_one = len(node.outputs) == 1 and node.outputs[0].type == "SHADER" and "VOLUME" not in node.type
    return makes_one and node.type not in _PASSING and all(one.type != "SHADER" for one in node.inputs)


def is_taken_as_matt(node: Any) -> bool:
    return is_shader(node) and node.type not in (*_INPUTS, "BSDF_PRINCIPLED")


def value_of(socket: Any) -> Operand:
    """Return what an input gets: another node's output, a number, or three."""
    value = live_source(socket) or socket.default_value
    return tuple(value)[:3] if hasattr(value, "__len__") else value


def principled_inputs(node: Any) -> dict[str, Operand]:
    sockets = (one for one in node.inputs if one.enabled and one.type in ("VALUE", "RGBA", "VECTOR"))
    return {socket.name: value_of(socket) for socket in sockets}


@dataclass(frozen=True)
class Shader:
    node: Any
    build: Builder  # in its own tree
    inputs: dict[str, Operand]  # as a Principled BSDF names them

    @classmethod
    def of(cls, node: Any, defaults: dict[str, Operand]) -> "Shader":
        build, own = Builder(node.id_data), principled_inputs(node)
        if node.type == "BSDF_PRINCIPLED":
            return cls(node, build, own)
        inputs = dict(defaults)
        for name, given in _INPUTS.get(node.type, _MATT).items():
            if name in inputs:
                inputs[name] = own.get(given, inputs[name]) if isinstance(given, str) else given
        if node.type == "BSDF_TRANSPARENT":
            inputs[ALPHA] = build.math("SUBTRACT", 1, build.vector("DOT_PRODUCT", own["Color"], 1 / 3))
        return cls(node, build, inputs)

    @property
    def is_lit(self) -> bool:
        return self.node.type not in _UNLIT

    def share(self, name: str) -> Operand:
        """Return an input between 0 and 1, as the shader reads it."""
        return self.build.node("ShaderNodeClamp", {"Value": self.inputs[name]}).outputs[0]
