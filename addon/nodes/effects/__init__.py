"""Live effects, in stock nodes. `stack` lists them, and adds and removes each alone.

Two kinds act at two places. `lookups` changes where each image is read: by box projection, along a flow, and
at shifted places that hide repeats. `layers` lie before the shader or the output, and pass its inputs on
changed: `colors`, `weather` and `cover`.
"""
