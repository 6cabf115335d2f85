"""Each live effect's cost in Cycles over the plain material's, on 30×30 tiles: effects.py [PHOTO]."""

import statistics
import sys
import time
from functools import partial
from pathlib import Path

import bpy
import texloom
from tables import header, row

ops = bpy.ops.texloom
SAMPLES = Path(__file__).resolve().parents[1] / "samples"
LAYERS = ("Color", "Cell Color", "Joint Color", "Wear", "Dirt", "Wetness")


def add(*labels, **values):
    for label in labels:
        ops.add_effect(effect=label.upper().replace(" ", "_"))
    for node in bpy.context.object.active_material.node_tree.nodes:
        for name in (name for name in values if node.type == "GROUP" and name in node.inputs):
            node.inputs[name].default_value = values[name]


def box():
    bpy.context.object.active_material.texloom_projection = "BOX"


def flow():
    ops.flowing(width=256, height=256, material="ACTIVE")


def cover(amount=0.33):
    ops.cover_with(cover="Cover", border="PATCHES", amount=amount)


CASES = {
    "Rotation": [lambda: setattr(bpy.context.object.active_material, "texloom_rotation", 1)],
    "Box projection": [box],
    "Hide Repeats": [ops.untile],
    "Hide Repeats, in a box": [box, ops.untile],
    "A flow": [flow],
    "Hide Repeats and a flow": [flow, ops.untile],
    **{label: [partial(add, label)] for label in LAYERS},
    "Wear and Dirt, without edges and corners": [
        partial(add, "Wear", "Dirt", **{"On Edges": 0, "In Corners": 0})
    ],
    "Cover": [cover],
    "All of these": [box, flow, ops.untile, cover, partial(add, *LAYERS)],
    "Wear, Dirt, Wetness and a cover, all at 0": [cover, partial(add, *LAYERS[3:], Amount=0, Puddles=0)],
}


def render_seconds(ground, material):
    ground.active_material, start = material, time.process_time()
    bpy.ops.render.render()
    return time.process_time() - start


def main():
    texloom.register()
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 6, False
    scene.cycles.use_adaptive_sampling = False
    scene.render.resolution_x, scene.render.resolution_y = 400, 225
    bpy.ops.mesh.primitive_plane_add(size=60, location=(0, 0, -1))
    ground, whole = bpy.context.object, {"width": 512, "height": 512, "derive": True, "material": "NEW"}
    ops.synthesize(exemplar=str(SAMPLES / "sand.png"), **whole)
    ground.active_material.name = "Cover"
    ops.synthesize(exemplar=sys.argv[1] if sys.argv[1:] else str(SAMPLES / "pebbles.jpg"), **whole)
    plain = ground.active_material
    plain.texloom_repeats = 30
    header("Effect", "Time over the plain material's")
    for label, steps in CASES.items():
        ground.active_material = plain.copy()
        for step in steps:
            step()
        changed = ground.active_material
        ratios = [render_seconds(ground, changed) / render_seconds(ground, plain) for _ in range(3)]
        row(label, f"{statistics.median(ratios):.2f}×")


if __name__ == "__main__":
    main()
