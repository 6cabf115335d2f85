"""Everything that touches Blender or files. `files`, `tasks` and `worker` run without bpy."""
