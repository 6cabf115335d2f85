"""What each job reads and writes. No bpy, so that a child process can run them."""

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
    SYNTHESIZE,
    COVER_MESH,
    TILEABLE,
    PREPARE,
    INPAINT,
    MIX,
    STRIPES,
    TEXTON,
    ANIMATE,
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
