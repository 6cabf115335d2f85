"""What an earlier job leaves in the panel, and must not pass on to the next photo.

The panel's values are recorded at each press of Generate. A new photo ends those that are still the same, so
whatever the artist has changed since then is taken to be meant for it.
"""

import json

from ...core.settings.animation import CurrentSettings
from ..tasks import TASKS
from ..tasks.task import NAMED_MAPS, Task
from .masks import is_for_painting
from .modes import main_settings
from .properties import Panel, panel_specs, reset, task_of

# These say what is wanted of any photo.
_LASTING_SECTIONS = ("Output", "Motion")
_LASTING = ("width", "height", "own_size", "seed", "derive", "delight", "maps")
# A fluid's course belongs to the surface that it runs on.
_COURSE_SECTIONS = ("Flow", "Obstacles")
# These cannot suit another photo, whether a job has used them or not.
_ON_THE_PHOTO = ("corners", "focal_length", "photo_is", *(item.name for item in NAMED_MAPS))


def _sections() -> dict[str, str]:
    """Return the section of each setting and each further image, by its name in the panel."""
    inputs = {
        item.name: item.section for task in TASKS.values() for item in task.picked_inputs if item.section
    }
    return inputs | {name: spec.section for name, spec in panel_specs().items()}


def _value(panel: Panel, name: str) -> object:
    value = getattr(panel, name)
    return getattr(value, "name", value)


def record_job(panel: Panel) -> None:
    values = {name: _value(panel, name) for name in _sections() if panel.is_property_set(name)}
    panel.last_job = json.dumps({"task": task_of(panel).name, "values": values})


def last_task(panel: Panel) -> Task | None:
    return TASKS.get(json.loads(panel.last_job)["task"]) if panel.last_job else None


def _is_fluid(task: Task | None) -> bool:
    return task is not None and issubclass(task.settings, CurrentSettings)


def clear_leftovers(panel: Panel) -> None:
    """Reset what the last job left, except for what the top of the panel shows."""
    if not panel.last_job:
        return
    task, sections = task_of(panel), _sections()
    kept = {*_LASTING, *main_settings(task), *(item.name for item in task.inputs if not item.section)}
    kept_sections = set(_LASTING_SECTIONS)
    if _is_fluid(task) and _is_fluid(last_task(panel)):
        kept.add("strokes")
        kept_sections.update(_COURSE_SECTIONS)
    for name, value in json.loads(panel.last_job)["values"].items():
        if (
            name in sections.keys() - kept
            and sections[name] not in kept_sections
            and _value(panel, name) == value
        ):
            reset(panel, name)


def clear_for_new_photo(panel: Panel) -> None:
    clear_leftovers(panel)
    for name in _ON_THE_PHOTO:
        reset(panel, name)
    for name in ("mask", "layout"):
        if is_for_painting(getattr(panel, name)):
            reset(panel, name)
