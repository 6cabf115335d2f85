"""Our nodes in a material. They sit in a frame of their own; the user's nodes are never moved or removed.

A map is linked when its node is new. A later result only changes the node's image, so that whatever the
artist has linked, unlinked or set since then stays.
"""

from typing import Any

import bpy

from ...core.inputs.maps import OTHER, holds_color
from ...core.methods.liquids import FOAM
from ..files.product import Product
from ..files.recipe import RECIPE_PROPERTY
from ..files.texton import SAMPLE, texton_role
from ..media.products import play
from .builder import GroupBuilder, position, set_default
from .effects.layers import before_layers, past_layers
from .links import bypass, downstream, move_targets, nodes_of, source_of
from .roles import NORMAL_TURN, ROLE, TILE_ASPECT, colored_shader, has_box_coordinates, input_for, output_of
from .spot_noise import spot_noise_group
from .surface import BUMP_DISTANCE, DISPLACEMENT_SCALE

_IN_SET, _LIT, _HAD_ALPHA = "texloom_in_set", "texloom_lit", "texloom_had_alpha"
_FOUND = "texloom_found"  # on our frame: the names of the nodes that were there before it
_GLTF_GROUP = "glTF Material Output"
_COLUMN, _ROW = 300, 300
_SHADER_WIDTH = 4 * _COLUMN


def _gltf_group() -> bpy.types.NodeTree:
    """Blender's glTF exporter reads occlusion from a group of this name."""
    group: Any = bpy.data.node_groups.get(_GLTF_GROUP)
    if group and "Occlusion" in group.interface.items_tree:
        return group
    return GroupBuilder(_GLTF_GROUP, {"Occlusion": ("Float", 1), "Thickness": ("Float", 0)}, {}).finish()


