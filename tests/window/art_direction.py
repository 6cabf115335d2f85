"""Giving a wall its real size and some effects, and removing one, with the mouse."""

import runpy
import sys

import bpy
from mouse import (
    IS_FOR_PICTURES,
    SAMPLES,
    VIEW,
    background,
    choose,
    choose_from,
    click,
    finished,
    inside,
    open_tab,
    panel,
    press,
    screenshot,
    settle,
    status,
    tell,
    until,
)
from screen import SHOTS, module


def material():
    return bpy.context.object.active_material


def effects():
    return [entry.name for entry in module("nodes.effects.stack").entries_of(material())]


def generate_a_wall():
    yield from settle()
    bpy.context.object.scale = 2, 1, 0.5
    yield from open_tab(VIEW)
    panel().exemplar = bpy.data.images.load(str(SAMPLES / "bricks.jpg"))
    panel().width = panel().height = 384
    yield from choose("Generate")
    yield from finished()
    yield from screenshot("uneven")
    if IS_FOR_PICTURES:
        yield from choose("Variations")
        yield from finished()
        yield from screenshot("variations")


def switch_a_correction_off_and_on():
    corrected = module("ui.corrections").corrected
    for is_on in (False, True):
        yield from choose("Even Lighting")
        yield from finished()
        assert corrected.found.is_relit == is_on and corrected.applies(panel())
        yield from screenshot(f"lighting_{is_on}")


def see_a_rough_picture_and_cancel():
    colors = bpy.data.images["bricks_texloom"]
    before = colors.pixels[:64]
    panel().width = panel().height = 2048
    yield from choose("Try Another")
    yield from until(lambda: colors.is_dirty)
    yield from screenshot("rough")
    yield from press("ESC")
    assert not background.running and not colors.is_dirty and colors.pixels[:64] == before
    panel().width = panel().height = 384


def give_it_a_size():
    placement = module("nodes.placement")
    yield from choose("Use Box Projection")
    assert material().texloom_projection == "BOX"
    size = placement.size(material())
    yield from choose_from("Brick Size", "Photo Size")
    assert placement.fit_of(material()).unit == "photo" and abs(placement.size(material()) - size) < 1e-4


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
    yield from choose_from("Export", "Save to Asset Library...")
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
    yield from switch_a_correction_off_and_on()
    yield from see_a_rough_picture_and_cancel()
    yield from give_it_a_size()
    for effect in ("Dirt", "Joint Color"):
        yield from choose_from("Add Effect", effect)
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
