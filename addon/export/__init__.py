"""What a material shows, as plain maps or as an asset.

Blender writes a snapshot, and a second Blender opens it. That one may change anything, so the artist's file
needs no copies and no cleaning up. There each shader is replaced by one that emits its inputs, and Cycles
bakes them. So Cycles evaluates all nodes, groups and mixes, and Texloom needs to know only the shaders.
"""