class Wiring:
    def __init__(self, material: bpy.types.Material, box_projection: bool = False) -> None:
        """`box_projection` serves objects that have no UV map. A material that has it keeps it."""
        self.material, self.tree = material, material.node_tree
        self.is_box = box_projection or has_box_coordinates(self.tree)
        self.output = output_of(self.tree) or self._added_below("ShaderNodeOutputMaterial", 300)
        self.shader = self._find_shader()
        self._row = 0
        self._making_set = False
        self._frame: Any = self._own("frame") or self._new_frame()
        maps = (node for node in nodes_of(material) if _IN_SET in node and self._own(node[ROLE]) == node)
        self._is_shown = any(self.output in downstream(node) for node in maps)

    def _added_below(self, kind: str, x: float) -> bpy.types.Node:
        lowest = min((position(node)[1] - 700 for node in self.tree.nodes), default=300)
        node = self.tree.nodes.new(kind)
        node.location = x, lowest
        return node

    def _find_shader(self) -> bpy.types.Node:
        if shader := colored_shader(self.output):
            return shader
        shader = self._own("shader") or self._added_below(
            "ShaderNodeBsdfPrincipled", position(self.output)[0] - 300
        )
        shader[ROLE] = "shader"
        if not (surface := before_layers(self.output.inputs["Surface"])).is_linked:
            self.link(shader.outputs["BSDF"], surface)
        return shader

    def _new_frame(self) -> bpy.types.Node:
        left_edge = min(position(node)[0] for node in self.tree.nodes)
        names, frame = self.tree.nodes.keys(), self.tree.nodes.new("NodeFrame")
        frame.label, frame[ROLE], frame[_FOUND] = "Texloom", "frame", "\n".join(names)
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
            self.link(coordinates.outputs["Object" if self.is_box else "UV"], mapping.inputs["Vector"])
        return (self._own(TILE_ASPECT) or mapping).outputs["Vector"]

    def use_uv_map(self, name: str) -> None:
        """Lay our images on this UV map, or without a name on the one that renders use."""
        mapping = self._own("mapping")
        self._remove_own("uv map")
        source = self._own("coordinates")
        if name:
            source, _ = self.node("uv map", "ShaderNodeUVMap", 0, 1)
            source.uv_map = name
        self.link(source.outputs["UV"], mapping.inputs["Vector"])
        if adapter := self._own("normal adapter"):
            adapter.uv_map = name

    def _is_artists(self, target: bpy.types.NodeSocket) -> bool:
        """Return whether the artist has linked an input since our first result."""
        source = source_of(before_layers(target))
        if source is None or ROLE in source.node or _FOUND not in self._frame:
            return False
        return source.node.name not in self._frame[_FOUND].split("\n")

    def _show(self, source: bpy.types.NodeSocket, target: bpy.types.NodeSocket) -> None:
        self.link(source, before_layers(target))

    def _target(self, role: str) -> bpy.types.NodeSocket | None:
        if role in ("displacement", "height"):
            return self.output.inputs["Displacement"]
        return input_for(self.shader, role.removesuffix("_dx"))

    def feed(self, role: str, source: bpy.types.NodeSocket) -> None:
        """Connect a socket to what its role drives. A shader that lacks the input is left as it is."""
        inputs, target = self.shader.inputs, self._target(role)
        if self._making_set and role != "color" and target and self._is_artists(target):
            return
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
        elif target:
            self._show(source, target)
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
        self._show(source, node.inputs["Height"])
        self._show(node.outputs["Displacement"], self.output.inputs["Displacement"])
        if role == "displacement" and getattr(self.material, "displacement_method", None) == "BUMP":
            self.material.displacement_method = "BOTH"

    def _feed_bump(self, source: bpy.types.NodeSocket) -> None:
        """On top of any normal that the shader has already."""
        node = self._adapter("bump", "ShaderNodeBump", Distance=BUMP_DISTANCE, Strength=1)
        self.link(source, node.inputs["Height"])
        normal = before_layers(self.shader.inputs["Normal"])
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
        self._remove_own(NORMAL_TURN)
        self.link(source, node.inputs["Color"])
        self._show(node.outputs["Normal"], self.shader.inputs["Normal"])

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
        self._remove_chain(node)

    def _remove_own(self, role: str) -> None:
        if node := self._own(role):
            self.tree.nodes.remove(node)

    def _remove_chain(self, node: Any) -> None:
        """Remove a node with the adapters that follow it. The colours stay linked when foam goes."""
        following = dict.fromkeys(one for socket in node.outputs for one in past_layers(socket))
        for adapter in (one for one in following if str(one.get(ROLE)).endswith("adapter")):
            if adapter[ROLE] == "foam adapter":
                bypass(adapter.inputs[1], adapter.outputs[0])
            self._remove_chain(adapter)
        self.tree.nodes.remove(node)

    def _place(self, node: Any, is_new: bool, role: str, output: str, replaced: Any) -> None:
        """Link a map's node if need be. An image and a noise group replace each other."""
        self._row = round((self._own("coordinates").location.y - node.location.y) / _ROW)
        node[_IN_SET] = self._making_set
        if is_new:
            self.link(self.vector(), node.inputs["Vector"])
        sources = [socket for socket in replaced.outputs if socket.name != "Alpha"] if replaced else []
        for socket in sources:
            move_targets(socket, node.outputs[output])
        if replaced:
            self.tree.nodes.remove(replaced)
        is_main = role == "color" or not self._making_set
        if not self._is_shown or (not node.outputs[output].is_linked and (is_new or is_main)):
            self.feed(role, node.outputs[output])

    def show_image(self, role: str, image: bpy.types.Image, has_alpha: bool) -> bpy.types.ShaderNodeTexImage:
        self.vector()
        node, is_new = self.node(role, "ShaderNodeTexImage", 2, 0)
        node.image = image
        node.label = node.label or role.removeprefix(OTHER).replace("_dx", "").replace("_", " ").title()
        if role == SAMPLE and self.is_box:
            node.projection = "BOX"
        if role == "normal" and self._own("normal noise") and (adapter := self._own("normal adapter")):
            adapter.space = "TANGENT"
        self._place(node, is_new, role, "Color", self._own(f"{role} noise"))
        if has_alpha and role == "color" and not (node.get(_HAD_ALPHA) or node.outputs["Alpha"].is_linked):
            self.feed("alpha", node.outputs["Alpha"])
            node[_HAD_ALPHA] = True
        if role in ("color", SAMPLE):
            self.tree.nodes.active = node  # the one that the solid viewport shows
        return node

    def show_group(self, role: str, group: bpy.types.NodeTree) -> None:
        self.vector()
        node, is_new = self.node(f"{role} noise", "ShaderNodeGroup", 2, 0)
        node.node_tree, node.width = group, 220
        output = "Color" if holds_color(role) or role == "normal" else "Value"
        self._place(node, is_new, role, output, self._own(role))
        if role == "normal" and (adapter := self._own("normal adapter")):
            adapter.space = "WORLD" if self.is_box else "TANGENT"

    def show_all(self, images: list[bpy.types.Image], products: list[Product], use: str = "color") -> None:
        """`use` is what a lone texton does."""
        roles = [
            use if product.role == "texton" else texton_role(product) or product.role for product in products
        ]
        self.drop_stale([role for role in roles if role != SAMPLE])
        for image, product, role in zip(images, products, roles, strict=True):
            if texton_role(product):
                self.show_group(role, spot_noise_group(image, self.is_box))
                continue
            if product.role == SAMPLE and use != "color":
                continue
            node = self.show_image(product.role, image, product.alpha_mode in ("STRAIGHT", "PREMUL"))
            if product.frames:
                play(node.image_user, product.frames)
