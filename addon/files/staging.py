"""Files appear whole or not at all: they are made in a hidden folder and then renamed."""

import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pathlib import Path

from ...core.errors import InputError
from ..errors import sentence
from .owners import has_ended, machine

_WAITS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # seconds
_KEPT = "kept"  # This empty file marks a hidden folder that no later run may clear.


class UnplacedError(InputError):
    """Finished files could not be moved. Their folder must be kept."""

    def __init__(self, error: OSError, staging: Path) -> None:
        super().__init__(f"{sentence(error)} The finished files are kept in {staging}.")
        with suppress(OSError):
            (staging / _KEPT).touch()


def retried(action: Callable[[], object]) -> None:
    """On Windows, a virus scanner or an indexer may hold a new file for a moment."""
    for wait in _WAITS:
        with suppress(PermissionError):
            action()
            return
        time.sleep(wait)
    action()


def _flush(path: Path) -> None:
    """A network drive may report a full disk only now, and a power cut could leave the file empty."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def move(source: Path, target: Path) -> None:
    if target.exists():
        retried(partial(_flush, source))
    retried(partial(source.replace, target))


def move_folder(source: Path, target: Path) -> None:
    """It is copied if it goes to another drive, or if an open file stops Windows from renaming it."""
    try:
        retried(partial(source.rename, target))
    except OSError:
        shutil.copytree(source, target)
        shutil.rmtree(source, ignore_errors=True)


def write_whole(path: Path, data: bytes) -> None:
    unfinished = path.with_name(f".{secrets.token_hex(4)}.part")
    try:
        unfinished.write_bytes(data)
        move(unfinished, path)
    finally:
        unfinished.unlink(missing_ok=True)


def _clear_abandoned(folder: Path) -> None:
    """Remove the hidden folders of this machine's runs that were killed."""
    with suppress(OSError):
        for staging in folder.glob(f".texloom-{machine()}-*-*"):
            process = staging.name.split("-")[2]
            if process.isdecimal() and has_ended(int(process)) and not (staging / _KEPT).exists():
                shutil.rmtree(staging, ignore_errors=True)


def make_staging(place: Path) -> Path:
    """A hidden folder on the disk of `place`, which need not exist yet."""
    existing = next((folder for folder in (place, *place.absolute().parents) if folder.exists()), None)
    if existing is None:
        raise InputError(f"The drive of {place} is missing: connect it, or choose another folder.")
    _clear_abandoned(existing)
    staging = existing / f".texloom-{machine()}-{os.getpid()}-{secrets.token_hex(3)}"
    try:
        staging.mkdir()
    except OSError as error:
        raise InputError(f"Cannot write in {existing}: {error.strerror}.") from None
    return staging


@contextmanager
def removed_afterwards(folder: Path) -> Iterator[Path]:
    """Unless it holds finished files that could not be moved."""
    is_needed = False
    try:
        yield folder
    except UnplacedError:
        is_needed = True
        raise
    finally:
        if not is_needed:
            shutil.rmtree(folder, ignore_errors=True)


def staged(place: Path) -> AbstractContextManager[Path]:
    return removed_afterwards(make_staging(place))


@contextmanager
def placing(staging: Path) -> Iterator[None]:
    """Around the moving of finished files."""
    try:
        yield
    except OSError as error:
        raise UnplacedError(error, staging) from None


def publish(moves: dict[Path, Path], overwrite: bool) -> None:
    """Move staged files to their places, or none of them if a place is taken."""
    for target in moves.values():
        require_free(target, overwrite)
    with placing(min(source.parent for source in moves)):
        for source, target in moves.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            move(source, target)


def require_free(target: Path, overwrite: bool) -> None:
    if target.is_dir():
        raise InputError(f"{target} is a folder: give the name of a file.")
    if target.exists() and not overwrite:
        raise InputError(f"{target} already exists: choose another name, or pass --overwrite.")
