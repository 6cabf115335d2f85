"""An exemplar to a texture for one mesh's UV map."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from ..arrays import Size
from ..errors import InputError
from ..inputs.exemplar import Exemplar, in_common
from ..inputs.maps import Texture, TextureLike
from ..inputs.meshes import read_mesh, read_strokes
from ..methods.auto import auto_for_mesh
from ..methods.on_mesh import as_straight_grain, covered_map
from ..methods.textures import METHODS
from ..methods.upscaling import progress_parts, upscaled
from ..monitor import Monitor, OnNote, OnPreview, OnProgress
from ..photo.preparation import Target
from ..settings.canvas import size_keywords
from ..settings.mesh import MeshSettings

_PHOTO_SHARE = 0.42  # of the side of a square as large as the surface, so that features are small on it


@dataclass(frozen=True)
class MeshInputs:
    """As the caller gave them, unchecked."""

    triangles: ArrayLike
    uvs: ArrayLike
    strokes: Iterable[ArrayLike] | None = None
    second: TextureLike | None = None
    mask: ArrayLike | None = None
    ignore: ArrayLike | None = None


def cover_mesh(
    exemplar: TextureLike,
    triangles: ArrayLike,
    uvs: ArrayLike,
    size: Size | int,
    method: str = "auto",
    *,
    strokes: Iterable[ArrayLike] | None = None,
    second: TextureLike | None = None,
    mask: ArrayLike | None = None,
    ignore: ArrayLike | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    preview: OnPreview = None,
    note: OnNote = None,
    **options: object,
) -> Texture:
    """Make a texture for a mesh's UV map that shows no seam or stretch on the mesh.

    Parameters
    ----------
    exemplar
        An image, or a material's maps by role.
    triangles, uvs
        (n, 3, 3) positions, counter-clockwise from outside, and (n, 3, 2) UVs with v up.
    size
        (width, height), or one number for a square.
    method
        "auto", "patch" or "grouplet".
    strokes
        Lines of (x, y, z) points on the surface, for the grain to follow.
    second, mask
        Another exemplar, and its share at each triangle or at each of their corners.
    ignore
        True where the photo shows something unwanted.
    seed
        Each gives another result of the same kind.
    progress, preview, note
        Called with fractions up to 1, with rough images, and with sentences such as what Auto chose.
    **options
        Further fields of `MeshSettings`, such as `direction`, `photo_width` and `upscale`.

    Returns
    -------
    An image with the exemplar's channels, or maps with normals in tangent space.

    References
    ----------
    Praun, Finkelstein and Hoppe 2000, section 3. Charts: Schmidt, Grimm and Wyvill 2006, section 3.

    Examples
    --------
    >>> cover_mesh(photo, [[(0, 0, 0), (1, 0, 0), (0, 1, 0)]], [[(0, 0), (1, 0), (0, 1)]], 64).shape
    (64, 64, 3)
    """
    settings = MeshSettings.of(options, **size_keywords(size), method=method, seed=seed, strokes=strokes)
    inputs = MeshInputs(triangles, uvs, strokes, second, mask, ignore)
    return run_mesh_cover(exemplar, inputs, settings, Monitor(progress, preview, note))


def run_mesh_cover(
    photo: TextureLike,
    inputs: MeshInputs,
    settings: MeshSettings,
    monitor: Monitor,
    with_more_maps: Callable[[Texture], Texture] | None = None,
) -> Texture:
    """Maps that are guessed from a flat picture must be added before it is cut into islands."""
    if (inputs.second is None) != (inputs.mask is None):
        raise InputError("A second photo and a mask go together: give both, or neither.")
    mesh, weights = read_mesh(inputs.triangles, inputs.uvs, inputs.mask)
    strokes = read_strokes(inputs.strokes) if settings.direction == "strokes" else []
    tile = (max(1, int(_PHOTO_SHARE * math.sqrt(mesh.areas.sum()) / mesh.texel_size(settings.shape))),) * 2
    target = Target(None if settings.photo_width else settings.tile_to_fit(tile))
    making, upscaling = progress_parts(settings.upscale, monitor.part(0, 0.97))
    exemplars = [Exemplar.of(photo, making.part(0, 0.03), settings, "photo", inputs.ignore, target)]
    exemplars[0].sketch(settings.shape, monitor)
    if inputs.second is not None:
        uncropped, part = settings.uncropped(), making.part(0.03, 0.05)
        exemplars.append(Exemplar.of(inputs.second, part, uncropped, "second photo", None, target))
    widths = [one.planes.shape[2] for one in exemplars]
    for number, part in enumerate(making.part(0.05, 0.15).parts(len(exemplars))):
        one, method = exemplars[number].with_guesses(settings, part.part(0, 0.3)), settings.method
        if method == "auto":
            method = auto_for_mesh(one).announced(METHODS, monitor)
        if method == "grouplet":
            one = as_straight_grain(one, settings, part.part(0.3, 1))
        exemplars[number] = one.with_plain_maps(with_more_maps) if with_more_maps else one.settled
    exemplars, whole = in_common(exemplars)
    settings.require_memory(len(whole.planes), len(exemplars))
    planes, details = covered_map(exemplars, widths, mesh, weights, strokes, settings, making.part(0.15, 1))
    texture = upscaled(whole.with_any_normals(), planes, settings.upscale, details, upscaling)
    monitor.progress(1)
    return texture
