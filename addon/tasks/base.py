"""The one road. Panel, operator and command line all build a `Request`, and a `Task` turns it into files."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.monitor import Monitor
from ...core.settings import Settings, Spec, matters
from .output import Product, SceneSettings
from .picture import Picture
from .recipe import Recipe


@dataclass(frozen=True)
class Input:
    """An image that a task reads."""

    name: str
    label: str
    help: str
    section: str = ""
    when: tuple[str, ...] = ()  # as in `Spec`
    optional: bool = False


EXEMPLAR = Input("exemplar", "Photo", "The picture to learn from (exemplar)")


@dataclass(frozen=True)
class Request:
    task: str
    values: dict[str, Any]
    pictures: dict[str, Picture]

    def pick(self, group: type[Settings]) -> dict[str, Any]:
        return {name: self.values[name] for name in group.specs()}

    def core_arguments(self, group: type[Settings], monitor: Monitor) -> dict[str, Any]:
        """Keywords for a public function of the core."""
        values = self.pick(group)
        size = values.pop("width"), values.pop("height")
        return {**values, "size": size, "progress": monitor.progress, "note": monitor.note}

    @property
    def needs_blender(self) -> bool:
        """Only Blender can read and write movies."""
        return bool(self.values.get("mp4"))

    @property
    def recipe(self) -> str:
        return Recipe(
            self.task, self.values, {key: picture.name for key, picture in self.pictures.items()}
        ).to_json()


@dataclass(frozen=True)
class Task:
    name: str
    label: str
    help: str
    groups: tuple[type[Settings], ...]
    inputs: tuple[Input, ...]
    run: Callable[[Request, Path, Monitor], list[Product]]
    scene: type[Settings] = SceneSettings  # where the result goes in Blender; none for a mere preview

    def specs(self) -> dict[str, Spec]:
        return {name: spec for group in self.groups for name, spec in group.specs().items()}

    def request(self, given: Mapping[str, Any], read: Callable[[Any], Picture]) -> Request:
        """Check the settings in `given`, then `read` the images that it names."""
        values: dict[str, Any] = {}
        for group in self.groups:
            values |= asdict(group.of({name: given[name] for name in group.specs() if name in given}))
        pictures = {}
        for item in self.inputs:
            if given.get(item.name) and (item.optional or matters(item.when, values)):
                pictures[item.name] = read(given[item.name])
            elif matters(item.when, values) and not item.optional:
                raise InputError(f"Pick the {item.label.lower()} first ({item.name}).")
        return Request(self.name, values, pictures)
