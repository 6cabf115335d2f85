"""A director's notes on a material, each met with the panel's controls and lit in Cycles, to judge by eye."""

import argparse
import math
import tempfile
from pathlib import Path

import bpy
import numpy as np
import texloom
from mathutils import Vector
from PIL import Image, ImageDraw

ops = bpy.ops.texloom
PICTURE = (480, 360)


def added_box(size, location):
    bpy.ops.mesh.primitive_cube_add(size=1, location=location)
    bpy.context.object.scale = size
    return bpy.context.object


def added_wall(width, height, location):
    bpy.ops.mesh.primitive_plane_add(size=1, location=location, rotation=(math.pi / 2, 0, 0))
    bpy.context.object.scale = width, height, 1
    return bpy.context.object


def set_stage():
    scene = bpy.context.scene
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    scene.render.engine, scene.cycles.samples, scene.cycles.max_bounces = "CYCLES", 5, 2
    scene.cycles.use_denoising, scene.view_settings.view_transform = False, "Standard"
    scene.render.resolution_x, scene.render.resolution_y = PICTURE
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = 0.7, 0.8, 1, 1
    sun = bpy.data.objects["Light"]
    sun.data.type, sun.rotation_euler = "SUN", np.radians((55, 0, -72))
    sun.data.energy = 3
    scene.camera.location = 0.6, -2.5, 0.75
    scene.camera.rotation_euler = (
        (Vector((0, 0, 0.12)) - scene.camera.location).to_track_quat("-Z", "Y").to_euler()
    )


def build_scene(photo, cover, side, tint):
    """Return the one material of a floor, a step and a wall. With `tint`, a sandy cover is made green."""
    set_stage()
    whole = {"width": side, "height": side, "derive": True, "delight": 0.8}
    added_box((1, 1, 1), (0, 0, -9))
    ops.synthesize(exemplar=str(cover), material="NEW", **whole)
    bpy.context.object.active_material.name = "Moss"
    bpy.context.object.active_material.texloom_projection = "BOX"
    if tint:
        effect("Color", Hue=0.63, Saturation=1.15, Brightness=0.22)
    parts = [added_box((4, 4, 0.1), (0, -1, -0.05)), added_box((0.6, 0.5, 0.35), (0.5, 0.2, 0.175))]
    parts.append(added_box((4, 0.2, 0.55), (0, 0.55, 0.275)))
    for part in parts:
        part.select_set(True)
    ops.synthesize(exemplar=str(photo), material="NEW", selected=True, **whole)
    material = bpy.context.object.active_material
    material.texloom_projection = "BOX"
    ops.set_size(measure="CELL", size=0.21)
    return material


def effect(name, **values):
    ops.add_effect(effect=name.upper().replace(" ", "_"))
    for control, value in values.items():
        bpy.context.object.active_material.node_tree.nodes[name].inputs[control].default_value = value


def moss():
    ops.cover_with(cover="Moss", border="PATCHES", amount=1 / 3)
    for one in bpy.context.selected_objects:
        one.active_material = bpy.context.object.active_material


def two_walls():
    """These lie on their UV maps, which are stretched in different ways."""
    material = bpy.context.object.active_material
    for one in bpy.context.selected_objects:
        bpy.data.objects.remove(one)
    for wall in (added_wall(1.5, 0.6, (-0.35, 0.3, 0.2)), added_wall(0.45, 1.2, (0.8, 0.3, 0.1))):
        wall.active_material = material
    material.texloom_projection = "UV"
    ops.set_size(measure="CELL", size=0.21)


NOTES = {
    "As generated": lambda: None,
    "Redder bricks": lambda: effect("Cell Color", Hue=0.485, Saturation=1.08),
    "Darker mortar": lambda: effect("Joint Color", Brightness=0.25),
    "After rain": lambda: effect("Wetness"),
    "Dirtier": lambda: effect("Dirt"),
    "More worn": lambda: effect("Wear"),
    "A third in moss": moss,
    "Turned by 90°": lambda: setattr(bpy.context.object.active_material, "texloom_rotation", math.pi / 2),
    "True size on two walls": two_walls,
}


def main():
    samples = Path(__file__).resolve().parents[1] / "samples"
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sheet", type=Path, help="the picture to write")
    parser.add_argument("--photo", type=Path, default=samples / "bricks.jpg")
    parser.add_argument("--cover", type=Path, help="a photo of moss")
    parser.add_argument("--notes", type=int, nargs="+", default=range(len(NOTES)), help="which, from 0")
    options = parser.parse_args()
    texloom.register()
    sheet = Image.new("RGB", (3 * PICTURE[0], -(-len(options.notes) // 3) * PICTURE[1]))
    with tempfile.TemporaryDirectory() as folder:
        build_scene(options.photo, options.cover or samples / "sand.png", 768, not options.cover)
        bpy.context.scene.render.filepath = f"{folder}/note.png"
        bpy.ops.wm.save_as_mainfile(filepath=f"{folder}/scene.blend")
        for place, (note, meet) in enumerate(list(NOTES.items())[number] for number in options.notes):
            bpy.ops.wm.open_mainfile(filepath=f"{folder}/scene.blend")
            meet()
            bpy.ops.render.render(write_still=True)
            picture = Image.open(f"{folder}/note.png").convert("RGB")
            ImageDraw.Draw(picture).text((6, 4), note, font_size=16, stroke_width=2, stroke_fill="black")
            sheet.paste(picture, (place % 3 * PICTURE[0], place // 3 * PICTURE[1]))
    sheet.save(options.sheet, quality=85)


if __name__ == "__main__":
    main()
