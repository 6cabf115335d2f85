"""From a task's files to images, materials and editors."""

import itertools
import re
import shutil
import tempfile
from abc import ABC, abstractmethod
from pathlib import Path

import bpy

from ...core.errors import InputError
from ..files.names import blend_relative, with_home
from ..files.product import Product
from ..files.recipe import RECIPE_PROPERTY
from ..files.staging import make_staging, move_folder, placing
from ..media.images import path_of, read_pixels
from ..media.products import can_be_packed, for_exporters, load_product, pack_product
from ..media.scenes import strips_of
from ..nodes.materials import lacks_uvs, material_for
from ..nodes.surface import kept_adjustments
from ..nodes.wiring import Wiring
from ..tasks import TASKS
from ..tasks.choices import CELL
from ..tasks.request import Request
from ..tasks.settings import UseSettings
from ..tasks.task import Arguments, Result
from .editors import show_image, show_in_sequencer, show_textures
from .places import FolderPlace, ImagePlace, SoundPlace
from .status import status

_PREVIEW_MARK = "texloom_preview"
_FILE_ENDING = re.compile(r"\.[A-Za-z]\w{1,5}(\.\d{3})?$")


def scratch_folder() -> Path:
    """A private folder that Blender deletes when it quits."""
    folder = Path(bpy.app.tempdir or tempfile.mkdtemp()) / "texloom"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def _result_name(request: Request) -> str:
    source = next((item.name for item in request.inputs.values()), request.task)
    return f"{_FILE_ENDING.sub('', source)}_{'texton' if request.task == 'texton' else 'texloom'}"


def _named(products: list[Product], name: str) -> list[tuple[Product, str]]:
    return [
        (product, f"{name}_{product.role}" if number else name) for number, product in enumerate(products)
    ]


class Delivery(ABC):
    """It holds names and no references to Blender's data, which an undo would invalidate."""

    def __init__(self, request: Request, near: Path) -> None:
        """The task writes in `staging`, on the same disk as `near`."""
        self._recipe = request.recipe
        self._is_unplaced = False
        self.staging = make_staging(near)

    @abstractmethod
    def deliver(self, products: list[Product]) -> str:
        """Returns a sentence about what was made."""

    def close(self) -> None:
        if not self._is_unplaced:
            shutil.rmtree(self.staging, ignore_errors=True)


class ImageDelivery(Delivery):
    """Packed into the .blend."""

    def __init__(self, request: Request, place: ImagePlace, near: Path) -> None:
        target = bpy.context.view_layer.objects.active
        self._target_name = target.name if target else ""
        self._material = place.material
        self._name = place.result_name or _result_name(request)
        self._use = request.settings.use_as if isinstance(request.settings, UseSettings) else "color"
        super().__init__(request, near)

    def _images(self, products: list[Product]) -> list[bpy.types.Image]:
        if all(can_be_packed(product, self.staging) for product in products):
            named = _named(products, self._name)
            return [pack_product(product, self.staging, name, self._recipe) for product, name in named]
        home = Path(bpy.data.filepath).parent / "textures" if bpy.data.filepath else Path.home() / "Texloom"
        images = self._images_on_disk(products, home, bool(bpy.data.filepath))
        status.notes.append(
            f"The result is too large to pack, so it stays on disk in {path_of(images[0]).parent}."
        )
        return images

    def _images_on_disk(
        self, products: list[Product], parent: Path, is_relative: bool
    ) -> list[bpy.types.Image]:
        """In a new folder, so that an earlier result is never touched."""
        stem = re.sub(r"[^\w-]", "_", self._name)
        names = (f"{stem}_{number}" if number > 1 else stem for number in itertools.count(1))
        folder = next(parent / name for name in names if not (parent / name).exists())
        self._is_unplaced = True
        with placing(self.staging):
            parent.mkdir(parents=True, exist_ok=True)
            move_folder(self.staging, folder)
        images = []
        for product, name in _named(products, self._name):
            image = load_product(product, folder, name, self._recipe)
            if is_relative:
                image.filepath_raw = blend_relative(Path(image.filepath_raw), Path(bpy.data.filepath).parent)
            images.append(image)
        return images

    def deliver(self, products: list[Product]) -> str:
        if self._material != "none":
            products = [for_exporters(product, self.staging) for product in products]
        images = self._images(products)
        image = images[0]
        show_image(image, products[0].frames)
        if self._material == "none":
            return f"Made {image.name}."
        target: bpy.types.Object | None = bpy.data.objects.get(self._target_name)
        wiring = Wiring(material_for(target, self._material, image.name), lacks_uvs(target))
        with kept_adjustments(wiring.material):
            wiring.show_all(images, products, self._use)
        show_textures()
        return f"Made {image.name} on the material {wiring.material.name}."


