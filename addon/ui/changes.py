"""Which of the panel's settings act on the next job, and which of those the artist has changed."""

import math
from dataclasses import dataclass

from ...core.settings.spec import Spec, Value, matters
from ..delivery.places import blender_specs
from ..tasks.task import Input
from .modes import main_settings
from .presets import MOTIONS
from .properties import PANEL_DEFAULTS, Panel, panel_name, read_value, task_of

# The line above Generate leaves these out. They show in the result, or do not change what it looks like.
_UNLISTED_SECTIONS = ("Output", "Hidden")
_UNLISTED = ("seed", "maps")
_SIDES = ("width", "height")


@dataclass(frozen=True)
class Change:
    name: str  # in the panel; the width stands for the height too
    section: str
    label: str
    value: str = ""  # as the artist reads it, if the label does not say it

    @property
    def text(self) -> str:
        return f"{self.label}:\N{NO-BREAK SPACE}{self.value}" if self.value else self.label

    @property
    def names(self) -> tuple[str, ...]:
        return _SIDES if self.name == "width" else (self.name,)


def further_settings(panel: Panel) -> tuple[list[Input], dict[str, Spec]]:
    """Return the images and settings that matter now and are not at the top, by their names in the panel."""
    task, specs = task_of(panel), blender_specs(task_of(panel))
    values = {name: read_value(panel, panel_name(name, spec), spec) for name, spec in specs.items()}
    inputs = [item for item in task.picked_inputs if item.section and matters(item.when, values)]
    return inputs, {
        panel_name(name, spec): spec
        for name, spec in specs.items()
        if matters(spec.when, values) and name not in main_settings(task)
    }


def usual_values(panel: Panel) -> dict[str, Value]:
    """Return the values that stand in for the declared defaults, by their names in the panel."""
    has_liquid = "liquid" in main_settings(task_of(panel))
    return PANEL_DEFAULTS | (MOTIONS[panel.liquid.lower()] if has_liquid else {})


def _as_read(value: Value, spec: Spec) -> str:
    if spec.choices:
        return next(one.short_label for one in spec.choices if one.name == value)
    if isinstance(value, bool):
        return "" if value else "Off"
    if isinstance(value, str):
        return ""
    return f"{math.degrees(value):.0f}°" if spec.unit == "angle" else f"{round(value, 2):g}"


def _differs(value: Value, usual: Value) -> bool:
    if isinstance(value, float):  # Blender stores 32 bits.
        return not math.isclose(value, float(usual), abs_tol=1e-6)
    return value != usual


def changes_in(panel: Panel) -> list[Change]:
    inputs, specs = further_settings(panel)
    usual = usual_values(panel)
    changes = [Change(item.name, item.section, item.label) for item in inputs if getattr(panel, item.name)]
    for name, spec in specs.items():
        value = read_value(panel, name, spec)
        if _differs(value, usual.get(name, spec.default)):
            changes.append(Change(name, spec.section, spec.label, _as_read(value, spec)))
    others = [one for one in changes if one.name not in _SIDES]
    if len(others) == len(changes):
        return changes
    return [Change("width", specs["width"].section, "Resolution", f"{panel.width} × {panel.height}"), *others]


def acting_changes(panel: Panel) -> list[Change]:
    """Return those that the artist must know of before pressing Generate."""
    return [
        one
        for one in changes_in(panel)
        if one.section not in _UNLISTED_SECTIONS and one.name not in _UNLISTED
    ]
