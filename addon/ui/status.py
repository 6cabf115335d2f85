"""What the panel says about the running or last job. Kept outside Blender's data, so undo cannot touch it."""

from dataclasses import dataclass, field
from typing import Any

import bpy

from ...core.arrays import Image
from ...core.monitor import WARNING, Monitor
from ...core.transforms.thumbnail import thumbnail
from ..delivery.places import blender_specs
from ..tasks.task import Task
from .corrections import corrected
from .icons import icons
from .properties import Panel, panel_name, picked_blocks, task_of

LIVE, PREVIEW = "live", "preview"  # names of icons


def panel_state(panel: Panel, task: Task, without: tuple[str, ...] = ()) -> tuple[object, ...]:
    """All that a job's outcome depends on. What was said of one state is not shown in another."""
    specs = blender_specs(task)
    values = [getattr(panel, panel_name(name, spec)) for name, spec in specs.items() if name not in without]
    images = [block.name if block else "" for block in picked_blocks(panel, task)]
    return task.name, *values, *images


@dataclass
class Status:
    progress: float = 0.0
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    error: str = ""
    done: str = ""  # what a job that leaves no result in the panel has done
    picture: Image | None = None  # the job's latest
    preview_task: str = ""  # that made the icon `PREVIEW`
    _state: tuple[object, ...] = ()

    def reset(self) -> None:
        vars(self).update(vars(Status()))
        icons.remove(LIVE)

    def monitor(self, is_watched: bool = True) -> Monitor:
        on_preview = self.set_picture if is_watched else None
        return Monitor(
            lambda fraction: setattr(self, "progress", fraction),
            on_preview,
            self._add_note,
            on_corrections=corrected.take,
        )

    def _add_note(self, text: str) -> None:
        (self.warnings if text.startswith(WARNING) else self.notes).append(text.removeprefix(WARNING))

    def set_picture(self, image: Image) -> None:
        self.picture = thumbnail(image)
        icons.set(LIVE, self.picture)

    def _state_now(self, panel: Panel, task: Task) -> tuple[object, ...]:
        return *panel_state(panel, task), getattr(bpy.context.view_layer.objects.active, "name", "")

    def bind(self, panel: Panel, task: Task) -> None:
        self._state = self._state_now(panel, task)

    def applies(self, panel: Panel) -> bool:
        return self._state == self._state_now(panel, task_of(panel))


@dataclass
class Variations:
    choices: list[dict[str, Any]] = field(default_factory=list)  # each has a label and settings
    _state: tuple[object, ...] = ()

    def offer(self, choices: list[dict[str, Any]], pictures: list[Image], state: tuple[object, ...]) -> None:
        self.choices, self._state = choices, state
        for number, picture in enumerate(pictures):
            icons.set(f"variation {number}", picture)

    def icon(self, number: int) -> int:
        return icons.get(f"variation {number}")

    @staticmethod
    def state_of(panel: Panel) -> tuple[object, ...]:
        """Picking one of them leaves the others on offer."""
        task = task_of(panel)
        return panel_state(panel, task, task.preview.varies if task.preview else ())

    def offered(self, panel: Panel) -> list[dict[str, Any]]:
        return self.choices if self._state == self.state_of(panel) else []


status, variations = Status(), Variations()
