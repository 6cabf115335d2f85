"""Operators in any order lose nothing, and one that refuses or fails changes nothing."""

import dataclasses
import os
from functools import partial

import bpy
import numpy as np
import pytest
from blender_helpers import reopen, run, write_photo
from file_state import differences, file_state, used_blocks
from PIL import Image
from stage import bricks, flat_material, write_set
from texloom.addon.files.wav import encode_wav
from texloom.addon.nodes.effects.stack import EFFECTS
from texloom.addon.nodes.graph import all_nodes
from texloom.addon.tasks import TASKS
from texloom.addon.ui.scene_settings import upgrade
from texloom.addon.ui.status import status
from texloom.core import InputError

ops = bpy.ops.texloom
SMALL = {"width": 48, "height": 48}
# Before 5.0, undo loses a link to a removed block if its own copy of the material gets that block's address.
# The wheels' allocator allows that. Blender's program has jemalloc, and `run.py matrix` preloads it.
CAN_UNDO = bpy.app.version >= (5, 0) or "jemalloc" in os.environ.get("LD_PRELOAD", "")


class Studio:
    """A file with an artist's own nodes and image, and all that can be done to it."""

    def __init__(self, folder, seed=0):
        self.folder, self.rng = folder, np.random.default_rng(seed)
        self.photo, self.set = str(write_photo(folder)), write_set(folder, *bricks((64, 64))[:2])
        (folder / "rain.wav").write_bytes(encode_wav(self.rng.normal(0, 0.1, (9000, 1)), 8000))
        (folder / "broken.png").write_text("no picture")
        Image.fromarray(np.pad(np.ones((8, 8), bool), 28)).save(folder / "hole.png")
        for number in range(8):
            Image.open(self.photo).crop((0, number, 32, number + 32)).save(folder / f"clip{number}.png")
        flat_material("Moss", (0, 1, 0, 1), "ShaderNodeBsdfPrincipled").use_fake_user = True
        tree = bpy.data.materials["Material"].node_tree
        own = tree.nodes.new("ShaderNodeTexImage")
        own.name, own.image = "Mine", bpy.data.images.load(str(write_photo(folder, "wood")))
        tree.links.new(own.outputs[0], tree.nodes["Principled BSDF"].inputs["Sheen Weight"])
        bpy.ops.mesh.primitive_uv_sphere_add(segments=8, ring_count=4, calc_uvs=False)
        panel = bpy.context.scene.texloom
        panel.width = panel.height = 48
        panel.frames, panel.folder, panel.derive, panel.delight = 2, str(folder), False, 0
        upgrade(panel)  # Saving would do that.

    def choice(self, *options):
        return options[self.rng.integers(len(options))]

    def arguments_of(self, task):
        folder = self.folder
        given = {"exemplar": self.photo, "second": self.photo, "mask": str(folder / "hole.png")}
        given |= {"clip": str(folder / "clip0.png"), "sound": str(folder / "rain.wav")}
        given |= {"exemplars": [{"name": self.photo}, {"name": self.set}]}
        needed = [
            one.name for one in task.picked_inputs if one.name == "exemplar" or not (one.optional or one.when)
        ]
        settings = SMALL | {
            "frames": 2,
            "seconds": 1,
            "folder": str(folder),
            "material": self.choice("ACTIVE", "NEW"),
        }
        known = getattr(ops, task.name).get_rna_type().properties.keys()
        arguments = {name: value for name, value in settings.items() if name in known}
        needed += ["mask"] * task.repairs_photo
        return arguments | {name: given[name] for name in needed}

    def generate(self):
        name = self.choice(
            "synthesize", "make_tileable", "cover_mesh", "texton", "flowing", "animate", "stripes"
        )
        arguments = self.arguments_of(TASKS[name])
        if name in ("synthesize", "make_tileable", "cover_mesh", "animate"):
            broken = {"exemplar": str(self.folder / "broken.png")}
            arguments |= self.choice(
                {}, {}, {"exemplar": self.set, "maps": "FILES"}, {"liquid": "WATER"}, broken
            )
        getattr(ops, name)(from_panel=self.choice(False, True), **arguments)

    def add_effect(self):
        ops.add_effect(effect=self.choice(*(name for name, one in EFFECTS.items() if one.group)).upper())

    def remove_effect(self):
        ops.remove_effect(effect=self.choice(*EFFECTS).upper())

    def untile(self):
        ops.untile(projection=self.choice("AUTO", "UV", "SHAPE"))

    def cover(self):
        ops.cover_with(
            cover=self.choice(*bpy.data.materials.keys()), border=self.choice("PAINT", "SLOPE", "PATCHES")
        )

    def set_size(self):
        ops.set_size(measure=self.choice("CELL", "PHOTO", "TILE"), size=0.3)

    def press(self):
        getattr(
            ops, self.choice("take_off", "refit", "keep", "put_on", "load_recipe", "new_seed", "paint_mask")
        )()

    def adjust(self):
        values = {
            "projection": self.choice("UV", "BOX"),
            "rotation": self.rng.random(),
            "roughness": self.choice(1, 0.5),
        }
        values |= {"displace": self.choice(False, True), "invert": self.choice(False, True), "repeats": 3}
        name = self.choice(*values)
        if bpy.context.object.active_material:
            setattr(bpy.context.object.active_material, f"texloom_{name}", values[name])
            for modifier in bpy.context.object.modifiers:
                modifier.levels = 1

    def select(self):
        for name in (chosen := self.choice(["Cube", "Sphere"], ["Sphere", "Cube"])):
            bpy.data.objects[name].select_set(name == chosen[0])
        bpy.context.view_layer.objects.active = bpy.data.objects[chosen[0]]

    def lose_a_file(self):
        """Or find it again."""
        image = bpy.data.images["wood.png"]
        image.filepath = str(self.folder / ("wood.png" if "gone" in image.filepath else "gone.png"))


