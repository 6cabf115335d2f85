"""Which of some files, or of a folder's, are photos, and not the other maps of one."""

from pathlib import Path

from ...core.errors import InputError
from ...core.inputs.exemplar import MOST_EXEMPLARS
from .formats import IMAGE_ENDINGS
from .map_names import is_named_as
from .names import shown_name
from .siblings import sibling_maps

_MOST_FILES = 8 * MOST_EXEMPLARS  # Each file is compared with all the others.


def without_maps(paths: list[Path]) -> list[Path]:
    """Return the photos. Of a whole set, that is only its colour map."""
    maps = {use.source for path in paths for use in sibling_maps(path).maps.values()}
    colors = [path for path in paths if path not in maps]
    return [path for path in colors if is_named_as("color", path.stem) or not maps] or colors or paths


def images_in_folder(folder: Path) -> list[Path]:
    files = (path for path in sorted(folder.iterdir()) if not path.name.startswith("."))
    return [path for path in files if path.suffix.lower() in IMAGE_ENDINGS and path.is_file()]


def photos_in(folder: Path, most: int) -> list[Path]:
    """Return a folder's photos. Texture libraries often put them one folder down."""
    inner = folder / "textures"
    files = images_in_folder(folder) or (images_in_folder(inner) if inner.is_dir() else [])
    if not files:
        raise InputError(
            f"The folder {shown_name(folder)} holds no images: choose a photo, or a folder of maps."
        )
    photos = without_maps(files) if len(files) <= _MOST_FILES else files
    if len(photos) > most:
        raise InputError(f"The folder {shown_name(folder)} holds {len(photos)} photos: choose among them.")
    return photos
