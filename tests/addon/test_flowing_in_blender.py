"""Obstacles from objects, liquids, and the nodes that make a still flow."""

import os

import bpy
import numpy as np
import pytest
from blender_helpers import emitter, file_pixels, pixels_of, render, run, write_photo
from helpers import ROOT, least_sharpness, run_python, sample, sample_path, travel
from PIL import Image
from stage import blobs, feature_widths, flow, lit_plane, put_set, shown
from surfaces import distance_from
from texloom import core
from texloom.addon.media.images import path_of
from texloom.addon.nodes.effects.lookups import placers
from texloom.addon.nodes.roles import role_of
from texloom.addon.nodes.tracing import material_maps
from texloom.addon.ui.status import variations

ops = bpy.ops.texloom
PLAY_ALONE = """
import sys, bpy
from blender_helpers import render
bpy.ops.wm.open_mainfile(filepath=sys.argv[1] + "/scene.blend", use_scripts=False)
bpy.context.scene.frame_set(7)
render(sys.argv[1] + "/alone.png", 128)
"""


def links_of(material):
    return {
        (link.from_node.name, link.from_socket.name, link.to_node.name, link.to_socket.name)
        for link in material.node_tree.links
    }


@pytest.fixture
def ground(tmp_path):
    material = emitter()
    run(
        ops.synthesize,
        exemplar=str(write_photo(tmp_path, "marble", 200)),
        width=128,
        height=128,
        material="ACTIVE",
    )
    return material


def frame(number, folder):
    bpy.context.scene.frame_set(number)
    return render(folder / "frame.png", 128)


def test_a_still_flows_loops_and_never_pulses(ground, tmp_path):
    # The tile needs enough veins for chance to even out.
    run(ops.synthesize, exemplar=str(sample_path("marble")), width=384, height=384, material="ACTIVE")
    before = links_of(ground), bpy.data.node_groups.keys()
    flow()
    frames = np.array([frame(number, tmp_path) for number in range(33)])
    np.testing.assert_allclose(frames[32], frames[0], atol=0.01)
    changes = np.abs(np.diff(frames, axis=0)).mean((1, 2, 3))
    assert changes.max() < 1.3 * np.median(changes)
    assert np.abs(frames[1:] - np.roll(frames[:-1], -1, 1)).mean() < 0.5 * changes.mean()
    contrast = frames.std((1, 2)).mean(1)
    assert contrast.min() > 0.88 * contrast.max() and least_sharpness(frames) > 0.92

    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "scene.blend"))
    done = run_python(
        "-c", PLAY_ALONE, tmp_path, env=os.environ | {"PYTHONPATH": str(ROOT / "tests" / "support")}
    )
    assert done.returncode == 0, done.stderr
    np.testing.assert_allclose(file_pixels(tmp_path / "alone.png")[..., :3], frames[7], atol=0.01)
    ops.take_off()
    assert (links_of(ground), bpy.data.node_groups.keys()) == before


def test_the_flow_outlasts_a_new_texture_and_needs_one(ground, tmp_path):
    run(ops.flowing, width=64, height=64, material="ACTIVE")
    placers(ground)[0].inputs["Speed"].default_value = 3
    (image,) = run(
        ops.synthesize, exemplar=str(write_photo(tmp_path, "sand")), width=64, height=64, material="ACTIVE"
    )
    assert (
        placers(ground)[0].inputs["Speed"].default_value == 3
        and material_maps(ground)["color"].source == image
    )
    np.testing.assert_allclose(frame(3, tmp_path).mean((0, 1)), pixels_of(image).mean((0, 1))[:3], atol=0.03)
    bpy.context.object.active_material = bpy.data.materials.new("Bare")
    with pytest.raises(RuntimeError, match="has no image"):
        ops.flowing(material="ACTIVE")


def test_selected_objects_are_obstacles_where_they_cut_the_surface(ground, photo, tmp_path):
    surface = bpy.context.object
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.2, location=(-0.25, 0.25, 0.12))
    rock, panel = bpy.context.object, bpy.context.scene.texloom
    surface.select_set(True)
    bpy.context.view_layer.objects.active = surface
    panel.exemplar, panel.folder, panel.around_selected, panel.flow_map = photo, str(tmp_path), True, True
    panel.width, panel.height, panel.frames = 96, 96, 2
    ops.animate(from_panel=True)
    mask = pixels_of(bpy.data.images["Plane_obstacles"])[..., 0] > 0.5
    np.testing.assert_allclose(np.argwhere(mask).mean(0) / len(mask), 0.25, atol=0.01)
    assert mask.mean() == pytest.approx(np.pi * (0.2**2 - 0.12**2), rel=0.05) and not rock.active_material
    speeds = np.abs(file_pixels(next(tmp_path.glob("*/flow/flow_0001.png")))[..., :2] - 0.5).max(2)
    assert speeds[14:34, 14:34].max() < 1e-4 < speeds[70, 70]
    rock.location.z = 5
    with pytest.raises(RuntimeError, match="No selected object cuts"):
        ops.animate(from_panel=True)


