"""Finding the numbered frames of a clip."""

import re
from pathlib import Path

from .formats import IMAGE_ENDINGS


def is_frames(path: Path) -> bool:
    """Whether a clip is a folder or a frame, and no movie."""
    return path.is_dir() or path.suffix.lower() in IMAGE_ENDINGS


def numbered_frames(path: Path) -> list[Path]:
    """The longest run of numbered images in a folder, or the longest that one image belongs to.

    Any number in a name may be the one that counts, as in fire_0001_4k.png.
    """
    runs: dict[tuple[str, str], list[tuple[int, Path]]] = {}
    for file in sorted((path if path.is_dir() else path.parent).iterdir()):
        if file.suffix.lower() not in IMAGE_ENDINGS or file.name.startswith("."):
            continue
        name = file.stem.lower() + file.suffix.lower().replace("jpeg", "jpg").replace("tiff", "tif")
        for match in reversed(list(re.finditer(r"\d+", name))):
            runs.setdefault((name[: match.start()], name[match.end() :]), []).append((int(match[0]), file))
    found = [[file for _, file in sorted(run)] for run in runs.values()]
    if path.is_dir():
        return max(found, key=len, default=[])
    return max((run for run in found if path in run), key=len, default=[path])
