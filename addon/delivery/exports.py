"""Exported files into the artist's folder, and a plain material of them onto the object."""

from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ..files.names import with_home
from ..files.product import Product
from ..files.staging import UnplacedError, publish
from ..media.products import for_exporters, pack_product
from ..media.unwrapping import bring_forward
from ..nodes import surface
from ..nodes.builder import set_default
from ..nodes.displacement import set_displaced
from ..nodes.materials import is_linked, new_material
from ..nodes.roles import input_for
from ..nodes.wiring import Wiring
from ..tasks.materials import PLAIN_FOLDER
from .base import Staging
from .images import lacks_home


class FolderExport(Staging):
    def __init__(self, folder: str, overwrite: bool) -> None:
        if not folder or lacks_home(folder):
            raise InputError(
                "Choose a folder: a full path, or one that starts with // once the .blend is saved."
            )
        self.folder = Path(bpy.data.filepath).parent / with_home(bpy.path.abspath(folder))
        self._overwrite = overwrite
        super().__init__(self.folder)

    def require_free(self, names: list[str]) -> None:
        for taken in (self.folder / name for name in names if (self.folder / name).exists()):
            if not self._overwrite:
                raise InputError(
                    f"{taken} already exists: choose another folder or name, or turn on Overwrite."
                )

    def publish(self, names: list[str]) -> str:
        self.require_free(names)
        try:
            publish({self.staging / name: self.folder / name for name in names}, True)
        except UnplacedError:
            self._is_unplaced = True
            raise
        return f"Wrote {f'{len(names)} files' if names[1:] else names[0]} to {self.folder}."


def is_plain(product: Product) -> bool:
    return product.file.startswith(f"{PLAIN_FOLDER}/")


def plain_material(name: str, products: list[Product], folder: Path, facts: dict[str, Any]) -> Any:
    """Return a new material of baked maps, which are packed."""
    material = new_material(f"{name} Baked")
    wiring = Wiring(material)
    used = [
        one for one in products if one.role in ("height", "occlusion") or input_for(wiring.shader, one.role)
    ]
    used = [for_exporters(product, folder) for product in used]
    wiring.show_all([pack_product(one, folder, f"{material.name}_{one.role}", "") for one in used], used)
    wiring.use_uv_map(facts["uv_map"])
    glow = {"Emission Strength": facts["emission_peak"]} if "emission_peak" in facts else {}
    for socket, value in (facts["constants"] | glow).items():
        is_color = wiring.shader.inputs[socket].type == "RGBA"
        set_default(wiring.shader.inputs[socket], (*value, 1) if is_color else value)
    if "height_depth" in facts:
        surface.set_relief_depth(material, facts["height_depth"])
        surface.displacement_node(material).inputs["Midlevel"].default_value = facts["height_midlevel"]
    return material


def replace_material(target: Any, old: Any, new: Any, uv_map: str) -> None:
    """The old one stays in the file."""
    for slot in (slot for slot in target.material_slots if slot.material == old):
        slot.material = new
    if not is_linked(old):
        old.use_fake_user = True
    set_displaced(new, False)
    bring_forward(target.data, uv_map)
