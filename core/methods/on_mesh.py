"""From exemplars and a mesh to the planes of its UV map."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array, Planes, Shape
from ..errors import InputError
from ..inputs.exemplar import Exemplar
from ..inputs.sizing import SMALLEST_SIDE
from ..models.patch.source import Photo
from ..models.patch.tile import cover
from ..models.surface.charts import Atlas, in_site_frames
from ..models.surface.covering import cover_surface
from ..models.surface.grain import grain_frames
from ..models.surface.sites import Sites
from ..models.surface.texels import Mesh, Texels
from ..models.surface.vectors import phases
from ..monitor import Monitor
from ..parallel import parallel_map
from ..settings.mesh import MeshSettings
from ..settings.texture import USUAL_PATCH_SIZE, MethodSettings
from ..transforms.areas import spread
from ..transforms.color import luminance
from ..transforms.resizing import resize_lanczos
from .grouplet import make_grouplet
from .texture_inputs import TextureInputs

_PIECES_ACROSS = 3.2  # of a square as large as the surface
_SMALLEST_PIECE, _LARGEST_GRAIN = 48, 1024
_WORTH_SAYING = 0.02  # the share of the UV map that overlaps
_BORDER_ROUNDS = 12


def as_straight_grain(exemplar: Exemplar, settings: MeshSettings, monitor: Monitor) -> Exemplar:
    """A tile of new strokes, which pieces then carry along the shape."""
    side = int(np.clip(0.75 * max(settings.shape), 128, _LARGEST_GRAIN))
    upright = MethodSettings(width=side, height=side, seed=settings.seed, geometry="angle", angle=math.pi / 2)
    tile = make_grouplet(exemplar.patched, upright, TextureInputs(), replace(monitor, on_preview=None))
    return replace(Exemplar.as_it_is(tile, Monitor(), "photo"), wraps=(True, True))


def _scaled(photo: Photo, zoom: float) -> Photo:
    shape = tuple(round(side * zoom) for side in photo.usable.shape)
    if min(shape) < SMALLEST_SIDE:
        raise InputError("At this Photo Width the photo is only a few pixels wide: raise it, or the size.")
    if shape == photo.usable.shape:
        return photo
    usable = resize_lanczos(photo.usable[None].astype(np.float32), shape)[0] > 0.9
    pattern = photo.pattern and photo.pattern.stretched(zoom, zoom)
    return replace(
        photo, planes=resize_lanczos(photo.planes, shape, photo.wraps), usable=usable, pattern=pattern
    )


def _large_enough(photo: Photo, side: int, rng: np.random.Generator) -> Photo:
    """A small photo would need very many pieces, so a tile is made of it first."""
    if min(photo.usable.shape) >= max(side, 2 * _SMALLEST_PIECE) * 0.8:
        return photo
    shape = (2 * max(side, _SMALLEST_PIECE),) * 2
    planes = cover(photo, shape, USUAL_PATCH_SIZE, rng, Monitor())
    return replace(photo, planes=planes, usable=np.ones(shape, bool), wraps=(True, True))


def _atlas(
    mesh: Mesh,
    weights: Array | None,
    strokes: Sequence[Array],
    pixel: float,
    settings: MeshSettings,
    monitor: Monitor,
) -> Atlas:
    origin = mesh.triangles.mean((0, 1))
    scaled = replace(mesh, triangles=(mesh.triangles - origin) / pixel)
    texels = Texels.of(scaled, settings.shape, weights)
    if not (texels.pixels >= 0).any():
        raise InputError("The UV map covers no pixel: spread it over the image, or raise the size.")
    if texels.overlap > _WORTH_SAYING:
        monitor.note(
            f"{texels.overlap:.0%} of the UV map lies on other parts of it, and shows their texture."
        )
    monitor.progress(0.3)
    sites = Sites.of(texels, float(np.clip(scaled.areas.sum() ** 0.25 / 5.5, 3, 16)))
    monitor.progress(0.6)
    lines = [(line - origin) / pixel for line in strokes]
    return Atlas.of(sites, grain_frames(sites, settings.direction, lines))


def _interlocked(sites: Sites, shares: Array, values: Sequence[Array], heights: Sequence[Array]) -> Array:
    """The second where its share is high, and along the border wherever it stands higher."""
    shares = shares.repeat(sites.counts).clip(1e-4, 1 - 1e-4)
    first, second = heights
    lead = 1.2 * np.log(shares / (1 - shares)) + np.clip(second - first, -3, 3)
    return values[0] + (values[1] - values[0]) * np.clip(0.5 + 2 * lead, 0, 1).astype(np.float32)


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
        tangents = phases(
            in_site_frames(atlas.sites, atlas.frames, texels.tangents.take(texels.triangles, 1))
        )
        tilts = (values[normal] - 0.5 + np.complex64(1j) * (values[normal + 1] - 0.5)) * tangents.conj()
        values[normal] = 0.5 + tilts.real
        values[normal + 1] = 0.5 + np.where(texels.is_mirrored[texels.triangles], -tilts.imag, tilts.imag)
    is_texel, known = texels.pixels >= 0, np.zeros(shape, np.float32)
    pixels = texels.pixels[is_texel]
    known.put(pixels, 1)

    def as_plane(channel: Array) -> Array:
        plane = np.zeros((1, *shape), np.float32)
        plane.put(pixels, channel[is_texel])
        return spread(plane, known)[0]

    return np.array(parallel_map(as_plane, values))


def covered_map(
    exemplars: Sequence[Exemplar],
    widths: Sequence[int],
    mesh: Mesh,
    weights: Array | None,
    strokes: Sequence[Array],
    settings: MeshSettings,
    monitor: Monitor,
) -> Planes:
    """The exemplars have the same maps. `widths` say how many pixels of each span the Photo Width."""
    texel, rng = mesh.texel_size(settings.shape), settings.rng("texture")
    own_pixels = [settings.photo_width / width or texel for width in widths]
    pixel = max(texel, min(own_pixels))
    photos = [_scaled(one.photo, own / pixel) for one, own in zip(exemplars, own_pixels, strict=True)]
    monitor.note(
        f"The photo is {own_pixels[0] * widths[0]:.3g} m wide on the surface; Photo Width changes that."
    )
    pattern = exemplars[0].pattern
    if settings.direction == "shape" and pattern and not pattern.is_planks:
        settings = replace(settings, direction="z")  # bricks lie level on any shape
    atlas = _atlas(mesh, weights, strokes, pixel, settings, monitor.part(0, 0.2))
    sites, normal = atlas.sites, exemplars[0].stacking.start_of("normal")
    side = max(_SMALLEST_PIECE, int(math.sqrt(mesh.areas.sum()) / pixel / _PIECES_ACROSS))
    shares = np.zeros(len(sites), np.float32)
    if sites.texels.weights is not None:
        shares = sites.smoothed(sites.means(sites.texels.weights), _BORDER_ROUNDS)
    values = [
        cover_surface(atlas, _large_enough(photo, side, rng), normal, is_wanted, side, rng, part).values
        for photo, is_wanted, part in zip(
            photos, (shares < 0.99, shares > 0.01), monitor.part(0.2, 0.95).parts(len(photos)), strict=False
        )
    ]
    if len(values) > 1:
        values = [_interlocked(sites, shares, values, list(map(_standard_heights, exemplars, values)))]
    return _as_map(atlas, values[0], normal, settings.shape)
