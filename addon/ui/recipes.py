"""From a recipe back to the panel, with the files that it was made of."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ...core.settings.spec import implied_settings
from ..delivery.sources import SOURCES_PROPERTY
from ..files.recipe import RECIPE_PROPERTY, Recipe
from ..media.images import path_of
from ..tasks import TASKS
from ..tasks.task import Result
from .properties import Panel, write_settings


def _likely_paths(name: str) -> Iterator[Path]:
    """For results that hold no paths: an image is named after its file."""
    folders = {path_of(image).parent for image in bpy.data.images if image.filepath}
    homes = [Path(bpy.path.abspath(folder)) for folder in ("//", "//textures") if bpy.data.filepath]
    return (folder / Path(name).name for folder in (*homes, *sorted(folders)))


def _found(name: str, kind: str, sources: Mapping[str, list[str]]) -> Any:
    """In this file, or else opened from disk."""
    blocks: Any = bpy.data.sounds if kind == "sound" else bpy.data.images
    known = [Path(bpy.path.abspath(path)) for path in sources.get(name, ())]
    block = blocks.get(name)
    if block and (not known or path_of(block) in known or not any(path.is_file() for path in known)):
        return block
    for path in filter(Path.is_file, known or _likely_paths(name)):
        with suppress(RuntimeError):
            return blocks.load(str(path), check_existing=True)
    return None


def load_recipe(panel: Panel, text: str, sources: str) -> str:
    """Returns a sentence if inputs are gone. Settings newer than the recipe take the values that it had."""
    recipe = Recipe.from_json(text)
    task = TASKS.get(recipe.task)
    if task is None:
        raise InputError(f"The recipe is for {recipe.task!r}, which this Texloom lacks: update Texloom.")
    paths, gone = json.loads(sources or "{}"), []
    for item in task.picked_inputs:
        pattern = rf"{item.name}\d+" if item.many else item.name
        names = [str(name) for key, name in recipe.inputs.items() if re.fullmatch(pattern, key)]
        blocks = [_found(name, item.kind, paths) for name in names]
        gone += [name for name, block in zip(names, blocks, strict=True) if not block]
        if not item.many:
            setattr(panel, item.name, next(iter(blocks), None))
            continue
        panel.exemplars.clear()
        for block in blocks:
            panel.exemplars.add().image = block
    defaults = {name: spec.formerly or spec.default for name, spec in task.specs().items()}
    write_settings(panel, task, defaults | implied_settings(task.specs(), recipe.settings) | recipe.settings)
    if task.result is not Result.PREVIEW:
        panel.task = task.name.upper()
    return f"Neither in this file nor on disk: {', '.join(gone)}." if gone else ""


def load_result(panel: Panel, block: bpy.types.ID) -> str:
    return load_recipe(panel, block[RECIPE_PROPERTY], block.get(SOURCES_PROPERTY, ""))
