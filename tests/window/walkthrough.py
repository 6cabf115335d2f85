"""The steps of docs/walkthrough.md, with its screenshots."""

import math

import bpy
from mathutils import Euler
from mouse import (
    IMAGE,
    SHOTS,
    VIEW,
    area,
    click,
    confirm,
    finished,
    inside,
    move,
    open_tab,
    panel,
    screenshot,
    settle,
    tell,
    unfold,
    window,
)


def material():
    return bpy.context.object.active_material


def arrange_a_wall():
    yield from settle()
    bpy.data.batch_remove(list(bpy.data.objects))
    with inside(VIEW, "WINDOW"):
        bpy.ops.mesh.primitive_plane_add(size=8, rotation=(math.pi / 2, 0, 0))
        bpy.ops.screen.area_split(direction="VERTICAL", factor=0.45)
    yield from settle()
    window().screen.areas[-1].ui_type = IMAGE
    view = area(VIEW).spaces.active
    view.show_region_toolbar = view.show_gizmo = view.overlay.show_overlays = False
    view.region_3d.view_rotation = Euler((1.5, 0, 0.6)).to_quaternion()
    view.region_3d.view_distance = 2.6
    yield from open_tab(VIEW)


def show_all(image=None):
    if image:
        area(IMAGE).spaces.active.image = image
    yield from settle()
    with inside(IMAGE, "WINDOW"):
        bpy.ops.image.view_all(fit_view=True)
    yield from settle()


def shoot(name, shading="SOLID"):
    yield from move(20, 200)  # off the buttons
    area(VIEW).spaces.active.shading.type = shading
    yield 25 if shading == "MATERIAL" else 0  # for EEVEE to compile its shaders
    yield from screenshot(name)
    area(VIEW).spaces.active.shading.type = "SOLID"


def pick_and_look():
    yield from click(VIEW, "bricks.jpg", across=0.05)
    yield from show_all(panel().exemplar)
    yield from shoot("walk_pick")
    yield from unfold(VIEW, "clean_up")
    yield from click(VIEW, "photo_preview", pages=1)
    yield from finished()
    assert area(IMAGE).spaces.active.image.name.startswith("Texloom Preview")
    yield from show_all()
    yield from shoot("walk_prepare")


def generate():
    yield from click(VIEW, "texloom.synthesize(")
    yield from finished()
    assert material().node_tree.nodes.active.image.name == "bricks_texloom"
    yield from shoot("walk_generate")


def finish_the_material():
    material().texloom_repeats = 2.5
    with inside(IMAGE, "WINDOW"):
        bpy.ops.screen.area_close()
    yield from settle()
    yield from click(VIEW, "texloom.untile", across=0.3, pages=3)
    assert any("texloom_effect_version" in group for group in bpy.data.node_groups)
    yield from shoot("walk_finish", "MATERIAL")
    yield from click(VIEW, "keep", across=0.8, pages=1)
    yield from click(VIEW, "export", across=0.8, pages=1)
    yield from confirm(SHOTS)
    assert list(SHOTS.glob("*_normal.png"))


def steps():
    yield from arrange_a_wall()
    yield from pick_and_look()
    yield from generate()
    yield from finish_the_material()


tell(steps())
