"""A material's maps as one stack of planes, so that every model keeps them aligned."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Image, Planes, Shape
from ..errors import InputError
from ..models.relief.maps import SHADING, completed, remove_shading
from ..settings.relief import ReliefSettings
from ..settings.spec import suggestion
from ..transforms import relief
from ..transforms.color import color_count, luminance
from ..transforms.edges import TILE, Wraps
from ..transforms.resizing import resize_lanczos
from .images import as_planes, channels_like, common_channels


class Maps(dict[str, Image]):
    """A material's maps by role."""

    is_directx = False  # whether the green of its normal map points down


Texture: TypeAlias = Image | Maps  # a job returns maps where it was given maps
TextureLike: TypeAlias = ArrayLike | Mapping[str, ArrayLike]

# What stands in for a map that one of several materials lacks.
NEUTRAL = {
    "color": (0.8,),
    "roughness": (0.5,),
    "metallic": (0.0,),
    "height": (0.5,),
    "occlusion": (1.0,),
    "alpha": (1.0,),
    "normal": (0.5, 0.5, 1.0),
    "emission": (0.0,),
    "specular": (0.5,),
    "transmission": (0.0,),
}
OTHER = "other_"  # starts the role of any further map, which is only carried along
OTHER_ROLE = re.compile(rf"{OTHER}[a-z0-9_]+")
_MATCH_WEIGHTS = {"color": 1.0, "height": 0.9, "normal": 0.8, "alpha": 1.0}  # other maps follow these
_FLAT = 0.02  # a map with less spread than this holds mostly noise
_RELIEF_GAIN = 0.35  # keeps a relief between 0 and 1


def color_of(texture: Texture) -> Image:
    """Of a material without a colour, its first map."""
    return texture.get("color", next(iter(texture.values()))) if isinstance(texture, Maps) else texture


def holds_color(role: str) -> bool:
    """Other maps hold data, to which no colour space applies."""
    return role.endswith(("color", "emission", "_tint"))


def in_order(roles: Iterable[str]) -> list[str]:
    given = set(roles)
    return [role for role in NEUTRAL if role in given] + sorted(given - NEUTRAL.keys())


def green_flipped(normals: Planes) -> Planes:
    return np.array([normals[0], 1 - normals[1], normals[2]])


def _channels_last(planes: Planes) -> Image:
    image = planes.transpose(1, 2, 0)
    return image if image.flags.c_contiguous else np.dstack(list(planes))


def _interleaved(planes: Planes) -> Planes:
    """Return the same planes, rearranged in their own memory so that `_channels_last` needs no copy."""
    if len(planes) == 1 or not planes.flags.c_contiguous:
        return planes
    image = planes.reshape(*planes.shape[1:], -1)
    image[...] = _channels_last(planes)
    return image.transpose(2, 0, 1)


def _unit_normal_map(stored: Planes) -> Planes:
    """From a normal map that a model has blended, or from a relief."""
    if len(stored) == 3:
        return 0.5 + relief.normalized(2 * stored - 1) / 2
    return 0.5 + relief.from_relief(stored[0] / _RELIEF_GAIN) / 2