@pytest.mark.parametrize(("preset", "linked"), [("LAVA", "Emission Color"), ("WATER", "Normal")])
def test_the_presets_for_liquids_bring_moving_maps(tmp_path, preset, linked):
    panel = bpy.context.scene.texloom
    panel.exemplar = bpy.data.images.load(str(write_photo(tmp_path, "wood")))
    ops.preset(preset=preset)
    panel.width, panel.height, panel.frames, panel.folder = 64, 64, 3, str(tmp_path)
    ops.animate(from_panel=True)
    found = material_maps(bpy.context.object.active_material)
    path = path_of(found[role_of(linked)].source)
    first, second = file_pixels(path), file_pixels(path.with_name("frame_0002.png"))
    assert np.abs(first - second).mean() > 0.003 and first.mean() == pytest.approx(second.mean(), abs=0.01)
    assert ("other_foam" in found) == (preset == "WATER")


def test_the_motion_preview_is_the_animation(tmp_path):
    panel = bpy.context.scene.texloom
    panel.exemplar, panel.task = bpy.data.images.load(str(write_photo(tmp_path, "sand", 200))), "ANIMATE"
    panel.width, panel.height, panel.frames = 96, 64, 5
    panel.derive, panel.delight = False, 0
    ops.motion_preview(from_panel=True)
    frames = np.concatenate(list(core.animate(sample("sand", 200), (96, 64), 5)))
    np.testing.assert_allclose(pixels_of(bpy.data.images["Texloom Preview"])[..., :3], frames, atol=0.01)
    assert len(variations.offered(panel)) == 5


@pytest.mark.parametrize("given", ["obstacles", "guide"])
def test_a_flowing_material_stands_still_in_obstacles_and_grey(ground, tmp_path, given):
    is_still, path = distance_from((128, 128), 40, 50) < 24, tmp_path / "map.png"
    colors = ((255,) * 3, (0,) * 3) if given == "obstacles" else ((128,) * 3, (230, 128, 128))
    Image.fromarray(np.where(is_still[..., None], *colors).astype(np.uint8)).save(path)
    steering = {given: str(path), "geometry": "FLOW_MAP" if given == "guide" else "ANGLE"}
    run(ops.flowing, width=128, height=128, frames=32, material="ACTIVE", **steering)
    changes = np.ptp([frame(number, tmp_path) for number in (1, 7, 16)], axis=0).mean(2)
    assert not changes[distance_from((128, 128), 40, 50) < 22].any() and changes[~is_still].mean() > 0.1


@pytest.fixture
def river():
    """It is 4 m long and 1 m wide, and the camera sees one square metre of it."""
    material = lit_plane()
    bpy.context.object.scale.x = 4
    return material


def colors_at(number, material, folder):
    bpy.context.scene.frame_set(number)
    return shown(material, "Base Color", folder)[..., 0]


STRAIGHT = {"swirl": 0, "geometry": "ANGLE", "angle": np.pi / 4, "real_speed": 0.4, "material": "ACTIVE"}
MOVE = 0.4 / 30 * 128 * np.exp(1j * np.pi / 4)  # in the camera's pixels, for each frame


@pytest.mark.parametrize("placing", ["plain", "turned", "box", "hidden"])
def test_a_flowing_river_has_its_real_speed_and_direction(river, tmp_path, placing):
    put_set(tmp_path, *blobs())
    ops.set_size(measure="TILE", size=0.7)
    bpy.context.scene.render.fps = 30
    run(ops.flowing, width=128, height=128, frames=64, **STRAIGHT)
    river.texloom_rotation = 1 if placing in ("turned", "box") else 0
    river.texloom_projection = "BOX" if placing == "box" else "UV"
    if placing == "hidden":
        ops.untile(projection="UV")
    assert travel(*(colors_at(number, river, tmp_path) for number in (3, 5))) == pytest.approx(
        2 * MOVE, abs=0.35
    )


@pytest.mark.parametrize("has_rocks", [False, True])
def test_the_frames_of_a_long_river_have_true_proportions_and_speed(river, tmp_path, has_rocks):
    mask, photo = np.zeros((64, 64), np.uint8), tmp_path / "blobs.png"
    mask[30:32, 2:3] = 255
    Image.fromarray(mask).save(tmp_path / "rocks.png")
    Image.fromarray((255 * blobs((200, 200))[0]).astype(np.uint8)).save(photo)
    bpy.context.scene.render.fps = 30
    rocks = {"obstacles": str(tmp_path / "rocks.png")} if has_rocks else {}
    sizes = {"width": 256, "height": 256, "frames": 32, "folder": str(tmp_path)}
    run(ops.animate, exemplar=str(photo), method="PATCH", **sizes, **rocks, **STRAIGHT)
    first, second = (colors_at(number, river, tmp_path) for number in (3, 5))
    assert np.divide(*feature_widths(first)) == pytest.approx(1, abs=0.2)
    assert travel(first, second) == pytest.approx(2 * MOVE, abs=0.5)


def test_the_panel_shapes_a_flow_map_like_its_surface(river, tmp_path):
    put_set(tmp_path, *blobs())
    panel = bpy.context.scene.texloom
    panel.width = panel.height = 64
    assert tuple(run(ops.flowing, from_panel=True)[0].size) == (128, 32)
