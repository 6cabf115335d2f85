"""Using the panel without a window."""

import bpy
from texloom.addon.ui.results import shown_result


def generate(**settings):
    """Do what the panel's button does with these settings, and return the result."""
    panel = bpy.context.scene.texloom
    for name, value in settings.items():
        setattr(panel, name, value)
    assert getattr(bpy.ops.texloom, panel.task.lower())(from_panel=True) == {"FINISHED"}
    return shown_result(bpy.context)
