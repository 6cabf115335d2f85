"""The Export job, as the second Blender runs it."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Planes
from ...core.errors import InputError
from ...core.inputs.maps import holds_color
from ...core.memory import free_memory
from ...core.monitor import Monitor
from ...core.transforms.color import linear_to_srgb, srgb_to_linear, transform
from ..files.engines import ENGINES, write_for_engine, write_map
from ..files.flipbook import Flipbook
from ..files.names import file_stem
from ..files.product import Product
from ..files.snapshot import Snapshot
from ..files.staging import write_whole
from ..media.color_spaces import working_to_rec709
from ..nodes.effects.lookups import lookups_of
from ..nodes.graph import Shown, shown_nodes
from ..nodes.tracing import is_made_for_mesh
from ..tasks.materials import PLAIN_FOLDER, ExportSettings
from .baker import Baker
from .limits import lies_on_uv_map
from .motion import loop_of, required_loop, write_flow_map
from .on_mesh import OnMesh, freeze
from .on_tile import OnTile, image_shape, main_image
from .probe import Probe
from .snapshots import keep_one_output, open_snapshot

_VERSION = 1  # of the description
_SAMPLES = 4  # for each pixel of a bake, on which a tile may be very small
_BAKING_BYTES, _KEPT_BYTES = 260, 100  # for each pixel that is baked at once, and that is written


def _stand_in(material: Any) -> Any:
    """Return an object for a material that is on none, or on one that is no mesh."""
    mesh = bpy.data.meshes.new("Tile")
    mesh.materials.append(material)
    target = bpy.data.objects.new("Tile", mesh)
    bpy.context.scene.collection.objects.link(target)
    return target


def _layout(
    material: Any, target: Any, shown: list[Shown], settings: ExportSettings
) -> tuple[Baker, OnMesh | OnTile]:
    """An image that was made for the mesh is no tile, and is baked pixel for pixel without being asked."""
    main, is_mesh = main_image(material, shown), target is not None and target.type == "MESH"
    is_asked = settings.bake or settings.put_on or (settings.flipbook and lookups_of(material).flow_map)
    is_for_mesh = is_mesh and main and (lies_on_uv_map(main.node) or is_made_for_mesh(main.node.image))
    if not (is_asked or any(one.node.type.startswith("TEX_") for one in shown)):
        raise InputError(
            f"The material {material.name} has no image maps: generate a texture on it, or turn on Bake."
        )
    target = target if is_mesh or is_asked else _stand_in(material)
    freeze(material, target)
    baker = Baker(material, target)
    if is_asked:
        return baker, OnMesh.of(baker, shown, (settings.bake_size,) * 2, _SAMPLES)
    if is_for_mesh:
        return baker, OnMesh.of(baker, shown, image_shape(main.node.image), 1)
    return baker, OnTile.of(baker, settings.bake_size)


def _require_memory(layout: OnMesh | OnTile) -> None:
    needed = np.prod(layout.shape, dtype=float) * (_BAKING_BYTES + _KEPT_BYTES * max(1, len(layout.tiles)))
    if needed > free_memory():
        raise InputError(
            f"These maps need about {needed / 1e9:.0f} GB of memory, which is not free: make them smaller."
        )


def _displayed(maps: dict[str, Planes]) -> dict[str, Planes]:
    colors = {role: transform(working_to_rec709(), maps[role]) for role in filter(holds_color, maps)}
    return maps | {role: linear_to_srgb(np.maximum(planes, 0)) for role, planes in colors.items()}


def _stacked(layout: OnMesh | OnTile, probe: Probe, monitor: Monitor) -> dict[str, Planes]:
    """Return the maps with their UDIM tiles below each other, so that all tiles are encoded alike."""
    every = list(map(_displayed, layout.maps(probe, monitor)))
    return {role: np.concatenate([maps.pop(role) for maps in every], 1) for role in list(every[0])}


def _sheets(
    layout: OnMesh | OnTile, probe: Probe, frames: range, monitor: Monitor
) -> tuple[dict[str, Planes], dict[str, Any]]:
    if layout.tiles:
        raise InputError("A flipbook cannot hold UDIM tiles: turn off Flipbook.")
    books: dict[str, Flipbook] = {}
    for number, part in enumerate(monitor.parts(len(frames))):
        bpy.context.scene.frame_set(frames[number])
        for role, planes in _stacked(layout, probe, part).items():
            if role not in books:
                books[role] = Flipbook(len(frames), planes.transpose(1, 2, 0))
            books[role].add(number, planes.transpose(1, 2, 0))
    for note in books["color"].notes:
        monitor.warn(note)
    grid = {"columns": books["color"].columns, "rows": books["color"].rows, "frames": len(frames)}
    return {role: book.sheet.transpose(2, 0, 1) for role, book in books.items()}, {"flipbook": grid}


def _fit_height(maps: dict[str, Planes], probe: Probe) -> dict[str, float]:
    """Bring the height between 0 and 1, in place, and return what those stand for."""
    if not probe.height:
        return {}
    depth, midlevel = probe.height.fitted(float(maps["height"].min()), float(maps["height"].max()))
    maps["height"] = np.clip(midlevel + maps["height"] / np.float32(depth), 0, 1)
    return {"height_depth": float(f"{depth:.6g}"), "height_midlevel": round(midlevel, 6)}


def _write_plain(maps: dict[str, Planes], tiles: Sequence[int], folder: Path) -> list[Product]:
    """Write one map for each role, for a material in Blender."""
    (folder / PLAIN_FOLDER).mkdir()
    return [write_map(role, planes, f"{PLAIN_FOLDER}/{role}", folder, tiles) for role, planes in maps.items()]


def _fit_emission(maps: dict[str, Planes]) -> dict[str, float]:
    """Bring the emission between 0 and 1, in place, and return its strength. A .glb can hold no more."""
    if "emission" not in maps:
        return {}
    light = srgb_to_linear(maps["emission"])
    strength = max(1.0, round(float(light.max()), 4))
    maps["emission"] = linear_to_srgb(light / np.float32(strength))
    return {"emission_peak": strength}


def write_maps(snapshot: Snapshot, settings: ExportSettings, folder: Path, monitor: Monitor) -> list[Product]:
    """The first product describes the others. Notes say what is left out."""
    material, target = open_snapshot(snapshot)
    engine, name = ENGINES[settings.preset], file_stem(settings.result_name or snapshot.name)
    shown = shown_nodes(keep_one_output(material, snapshot.engine))
    frames = required_loop(material, shown) if settings.flipbook else range(0)
    if not frames and loop_of(material, shown):
        monitor.warn(f"The material moves, and this is frame {snapshot.frame}. Flipbook writes them all.")
    products, facts = ([], {}) if frames else write_flow_map(material, engine, name, folder)
    baker, layout = _layout(material, target, shown, settings)
    _require_memory(layout)
    probe, baking = Probe(baker), monitor.part(0.03, 0.9)
    maps, grid = _sheets(layout, probe, frames, baking) if frames else (_stacked(layout, probe, baking), {})
    facts |= layout.facts | grid | _fit_height(maps, probe) | {"constants": probe.constants}
    products = write_for_engine(maps, engine, name, folder, layout.tiles) + products
    facts |= _fit_emission(maps)
    if settings.put_on:
        products += _write_plain(maps, layout.tiles, folder)
    for note in dict.fromkeys([*layout.notes, *probe.notes]):
        monitor.warn(note)
    description = {"version": _VERSION, "fps": snapshot.fps} | facts
    write_whole(folder / f"{name}.texloom.json", json.dumps(description, indent=2).encode())
    return [Product(f"{name}.texloom.json", "", "NONE"), *products]
