"""From exemplars and a mesh to the planes of its UV map."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array, Field, Planes, Shape
from ..errors import InputError
from ..flow.fields import unit
from ..inputs.exemplar import Exemplar
from ..models.patch.cover import cover
from ..models.patch.placements import mesh as placement
from ..models.patch.placements.tile import Tile
from ..models.surface.charts import Atlas, in_site_frames
from ..models.surface.grain import grain_frames
from ..models.surface.sites import Sites
from ..models.surface.texels import Mesh, Texels
from ..monitor import Monitor
from ..parallel import parallel_map
from ..photo.photo import Photo
from ..photo.sizing import SMALLEST_SIDE
from ..settings.mesh import MeshSettings
from ..settings.texture import MethodSettings
from ..transforms.areas import spread
from ..transforms.color import luminance
from ..transforms.relief import turned_normals
from .grouplet import make_grouplet
from .texture_inputs import TextureInputs
from .upscaling import Detail, carried_detail

_PIECES_ACROSS = 3.2  # of a square as large as the surface
_SMALLEST_PIECE, _LARGEST_GRAIN = 48, 1024
_WORTH_SAYING = 0.02  # the share of the UV map that overlaps
_BORDER_ROUNDS = 12


def as_straight_grain(exemplar: Exemplar, settings: MeshSettings, monitor: Monitor) -> Exemplar:
    """A tile of new strokes, which pieces then carry along the shape."""
    side = int(np.clip(0.75 * max(settings.shape), 128, _LARGEST_GRAIN))
    upright = MethodSettings(width=side, height=side, seed=settings.seed, geometry="angle", angle=math.pi / 2)
    patched = exemplar.patched(monitor.part(0, 0.3))

    def grown(times: float, part: Monitor) -> Exemplar:
        upscaled = replace(upright, upscale=min(8, 2 ** max(0, math.ceil(math.log2(times)))))
        tile = make_grouplet(patched, upscaled, TextureInputs(), replace(part, on_preview=None, on_note=None))
        return replace(Exemplar.as_it_is(tile, Monitor(), "photo"), wraps=(True, True))

    straight = grown(1, monitor.part(0.3, 1))
    return replace(straight, spare_detail=exemplar.spare_detail, magnify=exemplar.magnify and grown)


def _scaled(photo: Photo, zoom: float) -> Photo:
    if round(min(photo.shape) * zoom) < SMALLEST_SIDE:
        raise InputError(
            "At this Photo Size the photo is only a few pixels wide: raise it, or the resolution."
        )
    return photo.zoomed(zoom, zoom)


def _large_enough(photo: Photo, side: int, rng: np.random.Generator, monitor: Monitor) -> Photo:
    """A small photo would need very many pieces, so a tile is made of it first."""
    if min(photo.shape) >= max(side, 2 * _SMALLEST_PIECE) * 0.8:
        return photo
    return Tile((2 * max(side, _SMALLEST_PIECE),) * 2).as_photo(photo, rng, monitor)


def _sites(scaled: Mesh, weights: Array | None, settings: MeshSettings, monitor: Monitor) -> Sites:
    """Return those of a mesh whose unit of length is a pixel of the photo."""
    texels = Texels.of(scaled, settings.shape, weights)
    if not (texels.pixels >= 0).any():
        raise InputError("The UV map covers no pixel: spread it over the image, or raise the size.")
    if texels.overlap > _WORTH_SAYING:
        monitor.note(f"{texels.overlap:.0%} of the UV map lies on other parts, and shows their texture.")
    monitor.progress(0.3)
    return Sites.of(texels, float(np.clip(scaled.areas.sum() ** 0.25 / 5.5, 3, 16)))


def _second_share(sites: Sites, shares: Array, first: Array, second: Array) -> Array:
    """Give each texel to the second photo where its share is high, and at the border where it is higher."""
    shares = shares.repeat(sites.counts).clip(1e-4, 1 - 1e-4)
    lead = 1.2 * np.log(shares / (1 - shares)) + np.clip(second - first, -3, 3)
    return np.clip(0.5 + 2 * lead, 0, 1).astype(np.float32)


def _on_pixels(texels: Texels, values: Array, shape: Shape) -> Field:
    """Lay the texels' values out on the UV map, with 0 between its islands."""
    plane, is_pixel = np.zeros(shape, values.dtype), texels.pixels >= 0
    plane.put(texels.pixels[is_pixel], values[is_pixel])
    return plane


