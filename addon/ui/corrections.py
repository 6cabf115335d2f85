"""What was done to the panel's photo, and the switch of each correction."""

from dataclasses import dataclass

from ...core.monitor import Corrections
from ...core.settings.photo import PhotoSettings
from ...core.settings.spec import Value
from .icons import icons
from .properties import Panel, panel_name, read_value, task_of, write_settings

BEFORE, AFTER = "before", "after"  # names of icons
# The settings that have a switch, each with its values for on and for off.
SWITCHES: dict[str, tuple[Value, Value]] = {
    "straighten": (True, False),
    "lighting": ("auto", "keep"),
    "strays": ("auto", "keep"),
}


def is_corrected(panel: Panel) -> bool:
    """Return whether the panel's job has one photo, and corrects it."""
    task = task_of(panel)
    has_one = panel.exemplar and task.takes_one_photo and not task.takes_two_photos
    return bool(has_one) and SWITCHES.keys() <= task.specs().keys()


def value_of(panel: Panel, name: str) -> Value:
    spec = task_of(panel).specs()[name]
    return read_value(panel, panel_name(name, spec), spec)


def is_on(panel: Panel, name: str) -> bool:
    return value_of(panel, name) != SWITCHES[name][1]


def switch(panel: Panel, name: str) -> None:
    on, off = SWITCHES[name]
    write_settings(panel, task_of(panel), {name: off if is_on(panel, name) else on})


def preview_arguments(panel: Panel) -> dict[str, str]:
    """Return the job's values for the photo's preview, since Tileable Photo stores its own."""
    return {
        name: str(value_of(panel, name)).upper() for name in ("lighting", "strays") if is_corrected(panel)
    }


def _state_of(panel: Panel) -> tuple[object, ...]:
    """Return all that the corrections depend on, with the photo's name first."""
    if not is_corrected(panel):
        return ()
    images = (getattr(image, "name", "") for image in (panel.exemplar, panel.ignore, panel.layout))
    return *images, *(value_of(panel, name) for name in PhotoSettings.specs())


@dataclass
class Corrected:
    """Kept outside Blender's data, so undo cannot touch it."""

    found: Corrections | None = None
    _state: tuple[object, ...] = ()
    _awaited: tuple[object, ...] = ()

    def expect(self, panel: Panel | None) -> None:
        """A job starts, with the panel's photo or without."""
        self._awaited = _state_of(panel) if panel else ()

    def take(self, corrections: Corrections) -> None:
        if self._awaited:
            self.found, self._state, self._awaited = corrections, self._awaited, ()
            icons.set(BEFORE, corrections.before)
            icons.set(AFTER, corrections.after)

    def is_about(self, panel: Panel) -> bool:
        """Return whether they are of this photo, under any settings."""
        return self.found is not None and self._state[:1] == _state_of(panel)[:1]

    def applies(self, panel: Panel) -> bool:
        return self.found is not None and self._state == _state_of(panel)


corrected = Corrected()
