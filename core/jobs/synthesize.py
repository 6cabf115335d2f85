"""One exemplar to one texture that tiles."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..arrays import Flow, Image, Planes, Size
from ..errors import InputError
from ..models.gaussian import GaussianModel
from ..models.grouplet import GroupletModel
from ..monitor import Monitor, OnNote, OnPreview, OnProgress
from ..settings import Choice, setting
from .auto import Traits
from .canvas import size_keywords
from .exemplar import Exemplar
from .steering import Guides, Steering, course_for


@dataclass(frozen=True)
class Order:
    """Everything a method needs to make a texture."""

    exemplar: Exemplar
    settings: "SynthesisSettings"
    guides: Guides
    monitor: Monitor


def grouplet_model(exemplar: Exemplar) -> GroupletModel:
    return exemplar.learned(GroupletModel.learn, geometry=exemplar.grain.geometry)


def _grouplet(order: Order) -> Planes:
    orientation = course_for(order.exemplar, order.settings, order.guides).orientation
    model = grouplet_model(order.exemplar)
    return model.sample(order.settings.shape, orientation, order.settings.rng("texture"), order.monitor)


def _gaussian(order: Order) -> Planes:
    model = order.exemplar.learned(GaussianModel.learn)
    return model.sample(order.settings.shape, order.settings.rng("texture"), order.monitor)


@dataclass(frozen=True)
class Method(Choice):
    make: Callable[[Order], Planes]
    bytes_per_pixel: int
    follows_flow: bool


METHODS = {
    method.name: method
    for method in (
        Method(
            "grouplet",
            "Grain (wood, hair, marble)",
            "Strokes that follow a flow (grouplets)",
            _grouplet,
            200,
            True,
        ),
        Method(
            "gaussian",
            "Noise (sand, plaster, cloth)",
            "Noise with the photo's spectrum (Gaussian model)",
            _gaussian,
            70,
            False,
        ),
    )
}
AUTO = Choice("auto", "Auto", "Measure the photo and choose a method for it")


@dataclass(frozen=True)
class SynthesisSettings(Steering):
    method: str = setting("auto", "Method", "How the texture is modelled", choices=(AUTO, *METHODS.values()))


def _method_for(exemplar: Exemplar, settings: SynthesisSettings, guides: Guides, monitor: Monitor) -> Method:
    steered = guides.geometry(settings) != "synthesized"
    if settings.method == "auto":
        name, reason = (
            ("grouplet", "it can follow the flow") if steered else exemplar.learned(Traits.measure).choice()
        )
        monitor.note(f"Auto chose {METHODS[name].label.split(' (')[0]} ({name}): {reason}.")
        return METHODS[name]
    method = METHODS[settings.method]
    if guides.flow is not None and not method.follows_flow:
        raise InputError(
            f"The {method.name} method cannot follow a flow: use grouplet, or leave the flow out."
        )
    if steered and not method.follows_flow:
        monitor.note(f"The {method.name} method does not follow a flow, so the Flow setting had no effect.")
    return method


def synthesize(
    exemplar: Image,
    size: Size,
    method: str = "auto",
    flow: Flow | None = None,
    *,
    guide: Image | None = None,
    strokes: Any = None,
    seed: int = 0,
    progress: OnProgress = None,
    preview: OnPreview = None,
    note: OnNote = None,
    **options: Any,
) -> Image:
    """A new texture of `size` (width, height) that tiles and has the exemplar's channels.

    `progress` gets fractions up to 1, `preview` rough images, and `note` sentences such as what `auto`
    chose. `options` are further fields of `SynthesisSettings`.
    """
    settings = SynthesisSettings.of({**options, **size_keywords(size), "method": method, "seed": seed})
    monitor = Monitor(progress, preview, note)
    source = Exemplar.of(exemplar, monitor)
    guides = Guides(flow, guide, strokes)
    chosen = _method_for(source, settings, guides, monitor)
    settings.require_memory(chosen.bytes_per_pixel)
    monitor.progress(0.02)
    image = source.finish(
        chosen.make(Order(source, settings, guides, monitor.part(0.15, 0.95).showing(source.finish)))
    )
    monitor.progress(1)
    return image