def _standard_heights(exemplar: Exemplar, values: Array) -> Array:
    def height(planes: Array) -> Array:
        own = exemplar.height_in(planes)
        return luminance(planes[: exemplar.stacking.parts[0][1]]) if own is None else own

    photo = height(exemplar.planes[:, ::2, ::2])
    return (height(values[:, None])[0] - photo.mean()) / (photo.std() + np.float32(1e-3))


def _as_map(atlas: Atlas, values: Array, normal: int | None, shape: Shape) -> Planes:
    """With normals in the tangent space of the UV map, and no empty pixel between its islands."""
    texels = atlas.sites.texels
    if normal is not None:
        tangents = unit(in_site_frames(atlas.sites, atlas.frames, texels.tangents.take(texels.triangles, 1)))
        values[normal], up = turned_normals(values[normal : normal + 2], tangents.conj())
        values[normal + 1] = np.where(texels.is_mirrored[texels.triangles], 1 - up, up)
    known = _on_pixels(texels, np.ones_like(values[0]), shape)
    planes = parallel_map(lambda channel: spread(_on_pixels(texels, channel, shape)[None], known), values)
    return np.concatenate(planes)


def covered_map(
    exemplars: Sequence[Exemplar],
    widths: Sequence[int],
    mesh: Mesh,
    weights: Array | None,
    strokes: Sequence[Array],
    settings: MeshSettings,
    monitor: Monitor,
) -> tuple[Planes, list[Detail]]:
    """Return the UV map's planes, and the detail that each exemplar has for them.

    The exemplars have the same maps. `widths` say how many pixels of each span the Photo Size.
    """
    texel, rng = mesh.texel_size(settings.shape), settings.rng("texture")
    own_pixels = [settings.photo_width / width or texel for width in widths]
    pixel = max(texel, min(own_pixels))
    photos = [_scaled(one.photo, own / pixel) for one, own in zip(exemplars, own_pixels, strict=True)]
    metres = own_pixels[0] * widths[0]
    monitor.note(f"The photo is {metres:.3g} m wide on the surface; Photo Size changes that.")
    pattern = exemplars[0].pattern
    if settings.direction == "shape" and pattern and not pattern.is_planks:
        settings = replace(settings, direction="z")  # bricks lie level on any shape
    origin, normal = mesh.triangles.mean((0, 1)), exemplars[0].stacking.start_of("normal")
    scaled, lines = (mesh.triangles - origin) / pixel, [(line - origin) / pixel for line in strokes]
    sites = _sites(replace(mesh, triangles=scaled), weights, settings, monitor.part(0, 0.2))
    atlas = Atlas.of(sites, grain_frames(sites, settings.direction, lines))
    side = max(_SMALLEST_PIECE, int(math.sqrt(mesh.areas.sum()) / pixel / _PIECES_ACROSS))
    shares = np.zeros(len(sites), np.float32)
    if sites.texels.weights is not None:
        shares = sites.smoothed(sites.means(sites.texels.weights), _BORDER_ROUNDS)
    covers, details = [], []
    wanted, parts = (shares < 0.99, shares > 0.01), monitor.part(0.2, 0.95).parts(len(photos))
    for exemplar, photo, is_wanted, part in zip(exemplars, photos, wanted, parts, strict=False):
        source = _large_enough(photo, side, rng, part.part(0, 0.1))
        made = cover(source, placement.Mesh(atlas, is_wanted, side, normal), rng, part.part(0.1, 1))
        origins = None if made.origins is None else _on_pixels(sites.texels, made.origins, settings.shape)
        covers.append(made.planes)
        details.append(carried_detail(exemplar, origins))
    values = covers[0]
    if len(covers) > 1:
        second = _second_share(sites, shares, *map(_standard_heights, exemplars, covers))
        values = values + (covers[1] - values) * second
        share = _on_pixels(sites.texels, second, settings.shape)
        details = [replace(details[0], share=1 - share), replace(details[1], share=share)]
    return _as_map(atlas, values, normal, settings.shape), details
