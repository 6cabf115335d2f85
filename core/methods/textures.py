"""The table of methods for a still texture. A new model is one function and one row here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from ..errors import InputError
from ..inputs.exemplar import Exemplar
from ..inputs.flows import is_steered
from ..inputs.maps import Texture
from ..monitor import Monitor
from ..settings.texture import MethodSettings
from .auto import Decision, auto_for_texture
from .grouplet import make_grouplet
from .method import Method, bytes_per_value, method_setting, table
from .patch import make_patch
from .spot import make_spot
from .statistical import make_gaussian, make_phase, make_pyramid, make_tensor, make_tree
from .texture_inputs import TextureInputs, asks_for_spots
from .upscaling import require_upscalable

MakeTexture: TypeAlias = Callable[[Exemplar, MethodSettings, TextureInputs, Monitor], Texture]

METHODS: dict[str, Method[MakeTexture]] = table(
    Method(
        "patch",
        "Pieces (any photograph)",
        "Pieces of the photo, joined invisibly (patches)",
        make_patch,
        upscales=True,
        bytes_per_value=25,
        follows_flow=True,
    ),
    Method(
        "grouplet",
        "Grain (wood, hair, marble)",
        "Strokes that follow a flow (grouplets)",
        make_grouplet,
        upscales=True,
        bytes_per_value=60,
        follows_flow=True,
    ),
    Method(
        "phase",
        "Ridges (fingerprints, zebra)",
        "Evenly spaced stripes, shaded like the photo's (phase model)",
        make_phase,
        bytes_per_value=30,
        follows_flow=True,
    ),
    Method(
        "gaussian",
        "Noise (sand, plaster, cloth)",
        "Noise as coarse and as coloured as the photo (Gaussian model)",
        make_gaussian,
        upscales=True,
        bytes_per_value=25,
    ),
    Method(
        "spot",
        "Spots (endless noise)",
        "Sums of one small learned spot (spot noise)",
        make_spot,
        bytes_per_value=25,
        follows_flow=True,
    ),
    Method(
        "tree",
        "Shuffle (mottled surfaces)",
        "The photo's coarse and fine detail, recombined (tree merging)",
        make_tree,
        bytes_per_value=50,
    ),
    Method(
        "tensor",
        "Streaks (fur, brushwork)",
        "Short streaks in winding directions (structure tensor)",
        make_tensor,
        bytes_per_value=45,
    ),
    Method(
        "pyramid",
        "Speckle (granite, rust)",
        "Specks with the photo's sizes and contrast (Heeger and Bergen)",
        make_pyramid,
        bytes_per_value=35,
    ),
)
_AUTO = "Measure the photo and choose a method for it"


@dataclass(frozen=True)
class SynthesisSettings(MethodSettings):
    method: str = method_setting(METHODS, "How the texture is modelled", _AUTO)

    def bytes_per_pixel(self, channels: int, photos: int) -> float:
        return bytes_per_value(METHODS, self.method) * channels


def method_for(
    exemplar: Exemplar, settings: SynthesisSettings, inputs: TextureInputs, monitor: Monitor
) -> Method[MakeTexture]:
    """The one that was asked for, or Auto's. It refuses, or notes, what that method cannot do."""
    name, has_flow = settings.method, is_steered(settings, inputs)
    if name == "auto":
        decision = auto_for_texture(exemplar, settings, inputs)
        if settings.upscale > 1 and not METHODS[decision.name].upscales and decision.name != "spot":
            decision = Decision("patch", "it can be upscaled")
        name = decision.announced(METHODS, monitor)
    require_upscalable(METHODS[name], settings.upscale)
    if name != "spot" and asks_for_spots(settings, inputs):
        raise InputError(
            "Only Spots can be endless, or take a scale map or a second photo: choose that method."
        )
    if name != "patch" and inputs.layout is not None:
        raise InputError("Only Pieces can follow a layout: choose that method, or leave the layout out.")
    if has_flow and not METHODS[name].follows_flow:
        if inputs.angles is not None:
            raise InputError(f"The {name} method cannot follow a flow: use grouplet, or leave the flow out.")
        monitor.warn(f"{METHODS[name].short_label} does not follow a flow, so that setting had no effect.")
    if settings.tiling != "both" and (name != "patch" or has_flow or inputs.layout is not None):
        monitor.warn(
            "Only Pieces without a flow or a layout keeps the photo's layers, so the result tiles both ways."
        )
    return METHODS[name]
