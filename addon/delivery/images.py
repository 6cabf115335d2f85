"""Results that become images, and go on materials."""

import itertools
from pathlib import Path
from typing import Any

import bpy

from ...core.arrays import Image
from ...core.errors import InputError
from ..files.mesh import MeshData
from ..files.names import blend_relative, file_stem, with_home
from ..files.product import Product
from ..files.staging import move_folder, placing
from ..files.texton import texton_role
from ..media.products import aspect_of, can_be_packed, for_exporters, load_product, pack_product, rename
from ..media.unwrapping import add_uv_map, follow_uv_map, in_object_mode
from ..nodes import placement
from ..nodes.displacement import kept_displacement
from ..nodes.effects.lookups import require_images
from ..nodes.effects.stack import make_flow, new_images, require_refittable, take_off
from ..nodes.effects.survey import require_readable
from ..nodes.liquids import set_up_for
from ..nodes.materials import lacks_uvs, put_on
from ..nodes.real_size import ShownPhoto, estimate_size, keep_real_size, lacks_size_for
from ..nodes.surface import kept_strength
from ..nodes.wiring import Wiring
from ..tasks import TASKS
from ..tasks.cover_mesh import MESH
from ..tasks.flows import OBSTACLES
from ..tasks.request import Request
from ..tasks.settings import UseSettings
from ..tasks.synthesize import SYNTHESIZE
from .base import Delivered, Delivery, Origin, result_name
from .places import FolderPlace, ImagePlace
from .results import mark_as_try, remove_replaced, results_in
from .rough import hide_rough, show_rough
from .targets import Targets


def lacks_home(folder: str) -> bool:
    return not bpy.data.filepath and not with_home(bpy.path.abspath(folder)).is_absolute()


def _named(products: list[Product], name: str) -> list[tuple[Product, str]]:
    names = (f"{name}_{texton_role(product) or product.role}" for product in products[1:])
    return list(zip(products, [name, *names], strict=True))


def _is_plain_tile(request: Request) -> bool:
    """Return whether a result shows photos, and may lie on its object at any size."""
    task, settings = TASKS[request.task], request.settings
    is_tile = task.result_tiles and not task.reads("mesh") and getattr(settings, "tiling", "both") == "both"
    is_placed = getattr(settings, "real_speed", 0) or {OBSTACLES.name, "layout"} & request.inputs.keys()
    return is_tile and bool(request.photos) and not is_placed


