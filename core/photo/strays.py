"""Finding what is not the surface: glare, objects in front of it or beside it, and areas out of focus."""

import numpy as np

from ..arrays import Array, Plane, Planes
from ..transforms.color import luminance
from ..transforms.masks import closed, connected, dilated, opened
from ..transforms.smoothing import local_mean
from .survey import BLACK, Survey

_BLOCKS = 6  # each way
_SURFACE_SHARE = 0.4  # a colour that belongs to the surface is found in this share of the blocks
_TONE_WEIGHT = 0.35  # beside tint, since light changes tone most
_PLAIN, _ALIEN_TINT = 0.012, 0.3  # the rarity on a plain surface, and of a tint that no surface explains
_LEAST_KEPT = 0.35  # of the photo; with less, it is not clear what the surface is


def _blocks(planes: Array) -> list[Array]:
    rows = np.array_split(planes, _BLOCKS, -2)
    return [block for row in rows for block in np.array_split(row, _BLOCKS, -1)]


def _appearance(survey: Survey) -> Planes:
    logs = np.log(survey.colors + 2 * BLACK)
    tone = logs.mean(0)
    return local_mean(np.array([_TONE_WEIGHT * tone, *(logs - tone)]), 0.8)


def _rarity(appearance: Planes) -> Plane:
    """How far each cell's colour is from being found all over the photo."""
    cells = appearance.reshape(len(appearance), -1)
    nearest = []
    for block in _blocks(appearance):
        others = block[:, ::2, ::2].reshape(len(appearance), -1)
        distances = (others**2).sum(0)[:, None] - 2 * np.einsum("fo,fc->oc", others, cells)
        nearest.append(distances.min(0))
    squared = np.sort(nearest, 0)[int(_SURFACE_SHARE * len(nearest))] + (cells**2).sum(0)
    return np.sqrt(np.maximum(squared, 0)).reshape(appearance.shape[1:])


def _glare(survey: Survey, rarity: Plane, is_snapshot: bool) -> Array:
    """White spots in a few places of a darker surface, and the sheen around them."""
    grey = luminance(survey.colors)
    clipped = local_mean(survey.clipped, 0.8)
    white = (clipped > (0.12 if is_snapshot else 0.95)) & (rarity > 2.5 * np.median(rarity))
    is_widespread = np.mean([block.any() for block in _blocks(clipped > 0.05)]) > 0.4
    if is_widespread or np.median(grey) > 0.8:
        return np.zeros_like(white)
    sheen = (rarity > max(0.07, 1.7 * np.median(rarity))) & (grey > np.median(grey))
    return connected(white, white | (closed(sheen) & dilated(white, survey.side // 6)))


def _objects(appearance: Planes, rarity: Plane, is_snapshot: bool) -> Array:
    """Solid areas of a rare colour. Unlike a patch of light, they have an outline."""
    spread = np.median(np.abs(appearance - np.median(appearance, (1, 2), keepdims=True)).sum(0))
    usual = float(max(np.median(rarity), 0.25 * spread))
    limit = np.clip(14 * usual, 0.13, 0.27)
    steps = np.sqrt(((appearance - local_mean(appearance, 2.5)) ** 2).sum(0))
    is_rare = rarity > limit
    if not is_snapshot and usual > _PLAIN:
        is_rare &= _rarity(appearance[1:]) > _ALIEN_TINT
    seeds = opened(is_rare) & dilated(steps > 0.3 * limit, 2)
    return connected(seeds, closed(rarity > max(0.06, 3 * usual)))


def _blur(survey: Survey, surface: Array, strictness: float) -> Array:
    """Areas from the border inward that lack fine detail, both outright and beside their coarser detail."""
    weight = surface.astype(np.float32)
    fine, coarse = 0.5 * np.log(local_mean(survey.powers, survey.side / 16, weight) + np.float32(1e-8))
    faint = np.quantile(fine[surface], 0.75) - fine
    soft = np.quantile((fine - coarse)[surface], 0.75) - (fine - coarse)
    seeds = (soft > 0.65 * strictness) & (faint > strictness)
    seeds[1:-1, 1:-1] = False
    blurred = connected(seeds, (soft > 0.33) & (faint > 0.5))
    # Pooling lets sharp detail outshine the last of a blurred area.
    nearby = 0.5 * np.log(local_mean(survey.powers[0], 1) + np.float32(1e-8))
    is_faint = nearby < np.quantile(fine[surface], 0.75) - 1
    return closed(connected(blurred, blurred | (dilated(blurred, survey.side // 6) & is_faint)))


def find_strays(survey: Survey, is_snapshot: bool) -> dict[str, Array]:
    """The cells to leave out, by what they show. In a crop or a scan, it takes more: a knot is rare too."""
    appearance = _appearance(survey)
    rarity = _rarity(appearance)
    found: dict[str, Array] = {}
    surface = np.ones(rarity.shape, bool)

    def leave_out(name: str, cells: Array) -> None:
        if (cells & surface).any() and (surface & ~cells).mean() >= _LEAST_KEPT:
            found[name] = cells & surface
            surface[cells] = False

    leave_out("glare", dilated(closed(_glare(survey, rarity, is_snapshot), 2), 2))
    objects = _objects(appearance, rarity, is_snapshot)
    if (objects & surface).sum() > 0.2 * objects.sum():
        leave_out("a foreign object", dilated(closed(objects, 3), 2))
    leave_out("a blurred area", _blur(survey, surface, 1 if is_snapshot else 1.4))
    return found
