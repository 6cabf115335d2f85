"""Jobs as the add-on runs them: pictures and settings in, files out. No bpy, so a child process can too."""

from .animate import ANIMATE
from .streamlines import STREAMLINES
from .synthesize import SYNTHESIZE
from .texton import TEXTON

TASKS = {task.name: task for task in (SYNTHESIZE, ANIMATE, TEXTON, STREAMLINES)}
