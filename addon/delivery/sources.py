"""The files that a result was made of."""

import json
from collections.abc import Mapping
from pathlib import Path

import bpy

from ..files.names import blend_relative

SOURCES_PROPERTY = "texloom_sources"  # beside the recipe, which travels with files and so holds no paths


def source_paths(paths: Mapping[str, Path]) -> str:
    """As JSON, by name: the full path, and the path from the .blend in case both are moved."""
    home = Path(bpy.data.filepath).parent
    return json.dumps(
        {
            name: [str(path), *([blend_relative(path, home)] if bpy.data.filepath else [])]
            for name, path in paths.items()
        }
    )
