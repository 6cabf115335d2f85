"""A texture for one mesh's UV map."""

from dataclasses import dataclass
from pathlib import Path

from ...core.errors import InputError
from ...core.jobs.cover_mesh import MeshInputs, run_mesh_cover
from ...core.monitor import Monitor
from ...core.settings.mesh import MeshSettings
from ...core.settings.spec import setting
from ..files.mesh import MeshData
from ..files.product import Product
from .flows import parsed_strokes
from .request import Request
from .settings import FileSettings, MapSettings, MeshPartSettings
from .task import EXEMPLAR, IGNORE, NAMED_MAPS, Input, Task
from .writer import Writer

MESH = Input("mesh", "Mesh", "The object to cover, or a .blend, OBJ, glTF, FBX or USD file", kind="mesh")
_SECOND = Input(
    "second",
    "Second Photo",
    "Shows in a vertex group, or on the selected faces",
    "Second Photo",
    optional=True,
    is_photo=True,
)


@dataclass(frozen=True)
class _Settings(FileSettings, MapSettings, MeshPartSettings, MeshSettings):
    strokes: str = setting(
        "",
        "Strokes",
        "Lines to follow, as JSON: [[[x, y, z], [x, y, z], ...], ...]",
        section="Hidden",
        when=("direction", "strokes"),
        stored_as="mesh_strokes",
    )


def _run(request: Request[_Settings], folder: Path, monitor: Monitor) -> list[Product]:
    mesh, settings, writer = request.inputs[MESH.name], request.settings, Writer(request, monitor)
    assert isinstance(mesh, MeshData)
    if mesh.uvs is None:
        raise InputError(f"{mesh.name} has no UV map: unwrap it, or cover it in Blender, which makes one.")
    if mesh.uv_map:
        monitor.note(
            f"{mesh.name} had no UV map that gives each face its own place, so {mesh.uv_map} is used."
        )
    second = request.photo(_SECOND.name) if _SECOND.name in request.inputs else None
    strokes = parsed_strokes(settings.strokes)
    inputs = MeshInputs(mesh.triangles, mesh.uvs, strokes, second, mesh.weights, request.mask("ignore"))
    with_more_maps = writer.maps if settings.liquid != "none" else None
    texture = run_mesh_cover(request.photo(), inputs, settings, monitor.part(0, 0.95), with_more_maps)
    return writer.still(texture, folder)


COVER_MESH = Task(
    "cover_mesh",
    "Cover the Mesh",
    "Make a texture for the active object's UV map that shows no seam and follows its shape",
    _Settings,
    (EXEMPLAR, MESH, _SECOND, IGNORE, *NAMED_MAPS),
    _run,
    icon="MESH_MONKEY",
)
