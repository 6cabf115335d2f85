"""Remake the pictures in docs/ from the project's own samples.

Screenshots need `xvfb-run` and `tools/run.py blender`.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import bpy
import numpy as np
import texloom
from PIL import Image, ImageDraw, ImageFont, ImageOps
from texloom import core

ROOT = Path(__file__).resolve().parents[1]
PICTURES, SAMPLES = ROOT / "docs" / "pictures", ROOT / "samples"
# Parts of a screenshot, as left, top, right and bottom.
SIDEBAR, WITH_EDITOR = (108, 55, 390, 740), (108, 55, 990, 900)
VIEWPORT, ITS_SIDEBAR = (0, 55, 1155, 935), (875, 75, 1155, 935)
# Each picture is some parts side by side, given by their story, their screenshot and their box.
SHOTS = {
    "states": [("five_stories", name, ITS_SIDEBAR) for name in ("empty", "picked", "working", "wall")],
    **{name: [("five_stories", name, VIEWPORT)] for name in ("wall", "mossy", "stream", "morph", "scan")},
    "variations": [("art_direction", "variations", (780, 75, 1070, 700))],
    "advanced": [
        ("every_label", "advanced_synthesize", (465, top, 745, top + 540)) for top in (465, 1005, 1545)
    ],
    **{name: [("every_job", name, WITH_EDITOR)] for name in ("mask", "corners", "strokes")},
    **{name: [("every_job", name, SIDEBAR)] for name in ("stripes", "texton", "mix", "movie")},
}
CELL, GAP = 300, 6


def sample(name):
    return np.asarray(Image.open(next(SAMPLES.glob(f"{name}.*"))), np.float32) / 255


def save_sheet(name, rows):
    """The middle square of each picture."""
    sheet = Image.new("RGB", (len(rows[0]) * (CELL + GAP) - GAP, len(rows) * (CELL + GAP) - GAP), "white")
    for row, pictures in enumerate(rows):
        for column, picture in enumerate(pictures):
            image = Image.fromarray((picture.clip(0, 1) * 255).round().astype(np.uint8))
            sheet.paste(
                ImageOps.fit(image, (CELL, CELL), Image.LANCZOS), (column * (CELL + GAP), row * (CELL + GAP))
            )
    sheet.save(PICTURES / f"{name}.jpg", quality=88)


def rendered(folder):
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples, scene.view_settings.view_transform = "CYCLES", 16, "Standard"
    scene.render.resolution_x = scene.render.resolution_y = 2 * CELL
    scene.render.filepath = str(folder / "render.png")
    bpy.ops.render.render(write_still=True)
    return np.asarray(Image.open(scene.render.filepath).convert("RGB"), np.float32) / 255


def set_stage(place, tilt):
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    objects = bpy.data.objects
    objects.remove(objects["Cube"])
    objects["Camera"].location, objects["Camera"].rotation_euler = place, (tilt, 0, 0)
    objects["Light"].data.type, objects["Light"].rotation_euler = "SUN", (0.9, 0.5, 0)
    objects["Light"].data.energy = 2.6
    bpy.context.scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = 0.5, 0.5, 0.5, 1


def on_a_mesh(folder):
    """A box projection, and then the mesh's own texture."""
    set_stage((0, -4.2, 0), np.pi / 2)
    bpy.ops.mesh.primitive_torus_add(minor_radius=0.36, rotation=(1, 0.3, 0), generate_uvs=False)
    bpy.ops.object.shade_smooth()
    pictures = []
    for operator in (bpy.ops.texloom.synthesize, bpy.ops.texloom.cover_mesh):
        operator(exemplar=str(SAMPLES / "wood.png"), method="PATCH", material="NEW")
        if not pictures:
            bpy.context.object.active_material.texloom_repeats = 0.4
        pictures.append(rendered(folder))
    return pictures


def on_the_ground(folder):
    """A tile, and then the same with its repeats hidden."""
    set_stage((0, -9, 7), 0.85)
    bpy.ops.mesh.primitive_plane_add(size=40)
    bpy.ops.texloom.synthesize(exemplar=str(SAMPLES / "rust.jpg"), width=512, height=512, material="NEW")
    bpy.context.object.active_material.texloom_repeats = 24
    plain = rendered(folder)
    bpy.ops.texloom.untile()
    return [plain, rendered(folder)]


def painted_layout():
    photo = sample("rust")
    mask = Image.new("L", (256, 256))
    ImageDraw.Draw(mask).text((128, 128), "&", 1, ImageFont.load_default(250), "mm", stroke_width=7)
    layout = core.layout_palette(photo)[np.asarray(mask)]
    return [layout, photo, core.synthesize(photo, 768, layout=layout)]


def results():
    texloom.register()
    with tempfile.TemporaryDirectory() as folder:
        save_sheet("mesh", [on_a_mesh(Path(folder))])
        save_sheet("repeats", [on_the_ground(Path(folder))])
    save_sheet("layout", [painted_layout()])


def benchmark(name: str, *arguments: object) -> None:
    subprocess.run([sys.executable, ROOT / "benchmarks" / name, *map(str, arguments)], check=True)


def animation() -> None:
    with tempfile.TemporaryDirectory() as folder:
        photos = SAMPLES / "water.jpg", SAMPLES / "pebbles.jpg"
        benchmark("loops.py", "stream", *photos, folder, "--frames=32", "--width=480")
        first, *others = (
            Image.open(file).convert("RGB") for file in sorted(Path(folder).glob("stream_*.png"))
        )
        first.save(PICTURES / "stream.webp", save_all=True, append_images=others, duration=42, quality=70)


def save_shots(folder: Path) -> None:
    for name, parts in SHOTS.items():
        # pytest shortens the name of each story's folder.
        files = [next(folder.glob(f"*{story[:10]}*/{shot}.png")) for story, shot, _ in parts]
        crops = [
            Image.open(file).convert("RGB").crop(part[2]) for file, part in zip(files, parts, strict=True)
        ]
        Image.fromarray(np.hstack(crops)).save(PICTURES / f"{name}.jpg", quality=85)


def screenshots() -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pytest", ROOT / "tests" / "window", f"--basetemp={folder}"]
        subprocess.run(command, env=os.environ | {"TEXLOOM_PICTURES": "1"}, check=True)
        save_shots(Path(folder))


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    results()
    benchmark("gallery.py", PICTURES / "materials.jpg")
    benchmark("direction.py", PICTURES / "notes.jpg")
    animation()
    screenshots()
