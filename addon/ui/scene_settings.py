"""What the panel stores in a scene, and how that is brought up from earlier versions."""

from typing import Any, cast

import bpy

from ...core.settings.liquid import LIQUIDS
from ...core.settings.spec import Choice
from ..tasks import TASKS
from ..tasks.task import EXEMPLAR, Result
from .leftovers import clear_for_new_photo
from .modes import MODES, mode_of
from .photos import noticed_maps
from .presets import choose_liquid
from .properties import Panel, TexloomPhoto, enum_items, panel_specs, property_of, task_of

SETTINGS_VERSION = 3


def _stop_fitting(panel: Panel, _: bpy.types.Context) -> None:
    panel.auto_scale = False


def _on_new_photo(panel: Panel, _: bpy.types.Context) -> None:
    """What belonged to the last photo goes, and this one's maps come along."""
    photo = panel.exemplar
    if not photo or photo.name == panel.photo_name:
        return
    if panel.photo_name:
        clear_for_new_photo(panel)
    panel.photo_name = photo.name
    panel.maps = noticed_maps(photo)[0].upper()


def _set_mode(panel: Panel, number: int) -> None:
    if MODES[number] == mode_of(task_of(panel)):
        return
    panel.task = MODES[number].jobs[0].upper()
    if task_of(panel).takes_photo_list and panel.exemplar and not panel.exemplars:
        panel.exemplars.add().image = panel.exemplar


def _shown_properties() -> dict[str, Any]:
    """These store nothing. They show other properties in a simpler way."""
    liquids = [one.name for one in LIQUIDS]
    return {
        "mode": bpy.props.EnumProperty(
            name="Make",
            items=[(mode.name.upper(), mode.label, mode.help) for mode in MODES],
            get=lambda panel: MODES.index(mode_of(task_of(panel))),
            set=_set_mode,
        ),
        "fluid": bpy.props.EnumProperty(
            name="Liquid",
            items=[(one.name.upper(), one.label, one.help) for one in LIQUIDS],
            get=lambda panel: liquids.index(cast(Any, panel).liquid.lower()),
            set=lambda panel, number: choose_liquid(panel, liquids[number]),
        ),
    }


def _input_properties() -> dict[str, Any]:
    properties: dict[str, Any] = {}
    for item in (item for task in TASKS.values() for item in task.picked_inputs):
        kind = bpy.types.Sound if item.kind == "sound" else bpy.types.Image
        properties[item.name] = (
            bpy.props.CollectionProperty(type=TexloomPhoto)
            if item.many
            else bpy.props.PointerProperty(type=kind, name=item.label, description=item.help)
        )
    properties["exemplar"] = bpy.props.PointerProperty(
        type=bpy.types.Image, name=EXEMPLAR.label, description=EXEMPLAR.help, update=_on_new_photo
    )
    return properties


def _setting_properties() -> dict[str, Any]:
    specs = panel_specs()
    properties = {name: property_of(spec, for_operator=False) for name, spec in specs.items()}
    properties["scale"] = property_of(specs["scale"], for_operator=False, update=_stop_fitting)
    jobs = (
        Choice(one.name, one.label, one.help) for one in TASKS.values() if one.result is not Result.PREVIEW
    )
    items: Any = [(*item[:3], TASKS[item[0].lower()].icon, item[3]) for item in enum_items(jobs)]
    properties["task"] = bpy.props.EnumProperty(
        items=items, name="Job", description="What to make", default="SYNTHESIZE"
    )
    return properties


class TexloomSettings(bpy.types.PropertyGroup):
    """What the panel shows, stored as `Scene.texloom`."""

    __annotations__ = {
        **_setting_properties(),
        **_input_properties(),
        **_shown_properties(),
        "photo_name": bpy.props.StringProperty(options={"HIDDEN"}),
        "last_job": bpy.props.StringProperty(options={"HIDDEN"}),  # see `leftovers`
        "version": bpy.props.IntProperty(options={"HIDDEN"}),
    }


def upgrade(panel: Panel) -> None:
    if not panel.keys() or panel.version >= SETTINGS_VERSION:
        return
    if panel.version < 2:
        # Version 1 had no Auto Zoom, so a scale that it stored stands alone.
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
