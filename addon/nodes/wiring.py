"""Our nodes in a material. They sit in a frame of their own; the user's nodes are never moved or removed."""

from collections.abc import Iterator
from typing import Any, Literal

import bpy

from ...core.inputs.maps import OTHER, holds_color
from ...core.methods.fluid import FOAM
from ..files.product import Product
from ..files.recipe import RECIPE_PROPERTY
from ..files.texton import SAMPLE, texton_role
from ..media.products import play
from .builder import GroupBuilder, position, set_default
from .roles import ROLE, input_for
from .spot_noise import spot_noise_group

_IN_SET, _LIT = "texloom_in_set", "texloom_lit"
_GLTF_GROUP = "glTF Material Output"
_ENGINES: tuple[Literal["ALL", "CYCLES", "EEVEE"], ...] = ("ALL", "CYCLES", "EEVEE")
DISPLACEMENT_SCALE, BUMP_DISTANCE = 0.02, 0.01
_COLUMN, _ROW = 300, 300
_SHADER_WIDTH = 4 * _COLUMN


def _upstream(node: bpy.types.Node) -> Iterator[bpy.types.Node]:
    """The nodes that feed a shader input, nearest first."""
    found = [node]
    for current in found:
        for socket in (socket for socket in current.inputs if socket.type == "SHADER"):
            found += [link.from_node for link in socket.links if link.from_node not in found]
        yield current


def _gltf_group() -> bpy.types.NodeTree:
    """Blender's glTF exporter reads occlusion from a group of this name."""
    group: Any = bpy.data.node_groups.get(_GLTF_GROUP)
    if group and "Occlusion" in group.interface.items_tree:
        return group
    return GroupBuilder(_GLTF_GROUP, {"Occlusion": ("Float", 1), "Thickness": ("Float", 0)}, {}).finish()


