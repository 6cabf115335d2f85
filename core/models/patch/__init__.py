"""Textures from large pieces of a photo.

A planner chooses each piece and its outline on a coarse picture. A stitcher then sews them at full size.
"""
