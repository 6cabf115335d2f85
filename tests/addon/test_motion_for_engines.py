"""Flipbooks and flow maps hold what plays in Blender."""

import json

import bpy
import numpy as np
import pytest
from blender_helpers import file_pixels, run, write_photo
from scipy import signal
from stage import blobs, lit_plane, put_set, shown
from texloom.addon.cli.main import main
from texloom.addon.files.flipbook import Flipbook
from texloom.core.transforms.color import linear_to_srgb

ops = bpy.ops.texloom


def shift_between(before, after):
    """Return how many pixels a picture has moved, to the right and upward."""
    before, after = (one[..., 0] - one[..., 0].mean() for one in (before, after))
    scores = signal.correlate(after, before, "same")
    row, column = np.unravel_index(scores.argmax(), scores.shape)
    return np.array([column - len(scores) // 2, len(scores) // 2 - row])


def seen_at(frame, material, folder, side):
    bpy.context.scene.frame_set(frame)
    return linear_to_srgb(shown(material, "Base Color", folder, side).clip(0))


@pytest.mark.parametrize(
    ("count", "side", "grid"),
    [(7, 128, (7, 1)), (48, 1024, (8, 6)), (14, 1024, (7, 2)), (16, 64, (4, 4)), (47, 1024, (7, 7))],
)
def test_a_flipbook_has_spare_cells_only_where_its_frames_would_shrink(count, side, grid):
    book = Flipbook(count, np.zeros((side, side, 1)))
    assert (book.columns, book.rows) == grid and bool(book.notes) == (count == 47)


def test_spare_cells_begin_the_loop_again_and_a_note_gives_the_count():
    book = Flipbook(11, np.zeros((2000, 2000, 1)))
    for number in (0, 10):
        book.add(number, np.full((2000, 2000, 1), number + 1.0, np.float32))
    assert book.sheet[-1, [4500, 6500], 0].tolist() == [11, 1] and "first 11" in book.notes[0]


@pytest.mark.parametrize("kind", ["sequence", "flow"])
def test_each_cell_of_an_exported_flipbook_is_the_frame_that_blender_shows(tmp_path, kind):
    material = lit_plane()
    if kind == "flow":
        put_set(tmp_path, *blobs((64, 64)))
        run(ops.flowing, width=64, height=64, frames=4, speed=2, material="ACTIVE")
    else:
        arguments = {"exemplar": str(write_photo(tmp_path)), "folder": str(tmp_path), "material": "ACTIVE"}
        run(ops.animate, width=64, height=64, frames=4, speed=2, **arguments)
    ops.add_effect(effect="COLOR")
    material.node_tree.nodes["Color"].inputs["Brightness"].default_value = 0.5
    ops.export(folder=str(tmp_path / "out"), result_name="x", flipbook=True, bake_size=64)
    facts = json.loads((tmp_path / "out/x.texloom.json").read_text())
    assert (facts["flipbook"], facts["fps"]) == ({"columns": 2, "rows": 2, "frames": 4}, 24)
    sheet = file_pixels(tmp_path / "out/x_baseColor.png")[..., :3]
    cells = [cell for row in np.split(sheet, 2) for cell in np.split(row, 2, 1)]
    frames = [seen_at(number, material, tmp_path, 64) for number in (1, 2, 3, 4)]
    errors = np.array([[np.abs(cell - frame).mean() for frame in frames] for cell in cells])
    assert errors.diagonal().max() < 0.004 and errors.argmin(1).tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("preset", "file", "up"), [("UNITY", "x_Flow.png", 1), ("UNREAL", "T_x_Flow.png", -1)]
)
def test_an_exported_flow_map_moves_along_the_engines_uvs_as_the_material_does(tmp_path, preset, file, up):
    material = lit_plane()
    put_set(tmp_path, *blobs())
    material.texloom_repeats, material.texloom_rotation = 2, 0.5
    steady = {"swirl": 0, "geometry": "ANGLE", "angle": 1.0, "material": "ACTIVE"}
    run(ops.flowing, width=64, height=64, frames=64, speed=1, **steady)
    ops.export(folder=str(tmp_path / "out"), result_name="x", preset=preset)
    scale = json.loads((tmp_path / "out/x.texloom.json").read_text())["flow_uv_per_frame"]
    speed = (2 * file_pixels(tmp_path / "out" / file)[..., :2].mean((0, 1)) - 1) * scale
    moved = shift_between(*(seen_at(frame, material, tmp_path, 512) for frame in (1, 5)))
    assert np.hypot(*moved) > 10 and 4 * 512 * speed * (1, up) == pytest.approx(moved, abs=1.5)


def test_a_fluids_flow_maps_can_point_down(tmp_path):
    flows = []
    for green in ("up", "down"):
        flags = f"--size 32 --frames 2 --flow-map --flow-green {green}".split()
        assert main(["animate", str(write_photo(tmp_path)), "-o", str(tmp_path / green), *flags]) == 0
        flows.append(file_pixels(tmp_path / green / "flow/flow_0001.png")[..., :2] - 0.5)
    assert flows[0][..., 1].std() > 0.01
    np.testing.assert_allclose(flows[1], flows[0] * (1, -1), atol=1e-4)
