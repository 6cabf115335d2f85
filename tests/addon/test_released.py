"""Programs and files from each release keep working.

`released/` holds what commit 625e15d wrote, and `released/113f257/` what that commit wrote, both with Blender
4.2 and from the project's samples. Only the paths in them were made relative. Never remake these files: add
new ones for a later release.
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
from texloom.addon.delivery.places import blender_specs
from texloom.addon.nodes.effects.lookups import placers
from texloom.addon.nodes.effects.stack import entries_of
from texloom.addon.run.command import command_specs
from texloom.addon.tasks import TASKS
from texloom.addon.ui.properties import as_typed

RELEASED = Path(__file__).parent / "released"
SECOND = RELEASED / "113f257"
NAMES = {
    release: json.loads((folder / "names.json").read_text())
    for release, folder in (("625e15d", RELEASED), ("113f257", SECOND))
}


def each_released(kind):
    cases = [
        pytest.param(name, released, id=f"{release}-{name}")
        for release, names in NAMES.items()
        for name, released in names.get(kind, {}).items()
    ]
    return pytest.mark.parametrize(("name", "released"), cases)


def default_and_unit(definition):
    default = getattr(definition, "default", None)
    return [as_typed(default) if isinstance(default, float) else default, definition.unit]


@each_released("functions")
def test_functions_take_their_released_arguments(name, released):
    signature = inspect.signature(getattr(core, name))
    assert list(signature.parameters)[: len(released["positional"])] == released["positional"]
    assert set(released["keywords"]) <= set(signature.parameters)
    signature.bind(*released["positional"], **dict.fromkeys(released["keywords"]))
    signature.bind(**dict.fromkeys(released["required"]))
    for argument, default in released.get("defaults", {}).items():
        assert signature.parameters[argument].default == default, argument


@each_released("operators")
def test_operators_take_their_released_arguments(name, released):
    arguments = getattr(bpy.ops.texloom, name).get_rna_type().properties
    assert set(released) <= set(arguments.keys())
    if isinstance(released, dict):
        assert {argument: default_and_unit(arguments[argument]) for argument in released} == released


@each_released("material_properties")
def test_materials_have_their_released_properties(name, released):
    assert default_and_unit(bpy.types.Material.bl_rna.properties[name]) == released


@each_released("flags")
def test_commands_take_their_released_flags(name, released, capsys):
    assert main([name, "--help"]) == 0
    assert set(released) <= set(re.findall(r"--?[a-z][\w-]*", capsys.readouterr().out))


@each_released("jobs")
def test_settings_take_their_released_choices_and_limits(name, released):
    for setting, values in released.items():
        for value in values:
            assert TASKS[name].specs()[setting].checked(setting, value) == value


@each_released("defaults_and_units")
def test_settings_keep_their_released_defaults_and_units(name, released):
    specs = command_specs(TASKS[name]) | blender_specs(TASKS[name])
    assert {setting: [specs[setting].default, specs[setting].unit] for setting in released} == released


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
    assert panel.version == 3 and not panel.auto_scale
    assert not panel.derive and not panel.delight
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


@pytest.fixture
def second_panel(tmp_path):
    bpy.ops.wm.open_mainfile(filepath=str(shutil.copy(SECOND / "scene.blend", tmp_path)))
    return bpy.context.scene.texloom


def test_every_panel_setting_of_the_second_release_opens_as_it_was_set(second_panel):
    for name, value in json.loads((SECOND / "panel.json").read_text()).items():
        assert getattr(second_panel, name) == pytest.approx(value), name
    assert (second_panel.exemplar.name, second_panel.second.name) == ("wood.png", "marble.png")
    assert [(entry.image.name, entry.weight) for entry in second_panel.exemplars] == [("sand.png", 0.25)]


def test_a_recipe_of_the_second_release_loads_whole(second_panel):
    recipe = json.loads(bpy.data.images["by_uv"]["texloom_recipe"])
    bpy.ops.texloom.load_recipe(image="by_uv")
    for name, value in recipe["settings"].items():
        loaded = getattr(second_panel, name)
        assert (loaded.lower() if isinstance(loaded, str) else loaded) == pytest.approx(value), name


def difference_from_release(name, folder):
    return np.abs(render(folder / "now.png", 48) - load(SECOND / f"{name}.png")).mean()


@pytest.mark.parametrize("name", ["by_uv", "by_shape", "flowing", "covered"])
def test_stored_effects_render_as_they_did(second_panel, name, tmp_path):
    bpy.context.object.active_material = bpy.data.materials[name]
    assert difference_from_release(name, tmp_path) < 0.01


@pytest.mark.parametrize("name", ["by_uv", "by_shape", "flowing"])
def test_stored_effects_can_be_taken_off(second_panel, name, tmp_path):
    material = bpy.context.object.active_material = bpy.data.materials[name]
    assert material.texloom_repeats == pytest.approx(3)
    assert bpy.ops.texloom.take_off() == {"FINISHED"} and not bpy.ops.texloom.take_off.poll()
    assert difference_from_release(name, tmp_path) > 0.01
    assert bpy.data.images[name] in [getattr(node, "image", None) for node in material.node_tree.nodes]


@pytest.mark.parametrize("release", [RELEASED, SECOND], ids=NAMES)
def test_the_batch_resumes_from_its_ledger_and_replaces_its_report(release, tmp_path):
    folder = shutil.copytree(release / "batch", tmp_path / "batch")
    (folder / "out" / "wood_2.png").unlink()
    assert main(["batch", str(folder / "jobs.toml"), "-q"]) == 0
    report = json.loads((folder / "jobs.report.json").read_text())
    assert [job["status"] for job in report["jobs"]] == ["skipped", "done"]
    assert load(folder / "out" / "wood_2.png").shape == (24, 24, 3)


@pytest.mark.parametrize("name", ["by_uv", "by_shape", "flowing"])
def test_stored_effects_take_new_ones_and_keep_their_values(second_panel, name, tmp_path):
    material = bpy.context.object.active_material = bpy.data.materials[name]

    def values():
        (placer,) = placers(material)
        return {socket.name: socket.default_value for socket in placer.inputs if socket.type == "VALUE"}

    before = values()
    bpy.ops.texloom.add_effect(effect="COLOR")
    assert difference_from_release(name, tmp_path) < 0.01
    run(bpy.ops.texloom.make_tileable, exemplar=name, material="ACTIVE")
    assert {key: values()[key] for key in before} == pytest.approx(before)
    assert material.texloom_repeats == pytest.approx(3)


def test_a_stored_cover_keeps_its_controls_and_takes_another(second_panel, tmp_path):
    bpy.context.object.active_material = bpy.data.materials["covered"]
    assert "Softness" in [socket.name for socket in entries_of(bpy.data.materials["covered"])[0].controls]
    bpy.ops.texloom.cover_with(cover="by_uv", border="PATCHES", amount=0)
    assert difference_from_release("covered", tmp_path) < 0.01


def test_a_morph_that_was_stored_without_a_method_is_of_grain(second_panel):
    recipe = {"version": 1, "task": "morph", "settings": {"frames": 5}, "inputs": {}}
    bpy.data.images["by_uv"]["texloom_recipe"] = json.dumps(recipe)
    assert second_panel.morph_method == "AUTO"
    bpy.ops.texloom.load_recipe(image="by_uv")
    assert (second_panel.task, second_panel.morph_method) == ("MORPH", "GROUPLET")
