"""What is guessed of a surface from its photo."""

import math
from dataclasses import dataclass
from functools import partial

from .spec import Choice, Settings, setting

SUBSTANCES = (
    Choice("auto", "Auto", "Tell from the photo"),
    Choice("stone", "Stone", "Also brick, concrete and plaster; dull and never flat"),
    Choice("polished", "Polished", "Marble, glazed tiles and varnish; glossy"),
    Choice("ground", "Ground", "Soil, sand and gravel; dull and never flat"),
    Choice("plants", "Plants", "Leaves, grass and moss; dull and never flat"),
    Choice("wood", "Wood", "With a slight sheen"),
    Choice("fabric", "Fabric", "Dull"),
    Choice("leather", "Leather", "With a slight sheen"),
    Choice("painted", "Paint", "Also plastic; satin"),
    Choice("metal", "Metal", "Metallic where it is bare, and dull where it has rusted"),
)
DERIVE_HELP = "Guess the height, normal, roughness, occlusion and metal that the photo lacks"
DELIGHT_HELP = "How much of the surface's own light and shadow to take out of its colours"
_relief_setting = partial(setting, section="Maps")


@dataclass(frozen=True)
class ReliefSettings(Settings):
    derive: bool = _relief_setting(False, "Add Relief", DERIVE_HELP)
    made_of: str = _relief_setting(
        "auto",
        "Made Of",
        "What the surface is, which guides its roughness and metal",
        choices=SUBSTANCES,
        when=("derive", "true"),
    )
    delight: float = _relief_setting(0.0, "Remove Shading", DELIGHT_HELP, limits=(0, 1), unit="factor")
    auto_light: bool = _relief_setting(
        True,
        "Find the Light",
        "Tell from the photo where its light comes from; giving a side turns this off",
        implied_by=(("light_from", False),),
    )
    light_from: float = _relief_setting(
        math.pi / 2,
        "Light From",
        "The side of the photo that its light comes from, counter-clockwise from the right",
        limits=(-math.tau, math.tau),
        unit="angle",
        when=("auto_light", "false"),
    )

    @property
    def guesses(self) -> bool:
        return self.derive or self.delight > 0

    def relief_in_effect(self) -> "ReliefSettings":
        """Return these settings alone, as far as they act on the job."""
        return ReliefSettings(**{name: getattr(self, name) for name in ReliefSettings.specs()})


def relief_asked_by(settings: Settings) -> ReliefSettings:
    """Only the add-on's tasks have these settings. The library's jobs guess nothing."""
    return settings.relief_in_effect() if isinstance(settings, ReliefSettings) else ReliefSettings()
