"""The files that a sequence consists of."""

import re
from pathlib import Path

from ...core.inputs.maps import NEUTRAL, OTHER_ROLE

MOVIE_FILE = "movie.mp4"
_SUBFOLDERS = "|".join([*NEUTRAL, OTHER_ROLE.pattern, "flow"])
_OUR_FILES = re.compile(
    rf"(({_SUBFOLDERS})/)?((frame|flow)_\d{{4}}|flipbook_\d+x\d+)\.(png|exr)|movie\.mp4|recipe\.json"
)


def sequence_files(folder: Path) -> list[Path]:
    """The files in a folder that a sequence consists of."""
    paths = [*folder.glob("*"), *folder.glob("*/*")] if folder.is_dir() else []
    return sorted(path for path in paths if _OUR_FILES.fullmatch(path.relative_to(folder).as_posix()))
