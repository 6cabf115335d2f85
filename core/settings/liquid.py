"""What a picture is made into, if it shows a liquid."""

from dataclasses import dataclass

from .spec import Choice, Settings, setting

LIQUIDS = (
    Choice("none", "Plain", "The photo as it is, with no maps of a liquid"),
    Choice("water", "Water", "Clear and rippled, with the photo's colours where it is deep"),
    Choice("lava", "Lava", "Plates of dark crust, with a glow in the cracks"),
)


@dataclass(frozen=True)
class LiquidSettings(Settings):
    liquid: str = setting("none", "Liquid", "Make the maps of water or lava", choices=LIQUIDS, section="Maps")
