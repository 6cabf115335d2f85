"""From paths to what a request holds. Blender is started only for files that need it."""

import sys
from pathlib import Path

from ...core.errors import InputError
from ..files.mesh import MeshData
from ..files.names import shown_name
from ..files.picture import Picture, read_uses
from ..files.plain_images import read_plain
from ..files.recordings import Recording
from ..files.siblings import sibling_maps
from ..files.texton import TEXTON_ENDING, read_texton
from ..tasks.companions import FoundMaps
from ..tasks.request import Loaded
from ..tasks.settings import MeshPartSettings
from .blender import require_blender


def read_picture(path: Path) -> Picture:
    if "bpy" not in sys.modules and (picture := read_plain(path)):
        return picture
    require_blender()
    from ..media.image_files import read_file

    return read_file(path)


class FileReader:
    def read(self, source: str | Path, kind: str) -> Loaded:
        path = Path(source)
        if kind == "image":
            return read_texton(path) if path.suffix.lower() == TEXTON_ENDING else read_picture(path)
        if not path.exists():
            raise InputError(f"There is no file {source}.")
        return Recording(shown_name(path), str(path.absolute()), kind)

    def read_mesh(self, source: str | Path, settings: MeshPartSettings, has_weights: bool) -> MeshData:
        require_blender()
        from ..media.mesh_files import read_mesh_file

        return read_mesh_file(Path(source), settings.part, settings.vertex_group if has_weights else None)

    def other_maps(self, source: str | Path, place: str) -> FoundMaps:
        if place != "files":
            raise InputError("The command line has no materials: use --maps files.")
        siblings = sibling_maps(Path(source))
        return FoundMaps(read_uses(siblings.maps, read_picture), list(map(shown_name, siblings.left)))
