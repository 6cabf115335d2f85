"""Blender properties, built from the declarations of settings."""

import zlib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar, cast

import bpy

from ...core.settings.spec import Choice, Settings, Spec, Value
from ..delivery.places import blender_specs
from ..tasks import TASKS
from ..tasks.task import EXEMPLAR, NAMED_MAPS, Result, Task
from .photos import noticed_maps

Panel: TypeAlias = Any  # a `TexloomSettings`, whose properties are made at run time and so have no types

Own = TypeVar("Own", bound=Settings)

SETTINGS_VERSION = 3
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


def _enum_items(choices: Iterable[Choice]) -> list[Any]:
    # A .blend stores the number, so it comes from the name and survives any reordering.
    return [(c.name.upper(), c.label, c.help, zlib.crc32(c.name.encode()) & 0xFFFF) for c in choices]


def _property(spec: Spec, for_operator: bool, **details: Any) -> Any:
    shared: dict[str, Any] = {"name": spec.label, "description": spec.help, **details}
    shared["options"] = {"SKIP_SAVE"} if for_operator else set()
    if spec.choices:
        return bpy.props.EnumProperty(
            items=_enum_items(spec.choices), default=str(spec.default).upper(), **shared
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
    return _property(Spec("", label, help), for_operator=True)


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
    return {name: _property(spec, for_operator=True) for name, spec in specs.items()}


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


def _stop_fitting(panel: Panel, _: bpy.types.Context) -> None:
    panel.auto_scale = False


def _on_new_photo(panel: Panel, _: bpy.types.Context) -> None:
    """What belonged to the last photo goes, and this one's maps come along."""
    photo = panel.exemplar
    if not photo or photo.name == panel.photo_name:
        return
    if panel.photo_name:
        panel.corners, panel.focal_length, panel.photo_is = "", 0, "AUTO"
        for item in NAMED_MAPS:
            setattr(panel, item.name, None)
        if panel.mask and panel.mask.get(PAINTED_MARK):
            panel.mask = None
        if panel.is_use_from_preset:
            panel.use_as = "COLOR"
    panel.photo_name = photo.name
    panel.maps = noticed_maps(photo)[0].upper()


def _on_new_use(panel: Panel, _: bpy.types.Context) -> None:
    panel.is_use_from_preset = False


def _with_maps_property() -> Any:
    def choose(panel: Panel, value: bool) -> None:
        panel.maps = noticed_maps(panel.exemplar)[0].upper() if value else "NONE"

    return bpy.props.BoolProperty(
        name="With Its Maps",
        description="Bring the photo's other maps along",
        get=lambda panel: cast(Any, panel).maps != "NONE",
        set=choose,
    )


def _scene_properties() -> dict[str, Any]:
    """Tasks share their settings by name, so that the photo and size carry over from one to the next."""
    specs = {
        panel_name(name, spec): spec for task in TASKS.values() for name, spec in blender_specs(task).items()
    }
    specs |= {name: replace(specs[name], default=value) for name, value in PANEL_DEFAULTS.items()}
    jobs = tuple(
        Choice(task.name, task.label, task.help)
        for task in TASKS.values()
        if task.result is not Result.PREVIEW
    )
    properties = {name: _property(spec, for_operator=False) for name, spec in specs.items()}
    properties["scale"] = _property(specs["scale"], for_operator=False, update=_stop_fitting)
    properties["use_as"] = _property(specs["use_as"], for_operator=False, update=_on_new_use)
    items: Any = [(*item[:3], TASKS[item[0].lower()].icon, item[3]) for item in _enum_items(jobs)]
    properties["task"] = bpy.props.EnumProperty(
        items=items, name="Job", description="What to make", default="SYNTHESIZE"
    )
    for item in (item for task in TASKS.values() for item in task.picked_inputs):
        properties[item.name] = (
            bpy.props.CollectionProperty(type=TexloomPhoto)
            if item.many
            else bpy.props.PointerProperty(
                type=bpy.types.Sound if item.kind == "sound" else bpy.types.Image,
                name=item.label,
                description=item.help,
            )
        )
    properties["exemplar"] = bpy.props.PointerProperty(
        type=bpy.types.Image, name=EXEMPLAR.label, description=EXEMPLAR.help, update=_on_new_photo
    )
    return properties | {
        "with_maps": _with_maps_property(),
        "photo_index": bpy.props.IntProperty(name="Photo"),
        "photo_name": bpy.props.StringProperty(options={"HIDDEN"}),
        "is_use_from_preset": bpy.props.BoolProperty(options={"HIDDEN"}),
        "version": bpy.props.IntProperty(options={"HIDDEN"}),
    }


class TexloomSettings(bpy.types.PropertyGroup):
    """What the panel shows, stored as `Scene.texloom`."""

    __annotations__ = _scene_properties()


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


def upgrade(panel: Panel) -> None:
    if not panel.keys() or panel.version >= SETTINGS_VERSION:
        return
    if panel.version < 2:
        # Version 1 had no Fit to Tile, so a scale that it stored stands alone.
        if panel.is_property_set("scale") and not panel.is_property_set("auto_scale"):
            panel.auto_scale = False
        panel.photo_name = panel.exemplar.name if panel.exemplar else ""
    if panel.version:  # Settings that were never saved have no version, and are this release's.
        # Up to version 2 all jobs shared Add Relief, it began switched off, and shading stayed in.
        panel.derive = panel.photo_derive = panel.is_property_set("derive") and panel.derive
        if not panel.is_property_set("delight"):
            panel.delight = 0
        if panel.task == "MORPH":  # It had no other method.
            panel.morph_method = "GROUPLET"
    panel.version = SETTINGS_VERSION


@bpy.app.handlers.persistent
def update_settings(*_: object) -> None:
    """Bring each scene's settings to this version: after loading, and before saving to mark them so."""
    for scene in bpy.data.scenes:
        upgrade(cast(Any, scene).texloom)
