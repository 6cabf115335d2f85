"""A texture for one mesh's UV map."""

from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path

from ...core.errors import InputError
from ...core.inputs.maps import Maps, Texture
from ...core.jobs.cover_mesh import MeshInputs, run_mesh_cover
from ...core.monitor import Monitor
from ...core.settings.mesh import MeshSettings
from ...core.settings.spec import setting
from ...core.transforms.udim import Sheet
from ..files.mesh import MeshData
from ..files.product import Product, as_udim_set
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
    "Extras",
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


def _tile(texture: Texture, sheet: Sheet, number: int) -> Texture:
    if not isinstance(texture, Maps):
        return sheet.tile(texture, number)
    maps = copy(texture)  # It keeps its kind of normals.
    maps.update({role: sheet.tile(image, number) for role, image in texture.items()})
    return maps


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
    sheet = Sheet.of(mesh.uvs)
    inputs = MeshInputs(mesh.triangles, sheet.uvs, strokes, second, mesh.weights, request.mask("ignore"))
    with_more_maps = writer.maps if settings.liquid != "none" else None
    whole = replace(settings, width=settings.width * sheet.columns, height=settings.height * sheet.rows)
    texture = run_mesh_cover(request.photo(), inputs, whole, monitor.part(0, 0.95), with_more_maps)
    if not sheet.numbers:
        return writer.still(texture, folder)
    return as_udim_set([writer.still(_tile(texture, sheet, one), folder, f".{one}") for one in sheet.numbers])


COVER_MESH = Task(
    "cover_mesh",
    "Mesh Texture",
    "Make a texture for the active object's UV map that shows no seam and follows its shape",
    _Settings,
    (EXEMPLAR, MESH, _SECOND, IGNORE, *NAMED_MAPS),
    _run,
    icon="MESH_MONKEY",
)
