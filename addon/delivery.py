"""From a task's files to images, materials and editors."""

import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

import bpy

from .files.staging import make_staging
from .media.images import pack_product
from .nodes.materials import lacks_uvs, material_for
from .nodes.wiring import Wiring
from .status import areas
from .tasks.base import Request
from .tasks.output import Product, SceneSettings

_FILE_ENDING = re.compile(r"\.[A-Za-z]\w{1,3}(\.\d{3})?$")


def scratch_folder() -> Path:
    """A private folder that Blender deletes when it quits."""
    folder = Path(bpy.app.tempdir or tempfile.mkdtemp()) / "texloom"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def show_image(image: Any) -> None:
    for area in areas():
        space = area.spaces.active
        if area.type == "IMAGE_EDITOR" and not space.use_image_pin:
            space.image, space.show_repeat = image, True


def _show_textures() -> None:
    """The solid viewport hides textures by default, which would make the job seem to have done nothing."""
    for area in areas():
        if area.type == "VIEW_3D":
            shading = area.spaces.active.shading
            if shading.type == "SOLID" and shading.color_type == "MATERIAL":
                shading.color_type = "TEXTURE"


class Delivery:
    """Where a job's results will go. It holds names, since undo invalidates references to Blender's data."""

    def __init__(self, request: Request, settings: SceneSettings, target: Any) -> None:
        self._recipe = request.recipe
        self._material = settings.material
        self._target_name = target.name if target else ""
        source = _FILE_ENDING.sub("", next(iter(request.pictures.values())).name)
        self._name = settings.result_name or f"{source}_texloom"
        self.staging = make_staging(scratch_folder())

    def deliver(self, products: list[Product]) -> str:
        """Returns a sentence about what was made."""
        (product,) = products
        image = pack_product(product, self.staging, self._name, self._recipe)
        show_image(image)
        if self._material == "none":
            return f"Made {image.name}."
        target = bpy.data.objects.get(self._target_name)
        wiring = Wiring(material_for(target, self._material, image.name), lacks_uvs(target))
        wiring.show_color(image, has_alpha=product.alpha_mode in ("STRAIGHT", "PREMUL"))
        _show_textures()
        return f"Made {image.name} on the material {wiring.material.name}."

    def close(self) -> None:
        shutil.rmtree(self.staging, ignore_errors=True)
