"""Make materials from two samples, put them on a ball and a floor, and render them."""

from pathlib import Path

import bpy
import texloom

ROOT = Path(__file__).resolve().parents[1]
OUT = ROOT / "out"


def cover(sample: str, tile_size: float) -> None:
    """Give the active object a whole material, and write its maps."""
    photo = str(ROOT / "samples" / sample)
    bpy.ops.texloom.synthesize(exemplar=photo, derive=True, delight=0.8, material="NEW")
    bpy.ops.texloom.set_size(measure="TILE", size=tile_size)
    bpy.ops.texloom.save(filepath=str(OUT / Path(sample).with_suffix(".png")), check_existing=False)


def main() -> None:
    OUT.mkdir(exist_ok=True)
    texloom.register()
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    bpy.ops.mesh.primitive_plane_add(size=30, location=(0, 0, -1.7))
    cover("pebbles.jpg", 8)
    bpy.ops.mesh.primitive_uv_sphere_add(segments=64, ring_count=32, radius=1.7)
    bpy.ops.object.shade_smooth()
    cover("rust.jpg", 5)

    scene = bpy.context.scene
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.35, 0.35, 0.38, 1)
    scene.view_settings.view_transform = "Standard"
    scene.render.engine, scene.cycles.samples = "CYCLES", 16
    scene.render.resolution_x, scene.render.resolution_y = 960, 540
    scene.render.filepath = str(OUT / "render.png")
    bpy.ops.render.render(write_still=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(OUT / "demo.blend"))
    texloom.unregister()
    print(f"See render.png, demo.blend and the maps in {OUT}")


if __name__ == "__main__":
    main()
