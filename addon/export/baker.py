"""Cycles' bake, from a node's output to pixels."""

from typing import Any, cast

import bpy
import numpy as np

from ...core.arrays import Array, Planes, Shape
from ...core.errors import InputError
from ..media.color_spaces import buffer_of
from ..media.quiet import blender_silenced
from ..nodes.builder import Builder, Operand
from ..nodes.graph import live_source
from ..nodes.roles import output_of

_MARGIN = 2  # pixels that continue each island exactly, for an engine's filter


class Baker:
    """It bakes the faces of an object that have the material, on a UV map that it adds to the mesh."""

    def __init__(self, material: Any, target: Any) -> None:
        self.build, self.output = Builder(material.node_tree), output_of(material.node_tree)
        self.material, self.target = material, target
        self.shape: Shape = (1, 1)
        self.samples = 1
        self.is_covered: Array = np.ones(self.shape, bool)  # by the last bake
        self._node: Any = material.node_tree.nodes.new("ShaderNodeTexImage")
        self._scene = cast(Any, bpy.context.scene)  # The stubs lack Cycles.
        self._scene.render.engine = "CYCLES"
        self._scene.cycles.use_denoising = self._scene.cycles.use_adaptive_sampling = False
        material.cycles.emission_sampling = "NONE"  # It would turn each face into a lamp.

    def aim(self, uvs: Array, shape: Shape, samples: int = 1) -> None:
        """Choose where each corner of the mesh lies in the picture. One sample takes each pixel's middle."""
        layers = self.target.data.uv_layers
        layers.active = layers.get("Texloom Bake") or layers.new(name="Texloom Bake") or layers[-1]
        layers.active.uv.foreach_set("vector", np.asarray(uvs, np.float32).ravel())
        self.target.data.update()
        self.shape, self.samples = shape, samples

    def baked(self, kind: Any = "EMIT") -> Planes:
        image = bpy.data.images.new("Texloom", *self.shape[::-1], alpha=True, float_buffer=True, is_data=True)
        cast(Any, image).generated_color = 0, 0, 0, 0
        self._node.image, self._node.select = image, True
        self.build.tree.nodes.active = self._node
        self._scene.cycles.samples = self.samples
        self.target.select_set(True)
        bpy.context.view_layer.objects.active = self.target
        try:
            with blender_silenced():
                bpy.ops.object.bake(type=kind, margin=_MARGIN, margin_type="EXTEND", use_clear=False)
        except RuntimeError as error:
            raise InputError(f"Cycles could not bake the material: {str(error).strip()}") from None
        pixels = buffer_of(image)[::-1]
        bpy.data.images.remove(image)
        self.is_covered = pixels[..., 3] > 0.5
        return np.nan_to_num(pixels[..., :3].transpose(2, 0, 1), posinf=0, neginf=0)

    def with_surface(self, shader: Any, kind: str = "EMIT", has_bump: bool = True) -> Planes:
        """Bake another shader in place of the material's."""
        surface, links = self.output.inputs["Surface"], self.output.inputs["Displacement"].links
        own, bumps = live_source(surface), [link for link in links if not (link.is_muted or has_bump)]
        self.build.tree.links.new(shader or own, surface)
        for link in bumps:
            link.is_muted = True
        planes = self.baked(kind)
        self.build.tree.links.new(own, surface)
        for link in bumps:
            link.is_muted = False
        return planes

    def value(self, value: Operand) -> Planes:
        """Bake a socket of the material's own tree."""
        glow = self.build.node("ShaderNodeEmission", {"Color": self.build.vector("ADD", value, 0)})
        return self.with_surface(glow.outputs[0], has_bump=False)
