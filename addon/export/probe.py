"""Reading a material's channels from the renderer.

Mix and Add Shader are linear. So if each shader emits a weight times one of its inputs, the material emits
their weighted sum, and a second sum of the weights alone turns that into a mean.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...core.arrays import Array, Planes
from ...core.inputs.maps import OTHER
from ...core.monitor import Monitor
from ...core.transforms.areas import spread
from ...core.transforms.relief import normalized
from ..nodes import surface
from ..nodes.graph import all_nodes, live_source, shown_nodes
from ..nodes.links import after_lookups, move_targets
from ..nodes.roles import ROLE
from .baker import Baker
from .channels import (
    CLEARNESS,
    DIRECTIONS,
    GLOSS,
    GLOSSY_METAL,
    LEAST,
    OPACITY,
    SQUARES,
    WEIGHTS,
    Channel,
    constants_of,
    is_linked,
    lit_opacity,
    needed_channels,
)
from .height import Height
from .limits import left_out
from .shaders import NORMAL, Shader, is_shader, principled_inputs

_FAINTEST = 0.5 / 255  # of the alphas that a file can hold
_BUMP_SAMPLES = 4
_ONES = ("roughness", "occlusion")  # where no light is reflected at all
_UNLIKE = 0.005  # the mean variance of roughness and metal within a pixel, above which a blend can be seen
_ADDED_LIGHT = "Light that is added to a clear surface depends on what is seen behind it, and is left out."
_BLENDED = "A Mix Shader blends unlike highlights, which depend on the view. The maps hold their mean."


def _make_emission_explicit(tree: Any) -> None:
    """A colour that is linked in place of a shader glows."""
    for socket in [one for node in all_nodes(tree) for one in node.inputs if one.type == "SHADER"]:
        source = socket.is_linked and live_source(socket)
        if source and source.type != "SHADER":
            glow = socket.id_data.nodes.new("ShaderNodeEmission")
            socket.id_data.links.new(source, glow.inputs["Color"])
            socket.id_data.links.new(glow.outputs[0], socket)


def _slopes(stored: Planes) -> Planes:
    normals = 2 * stored - 1
    return normals[:2] / np.maximum(normals[2], np.float32(0.05))


class Probe:
    """It takes the material apart, so nothing else can use that afterwards."""

    def __init__(self, baker: Baker) -> None:
        material, tree = baker.material, baker.material.node_tree
        _make_emission_explicit(tree)
        self.baker, self._shown = baker, shown_nodes(baker.output)
        defaults = principled_inputs(tree.nodes.new("ShaderNodeBsdfPrincipled"))
        nodes = dict.fromkeys(one.node for one in self._shown if is_shader(one.node))
        self._shaders = [Shader.of(node, defaults) for node in nodes]
        self._ends = [shader.node.outputs[0] for shader in self._shaders]
        self._channels = needed_channels(self._shaders, defaults)
        self.constants = constants_of(self._shaders, defaults)
        self.notes = list(left_out(self._shown, baker.output))  # `maps` adds to them.
        directions = [
            name for name in DIRECTIONS if any(is_linked(one.inputs[name]) for one in self._shaders)
        ]
        if names := ", ".join([*self.constants, *directions]):
            self.notes.append(f"These have no map, and must be set in the engine: {names}.")
        self.height = Height.of(baker, self._shown)
        self._is_displaced = self.height is not None and material.displacement_method != "BUMP"
        material.displacement_method = "BUMP"

    def _replace_shaders(self, make: Callable[[Shader], Any]) -> None:
        for number, shader in enumerate(self._shaders):
            old, self._ends[number] = self._ends[number], make(shader).outputs[0]
            move_targets(old, self._ends[number])

    def _sums(self, channels: list[Channel]) -> Planes:
        """Bake one colour, or up to three numbers."""

        def glow(shader: Shader) -> Any:
            build, times = shader.build, shader.build.vector if channels[0].is_color else shader.build.math
            terms = [times("MULTIPLY", one.value(shader), WEIGHTS[one.weight](shader)) for one in channels]
            color = terms[0] if channels[0].is_color else build.combined(*terms)
            return build.node("ShaderNodeEmission", {"Color": color})

        self._replace_shaders(glow)
        return self.baker.baked()

    def _all_sums(self, monitor: Monitor) -> dict[str, Planes]:
        weights = {one.weight for one in self._channels.values()} - {"", OPACITY}
        channels = self._channels | {name: Channel(WEIGHTS[name]) for name in sorted(weights)}
        numbers = [name for name, one in channels.items() if not one.is_color]
        rounds = [[name] for name, one in channels.items() if one.is_color]
        rounds += [numbers[start : start + 3] for start in range(0, len(numbers), 3)]
        sums: dict[str, Planes] = {}
        for names, part in zip(rounds, monitor.parts(len(rounds)), strict=True):
            planes = self._sums([channels[name] for name in names])
            each = np.split(planes, 1 if channels[names[0]].is_color else 3)
            sums |= dict(zip(names, each, strict=False))
            part.progress(1)
        return sums

    def _has_bump(self) -> bool:
        is_bare = not all(is_linked(shader.inputs[NORMAL]) for shader in self._shaders if shader.is_lit)
        has_node = any(one.node.type == "BUMP" for one in self._shown)
        return self._is_displaced or has_node or (is_bare and self.height is not None)

    def _normals(self) -> Planes:
        def matt(shader: Shader) -> Any:
            build, normal = shader.build, shader.inputs[NORMAL]
            arguments = {"Color": build.vector("ADD", lit_opacity(shader), 0)}
            return build.node(
                "ShaderNodeBsdfDiffuse", arguments | ({NORMAL: normal} if is_linked(normal) else {})
            )

        self._replace_shaders(matt)
        if self._has_bump():  # From a pixel's middle, a bump looks only forward, and lies half a pixel off.
            self.baker.samples = max(self.baker.samples, _BUMP_SAMPLES)
        own = self.baker.with_surface(None, "NORMAL", has_bump=not self._is_displaced)
        if not self._is_displaced:
            return own
        # A normal map takes the place of a bump, but lies on top of true displacement.
        plain = self.baker.build.node("ShaderNodeBsdfDiffuse", {}).outputs[0]
        slopes = _slopes(own) + _slopes(self.baker.with_surface(plain, "NORMAL"))
        return 0.5 + normalized(np.array([*slopes, np.ones_like(own[0])])) / 2

    def _carried_maps(self) -> Iterator[tuple[str, Planes]]:
        """Yield the maps of a set that no shader has an input for."""
        for node in list(self.baker.build.tree.nodes):
            role = str(node.get(ROLE))
            if role.startswith(OTHER) and role not in self._channels and getattr(node, "image", None):
                planes = self.baker.value(after_lookups(node.outputs["Color"]))
                yield role, planes if np.ptp(planes, axis=0).any() else planes[:1]

    def _filled(self, planes: Planes, is_known: Array | bool = True) -> Planes:
        return spread(planes, (is_known & self.baker.is_covered).astype(np.float32))

    def _means(self, sums: dict[str, Planes]) -> dict[str, Planes]:
        alpha = np.clip(1 - sums.pop(CLEARNESS, np.zeros_like(sums[GLOSS])), 0, 1)
        is_seen = alpha[0] > _FAINTEST  # Where an image is clear, Cycles reads its colour as black.
        if "emission" in sums and (sums["emission"].max(0)[~is_seen & self.baker.is_covered] > 0.1).any():
            self.notes.append(_ADDED_LIGHT)
        sums[OPACITY] = alpha + np.float32(LEAST)
        maps = {"alpha": self._filled(alpha)} if CLEARNESS in self._channels else {}
        for role, channel in ((role, one) for role, one in self._channels.items() if role in sums):
            means = sums.pop(role) / np.maximum(sums[channel.weight], np.float32(1e-20))
            is_known = is_seen if channel.weight == OPACITY else sums[GLOSS][0] > 0
            maps[role] = self._filled(means, is_known) if is_known.any() else means + (role in _ONES)
        return maps

    def maps(self, monitor: Monitor) -> dict[str, Planes]:
        """Return them by role, where the baker aims. Colours are linear, and the height is in metres."""
        maps = self._means(self._all_sums(monitor.part(0, 0.6)))
        if SQUARES in maps:
            variances = maps.pop(SQUARES) - maps["roughness"] ** 2 - maps.pop(GLOSSY_METAL) ** 2
            if variances[0][self.baker.is_covered].sum() > _UNLIKE * self.baker.is_covered.sum():
                self.notes.append(_BLENDED)
        if surface.is_inverted(self.baker.material):
            maps.pop("occlusion", None)  # It darkens what were the hollows.
        others = {"height": self.height.baked(self.baker)} if self.height else {}
        others |= dict(self._carried_maps())
        monitor.progress(0.8)
        others["normal"] = self._normals()
        monitor.progress(1)
        return maps | {role: self._filled(planes) for role, planes in others.items()}
