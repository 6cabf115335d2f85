"""Movies, through the sequencer of a temporary scene."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy

from ...core.arrays import Size
from ...core.errors import InputError
from .quiet import blender_silenced


def strips_of(scene: Any) -> Any:
    editor = scene.sequence_editor or scene.sequence_editor_create()
    return editor.strips if hasattr(editor, "strips") else editor.sequences


@contextmanager
def _plain_scene() -> Iterator[Any]:
    """A scene that renders its strips' colours unchanged."""
    scene: Any = bpy.data.scenes.new("Texloom")
    try:
        scene.view_settings.view_transform, scene.render.dither_intensity = "Standard", 0
        scene.render.resolution_percentage, scene.render.use_file_extension = 100, False
        yield scene
    finally:
        bpy.data.scenes.remove(scene)


def _render(scene: Any, path: Path) -> None:
    # Braces would be read as a template from Blender 4.5 on.
    literal = str(path.absolute())
    scene.render.filepath = (
        literal.replace("{", "{{").replace("}", "}}") if bpy.app.version >= (4, 5, 0) else literal
    )
    try:
        with blender_silenced():
            bpy.ops.render.render(animation=True, scene=scene.name)
    except RuntimeError as error:
        raise InputError(f"Blender could not write {path.name}: {str(error).strip()}") from None


def write_movie(frames: Sequence[Path], target: Path, size: Size, fps: int) -> None:
    """H.264 needs even sides, so an odd one loses a pixel."""
    with _plain_scene() as scene:
        strip = strips_of(scene).new_image("frames", str(frames[0].absolute()), 1, 1)
        for path in frames[1:]:
            strip.elements.append(path.name)
        scene.frame_start, scene.frame_end, scene.render.fps = 1, len(frames), fps
        scene.render.resolution_x, scene.render.resolution_y = (side - side % 2 for side in size)
        if hasattr(scene.render.image_settings, "media_type"):
            scene.render.image_settings.media_type = "VIDEO"
        scene.render.image_settings.file_format = "FFMPEG"
        encoder = scene.render.ffmpeg
        encoder.format, encoder.codec, encoder.constant_rate_factor = "MPEG4", "H264", "PERC_LOSSLESS"
        _render(scene, target)
