"""What every road builds: a task's settings, checked, and its inputs, read."""

from dataclasses import asdict, dataclass
from typing import Generic, TypeAlias, TypeVar

from ...core.arrays import Plane
from ...core.inputs.maps import Maps, Texture
from ...core.models.spot.texton import Texton
from ...core.settings.spec import Settings
from ..files.picture import Picture
from ..files.recipe import Recipe
from ..files.recordings import Clip, Recording, Sound
from ..files.texton import StoredTexton, as_picture

Loaded: TypeAlias = Picture | StoredTexton | Recording | Clip | Sound
Own = TypeVar("Own", bound=Settings, covariant=True)


@dataclass(frozen=True)
class Request(Generic[Own]):
    task: str
    settings: Own
    inputs: dict[str, Loaded]  # by the input's name; a photo's other maps add ".role" to it
    photos: list[str]  # the keys of those that are learned from
    weights: list[float] | None = None  # of the photos of a mix

    def image(self, key: str) -> Picture | StoredTexton:
        image = self.inputs[key]
        assert isinstance(image, Picture | StoredTexton)
        return image

    def picture(self, key: str) -> Picture:
        return as_picture(self.image(key))

    def mask(self, key: str) -> Plane | None:
        """An optional grey input, from 0 to 1."""
        return self.picture(key).as_map() if key in self.inputs else None

    def photo(self, key: str = "exemplar") -> Texture:
        """As the core takes it: an image, or a material's maps."""
        color, prefix = self.picture(key).decoded(), f"{key}."
        names = [name for name in self.inputs if name.startswith(prefix)]
        others = {name.removeprefix(prefix): self.picture(name).decoded(as_data=True) for name in names}
        return Maps(color=color, **others) if others else color

    def photo_or_texton(self, key: str = "exemplar") -> Texture | Texton:
        image = self.image(key)
        return image.decoded() if isinstance(image, StoredTexton) else self.photo(key)

    def all_photos(self) -> list[Texture]:
        return [self.photo(key) for key in self.photos]

    @property
    def recipe(self) -> str:
        settings = asdict(self.settings)
        if self.weights is not None:
            settings["weights"] = self.weights
        return Recipe(self.task, settings, {key: item.name for key, item in self.inputs.items()}).to_json()
