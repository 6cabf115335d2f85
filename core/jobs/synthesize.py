"""One exemplar to one texture that tiles."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..arrays import Array, Flow, Image, Size
from ..errors import InputError
from ..models.gaussian import GaussianModel
from ..models.grouplet import GroupletModel
from ..models.spot.texton import Texton
from ..monitor import Monitor, OnNote, OnPreview, OnProgress
from ..settings import Choice, setting
from ..transforms.palette import Palette
from .auto import Traits
from .canvas import size_keywords
from .exemplar import Exemplar
from .order import Order
from .spot import SpotSettings, make_spot
from .steering import Guides, Steering, course_for


def grouplet_model(exemplar: Exemplar) -> GroupletModel:
    return exemplar.learned(GroupletModel.learn, geometry=exemplar.grain.geometry)


def _grouplet(order: Order[Steering]) -> Image:
    settings, finish = order.settings, order.exemplar.finish
    orientation = course_for(order.exemplar, settings, order.guides).orientation
    model = grouplet_model(order.exemplar)
    return finish(
        model.sample(settings.shape, orientation, settings.rng("texture"), order.monitor.showing(finish))
    )


def _gaussian(order: Order[SpotSettings]) -> Image:
    exemplar, settings = order.exemplar, order.settings
    planes = exemplar.learned(GaussianModel.learn).sample(
        settings.shape, settings.rng("texture"), order.monitor.showing(exemplar.finish)
    )
    return exemplar.finish(
        exemplar.learned(Palette.learn).impose(planes) if settings.match_colors else planes
    )


@dataclass(frozen=True)
class Method(Choice):
    make: Callable[[Order["SynthesisSettings"]], Image]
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
        Method(
            "spot",
            "Spots (noise from a tiny texton)",
            "Sums of one small learned spot (spot noise)",
            make_spot,
            70,
            True,
        ),
    )
}
AUTO = Choice("auto", "Auto", "Measure the photo and choose a method for it")


@dataclass(frozen=True)
class SynthesisSettings(SpotSettings):
    method: str = setting("auto", "Method", "How the texture is modelled", choices=(AUTO, *METHODS.values()))


def _chosen_by_auto(order: Order[SynthesisSettings]) -> tuple[str, str]:
    if order.exemplar.texton or _asks_for_spots(order):
        return "spot", "only it can do what was asked"
    if order.is_steered:
        return "grouplet", "it can follow the flow"
    return order.exemplar.learned(Traits.measure).choice()


def _asks_for_spots(order: Order[SynthesisSettings]) -> bool:
    maps = order.guides.scale_map, order.guides.second, order.guides.mask
    return order.settings.endless or any(item is not None for item in maps)


def _method_for(order: Order[SynthesisSettings]) -> Method:
    name = order.settings.method
    if name == "auto":
        name, reason = _chosen_by_auto(order)
        order.monitor.note(f"Auto chose {METHODS[name].label.split(' (')[0]} ({name}): {reason}.")
    if name != "spot" and _asks_for_spots(order):
        raise InputError("Only the spot method takes endless, a scale map or a second texture: choose it.")
    if order.is_steered and not METHODS[name].follows_flow:
        if order.guides.flow is not None:
            raise InputError(f"The {name} method cannot follow a flow: use grouplet, or leave the flow out.")
        order.monitor.note(f"The {name} method does not follow a flow, so the Flow setting had no effect.")
    return METHODS[name]


def synthesize(
    exemplar: Image | Texton,
    size: Size,
    method: str = "auto",
    flow: Flow | None = None,
    *,
    guide: Image | None = None,
    strokes: Any = None,
    scale_map: Array | None = None,
    second: Image | Texton | None = None,
    mask: Array | None = None,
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
    source = Exemplar.of(exemplar, monitor, texton_will_do=settings.method in ("auto", "spot"))
    order = Order(
        source, settings, Guides(flow, guide, strokes, scale_map, second, mask), monitor.part(0.15, 0.95)
    )
    chosen = _method_for(order)
    settings.require_memory(chosen.bytes_per_pixel)
    monitor.progress(0.02)
    image = chosen.make(order)
    monitor.progress(1)
    return image
