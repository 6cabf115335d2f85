"""A new user in the Shading workspace: pick, look, try again, keep."""

import shutil

import bpy
from mouse import (
    NODES,
    SAMPLES,
    SHOTS,
    VIEW,
    background,
    choose_files,
    click,
    confirm,
    find,
    finished,
    inside,
    open_tab,
    panel,
    press,
    screenshot,
    scroll,
    settle,
    tell,
    to_top,
    until,
    window,
)


def results():
    """Return the names of the colour maps. Each has four other maps."""
    images = [image for image in bpy.data.images if image.use_fake_user]
    colors = sorted(image.name for image in images if image.get("texloom_role") == "color")
    assert len(images) == 5 * len(colors)
    return colors


def on_the_cube():
    return bpy.data.objects["Cube"].active_material.node_tree.nodes.active.image


def open_the_shading_workspace():
    for space in (one.spaces.active for one in bpy.data.screens["Shading"].areas if one.type == VIEW):
        space.shading.type = "SOLID"  # EEVEE takes long without a graphics card
    window().workspace = bpy.data.workspaces["Shading"]
    yield from settle()
    yield from open_tab(VIEW, NODES)  # its Image Editor is too narrow for a sidebar
    yield from screenshot("empty")


def three_clicks():
    (SHOTS / "photos").mkdir()
    shutil.copy(SAMPLES / "marble.png", SHOTS / "photos")
    yield from click(NODES, "then_generate=True")
    yield from choose_files(SHOTS / "photos")
    yield from finished()
    assert on_the_cube().name == "marble_texloom" and tuple(on_the_cube().size) == (1024, 1024)
    yield from screenshot("first")


def try_again_go_back_and_keep():
    panel().width = panel().height = 256
    for kind in (VIEW, NODES):
        yield from click(kind, "try_again", across=0.2)
        yield from finished()
    seed = panel().seed
    yield from press("LEFTMOUSE")  # the pointer has not moved
    yield from finished()
    assert results() == ["marble_texloom"] and 0 != seed != panel().seed
    yield from click(VIEW, "go_back", "index=0", across=0.1, pages=1)
    yield from finished()
    assert (panel().seed, on_the_cube().size[0]) == (0, 1024)
    yield from click(VIEW, "keep", across=0.8, pages=1)
    yield from screenshot("history")


def pick_a_variation():
    panel().width = panel().height = 384
    yield from click(VIEW, "variations", across=0.8)
    yield from finished()
    yield from screenshot("variations")
    yield from click(VIEW, "pick", "index=1", across=0.8)
    yield from finished()
    assert panel().seed == 1 and results() == ["marble_texloom", "marble_texloom.001"]
    panel().width = panel().height = 256


def displace_save_and_export():
    bpy.data.objects["Cube"].active_material.texloom_displace = True
    background.redraw_panels()
    assert [modifier.type for modifier in bpy.data.objects["Cube"].modifiers] == ["SUBSURF"]
    yield from scroll(VIEW, "PAGE_DOWN")
    yield from screenshot("relief")
    yield from to_top(VIEW)
    for operator, name in (
        ("texloom.save", "marble_texloom_001_normal.png"),
        ("export", "Material_normal.png"),
    ):
        yield from click(VIEW, operator, across=0.8, pages=1)
        yield from confirm(SHOTS / "photos")
        yield from until((SHOTS / "photos" / name).exists, 60)
    yield from finished()
    yield from to_top(VIEW)
    yield from screenshot("exported")


def upscale():
    width = bpy.data.images[results()[-1]].size[0]
    yield from click(VIEW, "upscale", "factor='2'", across=0.5, pages=2)
    yield from finished()
    assert len(results()) == 2 and bpy.data.images[results()[-1]].size[0] == 2 * width
    yield from scroll(VIEW, "PAGE_DOWN")
    yield from screenshot("upscaled")


def drop_a_file():
    with inside(NODES):
        bpy.ops.wm.drop_import_file("INVOKE_DEFAULT", directory=str(SAMPLES), files=[{"name": "sand.png"}])
    yield from until(lambda: panel().exemplar.name == "sand.png", 5)


def see_generate_for_every_job():
    for job in (item.identifier for item in panel().bl_rna.properties["task"].enum_items):
        panel().task = job
        background.redraw_panels()
        yield from settle()
        is_direct = job not in ("MIX", "MOVIE", "SOUND")
        assert (yield from find(NODES, f"texloom.{job.lower()}(" if is_direct else "then_generate=True")), job


def steps():
    yield from open_the_shading_workspace()
    yield from three_clicks()
    yield from try_again_go_back_and_keep()
    yield from pick_a_variation()
    yield from displace_save_and_export()
    yield from upscale()
    yield from drop_a_file()
    yield from see_generate_for_every_job()


tell(steps())
