"""Every job with all of Advanced unfolded, in a sidebar of the default width: no label may be cut off."""

import bpy
import inventory
from mouse import (
    SAMPLES,
    VIEW,
    choose,
    inside,
    move,
    open_tab,
    panel,
    region,
    screenshot,
    settle,
    sidebar_box,
    tell,
)
from screen import module, places_of

TASKS, SECTIONS = module("tasks").TASKS, module("ui.draw_settings").SECTIONS
properties, known, unfolded = module("ui.properties"), set(), set()


def assert_all_read(state):
    yield from move(20, 200)  # off the buttons
    assert not (cut := (yield from inventory.cut_labels(known))), (state, cut)


def unfold_sections():
    """From the last up, so that nothing moves. A header has the lowest place of its word."""
    region(VIEW).tag_redraw()
    yield from settle()
    for section in reversed(["Mapping", *SECTIONS]):
        is_there = section == "Mapping" or module("ui.draw_settings").has_section(panel(), section)
        if is_there and section not in unfolded:
            headers = places_of(section, sidebar_box(VIEW))
            lefts = sorted(range(len(headers)), key=lambda at: (not _is_header(headers[at], section), -at))
            yield from choose(section, nth=lefts[0])
            unfolded.add(section)


def _is_header(place, text):
    """Its words start where those of Advanced do, or a little further in."""
    (advanced, *_), widgets = places_of("Advanced", sidebar_box(VIEW)), module("ui.widgets")
    starts = [
        x - 10 * widgets.text_units(bpy.context, one)
        for (x, _), one in ((place, text), (advanced, "Advanced"))
    ]
    return place[1] < advanced[1] and -2 < starts[0] - starts[1] < 12


def choices_to_try(task):
    """Yield each menu's longest choice, and each value that brings another setting into view."""
    specs = module("delivery.places").blender_specs(task)
    for name, spec in specs.items():
        if spec.choices:
            yield name, spec, max(spec.choices, key=lambda one: len(one.label)).name.upper()
    for name, value in {item.when[:2] for item in (*specs.values(), *task.inputs) if item.when}:
        if name in specs and name != "real_speed":
            yield name, specs[name], {"true": True, "false": False}.get(value, value.upper())


def every_job():
    tried = set()
    for item in panel().bl_rna.properties["task"].enum_items:
        panel().task = item.identifier
        yield from unfold_sections()
        yield from assert_all_read(item.identifier)
        yield from screenshot(f"advanced_{item.identifier.lower()}")
        for name, spec, value in choices_to_try(TASKS[item.identifier.lower()]):
            stored = properties.panel_name(name, spec)
            if (stored, value) not in tried:
                tried.add((stored, value))
                setattr(panel(), stored, value)
                yield from unfold_sections()
                yield from assert_all_read((item.identifier, name, value))
                panel().property_unset(stored)


def a_label_that_is_too_long_is_noticed():
    panel().task = "SYNTHESIZE"
    bpy.data.images["bricks.jpg"].name = "a name that is just too long.jpg"
    assert (yield from inventory.cut_labels(known)) == [panel().exemplar.name]


def steps():
    yield from open_tab(VIEW)
    assert sidebar_box(VIEW)[2] <= 282  # Blender's default
    with inside(VIEW):
        bpy.ops.texloom.open_photos(sample="bricks.jpg")
        bpy.ops.texloom.synthesize(from_panel=True, width=384, height=384)
        for effect in ("COLOR", "JOINT_COLOR", "WETNESS", "UNTILE"):
            bpy.ops.texloom.add_effect(effect=effect)
    panel().exemplars.add().image = bpy.data.images.load(str(SAMPLES / "moss.jpg"))
    yield from assert_all_read("effects")
    for header in ("Advanced", "Photo Corrections"):
        yield from choose(header)
    yield from choose("Material", nth=1)
    yield from every_job()
    yield from a_label_that_is_too_long_is_noticed()


tell(steps())
