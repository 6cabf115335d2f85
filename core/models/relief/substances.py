"""Roughness, metal and a least relief, from the network's estimate and from what a surface is made of."""

import numpy as np

from ...arrays import Plane, Planes
from ...transforms.histogram import ramp
from ...transforms.smoothing import binomial_blur

# These are the means of the training sets, all together and of each substance.
USUAL_ROUGHNESS = {
    "auto": 0.67,
    "stone": 0.78,
    "polished": 0.27,
    "ground": 0.74,
    "plants": 0.75,
    "wood": 0.59,
    "fabric": 0.77,
    "leather": 0.65,
    "painted": 0.61,
    "metal": 0.34,
}
# The shares that the network has in the mean roughness. One photo says little of gloss.
_TRUST_ALONE, _TRUST_BESIDE_SUBSTANCE = 0.55, 0.15
# These are never flat, though the network can take them for a print. The figures are typical slopes.
_LEAST_SLOPES = {"stone": 0.08, "ground": 0.1, "plants": 0.15}
_NO_RELIEF = 1e-4
_CORRODED_ROUGHNESS = 0.8
_COATING_SATURATIONS = (0.25, 0.45)  # Steel is grey, while rust and most paints are not.
_YELLOW_METAL_TONES = (0.42, 0.55)  # Brass and copper are brighter than rust.
_DIRT_TONES = (0.3, 0.55)  # of the median tone; anything darker is dirt or a hole


def bare_metal(colors: Planes) -> Plane:
    """Return where a metal shows no rust, paint or dirt."""
    colors = np.broadcast_to(binomial_blur(colors), (3, *colors.shape[1:]))
    (red, green, blue), tone = colors, colors.mean(0)
    saturation = np.ptp(colors, axis=0) / (colors.max(0) + np.float32(0.05))
    is_yellow = ramp(tone, *_YELLOW_METAL_TONES) * ((red >= green) & (green >= blue))
    is_clean = ramp(tone / (np.median(tone) + np.float32(1e-3)), *_DIRT_TONES)
    # Pale stains of rust are as bright as brass, but do not cover most of a sheet.
    is_brass = np.median(saturation * is_yellow) > _COATING_SATURATIONS[0]
    return np.maximum(1 - ramp(saturation, *_COATING_SATURATIONS), is_yellow * is_brass) * is_clean


def roughness_of(estimated: Plane, metallic: Plane | None, made_of: str) -> Plane:
    mean, usual = float(estimated.mean()), USUAL_ROUGHNESS[made_of]
    trust = _TRUST_ALONE if made_of == "auto" else _TRUST_BESIDE_SUBSTANCE
    # Joints stay rougher than their tiles.
    roughness = np.clip(usual + trust * (mean - usual) + _TRUST_ALONE * (estimated - mean), 0.02, 1)
    if metallic is None:
        return roughness
    return _CORRODED_ROUGHNESS + (roughness - _CORRODED_ROUGHNESS) * metallic


def relief_of(estimated: Plane, made_of: str) -> Plane:
    """Strengthen a faint relief to what its substance has at least. Its spread is that of its slopes."""
    return estimated * np.float32(max(1, _LEAST_SLOPES.get(made_of, 0) / (estimated.std() + _NO_RELIEF)))
