"""Formats, colour encodings, recipes and staging. No bpy, so that a child process can use them."""
