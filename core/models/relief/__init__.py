"""Relief, shading and roughness from one photo, by two small networks that `tools/train` makes.

1. `side` finds where the light comes from, since a bump lit from above looks like a dent lit from below.
2. `network` turns a small copy of the photo so that its light comes from one octant, and reads the surface.
3. `detail` brings that reading to the photo's size, and continues it to the finest scales.
4. `substances` and `maps` make a material's maps of it.
"""
