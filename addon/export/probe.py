"""Reading a material's channels from the renderer.

Mix and Add Shader are linear. So if each shader emits a weight times one of its inputs, the material emits
their weighted sum, and a second sum of the weights alone turns that into a mean.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Array, Planes
from ...core.inputs.maps import OTHER
from ...core.monitor import Monitor
from ...core.transforms.areas import spread
from ...core.transforms.relief import normalized
from ..nodes import surface
from ..nodes.builder import Operand
from ..nodes.graph import Shown, all_nodes, live_source, shown_nodes
from ..nodes.links import after_lookups, move_targets
from ..nodes.roles import ROLE, role_of
from .baker import Baker
from .height import Height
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
    is_shader,
    principled_inputs,
)

_LEAST = 1e-4  # of any weight, so that what is black or clear keeps its other channels
_FAINTEST = 0.5 / 255  # of the alphas that a file can hold
_BUMP_SAMPLES = 4
_REFLECTANCE = 0.08  # of a surface that is no metal, at a Specular IOR Level of 1
_OWN_WAY = (COLOR, ROUGHNESS, ALPHA, NORMAL, SPECULAR, EMISSION, STRENGTH)
_OPACITY, _BRIGHTNESS, _GLOSS = "opacity", "brightness", "gloss"
_ONES = ("roughness", "occlusion")  # where no light is reflected at all
_UNLIKE = 0.005  # the mean variance of roughness and metal within a pixel, above which a blend can be seen


@dataclass(frozen=True)
class _Channel:
    value: Callable[[Shader], Operand]
    weight: str = ""  # Without one it is a plain sum.
    is_color: bool = False


def _opacity(shader: Shader) -> Operand:
    return shader.build.math("ADD", shader.share(ALPHA), _LEAST)


def _lit_opacity(shader: Shader) -> Operand:
    return _opacity(shader) if shader.is_lit else 0


def _lightness(shader: Shader) -> Operand:
    return shader.build.math(
        "MAXIMUM", shader.build.vector("DOT_PRODUCT", shader.inputs[COLOR], 1 / 3), _LEAST
    )


def _brightness(shader: Shader) -> Operand:
    """With this weight, a blend of metal and paint reflects as much in each way as its parts do."""
    return shader.build.math("MULTIPLY", _lit_opacity(shader), _lightness(shader))


def _gloss(shader: Shader) -> Operand:
    """Roughness counts as much as the highlight that it shapes."""
    build = shader.build
    plain = build.math("MULTIPLY_ADD", shader.inputs[SPECULAR], _REFLECTANCE, shader.share(TRANSMISSION))
    highlight = build.mixed(plain, _lightness(shader), shader.share(METALLIC), "FLOAT")
    return build.math("MULTIPLY", _lit_opacity(shader), build.math("MAXIMUM", highlight, _LEAST))


_WEIGHTS = {"": lambda _: 1, _OPACITY: _opacity, _BRIGHTNESS: _brightness, _GLOSS: _gloss}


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


def _varies(values: list[Operand]) -> bool:
    return any(isinstance(one, bpy.types.NodeSocket) or one != values[0] for one in values)


@dataclass
class Probe:
    """It takes the material apart, so nothing else can use that afterwards."""

    baker: Baker
    shown: list[Shown] = field(init=False)  # as the material was
    constants: dict[str, Any] = field(default_factory=dict)  # further inputs that are one value, by name
    notes: set[str] = field(default_factory=set)  # about what `maps` could not hold

    def __post_init__(self) -> None:
        material, tree = self.baker.material, self.baker.material.node_tree
        _make_emission_explicit(tree)
        self.shown = shown_nodes(self.baker.output)
        self._defaults = principled_inputs(tree.nodes.new("ShaderNodeBsdfPrincipled"))
        nodes = dict.fromkeys(one.node for one in self.shown if is_shader(one.node))
        self._shaders = [Shader.of(node, self._defaults) for node in nodes]
        self._ends = [shader.node.outputs[0] for shader in self._shaders]
        self._channels = dict(self._needed_channels())
        self._is_inverted = surface.is_inverted(material)
        self.height = Height.of(self.baker, self.shown)
        self._is_displaced = self.height is not None and material.displacement_method != "BUMP"
        material.displacement_method = "BUMP"

    def _is_set(self, name: str) -> bool:
        return _varies([self._defaults[name], *(shader.inputs[name] for shader in self._shaders)])

    def _needed_channels(self) -> Iterator[tuple[str, _Channel]]:
        """An input that all shaders leave at its default needs no bake."""
        yield "color", _Channel(partial(_input, COLOR), _OPACITY, True)
        yield "roughness", _Channel(partial(_input, ROUGHNESS), _GLOSS)
        if self._is_set(ALPHA):
            yield "clearness", _Channel(_clearness)
        if self._is_set(SPECULAR):
            yield "specular", _Channel(partial(_input, SPECULAR), _OPACITY)
        pairs = [(one.inputs[EMISSION], one.inputs[STRENGTH]) for one in self._shaders]
        if any(_varies([color]) or (any(color) and strength != 0) for color, strength in pairs):  # type: ignore[arg-type]
            yield "emission", _Channel(_emitted, _OPACITY, True)
        if any(_occlusion_map(shader.node.id_data) for shader in self._shaders):
            yield "occlusion", _Channel(_occlusion, _GLOSS)
        lit = [shader for shader in self._shaders if shader.is_lit]
        if len(lit) > 1:
            yield "squares", _Channel(_squares, _GLOSS)
            yield "glossy metal", _Channel(partial(_input, METALLIC), _GLOSS)
        for name, default in self._defaults.items():
            values = [shader.inputs[name] for shader in lit]
            if name in _OWN_WAY or not _varies([default, *values]):
                continue
            if _varies(values) or name in (METALLIC, TRANSMISSION):
                yield role_of(name), _Channel(partial(_input, name), _BRIGHTNESS, isinstance(default, tuple))
            else:
                self.constants[name] = values[0]

    def _replace_shaders(self, make: Callable[[Shader], Any]) -> None:
        for number, shader in enumerate(self._shaders):
            old, self._ends[number] = self._ends[number], make(shader).outputs[0]
            move_targets(old, self._ends[number])

    def _sums(self, channels: list[_Channel]) -> Planes:
        """Bake one colour, or up to three numbers."""

        def glow(shader: Shader) -> Any:
            build, times = shader.build, shader.build.vector if channels[0].is_color else shader.build.math
            terms = [times("MULTIPLY", one.value(shader), _WEIGHTS[one.weight](shader)) for one in channels]
            color = terms[0] if channels[0].is_color else build.combined(*terms)
            return build.node("ShaderNodeEmission", {"Color": color})

        self._replace_shaders(glow)
        return self.baker.baked()

    def _all_sums(self, monitor: Monitor) -> dict[str, Planes]:
        weights = {one.weight for one in self._channels.values()} - {"", _OPACITY}
        channels = self._channels | {name: _Channel(_WEIGHTS[name]) for name in sorted(weights)}
        numbers = [name for name, one in channels.items() if not one.is_color]
        rounds = [[name] for name, one in channels.items() if one.is_color]
        rounds += [numbers[start : start + 3] for start in range(0, len(numbers), 3)]
        sums: dict[str, Planes] = {}
        for names, part in zip(rounds, monitor.parts(len(rounds)), strict=True):
            planes = self._sums([channels[name] for name in names])
            sums |= (
                {names[0]: planes}
                if channels[names[0]].is_color
                else dict(zip(names, planes[:, None], strict=False))
            )
            part.progress(1)
        return sums

    def _has_bump(self) -> bool:
        is_bare = not all(_varies([shader.inputs[NORMAL]]) for shader in self._shaders if shader.is_lit)
        has_node = any(one.node.type == "BUMP" for one in self.shown)
        return self._is_displaced or has_node or (is_bare and self.height is not None)

    def _normals(self) -> Planes:
        def matt(shader: Shader) -> Any:
            build, normal = shader.build, shader.inputs[NORMAL]
            arguments = {"Color": build.vector("ADD", _lit_opacity(shader), 0)}
            return build.node(
                "ShaderNodeBsdfDiffuse", arguments | ({NORMAL: normal} if _varies([normal]) else {})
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

    def maps(self, monitor: Monitor) -> dict[str, Planes]:
        """Return them by role, where the baker aims. Colours are linear, and the height is in metres."""
        sums = self._all_sums(monitor.part(0, 0.6))
        alpha = np.clip(1 - sums.pop("clearness", np.zeros_like(sums[_GLOSS])), 0, 1)
        is_lit = sums[_GLOSS][0] > 0
        is_seen = alpha[0] > _FAINTEST  # Where an image is clear, Cycles reads its colour as black.
        if "emission" in sums and (sums["emission"].max(0)[~is_seen & self.baker.is_covered] > 0.1).any():
            self.notes.add(
                "Light that is added to a clear surface depends on what is seen behind it, and is left out."
            )
        sums[_OPACITY], maps = alpha + np.float32(_LEAST), {}
        for role, channel in ((role, one) for role, one in self._channels.items() if role in sums):
            means = sums.pop(role) / np.maximum(sums[channel.weight], np.float32(1e-20))
            is_known = is_seen if channel.weight == _OPACITY else is_lit
            maps[role] = self._filled(means, is_known) if is_known.any() else means + (role in _ONES)
        if "squares" in maps:
            variances = maps.pop("squares") - maps["roughness"] ** 2 - maps.pop("glossy metal") ** 2
            if variances[0][self.baker.is_covered].sum() > _UNLIKE * self.baker.is_covered.sum():
                self.notes.add(
                    "A Mix Shader blends unlike highlights, which depend on the view. Maps hold their mean."
                )
        if self._is_inverted:
            maps.pop("occlusion", None)  # It darkens what were the hollows.
        others = {"alpha": alpha} if "clearness" in self._channels else {}
        others |= {"height": self.height.baked(self.baker)} if self.height else {}
        others |= dict(self._carried_maps())
        monitor.progress(0.8)
        others["normal"] = self._normals()
        monitor.progress(1)
        return maps | {role: self._filled(planes) for role, planes in others.items()}
