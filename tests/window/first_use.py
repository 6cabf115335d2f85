"""A new user in the Shading workspace: pick, look, try again, keep."""

import shutil

import bpy
from mouse import (
    NODES,
    SAMPLES,
    VIEW,
    background,
    choose,
    choose_files,
    choose_from,
    choose_picture,
    click,
    drop,
    finished,
    open_tab,
    panel,
    point_at,
    press,
    screenshot,
    scroll,
    settle,
    sidebar_box,
    tell,
    to_top,
    until,
    window,
)
from screen import SHOTS


def results():
    """Return the names of the colour maps. Each has four other maps."""
    images = [image for image in bpy.data.images if image.use_fake_user]
    colors = sorted(image.name for image in images if image.get("texloom_role") == "color")
    assert len(images) == 5 * len(colors)
    return colors


def on_the_cube():
    return bpy.data.objects["Cube"].active_material.node_tree.nodes.active.image


def open_the_shading_workspace():
    window().workspace = bpy.data.workspaces["Shading"]
    yield from settle()
    yield from open_tab(VIEW, NODES)  # its Image Editor is too narrow for a sidebar


def open_and_generate():
    (SHOTS / "photos").mkdir()
    shutil.copy(SAMPLES / "marble.png", SHOTS / "photos")
    yield from choose("Open Photo...", NODES)
    yield from choose_files(SHOTS / "photos", "marble.png")
    yield from choose("Generate", NODES)
    yield from finished()
    assert on_the_cube().name == "marble_texloom" and tuple(on_the_cube().size) == (1024, 1024)


def try_again_go_back_and_keep():
    panel().width = panel().height = 256
    for kind in (VIEW, NODES):
        yield from choose("Try Another", kind)
        yield from finished()
    seed = panel().seed
    yield from press("LEFTMOUSE")  # the pointer has not moved
    yield from finished()
    assert results() == ["marble_texloom"] and 0 != seed != panel().seed
    yield from choose_picture("Earlier", 0, count=4, columns=2)
    yield from finished()
    assert (panel().seed, on_the_cube().size[0]) == (0, 1024)
    yield from choose("Keep")


def pick_a_variation():
    panel().width = panel().height = 384
    yield from choose("Variations")
    yield from finished()
    yield from screenshot("variations")
    yield from click(VIEW, "pick", "index=1", across=0.8)
    yield from finished()
    assert panel().seed == 1 and results() == ["marble_texloom", "marble_texloom.001"]
    panel().width = panel().height = 256


def displace_save_and_export():
    yield from scroll(VIEW, "PAGE_DOWN")
    yield from choose("Displace")
    assert [modifier.type for modifier in bpy.data.objects["Cube"].modifiers] == ["SUBSURF"]
    yield from screenshot("relief")
    for item, name in (
        ("Save Images...", "marble_texloom_001_normal.png"),
        ("Godot...", "Material_albedo.png"),
    ):
        yield from choose_from("Export", item)
        yield from choose_files(SHOTS / "photos")
        yield from until((SHOTS / "photos" / name).exists, 60)
    yield from finished()
    yield from to_top(VIEW)


def upscale():
    width = bpy.data.images[results()[-1]].size[0]
    yield from choose_from("Resolution: 384", "2×")
    yield from finished()
    assert len(results()) == 2 and bpy.data.images[results()[-1]].size[0] == 2 * width


def drop_a_photo_and_then_two():
    panel().width = panel().height = 256
    yield from drop(NODES, SAMPLES, "sand.png")
    yield from finished()
    assert on_the_cube().name == "sand_texloom" and tuple(on_the_cube().size) == (256, 256)
    yield from drop(VIEW, SAMPLES, "wood.png", "marble.png")
    yield from point_at("Generate with Texloom")  # Blender asks, since it could also add an image there.
    yield from press("LEFTMOUSE")
    yield from finished()
    assert panel().mode == "MIX" and "wood" in on_the_cube().name


def see_how_to_go_on_in_a_low_editor():
    for job in (item.identifier for item in panel().bl_rna.properties["task"].enum_items):
        panel().task = job
        background.redraw_panels()
        yield from settle()
        yield from point_at("Open" if job in ("MOVIE", "SOUND") else "Generate", sidebar_box(NODES))


def steps():
    yield from open_the_shading_workspace()
    yield from open_and_generate()
    yield from try_again_go_back_and_keep()
    yield from pick_a_variation()
    yield from displace_save_and_export()
    yield from upscale()
    yield from drop_a_photo_and_then_two()
    yield from see_how_to_go_on_in_a_low_editor()


tell(steps())
