"""Surfaces whose colours, height and roughness are known, and photos of them under a sun or a sky."""
