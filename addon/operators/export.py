"""Writing what the active material shows to a folder, as maps for a game engine."""

import json
from contextlib import closing
from dataclasses import replace
from typing import Any

import bpy

from ...core.errors import InputError
from ..delivery.exports import FolderExport, is_plain, plain_material, replace_material
from ..files.names import file_stem
from ..files.product import Product
from ..files.staging import write_whole
from ..media.images import path_of
from ..nodes.materials import active_material, takes_materials
from ..nodes.tracing import images_in
from ..tasks.materials import BESIDE_OBJ, EXPORT, ExportSettings
from ..ui.properties import argument_properties, settings_of
from .material_job import MaterialJobOperator
from .returns import Returned


def _write_packed(material: bpy.types.Material, export: FolderExport) -> str:
    """Write a material's packed images under the names that an .mtl file gives them."""
    images = [image for image in images_in(material) if image.packed_file and path_of(image).name]
    if not images:
        raise InputError(
            f"The material {material.name} has no packed images, so the exporter copies them itself."
        )
    for image in images:
        write_whole(export.staging / path_of(image).name, image.packed_file.data)
    return export.publish(list(dict.fromkeys(path_of(image).name for image in images)))


def _described(facts: dict[str, Any]) -> list[str]:
    sentences = []
    if "tile_size" in facts:
        sentences.append("One tile is {:.3g} × {:.3g} m.".format(*facts["tile_size"]))
    if "uv_map" in facts:
        sentences.append(f"The maps lie on the UV map {facts['uv_map']}.")
    return sentences


class TEXLOOM_OT_export(MaterialJobOperator):
    _names = "", ""  # of the material and its object
    bl_idname = "texloom.export"
    bl_label = "Export Maps"
    bl_description = "Write what the active material shows to a folder, named and packed for a game engine"
    __annotations__ = {
        **argument_properties(ExportSettings.specs()),
        "directory": bpy.props.StringProperty(subtype="DIR_PATH", options={"HIDDEN", "SKIP_SAVE"}),
        "filter_folder": bpy.props.BoolProperty(default=True, options={"HIDDEN"}),
    }

    def draw(self: Any, context: bpy.types.Context) -> None:
        layout = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        for name in ("preset", "result_name", "overwrite"):
            layout.prop(self, name)
        if self.preset != BESIDE_OBJ.name.upper():
            for name in ("bake", *(("bake_size", "put_on") if self.bake or self.put_on else ()), "flipbook"):
                layout.prop(self, name)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        self._is_invoked = True
        if self.properties.is_property_set("folder", ghost=False):
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def _run_job(self: Any, context: bpy.types.Context) -> Returned:
        settings = replace(settings_of(self, ExportSettings), folder=self.directory or self.folder)
        material, target = active_material(), context.view_layer.objects.active
        if settings.preset == BESIDE_OBJ.name:
            with closing(FolderExport(settings.folder, settings.overwrite)) as export:
                self.report({"INFO"}, _write_packed(material, export))
            return {"FINISHED"}
        if settings.put_on and settings.flipbook:
            raise InputError("A flipbook cannot be assigned to the object: turn off one of the two.")
        if settings.put_on and not takes_materials(target):
            raise InputError("Assign Baked needs a mesh that is not linked from a library.")
        # An undo during the job would invalidate references.
        self._names = material.name, getattr(target, "name", "")
        description = f"{file_stem(settings.result_name or material.name)}.texloom.json"
        return self._hand_over(
            EXPORT, settings, FolderExport(settings.folder, settings.overwrite), description
        )

    def _deliver(self, export: FolderExport, products: list[Product]) -> str:
        facts = json.loads((export.staging / products[0].file).read_text())
        files = [file for product in products if not is_plain(product) for file in product.files]
        sentences = [export.publish(files), *_described(facts)]
        if plain := list(filter(is_plain, products)):
            material: Any = bpy.data.materials.get(self._names[0])
            target: Any = bpy.data.objects.get(self._names[1])
            if not (material and target):
                raise InputError(
                    f"{sentences[0]} The object or its material is gone, so nothing was assigned."
                )
            baked = plain_material(material.name, plain, export.staging, facts)
            replace_material(target, material, baked, facts["uv_map"])
            sentences.append(f"{target.name} now has {baked.name}.")
        return " ".join(sentences)
