"""A material's other maps, guessed from its colours."""

import numpy as np

from ..arrays import Image
from ..inputs.images import as_planes
from ..inputs.maps import Maps
from ..models.relief import guess_height, occlusion_of
from ..monitor import Monitor, OnProgress
from ..transforms.relief import normals_from_height

_DEPTH = 1 / 70  # of the picture's side, between heights 0 and 1
_LEAST_DEPTH = 6  # pixels


def derive_maps(image: Image, *, seed: int = 0, progress: OnProgress = None) -> Maps:
    """Height, an OpenGL normal map, roughness and occlusion, guessed from a colour texture.

    Joints lie low whatever their colour, and flat print stays level. The maps tile if the image does.
    """
    planes = np.nan_to_num(as_planes(image, "image"))
    height = guess_height(planes[: 3 if len(planes) > 2 else 1])
    normals = normals_from_height(height, max(_LEAST_DEPTH, _DEPTH * float(np.sqrt(height.size))))
    Monitor(progress).progress(1)
    return {
        "height": height[..., None],
        "normal": np.dstack(list(0.5 + normals / 2)),
        # Hollows gather dust and stay rough, while high spots are worn smooth.
        "roughness": (0.85 - 0.45 * height)[..., None],
        "occlusion": occlusion_of(height)[..., None],
    }
