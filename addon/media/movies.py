"""Reading and writing movies."""

import itertools
import shutil
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np

from ...core.arrays import Array, Image
from ...core.errors import InputError
from ..files.checks import require_written
from ..files.encoding import Encoding
from ..files.formats import require_movie_size
from ..files.headers.reading import file_header
from ..files.movies.header import MovieHeader
from ..files.names import shown_name
from ..files.picture import LINEAR, SRGB, Picture
from .color_spaces import (
    PROBE,
    choices_of,
    in_working_space,
    likeliest_first,
    name_for,
    probe_image,
    set_space,
)
from .image_files import opened, read_file, stored_values
from .quiet import blender_silenced
from .scenes import (
    blender_path,
    in_blender_folder,
    render_floats,
    render_to,
    strips_of,
    temporary_folder,
    temporary_scene,
)

_FRAMES_AT_ONCE = 16  # on disk, as floats


def _shown(scene: bpy.types.Scene, image: bpy.types.Image) -> Array:
    """The bytes that the scene's view makes of the probe."""
    with temporary_folder() as folder, blender_silenced():
        image.save_render(str(folder / "view.png"), scene=scene)
        return stored_values(folder / "view.png")[0, :, :3]


def _show_plain_colors(scene: bpy.types.Scene) -> str:
    """Choose a view that adds no look. Returns the space in which bytes pass through it unchanged."""
    view, display = scene.view_settings, scene.display_settings
    display.display_device = cast(
        Any, likeliest_first(choices_of(display, "display_device"), SRGB, ("srgb",))[0]
    )
    views = likeliest_first(choices_of(view, "view_transform"), "Standard", ("standard", "un-tone", "raw"))
    with probe_image() as image:
        for name, kind in itertools.product(views, (SRGB, LINEAR)):
            view.view_transform = cast(Any, name)
            set_space(image, kind)
            if np.allclose(_shown(scene, image), PROBE, atol=0.01):
                return name_for(kind)
    raise InputError("The colour configuration has no plain view, which a movie needs: write frames instead.")


def _as_srgb_files(frames: Sequence[Path], folder: Path) -> list[Path]:
    if frames[0].suffix == ".png":
        return list(frames)
    encoding = Encoding.plain("8")
    return [folder / encoding.write(read_file(path).decoded(), folder, path.stem).file for path in frames]


def write_movie(frames: Sequence[Path], target: Path, fps: int) -> None:
    """From our own frames. H.264 needs even sides, so an odd one loses a pixel."""
    width, height = file_header(frames[0]).size
    require_movie_size(width, height)
    with temporary_scene() as scene, temporary_folder() as folder:
        first, *rest = _as_srgb_files(frames, folder)
        strip = strips_of(scene).new_image("frames", in_blender_folder(first), 1, 1)
        for path in rest:
            strip.elements.append(path.name)
        strip.colorspace_settings.name = _show_plain_colors(scene)
        scene.frame_end = len(frames)
        scene.render.resolution_x, scene.render.resolution_y = width - width % 2, height - height % 2
        scene.render.fps = fps
        if hasattr(scene.render.image_settings, "media_type"):
            scene.render.image_settings.media_type = "VIDEO"
        scene.render.image_settings.file_format = "FFMPEG"
        for name in (name for name in dir(scene.render) if name.startswith("use_stamp")):
            setattr(scene.render, name, False)  # The file would hold the date and the path of the .blend.
        encoder = scene.render.ffmpeg
        encoder.format, encoder.codec, encoder.constant_rate_factor = "MPEG4", "H264", "PERC_LOSSLESS"
        render_to(scene, target)
    require_written(target, len(frames))


def _add_movie(scene: bpy.types.Scene, movie: Path) -> int:
    """Returns its length in frames."""
    try:
        with blender_silenced():
            strip = strips_of(scene).new_movie("clip", blender_path(movie), 1, 1)
        size = strip.elements[0].orig_width, strip.elements[0].orig_height
    except RuntimeError:
        size = 0, 0
    if not all(size):
        raise InputError(f"{shown_name(movie)} is damaged or no movie that Blender can read: pick another.")
    strip.colorspace_settings.name = name_for(SRGB)  # only some releases know HDR, so none may convert it
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.render.fps = 100
    scene.render.fps_base = 100 / (strip.fps or 24)  # or the strip would skip and repeat frames
    return strip.content_duration if hasattr(strip, "content_duration") else strip.frame_duration


def _is_deep(movie: Path) -> bool:
    with blender_silenced(), opened(movie) as image:
        return image.is_float


def _rendered_frame(path: Path, is_deep: bool, orientation: int) -> Image:
    require_written(path)
    picture = Picture(LINEAR, True, 16, "PREMUL", "", stored_values(path), orientation)
    path.unlink()
    frame = in_working_space(picture).decoded()
    # Where Blender decodes more than 8 bits, it takes a movie's straight alpha for premultiplied.
    if is_deep and frame.shape[2] in (2, 4):
        frame[..., :-1] *= frame[..., -1:]
    return frame


def _plain_copy(movie: Path, header: MovieHeader, folder: Path) -> Path:
    copy = Path(shutil.copyfile(movie, folder / shown_name(movie)))
    with copy.open("r+b") as file:
        for place, data in header.edits:
            file.seek(place)
            file.write(data)
    return copy


def decoded_frames(movie: Path, header: MovieHeader, most: int) -> Generator[Image, None, None]:
    """Yield each frame once and upright, with its signal as stored."""
    with temporary_folder() as folder, temporary_folder() as renders, temporary_scene() as scene:
        movie = _plain_copy(movie, header, folder) if header.edits else movie
        count = _add_movie(scene, movie)
        numbers = (header.retimed or range(count))[:most]
        is_deep = _is_deep(movie)
        render_floats(scene, "16")
        for start in numbers[::_FRAMES_AT_ONCE]:
            scene.frame_end = min(numbers.stop, start + _FRAMES_AT_ONCE)
            scene.frame_start = start + 1
            render_to(scene, renders / "#######.exr")
            for path in sorted(renders.iterdir()):
                yield _rendered_frame(path, is_deep, header.orientation)
