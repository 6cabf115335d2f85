"""Lit loops to watch, each made from a photo with a few settings: loops.py KIND PHOTO OTHER FOLDER

`stream` runs around rocks over a bed made of OTHER, `lava` flows between banks made of OTHER, and `moss`
spreads over a wall made of OTHER. The folder gets the rendered frames.
"""

import argparse
import math
from pathlib import Path

import bpy
import numpy as np
import texloom
from mathutils import Matrix, Vector, noise

ops = bpy.ops.texloom
LENGTH, BREADTH = 6, 3  # metres
PRESETS = {"stream": "WATER", "lava": "LAVA"}
ROCKS = ((-1.3, 0.25, 0.3), (0.1, -0.45, 0.22), (0.9, 0.5, 0.17))  # x, y and radius


def plane(width, height, cuts=1):
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=cuts, y_subdivisions=cuts, size=1)
    bpy.context.object.data.transform(Matrix.Diagonal((width, height, 1, 1)))
    return bpy.context.object


def from_photo(photo, size):
    ops.synthesize(exemplar=str(photo), derive=True, delight=0.8, material="NEW")
    ops.set_size(measure="TILE", size=size)
    return bpy.context.object.active_material


def valley(photo):
    """Return rocks that stand in a bed, which rises to its banks."""
    ground = plane(LENGTH + 2, BREADTH + 2, 96)
    material = from_photo(photo, 1.6)
    for vertex in ground.data.vertices:
        x, y = vertex.co.xy
        vertex.co.z = min(0.36 * y**2 - 0.5, 0.2) + 0.12 * noise.noise(Vector((x, y, 0)))
    ground.data.shade_smooth()
    rocks = []
    for x, y, radius in ROCKS:
        bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=5, radius=radius, location=(x, y, -0.3 * radius))
        rocks.append(bpy.context.object)
        for vertex in rocks[-1].data.vertices:
            vertex.co *= 1 + 0.25 * noise.fractal(vertex.co / radius + Vector((x, y, 0)), 1.1, 2, 5)
        rocks[-1].data.shade_smooth()
        rocks[-1].active_material = material
    return rocks


def flow(options, preset):
    """It takes three settings: the preset, Around Selected and Real Speed."""
    rocks, panel = valley(options.other), bpy.context.scene.texloom
    plane(LENGTH, BREADTH)
    for rock in rocks:
        rock.select_set(True)
    panel.exemplar, panel.folder = bpy.data.images.load(str(options.photo)), str(options.folder)
    ops.preset(preset=preset)
    panel.around_selected, panel.real_speed = True, 0.5 if preset == "WATER" else 0.15
    panel.frames = options.frames or panel.frames
    ops.animate(from_panel=True)
    return panel.frames


def moss(options):
    """It takes three settings: Cover with Material, In Patches, and keyframes on Amount."""
    plane(1, 1)
    cover = from_photo(options.photo, 0.8)
    bpy.data.objects.remove(bpy.context.object)
    plane(LENGTH, BREADTH + 2)
    from_photo(options.other, 2.5)
    ops.cover_with(cover=cover.name, border="PATCHES")
    amount = bpy.context.object.active_material.node_tree.nodes["Cover"].inputs["Amount"]
    frames = options.frames or 48
    for frame, value in ((1, 0), (frames // 2 + 1, 1), (frames + 1, 0)):
        amount.default_value = value
        amount.keyframe_insert("default_value", frame=frame)
    return frames


def light(scene, is_dusk):
    scene.world = bpy.data.worlds.new("sky")
    nodes, links = scene.world.node_tree.nodes, scene.world.node_tree.links
    clouds, colors = nodes.new("ShaderNodeTexNoise"), nodes.new("ShaderNodeValToRGB")
    clouds.inputs["Scale"].default_value = 2
    for stop, position, color in zip(
        colors.color_ramp.elements, (0.45, 0.7), ((0.25, 0.4, 0.8), (2, 2, 2)), strict=True
    ):
        stop.position, stop.color = position, (*np.multiply(color, 0.4 if is_dusk else 1), 1)
    links.new(clouds.outputs[0], colors.inputs[0])
    links.new(colors.outputs[0], nodes["Background"].inputs["Color"])
    bpy.ops.object.light_add(type="SUN", rotation=(math.radians(62), 0, math.radians(-115)))
    bpy.context.object.data.energy = 2.5 if is_dusk else 4
    bpy.ops.object.camera_add(location=(-0.2, -2.9, 2.6), rotation=(math.radians(47), 0, 0))
    scene.camera = bpy.context.object
    scene.camera.data.lens = 36


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=("stream", "lava", "moss"))
    for name in ("photo", "other", "folder"):
        parser.add_argument(name, type=lambda text: Path(text).resolve())
    parser.add_argument("--frames", type=int, help="of the loop, in place of the preset's")
    parser.add_argument("--step", type=int, default=1, help="render only every so many frames")
    parser.add_argument("--width", type=int, default=640)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    bpy.ops.wm.read_factory_settings(use_empty=True)
    texloom.register()
    scene = bpy.context.scene
    preset = PRESETS.get(options.kind)
    scene.frame_end = flow(options, preset) if preset else moss(options)
    light(scene, options.kind == "lava")
    scene.render.engine, scene.cycles.samples, scene.frame_step = "CYCLES", 12, options.step
    scene.render.resolution_x, scene.render.resolution_y = options.width, options.width * 5 // 8
    scene.render.filepath = str(options.folder / f"{options.kind}_")
    bpy.ops.wm.save_as_mainfile(filepath=str(options.folder / f"{options.kind}.blend"))
    bpy.ops.render.render(animation=True)


if __name__ == "__main__":
    main()
