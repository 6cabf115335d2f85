"""Water and lava as materials, lit."""

import bpy
import numpy as np
import pytest
from blender_helpers import file_pixels, run
from helpers import sample
from PIL import Image
from stage import flat_material, links_and_nodes, lit_plane
from texloom.addon.nodes.effects.stack import entries_of

ops = bpy.ops.texloom


def generate(folder, liquid):
    blue = sample("sand", 64).mean(2, keepdims=True) * (0.3, 0.8, 1.2)
    Image.fromarray((255 * blue.clip(0, 1)).astype(np.uint8)).save(folder / "blue.png")
    run(
        ops.synthesize,
        exemplar=str(folder / "blue.png"),
        width=64,
        height=64,
        liquid=liquid,
        material="ACTIVE",
    )


def mean_color(folder, engine="CYCLES"):
    scene = bpy.context.scene
    scene.render.engine, scene.view_settings.view_transform = engine, "Standard"
    scene.cycles.samples, scene.cycles.use_denoising, scene.eevee.taa_render_samples = 16, False, 2
    scene.render.resolution_x = scene.render.resolution_y = 24
    scene.render.filepath = str(folder / "water.png")
    bpy.ops.render.render(write_still=True)
    return file_pixels(folder / "water.png")[..., :3].mean((0, 1))


@pytest.fixture
def bed(tmp_path):
    """It is red, and lies under water that only a sun lights."""
    lit_plane()
    generate(tmp_path, "WATER")
    bpy.context.scene.world.node_tree.nodes["Background"].inputs["Strength"].default_value = 0
    sun = bpy.data.objects["Light"]
    sun.data.type = "SUN"
    sun.data.energy, sun.rotation_euler = 3, (1, 0, 0)
    bpy.ops.mesh.primitive_plane_add(size=1, location=(0, 0, -0.02))
    bpy.context.object.active_material = flat_material("Bed", (0.8, 0.1, 0.1, 1), "ShaderNodeBsdfDiffuse")
    bpy.data.objects["Plane"].scale = bpy.context.object.scale = 20, 20, 20
    return bpy.context.object


def test_the_sunlit_bed_shows_where_the_water_is_shallow(bed, tmp_path):
    colors = []
    for depth in (0.02, 0.5, 3):
        bed.location.z = -depth
        colors.append(mean_color(tmp_path))
    (shallow, middle, deep), blue = np.transpose(colors)[0], colors[2][2]
    assert shallow > 0.5 and shallow > middle + 0.1 > deep + 0.2 and blue > 2 * deep


def test_the_bed_shows_in_eevee_with_raytracing(bed, tmp_path, eevee):
    bpy.context.scene.eevee.use_raytracing = True
    assert mean_color(tmp_path, eevee)[0] > 0.3


def test_water_comes_and_goes_with_its_maps(tmp_path):
    material = lit_plane()
    generate(tmp_path, "NONE")
    before = links_and_nodes(material), material.use_raytrace_refraction
    with pytest.raises(RuntimeError, match="is opaque"):
        ops.add_effect(effect="WATER")
    generate(tmp_path, "WATER")
    material.node_tree.nodes["Water"].inputs["Clear Depth"].default_value = 5
    generate(tmp_path, "WATER")
    (entry,) = entries_of(material)
    assert [(socket.name, socket.default_value) for socket in entry.controls] == [("Clear Depth", 5)]
    generate(tmp_path, "NONE")
    assert (links_and_nodes(material), material.use_raytrace_refraction) == before


def test_lava_glows_strongly_unless_the_artist_has_said_otherwise(tmp_path):
    strength = lit_plane().node_tree.nodes["Principled BSDF"].inputs["Emission Strength"]
    generate(tmp_path, "LAVA")
    assert strength.default_value == 3
    strength.default_value = 1
    generate(tmp_path, "LAVA")
    assert strength.default_value == 1
