"""What an operator was asked to do, from its own arguments and from the panel."""

from typing import Any

from ...core.errors import InputError
from ...core.settings import matters
from ..media.annotations import drawn_strokes
from ..media.maps import active_material
from ..nodes.tracing import material_maps
from ..properties import blender_specs, panel_name, read_value
from ..tasks.base import Task


def _numbers(text: str) -> list[float] | None:
    try:
        return [float(word) for word in text.replace(",", " ").split()] or None
    except ValueError:
        raise InputError(f"The weights must be numbers such as 0.7 0.3, not {text!r}.") from None


def gather(operator: Any, task: Task, panel: Any = None) -> dict[str, Any]:
    """Arguments that the caller left out come from the `panel`, if there is one, unless it hides them."""
    specs, given = blender_specs(task), {}
    inherited = {
        name
        for name in (*specs, *(item.name for item in task.inputs))
        if panel and not operator.properties.is_property_set(name)
    }
    for name, spec in specs.items():
        given[name] = (
            read_value(panel, panel_name(name, spec), spec)
            if name in inherited
            else read_value(operator, name, spec)
        )
    passed = {name for name in specs if operator.properties.is_property_set(name)}
    # A version 1 file that was open before Texloom was enabled has a scale that no update has seen.
    stored = {
        name for name in inherited & specs.keys() if panel.is_property_set(panel_name(name, specs[name]))
    }
    for name, spec in specs.items():
        if name not in passed and (
            spec.off_with in passed or (spec.off_with in stored and name not in stored)
        ):
            given[name] = False
    for name, spec in specs.items():
        if name in inherited and not matters(spec.when, given):
            given[name] = spec.default
    for item in task.inputs:
        value = getattr(panel if item.name in inherited else operator, item.name)
        if item.many and item.name in inherited:
            given[item.name] = [entry.image for entry in value if entry.image]
            given["weights"] = [float(f"{entry.weight:.7g}") for entry in value if entry.image]
        elif item.many:
            given[item.name], given["weights"] = [entry.name for entry in value], _numbers(operator.weights)
        elif item.name not in inherited or matters(item.when, given):
            given[item.name] = value

    if (
        "own_size" in specs
        and not operator.properties.is_property_set("own_size")
        and operator.properties.is_property_set("width")
    ):
        given["own_size"] = False
    if given.get("geometry") == "strokes" and not operator.strokes:
        given["strokes"] = drawn_strokes() or given["strokes"]
    if given.get("maps") == "material" and not given.get("exemplar", True):
        given["exemplar"] = material_maps(active_material()).get("color", (None,))[0]
    return given
