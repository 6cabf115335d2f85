"""Five things that artists come for, each by clicks alone. Only the file browser's folder is set for them."""

import math
import shutil

import bpy
import inventory
from mathutils import Euler
from mouse import (
    IS_FOR_PICTURES,
    SAMPLES,
    VIEW,
    area,
    choose,
    choose_files,
    choose_from,
    finished,
    inside,
    move,
    open_tab,
    panel,
    pressed,
    screenshot,
    settle,
    status,
    tell,
)
from screen import SHOTS, module, places_of

PHOTOS, SCAN = SHOTS / "photos", SHOTS / "scan"
entries_of = module("nodes.effects.stack").entries_of


def material():
    return bpy.context.object.active_material


def colors():
    return module("nodes.effects.survey").image_nodes(material())[0].image


def last_recipe():
    return module("files.recipe").Recipe.from_json(colors()["texloom_recipe"])


def set_stage(size, tilt, view_from, distance):
    """A new plane, and the panel as a new user finds it. Small results keep the test short."""
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.materials, *bpy.data.images])
    bpy.context.scene.property_unset("texloom")
    module("ui.background").forget_run()
    with inside(VIEW, "WINDOW"):
        bpy.ops.mesh.primitive_plane_add(rotation=(tilt, 0, 0))
    for vertex in bpy.context.object.data.vertices:
        vertex.co.x, vertex.co.y = vertex.co.x * size[0] / 2, vertex.co.y * size[1] / 2
    view = area(VIEW).spaces.active
    view.show_region_toolbar = view.show_gizmo = view.overlay.show_overlays = False
    view.region_3d.view_rotation, view.region_3d.view_distance = Euler(view_from).to_quaternion(), distance
    view.shading.type = "SOLID" if IS_FOR_PICTURES else "WIREFRAME"
    yield from open_tab(VIEW)
    pressed.clear()


def shorten(side, frames=4):
    if not IS_FOR_PICTURES:
        panel().width, panel().height, panel().frames = side, side, frames


def shoot(name):
    yield from move(20, 200)  # off the buttons
    if IS_FOR_PICTURES:  # This waits for EEVEE's shaders.
        yield 40 if area(VIEW).spaces.active.shading.type == "MATERIAL" else 0
    yield from screenshot(name)
    assert not (cut := (yield from inventory.cut_labels())), cut


def assert_controls(state, most, choices=0):
    """`choices` are buttons that belong to a row of choices, beyond its first."""
    count = yield from inventory.count_controls()
    print(f"{state}: {count - choices} controls, {count} buttons")
    assert count - choices <= most, (state, count)


def assert_clicks(story, count):
    assert pressed == ["LEFTMOUSE"] * count, (story, pressed)
    pressed.clear()


def open_photos(*names, button="Open Photo..."):
    yield from choose(button)
    yield from choose_files(PHOTOS, *names)


def a_slanted_photo_to_a_wall_of_true_size():
    yield from set_stage((4, 2.5), math.pi / 2, (1.5, 0, 0.5), 3)
    yield from shoot("empty")
    yield from assert_controls("empty", 8)
    yield from open_photos("bricks.jpg")
    yield from shoot("picked")
    yield from assert_controls("picked", 8)
    shorten(384)
    yield from choose("Generate")
    yield from screenshot("working")
    yield from finished()
    assert_clicks("wall", 4)
    assert places_of("Brick Size") and places_of("0.215 m") and places_of("Before")
    yield from shoot("wall")
    yield from assert_controls("finished", 30)


def the_same_wall_wet_and_mossy_for_an_engine():
    shorten(128)
    yield from choose_from("Add Effect", "Wetness")
    yield from choose_from("Add Effect", "Cover with Photo...")
    yield from choose_files(PHOTOS, "moss.jpg")
    yield from finished()
    assert [entry.name for entry in entries_of(material())] == ["wetness", "cover"]
    yield from shoot("mossy")
    yield from assert_controls("wet and mossy", 30)
    yield from choose_from("Export", "Unreal...")
    yield from choose_files(SHOTS / "engine")
    yield from finished()
    assert_clicks("engine", 9)
    assert [len(list((SHOTS / "engine").glob(f"T_*_{ending}.png"))) for ending in ("BC", "N", "ORM")] == [
        1,
        1,
        1,
    ]
    yield from shoot("exported")


