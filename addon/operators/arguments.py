"""What an operator was asked to do, from its own arguments and from the panel."""

from typing import Any, cast

import bpy

from ...core.errors import InputError
from ...core.settings.animation import CurrentSettings
from ...core.settings.spec import implied_settings, matters
from ..delivery.places import blender_specs
from ..files.picture import Picture
from ..media.annotations import drawn_strokes, strokes_in_space
from ..media.color_spaces import buffer_of
from ..nodes.materials import active_material
from ..nodes.tracing import photographed_maps
from ..run.readers import BlendReader
from ..tasks.cover_mesh import MESH
from ..tasks.flows import OBSTACLES
from ..tasks.task import Arguments, Task
from ..ui.masks import obstacles_from_selection
from ..ui.photos import noticed_maps, photo_at_hand
from ..ui.properties import PAINTED_MARK, Panel, as_typed, panel_name, read_value
from ..ui.scene_settings import upgrade
from .surface_arguments import measured


def _numbers(text: str) -> list[float] | None:
    try:
        return [float(word) for word in text.replace(",", " ").split()] or None
    except ValueError:
        raise InputError(f"The weights must be numbers such as 0.7 0.3, not {text!r}.") from None


def _passed(properties: bpy.types.OperatorProperties, task: Task) -> dict[str, Any]:
    """What the caller gave, and the settings that this implies."""
    specs, is_set = blender_specs(task), properties.is_property_set
    passed: dict[str, Any] = {
        name: read_value(properties, name, spec) for name, spec in specs.items() if is_set(name)
    }
    for item in (item for item in task.inputs if is_set(item.name)):
        value = getattr(properties, item.name)
        passed[item.name] = [entry.name for entry in value] if item.many else value
        if item.many:
            passed["weights"] = _numbers(cast(Any, properties).weights)
    return passed | implied_settings(specs, passed)


def _with_panel(passed: dict[str, Any], panel: Panel, task: Task) -> dict[str, Any]:
    """The panel gives what was left out, but nothing that it hides."""
    upgrade(panel)  # the file may have been open before Texloom was enabled
    if not panel.exemplar and "exemplar" not in passed and task.takes_one_photo and panel.maps != "MATERIAL":
        panel.exemplar = photo_at_hand(bpy.context)
    specs = blender_specs(task)
    values: dict[str, Any] = {
        name: read_value(panel, panel_name(name, spec), spec) for name, spec in specs.items()
    } | passed
    for name, spec in specs.items():
        if name not in passed and not matters(spec.when, values):
            values[name] = spec.default
    for item in (item for item in task.picked_inputs if item.name not in passed):
        if item.many:
            entries = [entry for entry in getattr(panel, item.name) if entry.image]
            values[item.name] = [entry.image for entry in entries]
            values["weights"] = [as_typed(entry.weight) for entry in entries]
        elif matters(item.when, values):
            values[item.name] = getattr(panel, item.name)
    if "exemplars" in values and "maps" not in passed and "exemplars" not in passed:
        values["maps"] = (
            panel.maps.lower() if any(noticed_maps(one)[1] for one in values["exemplars"]) else "none"
        )
    return values


def _require_paint(mask: object) -> None:
    if isinstance(mask, bpy.types.Image) and mask.get(PAINTED_MARK) and buffer_of(mask)[..., :3].max() <= 0.5:
        raise InputError("Nothing is painted yet: paint white over what is to go, in the Image Editor.")


def gather(properties: bpy.types.OperatorProperties, task: Task, panel: Panel = None) -> Arguments:
    passed = _passed(properties, task)
    arguments = _with_panel(passed, panel, task) if panel else dict(passed)
    _require_paint(arguments.get("mask"))
    if arguments.get("around_selected"):
        painted = arguments.get(OBSTACLES.name)
        picture = BlendReader().read(painted, "image") if painted else None
        arguments[OBSTACLES.name] = obstacles_from_selection(
            picture if isinstance(picture, Picture) else None
        )
        arguments["selected"] = False  # the obstacles keep their materials
    if issubclass(task.settings, CurrentSettings):
        arguments |= measured(task, arguments, passed, panel is not None)
    if arguments.get("geometry") == "strokes" and not passed.get("strokes"):
        arguments["strokes"] = drawn_strokes() or arguments.get("strokes", "")
    if arguments.get("direction") == "strokes" and not passed.get("strokes"):
        arguments["strokes"] = strokes_in_space() or arguments.get("strokes", "")
    if task.reads("mesh") and not arguments.get(MESH.name):
        if not bpy.context.view_layer.objects.active:
            raise InputError("Select the mesh to texture first.")
        arguments[MESH.name] = bpy.context.view_layer.objects.active.name
    if task.takes_one_photo and arguments.get("maps") == "material" and not arguments.get("exemplar"):
        color = photographed_maps(active_material()).get("color")
        arguments["exemplar"] = color and color.source
    return arguments
