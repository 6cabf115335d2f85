"""Compare a live material in Cycles with its baked .glb in three.js: `tools/three/compare.py [folder]`.

It needs `chromium`, and `npm install --no-save --prefix .venv three`. The folder gets both pictures.
"""

import base64
import io
import json
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import bpy
import numpy as np
import texloom
from PIL import Image
from texloom.addon.media.image_files import stored_values
from texloom.addon.nodes.builder import Builder

SIDE, BAKE_SIDE = 768, 768
LIMIT = 0.01  # of the mean difference, in values from 0 to 1
INPUTS = {"color": "Base Color", "normal": "Normal", "roughness": "Roughness"}
HERE = Path(__file__).parent


def build_scene() -> None:
    """A ball with hidden repeats, dirt and puddles, seen along the z axis, as three.js gives normals."""
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.object.camera_add(location=(0, 0, 5), rotation=(0, 0, 0))
    camera = bpy.context.scene.camera = bpy.context.object
    camera.data.type, camera.data.ortho_scale = "ORTHO", 2.1
    bpy.ops.mesh.primitive_uv_sphere_add(rotation=(1.3, 0.4, 0))
    bpy.ops.object.shade_smooth()
    photo = HERE.parents[1] / "samples" / "pebbles.jpg"
    bpy.ops.texloom.synthesize(
        exemplar=str(photo), width=256, height=256, derive=True, made_of="STONE", material="NEW"
    )
    bpy.context.object.active_material.texloom_depth = 1.5
    bpy.ops.texloom.untile()
    for effect in ("DIRT", "WETNESS"):
        bpy.ops.texloom.add_effect(effect=effect)
    bpy.context.object.active_material.node_tree.nodes["Wetness"].inputs["Amount"].default_value = 0.2


def drawn_by_cycles(folder: Path) -> dict[str, np.ndarray]:
    """Let a copy of the material emit each of its shader's inputs."""
    scene, target = bpy.context.scene, bpy.context.object
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 4, False
    scene.render.resolution_x = scene.render.resolution_y = SIDE
    scene.render.image_settings.file_format, scene.render.filepath = "OPEN_EXR", str(folder / "cycles.exr")
    live, pictures = target.active_material, {}
    target.active_material = live.copy()
    build = Builder(target.active_material.node_tree)
    for name, socket in INPUTS.items():
        value = build.tree.nodes["Principled BSDF"].inputs[socket].links[0].from_socket
        if name == "normal":
            value = build.vector("MULTIPLY_ADD", build.vector("NORMALIZE", value), 0.5, 0.5)
        build.tree.links.new(value, build.tree.nodes["Material Output"].inputs["Surface"])
        bpy.ops.render.render(write_still=True)
        pictures[name] = stored_values(folder / "cycles.exr")[::-1, :, :3]
    target.active_material = live
    return pictures


class Page(SimpleHTTPRequestHandler):
    def do_POST(self) -> None:
        self.server.pictures = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.send_response(204)
        self.end_headers()

    def log_message(self, *_: object) -> None:
        pass


def drawn_by_three(folder: Path) -> dict[str, np.ndarray]:
    """Serve the folder to a headless Chromium, on this machine alone."""
    shutil.copy(HERE / "viewer.html", folder)
    (folder / "three").symlink_to(Path(sys.prefix) / "node_modules" / "three")
    with HTTPServer(("127.0.0.1", 0), partial(Page, directory=folder)) as server:
        server.timeout, server.pictures = 120, None
        server.handle_timeout = partial(sys.exit, "Chromium drew nothing.")
        options = [
            "--headless",
            "--no-sandbox",
            "--enable-unsafe-swiftshader",
            "--disable-background-networking",
        ]
        address = f"http://127.0.0.1:{server.server_port}/viewer.html?side={SIDE}"
        command = [
            "chromium",
            *options,
            "--remote-debugging-port=0",
            f"--user-data-dir={folder / 'profile'}",
            address,
        ]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as browser:
            try:
                while not server.pictures:
                    server.handle_request()
            finally:
                browser.terminate()
    files = {
        name: io.BytesIO(base64.b64decode(text.partition(",")[2])) for name, text in server.pictures.items()
    }
    return {name: np.asarray(Image.open(file)) / 255 for name, file in files.items()}


def main(arguments: list[str]) -> int:
    texloom.register()
    build_scene()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        wanted = drawn_by_cycles(folder)
        bpy.ops.texloom.export(folder=str(folder / "maps"), put_on=True, bake_size=BAKE_SIDE)
        bpy.ops.export_scene.gltf(
            filepath=str(folder / "model.glb"), export_cameras=True, export_tangents=True
        )
        found = drawn_by_three(folder)
    is_ball, is_within = found["color"][..., 3] == 1, True
    for name in INPUTS:
        difference = np.abs(found[name][..., :3] - wanted[name])[is_ball].mean()
        print(f"{name}: mean difference {difference:.4f}, spread {wanted[name][is_ball].std(0).mean():.4f}")
        is_within &= difference < LIMIT
    for place in arguments:
        sheet = np.vstack([np.hstack([one[..., :3] for one in side.values()]) for side in (wanted, found)])
        Image.fromarray((255 * sheet.clip(0, 1)).astype(np.uint8)).save(Path(place) / "cycles_and_three.png")
    return 0 if is_within else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