def a_stream_around_a_rock():
    yield from set_stage((6, 3), 0, (0.9, 0, 0.3), 6)
    stream = bpy.context.object
    with inside(VIEW, "WINDOW"):
        bpy.ops.mesh.primitive_ico_sphere_add(radius=0.45, location=(-0.8, 0, 0))
    stream.select_set(True)
    bpy.context.view_layer.objects.active = stream
    yield from choose("Animate")
    yield from open_photos("water.jpg")
    yield from choose("Water")
    yield from choose("Flow Around Selected")
    yield from shoot("animate")
    yield from assert_controls("stream", 8, choices=3 + 2)
    shorten(128)
    yield from choose("Generate...")
    yield from choose_files(SHOTS / "frames")
    yield from finished()
    assert_clicks("stream", 8)
    assert colors().source == "SEQUENCE" and "obstacles" in last_recipe().inputs
    assert [entry.name for entry in entries_of(material())] == ["water"]
    assert not bpy.data.objects["Icosphere"].active_material
    yield from shoot("stream")


def a_morph_between_two_photos():
    yield from set_stage((2, 2), 0, (0.7, 0, 0.3), 3)
    yield from choose("Animate")
    yield from open_photos("pebbles.jpg", "moss.jpg")
    yield from assert_controls("morph", 8, choices=3)
    shorten(128)
    yield from choose("Generate...")
    yield from choose_files(SHOTS / "frames")
    yield from finished()
    assert_clicks("morph", 7)
    assert last_recipe().task == "morph" and set(last_recipe().inputs.values()) == {"pebbles.jpg", "moss.jpg"}
    bpy.context.scene.frame_set(panel().frames // 2)
    yield from shoot("morph")


def a_folder_of_maps_larger_and_free_of_repeats():
    yield from set_stage((12, 12), 0, (1.0, 0, 0.3), 4)
    yield from choose("Open Photo...")
    yield from choose_files(SCAN)
    shorten(256)
    yield from choose("Generate")
    yield from finished()
    before, side = bpy.context.object.texloom_tile_size, 2 * panel().width
    yield from choose_from("Resolution", f"{side} Pixels")
    yield from finished()
    yield from choose("Hide Repeats")
    assert_clicks("scan", 6)
    assert tuple(colors().size) == (side, side) and "exemplar.normal" in last_recipe().inputs
    assert abs(bpy.context.object.texloom_tile_size / before - 2) < 0.01 and not status.warnings
    assert [entry.name for entry in entries_of(material())] == ["untile"]
    yield from shoot("scan")


def steps():
    shutil.copytree(SAMPLES, PHOTOS)
    for folder in ("engine", "frames"):
        (SHOTS / folder).mkdir()
    # A set of maps that tiles, as from a texture library.
    make = [
        "synthesize",
        str(SAMPLES / "pebbles.jpg"),
        "-o",
        str(SHOTS / "scan.png"),
        "--size",
        "512" if IS_FOR_PICTURES else "192",
        "--derive",
    ]
    assert module("cli.main").main([*make, "-q"]) == 0
    SCAN.mkdir()
    for path in SHOTS.glob("scan*.png"):
        path.rename(SCAN / path.name.replace("scan", "shore"))
    yield from settle()
    yield from a_slanted_photo_to_a_wall_of_true_size()
    yield from the_same_wall_wet_and_mossy_for_an_engine()
    yield from a_stream_around_a_rock()
    yield from a_morph_between_two_photos()
    yield from a_folder_of_maps_larger_and_free_of_repeats()


tell(steps())
