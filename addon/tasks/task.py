"""How a task is declared, and how it turns a caller's arguments into a request."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import Any, Generic, Protocol, TypeAlias, TypeVar

from ...core.errors import InputError
from ...core.inputs.maps import NEUTRAL
from ...core.methods.method import Method
from ...core.monitor import WARNING, Monitor
from ...core.settings.spec import Settings, Spec, matters
from ..files.map_names import GLOSS
from ..files.mesh import MeshData
from ..files.picture import Picture
from ..files.product import Product
from .companions import FoundMaps, laid_on
from .request import Loaded, Request
from .settings import MeshPartSettings, SetSettings

Own = TypeVar("Own", bound=Settings)
# By name: settings, what names each input, and the weights of a mix. Only those that the caller gave.
Arguments: TypeAlias = Mapping[str, Any]


class Result(Enum):
    """What a task makes, which decides where that can go."""

    STILL = "still"
    SEQUENCE = "sequence"
    TEXTON = "texton"
    SOUND = "sound"
    PREVIEW = "preview"  # a still that is only looked at


class MissingInputError(InputError):
    def __init__(self, message: str, name: str) -> None:
        super().__init__(message)
        self.for_scripts = f"{message.removesuffix('.')}: give {name}."


@dataclass(frozen=True)
class Input:
    """An image, clip or sound that a task reads."""

    name: str
    label: str
    help: str
    section: str = ""
    when: tuple[str, ...] = ()  # as in `Spec`
    optional: bool = False
    is_photo: bool = False  # which may bring its other maps along
    many: bool = False  # a list, with a weight for each
    kind: str = "image"  # or "clip", "sound" or "mesh"
    role: str = ""  # of a map of the photo that the user names
    lies_on_photo: bool = False  # as a mask does

    def sources(self, arguments: Arguments, settings: Settings) -> dict[str, Any]:
        """What names each picture that is to be read, by its key in a request."""
        source = arguments.get(self.name)
        if self.many:
            if not source or len(source) < 2:
                raise MissingInputError(f"Pick at least two {self.label.lower()}.", self.name)
            return {f"{self.name}{number}": one for number, one in enumerate(source)}
        is_needed = not self.optional and matters(self.when, vars(settings))
        if is_needed and not source:
            raise MissingInputError(f"Pick the {self.label.lower()} first.", self.name)
        return {self.name: source} if source and (is_needed or self.optional) else {}


EXEMPLAR = Input("exemplar", "Photo", "The picture to learn from", is_photo=True)
IGNORE = Input(
    "ignore",
    "Ignore Mask",
    "White where the photo shows something unwanted",
    "Photo",
    optional=True,
    lies_on_photo=True,
)
NAMED_MAPS = tuple(
    Input(
        f"{role}_map",
        role.title(),
        f"The photo's {role} map, in place of any that is found",
        "Maps",
        optional=True,
        role=role,
    )
    for role in (*list(NEUTRAL)[1:], GLOSS)
)


class Reader(Protocol):
    """Where inputs come from: files, or the open .blend."""

    def read(self, source: Any, kind: str) -> Loaded: ...

    def read_mesh(self, source: Any, settings: MeshPartSettings, has_weights: bool) -> MeshData: ...

    def other_maps(self, source: Any, place: str) -> FoundMaps: ...


@dataclass(frozen=True)
class Task(Generic[Own]):
    """Other code asks a task what it is like, and never which task it is."""

    name: str
    label: str
    help: str
    settings: type[Own]
    inputs: tuple[Input, ...]
    run: Callable[[Request[Own], Path, Monitor], list[Product]]
    result: Result = Result.STILL
    icon: str = "NONE"  # Blender's name for it
    name_ending: str = "texloom"  # follows the photo's name in that of a result
    result_tiles: bool = True
    repairs_photo: bool = False  # It needs holes to be marked, and its result takes the photo's place.
    changes_material: bool = False  # Its result acts on the images that a material has already.
    methods: Mapping[str, Method] = field(default_factory=dict)  # those that its `method` chooses among
    preview: "Task | None" = None  # offered beside Generate
    varies: tuple[str, ...] = ()  # the settings in which the pictures of a preview differ
    plays: bool = False  # The pictures of this preview are frames, and no choices.

    def reads(self, kind: str) -> bool:
        """Return whether the task takes an image, a clip, a sound or a mesh, as `kind` says."""
        return any(item.kind == kind for item in self.inputs)

    @property
    def takes_one_photo(self) -> bool:
        return any(item.name == EXEMPLAR.name for item in self.inputs)

    @property
    def takes_two_photos(self) -> bool:
        return sum(item.is_photo and not item.optional for item in self.inputs) == 2

    @property
    def takes_photo_list(self) -> bool:
        return any(item.many for item in self.inputs)

    @property
    def picked_inputs(self) -> list[Input]:
        """Those that the panel holds. A mesh is the active object."""
        return [item for item in self.inputs if item.kind != "mesh"]

    def specs(self) -> dict[str, Spec]:
        return self.settings.specs()

    def request(self, arguments: Arguments, reader: Reader) -> Request[Own]:
        """The settings are checked before anything is read."""
        settings = self.settings.among(arguments)
        place = settings.maps if isinstance(settings, SetSettings) else "none"
        inputs: dict[str, Loaded] = {}
        photos = {}
        for item in self.inputs:
            for key, source in item.sources(arguments, settings).items():
                if item.kind == "mesh":
                    chosen = MeshPartSettings.among(arguments)
                    inputs[key] = reader.read_mesh(source, chosen, bool(arguments.get("second")))
                    continue
                inputs[key] = reader.read(source, item.kind)
                if item.is_photo:
                    photos[key] = source
                if item.lies_on_photo:
                    inputs[key] = laid_on(inputs[key], inputs[EXEMPLAR.name])
        notes = []
        for key, source in photos.items():
            found = FoundMaps({}, []) if place == "none" else reader.other_maps(source, place)
            if key == EXEMPLAR.name:
                found = found.with_named(
                    {
                        item.role: inputs[item.name]
                        for item in self.inputs
                        if item.role and item.name in inputs
                    }
                )
            inputs |= {f"{key}.{role}": picture for role, picture in found.pictures.items()}
            notes += found.notes()
        if place != "none" and not any("." in key for key in inputs):
            raise InputError("No other maps were found for the photo: pick them, or set Other Maps to None.")
        notes += [
            WARNING + one.warning for one in inputs.values() if isinstance(one, Picture) and one.warning
        ]
        request = Request(self.name, settings, inputs, list(photos), arguments.get("weights"), notes)
        return request.with_stated_lens()