class ImageDelivery(Delivery):
    """Packed into the .blend."""

    def __init__(self, request: Request, origin: Origin, place: ImagePlace, near: Path) -> None:
        self._targets = None if place.material == "none" else Targets.of(place.material, place.selected)
        mesh = request.inputs.get(MESH.name)
        self._uv_map = mesh.uv_map if isinstance(mesh, MeshData) else None
        self._unwrapping = (mesh.name, mesh.new_uvs) if isinstance(mesh, MeshData) else ("", None)
        if self._targets and mesh:  # the result suits no other object
            self._targets = Targets(place.material, (mesh.name,), "")
        self._name = place.result_name or result_name(request)
        self._use = request.settings.use_as if isinstance(request.settings, UseSettings) else "color"
        self._has_obstacles = OBSTACLES.name in request.inputs
        self._liquid = getattr(request.settings, "liquid", "none")
        self._is_level_trim = getattr(request.settings, "tiling", "") == "horizontal"
        self._notes: list[str] = []
        self._warnings: list[str] = []
        self._task = TASKS[request.task]
        self._require_material()
        super().__init__(request, origin, near)
        if self._targets and origin.is_button and _is_plain_tile(request):
            is_new = self._targets.choice == "new"
            self.estimates_size = is_new or lacks_size_for(self._targets.current, self._recipe)

    def show_preview(self, picture: Image) -> None:
        is_texture = self._task.name == SYNTHESIZE.name and self._use == "color"
        if self._targets and self._origin.is_button and is_texture:
            show_rough(self._targets.current, picture)

    def close(self) -> None:
        hide_rough()
        super().close()

    def _require_material(self) -> None:
        if self._targets and self._task.changes_material:
            require_images(self._targets.current)
            require_readable(self._targets.current)
        elif self._targets and self._targets.choice == "active":
            require_refittable(self._targets.current)

    def _images(self, products: list[Product]) -> list[bpy.types.Image]:
        if all(can_be_packed(product, self.staging) for product in products):
            named = _named(products, self._name)
            return [pack_product(product, self.staging, name, self._recipe) for product, name in named]
        self._warnings.append("The result is too large to pack, so it stays on disk.")
        home = Path(bpy.data.filepath).parent / "textures" if bpy.data.filepath else Path.home() / "Texloom"
        return self._images_on_disk(products, home, bool(bpy.data.filepath))

    def _images_on_disk(
        self, products: list[Product], parent: Path, is_relative: bool
    ) -> list[bpy.types.Image]:
        """In a new folder, so that an earlier result is never touched."""
        stem = file_stem(self._name)
        names = (f"{stem}_{number}" if number > 1 else stem for number in itertools.count(1))
        folder = next(parent / name for name in names if not (parent / name).exists())
        self._is_unplaced = True
        with placing(self.staging):
            parent.mkdir(parents=True, exist_ok=True)
            move_folder(self.staging, folder)
        home = Path(bpy.data.filepath).parent
        self._notes.append(f"Its files are in {blend_relative(folder, home) if is_relative else folder}.")
        images = []
        for product, name in _named(products, self._name):
            image = load_product(product, folder, name, self._recipe)
            if is_relative:
                image.filepath_raw = blend_relative(Path(image.filepath_raw), home)
            images.append(image)
        return images

    def _wire(
        self, targets: Targets, images: list[bpy.types.Image], products: list[Product]
    ) -> tuple[str, set[Any]]:
        """Returns where they went, and the images that were there."""
        if self._task.changes_material:
            displaced = set(results_in(targets.current))
            make_flow(targets.current, images[0])
            return f" for {targets.current.name}", displaced
        self._warnings += targets.warnings()
        material = targets.material_for(self._name, self._subject)
        displaced, before = set(results_in(material)), ShownPhoto.of(material)
        needs_size = self.estimates_size and lacks_size_for(material, self._recipe)
        put_on(material, targets.objects)
        with kept_displacement(material), set_up_for(material, self._liquid):
            if self._uv_map is not None:
                take_off(material)
            with new_images(material), kept_strength(material):
                wiring = Wiring(material, any(map(lacks_uvs, targets.objects[:1])))
                wiring.show_all(images, products, self._use)
            is_fitted = self._place(wiring, images[0], products[0])
            if is_fitted and needs_size:
                estimate_size(material, products[0].brick_length)
            elif is_fitted:
                keep_real_size(material, before)
        for target in targets.objects:
            follow_uv_map(target, self._uv_map)
        return f" on {targets.summary(material)}", displaced

    def _place(self, wiring: Wiring, image: bpy.types.Image, product: Product) -> bool:
        """Return whether the images are a tile that was fitted to its objects."""
        material = wiring.material
        if self._uv_map is not None or self._has_obstacles:  # These lie where the UV map has them.
            placement.pin_to_uv_map(material)
            if self._uv_map is not None:
                wiring.use_uv_map(self._uv_map)
            return False
        placement.set_box(material, wiring.is_box)
        if self._task.repairs_photo or product.tiles:
            return False
        placement.fit_to_tile(material, aspect_of(image, product), self._is_level_trim)
        return True

    def _replace_last_try(
        self, images: list[bpy.types.Image], products: list[Product], displaced: set[Any]
    ) -> None:
        remove_replaced(images[0], displaced)
        for image, (_, name) in zip(images, _named(products, self._name), strict=True):
            rename(image, name)
            mark_as_try(image, self._subject)

    def _add_uv_map(self) -> None:
        name, uvs = self._unwrapping
        if uvs is not None and name in bpy.data.objects:
            with in_object_mode():
                self._uv_map = add_uv_map(bpy.data.objects[name], uvs)

    def deliver(self, products: list[Product]) -> Delivered:
        hide_rough()
        self._require_material()  # The artist may have changed it during the job.
        self._add_uv_map()
        if self._targets:
            products = [for_exporters(product, self.staging) for product in products]
        images = self._images(products)
        self._register(images, products)
        place, displaced = self._wire(self._targets, images, products) if self._targets else ("", set())
        if self._origin.is_try:
            self._replace_last_try(images, products, displaced)
        is_on_material = self._targets is not None and not self._task.changes_material
        summary = f"Made {images[0].name}{place}."
        return Delivered(summary, images, products, is_on_material, self._notes, self._warnings)


class FolderDelivery(ImageDelivery):
    """Sequences, which cannot be packed."""

    def __init__(self, request: Request, origin: Origin, place: FolderPlace) -> None:
        if lacks_home(place.folder):
            raise InputError(
                "Frames live on disk: save the .blend to keep them beside it, or choose a folder."
            )
        chosen = with_home(bpy.path.abspath(place.folder))
        self._is_relative = place.folder.startswith("//") or not chosen.is_absolute()
        self._parent = Path(bpy.data.filepath).parent / chosen
        super().__init__(request, origin, place, self._parent)

    def _images(self, products: list[Product]) -> list[bpy.types.Image]:
        return self._images_on_disk(products, self._parent, self._is_relative)
