"""A material's other maps, guessed from its colours."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Plane
from ..inputs.images import as_planes
from ..inputs.maps import Maps
from ..models.relief import guess_height, normal_map_of, occlusion_of, roughness_of
from ..monitor import Monitor, OnProgress
from ..transforms.color import color_count


def maps_of_height(height: Plane) -> Maps:
    """For heights from 0 to 1."""
    return Maps(
        height=height[..., None],
        normal=np.dstack(list(normal_map_of(height))),
        roughness=roughness_of(height)[..., None],
        occlusion=occlusion_of(height)[..., None],
    )


def derive_maps(image: ArrayLike, *, seed: int = 0, progress: OnProgress = None) -> Maps:
    """Guess a material's other maps from its colours.

    Joints lie low whatever their colour, and flat print stays level.

    Parameters
    ----------
    image
        A colour or grey texture.
    seed
        It has no effect.
    progress
        Called with 1 at the end.

    Returns
    -------
    Height, an OpenGL normal map, roughness and occlusion. They tile if the image does.

    Examples
    --------
    >>> sorted(derive_maps(photo))
    ['height', 'normal', 'occlusion', 'roughness']
    """
    planes = np.nan_to_num(as_planes(image, "image"))
    maps = maps_of_height(guess_height(planes[: color_count(len(planes))]))
    Monitor(progress).progress(1)
    return maps
