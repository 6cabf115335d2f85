"""Seeded materials of common nodes and effects, and plain ones built from exported files alone."""

import json

import bpy
import numpy as np
from blender_helpers import file_pixels
from scipy import ndimage
from stage import blobs, bricks, lit_plane, put_set
from texloom.addon.nodes.builder import Builder, GroupBuilder

ops = bpy.ops.texloom


class Recipe:
    """It changes the active material at random. With `tiles`, all that it adds repeats with the tile."""

    def __init__(self, seed, folder, tiles):
        self.rng, self.tiles, self.steps = np.random.default_rng(seed), tiles, []
        maps = bricks((64, 128)) if self.rng.random() < 0.5 else blobs((64, 64), seed)
        # Masks are thresholds of the height, and a map cannot hold an edge inside one of its pixels.
        colors, height = (
            ndimage.zoom(one, (8, 8, 1)[: one.ndim], order=1, mode="grid-wrap", grid_mode=True)
            for one in maps[:2]
        )
        self.material = put_set(folder, colors * self.rng.uniform(0.6, 1, 3), height)
        self.material.node_tree.nodes["Normal Map"].inputs["Strength"].default_value = 4
        self.material.texloom_repeats = self.rng.uniform(0.8, 1.6)
        self.material.texloom_rotation = self.rng.choice([0, self.rng.uniform(0, 6)])
        self.build, self.folder = Builder(self.material.node_tree), folder
        self.shader, self.output = (
            self.build.tree.nodes[name] for name in ("Principled BSDF", "Material Output")
        )
        kinds = {"inputs": 2, "shaders": 1, "effects": 2}
        for kind, count in kinds.items():
            for step in self.rng.choice(getattr(self, kind)(), count, replace=False):
                self.steps.append(step.__name__)
                step()

    def inputs(self):
        return [
            self.tint,
            self.curves,
            self.ramp,
            self.metal,
            self.glow,
            self.holes,
            self.bump,
            self.muted,
            self.coat,
        ]

    def shaders(self):
        return [
            self.nothing,
            self.diffuse,
            self.glossy,
            self.second,
            self.cutout,
            self.added_glow,
            self.grouped,
        ]

    def effects(self):
        own = [self.recolor, self.rougher, self.deeper]
        return (
            own if self.tiles else [*own, self.dirt, self.wear, self.wet, self.untile, self.box, self.cover]
        )

    def color(self):
        return (*self.rng.uniform(0.1, 0.9, 3), 1)

    def field(self):
        """From 0 to 1."""
        if self.tiles or self.rng.random() < 0.3:
            image = next(node for node in self.build.tree.nodes if node.label == "Height")
            return self.build.ramp(image.outputs["Color"], 0.3, 0.75)
        kind = self.rng.choice(["ShaderNodeTexNoise", "ShaderNodeTexVoronoi", "ShaderNodeTexWave"])
        place = self.build.node("ShaderNodeTexCoord", {}).outputs[
            self.rng.choice(["UV", "Object", "Generated"])
        ]
        return self.build.ramp(self.build.node(kind, {"Vector": place, "Scale": 2}).outputs[0], 0.3, 0.7)

    def mask(self):
        return self.build.math("GREATER_THAN", self.field(), 0.5)

    def set(self, name, value, node=None):
        self.build.tree.links.new(value, (node or self.shader).inputs[name])

    def source(self, name, node=None):
        return (node or self.shader).inputs[name].links[0].from_socket

    def tint(self):
        arguments = {0: self.field(), 1: self.source("Base Color"), 2: self.color()}
        blend = self.rng.choice(["MULTIPLY", "OVERLAY", "MIX"])
        self.set("Base Color", self.build.node("ShaderNodeMixRGB", arguments, blend_type=blend).outputs[0])

    def curves(self):
        node = self.build.node("ShaderNodeRGBCurve", {"Color": self.source("Base Color")})
        node.mapping.curves[3].points.new(0.4, self.rng.uniform(0.2, 0.7))
        self.set("Base Color", node.outputs[0])

    def ramp(self):
        node = self.build.node("ShaderNodeValToRGB", {0: self.field()})
        node.color_ramp.elements[0].color = (0.35, 0.3, 0.4, 1)
        self.set("Roughness", node.outputs[0])

    def metal(self):
        self.set("Metallic", self.mask())

    def glow(self):
        self.set("Emission Color", self.build.mixed((0, 0, 0, 1), self.color(), self.field()))
        self.shader.inputs["Emission Strength"].default_value = self.rng.uniform(0, 2.5)

    def holes(self):
        self.set("Alpha", self.build.math("MAXIMUM", self.field(), 0.3))

    def bump(self):
        arguments = {"Height": self.field(), "Distance": 0.004, "Normal": self.source("Normal")}
        self.set("Normal", self.build.node("ShaderNodeBump", arguments).outputs[0])

    def muted(self):
        self.shader.inputs["Roughness"].links[0].is_muted = True

    def coat(self):
        self.shader.inputs["Specular IOR Level"].default_value = self.rng.uniform(0.1, 1)
        self.shader.inputs["Sheen Weight"].default_value = 0.3

    def mix(self, kind, arguments, share):
        other = self.build.node(kind, arguments).outputs[0]
        mixed = self.build.node(
            "ShaderNodeMixShader", {0: share, 1: self.source("Surface", self.output), 2: other}
        )
        self.set("Surface", mixed.outputs[0], self.output)

    def nothing(self):
        pass

    def diffuse(self):
        self.mix("ShaderNodeBsdfDiffuse", {"Color": self.color()}, self.mask())

    def glossy(self):
        self.mix("ShaderNodeBsdfAnisotropic", {"Color": self.color(), "Roughness": 0.45}, self.mask())

    def second(self):
        self.mix("ShaderNodeBsdfPrincipled", {"Base Color": self.color(), "Roughness": 0.7}, self.mask())

    def cutout(self):
        self.mix("ShaderNodeBsdfTransparent", {}, self.build.math("MULTIPLY", self.field(), 0.8))

    def added_glow(self):
        glow = self.build.node("ShaderNodeEmission", {"Color": self.color(), "Strength": self.field()})
        added = self.build.node(
            "ShaderNodeAddShader", {0: self.source("Surface", self.output), 1: glow.outputs[0]}
        )
        self.set("Surface", added.outputs[0], self.output)

    def grouped(self):
        group = GroupBuilder("Paint", {}, {"Surface": "Shader"})
        paint = group.node("ShaderNodeBsdfPrincipled", {"Base Color": self.color(), "Roughness": 0.4})
        node = self.build.node("ShaderNodeGroup", {}, node_tree=group.finish(Surface=paint.outputs[0]))
        arguments = {0: self.mask(), 1: self.source("Surface", self.output), 2: node.outputs[0]}
        self.set("Surface", self.build.node("ShaderNodeMixShader", arguments).outputs[0], self.output)

    def recolor(self):
        ops.add_effect(effect="COLOR")
        bpy.context.object.active_material.node_tree.nodes["Color"].inputs[
            "Hue"
        ].default_value = self.rng.random()

    def rougher(self):
        bpy.context.object.active_material.texloom_roughness = self.rng.uniform(0.5, 1.2)

    def deeper(self):
        bpy.context.object.active_material.texloom_depth = self.rng.uniform(0.5, 2)

    def dirt(self):
        ops.add_effect(effect="DIRT")

    def wear(self):
        ops.add_effect(effect="WEAR")

    def wet(self):
        ops.add_effect(effect="WETNESS")

    def untile(self):
        ops.untile()

    def box(self):
        bpy.context.object.active_material.texloom_projection = "BOX"

    def cover(self):
        ground = bpy.context.object.active_material
        colors, height = blobs((64, 64), 9)
        moss = put_set(self.folder, colors * (0.4, 0.9, 0.3), height, "moss", material="NEW")
        bpy.context.object.active_material = ground
        ops.cover_with(cover=moss.name, border="PATCHES")


