"""Several exemplars to one texture."""

from collections.abc import Sequence
from dataclasses import replace

from numpy.typing import ArrayLike

from ..arrays import Size
from ..inputs.exemplar import Exemplar, all_with_guesses, in_common, read_several
from ..inputs.maps import Texture, TextureLike
from ..inputs.weights import Weights, weight_maps
from ..methods.auto import auto_for_mix
from ..methods.mixes import MIXES, MixSettings
from ..methods.textures import METHODS
from ..methods.upscaling import progress_parts, require_upscalable, upscaled
from ..monitor import Monitor, OnNote, OnPreview, OnProgress
from ..settings.canvas import size_keywords
from .derive import derived_as_asked


def mix(
    exemplars: Sequence[TextureLike],
    size: Size | int,
    weights: Weights | None = None,
    method: str = "auto",
    *,
    mask: ArrayLike | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    preview: OnPreview = None,
    note: OnNote = None,
    **options: object,
) -> Texture:
    """Make one texture that tiles, with features of each exemplar.

    Parameters
    ----------
    exemplars
        1 to 16 images or materials.
    size
        (width, height), or one number for a square.
    weights
        A number or a (height, width) map for each exemplar. Without them, all show equally.
    method
        "auto", "patch", "tree", "grouplet" or "gaussian".
    mask
        From black to white, it runs through the exemplars in order.
    seed
        Each gives another result of the same kind.
    progress, preview, note
        Called with fractions up to 1, with rough images, and with sentences such as what Auto chose.
    **options
        Further fields of `MixSettings`, such as `upscale`.

    Returns
    -------
    An image, or maps if any exemplar was given as maps.

    References
    ----------
    Grouplets: Peyré 2009, section VI-B. Noise: Galerne, Leclaire and Moisan 2014, section 2.3. Trees: Bar-
    Joseph et al. 2001, section 5.2.

    Examples
    --------
    >>> mix([photo, 1 - photo], 64, weights=[0.7, 0.3]).shape
    (64, 64, 3)
    """
    settings = MixSettings.of(options, **size_keywords(size), method=method, seed=seed)
    return run_mix(exemplars, weights, mask, settings, Monitor(progress, preview, note))


def run_mix(
    photos: Sequence[TextureLike],
    weights: Weights | None,
    mask: ArrayLike | None,
    settings: MixSettings,
    monitor: Monitor,
) -> Texture:
    exemplars = read_several(photos, settings, settings.tile_to_fit(settings.shape), monitor.part(0, 0.1))
    exemplars[0].sketch(settings.shape, monitor)
    if settings.method == "auto":
        settings = replace(settings, method=auto_for_mix(exemplars).announced(MIXES, monitor))
    require_upscalable(METHODS[settings.method], settings.upscale)
    if settings.method == "patch":
        exemplars = all_with_guesses(exemplars, settings, monitor.part(0.1, 0.15))
    else:
        exemplars = list(map(Exemplar.patched, exemplars, monitor.part(0.1, 0.15).parts(len(exemplars))))
    if settings.method == "grouplet":
        exemplars = [exemplar.turnable for exemplar in exemplars]
    exemplars, whole = in_common(exemplars)
    settings.require_memory(len(whole.planes), len(exemplars))
    shares = weight_maps(weights, mask, settings.gradient, len(exemplars), settings.shape)
    making, upscaling = progress_parts(settings.upscale, whole.watched(monitor.part(0.15, 0.95)))
    planes, details = MIXES[settings.method].make(exemplars, shares, settings, making)
    texture = upscaled(whole, planes, settings.upscale, details, upscaling)
    if settings.method != "patch":
        texture = derived_as_asked(texture, whole.relief_under(settings), monitor.part(0.95, 1))
    monitor.progress(1)
    return texture
