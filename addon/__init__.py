"""Everything that touches Blender or files. docs/architecture.md has the order of its folders."""
