"""The settings of the jobs that start from a material instead of a photo."""

from dataclasses import dataclass

from ...core.settings.canvas import LARGEST_SIDE
from ...core.settings.spec import Choice, Settings, setting
from ..files.engines import ENGINES

EXPORT, SAVE_ASSET = "export", "save_asset"
MATERIAL = "material"  # the key of a request's snapshot
PLAIN_FOLDER = "plain"  # Maps in here are for Assign Baked, and are not published.
BESIDE_OBJ = Choice(
    "obj", "Beside an OBJ", "The packed images as they are, which Blender's OBJ exporter does not copy"
)


@dataclass(frozen=True)
class ExportSettings(Settings):
    preset: str = setting(
        "gltf", "Preset", "Names, packing and normals", choices=(*ENGINES.values(), BESIDE_OBJ)
    )
    folder: str = setting("", "Folder", "Where the maps go; // is the folder of the .blend", unit="folder")
    result_name: str = setting("", "Name", "What the files are named after; empty takes the material's name")
    overwrite: bool = setting(False, "Overwrite", "Replace files of the same names")
    bake: bool = setting(False, "Bake", "Write the maps for the object's UV map, instead of one tile")
    bake_size: int = setting(
        2048,
        "Resolution",
        "Side of baked maps, and of a tile that has no image to take its size from",
        limits=(16, LARGEST_SIDE),
        unit="pixels",
    )
    put_on: bool = setting(
        False,
        "Assign Baked",
        "Bake, and give the object a plain material of the maps, which every exporter can read. "
        "The old material stays in the file",
    )
    flipbook: bool = setting(
        False, "Flipbook", "Write all frames of the material's loop, on one sheet for each map"
    )


@dataclass(frozen=True)
class AssetSettings(Settings):
    folder: str = setting("", "Folder", "The asset library's folder", unit="folder")
    result_name: str = setting("", "Name", "The asset's name; empty takes the material's")
    overwrite: bool = setting(False, "Overwrite", "Replace an asset file of the same name")


MATERIAL_JOBS: dict[str, type[Settings]] = {EXPORT: ExportSettings, SAVE_ASSET: AssetSettings}
