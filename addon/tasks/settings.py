"""Settings about files and maps, which several tasks add to their job's."""

from dataclasses import dataclass

from ...core.settings.liquid import LiquidSettings
from ...core.settings.relief import DELIGHT_HELP, DERIVE_HELP, ReliefSettings
from ...core.settings.spec import Choice, Settings, setting

DEPTHS = (
    Choice("auto", "Like the Photo", "As many bits as the photo has"),
    Choice("8", "8-bit PNG", "Smallest; enough for most colour maps"),
    Choice("16", "16-bit PNG", "No banding in bump and displacement"),
    Choice("32", "Float EXR", "Keeps values above white"),
)
MAP_PLACES = (
    Choice("none", "None", "Use the photo alone"),
    Choice(
        "files",
        "Same Folder",
        "By the usual names, as from texture libraries, Substance and game engines",
    ),
    Choice(
        "material", "Material Nodes", "From the nodes of the material that has the photo as its base colour"
    ),
)
PHOTO_KINDS = (
    Choice("auto", "Auto", "Colour, unless it plainly is a normal map"),
    Choice("color", "Color", "A picture of the surface"),
    Choice("height", "Height", "Its numbers are kept, and displace the surface"),
    Choice("normal", "Normal Map", "Its vectors turn with the picture"),
    Choice("data", "Other Data", "Its numbers are kept"),
)
USES = (
    Choice("color", "Color", "A colour map"),
    Choice("roughness", "Roughness", "Its brightness, as a data map"),
    Choice("bump", "Bump", "Its brightness as height, which only shades the surface"),
    Choice("displacement", "Displacement", "Its brightness as height, which can move the surface"),
)


@dataclass(frozen=True)
class FileSettings(Settings):
    depth: str = setting("auto", "Bit Depth", "Bits per channel", choices=DEPTHS, section="Output")


@dataclass(frozen=True)
class SetSettings(ReliefSettings):
    maps: str = setting(
        "none",
        "Other Maps",
        "Where to find the photo's roughness, normal and other maps",
        choices=MAP_PLACES,
        section="Maps",
    )
    photo_is: str = setting(
        "auto", "Photo Type", "What the photo's values mean", choices=PHOTO_KINDS, section="Maps"
    )

    def relief_in_effect(self) -> ReliefSettings:
        """A liquid has maps of its own, and a result that serves as one data map needs its shading."""
        is_liquid = isinstance(self, MapSettings) and self.liquid != "none"
        is_data = isinstance(self, UseSettings) and self.use_as != "color"
        return ReliefSettings() if is_liquid or is_data else super().relief_in_effect()


@dataclass(frozen=True)
class MapSettings(SetSettings, LiquidSettings):
    """For jobs that write images."""


@dataclass(frozen=True)
class KeptPhotoSettings(MapSettings):
    """For jobs whose result stands in for the photo. In the panel they make no material unless asked."""

    derive: bool = setting(False, "Add Relief", DERIVE_HELP, section="Maps", stored_as="photo_derive")
    delight: float = setting(
        0.0,
        "Remove Shading",
        DELIGHT_HELP,
        limits=(0, 1),
        unit="factor",
        section="Maps",
        stored_as="photo_delight",
    )


@dataclass(frozen=True)
class UseSettings(Settings):
    use_as: str = setting("color", "Map Type", "What the result does in a material", choices=USES)


@dataclass(frozen=True)
class MeshPartSettings(Settings):
    vertex_group: str = setting(
        "",
        "Vertex Group",
        "Where the second photo shows; empty for the selected faces",
        section="Extras",
    )
    part: str = setting(
        "", "Part", "The name of one object in the mesh's file; empty for all", section="Hidden"
    )
