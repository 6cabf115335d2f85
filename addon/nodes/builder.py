"""Node groups written as expressions."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, cast

import bpy

from ...core.arrays import Array

Operand: TypeAlias = bpy.types.NodeSocket | float | Sequence[float] | Array
# By name: a type of socket or one of `_SUBTYPES`, and a default. Without a default it is only for links.
Inputs: TypeAlias = dict[str, tuple[str, Any]]

_SUBTYPES = {"Factor": (0, 1), "Angle": (-1e4, 1e4), "Distance": (1e-4, 1e4), "Gain": (0, 10)}  # with limits
_COLUMN, _ROW = 220, 260


def set_default(socket: bpy.types.NodeSocket, value: object) -> None:
    cast(Any, socket).default_value = value  # only the subclasses of a socket declare it


def position(node: bpy.types.Node) -> tuple[float, float]:
    """In its tree, whatever frames it lies in."""
    x, y = position(node.parent) if node.parent else (0, 0)
    return x + node.location.x, y + node.location.y


def _is_number(operand: Operand) -> bool:
    return isinstance(operand, bpy.types.NodeSocket) and operand.type == "VALUE"


class Builder:
    """It adds nodes to any tree."""

    def __init__(self, tree: bpy.types.NodeTree) -> None:
        self.tree = tree
        self._depths: dict[str, int] = {}
        self._filled: Counter[int] = Counter()

    def node(self, kind: str, arguments: Mapping[Any, Operand], **properties: Any) -> bpy.types.Node:
        """A node one column to the right of what feeds it. Arguments are sockets or constants."""
        node = self.tree.nodes.new(kind)
        for name, value in properties.items():
            setattr(node, name, value)
        depth = 0
        for key, value in arguments.items():
            if isinstance(value, bpy.types.NodeSocket):
                self.tree.links.new(value, node.inputs[key])
                depth = max(depth, self._depths.get(value.node.name, 0) + 1)
            else:
                set_default(node.inputs[key], value)
        self._depths[node.name] = depth
        node.location = depth * _COLUMN, -self._filled[depth] * _ROW
        node.select = False
        self._filled[depth] += 1
        return node

    def math(self, operation: str, *operands: Operand) -> bpy.types.NodeSocket:
        return self.node("ShaderNodeMath", dict(enumerate(operands)), operation=operation).outputs[0]

    def vector(self, operation: str, *operands: Operand) -> bpy.types.NodeSocket:
        """A number serves as a vector of three equal parts."""
        vectors = [(one,) * 3 if isinstance(one, int | float) else one for one in operands]
        if operation == "MULTIPLY" and any(map(_is_number, vectors)):
            return self._scaled(*sorted(vectors, key=_is_number))
        outputs = self.node("ShaderNodeVectorMath", dict(enumerate(vectors)), operation=operation).outputs
        return outputs["Value" if operation in ("DOT_PRODUCT", "LENGTH") else "Vector"]

    def _scaled(self, vector: Operand, number: Operand) -> bpy.types.NodeSocket:
        """Turned into a vector, the number would hold three places on Cycles' stack, which is small."""
        return self.node("ShaderNodeVectorMath", {0: vector, 3: number}, operation="SCALE").outputs[0]

    def parts(self, vector: Operand) -> list[bpy.types.NodeSocket]:
        return list(self.node("ShaderNodeSeparateXYZ", {"Vector": vector}).outputs)

    def combined(self, *parts: Operand) -> bpy.types.NodeSocket:
        return self.node("ShaderNodeCombineXYZ", dict(enumerate(parts))).outputs[0]

    def turned(self, vector: Operand, angle: Operand, is_clockwise: bool = False) -> bpy.types.NodeSocket:
        """About Z."""
        arguments = {"Vector": vector, "Angle": angle}
        return self.node(
            "ShaderNodeVectorRotate", arguments, rotation_type="Z_AXIS", invert=is_clockwise
        ).outputs[0]

    def mixed(
        self, first: Operand, second: Operand, share: Operand, kind: str = "RGBA"
    ) -> bpy.types.NodeSocket:
        """Mix colours, or with another `kind` a FLOAT or a VECTOR. Cycles drops `second` at a share of 0."""
        start = {"FLOAT": 2, "VECTOR": 4, "RGBA": 6}[kind]  # Each kind has its own A and B.
        node = self.node("ShaderNodeMix", {0: share, start: first, start + 1: second}, data_type=kind)
        return node.outputs[start // 2 - 1]

    def ramp(self, value: Operand, start: Operand, end: Operand) -> bpy.types.NodeSocket:
        """Rise smoothly from 0 to 1 between two values."""
        arguments = {0: value, 1: start, 2: end}
        return self.node("ShaderNodeMapRange", arguments, interpolation_type="SMOOTHSTEP").outputs[0]

    def geometry(self, name: str) -> bpy.types.NodeSocket:
        return self.node("ShaderNodeNewGeometry", {}).outputs[name]

    def in_world(self, vector: Operand) -> bpy.types.NodeSocket:
        spaces = {"vector_type": "VECTOR", "convert_from": "OBJECT", "convert_to": "WORLD"}
        return self.node("ShaderNodeVectorTransform", {"Vector": vector}, **spaces).outputs[0]

    def object_axes(self) -> tuple[list[bpy.types.NodeSocket], bpy.types.NodeSocket]:
        """Return them in the world, and their lengths."""
        axes = [self.in_world(axis) for axis in ((1, 0, 0), (0, 1, 0), (0, 0, 1))]
        return axes, self.combined(*(self.vector("LENGTH", axis) for axis in axes))

    def object_position(self) -> bpy.types.NodeSocket:
        """Return the place on the object in metres. It moves with the object, but does not scale."""
        place = self.node("ShaderNodeTexCoord", {}).outputs["Object"]
        return self.vector("MULTIPLY", place, self.object_axes()[1])


class GroupBuilder(Builder):
    def __init__(self, name: str, inputs: Inputs, outputs: dict[str, str]) -> None:
        """`outputs` maps names to a type of socket."""
        super().__init__(bpy.data.node_groups.new(name, "ShaderNodeTree"))
        interface: Any = self.tree.interface  # its stub knows no type of socket
        for label, (kind, default) in inputs.items():
            plain = "Float" if kind in _SUBTYPES else kind
            socket = interface.new_socket(label, in_out="INPUT", socket_type=f"NodeSocket{plain}")
            if kind in _SUBTYPES:
                socket.subtype = "NONE" if kind == "Gain" else kind.upper()
                socket.min_value, socket.max_value = _SUBTYPES[kind]
            socket.hide_value = default is None
            if default is not None:
                socket.default_value = default
        for label, kind in outputs.items():
            interface.new_socket(label, in_out="OUTPUT", socket_type=f"NodeSocket{kind}")
        self.inputs = self.node("NodeGroupInput", {}).outputs

    def finish(self, **outputs: Operand) -> bpy.types.NodeTree:
        self.node("NodeGroupOutput", outputs)
        return self.tree
