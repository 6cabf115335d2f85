"""Example-based synthesis on a torus: large pieces of the photo, joined along their least visible seams."""
