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
    is_photo: bool = False  # which may bring its other maps along
    many: bool = False  # a list, with a weight for each
    kind: str = "image"  # or "clip" or "sound"


MapFinder = Callable[[Any, str], dict[str, Picture]]
EXEMPLAR = Input("exemplar", "Photo", "The picture to learn from (exemplar)", is_photo=True)
IGNORE = Input(
    "ignore", "Ignore Mask", "White where the photo shows something unwanted", "Photo", optional=True
)


@dataclass(frozen=True)
class Request:
    task: str
    values: dict[str, Any]
    pictures: dict[str, Picture]  # by the input's name; a photo's other maps add ".role" to it
    photos: list[str]  # the keys of those that are learned from

    def exemplar(self, key: str = "exemplar") -> Any:
        """A photo as the core takes it: an image, a texton, or a material's maps."""
        maps = {
            name.partition(".")[2]: picture.decoded(as_data=True)
            for name, picture in self.pictures.items()
            if name.startswith(f"{key}.")
        }
        return {"color": self.pictures[key].decoded(), **maps} if maps else self.pictures[key].exemplar()

    def exemplars(self) -> list[Any]:
        return [self.exemplar(key) for key in self.photos]

    def pick(self, group: type[Settings]) -> dict[str, Any]:
        return {name: self.values[name] for name in group.specs()}

    def core_arguments(self, group: type[Settings], monitor: Monitor) -> dict[str, Any]:
        """Keywords for a public function of the core."""
        values = self.pick(group)
        if "width" in values:
            values["size"] = values.pop("width"), values.pop("height")
        return {**values, "progress": monitor.progress, "note": monitor.note}

    @property
    def needs_blender(self) -> bool:
        """Only Blender can read and write movies and sounds."""
        return bool(self.values.get("mp4")) or any(picture.path for picture in self.pictures.values())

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
    ending: str = ""  # of the one file that it makes, if that is no image

    def specs(self) -> dict[str, Spec]:
        return {name: spec for group in self.groups for name, spec in group.specs().items()}

    @property
    def makes_frames(self) -> bool:
        return "folder" in self.scene.specs()

    def values(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Every setting, checked, with defaults for those not given."""
        groups = (
            group.of({name: given[name] for name in group.specs() if name in given}) for group in self.groups
        )
        return {name: value for group in groups for name, value in asdict(group).items()}

    def request(
        self,
        given: Mapping[str, Any],
        read: Callable[[Any, str], Picture],
        find_maps: MapFinder | None = None,
    ) -> Request:
        """Check the settings in `given`, then `read` the images that it names."""
        values, pictures, photos = self.values(given), {}, []
        for item in self.inputs:
            for key, source in sources_of(item, given, values).items():
                pictures[key] = read(source, item.kind)
                if item.is_photo:
                    photos.append(key)
                if item.is_photo and find_maps and values.get("maps", "none") != "none":
                    pictures |= {
                        f"{key}.{role}": picture
                        for role, picture in find_maps(source, values["maps"]).items()
                    }
            if item.many:
                values["weights"] = given.get("weights")
        if values.get("maps", "none") != "none" and not any("." in key for key in pictures):
            raise InputError(
                "No other maps were found for the photo: check their names, or set maps to none."
            )
        return Request(self.name, values, pictures, photos)


def sources_of(item: Input, given: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    source = given.get(item.name)
    if item.many:
        if not source or len(source) < 2:
            raise InputError(f"Pick at least two {item.label.lower()} ({item.name}).")
        return {f"{item.name}{number}": one for number, one in enumerate(source)}
    if not source and matters(item.when, values) and not item.optional:
        raise InputError(f"Pick the {item.label.lower()} first ({item.name}).")
    return {item.name: source} if source and (item.optional or matters(item.when, values)) else {}
