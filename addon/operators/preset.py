from typing import Any

import bpy

from ...core.settings.photo import FittedPhotoSettings
from ..tasks import TASKS
from ..ui.properties import PANEL_DEFAULTS, panel_of, write_settings
from .returns import Returned

_PRESETS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "AUTO": ("Any Photo", "synthesize", {}),
    "WOOD": ("Knotty Wood", "synthesize", {"method": "grouplet", "geometry": "knots"}),
    "AGATE": ("Agate Rings", "synthesize", {"method": "grouplet", "geometry": "rings", "singular_points": 5}),
    "WALL": ("Stone Wall", "synthesize", {"method": "patch", "made_of": "stone"}),
    "PLASTER": ("Plaster Bump", "synthesize", {"method": "gaussian", "use_as": "bump"}),
    "ZEBRA": ("Zebra", "stripes", {"spacing": 64.0, "smoothness": 1.5, "sharpness": 0.8}),
    "MARBLE": (
        "Swirling Marble",
        "animate",
        {"method": "grouplet", "geometry": "whirls", "swirl": 1.0, "hold": 0.3},
    ),
    "LAVA": ("Glowing Lava", "animate", {"speed": 1.2, "viscosity": 0.8, "frames": 96, "liquid": "lava"}),
    "WATER": ("Running Water", "animate", {"speed": 4.0, "swirl": 0.25, "foam": True, "liquid": "water"}),
}
_KEPT = {
    "width",
    "height",
    "seed",
    "depth",
    "maps",
    "photo_is",
    "strokes",
    "tiling",
    *FittedPhotoSettings.specs(),
}


class TEXLOOM_OT_preset(bpy.types.Operator):
    bl_idname = "texloom.preset"
    bl_label = "Preset"
    bl_description = "Start from ready-made settings; the photo, size and seed stay"
    bl_options = {"UNDO"}
    __annotations__ = {
        "preset": bpy.props.EnumProperty(items=[(key, label, "") for key, (label, _, _) in _PRESETS.items()])
    }

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        _, task, values = _PRESETS[self.preset]
        specs = {name: spec for name, spec in TASKS[task].specs().items() if name not in _KEPT}
        defaults = {name: PANEL_DEFAULTS.get(name, spec.default) for name, spec in specs.items()}
        write_settings(panel_of(context), TASKS[task], defaults | values)
        panel_of(context).task = task.upper()
        panel_of(context).is_use_from_preset = "use_as" in values
        return {"FINISHED"}
