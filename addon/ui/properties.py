"""Blender properties, built from the declarations of settings."""

import zlib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar, cast

import bpy

from ...core.settings.spec import Choice, Settings, Spec, Value
from ..delivery.places import blender_specs
from ..tasks import TASKS
from ..tasks.task import Task

Panel: TypeAlias = Any  # a `TexloomSettings`, whose properties are made at run time and so have no types

Own = TypeVar("Own", bound=Settings)

# Where the panel starts elsewhere than a script does: it makes a whole material, on all that is selected.
PANEL_DEFAULTS: dict[str, Value] = {"material": "active", "selected": True, "derive": True, "delight": 0.8}
PAINTED_MARK = "texloom_mask"  # on a mask that Paint Mask made
_SUBTYPES: dict[str, Any] = {
    "": "NONE",
    "pixels": "PIXEL",
    "angle": "ANGLE",
    "factor": "FACTOR",
    "length": "DISTANCE",
    "velocity": "NONE",
    "folder": "DIR_PATH",
}


def enum_items(choices: Iterable[Choice]) -> list[Any]:
    # A .blend stores the number, so it comes from the name and survives any reordering.
    return [(c.name.upper(), c.label, c.help, zlib.crc32(c.name.encode()) & 0xFFFF) for c in choices]


def property_of(spec: Spec, for_operator: bool, **details: Any) -> Any:
    shared: dict[str, Any] = {"name": spec.label, "description": spec.help, **details}
    shared["options"] = {"SKIP_SAVE"} if for_operator else set()
    if spec.choices:
        return bpy.props.EnumProperty(
            items=enum_items(spec.choices), default=str(spec.default).upper(), **shared
        )
    if isinstance(spec.default, bool):
        return bpy.props.BoolProperty(default=spec.default, **shared)
    if isinstance(spec.default, str):
        if spec.unit == "folder" and bpy.app.version >= (4, 5, 0):
            shared["options"].add("PATH_SUPPORTS_BLEND_RELATIVE")
        return bpy.props.StringProperty(default=spec.default, subtype=_SUBTYPES[spec.unit], **shared)
    # Blender clamps silently at hard limits, and a script deserves an error instead.
    limits = dict(zip(("soft_min", "soft_max") if for_operator else ("min", "max"), spec.limits, strict=True))
    if spec.unit == "velocity":
        shared["unit"] = "VELOCITY"
    make: Any = bpy.props.IntProperty if isinstance(spec.default, int) else bpy.props.FloatProperty
    return make(default=spec.default, subtype=_SUBTYPES[spec.unit], **limits, **shared)


def text_argument(label: str, help: str) -> Any:
    return property_of(Spec("", label, help), for_operator=True)


def panel_name(name: str, spec: Spec) -> str:
    return spec.stored_as or name


class TexloomPhoto(bpy.types.PropertyGroup):
    """A photo of a mix."""

    __annotations__ = {
        "image": bpy.props.PointerProperty(type=bpy.types.Image, name="Photo"),
        "weight": bpy.props.FloatProperty(
            name="Weight", description="How much of this photo shows", default=0.5, soft_min=0, soft_max=1
        ),
    }


class TexloomPhotoName(bpy.types.PropertyGroup):
    """The same for operators, which take images by `name` alone."""


def argument_properties(specs: dict[str, Spec]) -> dict[str, Any]:
    return {name: property_of(spec, for_operator=True) for name, spec in specs.items()}


def operator_properties(task: Task) -> dict[str, Any]:
    properties = argument_properties(blender_specs(task))
    properties["from_panel"] = bpy.props.BoolProperty(options={"HIDDEN", "SKIP_SAVE"})  # as if invoked
    for item in task.inputs:
        properties[item.name] = (
            bpy.props.CollectionProperty(type=TexloomPhotoName, name=item.label, options={"SKIP_SAVE"})
            if item.many
            else text_argument(item.label, f"{item.help}: its name in this file, or its path")
        )
        if item.many:
            properties["weights"] = text_argument(
                "Weights", "A number for each photo, such as 0.7 0.3; empty for equal ones"
            )
    return properties


def as_typed(value: float) -> float:
    """Before Blender rounded it to 32 bits."""
    return float(f"{value:.7g}")


def read_value(owner: bpy.types.bpy_struct, name: str, spec: Spec) -> Value:
    value = getattr(owner, name)
    if isinstance(value, float):
        return as_typed(value)
    return value.lower() if spec.choices else value


def settings_of(operator: bpy.types.Operator, kind: type[Own]) -> Own:
    return kind.among({name: read_value(operator, name, spec) for name, spec in kind.specs().items()})


def write_settings(panel: Panel, task: Task, values: dict[str, Any]) -> None:
    """Into the panel, and only once all of them are found valid."""
    checked = [
        (name, spec, spec.checked(name, values[name]))
        for name, spec in task.specs().items()
        if name in values
    ]
    for name, spec, value in checked:
        setattr(panel, panel_name(name, spec), str(value).upper() if spec.choices else value)
    entries = [entry for entry in panel.exemplars if entry.image]
    for entry, weight in zip(entries, values.get("weights") or (), strict=False):
        entry.weight = weight


def panel_specs() -> dict[str, Spec]:
    """Return every setting of the panel. Tasks share them by name, so that they carry over between tasks."""
    specs = {
        panel_name(name, spec): spec for task in TASKS.values() for name, spec in blender_specs(task).items()
    }
    return specs | {name: replace(specs[name], default=value) for name, value in PANEL_DEFAULTS.items()}


def reset(panel: Panel, name: str) -> None:
    """Return a setting to its default, or let go of an image. One that has no file stays in the .blend."""
    image = getattr(panel, name)
    if not isinstance(image, bpy.types.Image):
        panel.property_unset(name)
        return
    setattr(panel, name, None)
    if not image.users and (image.is_dirty or not image.filepath):
        image.use_fake_user = True


def panel_of(context: bpy.types.Context) -> Panel:
    return cast(Any, context.scene).texloom


def task_of(panel: Panel) -> Task:
    return TASKS[panel.task.lower()]


def picked_blocks(panel: Panel, task: Task) -> list[Any]:
    """The images and sounds of a task, with None for those that are not picked."""
    blocks = []
    for item in task.picked_inputs:
        blocks += [entry.image for entry in panel.exemplars] if item.many else [getattr(panel, item.name)]
    return blocks
