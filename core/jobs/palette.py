"""The colours with which a layout is painted."""

from numpy.typing import ArrayLike

from ..arrays import Array
from ..inputs.exemplar import Exemplar
from ..inputs.kinds import Kinds
from ..inputs.maps import TextureLike
from ..monitor import Monitor
from ..photo.preparation import Target
from ..settings.photo import PhotoSettings


def layout_palette(photo: TextureLike, *, ignore: ArrayLike | None = None, **options: object) -> Array:
    """Split a photo into two to four kinds of surface, and give each a colour for `synthesize`'s layout.

    Parameters
    ----------
    photo
        An image, or a material's maps by role.
    ignore
        True where the photo shows something unwanted.
    **options
        Fields of `PhotoSettings`, such as `corners`.

    Returns
    -------
    (kinds, 3) colours, the commonest kind first. They are the kinds' own, unless two would look alike.

    References
    ----------
    The layouts are those of Hertzmann et al. 2001, section 4.6.

    Examples
    --------
    >>> layout_palette(photo).shape[1]
    3
    """
    return run_palette(photo, ignore, PhotoSettings.of(options))


def run_palette(photo: TextureLike, ignore: ArrayLike | None, settings: PhotoSettings) -> Array:
    target = Target((512, 512), needs_pattern=False)
    exemplar = Exemplar.of(photo, Monitor(), settings.keeping_kinds(), "photo", ignore, target)
    return Kinds.of(exemplar.main.planes, exemplar.usable).palette