def attempt(step):
    """Return whether it was done. A refusal is one sentence, and changes nothing."""
    before = file_state()
    try:
        is_done = step() != {"CANCELLED"}
    except RuntimeError as error:
        assert "Traceback" not in str(error), str(error)
        is_done = False
    assert is_done or not list(differences(before, file_state()))
    return is_done


def assert_sound():
    """The artist's node is there, and no node of ours has lost its image, its group or its link."""
    assert bpy.data.materials["Material"].node_tree.nodes["Mine"].image.name == "wood.png"
    for node in (
        node
        for material in bpy.data.materials
        if material.node_tree
        for node in all_nodes(material.node_tree)
    ):
        assert getattr(node, "image", True) and getattr(node, "node_tree", True), (
            node.id_data.name,
            node.name,
        )
    assert all(link.is_valid for one in bpy.data.materials if one.node_tree for link in one.node_tree.links)


@pytest.mark.parametrize("seed", range(*map(int, os.environ.get("TEXLOOM_SEQUENCES", "0 6").split())))
def test_a_random_sequence_with_undo_and_reopening(tmp_path, seed, capfd):
    studio = Studio(tmp_path, seed)
    steps = [studio.generate] * 4 + [studio.add_effect, studio.adjust, studio.press] * 2
    steps += [
        studio.remove_effect,
        studio.untile,
        studio.cover,
        studio.set_size,
        studio.select,
        studio.lose_a_file,
    ]
    for _ in range(20):
        before, step = file_state(), studio.choice(*steps)
        bpy.ops.ed.undo_push()
        print(step.__name__)
        attempt(step)
        assert_sound()
        then = studio.rng.random()
        if then < 0.15 and CAN_UNDO:
            bpy.ops.ed.undo_push()
            bpy.ops.ed.undo()
            assert not list(differences(before, file_state()))
        elif then < 0.3:
            kept = file_state(used_blocks())
            reopen(tmp_path / "scene.blend")
            assert not list(differences(kept, file_state(used_blocks())))
    assert "Traceback" not in capfd.readouterr().err  # Blender only prints those of handlers and properties.
    if not CAN_UNDO:
        pytest.skip("The sequence ran without undo, which needs jemalloc before Blender 5.")


