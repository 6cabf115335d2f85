"""Putting a task's files into Blender's data. Nothing here knows of the panel or of the editors."""
