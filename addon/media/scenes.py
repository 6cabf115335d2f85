"""Temporary scenes, whose sequencer decodes and encodes what Blender's images cannot."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, cast

import bpy

from ...core.errors import InputError
from ..files.checks import require_written
from ..files.names import shown_name
from ..files.picture import SRGB
from .color_spaces import name_for
from .quiet import blender_silenced


def strips_of(scene: bpy.types.Scene) -> Any:
    editor = scene.sequence_editor or scene.sequence_editor_create()
    return getattr(editor, "strips" if hasattr(editor, "strips") else "sequences")


def start_of(strip: Any) -> float:
    return strip.left_handle if hasattr(strip, "left_handle") else strip.frame_final_start


@contextmanager
def temporary_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(dir=bpy.app.tempdir or None, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


@contextmanager
def temporary_scene() -> Iterator[bpy.types.Scene]:
    """Its sequencer works in sRGB, so that it leaves the bytes of an sRGB strip as they are."""
    scene = bpy.data.scenes.new("Texloom")
    try:
        scene.sequencer_colorspace_settings.name = cast(Any, name_for(SRGB))
        scene.frame_start = scene.frame_end = 1
        scene.render.dither_intensity = 0
        scene.render.resolution_percentage = 100
        scene.render.use_file_extension = False
        yield scene
    finally:
        bpy.data.scenes.remove(scene)


def render_floats(scene: bpy.types.Scene, bits: Literal["16", "32"]) -> None:
    """An EXR holds the working space's values, whatever the view."""
    output = scene.render.image_settings
    output.file_format = "OPEN_EXR"
    output.color_mode = "RGBA"
    output.color_depth = bits
    output.exr_codec = "NONE"


def render_to(scene: bpy.types.Scene, path: Path) -> None:
    # Braces would be read as a template from Blender 4.5 on.
    literal = in_blender_folder(path)
    scene.render.filepath = (
        literal.replace("{", "{{").replace("}", "}}") if bpy.app.version >= (4, 5, 0) else literal
    )
    try:
        with blender_silenced():
            bpy.ops.render.render(animation=True, scene=scene.name)
    except RuntimeError as error:
        raise InputError(f"Blender could not write {path.name}: {str(error).strip()}") from None


def blender_path(path: Path) -> str:
    """Blender turns backslashes into slashes, and strips take only Unicode. A link reaches other paths."""
    text = str(path.absolute())
    if os.name == "nt" or ("\\" not in text and text.encode(errors="replace").decode() == text):
        return text
    link = Path(tempfile.mkdtemp(dir=bpy.app.tempdir or None)) / shown_name(path).replace("\\", "_")
    link.symlink_to(path.absolute())
    return str(link)


def in_blender_folder(path: Path) -> str:
    """Like `blender_path`, for a file that is yet to be written, or that is read with its neighbours."""
    return os.path.join(blender_path(path.parent), path.name)


def write_blend(path: Path, blocks: set[Any], **options: Any) -> None:
    """Write these data blocks, and all that they use."""
    try:
        with blender_silenced():
            place = in_blender_folder(path)
            bpy.data.libraries.write(place, blocks, fake_user=True, **options)
    except (OSError, RuntimeError) as error:
        raise InputError(f"Blender could not write {path.name}: {str(error).strip()}") from None
    require_written(path)


def show_in_sequencer(scene: bpy.types.Scene) -> None:
    """From Blender 5.0 on, a workspace's sequencer shows a scene of its own choice, and at first none."""
    for workspace in bpy.data.workspaces:
        if getattr(workspace, "sequencer_scene", scene) is None:
            workspace.sequencer_scene = scene
