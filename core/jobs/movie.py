"""A short clip to a movie of any length."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, pairwise
from typing import Any

import numpy as np

from ..arrays import Array, Image, Plane, Planes, Size
from ..errors import InputError
from ..inputs.exemplar import Exemplar, compressed
from ..inputs.images import as_numbers, as_planes, channels_like, common_channels
from ..inputs.photo import require_size
from ..models.movie.gaussian import gaussian_frames
from ..models.movie.weave import weave
from ..models.tree.movies import MovieTrees
from ..monitor import Monitor, OnNote, OnProgress
from ..settings import Choice, setting
from ..transforms.fourier import periodic_component
from ..transforms.histogram import thinned
from ..transforms.palette import Palette
from ..transforms.resizing import resize_fourier
from ..transforms.rings import ring_power_of, with_ring_power
from .auto import Traits
from .canvas import size_keywords
from .methods import TreeSettings
from .timeline import LoopingTimeline

FEWEST_FRAMES, MOST_CLIP_PIXELS = 8, 2**26
_LONGEST_STRETCH = 64
_MOVIE_METHODS = (
    Choice("auto", "Auto", "Measure the clip and choose a method for it"),
    Choice("patch", "Weave (flames, smoke, clouds)", "Stretches of the clip that take over from each other"),
    Choice("gaussian", "Noise (water, haze)", "Noise with the clip's spectrum in space and time"),
    Choice(
        "tree", "Shuffle (sparks, boiling)", "The clip's scales in space and time, recombined (tree merging)"
    ),
)


@dataclass(frozen=True)
class MovieSettings(LoopingTimeline, TreeSettings):
    method: str = setting(
        "auto", "Method", "How the clip is modelled", choices=_MOVIE_METHODS, stored_as="movie_method"
    )
    tile: bool = setting(False, "Tile", "Make every frame tile, which gives up the clip's composition")
    percentage: float = setting(
        50.0,
        "Time Tolerance",
        "Percentage of the clip's changes that count as alike (the temporal threshold)",
        limits=(1, 100),
        when=("method", "tree"),
    )
    share: float = setting(
        0.5,
        "Share",
        "How much of a second clip shows",
        limits=(0, 1),
        unit="factor",
        section="Extras",
    )


def _read(clip: Any, role: str) -> Array:
    """(channels, time, height, width), without the repeated frames that a change of frame rate leaves."""
    frames = as_numbers(clip, role)
    if frames.ndim not in (3, 4):
        raise InputError(
            f"The {role} must be (time, height, width) with or without channels, not {frames.shape}."
        )
    if len(frames) < FEWEST_FRAMES:
        raise InputError(f"The {role} has {len(frames)} frames and needs at least {FEWEST_FRAMES}.")
    if np.prod(frames.shape[:3]) > MOST_CLIP_PIXELS:
        raise InputError(
            f"The {role} is too large: the limit is {MOST_CLIP_PIXELS} pixels, or 256 frames of 512x512."
        )
    require_size(frames.shape[1:3], role)
    planes = [as_planes(frame, role) for frame in frames]
    if not all(np.isfinite(frame).all() for frame in planes):
        raise InputError(f"The {role} holds NaN or infinite pixels: replace them.")
    changes = np.array([np.abs(a - b).mean() for a, b in pairwise(planes)])
    moving = [planes[0], *compress(planes[1:], changes > 0.15 * np.quantile(changes, 0.75))]
    kept = np.stack(moving if len(moving) >= FEWEST_FRAMES else planes, 1)
    if kept.shape[1] < 0.78 * len(planes):  # it would run much too fast, so frames are blended in between
        before, share = np.divmod(np.linspace(0, kept.shape[1] - 1.001, len(planes), dtype=np.float32), 1)
        start = kept[:, before.astype(int)]
        kept = start + share[:, None, None] * (kept[:, before.astype(int) + 1] - start)
    return compressed(kept)


def _woven(clips: Sequence[Array], weights: Sequence[float], settings: MovieSettings) -> Iterator[Planes]:
    duration = min(_LONGEST_STRETCH, *(max(FEWEST_FRAMES, clip.shape[1] - 1) for clip in clips))
    height, width = np.min([clip.shape[2:] for clip in clips], 0)
    same_size = [clip[..., :height, :width] for clip in clips]

    def draw(rng: np.random.Generator) -> Array:
        return same_size[rng.choice(len(clips), p=weights)]

    return weave(
        draw,
        duration,
        settings.shape,
        _keeps_composition(clips, settings),
        settings.frames,
        settings.loop,
        settings.seed,
    )


def _merged(clips: Sequence[Array], weights: Sequence[float], settings: MovieSettings) -> Iterator[Planes]:
    trees = MovieTrees(clips, settings.shape, settings.variation, settings.percentage)
    woven = weave(
        lambda rng: trees.sample(weights, rng),
        trees.shape[0],
        trees.shape[1:],
        True,
        settings.frames,
        settings.loop,
        settings.seed,
    )
    return (np.array([resize_fourier(plane, settings.shape) for plane in planes]) for planes in woven)


def _gaussian(clips: Sequence[Array], weights: Sequence[float], settings: MovieSettings) -> Iterator[Planes]:
    streams = [
        gaussian_frames(clip, settings.shape, settings.frames, settings.loop, 2 * settings.seed + at)
        for at, clip in enumerate(clips)
    ]
    for frames in zip(*streams, strict=True):
        yield np.tensordot(np.sqrt(weights, dtype=np.float32), frames, 1)


_MAKERS = {"patch": _woven, "tree": _merged, "gaussian": _gaussian}


def _keeps_composition(clips: Sequence[Array], settings: MovieSettings) -> bool:
    return not settings.tile and all(clip.shape[2:] == settings.shape for clip in clips)


def _chosen(clips: Sequence[Array], settings: MovieSettings, monitor: Monitor) -> str:
    shapeliness = max(
        np.median([Traits.measure(clip[:, at]).shapeliness for at in (0, clip.shape[1] // 2, -1)])
        for clip in clips
    )
    is_noise = shapeliness < 0.1 and len(clips) == 1 and not _keeps_composition(clips, settings)
    monitor.note(
        "Auto chose Noise (gaussian): the clip has no clear shapes."
        if is_noise
        else "Auto chose Weave (patch): it keeps shapes whole."
    )
    return "gaussian" if is_noise else "patch"


def _typical_power(clip: Array) -> Array:
    return np.mean(
        [
            [ring_power_of(plane) for plane in clip[:, at]]
            for at in range(0, clip.shape[1], -(-clip.shape[1] // 12))
        ],
        0,
    )


def _restored(plane: Plane, power: Array, tiles: bool) -> Plane:
    """Of a frame that does not tile, only the periodic part is filtered."""
    periodic = plane if tiles else periodic_component(plane)
    return plane - periodic + with_ring_power(periodic, power)


def synthesize_movie(
    clip: Array,
    frames: int,
    size: Size | None = None,
    loop: bool = True,
    *,
    second: Array | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: Any,
) -> Iterator[Image]:
    """New frames like those of a (time, height, width, channels) clip. `options` are `MovieSettings`."""
    clips = [_read(clip, "clip"), *([] if second is None else [_read(second, "second clip")])]
    given = size_keywords(clips[0].shape[:1:-1] if size is None else size)
    settings, monitor = (
        MovieSettings.of({**options, **given, "frames": frames, "loop": loop, "seed": seed}),
        Monitor(progress, on_note=note),
    )
    name = _chosen(clips, settings, monitor) if settings.method == "auto" else settings.method
    settings.require_memory({"patch": 200, "gaussian": 1000, "tree": 6000}[name])
    clips = [channels_like(one, common_channels(map(len, clips))) for one in clips]
    weights = [1 - settings.share, settings.share] if len(clips) > 1 else [1.0]

    def made() -> Iterator[Image]:
        colors = [thinned(one.reshape(len(one), 1, -1), 1 << 16) for one in clips]
        tiles = name != "patch" or not _keeps_composition(clips, settings)
        powers = np.average([_typical_power(one) for one in clips], 0, weights)
        palettes, whole = list(map(Palette.learn, colors)), Exemplar.plain(np.concatenate(colors, 2))
        for done, planes in enumerate(_MAKERS[name](clips, weights, settings), 1):
            if name != "patch" or len(clips) == 1:  # blending loses contrast at every scale, and colours
                planes = np.array(
                    [_restored(plane, power, tiles) for plane, power in zip(planes, powers, strict=True)]
                )
                planes = np.sum(
                    [
                        np.float32(weight) * palette.impose(planes)
                        for weight, palette in zip(weights, palettes, strict=True)
                    ],
                    0,
                )
            monitor.progress(done / settings.frames)
            yield whole.finish(planes)

    return made()
