"""Movies, through the sequencer of a temporary scene."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import bpy

from ...core.arrays import Size
from ...core.errors import InputError
from .quiet import blender_silenced


def strips_of(scene: bpy.types.Scene) -> Any:
    editor = scene.sequence_editor or scene.sequence_editor_create()
    return getattr(editor, "strips" if hasattr(editor, "strips") else "sequences")


def show_plain_colors(scene: bpy.types.Scene) -> None:
    scene.view_settings.view_transform = cast(Any, "Standard")  # the stubs know no colour configuration


@contextmanager
def _plain_scene() -> Iterator[bpy.types.Scene]:
    """A scene that renders its strips' colours unchanged."""
    scene = bpy.data.scenes.new("Texloom")
    try:
        show_plain_colors(scene)
        scene.render.dither_intensity = 0
        scene.render.resolution_percentage, scene.render.use_file_extension = 100, False
        yield scene
    finally:
        bpy.data.scenes.remove(scene)


def render_to(scene: bpy.types.Scene, path: Path) -> None:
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
        render_to(scene, target)


def extract_frames(movie: Path, folder: Path, most: int) -> list[Path]:
    with _plain_scene() as scene:
        try:
            with blender_silenced():
                strip = strips_of(scene).new_movie("clip", str(movie), 1, 1)
            size = strip.elements[0].orig_width, strip.elements[0].orig_height
        except RuntimeError:
            size = 0, 0
        if not all(size):
            raise InputError(f"{movie.name} is damaged or no movie that Blender can read: pick another.")
        scene.render.resolution_x, scene.render.resolution_y = size
        length = strip.content_duration if hasattr(strip, "content_duration") else strip.frame_duration
        scene.frame_start, scene.frame_end, scene.render.fps = 1, min(length, most), 100
        scene.render.fps_base = 100 / (strip.fps or 24)  # or the strip would skip and repeat frames
        scene.render.image_settings.color_mode, scene.render.image_settings.compression = "RGB", 0
        render_to(scene, folder / "####.png")
    return sorted(folder.glob("*.png"))
