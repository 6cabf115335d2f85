"""Blender data to and from arrays and files."""
