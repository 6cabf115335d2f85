"""A material's maps as one stack of planes, so that every model keeps them aligned."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from ..arrays import Array, Image, Planes
from ..errors import InputError
from ..settings import suggestion
from ..transforms import relief
from ..transforms.color import luminance
from ..transforms.resizing import resize_mirrored
from .images import as_planes, channels_like, common_channels

Maps: TypeAlias = dict[str, Image]
Texture: TypeAlias = Any  # an Image, or Maps where maps were given

# What stands in for a map that one of several materials lacks.
NEUTRAL = {
    "color": (0.8,),
    "roughness": (0.5,),
    "metallic": (0.0,),
    "height": (0.5,),
    "occlusion": (1.0,),
    "alpha": (1.0,),
    "normal": (0.5, 0.5, 1.0),
}
_MATCH_WEIGHTS = {"color": 1.0, "height": 0.9, "normal": 0.8, "alpha": 1.0}  # other maps follow these
_FLAT = 0.02  # a map with less spread than this holds mostly noise
_RELIEF_GAIN = 0.35  # keeps a relief between 0 and 1


def green_flipped(normals: Planes) -> Planes:
    return np.array([normals[0], 1 - normals[1], normals[2]])


@dataclass(frozen=True)
class Layout:
    parts: tuple[tuple[str, int], ...]  # roles and their channels; a normal map of one channel is a relief
    is_set: bool = False
    directx: bool = False  # of the maps given and returned; the stack is always OpenGL

    def split(self, planes: Array) -> dict[str, Array]:
        ends = np.cumsum([count for _, count in self.parts])
        return {role: planes[end - count : end] for (role, count), end in zip(self.parts, ends, strict=True)}

    def stack(self, parts: Mapping[str, Planes]) -> tuple["Layout", Planes]:
        return replace(self, parts=tuple((role, len(part)) for role, part in parts.items())), np.concatenate(
            list(parts.values())
        )

    def turnable(self, planes: Planes) -> tuple["Layout", Planes]:
        parts = self.split(planes)
        if len(parts.get("normal", ())) != 3:
            return self, planes
        return self.stack(
            parts
            | {"normal": np.clip(0.5 + _RELIEF_GAIN * relief.to_relief(2 * parts["normal"] - 1), 0, 1)[None]}
        )

    def match_weights(self, planes: Planes) -> Array:
        """How much each channel counts when pieces are matched: a map by its role, not by its contrast."""
        weights = []
        for role, part in self.split(planes).items():
            spread = np.sqrt(part[:, ::4, ::4].var((1, 2)).sum()) + _FLAT
            weights += [_MATCH_WEIGHTS.get(role, 0.4) / spread] * len(part)
        return np.array(weights, np.float32)

    def conform(self, planes: Planes, other: "Layout") -> Planes:
        """Planes of this layout in another that has at least its maps and channels."""
        own, parts = self.split(planes), []
        for role, count in other.parts:
            neutral = (
                np.ones((1, *planes.shape[1:]), np.float32)
                * np.array(NEUTRAL[role], np.float32)[:count, None, None]
            )
            parts.append(channels_like(own.get(role, neutral), count))
        return np.concatenate(parts)

    def unpack(self, image: Image) -> Texture:
        """A finished stack, channels last, in the form that the exemplar came in."""
        if not self.is_set:
            return image
        parts = self.split(image.transpose(2, 0, 1))
        if "normal" in parts:
            stored = parts["normal"]
            normals = (
                relief.normalized(2 * stored - 1)
                if len(stored) == 3
                else relief.from_relief(stored[0] / _RELIEF_GAIN)
            )
            parts["normal"] = green_flipped(0.5 + normals / 2) if self.directx else 0.5 + normals / 2
        return {role: np.dstack(list(planes)) for role, planes in parts.items()}


def common_layout(layouts: Iterable[Layout]) -> Layout:
    every = list(layouts)
    counts = {
        role: [count for layout in every for name, count in layout.parts if name == role] for role in NEUTRAL
    }
    parts = tuple((role, common_channels(found)) for role, found in counts.items() if found)
    directx = next((layout.directx for layout in every if "normal" in dict(layout.parts)), False)
    return Layout(parts, any(layout.is_set for layout in every), directx)


def read_maps(exemplar: Any, role: str) -> tuple[Layout, dict[str, Planes]]:
    """An image, or a mapping of them by role. All maps are brought to the size of the first."""
    if not isinstance(exemplar, Mapping):
        return Layout(()), {"color": as_planes(exemplar, role)}
    for name in exemplar.keys() - NEUTRAL.keys():
        raise InputError(f"There is no map {name!r}{suggestion(str(name), NEUTRAL)}")
    if not exemplar:
        raise InputError(f"The {role} has no maps: give at least a color.")
    parts = {name: as_planes(exemplar[name], f"{name} map") for name in NEUTRAL if name in exemplar}
    shape = next(iter(parts.values())).shape[1:]
    for name, planes in parts.items():
        if name == "normal" and len(planes) < 3:
            raise InputError("The normal map is grey: give it as the height instead.")
        planes = planes if name == "color" else planes[:3] if name == "normal" else luminance(planes)[None]
        if (
            abs(np.log(planes.shape[1] * shape[1] / (planes.shape[2] * shape[0]))) > 0.03
            and np.ptp(planes, axis=(1, 2)).any()
        ):
            raise InputError(
                f"The {name} map has other proportions than the first: give maps of one material."
            )
        parts[name] = (
            planes
            if planes.shape[1:] == shape
            else np.array([resize_mirrored(plane, shape) for plane in np.nan_to_num(planes)])
        )
    return Layout((), is_set=True), parts


def in_opengl(layout: Layout, parts: dict[str, Planes], convention: str) -> Layout:
    """Turn the normal map of `parts`, if any, the way the stack needs it."""
    if "normal" in parts and (
        convention == "directx" or (convention == "auto" and relief.is_directx(2 * parts["normal"] - 1))
    ):
        parts["normal"] = green_flipped(parts["normal"])
        return replace(layout, directx=True)
    return layout
