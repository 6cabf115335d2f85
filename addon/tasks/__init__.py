"""Jobs as the add-on runs them: pictures and settings in, files out. No bpy, so a child process can too."""

from .animate import ANIMATE
from .choices import MIX_STRIP, VARIATIONS
from .clips import MOVIE, SOUND
from .inpaint import INPAINT
from .mix import MIX, MORPH
from .prepare import PHOTO_PREVIEW, PREPARE
from .streamlines import STREAMLINES
from .stripes import STRIPES
from .synthesize import SYNTHESIZE
from .texton import TEXTON
from .tileable import TILEABLE

TASKS = {
    task.name: task
    for task in (
        SYNTHESIZE,
        TILEABLE,
        PREPARE,
        INPAINT,
        MIX,
        STRIPES,
        TEXTON,
        ANIMATE,
        MORPH,
        MOVIE,
        SOUND,
        STREAMLINES,
        PHOTO_PREVIEW,
        VARIATIONS,
        MIX_STRIP,
    )
}
