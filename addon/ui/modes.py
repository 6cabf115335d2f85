"""The four choices at the top of the panel, and the jobs within each."""

from dataclasses import dataclass

from ...core.settings.spec import Choice
from ..tasks.task import Task


@dataclass(frozen=True)
class Mode(Choice):
    jobs: tuple[str, ...]  # The first is the usual one.
    offers_jobs: bool = False  # Its jobs are offered at the top, and not only under Advanced.


MODES = (
    Mode(
        "material",
        "Material",
        "Make a material that tiles from a photo, or from a set of maps",
        ("synthesize", "make_tileable", "cover_mesh", "texton", "stripes", "prepare"),
    ),
    Mode(
        "animate",
        "Animate",
        "Make a photo or a material flow, morph two photos, or lengthen a clip",
        ("animate", "flowing", "morph", "movie", "sound"),
        offers_jobs=True,
    ),
    Mode("mix", "Mix", "Make one material from several photos", ("mix",)),
    Mode("repair", "Repair", "Paint over what is to go from a photo, and fill the holes", ("inpaint",)),
)
# The settings that a job shows at the top, because no default can know what the artist wants of them.
_MAIN_SETTINGS = {
    "animate": ("liquid", "around_selected"),
    "flowing": ("speed", "around_selected"),
    "stripes": ("spacing", "sharpness"),
    "movie": ("frames",),
    "sound": ("seconds",),
}


def mode_of(task: Task) -> Mode:
    return next((mode for mode in MODES if task.name in mode.jobs), MODES[0])


def main_settings(task: Task) -> tuple[str, ...]:
    return _MAIN_SETTINGS.get(task.name, ())


def shows_job(task: Task) -> bool:
    """Return whether the menu of jobs is at the top. Any job but the usual one must be seen there."""
    mode = mode_of(task)
    return mode.offers_jobs or task.name != mode.jobs[0]
