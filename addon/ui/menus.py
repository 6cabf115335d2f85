"""The panel's menus and popovers."""

from typing import Any, cast

import bpy

from ..delivery.results import is_on
from ..files.recipe import RECIPE_PROPERTY
from ..nodes.effects.stack import EFFECTS, entries_of
from ..nodes.materials import active_material
from ..nodes.real_size import UNITS
from ..tasks.materials import ExportSettings
from . import history
from .changes import acting_changes
from .icons import icons
from .modes import mode_of
from .photos import sample_files
from .properties import panel_of, task_of
from .results import can_be_upscaled, shown_result
from .widgets import picture_button

_RESOLUTIONS = (512, 1024, 2048, 4096, 8192)


class TEXLOOM_MT_jobs(bpy.types.Menu):
    bl_label = "Job"
    bl_description = "Other things to make"

    def draw(self, context: bpy.types.Context) -> None:
        panel = panel_of(context)
        for job in mode_of(task_of(panel)).jobs:
            self.layout.prop_enum(panel, "task", job.upper())


class TEXLOOM_MT_images(bpy.types.Menu):
    bl_label = "From This File"

    def draw(self, context: bpy.types.Context) -> None:
        for image in bpy.data.images:
            if image.source != "VIEWER" and not image.name.startswith("."):
                icon = self.layout.icon(image)
                self.layout.operator("texloom.add_photo", text=image.name, icon_value=icon).image = image.name


class TEXLOOM_MT_reset(bpy.types.Menu):
    bl_label = "Reset"
    bl_description = (
        "These settings are changed under Advanced, and act on the next result. Reset one, or all"
    )

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator("texloom.reset", text="Reset All", icon="LOOP_BACK")
        self.layout.separator()
        for change in acting_changes(panel_of(context)):
            self.layout.operator("texloom.reset", text=change.text, icon="X").name = change.name


class TEXLOOM_MT_resolution(bpy.types.Menu):
    bl_label = "Resolution"
    bl_description = "Make the result again with more or fewer pixels"

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.label(text="Generate Anew")
        for side in _RESOLUTIONS:
            self.layout.operator("texloom.set_resolution", text=f"{side} Pixels").side = side
        if can_be_upscaled(shown_result(context)):
            self.layout.separator()
            self.layout.label(text="Upscale This Result")
            for factor in "248":
                self.layout.operator("texloom.upscale", text=f"{factor}×").factor = factor


class TEXLOOM_MT_measures(bpy.types.Menu):
    bl_label = "Real Size"
    bl_description = "What you know the real size of"

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        for unit in UNITS:
            self.layout.operator("texloom.set_size", text=unit.label).measure = unit.name.upper()


class TEXLOOM_MT_effects(bpy.types.Menu):
    bl_label = "Add Effect"
    bl_description = "Change the material's colors, weather it, or cover it with another"

    def draw(self, context: bpy.types.Context) -> None:
        present = {entry.name for entry in entries_of(active_material())}
        for effect in (one for one in EFFECTS.values() if one.group and one.name not in present):
            self.layout.operator("texloom.add_effect", text=effect.label).effect = effect.name.upper()
        self.layout.separator()
        self.layout.operator_context = "INVOKE_DEFAULT"
        self.layout.operator("texloom.cover_with_photo", text="Cover with Photo...")
        self.layout.operator("texloom.cover_with", text="Cover with Material...")


class TEXLOOM_MT_export(bpy.types.Menu):
    bl_label = "Export"
    bl_description = "Write the material for a game engine, as images, or as an asset"

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        for engine in ExportSettings.specs()["preset"].choices:
            self.layout.operator("texloom.export", text=f"{engine.label}...").preset = engine.name.upper()
        self.layout.separator()
        result = shown_result(context)
        if (
            isinstance(result, bpy.types.Image)
            and result.source != "SEQUENCE"
            and is_on(result, active_material())
        ):
            self.layout.operator("texloom.save", text="Save Images...", icon="FILE_TICK")
        self.layout.operator("texloom.save_asset", text="Save to Asset Library...", icon="ASSET_MANAGER")


class _Pictures(bpy.types.Panel):
    """A popover with pictures to click. As part of a header it is never drawn on its own."""

    bl_space_type, bl_region_type = "VIEW_3D", "HEADER"
    bl_ui_units_x = 16

    def _grid(self, columns: int) -> tuple[bpy.types.UILayout, float]:
        """Return it with the size of a picture."""
        grid = self.layout.grid_flow(row_major=True, columns=columns, even_columns=True, align=True)
        return grid, self.bl_ui_units_x / columns


class TEXLOOM_PT_samples(_Pictures):
    bl_label = "Samples"
    bl_description = "Photos to try Texloom on"

    def draw(self, context: bpy.types.Context) -> None:
        if task_of(panel_of(context)).takes_photo_list:
            row = self.layout.row()
            row.operator_context = "INVOKE_DEFAULT"
            row.operator("texloom.open_photos", text="Open...", icon="FILEBROWSER")
            row.menu("TEXLOOM_MT_images")
        grid, size = self._grid(4)
        for file in sample_files():
            picture_button(grid, "texloom.open_photos", icons.of_file(file), size).sample = file.name


class TEXLOOM_PT_history(_Pictures):
    bl_label = "Earlier Tries"
    bl_description = "Go back to one of the last tries"

    def draw(self, context: bpy.types.Context) -> None:
        shown = cast(Any, shown_result(context) or {}).get(RECIPE_PROPERTY)
        grid, size = self._grid(3)
        for index, entry in enumerate(history.entries):
            picture_button(grid, "texloom.go_back", entry.icon, size, entry.recipe == shown).index = index


MENUS = (
    TEXLOOM_MT_effects,
    TEXLOOM_MT_export,
    TEXLOOM_MT_images,
    TEXLOOM_MT_jobs,
    TEXLOOM_MT_measures,
    TEXLOOM_MT_reset,
    TEXLOOM_MT_resolution,
    TEXLOOM_PT_history,
    TEXLOOM_PT_samples,
)
