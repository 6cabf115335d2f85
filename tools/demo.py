"""Make a texture from a sample, put it on a ball and a floor, and render it."""

from pathlib import Path

import bpy
import texloom

ROOT = Path(__file__).resolve().parents[1]
OUT = ROOT / "out"


def cover(sample: str, repeats: tuple[float, float]) -> None:
    """Give the active object a material made from a sample."""
    photo = bpy.data.images.load(str(ROOT / "samples" / f"{sample}.png"))
    bpy.ops.texloom.synthesize(
        exemplar=photo.name, width=1024, height=1024, seed=1, material="NEW", result_name=sample
    )
    nodes = bpy.context.object.active_material.node_tree.nodes
    nodes["Mapping"].inputs["Scale"].default_value = (*repeats, 1)
    nodes["Principled BSDF"].inputs["Roughness"].default_value = 0.3
    (OUT / f"{sample}.png").write_bytes(bpy.data.images[sample].packed_file.data)


def main() -> None:
    OUT.mkdir(exist_ok=True)
    texloom.register()
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    bpy.ops.mesh.primitive_plane_add(size=30, location=(0, 0, -1.7))
    cover("wood", (4, 4))
    bpy.ops.mesh.primitive_uv_sphere_add(segments=64, ring_count=32, radius=1.7)
    bpy.ops.object.shade_smooth()
    cover("marble", (2, 1))

    scene = bpy.context.scene
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.35, 0.35, 0.38, 1)
    scene.view_settings.view_transform = "Standard"
    scene.render.engine, scene.cycles.samples = "CYCLES", 16
    scene.render.resolution_x, scene.render.resolution_y = 960, 540
    scene.render.filepath = str(OUT / "render.png")
    bpy.ops.render.render(write_still=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(OUT / "demo.blend"))
    texloom.unregister()
    print(f"See marble.png, wood.png, render.png and demo.blend in {OUT}")


if __name__ == "__main__":
    main()
