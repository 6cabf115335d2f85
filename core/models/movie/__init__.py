"""Textures that change in time. A clip is float32 (channels, time, height, width)."""
