"""A material on a displaced plane in Cycles, photographed from above or looked at from the side."""

import math
import tempfile
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector
from texloom.core.transforms.color import linear_to_srgb, srgb_to_linear

SUN_SHARE = 0.8  # of the light on level ground; the sky gives the rest


def _image(name, values):
    height, width = values.shape[:2]
    image = bpy.data.images.new(name, width, height, float_buffer=True, is_data=True)
    pixels = np.ones((height, width, 4), np.float32)
    pixels[..., :3] = values[::-1]
    image.pixels.foreach_set(pixels.ravel())
    return image


def _material(maps):
    material = bpy.data.materials.new("surface")
    tree = material.node_tree
    shader = tree.nodes["Principled BSDF"]
    for role, socket in (("color", "Base Color"), ("roughness", "Roughness"), ("metallic", "Metallic")):
        if role in maps:
            node = tree.nodes.new("ShaderNodeTexImage")
            node.image = _image(role, srgb_to_linear(maps[role]) if role == "color" else maps[role])
            tree.links.new(node.outputs["Color"], shader.inputs[socket])
    return material


def _mesh(height, margin):
    """Return a grid with a vertex in the middle of each pixel. A pixel is one unit wide."""
    padded = np.pad(height, margin, "wrap")
    rows, columns = np.indices(padded.shape) - margin + 0.5
    points = np.dstack([columns - height.shape[1] / 2, height.shape[0] / 2 - rows, padded])
    numbers = np.arange(padded.size, dtype=np.int32).reshape(padded.shape)
    corners = np.dstack([numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:], numbers[:-1, :-1]]).ravel()
    mesh = bpy.data.meshes.new("surface")
    mesh.vertices.add(padded.size)
    mesh.vertices.foreach_set("co", points.astype(np.float32).ravel())
    mesh.loops.add(corners.size)
    mesh.loops.foreach_set("vertex_index", corners)
    mesh.polygons.add(corners.size // 4)
    mesh.polygons.foreach_set("loop_start", np.arange(0, corners.size, 4, dtype=np.int32))
    uvs = points[..., :2].reshape(-1, 2) / height.shape[::-1] + 0.5
    mesh.uv_layers.new().uv.foreach_set("vector", uvs[corners].astype(np.float32).ravel())
    mesh.update()
    mesh.shade_smooth()
    return mesh


class Studio:
    def __init__(self, maps, height, margin=24):
        """`height` is in pixels, and both it and the maps tile."""
        bpy.ops.wm.read_factory_settings(use_empty=True)
        self.scene, self.shape = bpy.context.scene, height.shape
        self.scene.render.engine, self.scene.render.use_persistent_data = "CYCLES", True
        cycles = self.scene.cycles
        cycles.use_denoising, cycles.max_bounces, cycles.filter_width = False, 3, 1.2
        self.scene.render.image_settings.file_format = "OPEN_EXR"
        self.scene.world = bpy.data.worlds.new("sky")
        self.scene.world.cycles.sampling_method = "NONE"  # An even sky is found sooner by chance.
        self._added(_mesh(height - np.median(height), margin)).data.materials.append(_material(maps))
        self.sun = self._added(bpy.data.lights.new("sun", "SUN"))
        self.scene.camera = self._added(bpy.data.cameras.new("camera"))
        self.scene.camera.data.clip_end = 1e5
        self.look_down()

    def _added(self, data):
        added = bpy.data.objects.new(data.name, data)
        self.scene.collection.objects.link(added)
        return added

    def look_down(self):
        """Each pixel of the picture then shows that pixel of the maps."""
        camera, render = self.scene.camera, self.scene.render
        camera.data.type, camera.data.ortho_scale, camera.location = "ORTHO", max(self.shape), (0, 0, 1000)
        render.resolution_y, render.resolution_x = self.shape

    def look_across(self, width, size):
        """Show about `width` pixels of the maps, from 40° off the vertical."""
        camera, tilt = self.scene.camera, math.radians(40)
        camera.data.type, camera.data.lens, camera.rotation_euler = "PERSP", 72, (tilt, 0, 0)
        camera.location = 2 * width * Vector((0, -math.sin(tilt), math.cos(tilt)))
        self.scene.render.resolution_x, self.scene.render.resolution_y = size

    def render(self, light_from=None, elevation=0.6, samples=8):
        """Return a picture under a sun from this side, in radians, or else under an even sky."""
        self.scene.cycles.samples = samples
        share = 0 if light_from is None else SUN_SHARE
        self.sun.data.energy, self.sun.data.angle = share * math.pi / math.sin(elevation), 0.02
        self.sun.rotation_euler = (math.pi / 2 - elevation, 0, (light_from or 0) + math.pi / 2)
        self.scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (*[1 - share] * 3, 1)
        with tempfile.TemporaryDirectory() as folder:
            self.scene.render.filepath = str(Path(folder) / "render.exr")
            bpy.ops.render.render(write_still=True)
            image = bpy.data.images.load(self.scene.render.filepath)
            pixels = np.empty((image.size[1], image.size[0], 4), np.float32)
            image.pixels.foreach_get(pixels.ravel())
        return linear_to_srgb(pixels[::-1, :, :3]).clip(0, 1)
