"""Checking what Blender has written. On a full disk its writers stop without a word."""

from pathlib import Path

from ...core.errors import InputError
from .headers.reading import mapped, read_header
from .movies import movie_header

_TGA_END, _BLEND_END = b"TRUEVISION-XFILE.\0", b"ENDB"
_BLEND_TAIL = 32  # bytes of a .blend's last block


def _is_whole(path: Path, frames: int) -> bool:
    with mapped(path) as data:
        match path.suffix.lower():
            case ".mp4":
                return movie_header(data).count == frames
            case ".tga":
                return data[-len(_TGA_END) :] == _TGA_END
            case ".blend":
                return _BLEND_END in data[-_BLEND_TAIL:]
        try:
            return bool(read_header(data, path.name).format)
        except InputError:
            return False


def require_written(path: Path, frames: int = 1) -> None:
    if not path.is_file() or not _is_whole(path, frames):
        raise InputError(f"The {path.suffix} file was cut short as it was written: the disk may be full.")
