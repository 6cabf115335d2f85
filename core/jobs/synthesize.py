"""One exemplar to one texture that tiles."""

from dataclasses import replace

from numpy.typing import ArrayLike

from ..arrays import Size
from ..errors import InputError
from ..inputs.exemplar import Exemplar
from ..inputs.flows import Strokes
from ..inputs.layouts import read_layout
from ..inputs.maps import Texture, TextureLike
from ..methods.texture_inputs import TextureInputs
from ..methods.textures import SynthesisSettings, method_for
from ..models.spot.texton import Texton
from ..monitor import Monitor, OnNote, OnPreview, OnProgress
from ..photo.preparation import Target
from ..settings.canvas import size_keywords
from .derive import derived_as_asked


def synthesize(
    exemplar: TextureLike | Texton,
    size: Size | int,
    method: str = "auto",
    flow: ArrayLike | None = None,
    *,
    guide: ArrayLike | None = None,
    strokes: Strokes | None = None,
    scale_map: ArrayLike | None = None,
    second: ArrayLike | Texton | None = None,
    mask: ArrayLike | None = None,
    ignore: ArrayLike | None = None,
    layout: ArrayLike | None = None,
    photo_layout: ArrayLike | None = None,
    seed: int = 0,
    upscale: int = 1,
    progress: OnProgress = None,
    preview: OnPreview = None,
    note: OnNote = None,
    **options: object,
) -> Texture:
    """Make a new texture that tiles and looks like the exemplar.

    Parameters
    ----------
    exemplar
        An image, a material's maps by role, or a texton.
    size
        (width, height), or one number for a square.
    method
        "auto", "patch", "grouplet", "phase", "gaussian", "spot", "tree", "tensor" or "pyramid".
    flow
        (height, width) angles in radians, counter-clockwise from the right. It overrules `geometry`.
    guide, strokes
        An image, or lines of (u, v) points, to follow. Each implies its `geometry` unless that is given.
    scale_map, second, mask
        For spot noise: the spots' size at each place, another exemplar, and where that one shows.
    ignore
        True where the photo shows something unwanted.
    layout, photo_layout
        Grey or colour images of any size. The result shows at each place what the photo has where
        `photo_layout` is of the same colour. Without that, paint with `layout_palette`, or give any picture.
    seed
        Each gives another result of the same kind.
    upscale
        2, 4 or 8 gives the same arrangement with that many times the pixels a side, and the photo's own
        detail. It works for "patch", "grouplet" and "gaussian".
    progress, preview, note
        Called with fractions up to 1, with rough images, and with sentences such as what Auto chose.
    **options
        Further fields of `SynthesisSettings`.

    Returns
    -------
    An image with the exemplar's channels, or maps if it was given maps.

    References
    ----------
    Grouplets: Peyré 2009, section V. Spot noise: Galerne, Leclaire and Moisan 2014, section 2. Phase and
    tensor: Peyré 2007, sections 3.3 and 4. Trees: Bar-Joseph et al. 2001, section 5.1.

    Examples
    --------
    >>> synthesize(photo, (96, 64), "grouplet", geometry="rings").shape
    (64, 96, 3)
    """
    named = {"method": method, "seed": seed, "upscale": upscale, "guide": guide, "strokes": strokes}
    settings = SynthesisSettings.of(options, **size_keywords(size), **named)
    inputs = TextureInputs(flow, guide, strokes, scale_map, second, mask, layout, photo_layout)
    return run_synthesis(exemplar, ignore, inputs, settings, Monitor(progress, preview, note))


def run_synthesis(
    photo: TextureLike | Texton,
    ignore: ArrayLike | None,
    inputs: TextureInputs,
    settings: SynthesisSettings,
    monitor: Monitor,
) -> Texture:
    exemplar = exemplar_for(photo, ignore, inputs, settings, monitor.part(0, 0.15))
    return sample_texture(exemplar, inputs, settings, monitor.part(0.15, 1))


def exemplar_for(
    photo: TextureLike | Texton,
    ignore: ArrayLike | None,
    inputs: TextureInputs,
    settings: SynthesisSettings,
    monitor: Monitor,
) -> Exemplar:
    if isinstance(photo, Texton) and settings.method in ("auto", "spot"):
        return Exemplar.of_texton(photo)
    # Windows on an endless plane must agree whatever their size.
    tile = None if settings.endless else settings.tile_to_fit(settings.shape)
    if inputs.layout is None:
        if inputs.photo_layout is not None:
            raise InputError("The photo's layout needs one for the result too: give a layout.")
        return Exemplar.of(photo, monitor, settings, "photo", ignore, Target(tile, settings.layered_axis))
    own = None if inputs.photo_layout is None else read_layout(inputs.photo_layout, "photo's layout")
    return Exemplar.of(photo, monitor, settings.keeping_kinds(), "photo", ignore, Target(tile), own)


def sample_texture(
    exemplar: Exemplar, inputs: TextureInputs, settings: SynthesisSettings, monitor: Monitor
) -> Texture:
    monitor.progress(0)
    method = method_for(exemplar, settings, inputs, monitor)
    if method.name != "patch" and not exemplar.texton:  # Pieces shows its plan.
        exemplar.sketch(settings.shape, monitor)
    carries_maps = method.name in ("patch", "spot")  # The others would mix guessed planes into the colours.
    if carries_maps:
        exemplar = exemplar.with_guesses(settings, monitor.part(0, 0.1))
    replace(settings, method=method.name).require_memory(len(exemplar.planes))
    if method.name != "patch":
        exemplar = exemplar.settled.patched(monitor.part(0.1, 0.15))
    texture = method.make(exemplar, settings, inputs, monitor.part(0.15, 0.9))
    if not carries_maps:
        texture = derived_as_asked(texture, exemplar.relief_under(settings), monitor.part(0.9, 1))
    monitor.progress(1)
    return texture
