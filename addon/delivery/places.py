"""Where a result goes in Blender. These settings mean nothing to the command line."""

from dataclasses import dataclass

from ...core.settings.spec import Choice, Settings, Spec, setting
from ..tasks.flows import OBSTACLES
from ..tasks.task import Result, Task

MATERIALS = (
    Choice("none", "Image Only", "Leave materials alone"),
    Choice("active", "Active Material", "Wire the result into the active material, keeping its nodes"),
    Choice("new", "New Material", "Give the active object a new material"),
)
_SOUND_PLACES = (
    Choice("none", "Sound Only", "Only add the sound to this file"),
    Choice("sequencer", "Sequencer", "Add a strip at the scene's first frame"),
    Choice("speaker", "Speaker", "Add a speaker at the 3D cursor"),
)


@dataclass(frozen=True)
class ImagePlace(Settings):
    material: str = setting(
        "none", "Assign To", "Where the result is used", choices=MATERIALS, section="Output"
    )
    selected: bool = setting(
        False,
        "All Selected",
        "Give the material to the other selected objects too",
        section="Output",
        when=("material", "active", "new"),
    )
    result_name: str = setting(
        "", "Name", "Name of the result; empty names it after the photo", section="Output"
    )


@dataclass(frozen=True)
class ObstaclePlace(Settings):
    around_selected: bool = setting(
        False,
        "Flow Around Selected",
        "The other selected objects are obstacles, where they cut the active one",
        section="Obstacles",
    )


@dataclass(frozen=True)
class FolderPlace(ImagePlace):
    folder: str = setting(
        "//textures/",
        "Folder",
        "Each sequence gets a new folder in this one; // is the folder of the .blend",
        unit="folder",
        section="Output",
    )


@dataclass(frozen=True)
class SoundPlace(Settings):
    place: str = setting("none", "Add To", "Where the sound is used", choices=_SOUND_PLACES, section="Output")


_PLACES: dict[Result, type[Settings]] = {
    Result.STILL: ImagePlace,
    Result.TEXTON: ImagePlace,
    Result.SEQUENCE: FolderPlace,
    Result.SOUND: SoundPlace,
    Result.PREVIEW: Settings,
}


def blender_specs(task: Task) -> dict[str, Spec]:
    """A task's own settings, and those of its place."""
    return (
        task.specs()
        | _PLACES[task.result].specs()
        | (ObstaclePlace.specs() if OBSTACLES in task.inputs else {})
    )
