"""The methods for a longer movie. Clips have the same channels here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np

from ..arrays import Array, Image, Planes
from ..inputs.clips import FEWEST_FRAMES
from ..inputs.exemplar import Exemplar
from ..models.movie.gaussian import gaussian_frames
from ..models.movie.statistics import ClipStatistics, flicker, with_flicker
from ..models.movie.weave import weave
from ..models.tree.movies import MovieTrees
from ..monitor import Monitor
from ..settings.canvas import LoopingTimeline
from ..settings.spec import setting
from ..settings.texture import TreeSettings
from ..transforms.resizing import resize_fourier
from .method import Method, method_setting, table

MakeMovie: TypeAlias = Callable[[Sequence[Array], Sequence[float], "MovieSettings"], Iterator[Planes]]

_LONGEST_STRETCH = 64


def _woven(clips: Sequence[Array], weights: Sequence[float], settings: "MovieSettings") -> Iterator[Planes]:
    duration = min(_LONGEST_STRETCH, *(max(FEWEST_FRAMES, clip.shape[1] - 1) for clip in clips))
    height, width = np.min([clip.shape[2:] for clip in clips], 0)
    same_size = [clip[..., :height, :width] for clip in clips]

    def draw(rng: np.random.Generator) -> Array:
        return same_size[rng.choice(len(clips), p=weights)]

    in_place = settings.keeps_composition(clips)
    return weave(draw, duration, settings.shape, in_place, settings.frames, settings.loop, settings.seed)


def _merged(clips: Sequence[Array], weights: Sequence[float], settings: "MovieSettings") -> Iterator[Planes]:
    trees = MovieTrees(clips, settings.shape, settings.variation, settings.percentage)
    duration, *shape = trees.shape
    draw = partial(trees.sample, weights)
    for planes in weave(draw, duration, tuple(shape), True, settings.frames, settings.loop, settings.seed):
        yield np.array([resize_fourier(plane, settings.shape) for plane in planes])


def _gaussian(
    clips: Sequence[Array], weights: Sequence[float], settings: "MovieSettings"
) -> Iterator[Planes]:
    stream = partial(gaussian_frames, shape=settings.shape, frames=settings.frames, loop=settings.loop)
    streams = [stream(clip, seed=2 * settings.seed + at) for at, clip in enumerate(clips)]
    for frames in zip(*streams, strict=True):
        yield np.tensordot(np.sqrt(weights, dtype=np.float32), frames, 1)


MOVIES: dict[str, Method[MakeMovie]] = table(
    Method(
        "patch",
        "Pieces (flames, smoke)",
        "Stretches of the clip that take over from each other",
        _woven,
        bytes_per_value=67,
    ),
    Method(
        "gaussian",
        "Noise (water, haze)",
        "Noise as coarse and as quick as the clip (Gaussian model)",
        _gaussian,
        bytes_per_value=333,
    ),
    Method(
        "tree",
        "Shuffle (sparks, boiling)",
        "The clip's details and movements, recombined (tree merging)",
        _merged,
        bytes_per_value=2000,
    ),
)
_AUTO = "Measure the clip and choose a method for it"


@dataclass(frozen=True)
class MovieSettings(LoopingTimeline, TreeSettings):
    method: str = method_setting(MOVIES, "How the clip is modelled", _AUTO, "movie_method")
    tile: bool = setting(False, "Tile", "Make every frame tile, which gives up the clip's composition")
    percentage: float = setting(
        50.0,
        "Time Tolerance",
        "Percentage of the clip's changes that count as alike (the temporal threshold)",
        limits=(1, 100),
        when=("method", "tree"),
    )
    share: float = setting(
        0.5, "Share", "How much of a second clip shows", limits=(0, 1), unit="factor", section="Extras"
    )

    def keeps_composition(self, clips: Sequence[Array]) -> bool:
        """Whether things may stay where the clips have them."""
        return not self.tile and all(clip.shape[2:] == self.shape for clip in clips)

    def bytes_per_pixel(self, channels: int, photos: int) -> float:
        name = "gaussian" if self.method == "auto" else self.method  # the most that Auto may need
        return MOVIES[name].bytes_per_value * channels


def movie_frames(clips: Sequence[Array], settings: MovieSettings, monitor: Monitor) -> Iterator[Image]:
    """For settings that name a method."""
    weights = [1 - settings.share, settings.share] if len(clips) > 1 else [1.0]
    statistics = ClipStatistics.learn(clips, weights)
    whole = Exemplar.plain(statistics.colors)
    rng = settings.rng("flicker")
    flickers = [flicker(clip, settings.frames, rng) for clip in clips]
    changes = np.tensordot(np.sqrt(weights, dtype=np.float32), flickers, 1)
    is_woven = settings.method == "patch"
    tiles = not (is_woven and settings.keeps_composition(clips))
    for done, planes in enumerate(MOVIES[settings.method].make(clips, weights, settings), 1):
        if not is_woven or len(clips) == 1:  # two woven clips show side by side, each in its own colours
            planes = with_flicker(statistics.impose(planes, tiles), changes[done - 1])
        monitor.progress(done / settings.frames)
        yield whole.as_image(planes)
