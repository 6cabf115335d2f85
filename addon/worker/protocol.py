"""The files through which Blender and its child talk, all in one private folder.

Only plain types cross over, because the package has another name in each process.
"""

import pickle
from pathlib import Path

from ..tasks.base import Request
from ..tasks.picture import Picture

EVENTS = "events.jsonl"  # lines of [kind, value]
PREVIEW = "preview.npy"
LOG = "log.txt"
_REQUEST = "request.pickle"


def save_request(request: Request, folder: Path) -> None:
    plain = vars(request) | {"pictures": {name: vars(picture) for name, picture in request.pictures.items()}}
    with (folder / _REQUEST).open("wb") as file:
        pickle.dump(plain, file, pickle.HIGHEST_PROTOCOL)


def load_request(folder: Path) -> Request:
    with (folder / _REQUEST).open("rb") as file:
        plain = pickle.load(file)
    return Request(
        **plain | {"pictures": {name: Picture(**held) for name, held in plain["pictures"].items()}}
    )
