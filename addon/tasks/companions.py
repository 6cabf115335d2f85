"""The pictures that go with a photo: its other maps, and its masks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...core.errors import InputError
from ...core.inputs.maps import OTHER, in_order
from ..files.map_names import GLOSS
from ..files.picture import Picture, parse_use
from .request import Loaded

_MOST_STRETCH = 0.03


def _described(role: str, picture: Picture) -> str:
    use = parse_use(picture.name)
    return f"{role.removeprefix(OTHER).replace('_', ' ')} from {use.source}{' (inverted)' * use.is_inverted}"


@dataclass(frozen=True)
class FoundMaps:
    pictures: dict[str, Picture]  # by role
    left: list[str]  # the names of those that were seen and not taken

    def with_named(self, named: Mapping[str, Loaded]) -> "FoundMaps":
        """What the user names, by role, replaces what was found."""
        pictures = {role: image for role, image in named.items() if isinstance(image, Picture)}
        for role in named.keys() - pictures.keys():
            raise InputError(f"The {role} map is a texton: pick an image.")
        if GLOSS in pictures:
            pictures.setdefault("roughness", pictures.pop(GLOSS).as_used(None, True))
        seen = [*self.left, *(parse_use(picture.name).source for picture in self.pictures.values())]
        pictures = self.pictures | pictures
        taken = {parse_use(picture.name).source for picture in pictures.values()}
        return FoundMaps(pictures, [name for name in dict.fromkeys(seen) if name not in taken])

    def notes(self) -> list[str]:
        taken = [_described(role, self.pictures[role]) for role in in_order(self.pictures)]
        return [
            f"Maps {verb}: {', '.join(names)}."
            for verb, names in (("taken", taken), ("left", self.left))
            if names
        ]


def laid_on(mask: Loaded, photo: Loaded) -> Loaded:
    """A mask painted in Blender lies on the photo as Blender shows it: stretched, and not upright."""
    if not isinstance(mask, Picture) or not isinstance(photo, Picture):
        return mask
    if mask.is_painted:
        return replace(mask, orientation=photo.orientation)
    (mask_height, mask_width), (height, width) = mask.shape, photo.shape
    if abs(math.log(mask_width * height / (mask_height * width))) > _MOST_STRETCH:
        raise InputError(
            f"The mask {mask.name} is {mask_width}x{mask_height} and the photo {width}x{height}: "
            "give a mask of the photo's proportions."
        )
    return mask
