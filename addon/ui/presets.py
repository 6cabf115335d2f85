"""Ready-made settings."""

from dataclasses import dataclass

from ...core.settings.photo import FittedPhotoSettings
from ...core.settings.spec import Value
from ..tasks import TASKS
from .properties import PANEL_DEFAULTS, Panel, write_settings


@dataclass(frozen=True)
class Preset:
    label: str
    task: str
    values: dict[str, Value]


# How each liquid moves, unless the artist says otherwise.
MOTIONS: dict[str, dict[str, Value]] = {
    "none": {},
    "water": {"speed": 4.0, "swirl": 0.25, "foam": True},
    "lava": {"speed": 1.2, "viscosity": 0.8, "frames": 96},
}
PRESETS = {
    "AUTO": Preset("Any Photo", "synthesize", {}),
    "WOOD": Preset("Knotty Wood", "synthesize", {"method": "grouplet", "geometry": "knots"}),
    "AGATE": Preset(
        "Agate Rings", "synthesize", {"method": "grouplet", "geometry": "rings", "singular_points": 5}
    ),
    "WALL": Preset("Stone Wall", "synthesize", {"method": "patch", "made_of": "stone"}),
    "PLASTER": Preset("Plaster Bump", "synthesize", {"method": "gaussian", "use_as": "bump"}),
    "ZEBRA": Preset("Zebra", "stripes", {"spacing": 64.0, "smoothness": 1.5, "sharpness": 0.8}),
    "MARBLE": Preset(
        "Swirling Marble", "animate", {"method": "grouplet", "geometry": "whirls", "swirl": 1.0, "hold": 0.3}
    ),
    "LAVA": Preset("Glowing Lava", "animate", MOTIONS["lava"] | {"liquid": "lava"}),
    "WATER": Preset("Running Water", "animate", MOTIONS["water"] | {"liquid": "water"}),
}
_KEPT = {"width", "height", "seed", "depth", "maps", "photo_is", "strokes", "tiling"}


def apply_preset(panel: Panel, preset: Preset) -> None:
    task, kept = TASKS[preset.task], _KEPT | FittedPhotoSettings.specs().keys()
    specs = {name: spec for name, spec in task.specs().items() if name not in kept}
    defaults = {name: PANEL_DEFAULTS.get(name, spec.default) for name, spec in specs.items()}
    write_settings(panel, task, defaults | preset.values)
    panel.task = task.name.upper()


def choose_liquid(panel: Panel, liquid: str) -> None:
    """The fluid takes this liquid's motion in place of the last one's."""
    if liquid == panel.liquid.lower():
        return
    for name in MOTIONS[panel.liquid.lower()]:
        panel.property_unset(name)
    write_settings(panel, TASKS["animate"], MOTIONS[liquid] | {"liquid": liquid})
