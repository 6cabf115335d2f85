"""Files appear whole or not at all: they are made in a hidden folder and then renamed."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...core.errors import InputError


def write_whole(path: Path, data: bytes) -> None:
    partial = path.with_name(f".{secrets.token_hex(4)}.part")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def make_staging(place: Path) -> Path:
    """A hidden folder on the disk of `place`, which need not exist yet."""
    existing = next(folder for folder in (place, *place.absolute().parents) if folder.exists())
    staging = existing / f".texloom-{secrets.token_hex(4)}"
    try:
        staging.mkdir()
    except OSError as error:
        raise InputError(f"Cannot write in {existing}: {error.strerror}.") from None
    return staging


@contextmanager
def staged(place: Path) -> Iterator[Path]:
    staging = make_staging(place)
    try:
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def publish(moves: dict[Path, Path], overwrite: bool) -> None:
    """Move staged files to their places, or none of them if a place is taken."""
    for target in moves.values():
        require_free(target, overwrite)
    for source, target in moves.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        source.replace(target)


def require_free(target: Path, overwrite: bool) -> None:
    if target.is_dir():
        raise InputError(f"{target} is a folder: give the name of a file.")
    if target.exists() and not overwrite:
        raise InputError(f"{target} already exists: choose another name, or pass --overwrite.")