@pytest.mark.parametrize("name", TASKS)
def test_a_job_that_fails_changes_nothing(tmp_path, monkeypatch, name):
    studio, started = Studio(tmp_path), []
    run(ops.make_tileable, exemplar=studio.photo, material="ACTIVE")

    def fail(*_):
        started.append(name)
        raise InputError("It failed.")

    arguments = studio.arguments_of(TASKS[name])
    monkeypatch.setitem(TASKS, name, dataclasses.replace(TASKS[name], run=fail))
    files = set(tmp_path.iterdir())
    for from_panel in (False, True):
        assert not attempt(partial(getattr(ops, name), from_panel=from_panel, **arguments))
    assert started == [name] * 2 and set(tmp_path.iterdir()) == files


def refusals(studio):
    """Return for each operator that can refuse some arguments that it must refuse here."""
    folder, gone = str(studio.folder), str(studio.folder / "gone")
    return {
        "add_effect": {"effect": "WATER"},
        "add_relief": {},
        "cancel": {},
        "choose_folder": {"directory": "//frames"},
        "cover_with": {"cover": "Material"},
        "cover_with_photo": {"directory": folder, "files": [{"name": "broken.png"}]},
        "drop_photos": {"directory": folder, "files": [{"name": "gone.png"}]},
        "export": {"folder": folder, "result_name": "taken"},
        "go_back": {},
        "load_recipe": {"image": "wood.png"},
        "load_texton": {"filepath": str(studio.folder / "broken.png")},
        "open_photos": {"directory": folder, "files": [{"name": "hole.png"}, {"name": "gone.png"}]},
        "paint_mask": {"into": "layout"},
        "pick": {"index": 9},
        "play": {},
        "remove_effect": {"effect": "DIRT"},
        "save": {"filepath": str(studio.folder / "hole.png"), "check_existing": True},
        "save_asset": {"folder": folder, "result_name": "taken"},
        "save_texton": {"filepath": gone},
        "set_resolution": {"side": 64},
        "set_size": {"measure": "CELL"},
        "untile": {"size": 1},
        "upscale": {"factor": "2"},
        "wait": {},
    }


NEVER_REFUSING = [
    "add_photo",
    "keep",
    "mark_corners",
    "new_seed",
    "preset",
    "put_on",
    "refit",
    "remove_photo",
]
NEVER_REFUSING += ["show_material", "take_off", "try_again", "reset", "switch_correction"]


# Blender 5.3 warns of the relative folder, and crashes if that warning is made an error.
@pytest.mark.filterwarnings("ignore:.*relative:RuntimeWarning")
def test_every_other_operator_that_refuses_changes_nothing(tmp_path):
    studio = Studio(tmp_path)
    bpy.context.view_layer.objects.active = bpy.data.objects["Cube"]
    run(ops.synthesize, exemplar=studio.photo, material="ACTIVE", from_panel=True, **SMALL)
    for name in ("taken.texloom.json", "taken.blend"):
        (tmp_path / name).touch()
    os.remove(studio.photo)
    studio.lose_a_file()
    panel = bpy.context.scene.texloom
    panel.seed, panel.width, panel.exemplar = 5, 77, bpy.data.images["wood.png"]
    cases = refusals(studio)
    assert {*cases, *NEVER_REFUSING, *TASKS} == set(dir(ops))
    assert [name for name, given in cases.items() if attempt(partial(getattr(ops, name), **given))] == []


def test_an_override_without_a_slot_gets_a_warning_and_no_material_that_it_would_lose(tmp_path, photo_path):
    bpy.data.objects["Cube"].data.materials.clear()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "library.blend"))
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, wanted):
        wanted.objects = ["Cube"]
    bpy.context.scene.collection.objects.link(wanted.objects[0])
    cube = bpy.context.view_layer.objects.active = wanted.objects[0].override_create(remap_local_usages=True)
    cube.data.override_create(remap_local_usages=True)
    run(ops.make_tileable, exemplar=str(photo_path), material="NEW")
    assert not cube.material_slots and "cannot take a material: Cube" in status.warnings[0]
    reopen(tmp_path / "scene.blend")
    assert "marble_texloom" in bpy.data.materials
