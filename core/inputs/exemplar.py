"""An exemplar made ready for learning, and the way back to its own form and range of values."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from .. import cache
from ..arrays import Array, Image, Plane, Planes, Shape
from ..cache import Cache, Learned
from ..errors import InputError
from ..flow.photo_flow import PhotoFlow
from ..models.gaussian import GaussianModel
from ..models.patch.cover import cover
from ..models.patch.placements.holes import Holes
from ..models.relief.guess import guessed_parts
from ..models.relief.maps import RELIEF
from ..models.spot.texton import Texton
from ..monitor import Corrections, Monitor
from ..parallel import parallel_map, strips
from ..photo.corrections import corrections_of
from ..photo.pattern import Pattern
from ..photo.photo import Photo
from ..photo.preparation import Preparation, Target
from ..photo.swatches import snapped
from ..photo.traits import Traits
from ..settings.canvas import UpscaledCanvas
from ..settings.photo import PhotoSettings
from ..settings.relief import ReliefSettings, relief_asked_by
from ..settings.spec import Settings
from ..transforms.areas import filled_from_elsewhere, middle
from ..transforms.color import color_count
from ..transforms.edges import TILE, Wraps
from ..transforms.origins import Origins
from ..transforms.points import places
from ..transforms.resizing import resize_lanczos
from .images import as_map, channels_like
from .maps import Maps, Stacking, Texture, TextureLike, common_stacking, read_maps

_SKETCH_SIDE = 128  # pixels
MOST_EXEMPLARS = 16
_ANY_SIZE = Target()


def compressed(planes: Planes) -> Planes:
    """Values above 1 become logarithmic, or a few highlights would outweigh all else."""
    return np.minimum(planes, 1) + np.log(np.maximum(planes, 1)) if planes.max() > 1 else planes


def _key(
    image: TextureLike, ignore: object, layout: Planes | None, settings: PhotoSettings, role: str
) -> Hashable:
    """Return a key for a photo and how it is to be read, or None if it is not given as arrays."""
    maps: Mapping[str, object] = image if isinstance(image, Mapping) else {"": image}
    given = [one for one in (*maps.values(), ignore, layout) if one is not None]
    arrays = [one for one in given if isinstance(one, np.ndarray) and one.dtype.kind in "buif"]
    if len(arrays) != len(given):
        return None
    values = tuple(getattr(settings, name) for name in PhotoSettings.specs())
    kinds = tuple(maps), isinstance(image, Maps) and image.is_directx, ignore is None, settings.most_pixels
    return cache.digest(arrays), kinds, values, role


def _remembered(known: Cache, key: Hashable, make: Callable[[Monitor], Learned], monitor: Monitor) -> Learned:
    """Make something unless it is known under a key, and give its notes in either case."""

    def with_notes() -> tuple[Learned, list[str]]:
        notes: list[str] = []
        return make(replace(monitor, on_note=notes.append)), notes

    made, notes = known.remember(key, with_notes) if key else with_notes()
    for note in notes:
        monitor.note(note)
    return made


@dataclass(frozen=True)
class Exemplar:
    planes: Planes
    stacking: Stacking
    usable: Array | None = None  # where patches may come from, if not everywhere
    texton: Texton | None = None  # if that is all there is, `planes` holds only its colours
    wraps: tuple[bool, bool] = (False, False)  # whether it tiles down and across
    swatches: Array | None = None  # its colours, if it has only a few
    pattern: Pattern | None = None
    joints: Plane | None = None  # at any size, if they were sought
    pixels_taken: int = 0  # of the photo before it was scaled
    layout: Planes | None = None  # its kinds of surface, as the artist painted them
    spare_detail: float = 1  # pixels of the photo for each of its own
    photo_width: float = 0  # in its own pixels, of the whole photo or of the marked rectangle
    corrections: Corrections | None = None
    # If the result is to be upscaled, this gives the same exemplar with so many times the pixels a side.
    magnify: "Callable[[float, Monitor], Exemplar] | None" = None

    @classmethod
    def plain(cls, planes: Planes) -> "Exemplar":
        return cls(planes, Stacking((("color", len(planes)),)))

    @classmethod
    def of(
        cls,
        image: TextureLike | Texton,
        monitor: Monitor,
        settings: PhotoSettings,
        role: str = "photo",
        ignore: ArrayLike | None = None,
        target: Target = _ANY_SIZE,
        layout: Planes | None = None,
    ) -> "Exemplar":
        """Prepare a photo. What is left out still shows, so models other than Pieces use `patched`."""
        if isinstance(image, Texton):
            raise InputError("A texton works only with Spots: choose that method, or give a photo.")
        key = None if target.is_tile else _key(image, ignore, layout, settings, role)
        preparation = Preparation(settings, target, role)
        # The reading depends on whether there is a tile to fit, and not on its size.
        purpose = key and (key, target.tile is None, target.layered_axis, target.needs_pattern)

        def prepared(magnification: float, part: Monitor) -> Exemplar:
            stacking, parts = read_maps(image, role, settings.normals)
            shape = next(iter(parts.values())).shape[1:]
            if layout is not None:  # As a map, it is cropped and scaled with the others.
                parts = parts | {"layout": resize_lanczos(layout, shape)}
            mask = None if ignore is None else as_map(ignore, "ignore mask", 0, 1)
            cutout = preparation.cut_out(stacking.green_converted(parts), mask, part)
            read = partial(preparation.read, cutout)
            reading = _remembered(cache.readings, purpose, read, part.part(0.1, 0.8))
            ready = preparation.apply(cutout, reading, part.part(0.8, 1), magnification)
            kinds = ready.parts.pop("layout", None)
            stacking, planes = stacking.stack(ready.parts)
            return cls(
                compressed(planes),
                stacking,
                usable=None if ready.usable.all() else ready.usable,
                wraps=ready.wraps,
                swatches=cutout.swatches,
                pattern=ready.pattern,
                joints=ready.joints,
                pixels_taken=math.prod(shape),
                layout=kinds,
                spare_detail=1 / ready.zoom,
                photo_width=ready.zoom * (cutout.width if settings.corners else shape[1]),
                corrections=corrections_of(parts, reading, ready),
            )

        monitor.progress(0)
        exemplar = _remembered(cache.photos, key and (key, target), partial(prepared, 1), monitor)
        upscale = settings.upscale if isinstance(settings, UpscaledCanvas) else 1
        if monitor.on_photo_width:
            fitted = exemplar.pattern.zooms(target.tile)[1] if exemplar.pattern and target.tile else 1
            monitor.on_photo_width(exemplar.photo_width * fitted * upscale)
        if monitor.on_corrections and exemplar.corrections:
            monitor.on_corrections(exemplar.corrections)
        return replace(exemplar, magnify=prepared) if upscale > 1 else exemplar

    @classmethod
    def as_it_is(cls, image: TextureLike, monitor: Monitor, role: str) -> "Exemplar":
        """For a picture beside the photo, to which the photo's settings do not apply."""
        settings = PhotoSettings(lighting="keep", strays="keep", straighten=False)
        return cls.of(image, monitor, settings, role, target=Target(needs_pattern=False))

    @classmethod
    def of_texton(cls, texton: Texton) -> "Exemplar":
        return replace(cls.plain(texton.color_planes), texton=texton)

    @cached_property
    def photo(self) -> Photo:
        """For the patch model."""
        usable = np.ones(self.planes.shape[1:], bool) if self.usable is None else self.usable
        role, count = self.stacking.parts[0]
        lit = color_count(count) if role == "color" else 0
        weights = self.stacking.match_weights(self.planes)
        origins = Origins(places(usable.shape)) if self.magnify else None
        photo = Photo(self.planes, usable, self.wraps, weights, self.swatches is not None, lit)
        return replace(photo, pattern=self.pattern, origins=origins, known_joints=self.joints)

    def patched(self, monitor: Monitor) -> "Exemplar":
        """Return the exemplar with pieces of the surface in place of what is left out."""
        if self.usable is None:
            return self

        def filled() -> Planes:
            photo = replace(self.photo, origins=None)
            kept = self.planes[:, photo.usable]
            planes = cover(photo, Holes(~photo.usable), np.random.default_rng(0), monitor).planes
            return np.clip(planes, kept.min(1)[:, None, None], kept.max(1)[:, None, None])

        return replace(self, planes=cache.models.remember((self._digest, "patched"), filled), usable=None)

    def magnified(self, times: float, monitor: Monitor) -> "Exemplar":
        """Return the same picture and maps with `times` the pixels a side, taken afresh from the photo."""
        assert self.magnify
        fine = self.magnify(times, replace(monitor, on_note=None))
        if dict(self.stacking.parts).get("normal") == 1:
            fine = fine.turnable
        return fine if fine.stacking.parts == self.stacking.parts else fine.conformed(self.stacking)

    def relief_under(self, settings: Settings) -> ReliefSettings:
        """Return what a job's settings ask to have guessed. A picture of a few flat colours keeps them."""
        relief = relief_asked_by(settings)
        return relief if self.swatches is None else replace(relief, delight=0.0)

    def with_guesses(self, settings: Settings, monitor: Monitor) -> "Exemplar":
        """Return the exemplar with the relief, shading and finish that are asked for, as further planes."""
        relief = self.relief_under(settings)
        if not relief.guesses:
            return self

        def guessed(part: Monitor) -> Exemplar:
            own = self.stacking.split(self.planes)
            added = guessed_parts(own, self.wraps, relief, part)
            stacking, planes = self.stacking.asking_for(relief, added).stack(own | added)
            # The stack begins with the same values, so a large photo need not be held twice.
            vars(self)["planes"] = planes[: len(self.planes)]
            return replace(self, planes=planes, stacking=stacking)

        def magnify(times: float, part: Monitor) -> Exemplar:
            return self.magnified(times, part.part(0, 0.6)).with_guesses(settings, part.part(0.6, 1))

        if self.magnify:
            return replace(guessed(monitor), magnify=magnify)
        return _remembered(self._guesses, relief, guessed, monitor)

    @cached_property
    def _guesses(self) -> Cache:
        return Cache(1)

    def with_plain_maps(self, add: Callable[[Texture], Texture] = lambda texture: texture) -> "Exemplar":
        """Return the exemplar with its finished maps, for results that are no single flat picture.

        Frames, UDIM tiles and a mesh's islands would each be finished in their own way. `add` may add maps.
        """

        def magnify(times: float, monitor: Monitor) -> Exemplar:
            return self.magnified(times, monitor).with_plain_maps(add)

        given, parts = read_maps(add(self.finish(self.planes, self.wraps)), "photo", self.stacking.convention)
        stacking, planes = given.stack(given.green_converted(parts))
        return replace(self, planes=compressed(planes), stacking=stacking, magnify=self.magnify and magnify)

    @cached_property
    def settled(self) -> "Exemplar":
        """The exemplar `with_plain_maps`, if finishing a result would add or change any."""
        return self.with_plain_maps() if self.stacking.made_of or self.stacking.guessed else self

    def as_tile(self, planes: Planes) -> "Exemplar":
        """Return a tile that was made of the exemplar, within its range, as an exemplar of its own."""
        low, high = np.split(self.extremes, 2, 2)
        return Exemplar(planes.clip(low, high), self.stacking, wraps=TILE, swatches=self.swatches)

    def conformed(self, stacking: Stacking) -> "Exemplar":
        return replace(self, planes=self.stacking.conform(self.planes, stacking), stacking=stacking)

    @cached_property
    def turnable(self) -> "Exemplar":
        """For methods that turn the picture, which normals would not survive."""
        stacking, planes = self.stacking.turnable(self.planes)
        return self if planes is self.planes else replace(self, planes=planes, stacking=stacking)

    @cached_property
    def main(self) -> "Exemplar":
        """The colour map alone, or else the first."""
        (_, count), *others = self.stacking.parts
        return Exemplar.plain(self.planes[:count]) if others else self

    @cached_property
    def _digest(self) -> Hashable:
        return cache.digest((self.planes, self.usable))

    def learned(self, learn: Callable[..., Learned], *options: Hashable, **derived: object) -> Learned:
        """`learn(planes, ...)`, cached. `derived` arguments must follow from the exemplar and the options."""
        key = (self._digest, learn.__qualname__, options)
        return cache.models.remember(key, lambda: learn(self.planes, *options, **derived))

    def learned_from(self, learn: Callable[[Plane], Learned], derived: Plane) -> Learned:
        """`learn(derived)`, cached, for something that follows from the exemplar alone."""
        return cache.models.remember((self._digest, learn.__qualname__), lambda: learn(derived))

    @property
    def photo_flow(self) -> PhotoFlow:
        return self.main.learned(PhotoFlow.learn)

    @cached_property
    def traits(self) -> Traits:
        if self.usable is None:
            return self.main.learned(Traits.measure)
        return Exemplar.plain(filled_from_elsewhere(self.main.planes, self.usable)).traits

    @cached_property
    def extremes(self) -> Planes:
        """Two pixels: each channel's lowest value, and its highest."""
        return np.stack([self.planes.min((1, 2)), self.planes.max((1, 2))], 1)[:, None]

    def with_any_normals(self) -> "Exemplar":
        """To finish a result whose normals were turned, and so have another range."""
        ranges = self.extremes.copy()
        if (start := self.stacking.start_of("normal")) is not None:
            ranges[start : start + 2] = 0, 1
        return replace(self, planes=ranges)

    def height_in(self, planes: Array) -> Array | None:
        """Of a result, if the exemplar has one that is not flat."""
        own = self.stacking.split(self.extremes).get("height")
        return self.stacking.split(planes)["height"][0] if own is not None and np.ptp(own) else None

    def as_image(self, planes: Planes, is_spare: bool = False) -> Image:
        """With channels last, and within the exemplar's range. Spare planes lend it their memory."""
        low, high = np.split(self.extremes, 2, 2)
        image = (
            planes.transpose(1, 2, 0) if is_spare else np.empty((*planes.shape[1:], len(planes)), np.float32)
        )

        def finish_strip(rows: slice) -> None:
            strip = np.minimum(np.maximum(planes[:, rows], low), high)
            if high.max() > 1:
                strip = np.minimum(strip, 1) * np.exp(np.maximum(strip - 1, 0))
            for channel, plane in enumerate(strip):
                image[rows, :, channel] = plane

        parallel_map(finish_strip, strips(*planes.shape[1:]))
        return image

    def finish(self, planes: Planes, wraps: Wraps = TILE, is_spare: bool = False) -> Texture:
        """A model's result in the form that the exemplar came in, and within its range.

        If the planes are spare, a set's maps are made in their memory.
        """
        image = self.as_image(
            planes, is_spare and len(self.stacking.parts) > 1 and planes.dtype == np.float32
        )
        if self.swatches is not None:
            colors = image[..., : self.swatches.shape[1]]
            colors[...] = snapped(colors.transpose(2, 0, 1), self.swatches).transpose(1, 2, 0)
        return self.stacking.unpack(image, wraps)

    def sketch(self, shape: Shape, monitor: Monitor) -> None:
        """Show a first preview that takes no time: noise like the exemplar, for a result of this shape."""
        step = min(max(1, max(shape) // _SKETCH_SIDE), max(1, min(self.planes.shape[1:]) // 4))
        small = tuple(min(max(1, side // step), 2 * _SKETCH_SIDE) for side in shape)

        def noise() -> Planes:
            model = GaussianModel.learn(middle(self.planes[:, ::step, ::step], _SKETCH_SIDE))
            return model.sample(small, np.random.default_rng(0))

        self.watched(monitor).preview(noise)

    def watched(self, monitor: Monitor) -> Monitor:
        """A monitor that shows a model's planes as a colour image."""
        return monitor.showing(lambda planes: self.as_image(planes)[..., : self.stacking.parts[0][1]])


def read_several(
    images: Sequence[TextureLike], settings: PhotoSettings, tile: Shape | None, monitor: Monitor
) -> list[Exemplar]:
    if not isinstance(images, (list, tuple)) or not 1 <= len(images) <= MOST_EXEMPLARS:
        raise InputError(f"Give a list of 1 to {MOST_EXEMPLARS} exemplars.")
    parts, target = enumerate(monitor.parts(len(images))), Target(tile)
    return [Exemplar.of(images[at], part, settings, f"photo {at + 1}", target=target) for at, part in parts]


def all_with_guesses(exemplars: Sequence[Exemplar], settings: Settings, monitor: Monitor) -> list[Exemplar]:
    parts = monitor.parts(len(exemplars))
    guessed = [one.with_guesses(settings, part) for one, part in zip(exemplars, parts, strict=True)]
    # A guessed relief cannot be mixed with a scan's normals.
    are_alike = len({RELIEF in one.stacking.guessed for one in guessed}) == 1
    return guessed if are_alike else [one.settled for one in guessed]


def in_common(exemplars: Sequence[Exemplar]) -> tuple[list[Exemplar], Exemplar]:
    """The exemplars with the same maps and channels, and one that spans their ranges, to finish with."""
    stacking = common_stacking(exemplar.stacking for exemplar in exemplars)
    alike = [one.conformed(stacking) for one in exemplars]
    ranges = np.concatenate([one.extremes for one in alike], 2)
    palettes = [one.swatches.T[:, None] for one in exemplars if one.swatches is not None]
    if len(palettes) < len(exemplars):
        return alike, Exemplar(ranges, stacking)
    swatches = np.concatenate([channels_like(palette, stacking.parts[0][1]) for palette in palettes], 2)
    return alike, Exemplar(ranges, stacking, swatches=swatches[:, 0].T)
