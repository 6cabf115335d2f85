"""Saving the active material in an asset library."""

from dataclasses import replace
from typing import Any, cast

import bpy

from ...core.errors import InputError
from ..delivery.exports import FolderExport
from ..files.names import file_stem
from ..files.product import Product
from ..nodes.materials import active_material
from ..tasks.materials import SAVE_ASSET, AssetSettings
from ..ui.properties import argument_properties, settings_of
from .material_job import MaterialJobOperator
from .returns import Returned

_items: list[tuple[str, str, str]] = []  # Blender keeps no reference to an enum's strings.


def _libraries(_: object, context: bpy.types.Context) -> list[tuple[str, str, str]]:
    libraries = cast(Any, bpy.context.preferences.filepaths).asset_libraries
    _items[:] = [(one.name, one.name, one.path) for one in libraries if one.path]
    return _items


class TEXLOOM_OT_save_asset(MaterialJobOperator):
    bl_idname = "texloom.save_asset"
    bl_label = "Save to Asset Library"
    bl_description = (
        "Save the active material for the Asset Browser, with its images, a preview and its real size"
    )
    bl_options = set()
    __annotations__ = {
        **argument_properties(AssetSettings.specs()),
        "library": bpy.props.EnumProperty(
            name="Library", description="One of the asset libraries in the preferences", items=_libraries
        ),
    }

    def draw(self: Any, context: bpy.types.Context) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        for name in ("library" if _libraries(self, context) else "folder", "result_name", "overwrite"):
            self.layout.prop(self, name)

    def invoke(self: Any, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        self._is_invoked, self.result_name = True, self.result_name or active_material().name
        return context.window_manager.invoke_props_dialog(self, confirm_text="Save")

    def _run_job(self: Any, context: bpy.types.Context) -> Returned:
        settings = settings_of(self, AssetSettings)
        paths = {name: path for name, _, path in _libraries(self, context)}
        if not (settings.folder or self.library in paths):
            raise InputError(
                "There is no asset library: choose a folder, or add one in Preferences, File Paths."
            )
        settings = replace(settings, folder=settings.folder or paths[self.library])
        file = f"{file_stem(settings.result_name or active_material().name)}.blend"
        return self._hand_over(SAVE_ASSET, settings, FolderExport(settings.folder, settings.overwrite), file)

    def _deliver(self, export: FolderExport, products: list[Product]) -> str:
        return export.publish([product.file for product in products])
