"""A task from files to files, as a command line or a batch file asks for it."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.settings.canvas import Canvas
from ...core.settings.spec import Choice, Settings, Spec, setting
from ..files.engines import ENGINES, Engine
from ..files.formats import FORMATS
from ..files.texton import TEXTON_ENDING
from ..tasks import TASKS
from ..tasks.settings import FileSettings, MapSettings
from ..tasks.task import Result, Task

SINGLE_ENDINGS = {Result.TEXTON: TEXTON_ENDING, Result.SOUND: ".wav"}


@dataclass(frozen=True)
class ExportSettings(Settings):
    export: str = setting(
        "none",
        "Export",
        "Write the maps as this engine wants them, in the folder that the output names",
        choices=(Choice("none", "None", "One file for each map"), *ENGINES.values()),
    )


def command_specs(task: Task) -> dict[str, Spec]:
    """A task's own settings, and those that only its command has."""
    makes_material = task.result is Result.STILL and issubclass(task.settings, MapSettings)
    return task.specs() | (ExportSettings.specs() if makes_material else {})


def parse_size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(-?\d+)(?:\s*[xX×]\s*(-?\d+))?", text.strip())
    if not match:
        raise InputError(f"{text!r} is no size; write 1024 or 2048x1024.")
    return int(match[1]), int(match[2] or match[1])


@dataclass(frozen=True)
class Command:
    task: str
    arguments: dict[str, Any]  # as `Task.request` takes them, with paths for the inputs
    output: Path

    @cached_property
    def settings(self) -> Settings:
        return TASKS[self.task].settings.among(self.arguments)

    @property
    def input_paths(self) -> list[Path]:
        settings = self.settings
        sources = (item.sources(self.arguments, settings) for item in TASKS[self.task].inputs)
        return [Path(path) for found in sources for path in found.values()]

    @property
    def engine(self) -> Engine | None:
        """The one to export for."""
        name = ExportSettings.among(self.arguments).export
        return ENGINES.get(name)

    @property
    def export_place(self) -> tuple[Path, str]:
        """The folder and the material's name. The output is that folder, or is named like a PNG in it."""
        if self.output.suffix.lower() == ".png":
            return self.output.parent, self.output.stem
        return self.output, self.output.resolve().name

    def check_output(self) -> None:
        result, output, ending = TASKS[self.task].result, self.output, self.output.suffix.lower()
        if self.engine:
            if ending in FORMATS and ending != ".png":
                raise InputError(f"An export is made of PNG files: give a folder or a .png, not {output}.")
            return
        if result is Result.SEQUENCE:
            if ending in FORMATS or (output.is_file() and ending != ".mp4"):
                raise InputError(f"The output {output} must be a folder for the frames, or an .mp4 file.")
            return
        allowed = [SINGLE_ENDINGS[result]] if result in SINGLE_ENDINGS else list(FORMATS)
        if ending not in allowed:
            raise InputError(f"The output {output} must end in {' or '.join(allowed)}.")
        settings = self.settings
        if isinstance(settings, Canvas) and ending in FORMATS:
            FORMATS[ending].require_size(*settings.result_size)
        if isinstance(settings, FileSettings) and settings.depth not in ("auto", *FORMATS[ending].depths):
            depths = " or ".join(FORMATS[ending].depths)
            raise InputError(
                f"A {output.suffix} file cannot hold a depth of {settings.depth}: choose {depths}."
            )
