"""The files through which Blender and its child talk, all in one private folder.

Only JSON and arrays cross over: in each process the package has another name, and numpy perhaps another
version.
"""

import itertools
import json
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from ...core.monitor import Corrections
from ...core.settings.spec import Settings
from ..files.mesh import MeshData
from ..files.picture import Picture
from ..files.recordings import Recording
from ..files.snapshot import Snapshot
from ..files.texton import StoredTexton
from ..tasks import TASKS
from ..tasks.materials import MATERIAL_JOBS
from ..tasks.request import Loaded, Request

EVENTS = "events.jsonl"  # lines of [kind, value]
PREVIEW = "preview.npy"
CORRECTIONS = "corrections.npz"
LOG = "log.txt"
IDLE_SECONDS = 300  # after which a child ends, and so frees its memory
_REQUEST = "request.json"

_KINDS: dict[str, type[Loaded]] = {
    kind.__name__: kind for kind in (Picture, StoredTexton, Recording, MeshData, Snapshot)
}


def save_request(request: Request[Settings], folder: Path) -> None:
    numbers = itertools.count()

    def as_plain(value: object) -> object:
        if isinstance(value, np.ndarray):
            file = f"{next(numbers)}.npy"
            np.save(folder / file, value)
            return {"array": file}
        if isinstance(value, Picture):
            value = value.compact()
        return {"kind": type(value).__name__, "fields": vars(value)}

    plain = {item.name: getattr(request, item.name) for item in fields(request)}
    plain["settings"] = vars(request.settings)
    (folder / _REQUEST).write_text(json.dumps(plain, default=as_plain))


def load_request(folder: Path) -> Request[Settings]:
    def from_plain(value: dict[str, Any]) -> object:
        if value.keys() == {"array"}:
            return np.load(folder / value["array"])
        return _KINDS[value["kind"]](**value["fields"]) if value.keys() == {"kind", "fields"} else value

    plain = json.loads((folder / _REQUEST).read_text(), object_hook=from_plain)
    kind = MATERIAL_JOBS.get(plain["task"]) or TASKS[plain["task"]].settings
    return Request(**plain | {"settings": kind(**plain["settings"])})


def save_corrections(corrections: Corrections, folder: Path) -> None:
    np.savez(folder / CORRECTIONS, **vars(corrections))


def load_corrections(folder: Path) -> Corrections:
    with np.load(folder / CORRECTIONS) as arrays:
        return Corrections(**{name: array if array.ndim else array.item() for name, array in arrays.items()})
