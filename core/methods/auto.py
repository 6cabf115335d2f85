"""Choosing a method, or advising against one, by measuring what it is to learn from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..inputs.exemplar import Exemplar
from ..inputs.flows import FlowInputs, is_steered
from ..monitor import Monitor
from ..photo.traits import CLEAR_GRAIN, Traits
from ..settings.animation import FluidSettings
from ..settings.spec import Choice
from ..settings.texture import MethodSettings
from ..transforms.masks import window_sums
from .texture_inputs import TextureInputs, asks_for_spots

_MOST_MODELLED_PIXELS = 550**2  # a larger photo has detail of its own, and any model of it looks painted
_CLEAN_GRAIN = 0.8
_EVEN_SPACING = 0.65
_SMALL_SIDE = 128  # below this, pieces of the photo would recur plainly
_NEARLY_GAUSSIAN = 0.05
# The chance of a joint in a photo's likeliest hundredth. It best parts 168 pictures of stones and of grit.
_CLEAR_JOINTS = 0.37
_THICK = 9  # a hole that holds a square of this side hides more than waves can guess


@dataclass(frozen=True)
class Decision:
    name: str
    reason: str

    def announced(self, methods: Mapping[str, Choice], monitor: Monitor) -> str:
        """The method's name, once a note has told of it."""
        monitor.note(f"Auto chose {methods[self.name].short_label}: {self.reason}.")
        return self.name


def _is_photograph(exemplar: Exemplar) -> bool:
    return exemplar.pixels_taken > _MOST_MODELLED_PIXELS


def _needs_pieces(exemplar: Exemplar) -> bool:
    return bool(exemplar.pattern) or _is_photograph(exemplar)


def _by_traits(traits: Traits) -> Decision:
    if traits.grain > _CLEAN_GRAIN and traits.has_grain:
        if traits.regularity > _EVEN_SPACING:
            return Decision("phase", "the photo has evenly spaced stripes")
        return Decision("grouplet", "the photo has long clean lines")
    if traits.shapeliness < _NEARLY_GAUSSIAN and traits.grain < CLEAR_GRAIN:
        return Decision("gaussian", "the photo is fine noise without shapes")
    if traits.side >= _SMALL_SIDE or traits.crossing > 0.1:
        return Decision("patch", "the photo has shapes that must stay whole")
    if traits.has_grain:
        return Decision("tensor", "the photo is small and streaked")
    if traits.shapeliness < 2 * _NEARLY_GAUSSIAN:
        return Decision("pyramid", "the photo is small and speckled")
    return Decision("tree", "the photo is small and has shapes")


def note_lost_shapes(exemplar: Exemplar, label: str, monitor: Monitor, role: str = "The photo") -> bool:
    """Say so if the kind of noise with this label will turn shapes into blotches. Return whether it did."""
    if not monitor.on_note or np.quantile(exemplar.photo.joints, 0.99) < _CLEAR_JOINTS:
        return False
    if _by_traits(exemplar.traits).name == "gaussian":
        return False
    monitor.warn(f"{role} has shapes, which will be lost with {label}: use Pieces to keep them.")
    return True


def _along_a_flow(exemplar: Exemplar) -> Decision:
    if _is_photograph(exemplar):
        return Decision("patch", "it keeps a photograph's own detail")
    decision = _by_traits(exemplar.traits)
    if decision.name == "phase":
        return decision
    if decision.name == "patch" and not exemplar.traits.has_grain:
        return Decision("patch", "it can turn the photo's shapes")
    return Decision("grouplet", "it can follow the flow")


def auto_for_texture(exemplar: Exemplar, settings: MethodSettings, inputs: TextureInputs) -> Decision:
    if exemplar.texton or asks_for_spots(settings, inputs):
        return Decision("spot", "only it can do what was asked")
    if inputs.layout is not None:
        return Decision("patch", "only it can follow a layout")
    if is_steered(settings, inputs):
        return _along_a_flow(exemplar)
    if settings.tiling != "both":
        return Decision("patch", "it keeps the photo's layers in their order")
    if exemplar.pattern:
        return Decision("patch", "it keeps the pattern whole")
    if _is_photograph(exemplar):
        return Decision("patch", "it keeps a photograph's own detail")
    if exemplar.swatches is not None:
        return Decision("patch", "it keeps the shapes of the photo's few colours")
    if "normal" in dict(exemplar.stacking.parts):
        return Decision("patch", "it keeps all maps exactly together")
    return _by_traits(exemplar.traits)


def second_choice(exemplar: Exemplar, settings: MethodSettings, inputs: TextureInputs) -> str | None:
    """Another method that suits the photo, if there is one."""
    first = auto_for_texture(exemplar, settings, inputs).name
    is_forced = first == "spot" or inputs.layout is not None or settings.tiling != "both"
    if is_forced or _needs_pieces(exemplar):
        return None
    if first != "patch":
        return "patch" if exemplar.traits.side >= _SMALL_SIDE else None
    return "grouplet" if exemplar.traits.has_grain else None


def auto_for_fluid(exemplar: Exemplar, settings: FluidSettings, inputs: FlowInputs) -> Decision:
    if settings.hold < 1 or settings.diffusion:
        return Decision("grouplet", "only it can do what was asked")
    has_lines = exemplar.traits.has_grain and exemplar.traits.grain > _CLEAN_GRAIN
    if has_lines and (is_steered(settings, inputs) or not _is_photograph(exemplar)):
        return Decision("grouplet", "the photo has long clean lines")
    return Decision("patch", "it keeps the photo's own shapes")


def auto_for_mesh(exemplar: Exemplar) -> Decision:
    if not _needs_pieces(exemplar) and _by_traits(exemplar.traits).name == "grouplet":
        return Decision("grouplet", "the photo has long clean lines")
    return Decision("patch", "it keeps the photo's own shapes")


def auto_for_mix(exemplars: Sequence[Exemplar]) -> Decision:
    if not any(map(_needs_pieces, exemplars)):
        names = {_by_traits(one.traits).name for one in exemplars}
        if names == {"gaussian"}:
            return Decision("gaussian", "all photos are fine noise")
        if names <= {"grouplet", "phase"}:
            return Decision("grouplet", "all photos have long clean lines")
    return Decision("patch", "it keeps each photo's features whole")


def auto_for_morph(exemplars: Sequence[Exemplar]) -> Decision:
    decision = auto_for_mix(exemplars)
    return Decision("patch", "it keeps each photo's own detail") if decision.name == "gaussian" else decision


def auto_for_movie(clips: Sequence[Array], keeps_composition: bool) -> Decision:
    if len(clips) == 1 and not keeps_composition:
        frames = (clips[0][:, at] for at in (0, clips[0].shape[1] // 2, -1))
        if np.median([Traits.measure(frame).shapeliness for frame in frames]) < 2 * _NEARLY_GAUSSIAN:
            return Decision("gaussian", "the clip has no clear shapes")
    return Decision("patch", "it keeps shapes whole")


def _holds_square(where: Array, side: int) -> bool:
    return bool((window_sums(where.astype(np.int32), (side, side)) == side**2).any())


def auto_for_holes(holes: Array, known: Array) -> str:
    """Pieces for a wide hole with whole areas around it, and waves for the rest."""
    return "patch" if _holds_square(holes, _THICK) and _holds_square(known, 2 * _THICK) else "fourier"
