"""Stripes without a photo."""

from dataclasses import dataclass

from .flow import FlowSettings
from .spec import Settings, setting

SPACING_LIMITS = (4, 1024)


@dataclass(frozen=True)
class StripeShape(Settings):
    spacing: float = setting(24.0, "Spacing", "Pixels from one stripe to the next", limits=SPACING_LIMITS)
    smoothness: float = setting(
        3.0,
        "Smoothness",
        "How many stripes wide a typical bend is",
        limits=(0.2, 32),
        when=("geometry", "synthesized"),
    )
    sharpness: float = setting(
        0.0, "Sharpness", "From a soft wave to hard edges", limits=(0, 1), unit="factor"
    )


@dataclass(frozen=True)
class StripeSettings(StripeShape, FlowSettings):
    """What `stripes` takes. The default geometry winds freely."""
