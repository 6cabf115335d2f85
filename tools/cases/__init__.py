"""Photos whose answers are known, for training, benchmarks and tests. They need scipy and Pillow.

Pictures are float32 planes from 0 to 1, and places are complex numbers, as in the core.
"""