@dataclass(frozen=True)
class Stacking:
    parts: tuple[tuple[str, int], ...]  # roles and their channels; a normal map of one channel is a relief
    is_set: bool = False
    directx: bool = False  # of the maps given and returned; the stack is always OpenGL
    made_of: str = ""  # If it is given, a finished material gets all the maps that it lacks.
    guessed: frozenset[str] = frozenset()  # roles that only follow the others, and have no say in a match

    @property
    def convention(self) -> str:
        return "directx" if self.directx else "opengl"

    def asking_for(self, settings: ReliefSettings, guessed: Iterable[str] = ()) -> "Stacking":
        made_of = settings.made_of if settings.derive else ""
        return replace(self, made_of=made_of, guessed=frozenset(guessed))

    def split(self, planes: Array) -> dict[str, Array]:
        ends = np.cumsum([count for _, count in self.parts])
        return {role: planes[end - count : end] for (role, count), end in zip(self.parts, ends, strict=True)}

    def start_of(self, role: str) -> int | None:
        """A map's first channel."""
        channels = self.split(np.arange(sum(count for _, count in self.parts)))
        return int(channels[role][0]) if role in channels else None

    def stack(self, parts: Mapping[str, Planes]) -> tuple["Stacking", Planes]:
        counts, every = tuple((role, len(part)) for role, part in parts.items()), list(parts.values())
        planes = np.concatenate(every) if every[1:] else np.ascontiguousarray(every[0])
        return replace(self, parts=counts), planes

    def turnable(self, planes: Planes) -> tuple["Stacking", Planes]:
        """With a relief in place of the normal map."""
        parts = self.split(planes)
        if len(parts.get("normal", ())) != 3:
            return self, planes
        heights = relief.to_relief(2 * parts["normal"] - 1)
        return self.stack(parts | {"normal": np.clip(0.5 + _RELIEF_GAIN * heights, 0, 1)[None]})

    def match_weights(self, planes: Planes) -> Array:
        """How much each channel counts when pieces are matched: a map by its role, not by its contrast."""
        weights = []
        for role, part in self.split(planes).items():
            spread = np.sqrt(part[:, ::4, ::4].var((1, 2)).sum()) + _FLAT
            weight = _MATCH_WEIGHTS.get(role, 0.4 if role in NEUTRAL else 0.1)
            weights += [0 if role in self.guessed else weight / spread] * len(part)
        return np.array(weights, np.float32)

    def conform(self, planes: Planes, other: "Stacking") -> Planes:
        """Planes of this stacking in another that has at least its maps and channels."""
        own = self.split(planes)
        ones = np.ones((1, *planes.shape[1:]), np.float32)
        parts = []
        for role, count in other.parts:
            neutral = ones * np.array(NEUTRAL.get(role, (0,)), np.float32)[:count, None, None]
            parts.append(channels_like(own.get(role, neutral), count))
        return np.concatenate(parts)

    def as_given(self, parts: Mapping[str, Planes]) -> Texture:
        """With channels last, as one image or as maps."""
        maps = Maps({role: _channels_last(planes) for role, planes in parts.items()})
        maps.is_directx = self.directx
        return maps if self.is_set or len(maps) > 1 else maps["color"]

    def unpack(self, image: Image, wraps: Wraps = TILE) -> Texture:
        """A finished stack, channels last, in the form that the exemplar came in."""
        if not self.is_set and len(self.parts) < 2:
            return image
        parts = self.split(image.transpose(2, 0, 1))
        if "normal" in parts:
            parts["normal"] = _unit_normal_map(parts["normal"])
        return self.finished(parts, wraps)

    def finished(self, parts: dict[str, Planes], wraps: Wraps) -> Texture:
        """Turn any guessed planes into maps, and return all in the caller's form. The parts are used up."""
        if SHADING in parts:
            remove_shading(parts["color"], parts.pop(SHADING)[0])
        if "color" in parts:  # Once the other maps exist, there is less room for its copy.
            parts["color"] = _interleaved(parts["color"])
        if self.made_of:
            parts = completed(parts, wraps, self.made_of)
        return self.as_given(self.green_converted({role: parts[role] for role in in_order(parts)}))

    def green_converted(self, parts: dict[str, Planes]) -> dict[str, Planes]:
        """From the caller's convention to the stack's, or back."""
        return parts | {"normal": green_flipped(parts["normal"])} if self.directx else parts


def common_stacking(stackings: Iterable[Stacking]) -> Stacking:
    every = list(stackings)
    counts: dict[str, list[int]] = {}
    for role, count in (part for stacking in every for part in stacking.parts):
        counts.setdefault(role, []).append(count)
    parts = tuple((role, common_channels(counts[role])) for role in in_order(counts))
    directx = next((stacking.directx for stacking in every if "normal" in dict(stacking.parts)), False)
    guessed = frozenset.intersection(
        *(stacking.guessed | (counts.keys() - dict(stacking.parts)) for stacking in every)
    )
    return Stacking(parts, any(stacking.is_set for stacking in every), directx, every[0].made_of, guessed)


def _conformed(name: str, planes: Planes, shape: Shape) -> Planes:
    """A map with its role's channels, at the size of the first."""
    if name == "normal":
        if len(planes) < 3:
            raise InputError("The normal map is grey: give it as the height instead.")
        planes = planes[:3]
    elif name == "emission":
        planes = planes[: color_count(len(planes))]
    elif name != "color" and name in NEUTRAL:
        planes = luminance(planes)[None]
    if planes.shape[1:] == shape:
        return planes
    stretch = abs(np.log(planes.shape[1] * shape[1] / (planes.shape[2] * shape[0])))
    if stretch > 0.03 and np.ptp(planes, axis=(1, 2)).any():
        raise InputError(f"The {name} map has other proportions than the first: give maps of one material.")
    return resize_lanczos(np.nan_to_num(planes), shape)


def _is_directx(parts: dict[str, Planes], convention: str, is_expected: bool) -> bool:
    if "normal" not in parts:
        return False
    if convention != "auto":
        return convention == "directx"
    return relief.is_directx(2 * parts["normal"] - 1, is_expected)


def read_maps(
    exemplar: TextureLike, role: str, convention: str = "auto"
) -> tuple[Stacking, dict[str, Planes]]:
    """An image, or a mapping of them by role. A normal map keeps its convention, which the stacking names."""
    if not isinstance(exemplar, Mapping):
        return Stacking(()), {"color": as_planes(exemplar, role)}
    for name in exemplar.keys() - NEUTRAL.keys():
        if not OTHER_ROLE.fullmatch(str(name)):
            hint = suggestion(str(name), NEUTRAL)
            raise InputError(f"There is no map {name!r}{hint} Further maps are named like {OTHER}sheen.")
    if not exemplar:
        raise InputError(f"The {role} has no maps: give at least a color.")
    given = {name: as_planes(exemplar[name], f"{name} map") for name in in_order(exemplar)}
    shape = next(iter(given.values())).shape[1:]
    parts = {name: _conformed(name, planes, shape) for name, planes in given.items()}
    directx = _is_directx(parts, convention, isinstance(exemplar, Maps) and exemplar.is_directx)
    return Stacking((), is_set=True, directx=directx), parts
