"""From a task's files to images, materials and editors."""

import itertools
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

import bpy

from ..core.errors import InputError
from .files.staging import make_staging
from .media.images import load_product, pack_product, play, read_image
from .media.movies import strips_of
from .nodes.materials import lacks_uvs, material_for
from .nodes.surface import kept_adjustments
from .nodes.wiring import Wiring
from .status import areas, status
from .tasks.base import Request
from .tasks.choices import CELL
from .tasks.output import Product
from .tasks.recipe import PROPERTY

_PREVIEW_MARK = "texloom_preview"
_FILE_ENDING = re.compile(r"\.[A-Za-z]\w{1,5}(\.\d{3})?$")


def scratch_folder() -> Path:
    """A private folder that Blender deletes when it quits."""
    folder = Path(bpy.app.tempdir or tempfile.mkdtemp()) / "texloom"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def show_image(image: Any, frames: int = 0) -> None:
    for area in areas():
        space = area.spaces.active
        if area.type == "IMAGE_EDITOR" and not space.use_image_pin:
            space.image, space.show_repeat = image, True
            if frames:
                play(space.image_user, frames)


def _show_textures() -> None:
    """The solid viewport hides textures by default, which would make the job seem to have done nothing."""
    for area in areas():
        if area.type == "VIEW_3D":
            shading = area.spaces.active.shading
            if shading.type == "SOLID" and shading.color_type == "MATERIAL":
                shading.color_type = "TEXTURE"


class Delivery:
    """A job's results, packed into the .blend. It holds names, since undo invalidates references."""

    def __init__(self, request: Request, settings: dict[str, Any], target: Any) -> None:
        self._recipe = request.recipe
        self._use = request.values.get("use_as", "color")
        self._material = settings.get("material", "none")
        self._target_name = target.name if target else ""
        source = next((picture.name for picture in request.pictures.values()), request.task)
        self._name = (
            settings.get("result_name")
            or f"{_FILE_ENDING.sub('', source)}_{'texton' if request.task == 'texton' else 'texloom'}"
        )
        self.staging = make_staging(self._place(settings))

    def _place(self, settings: dict[str, Any]) -> Path:
        return scratch_folder()

    def _named(self, products: list[Product]) -> list[tuple[Product, str]]:
        return [
            (product, f"{self._name}_{product.role}" if number else self._name)
            for number, product in enumerate(products)
        ]

    def _images(self, products: list[Product]) -> list[Any]:
        return [
            pack_product(product, self.staging, name, self._recipe) for product, name in self._named(products)
        ]

    def deliver(self, products: list[Product]) -> str:
        """Returns a sentence about what was made."""
        images = self._images(products)
        image = images[0]
        show_image(image, products[0].frames)
        if self._material == "none":
            return f"Made {image.name}."
        target = bpy.data.objects.get(self._target_name)
        wiring = Wiring(material_for(target, self._material, image.name), lacks_uvs(target))
        with kept_adjustments(wiring.material):
            wiring.show_all(images, products, self._use)
        _show_textures()
        return f"Made {image.name} on the material {wiring.material.name}."

    def close(self) -> None:
        shutil.rmtree(self.staging, ignore_errors=True)


def lacks_home(folder: str) -> bool:
    return not bpy.data.filepath and not Path(bpy.path.abspath(folder)).expanduser().is_absolute()


class FolderDelivery(Delivery):
    """Results that cannot be packed. They get a new folder, so an earlier sequence is never touched."""

    def _place(self, settings: dict[str, Any]) -> Path:
        if lacks_home(settings["folder"]):
            raise InputError(
                "Frames live on disk: save the .blend to keep them beside it, or choose a folder."
            )
        chosen = Path(bpy.path.abspath(settings["folder"])).expanduser()
        self._is_relative = settings["folder"].startswith("//") or not chosen.is_absolute()
        self._parent = Path(bpy.data.filepath).parent / chosen
        return self._parent

    def _images(self, products: list[Product]) -> list[Any]:
        stem = re.sub(r"[^\w-]", "_", self._name)
        names = (f"{stem}_{number}" if number > 1 else stem for number in itertools.count(1))
        folder = next(self._parent / name for name in names if not (self._parent / name).exists())
        self._parent.mkdir(parents=True, exist_ok=True)
        self.staging.rename(folder)
        images = [
            load_product(product, folder, name, self._recipe) for product, name in self._named(products)
        ]
        for image, product in zip(images, products, strict=True):
            path = str(folder / product.file)
            image.filepath_raw = bpy.path.relpath(path) if self._is_relative else path
        return images


class PreviewDelivery(Delivery):
    """A picture to look at, which replaces the last one and is not kept in the file."""

    def _images(self, products: list[Product]) -> list[Any]:
        for stale in [image for image in bpy.data.images if image.get(_PREVIEW_MARK)]:
            if not (stale.use_fake_user or stale.is_dirty or _used_outside_editors(stale)):
                bpy.data.images.remove(stale)
        self._name = "Texloom Preview"
        (image,) = super()._images(products)
        image[_PREVIEW_MARK], image.use_fake_user = True, False
        sheet, choices = read_image(image).decoded(), products[0].choices
        corners = itertools.product(range(0, sheet.shape[0], CELL), range(0, sheet.shape[1], CELL))
        status.set_previews(
            [sheet[y : y + CELL, x : x + CELL] for y, x in corners] if choices else [sheet], choices
        )
        return [image]


def _used_outside_editors(image: Any) -> bool:
    users = bpy.data.user_map(subset=[image])[image]
    return any(not isinstance(user, bpy.types.Screen) for user in users)


class SoundDelivery(Delivery):
    def _place(self, settings: dict[str, Any]) -> Path:
        self._use = settings["place"]
        return scratch_folder()

    def deliver(self, products: list[Product]) -> str:
        scene: Any = bpy.context.scene
        path = str(self.staging / products[0].file)
        if self._use == "sequencer":
            strips = strips_of(scene)
            sound = strips.new_sound(
                self._name, path, 1 + max((strip.channel for strip in strips), default=0), scene.frame_start
            ).sound
        else:
            sound = bpy.data.sounds.load(path)
        sound.pack()
        sound.name, sound.use_fake_user, sound[PROPERTY] = self._name, True, self._recipe
        sound.filepath = f"//sounds/{bpy.path.clean_name(sound.name)}.wav"
        if self._use == "speaker":
            speaker: Any = bpy.data.objects.new(sound.name, bpy.data.speakers.new(sound.name))
            speaker.data.sound, speaker.location = sound, scene.cursor.location
            scene.collection.objects.link(speaker)
        return f"Made {sound.name}."


def delivery_for(request: Request, settings: dict[str, Any], context: Any) -> Delivery:
    kind = FolderDelivery if "folder" in settings else Delivery if settings else PreviewDelivery
    kind = SoundDelivery if request.task == "sound" else kind
    return kind(request, settings, context.view_layer.objects.active)
