"""Texture models. Each learns from an exemplar, then samples on a torus."""
