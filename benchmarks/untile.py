"""The cost in Cycles of hiding a whole material's repeats, on a ground of 30×30 tiles: untile.py [PHOTO]."""

import sys
import time
from pathlib import Path

import bpy
import texloom


def render_seconds():
    """The best of three."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        bpy.ops.render.render()
        times.append(time.perf_counter() - start)
    return min(times)


def print_ratios(label):
    plain = render_seconds()
    for projection in ("UV", "SHAPE"):
        bpy.ops.texloom.untile(projection=projection, size=2)
        print(f"{label}, by {projection}: {render_seconds() / plain:.2f}× of {plain:.2f} s")
    bpy.ops.texloom.take_off()


def main():
    texloom.register()
    photo = sys.argv[1] if sys.argv[1:] else str(Path(__file__).resolve().parents[1] / "samples" / "sand.png")
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 8, False
    scene.cycles.use_adaptive_sampling = False
    scene.render.resolution_x, scene.render.resolution_y = 480, 270
    bpy.ops.mesh.primitive_plane_add(size=60, location=(0, 0, -1))
    bpy.ops.texloom.synthesize(exemplar=photo, derive=True, material="NEW")
    material = bpy.context.object.active_material
    material.texloom_repeats = 30
    print_ratios("A whole set")
    links = material.node_tree.links
    links.remove(material.node_tree.get_output_node("ALL").inputs["Displacement"].links[0])
    print_ratios("Without its height as bump")


if __name__ == "__main__":
    main()
