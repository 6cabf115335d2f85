"""Building and reading Blender's data in tests."""

import bpy
import numpy as np
from helpers import sample
from PIL import Image


def pixels_of(image):
    """RGBA, top row first."""
    values = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(values)
    return values.reshape(image.size[1], image.size[0], -1)[::-1]


def file_pixels(path):
    """A file's values as stored."""
    image = bpy.data.images.load(str(path))
    image.colorspace_settings.name = "Non-Color"
    values = pixels_of(image)
    bpy.data.images.remove(image)
    return values


def write_photo(folder, name="marble", side=64):
    path = folder / f"{name}.png"
    Image.fromarray((sample(name, side) * 255).round().astype(np.uint8)).save(path)
    return path


def run(operator, **arguments):
    """Run an operator and return the images that it added."""
    before = set(bpy.data.images.keys())
    assert operator(**arguments) == {"FINISHED"}
    return [image for image in bpy.data.images if image.name not in before]


def reopen(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    bpy.ops.wm.open_mainfile(filepath=str(path))


def emitter():
    """A plane that glows with its material's colour and fills the camera."""
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    bpy.ops.mesh.primitive_plane_add(size=1)
    material = bpy.context.object.active_material = bpy.data.materials["Material"]
    tree = material.node_tree
    tree.nodes.remove(tree.nodes["Principled BSDF"])
    glow = tree.nodes.new("ShaderNodeEmission")
    tree.links.new(glow.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    camera = bpy.context.scene.camera
    camera.location, camera.rotation_euler = (0, 0, 2), (0, 0, 0)
    camera.data.type, camera.data.ortho_scale = "ORTHO", 1
    return material


def render(path, side, engine="CYCLES"):
    """As displayed, with one sample in the middle of each pixel."""
    scene = bpy.context.scene
    scene.render.engine, scene.render.dither_intensity = engine, 0
    scene.cycles.samples, scene.cycles.use_denoising = 1, False
    scene.cycles.filter_width = scene.render.filter_size = 0.01
    scene.view_settings.view_transform = "Standard"
    scene.render.resolution_x = scene.render.resolution_y = side
    scene.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)
    return file_pixels(path)[..., :3]
