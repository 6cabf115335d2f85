"""Giving a wall its real size and some effects, and removing one, with the mouse."""

import runpy
import sys

import bpy
from mouse import (
    SAMPLES,
    SHOTS,
    VIEW,
    background,
    click,
    find,
    finished,
    inside,
    module,
    move,
    open_tab,
    pointer,
    press,
    screenshot,
    settle,
    status,
    tell,
    until,
)


def material():
    return bpy.context.object.active_material


def effects():
    return [entry.name for entry in module("nodes.effects.stack").entries_of(material())]


def generate_a_wall():
    yield from settle()
    bpy.context.object.scale = 2, 0.1, 1
    yield from open_tab(VIEW)
    panel = bpy.context.scene.texloom
    panel.exemplar = bpy.data.images.load(str(SAMPLES / "bricks.jpg"))
    panel.width = panel.height = 384
    yield from settle()
    yield from click(VIEW, "texloom.synthesize(")
    yield from finished()
    yield from screenshot("uneven")


def give_it_a_size():
    yield from click(VIEW, "texloom_projection", across=0.8)
    assert material().texloom_projection == "BOX"
    yield from click(VIEW, "set_size", across=0.3)
    yield from screenshot("size")
    yield from press("RET")
    assert module("nodes.placement").fit_of(material()).unit == "cell"


def add_from_the_menu(key):
    """A menu cannot be found by pointing, but it lies under Hide Repeats."""
    assert (yield from find(VIEW, "texloom.untile"))
    yield from move(pointer["x"], pointer["y"] - 22)
    yield from press("LEFTMOUSE")
    yield from screenshot("menu")
    yield from press(key)


def cancel_a_bake():
    with inside(VIEW):
        bpy.ops.texloom.export("INVOKE_DEFAULT", folder=str(SHOTS / "baked"), bake=True, bake_size=384)
    yield from until(lambda: status.progress > 0, 120)
    process = background.running.worker.process
    yield from press("ESC")
    assert not background.running and process.poll() is not None
    assert not (SHOTS / "baked").exists() and not list(SHOTS.glob(".texloom*"))


def save_an_asset():
    libraries = bpy.context.preferences.filepaths.asset_libraries
    (libraries[0] if libraries else libraries.new(name="Mine")).path = str(SHOTS / "library")
    yield from click(VIEW, "save_asset", pages=2)
    yield from screenshot("asset")
    yield from press("RET")
    yield from until((SHOTS / "library" / "Material.blend").exists, 120)


def use_it_from_scripts():
    """Neither an operator nor the command line may start a thread here, or add a module."""
    bpy.ops.texloom.synthesize(exemplar="bricks.jpg", width=640, height=640, material="NEW")
    bpy.ops.texloom.untile()
    sys.argv = ["blender", "--", "stripes", "-o", str(SHOTS / "stripes.png"), "--size", "32"]
    runpy.run_path(str(SAMPLES.parent / "__main__.py"), run_name="__main__")
    assert (SHOTS / "stripes.png").exists()
    yield from settle()


def steps():
    yield from generate_a_wall()
    yield from give_it_a_size()
    yield from add_from_the_menu("D")
    yield from add_from_the_menu("J")
    assert effects() == ["joint_color", "dirt"], effects()
    yield from screenshot("effects")
    yield from click(VIEW, "remove_effect", "JOINT_COLOR", across=0.97)
    assert effects() == ["dirt"]
    with inside(VIEW):
        bpy.ops.ed.undo()
    yield from settle()
    assert effects() == ["joint_color", "dirt"]
    yield from cancel_a_bake()
    yield from save_an_asset()
    yield from use_it_from_scripts()


tell(steps())
