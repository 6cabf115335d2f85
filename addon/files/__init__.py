"""Writing files without Blender, so that a child process can do it."""
