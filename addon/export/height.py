"""A material's height in metres, and how that fits between 0 and 1."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arrays import Planes
from ..nodes.builder import Operand
from ..nodes.graph import Shown, led_out, live_source
from .baker import Baker
from .shaders import value_of

_OVERSHOOT = 0.002  # of the depth; what lies no further out is clipped


def _number(node: Any, name: str, usual: float) -> float:
    value = value_of(node.inputs[name])
    return value if isinstance(value, float) else usual


@dataclass(frozen=True)
class Height:
    metres: Operand  # along the normal, in the material's own tree
    depth: float = 0  # the metres between 0 and 1, as a node has them
    midlevel: float = 0.5

    @classmethod
    def of(cls, baker: Baker, shown: list[Shown]) -> "Height | None":
        """Take the displacement, or else the height of the last Bump node."""
        build = baker.build
        if offset := live_source(baker.output.inputs["Displacement"]):
            metres = build.vector("DOT_PRODUCT", offset, build.geometry("Normal"))
            for node in (one.node for one in shown if one.node.type == "DISPLACEMENT"):
                scale = baker.target.matrix_world.median_scale if node.space == "OBJECT" else 1
                return cls(metres, abs(scale * _number(node, "Scale", 0)), _number(node, "Midlevel", 0.5))
            return cls(metres)
        for bump in (one for one in shown if one.node.type == "BUMP"):
            if height := live_source(bump.node.inputs["Height"]):
                depth = _number(bump.node, "Distance", 1) * _number(bump.node, "Strength", 1)
                depth *= -1 if bump.node.invert else 1
                return cls(
                    build.math("MULTIPLY_ADD", led_out(height, bump.groups), depth, -depth / 2), abs(depth)
                )
        return None

    def baked(self, baker: Baker) -> Planes:
        return baker.value(self.metres)[:1]

    def fitted(self, lowest: float, highest: float) -> tuple[float, float]:
        """Return a depth and a midlevel that hold these heights. The node's own are kept if they do."""
        reach = np.array([-self.midlevel - _OVERSHOOT, 1 - self.midlevel + _OVERSHOOT]) * self.depth
        if self.depth and reach[0] <= lowest and highest <= reach[1]:
            return self.depth, self.midlevel
        return 2 * max(-lowest, highest, 1e-9), 0.5
