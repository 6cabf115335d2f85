"""An exemplar made ready for learning, and the way back to its own form and range of values."""

import hashlib
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ..arrays import Array, Image, Planes
from ..errors import InputError
from ..flow.grain import Grain
from ..models.gaussian import GaussianModel
from ..models.patch.model import PatchModel, patch_side
from ..models.patch.sewing import fill_holes
from ..models.spot.texton import Texton
from ..monitor import Monitor
from ..parallel import parallel_map, strips
from ..transforms.fourier import resize
from ..transforms.sampling import middle, spread
from . import cache
from .images import as_map
from .maps import Layout, Texture, common_layout, in_opengl, read_maps
from .photo import PhotoSettings, cropped, mended, relit, rescaled

Learned = TypeVar("Learned")
_AS_IT_IS = PhotoSettings(lighting="keep")


def compressed(planes: Planes) -> Planes:
    """Values above 1 become logarithmic, or a few highlights would outweigh all else."""
    return np.minimum(planes, 1) + np.log(np.maximum(planes, 1)) if planes.max() > 1 else planes


@dataclass(frozen=True)
class Exemplar:
    planes: Planes
    layout: Layout
    usable: Array | None = None  # where patches may come from; other models read a patched-up picture
    texton: Texton | None = None  # if that is all there is, `planes` holds only its colours

    @classmethod
    def plain(cls, planes: Planes) -> "Exemplar":
        return cls(planes, Layout((("color", len(planes)),)))

    @classmethod
    def of(
        cls,
        image: Any,
        monitor: Monitor,
        settings: PhotoSettings = _AS_IT_IS,
        role: str = "exemplar",
        ignore: Any = None,
        texton_will_do: bool = False,
    ) -> "Exemplar":
        if isinstance(image, Texton):
            if not texton_will_do:
                raise InputError(
                    f"A texton makes only spot noise: give a photo as the {role}, or use the spot method."
                )
            return replace(cls.plain(image.color_planes), texton=image)
        layout, parts = read_maps(image, role)
        if ignore is not None:
            parts["ignore"] = resize(
                as_map(ignore, "ignore mask", 0, 1), next(iter(parts.values())).shape[1:]
            )[None]
        for number, (name, planes) in enumerate(parts.items()):
            whole = mended(cropped(planes, settings, role), role, monitor)
            parts[name] = rescaled(whole, settings, role, Monitor() if number else monitor)
        ignored = parts.pop("ignore")[0] > 0.25 if ignore is not None else np.zeros(1, bool)
        if ignored.all():
            raise InputError("The ignore mask covers the whole photo: leave some of it black.")
        if ignored.any():
            parts = {name: spread(planes, (~ignored).astype(np.float32)) for name, planes in parts.items()}
        if "color" in parts:
            parts["color"] = relit(parts["color"], settings.lighting, role, monitor)
        layout, planes = in_opengl(layout, parts, settings.normals).stack(parts)
        exemplar = cls(compressed(planes), layout)
        return exemplar._without(ignored) if ignored.any() else exemplar

    def _without(self, ignored: Array) -> "Exemplar":
        model = PatchModel.learn(self.planes, patch_side(ignored.shape, ignored.shape, 0.25), ~ignored)
        patched = fill_holes(model, self.planes, ignored, np.random.default_rng(0), Monitor())
        return replace(
            self, planes=np.where(ignored, np.clip(patched, *self._range), self.planes), usable=~ignored
        )

    @cached_property
    def turnable(self) -> "Exemplar":
        """For methods that turn the picture, which normals would not survive."""
        layout, planes = self.layout.turnable(self.planes)
        return self if planes is self.planes else replace(self, planes=planes, layout=layout)

    @cached_property
    def main(self) -> "Exemplar":
        """The colour map alone, or else the first."""
        return Exemplar.plain(self.planes[: self.layout.parts[0][1]]) if len(self.layout.parts) > 1 else self

    @cached_property
    def _digest(self) -> Hashable:
        arrays = (array for array in (self.planes, self.usable) if array is not None)
        return self.planes.shape, *(
            hashlib.sha256(np.ascontiguousarray(array).data).digest() for array in arrays
        )

    def learned(self, learn: Callable[..., Learned], *options: Hashable, **derived: Any) -> Learned:
        """`learn(planes, ...)`, cached. `derived` arguments must follow from the exemplar and the options."""
        key = (self._digest, learn.__qualname__, options)
        return cache.remember(key, lambda: learn(self.planes, *options, **derived))

    def learned_from(self, learn: Callable[[Any], Learned], derived: Any) -> Learned:
        """`learn(derived)`, cached, for something that follows from the exemplar alone."""
        return cache.remember((self._digest, learn.__qualname__), lambda: learn(derived))

    @property
    def grain(self) -> Grain:
        return self.main.learned(Grain.learn)

    @cached_property
    def _range(self) -> tuple[Planes, Planes]:
        return self.planes.min((1, 2), keepdims=True), self.planes.max((1, 2), keepdims=True)

    def _as_image(self, planes: Planes) -> Image:
        low, high = self._range
        image = np.empty((*planes.shape[1:], len(planes)), np.float32)

        def finish_strip(rows: slice) -> None:
            strip = np.minimum(np.maximum(planes[:, rows], low), high)
            if high.max() > 1:
                strip = np.minimum(strip, 1) * np.exp(np.maximum(strip - 1, 0))
            for channel, plane in enumerate(strip):
                image[rows, :, channel] = plane

        parallel_map(finish_strip, strips(*planes.shape[1:]))
        return image

    def finish(self, planes: Planes) -> Texture:
        """A model's result in the form that the exemplar came in, and within its range."""
        return self.layout.unpack(self._as_image(planes))

    def sketch(self, monitor: Monitor) -> None:
        """A first preview that takes no time: noise like the middle of the exemplar."""
        self.watched(monitor).preview(
            lambda: GaussianModel.learn(middle(self.planes, 128)).sample((128, 128), np.random.default_rng(0))
        )

    def watched(self, monitor: Monitor) -> Monitor:
        """A monitor that shows a model's planes as a colour image."""
        return monitor.showing(lambda planes: self._as_image(planes)[..., : self.layout.parts[0][1]])


def in_common(exemplars: Sequence[Exemplar]) -> tuple[list[Exemplar], Exemplar]:
    """The exemplars with the same maps and channels, and one that spans their ranges, to finish with."""
    layout = common_layout(exemplar.layout for exemplar in exemplars)
    alike = [replace(one, planes=one.layout.conform(one.planes, layout), layout=layout) for one in exemplars]
    return alike, Exemplar(np.concatenate([bound for one in alike for bound in one._range], 2), layout)
