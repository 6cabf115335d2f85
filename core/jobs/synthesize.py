"""One exemplar to one texture that tiles."""

from dataclasses import dataclass, replace
from typing import Any

from ..arrays import Angles, Array, Image, Size
from ..errors import InputError
from ..inputs.exemplar import Exemplar
from ..inputs.maps import Texture
from ..inputs.preparation import Target
from ..models.spot.texton import Texton
from ..monitor import Monitor, OnNote, OnPreview, OnProgress
from ..settings import Choice, setting
from .auto import Traits, is_photograph
from .canvas import size_keywords
from .methods import METHODS, Method, TreeSettings
from .order import Order
from .patch import PatchSettings
from .spot import SpotSettings
from .steering import Guides

AUTO = Choice("auto", "Auto", "Measure the photo and choose a method for it")


@dataclass(frozen=True)
class SynthesisSettings(SpotSettings, PatchSettings, TreeSettings):
    method: str = setting("auto", "Method", "How the texture is modelled", choices=(AUTO, *METHODS.values()))


def _chosen_by_auto(order: Order[SynthesisSettings]) -> tuple[str, str]:
    exemplar = order.exemplar
    if exemplar.texton or _asks_for_spots(order):
        return "spot", "only it can do what was asked"
    if order.settings.tiling != "both" and not order.is_steered:
        return "patch", "it keeps the photo's layers in their order"
    if exemplar.pattern and not order.is_steered:
        return "patch", "it keeps the pattern whole"
    if is_photograph(exemplar):
        return "patch", "it keeps a photograph's own detail"
    if exemplar.swatches is not None and not order.is_steered:
        return "patch", "it keeps the shapes of the photo's few colours"
    traits = exemplar.patched.main.learned(Traits.measure)
    name, reason = traits.choice()
    if order.is_steered and name != "phase":
        if name == "patch" and not traits.has_grain:
            return "patch", "it can turn the photo's shapes"
        return "grouplet", "it can follow the flow"
    if "normal" in dict(exemplar.layout.parts) and not order.is_steered:
        return "patch", "it keeps all maps exactly together"
    return name, reason


def _asks_for_spots(order: Order[SynthesisSettings]) -> bool:
    maps = order.guides.scale_map, order.guides.second, order.guides.mask
    return order.settings.endless or any(item is not None for item in maps)


def _method_for(order: Order[SynthesisSettings]) -> Method:
    name = order.settings.method
    if name == "auto":
        name, reason = _chosen_by_auto(order)
        order.monitor.note(f"Auto chose {METHODS[name].short_label} ({name}): {reason}.")
    if name != "spot" and _asks_for_spots(order):
        raise InputError("Only the spot method takes endless, a scale map or a second texture: choose it.")
    if order.is_steered and not METHODS[name].follows_flow:
        if order.guides.flow is not None:
            raise InputError(f"The {name} method cannot follow a flow: use grouplet, or leave the flow out.")
        order.monitor.note(f"The {name} method does not follow a flow, so the Flow setting had no effect.")
    if order.settings.tiling != "both" and (name != "patch" or order.is_steered):
        order.monitor.note(
            "Only Pieces without a flow keeps the photo's layers, so the result tiles both ways."
        )
    return METHODS[name]


def synthesize(
    exemplar: Texture | Texton,
    size: Size,
    method: str = "auto",
    flow: Angles | None = None,
    *,
    guide: Image | None = None,
    strokes: Any = None,
    scale_map: Array | None = None,
    second: Image | Texton | None = None,
    mask: Array | None = None,
    ignore: Array | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    preview: OnPreview = None,
    note: OnNote = None,
    **options: Any,
) -> Texture:
    """A new texture of `size` (width, height) that tiles and has the exemplar's channels.

    For a dictionary of maps by role, the result is one too. `ignore` is true where the exemplar is unwanted.
    `progress` gets fractions up to 1, `preview` rough images, and `note` sentences such as what `auto`
    chose. `options` are further fields of `SynthesisSettings`.
    """
    settings = SynthesisSettings.of({**options, **size_keywords(size), "method": method, "seed": seed})
    monitor = Monitor(progress, preview, note)
    # Windows on an endless plane must agree whatever their size.
    target = Target(None if settings.endless else settings.tile_to_fit(settings.shape), settings.layered_axis)
    takes_texton = settings.method in ("auto", "spot")
    source = Exemplar.of(
        exemplar, monitor, settings, ignore=ignore, texton_will_do=takes_texton, target=target
    )
    order = Order(
        source, settings, Guides(flow, guide, strokes, scale_map, second, mask), monitor.part(0.15, 0.95)
    )
    monitor.progress(0.02)
    if not source.texton:
        source.sketch(monitor)
    chosen = _method_for(order)
    settings.require_memory(chosen.bytes_per_value * max(3, len(source.planes)))
    image = chosen.make(order if chosen.name == "patch" else replace(order, exemplar=source.patched))
    monitor.progress(1)
    return image
