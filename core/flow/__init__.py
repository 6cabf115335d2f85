"""Orientation fields: estimated, synthesized, drawn or simulated."""
