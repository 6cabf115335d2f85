"""File names as text, and folders as users type them."""

import os
import re
from pathlib import Path


def shown_name(path: Path) -> str:
    """Valid Unicode, which Blender needs. Old archives leave names in Latin-1."""
    try:
        path.name.encode()
    except UnicodeEncodeError:
        return path.name.encode(errors="surrogateescape" if os.name == "posix" else "replace").decode(
            "latin-1"
        )
    return path.name


def with_home(text: str) -> Path:
    """Unlike `Path.expanduser`, it leaves a name alone that merely starts with a tilde."""
    return Path(os.path.expanduser(text))


def blend_relative(path: Path, blend_folder: Path) -> str:
    """As Blender writes a relative path. There is none to another drive."""
    try:
        return "//" + Path(os.path.relpath(path, blend_folder)).as_posix()
    except ValueError:
        return str(path)


def file_stem(name: str) -> str:
    """Return a name that any system takes for a file, and that leads into no other folder."""
    return re.sub(r"[^\w-]", "_", name)