def plain_material(folder, name):
    """Wire the files of the glTF preset, as the manual describes them."""
    facts = json.loads((folder / f"{name}.texloom.json").read_text())
    material = bpy.data.materials.new("Plain")
    if bpy.app.version < (5, 0):
        material.use_nodes = True
    build = Builder(material.node_tree)
    inputs = build.tree.nodes["Principled BSDF"].inputs
    uv = build.node("ShaderNodeUVMap", {}, uv_map=facts.get("uv_map", "")).outputs[0]
    rows = facts.get("uv_to_tile", np.eye(2, 3))
    place = build.combined(
        *(build.math("ADD", build.vector("DOT_PRODUCT", uv, (*row[:2], 0)), row[2]) for row in rows)
    )

    def read(word, is_data=True):
        for path in folder.glob(f"{name}_{word}.*"):
            image = bpy.data.images.load(str(path))
            image.colorspace_settings.is_data, image.alpha_mode = is_data, "CHANNEL_PACKED"
            return build.node("ShaderNodeTexImage", {"Vector": place}, image=image).outputs
        return None

    color, (_, roughness, metallic) = (
        read("baseColor", False),
        build.parts(read("occlusionRoughnessMetallic")[0]),
    )
    upright = build.vector("MULTIPLY_ADD", read("normal")[0], 2, -1)
    tilts = np.linalg.inv(np.array(rows)[:, :2]).T  # the tile's right and up, along u and v
    x, y, z = build.parts(upright)
    right, up = ((*axis / np.linalg.norm(axis), 0) for axis in tilts)
    turned = build.vector(
        "MULTIPLY_ADD", right, x, build.vector("MULTIPLY_ADD", up, y, build.combined(0, 0, z))
    )
    stored = build.vector("MULTIPLY_ADD", turned, 0.5, 0.5)
    normal = build.node("ShaderNodeNormalMap", {"Color": stored}, uv_map=facts.get("uv_map", "")).outputs[0]
    links = {
        "Base Color": color[0],
        "Alpha": color[1],
        "Roughness": roughness,
        "Metallic": metallic,
        "Normal": normal,
    }
    words = {
        "Emission Color": "emissive",
        "Specular IOR Level": "Specular",
        "Transmission Weight": "Transmission",
    }
    for socket, word in (words | {"Sheen Weight": "SheenWeight"}).items():
        links |= {socket: found[0]} if (found := read(word, word != "emissive")) else {}
    for socket, source in links.items():
        build.tree.links.new(source, inputs[socket])
    inputs["Emission Strength"].default_value = "Emission Color" in links
    relief = {
        "Height": read("height")[0],
        "Scale": facts["height_depth"],
        "Midlevel": facts["height_midlevel"],
    }
    offset = build.node("ShaderNodeDisplacement", relief, space="WORLD").outputs[0]
    build.tree.links.new(offset, build.tree.nodes["Material Output"].inputs["Displacement"])
    for socket, value in facts["constants"].items():
        inputs[socket].default_value = value
    return material


