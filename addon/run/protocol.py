"""The files through which Blender and its child talk, all in one private folder.

Only plain types cross over, because the package has another name in each process.
"""

import pickle
from pathlib import Path

from ...core.settings.spec import Settings
from ..files.picture import Picture
from ..files.recordings import Recording
from ..files.texton import StoredTexton
from ..tasks import TASKS
from ..tasks.request import Loaded, Request

EVENTS = "events.jsonl"  # lines of [kind, value]
PREVIEW = "preview.npy"
LOG = "log.txt"
_REQUEST = "request.pickle"


_KINDS: dict[str, type[Loaded]] = {kind.__name__: kind for kind in (Picture, StoredTexton, Recording)}


def save_request(request: Request[Settings], folder: Path) -> None:
    inputs = {key: (type(item).__name__, vars(item)) for key, item in request.inputs.items()}
    plain = request.task, vars(request.settings), inputs, request.photos, request.weights
    with (folder / _REQUEST).open("wb") as file:
        pickle.dump(plain, file, pickle.HIGHEST_PROTOCOL)


def load_request(folder: Path) -> Request[Settings]:
    with (folder / _REQUEST).open("rb") as file:
        task, settings, inputs, photos, weights = pickle.load(file)
    loaded = {key: _KINDS[kind](**values) for key, (kind, values) in inputs.items()}
    return Request(task, TASKS[task].settings(**settings), loaded, photos, weights)
