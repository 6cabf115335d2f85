"""Node groups written as expressions."""

from collections import Counter
from typing import Any

import bpy

_COLUMN, _ROW = 220, 260


class GroupBuilder:
    def __init__(self, name: str, inputs: dict[str, tuple[str, Any]], outputs: dict[str, str]) -> None:
        """`inputs` maps names to a socket type and a default, `outputs` to a socket type."""
        groups: Any = bpy.data.node_groups
        self.tree = groups.new(name, "ShaderNodeTree")
        self._depths: dict[str, int] = {}
        self._filled: Counter[int] = Counter()
        for label, (kind, default) in inputs.items():
            socket = self.tree.interface.new_socket(label, in_out="INPUT", socket_type=f"NodeSocket{kind}")
            socket.hide_value = default is None
            if default is not None:
                socket.default_value = default
        for label, kind in outputs.items():
            self.tree.interface.new_socket(label, in_out="OUTPUT", socket_type=f"NodeSocket{kind}")
        self.inputs = self.node("NodeGroupInput", {}).outputs

    def node(self, kind: str, arguments: dict[Any, Any], **properties: Any) -> Any:
        """A node one column to the right of what feeds it. Arguments are sockets or constants."""
        node = self.tree.nodes.new(kind)
        for name, value in properties.items():
            setattr(node, name, value)
        depth = 0
        for key, value in arguments.items():
            if isinstance(value, bpy.types.NodeSocket):
                self.tree.links.new(value, node.inputs[key])
                source: Any = value.node
                depth = max(depth, self._depths[source.name] + 1)
            else:
                node.inputs[key].default_value = value
        self._depths[node.name] = depth
        node.location, node.select = (depth * _COLUMN, -self._filled[depth] * _ROW), False
        self._filled[depth] += 1
        return node

    def math(self, operation: str, *operands: Any) -> Any:
        return self.node("ShaderNodeMath", dict(enumerate(operands)), operation=operation).outputs[0]

    def vector(self, operation: str, *operands: Any) -> Any:
        """A number's socket serves as a vector of three equal parts."""
        outputs = self.node("ShaderNodeVectorMath", dict(enumerate(operands)), operation=operation).outputs
        return outputs["Value" if operation in ("DOT_PRODUCT", "LENGTH") else "Vector"]

    def finish(self, **outputs: Any) -> Any:
        self.node("NodeGroupOutput", outputs)
        return self.tree