def lacks_home(folder: str) -> bool:
    return not bpy.data.filepath and not with_home(bpy.path.abspath(folder)).is_absolute()


class FolderDelivery(ImageDelivery):
    """Sequences, which cannot be packed."""

    def __init__(self, request: Request, place: FolderPlace) -> None:
        if lacks_home(place.folder):
            raise InputError(
                "Frames live on disk: save the .blend to keep them beside it, or choose a folder."
            )
        chosen = with_home(bpy.path.abspath(place.folder))
        self._is_relative = place.folder.startswith("//") or not chosen.is_absolute()
        self._parent = Path(bpy.data.filepath).parent / chosen
        super().__init__(request, place, self._parent)

    def _images(self, products: list[Product]) -> list[bpy.types.Image]:
        return self._images_on_disk(products, self._parent, self._is_relative)


def _is_spare_preview(image: bpy.types.Image) -> bool:
    if not image.get(_PREVIEW_MARK) or image.use_fake_user or image.is_dirty:
        return False
    return all(isinstance(user, bpy.types.Screen) for user in bpy.data.user_map(subset=[image])[image])


class PreviewDelivery(Delivery):
    """A picture to look at, which replaces the last one and is not kept in the file."""

    def deliver(self, products: list[Product]) -> str:
        for stale in list(filter(_is_spare_preview, bpy.data.images)):
            bpy.data.images.remove(stale)
        (product,) = products
        image = pack_product(product, self.staging, "Texloom Preview", self._recipe)
        image[_PREVIEW_MARK] = True
        image.use_fake_user = False
        sheet = read_pixels(image).decoded()
        corners = itertools.product(range(0, sheet.shape[0], CELL), range(0, sheet.shape[1], CELL))
        cells = [sheet[top : top + CELL, left : left + CELL] for top, left in corners]
        status.set_previews(cells if product.choices else [sheet], product.choices)
        show_image(image)
        return f"Made {image.name}."


class SoundDelivery(Delivery):
    def __init__(self, request: Request, place: SoundPlace) -> None:
        self._place = place.place
        self._name = _result_name(request)
        super().__init__(request, scratch_folder())

    def deliver(self, products: list[Product]) -> str:
        scene = bpy.context.scene
        path = str(self.staging / products[0].file)
        if self._place == "sequencer":
            strips = strips_of(scene)
            channel = 1 + max((strip.channel for strip in strips), default=0)
            sound = strips.new_sound(self._name, path, channel, scene.frame_start).sound
            show_in_sequencer(scene)
        else:
            sound = bpy.data.sounds.load(path)
        sound.pack()
        sound.name = self._name
        sound.use_fake_user = True
        sound[RECIPE_PROPERTY] = self._recipe
        sound.filepath = f"//sounds/{bpy.path.clean_name(sound.name)}.wav"
        if self._place == "speaker":
            speaker = bpy.data.speakers.new(sound.name)
            speaker.sound = sound
            holder = bpy.data.objects.new(sound.name, speaker)
            holder.location = scene.cursor.location
            scene.collection.objects.link(holder)
        return f"Made {sound.name}."


def delivery_for(request: Request, arguments: Arguments) -> Delivery:
    match TASKS[request.task].result:
        case Result.STILL | Result.TEXTON:
            return ImageDelivery(request, ImagePlace.among(arguments), scratch_folder())
        case Result.SEQUENCE:
            return FolderDelivery(request, FolderPlace.among(arguments))
        case Result.SOUND:
            return SoundDelivery(request, SoundPlace.among(arguments))
        case Result.PREVIEW:
            return PreviewDelivery(request, scratch_folder())
