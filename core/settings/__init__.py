"""Each setting, declared once. Blender properties, flags and batch keys are built from the declarations.

Settings that list methods stand beside those, in `methods`.
"""
