"""Which files a batch wrote, so that a rerun can tell what is done, what is stale and what is not its own."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ..files.frames import is_frames, numbered_frames
from ..files.names import blend_relative
from ..files.product import Product
from ..files.siblings import sibling_maps
from ..files.staging import move, move_folder, placing, retried, write_whole
from ..run.command import Command
from ..tasks import TASKS

FOLDER = ".texloom"
ASSETS = "assets"  # in place of a task, for the command that writes the asset file
_VERSION = 2  # version 1 does not name the batch file


def digest(path: Path) -> str:
    if path.is_dir():
        listing = "".join(file.name + digest(file) for file in sorted(path.iterdir()) if file.is_file())
        return hashlib.sha256(listing.encode()).hexdigest()
    if not path.is_file():
        return ""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def fingerprint(command: Command) -> str:
    """Of the arguments and of the inputs' contents, but not of where the project lies."""
    arguments = command.arguments | {"task": command.task, "output": None}
    paths = []
    if command.task != ASSETS:
        arguments |= {item.name: None for item in TASKS[command.task].inputs if item.name in arguments}
        paths = command.input_paths
    if arguments.get("maps") == "files":
        paths += [use.source for path in paths for use in sibling_maps(path).maps.values()]
    if paths and TASKS[command.task].reads("clip"):
        paths += [
            frame for path in paths if path.is_file() and is_frames(path) for frame in numbered_frames(path)
        ]
    contents = [(path.name, digest(path)) for path in paths]
    return hashlib.sha256(json.dumps([arguments, contents], sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True)
class Ledger:
    """The entry of one output. It is written before the files move, so a kill in between loses nothing."""

    output: Path
    batch: Path  # the batch file that asks for it

    @property
    def _owner(self) -> str:
        """From the output, so that a project can be moved."""
        return blend_relative(self.batch, self.output.parent)

    @property
    def _path(self) -> Path:
        return self.output.parent / FOLDER / f"{self.output.name}.json"

    def read(self) -> dict[str, Any]:
        try:
            entry = json.loads(self._path.read_text())
            return entry if entry["version"] in (1, _VERSION) else {}
        except (OSError, ValueError, KeyError, TypeError):
            return {}

    def is_current(self, wanted: str) -> bool:
        entry = self.read()
        return entry.get("fingerprint") == wanted and all(
            digest(self.output.parent / name) == own for name, own in entry["files"].items()
        )

    def _own_files(self) -> dict[str, str]:
        entry = self.read()
        recorded = [*entry.get("replaced", {}).items(), *entry.get("files", {}).items()]
        inside = (
            (name, own)
            for name, own in recorded
            if not Path(name).is_absolute() and ".." not in Path(name).parts
        )
        return {name: own for name, own in inside if digest(self.output.parent / name) == own}

    def require_replaceable(self, names: list[str], overwrite: bool) -> dict[str, str]:
        own, owner = self._own_files(), self.read().get("batch", self._owner)
        if own and owner != self._owner and not overwrite:
            raise InputError(
                f"{self.output} was written by the batch {Path(owner).name}: "
                "choose another name, or pass --overwrite."
            )
        for path in (self.output.parent / name for name in names if name not in own):
            if path.is_file() and not overwrite:
                raise InputError(f"{path} is not as this batch wrote it: move it away, or pass --overwrite.")
        return own

    def publish(self, staging: Path, wanted: str, products: list[Product], overwrite: bool) -> None:
        files = {
            path.relative_to(staging).as_posix(): digest(path)
            for path in sorted(staging.rglob("*"))
            if path.is_file()
        }
        replaced = self.require_replaceable(list(files), overwrite)
        entry = {
            "version": _VERSION,
            "batch": self._owner,
            "fingerprint": wanted,
            "files": files,
            "replaced": replaced,
            "products": [
                {name: value for name, value in vars(one).items() if name != "photo_width"}
                for one in products
            ],
        }
        write_whole(self._path, json.dumps(entry).encode())
        with placing(staging):
            for name in replaced.keys() - files.keys():
                retried((self.output.parent / name).unlink)
            if (staging / self.output.name).is_dir() and not self.output.exists():
                move_folder(staging / self.output.name, self.output)
                return
            for name in files:
                (self.output.parent / name).parent.mkdir(exist_ok=True)
                move(staging / name, self.output.parent / name)
