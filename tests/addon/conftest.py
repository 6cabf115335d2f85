import subprocess
import sys

import bpy
import pytest
import texloom
from blender_helpers import write_photo


@pytest.fixture(autouse=True)
def clean_blender():
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    texloom.register()
    yield
    texloom.unregister()


@pytest.fixture
def photo_path(tmp_path):
    return write_photo(tmp_path)


@pytest.fixture
def photo(photo_path):
    return bpy.data.images.load(str(photo_path))


@pytest.fixture(scope="session")
def eevee():
    """Its name. Without OpenGL a render ends the process, so another one tries first."""
    name = "BLENDER_EEVEE" if bpy.app.version >= (5, 0) else "BLENDER_EEVEE_NEXT"
    trial = (
        "import bpy, os; scene = bpy.context.scene; scene.render.resolution_percentage = 1;"
        "scene.eevee.taa_render_samples = 1; bpy.ops.render.render(); os._exit(0)"
    )
    if subprocess.run([sys.executable, "-c", trial], capture_output=True).returncode:
        pytest.skip("EEVEE needs OpenGL")
    return name


@pytest.fixture
def panel(photo):
    panel = bpy.context.scene.texloom
    panel.exemplar, panel.width, panel.height = photo, 48, 48
    return panel