def lit(path):
    """Return the scene in linear light, under a low sun and a sky, as 24×24 means of its pixels."""
    # Older releases take a bump's slope across a whole pixel of the render, so that must be small.
    side, samples = (96, 32) if bpy.app.version >= (4, 5) else (576, 2)
    scene = bpy.context.scene
    sun = bpy.data.objects["Light"]
    sun.data.type, sun.rotation_euler = "SUN", (0.9, 0, 0.7)
    sun.data.energy = 3
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", samples, False
    scene.cycles.use_adaptive_sampling = False
    scene.render.resolution_x = scene.render.resolution_y = side
    scene.render.image_settings.file_format, scene.render.filepath = "OPEN_EXR", str(path)
    bpy.ops.render.render(write_still=True)
    return file_pixels(path)[..., :3].reshape(24, side // 24, 24, side // 24, 3).mean((1, 3))


def round_trip(seed, folder, how, bake_size=512):
    """Return the steps of a random material, its render, and that of a plain one of its files."""
    material = lit_plane()
    if how == "mesh":
        bpy.data.objects.remove(bpy.context.object)
        bpy.ops.mesh.primitive_monkey_add(size=0.8, rotation=(-1.3, 0.2, 0))
        bpy.ops.object.shade_smooth()
        bpy.context.object.active_material = material
    recipe = Recipe(seed, folder, how == "tile")
    before = lit(folder / "before.exr")
    ops.export(folder=str(folder / "out"), result_name="x", bake=how != "tile", bake_size=bake_size)
    bpy.context.object.active_material = plain_material(folder / "out", "x")
    return recipe.steps, before, lit(folder / "after.exr")