class Wiring:
    def __init__(self, material: bpy.types.Material, box_projection: bool = False) -> None:
        """`box_projection` serves objects that have no UV map."""
        self.material, self.tree = material, material.node_tree
        self._box_projection = box_projection
        outputs = (self.tree.get_output_node(engine) for engine in _ENGINES)
        self.output = next(filter(None, outputs), None) or self._added_below("ShaderNodeOutputMaterial", 300)
        self.shader = self._find_shader()
        self._row = 0
        self._making_set = False
        self._frame = self._own("frame") or self._new_frame()

    def _added_below(self, kind: str, x: float) -> bpy.types.Node:
        lowest = min((position(node)[1] - 700 for node in self.tree.nodes), default=300)
        node = self.tree.nodes.new(kind)
        node.location = x, lowest
        return node

    def _find_shader(self) -> bpy.types.Node:
        feeding = list(_upstream(self.output))
        for socket in ("Base Color", "Color"):
            for node in feeding:
                if socket in node.inputs and "VOLUME" not in node.type:
                    return node
        shader = self._own("shader") or self._added_below(
            "ShaderNodeBsdfPrincipled", position(self.output)[0] - 300
        )
        shader[ROLE] = "shader"
        if not self.output.inputs["Surface"].is_linked:
            self.link(shader.outputs["BSDF"], self.output.inputs["Surface"])
        return shader

    def _new_frame(self) -> bpy.types.Node:
        left_edge = min(position(node)[0] for node in self.tree.nodes)
        frame = self.tree.nodes.new("NodeFrame")
        frame.label, frame[ROLE] = "Texloom", "frame"
        frame.location = left_edge - _SHADER_WIDTH, position(self.shader)[1]
        return frame

    def _own(self, role: str) -> Any:
        """Our node for a role, unless the user has since put an image of their own in it."""
        for node in self.tree.nodes:
            image = getattr(node, "image", None)
            if node.get(ROLE) == role and (image is None or RECIPE_PROPERTY in image):
                return node
        return None

    def node(self, role: str, kind: str, column: int, row: int) -> tuple[Any, bool]:
        """Our node for a role, and whether it is new. One from an earlier result keeps the user's tweaks."""
        if node := self._own(role):
            return node, False
        siblings = [other for other in self.tree.nodes if other.parent == self._frame]
        anchor = self._own("coordinates")
        left, top = anchor.location if anchor else (0, 0)
        x, y = left + column * _COLUMN, top - row * _ROW
        while any(
            abs(other.location.x - x) < _COLUMN - 1 and abs(other.location.y - y) < _ROW - 1
            for other in siblings
        ):
            y -= _ROW
        node = self.tree.nodes.new(kind)
        node[ROLE], node.parent, node.select = role, self._frame, False
        node.location = x, y
        return node, True

    def link(self, source: bpy.types.NodeSocket, target: bpy.types.NodeSocket) -> None:
        self.tree.links.new(source, target)

    def vector(self) -> bpy.types.NodeSocket:
        """The socket that places all our textures, so one Mapping node scales them together."""
        coordinates, _ = self.node("coordinates", "ShaderNodeTexCoord", 0, 0)
        mapping, _ = self.node("mapping", "ShaderNodeMapping", 1, 0)
        if not mapping.inputs["Vector"].is_linked:
            self.link(
                coordinates.outputs["Object" if self._box_projection else "UV"], mapping.inputs["Vector"]
            )
        return mapping.outputs["Vector"]

    def fit_to_uv_map(self, name: str) -> None:
        """Our images then lie exactly on this UV map, or without a name on the one that renders use."""
        mapping: Any = self.vector().node
        for socket, value in (("Location", 0), ("Rotation", 0), ("Scale", 1)):
            mapping.inputs[socket].default_value = (value,) * 3
        self._remove_own("uv map")
        source = self._own("coordinates")
        if name:
            source, _ = self.node("uv map", "ShaderNodeUVMap", 0, 1)
            source.uv_map = name
        self.link(source.outputs["UV"], mapping.inputs["Vector"])
        for link in mapping.outputs[0].links:
            if link.to_node.type == "TEX_IMAGE" and ROLE in link.to_node:
                link.to_node.projection = "FLAT"
        if adapter := self._own("normal adapter"):
            adapter.uv_map = name

    def image_node(self, role: str, image: bpy.types.Image) -> bpy.types.ShaderNodeTexImage:
        vector = self.vector()
        node, is_new = self.node(role, "ShaderNodeTexImage", 2, 0)
        node.image = image
        if is_new:
            self.link(vector, node.inputs["Vector"])
            if self._box_projection:
                node.projection, node.projection_blend = "BOX", 0.2
        return node

    def feed(self, role: str, source: bpy.types.NodeSocket) -> None:
        """Connect a socket to what its role drives. A shader that lacks the input is left as it is."""
        inputs = self.shader.inputs
        if role in ("displacement", "height"):
            self._feed_displacement(role, source)
        elif role == "bump" and "Normal" in inputs:
            self._feed_bump(source)
        elif role == "normal" and "Normal" in inputs:
            self._feed_normal(source)
        elif role == "normal_dx" and "Normal" in inputs:
            self._feed_normal(self._green_flipped(source))
        elif role == "occlusion":
            self._feed_occlusion(source)
        elif role == FOAM and self._own("color"):
            self._feed_foam(source)
        elif target := input_for(self.shader, role):
            self.link(source, target)
            if role == "emission":
                self._switch_on_emission(source.node)

    def _feed_foam(self, source: bpy.types.NodeSocket) -> None:
        node = self._adapter("foam", "ShaderNodeMixRGB")
        node.label, node.inputs[2].default_value = "Foam", (0.9, 0.9, 0.9, 1)
        self.link(source, node.inputs[0])
        self.link(self._own("color").outputs["Color"], node.inputs[1])
        self.feed("color", node.outputs[0])

    def _switch_on_emission(self, node: bpy.types.Node) -> None:
        strength: Any = self.shader.inputs["Emission Strength"]
        if not strength.default_value:
            strength.default_value = 1
            node[_LIT] = True

    def _feed_displacement(self, role: str, source: bpy.types.NodeSocket) -> None:
        node = self._adapter(role, "ShaderNodeDisplacement", Scale=DISPLACEMENT_SCALE)
        self.link(source, node.inputs["Height"])
        self.link(node.outputs["Displacement"], self.output.inputs["Displacement"])
        if role == "displacement" and getattr(self.material, "displacement_method", None) == "BUMP":
            self.material.displacement_method = "BOTH"

    def _feed_bump(self, source: bpy.types.NodeSocket) -> None:
        """On top of any normal that the shader has already."""
        node = self._adapter("bump", "ShaderNodeBump", Distance=BUMP_DISTANCE, Strength=1)
        self.link(source, node.inputs["Height"])
        normal = self.shader.inputs["Normal"]
        if normal.links and normal.links[0].from_node != node:
            self.link(normal.links[0].from_socket, node.inputs["Normal"])
        self.link(node.outputs["Normal"], normal)

    def _green_flipped(self, source: bpy.types.NodeSocket) -> bpy.types.NodeSocket:
        node = self._adapter("green flip", "ShaderNodeVectorMath")
        node.operation, node.label = "MULTIPLY_ADD", "DirectX to OpenGL"
        node.inputs[1].default_value, node.inputs[2].default_value = (1, -1, 1), (0, 1, 0)
        self.link(source, node.inputs[0])
        return node.outputs["Vector"]

    def _feed_normal(self, source: bpy.types.NodeSocket) -> None:
        node = self._adapter("normal", "ShaderNodeNormalMap")
        node.space = "TANGENT"
        self.link(source, node.inputs["Color"])
        self.link(node.outputs["Normal"], self.shader.inputs["Normal"])

    def _feed_occlusion(self, source: bpy.types.NodeSocket) -> None:
        """Blender works out occlusion itself. Multiplied in, it would hide the colour map from exporters."""
        node = self._adapter("occlusion output", "ShaderNodeGroup")
        node.node_tree = node.node_tree or _gltf_group()
        self.link(source, node.inputs["Occlusion"])

    def _adapter(self, role: str, kind: str, **defaults: float) -> Any:
        node, is_new = self.node(f"{role} adapter", kind, 3, self._row)
        if is_new:
            for name, value in defaults.items():
                node.inputs[name].default_value = value
        return node

    def drop_stale(self, roles: list[str]) -> None:
        """A new colour map ends an earlier set, whose other maps would no longer line up with it."""
        self._making_set = len(roles) > 1
        if "color" not in roles:
            return
        if multiplier := self._own("occlusion adapter"):  # of the first release
            self.tree.nodes.remove(multiplier)
        self._remove_own(SAMPLE)
        for role in {str(node.get(ROLE)) for node in self.tree.nodes if node.get(_IN_SET)}:
            if role.removesuffix(" noise") not in roles and (node := self._own(role)):
                self._remove_map(node)

    def _remove_map(self, node: bpy.types.Node) -> None:
        if node.get(_LIT) and "Emission Strength" in self.shader.inputs:
            set_default(self.shader.inputs["Emission Strength"], 0)  # or the surface would glow white
        for adapter in [link.to_node for socket in node.outputs for link in socket.links]:
            self._remove_chain(adapter)
        self.tree.nodes.remove(node)

    def _remove_own(self, *roles: str) -> None:
        """An image and a noise group replace each other."""
        for node in filter(None, map(self._own, roles)):
            self.tree.nodes.remove(node)

    def _remove_chain(self, node: bpy.types.Node) -> None:
        if str(node.get(ROLE)).endswith("adapter"):
            for following in [link.to_node for socket in node.outputs for link in socket.links]:
                self._remove_chain(following)
            self.tree.nodes.remove(node)

    def show_image(self, role: str, image: bpy.types.Image, has_alpha: bool) -> bpy.types.ShaderNodeTexImage:
        self._remove_own(f"{role} noise")
        node = self.image_node(role, image)
        node.label = role.removeprefix(OTHER).replace("_dx", "").replace("_", " ").title()
        self._row = round((self._own("coordinates").location.y - node.location.y) / _ROW)
        node[_IN_SET] = self._making_set
        self.feed(role, node.outputs["Color"])
        if has_alpha and role == "color":
            self.feed("alpha", node.outputs["Alpha"])
        if role in ("color", SAMPLE):
            self.tree.nodes.active = node  # the one that the solid viewport shows
        return node

    def show_group(self, role: str, group: bpy.types.NodeTree) -> None:
        self._remove_own(role)
        vector = self.vector()
        node, _ = self.node(f"{role} noise", "ShaderNodeGroup", 2, 0)
        node.node_tree, node.width = group, 220
        if not node.inputs["Vector"].is_linked:
            self.link(vector, node.inputs["Vector"])
        node[_IN_SET] = self._making_set
        self._row = round((self._own("coordinates").location.y - node.location.y) / _ROW)
        self.feed(role, node.outputs["Color" if holds_color(role) or role == "normal" else "Value"])
        if role == "normal" and self._box_projection and (adapter := self._own("normal adapter")):
            adapter.space = "WORLD"

    def show_all(self, images: list[bpy.types.Image], products: list[Product], use: str = "color") -> None:
        """`use` is what a lone texton does."""
        roles = [
            use if product.role == "texton" else texton_role(product) or product.role for product in products
        ]
        self.drop_stale([role for role in roles if role != SAMPLE])
        for image, product, role in zip(images, products, roles, strict=True):
            if texton_role(product):
                self.show_group(role, spot_noise_group(image, self._box_projection))
                continue
            if product.role == SAMPLE and use != "color":
                continue
            node = self.show_image(product.role, image, product.alpha_mode in ("STRAIGHT", "PREMUL"))
            if product.frames:
                play(node.image_user, product.frames)
