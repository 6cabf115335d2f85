"""Pieces on a mesh (after Praun, Finkelstein and Hoppe, Lapped Textures, 2000).

All work is done on points in space, so the cuts in a UV map cannot show. Vectors have their parts first.
"""
