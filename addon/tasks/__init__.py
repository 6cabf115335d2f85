"""What each job reads and writes. No bpy, so that a child process can run them."""

from dataclasses import replace

from .animate import ANIMATE, MOTION_PREVIEW
from .choices import MIX_STRIP, VARIATIONS
from .cover_mesh import COVER_MESH
from .flowing import FLOWING
from .inpaint import INPAINT
from .mix import MIX
from .morph import MORPH
from .movie import MOVIE
from .prepare import PHOTO_PREVIEW, PREPARE
from .sound import SOUND
from .streamlines import STREAMLINES
from .stripes import STRIPES
from .synthesize import SYNTHESIZE
from .task import Task
from .texton import TEXTON
from .tileable import TILEABLE

_ALL: list[Task] = [
    replace(SYNTHESIZE, preview=VARIATIONS),
    COVER_MESH,
    TILEABLE,
    PREPARE,
    INPAINT,
    replace(MIX, preview=MIX_STRIP),
    STRIPES,
    TEXTON,
    replace(ANIMATE, preview=MOTION_PREVIEW),
    FLOWING,
    MORPH,
    MOVIE,
    SOUND,
    STREAMLINES,
    PHOTO_PREVIEW,
    MOTION_PREVIEW,
    VARIATIONS,
    MIX_STRIP,
]
TASKS = {task.name: task for task in _ALL}
