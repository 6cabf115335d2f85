"""How a surface lies in a photo: its slant, its roll, and the pattern that it repeats.

Places are complex numbers here: the real part is the column and the imaginary part the row.
"""
