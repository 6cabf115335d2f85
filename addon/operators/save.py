"""Writing the shown result to files."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ..delivery.results import set_of
from ..errors import EXPECTED, sentence
from ..files.formats import FORMATS
from ..files.staging import publish, staged
from ..media.images import file_bytes, path_of
from ..nodes.roles import ROLE
from ..run.converting import in_format
from ..ui.results import shown_result
from .returns import Returned


def _stored_files(block: Any) -> Iterator[tuple[str, bytes]]:
    """What follows the chosen name, and the contents."""
    if getattr(block, "source", "") == "TILED":
        yield from ((f".{packed.tile_number}", packed.packed_file.data) for packed in block.packed_files)
    else:
        yield "", file_bytes(block)


def _staged(result: Any, target: Path, staging: Path) -> list[Path]:
    """A set's other maps are named after their roles. A float map stays in a format that holds it."""
    files = []
    for number, block in enumerate(set_of(result)):
        if getattr(block, "is_dirty", False):
            raise InputError(f"{block.name} has been painted on: save it from the Image Editor.")
        stem = f"{target.stem}_{block[ROLE]}" if number else target.stem
        for tile, data in _stored_files(block):
            file = staging / f"{stem}{tile}{path_of(block).suffix}"
            file.write_bytes(data)
            files.append(file if file.suffix == ".wav" else in_format(file, target.suffix))
    return files


class TEXLOOM_OT_save(bpy.types.Operator):
    bl_idname = "texloom.save"
    bl_label = "Save"
    bl_description = "Write this result to a file, and its other maps beside it"
    __annotations__ = {
        "filepath": bpy.props.StringProperty(subtype="FILE_PATH"),
        "check_existing": bpy.props.BoolProperty(default=True, options={"HIDDEN"}),
    }
    _is_confirmed = False

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return shown_result(context) is not None

    def invoke(self: Any, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        self._is_confirmed = True  # the file browser warns before overwriting
        self.filepath = path_of(shown_result(context)).name
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def _save(self: Any, result: Any) -> str:
        target, own_ending = Path(bpy.path.abspath(self.filepath)), path_of(result).suffix
        if own_ending == ".wav" or target.suffix.lower() not in FORMATS:
            target = Path(bpy.path.ensure_ext(str(target), own_ending))
        with staged(target.parent) as staging:
            moves = {file: target.with_name(file.name) for file in _staged(result, target, staging)}
            is_as_chosen = bpy.path.basename(self.filepath) == target.name
            was_warned = self._is_confirmed and is_as_chosen and target.exists()
            for taken in filter(Path.exists, moves.values()):
                if self.check_existing and not was_warned:
                    raise InputError(f"{taken} already exists: choose another name.")
            publish(moves, True)
        return f"Saved {', '.join(file.name for file in moves)} in {target.parent}."

    def execute(self, context: bpy.types.Context) -> Returned:
        try:
            self.report({"INFO"}, self._save(shown_result(context)))
        except EXPECTED as error:
            self.report({"ERROR"}, sentence(error))
            return {"CANCELLED"}
        return {"FINISHED"}
