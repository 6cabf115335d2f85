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
