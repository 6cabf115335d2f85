"""Node groups written as expressions."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, cast

import bpy

from ...core.arrays import Array

Operand: TypeAlias = bpy.types.NodeSocket | float | Sequence[float] | Array

_COLUMN, _ROW = 220, 260


def set_default(socket: bpy.types.NodeSocket, value: object) -> None:
    cast(Any, socket).default_value = value  # only the subclasses of a socket declare it


def position(node: bpy.types.Node) -> tuple[float, float]:
    """In its tree, whatever frames it lies in."""
    x, y = position(node.parent) if node.parent else (0, 0)
    return x + node.location.x, y + node.location.y


class GroupBuilder:
    def __init__(self, name: str, inputs: dict[str, tuple[str, Any]], outputs: dict[str, str]) -> None:
        """`inputs` maps names to a socket type and a default, `outputs` to a socket type."""
        self.tree = bpy.data.node_groups.new(name, "ShaderNodeTree")
        self._depths: dict[str, int] = {}
        self._filled: Counter[int] = Counter()
        interface: Any = self.tree.interface  # its stub knows no type of socket
        for label, (kind, default) in inputs.items():
            socket = interface.new_socket(label, in_out="INPUT", socket_type=f"NodeSocket{kind}")
            socket.hide_value = default is None
            if default is not None:
                socket.default_value = default
        for label, kind in outputs.items():
            interface.new_socket(label, in_out="OUTPUT", socket_type=f"NodeSocket{kind}")
        self.inputs = self.node("NodeGroupInput", {}).outputs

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
        outputs = self.node("ShaderNodeVectorMath", dict(enumerate(vectors)), operation=operation).outputs
        return outputs["Value" if operation in ("DOT_PRODUCT", "LENGTH") else "Vector"]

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

    def finish(self, **outputs: Operand) -> bpy.types.NodeTree:
        self.node("NodeGroupOutput", outputs)
        return self.tree
