"""Programs and files from the first release keep working.

`released/` holds what commit 625e15d wrote, with Blender 4.2, from the project's samples. Only the paths in
it were made relative. Never remake these files: add new ones for a later release.
"""

import gzip
import inspect
import json
import re
import shutil
from pathlib import Path

import bpy
import numpy as np
import pytest
from blender_helpers import emitter, pixels_of, render, run
from helpers import load, sample
from texloom import core
from texloom.addon.cli.main import main
from texloom.addon.tasks import TASKS

RELEASED = Path(__file__).parent / "released"
NAMES = json.loads((RELEASED / "names.json").read_text())


@pytest.mark.parametrize("name", NAMES["functions"])
def test_functions_take_their_released_arguments(name):
    released = NAMES["functions"][name]
    signature = inspect.signature(getattr(core, name))
    assert list(signature.parameters)[: len(released["positional"])] == released["positional"]
    assert set(released["keywords"]) <= set(signature.parameters)
    signature.bind(*released["positional"], **dict.fromkeys(released["keywords"]))
    signature.bind(**dict.fromkeys(released["required"]))


@pytest.mark.parametrize("name", NAMES["operators"])
def test_operators_take_their_released_arguments(name):
    arguments = getattr(bpy.ops.texloom, name).get_rna_type().properties.keys()
    assert set(NAMES["operators"][name]) <= set(arguments)


@pytest.mark.parametrize("command", NAMES["flags"])
def test_commands_take_their_released_flags(command, capsys):
    assert main([command, "--help"]) == 0
    assert set(NAMES["flags"][command]) <= set(re.findall(r"--?[a-z][\w-]*", capsys.readouterr().out))


@pytest.mark.parametrize("job", NAMES["jobs"])
def test_settings_take_their_released_choices_and_limits(job):
    for name, values in NAMES["jobs"][job].items():
        for value in values:
            assert TASKS[job].specs()[name].checked(name, value) == value


def test_the_texton_file_opens_whole():
    text = gzip.decompress((RELEASED / "sand.texton.gz").read_bytes())
    texton, stored = core.Texton.from_json(text), json.loads(text)
    for field in ("kernel", "mean", "error"):
        np.testing.assert_allclose(getattr(texton, field), stored[field], rtol=1e-6)
    made, photo = core.synthesize(texton, 96), sample("sand", 48)
    np.testing.assert_allclose(made.mean((0, 1)), photo.mean((0, 1)), atol=0.01)
    np.testing.assert_allclose(made.std((0, 1)), photo.std((0, 1)), rtol=0.15)
    assert issubclass(core.InputError, ValueError)


@pytest.fixture
def panel(tmp_path):
    bpy.ops.wm.open_mainfile(filepath=str(shutil.copy(RELEASED / "scene.blend", tmp_path)))
    return bpy.context.scene.texloom


def test_the_panel_settings_open_whole(panel):
    assert (panel.task, panel.exemplar.name, panel.width, panel.height) == ("ANIMATE", "wood.png", 640, 320)
    assert (panel.method, panel.lighting, panel.geometry) == ("GROUPLET", "KEEP", "WAVES")
    assert (panel.scale, panel.seed, panel.band) == (2, 11, 0.25)
    assert panel.version == 2 and not panel.auto_scale
    assert [(entry.image.name, entry.weight) for entry in panel.exemplars] == [("sand.png", 0.25)]


def test_the_recipes_load_whole(panel):
    recipe = json.loads((RELEASED / "recipe.json").read_text())
    assert json.loads(bpy.data.images["planks"]["texloom_recipe"]) == recipe
    bpy.ops.texloom.load_recipe(image="planks")
    for name, value in recipe["settings"].items():
        loaded = getattr(panel, name)
        assert (loaded.lower() if isinstance(loaded, str) else loaded) == pytest.approx(value), name
    assert not panel.auto_scale

    bpy.ops.texloom.load_recipe(image="both")
    assert (panel.task, panel.scale) == ("MIX", 1.5)
    assert [entry.weight for entry in panel.exemplars] == pytest.approx([0.7, 0.3])


def test_the_stored_material_takes_a_new_result_in_its_own_nodes(panel):
    material = bpy.context.object.active_material = bpy.data.materials["planks"]
    count = len(material.node_tree.nodes)
    assert pixels_of(bpy.data.images["planks"]).shape == (24, 40, 4)
    (image,) = run(bpy.ops.texloom.synthesize, exemplar="grit", width=16, height=16, material="ACTIVE")
    assert len(material.node_tree.nodes) == count
    assert image in [getattr(node, "image", None) for node in material.node_tree.nodes]


def test_the_noise_node_group_renders(panel, tmp_path):
    tree = emitter().node_tree
    noise = tree.nodes.new("ShaderNodeGroup")
    noise.node_tree = bpy.data.node_groups["grit noise"]
    tree.links.new(noise.outputs["Color"], tree.nodes["Emission"].inputs["Color"])
    picture, photo = render(tmp_path / "noise.png", 64), sample("sand", 48)
    np.testing.assert_allclose(picture.mean((0, 1)), photo.mean((0, 1)), atol=0.02)
    assert picture[..., 0].std() > 0.5 * photo[..., 0].std()


def test_the_batch_resumes_from_its_ledger_and_replaces_its_report(tmp_path):
    folder = shutil.copytree(RELEASED / "batch", tmp_path / "batch")
    (folder / "out" / "wood_2.png").unlink()
    assert main(["batch", str(folder / "jobs.toml"), "-q"]) == 0
    report = json.loads((folder / "jobs.report.json").read_text())
    assert [job["status"] for job in report["jobs"]] == ["skipped", "done"]
    assert load(folder / "out" / "wood_2.png").shape == (24, 24, 3)
