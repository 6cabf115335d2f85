"""Several exemplars to one texture, or to a sequence from one to another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array, Field, Plane, Planes, Size
from ..errors import InputError
from ..inputs.exemplar import Exemplar, in_common
from ..inputs.maps import Texture
from ..inputs.photo import FittedPhotoSettings
from ..inputs.preparation import Target
from ..models.blending import averaged, interlocked
from ..models.gaussian import GaussianModel, coupled_samples
from ..models.grouplet.mixing import MixedModel, mixed_orientation, morph_frames
from ..models.grouplet.model import GroupletModel
from ..models.patch.tile import cover
from ..models.tree.textures import PictureTree, level_count, merged_picture
from ..monitor import Monitor, OnNote, OnPreview, OnProgress
from ..settings import Choice, setting
from .auto import Traits, is_photograph
from .canvas import Canvas, size_keywords
from .methods import METHODS, TreeSettings, grouplet_model
from .patch import USUAL_SHARE
from .timeline import Timeline
from .weights import GRADIENTS, weight_maps

MOST_EXEMPLARS = 16
_MIXES = (
    Choice("auto", "Auto", "Measure the photos and choose a method for them"),
    Choice(
        "patch", "Overgrow (moss on bark)", "Whole features of each photo, grown into each other (patches)"
    ),
    Choice("tree", "Mottle (small flecks of each)", "Features of each photo at every scale (tree merging)"),
    Choice("grouplet", "One Grain (marble into wood)", "A grain between those of the photos (grouplets)"),
    Choice(
        "gaussian", "One Noise (sand and plaster)", "Noise between those of the photos (optimal transport)"
    ),
)


@dataclass(frozen=True)
class MixSettings(FittedPhotoSettings, TreeSettings):
    method: str = setting(
        "auto", "Method", "How the photos are mixed", choices=_MIXES, stored_as="mix_method"
    )
    gradient: str = setting(
        "none", "Spread", "Where each photo shows; a mask overrides it", choices=GRADIENTS
    )


@dataclass(frozen=True)
class MorphSettings(Timeline, FittedPhotoSettings, Canvas):
    round_trip: bool = setting(
        False, "There and Back", "Return to the first photo, so that the sequence loops"
    )


def _grouplet_models(sources: Sequence[Exemplar]) -> list[GroupletModel]:
    return [grouplet_model(source, min(min(one.planes.shape[1:]) for one in sources)) for source in sources]


def _orientations(sources: Sequence[Exemplar], settings: Canvas) -> list[Field]:
    return [source.photo_flow.model.sample(settings.shape, settings.rng("flow")) for source in sources]


def _grouplet(
    sources: Sequence[Exemplar], weights: Sequence[Plane], settings: MixSettings, monitor: Monitor
) -> Planes:
    models = _grouplet_models(sources)
    geometry = models[0].directed(
        mixed_orientation(_orientations(sources, settings), weights, settings.shape)
    )

    def grown(shares: Sequence[float], watcher: Monitor) -> Planes:
        mixed = MixedModel(models, shares)
        return mixed.decode(
            mixed.model.sample_codes(
                mixed.model.grids(settings.shape),
                geometry,
                settings.rng("texture"),
                replace(watcher, on_preview=None),
            )
        )

    if weights[0].size == 1:
        return grown([weight.item() for weight in weights], monitor)
    count = len(models)
    return averaged(
        [
            grown(shares, monitor.part(at / count, (at + 1) / count))
            for at, shares in enumerate(np.eye(count).tolist())
        ],
        weights,
    )


def _gaussian(
    sources: Sequence[Exemplar], weights: Sequence[Plane], settings: MixSettings, monitor: Monitor
) -> Planes:
    models = [source.learned(GaussianModel.learn) for source in sources]
    return averaged(coupled_samples(models, settings.shape, settings.rng("texture")), weights)


def _tree(
    sources: Sequence[Exemplar], weights: Sequence[Plane], settings: MixSettings, monitor: Monitor
) -> Planes:
    levels = level_count([source.planes.shape[1:] for source in sources], settings.shape)
    trees = [source.learned(PictureTree.learn, levels, 0) for source in sources]
    return merged_picture(
        trees, weights, settings.shape, settings.variation, True, settings.rng("texture"), monitor
    )


def _patch(
    sources: Sequence[Exemplar], weights: Sequence[Plane], settings: MixSettings, monitor: Monitor
) -> Planes:
    rng, count, textures = settings.rng("texture"), len(sources), []
    for at, source in enumerate(sources):
        part = monitor.part(at / count, (at + 1) / count)
        textures.append(cover(source.photo, settings.shape, USUAL_SHARE, rng, part))
    return interlocked(
        textures,
        weights,
        min(*settings.shape, *(min(source.planes.shape[1:]) for source in sources)) / 5,
        rng,
    )


_MAKERS = {"patch": _patch, "tree": _tree, "grouplet": _grouplet, "gaussian": _gaussian}


def _chosen(sources: Sequence[Exemplar], monitor: Monitor) -> str:
    choices = {
        "patch"
        if source.pattern or is_photograph(source)
        else source.patched.main.learned(Traits.measure).choice()[0]
        for source in sources
    }
    name, reason = (
        ("grouplet", "all photos have long clean lines")
        if choices <= {"grouplet", "phase"}
        else ("patch", "it keeps each photo's features whole")
    )
    if choices == {"gaussian"}:
        name, reason = "gaussian", "all photos are fine noise"
    monitor.note(
        f"Auto chose {next(one.short_label for one in _MIXES if one.name == name)} ({name}): {reason}."
    )
    return name


def _read(exemplars: Any, settings: MixSettings | MorphSettings, monitor: Monitor) -> list[Exemplar]:
    if not isinstance(exemplars, (list, tuple)) or not 1 <= len(exemplars) <= MOST_EXEMPLARS:
        raise InputError(f"Give a list of 1 to {MOST_EXEMPLARS} exemplars.")
    target = Target(settings.tile_to_fit(settings.shape))
    return [
        Exemplar.of(image, monitor, settings, f"exemplar {number}", target=target)
        for number, image in enumerate(exemplars, 1)
    ]


def mix(
    exemplars: Sequence[Texture],
    size: Size,
    weights: Any = None,
    method: str = "auto",
    *,
    mask: Array | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    preview: OnPreview = None,
    note: OnNote = None,
    **options: Any,
) -> Texture:
    """One texture that tiles, with features of each exemplar.

    `weights` has a number or a (height, width) map for each. From black to white, `mask` runs through the
    exemplars in order. `options` are further fields of `MixSettings`.
    """
    settings = MixSettings.of({**options, **size_keywords(size), "method": method, "seed": seed})
    monitor = Monitor(progress, preview, note)
    sources = _read(exemplars, settings, monitor)
    sources[0].sketch(monitor)
    name = _chosen(sources, monitor) if settings.method == "auto" else settings.method
    sources = [source if name == "patch" else source.patched for source in sources]
    sources, whole = in_common([source.turnable if name == "grouplet" else source for source in sources])
    settings.require_memory((METHODS[name].bytes_per_value + 12 * len(sources)) * len(whole.planes))
    shares = weight_maps(weights, mask, settings.gradient, len(sources), settings.shape)
    monitor.progress(0.05)
    texture = whole.finish(_MAKERS[name](sources, shares, settings, whole.watched(monitor.part(0.15, 0.95))))
    monitor.progress(1)
    return texture


def morph(
    first: Texture,
    second: Texture,
    size: Size,
    frames: int = 48,
    *,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: Any,
) -> Iterator[Texture]:
    """Frames in which one texture grows into the other. `options` are further fields of `MorphSettings`."""
    settings = MorphSettings.of({**options, **size_keywords(size), "frames": frames, "seed": seed})
    monitor = Monitor(progress, on_note=note)
    sources, whole = in_common(
        [source.patched.turnable for source in _read([first, second], settings, monitor)]
    )
    settings.require_memory(80 * len(whole.planes))
    shares = (
        1 - np.abs(np.linspace(-1, 1, frames, endpoint=False))
        if settings.round_trip
        else np.linspace(0, 1, frames)
    )

    def made() -> Iterator[Texture]:
        models, orientations = _grouplet_models(sources), _orientations(sources, settings)
        yield from map(
            whole.finish,
            morph_frames(
                models, orientations, settings.shape, shares.round(9).tolist(), settings.seed, monitor
            ),
        )

    return made()
