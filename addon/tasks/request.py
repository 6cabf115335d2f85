"""What every road builds: a task's settings, checked, and its inputs, read."""

from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Generic, TypeAlias, TypeVar

from ...core.arrays import Plane
from ...core.inputs.maps import OTHER, Texture
from ...core.models.spot.texton import Texton
from ...core.settings.corners import LONGEST_LENS, CornerSettings
from ...core.settings.spec import Settings
from ...core.transforms.relief import looks_like_normals
from ..files.mesh import MeshData
from ..files.picture import Picture, decoded_maps
from ..files.recipe import Recipe
from ..files.recordings import Clip, Recording, Sound
from ..files.snapshot import Snapshot
from ..files.texton import StoredTexton, as_picture
from .settings import SetSettings

Loaded: TypeAlias = Picture | StoredTexton | Recording | Clip | Sound | MeshData | Snapshot
Own = TypeVar("Own", bound=Settings, covariant=True)


def _is_normal_map(image: Picture | StoredTexton) -> bool:
    if not isinstance(image, Picture):
        return False
    step = max(1, min(image.shape) // 128)
    return looks_like_normals(
        replace(image, pixels=image.pixels[::step, ::step]).decoded(as_data=True).transpose(2, 0, 1)
    )


@dataclass(frozen=True)
class Request(Generic[Own]):
    task: str
    settings: Own
    inputs: dict[str, Loaded]  # by the input's name; a photo's other maps add ".role" to it
    photos: list[str]  # the keys of those that are learned from
    weights: list[float] | None = None  # of the photos of a mix
    notes: list[str] = field(default_factory=list)  # about how the inputs were read
    # The caller's own values of settings that were then taken from the inputs. A recipe holds these.
    as_asked: dict[str, object] = field(default_factory=dict)
    seeks_bricks: bool = False  # in the result, to estimate its real size

    def with_stated_lens(self) -> "Request[Own]":
        """Take the focal length from the photos' files, unless the caller gave one."""
        photos = [self.inputs[key] for key in self.photos]
        stated = {photo.focal_length if isinstance(photo, Picture) else 0 for photo in photos}
        if not isinstance(self.settings, CornerSettings) or self.settings.focal_length or len(stated) != 1:
            return self
        settings = replace(self.settings, focal_length=min(*stated, LONGEST_LENS))
        return replace(self, settings=settings, as_asked={"focal_length": 0.0})

    def image(self, key: str) -> Picture | StoredTexton:
        image = self.inputs[key]
        assert isinstance(image, Picture | StoredTexton)
        return image

    def picture(self, key: str) -> Picture:
        return as_picture(self.image(key))

    def mask(self, key: str) -> Plane | None:
        """An optional grey input, from 0 to 1."""
        return self.picture(key).as_map() if key in self.inputs else None

    @cached_property
    def photo_role(self) -> str:
        """Which of a material's maps the photos are."""
        kind = self.settings.photo_is if isinstance(self.settings, SetSettings) else "color"
        if kind != "auto":
            return f"{OTHER}data" if kind == "data" else kind
        has_maps = any("." in key for key in self.inputs)
        return (
            "normal" if not has_maps and all(map(_is_normal_map, map(self.image, self.photos))) else "color"
        )

    def maps(self, key: str) -> dict[str, Picture]:
        """A photo and its other maps, by role."""
        names = [name for name in self.inputs if name.startswith(f"{key}.")]
        others = {name.removeprefix(f"{key}."): self.picture(name) for name in names}
        return others | {self.photo_role: self.picture(key)}

    def photo(self, key: str = "exemplar") -> Texture:
        """As the core takes it: an image, perhaps of bytes, or a material's maps."""
        pictures = self.maps(key)
        if list(pictures) == ["color"] and (plain := pictures["color"].as_bytes()) is not None:
            return plain
        maps = decoded_maps(pictures)
        return maps["color"] if list(maps) == ["color"] else maps

    def photo_or_texton(self, key: str = "exemplar") -> Texture | Texton:
        image = self.image(key)
        return image.decoded() if isinstance(image, StoredTexton) else self.photo(key)

    def all_photos(self) -> list[Texture]:
        return [self.photo(key) for key in self.photos]

    def _recipe(self, settings: dict[str, object]) -> str:
        if self.weights is not None:
            settings["weights"] = self.weights
        return Recipe(self.task, settings, {key: item.name for key, item in self.inputs.items()}).to_json()

    @property
    def recipe(self) -> str:
        return self._recipe(asdict(self.settings) | self.as_asked)

    @property
    def brief_recipe(self) -> str:
        """Without the settings whose absence can only mean their default."""
        specs, values = self.settings.specs(), (asdict(self.settings) | self.as_asked).items()
        needed = {name for name, spec in specs.items() if spec.implied_by or spec.formerly}
        return self._recipe(
            {name: value for name, value in values if value != specs[name].default or name in needed}
        )
