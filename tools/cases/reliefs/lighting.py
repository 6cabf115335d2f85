"""A photo of a relief from straight above, with cast shadows, occlusion, bounced light and highlights."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ....core.arrays import Array, Plane, Planes
from ....core.transforms.color import log_colors
from ..camera import developed
from ..fields import any_gains, any_turn, log_uniform, mixed, noise, ramp
from ..lights import exposed
from .scans import COLORS, HEIGHT, METAL, ROUGHNESS

_GAMMA = np.float32(2.2)
_SKY_DISTANCES = (1, 2.2, 4, 7, 12, 20, 34)  # pixels at which the horizon is sought
_SUN_DISTANCES = (*range(2, 10), *range(10, 30, 3), *range(31, 70, 7))
_REFLECTANCE = 0.04  # of anything but metal
# A scan's colours keep most of their occlusion too, since a renderer adds none to a bump map.
_KEPT_OCCLUSION = np.float32(0.8)
_CLIFF = 2  # pixels; where the slope changes by more, one thing lies before another


@dataclass(frozen=True)
class Light:
    toward: complex  # of length 1, with rows counted downward
    elevation: float  # radians
    softness: float  # radians that the source spans
    sun: float  # the source's share of the light on level ground; the sky gives the rest
    strength: float = 1  # the share of the shading that shows; a scanned colour map keeps little

    @classmethod
    def any(cls, toward: complex, is_cloudy: bool, rng: np.random.Generator) -> "Light":
        if not is_cloudy:
            softness = log_uniform(rng, 0.04, 1.2)
            return cls(toward, np.radians(rng.uniform(18, 62)), softness, rng.uniform(0.45, 0.95))
        if rng.random() < 0.15:  # A flash stands beside the lens.
            return cls(any_turn(rng), np.radians(rng.uniform(75, 90)), 0.1, rng.uniform(0.4, 0.9))
        strength = min(1, max(0, rng.uniform(-0.6, 3.5)))
        return cls(toward, np.radians(rng.uniform(30, 80)), 1.2, max(0, rng.uniform(-0.3, 0.25)), strength)


def _horizon(height: Plane, toward: complex, distances: Sequence[float]) -> Plane:
    """Return the tangent of the horizon's elevation in one direction."""
    reach, (rows, columns) = int(max(distances)) + 1, height.shape
    padded, tangent = np.pad(height, reach, "symmetric"), np.zeros_like(height)
    for distance in distances:
        across, down = round(toward.real * distance), round(toward.imag * distance)
        rise = padded[reach + down :, reach + across :][:rows, :columns] - height
        np.maximum(tangent, rise / np.float32(np.hypot(across, down)), out=tangent)
    return tangent


def _normals(height: Plane) -> Planes:
    """Return normals across, down and outward. The wall of a cliff is not seen from above."""
    tilts = []
    for axis in (1, 0):
        steps = np.diff(height, axis=axis, prepend=height.take([0], axis), append=height.take([-1], axis))
        before, after = np.delete(steps, -1, axis), np.delete(steps, 0, axis)
        gentler = np.where(np.abs(before) < np.abs(after), before, after)
        tilts.append(-np.where(np.abs(before - after) > _CLIFF, gentler, (before + after) / 2))
    normals = np.array([*tilts, np.ones_like(height)])
    return normals / np.sqrt((normals**2).sum(0))


def _highlight(facing: Plane, roughness: Plane, softness: float) -> Plane:
    """Return GGX's reflection over that of white paper, for these cosines to the half-way vector."""
    spread = roughness**4 + np.float32((softness / 4) ** 2 + 1e-3)
    return spread / (4 * (facing**2 * (spread - 1) + 1) ** 2)


def _radiance(relief: Planes, light: Light, rng: np.random.Generator) -> Array:
    """Return a relief's linear colours under a light, and those that are to be left of them."""
    albedo, height, normals = relief[COLORS] ** _GAMMA, relief[HEIGHT], _normals(relief[HEIGHT])
    turns = any_turn(rng) * np.exp(2j * np.pi * np.arange(8) / 8)
    sky = sum(1 / (1 + _horizon(height, turn, _SKY_DISTANCES) ** 2) for turn in turns) / np.float32(8)
    # A height field has no overhangs, and those make real gaps darker.
    overhung = sky ** np.float32(2.5 * rng.random() ** 2 * (rng.random() < 0.7))
    open_sky, sky = sky, sky * overhung
    heading = np.cos(light.elevation) * light.toward
    sun = np.float32([heading.real, heading.imag, np.sin(light.elevation)])
    horizon = np.arctan(_horizon(height, light.toward, _SUN_DISTANCES))
    unshadowed = ramp((np.float32(light.elevation) - horizon) / np.float32(light.softness + 0.05))
    unshadowed *= np.sqrt(overhung)
    wrap = np.float32(0.25 * light.softness)
    direct = unshadowed * np.maximum(np.einsum("c,cyx->yx", sun, normals) + wrap, 0) / (sun[2] + wrap)
    blue = np.float32([-1, 0, 1])[:, None, None] * np.float32(0.4 * rng.random() ** 2 * light.sun)
    sky_share = np.float32(1 - light.sun) * (1 + blue)
    received = (1 - sky_share) * direct + sky_share * sky
    nearby = ndimage.uniform_filter(albedo * received, (1, 9, 9))
    received += (1 - sky) * nearby * np.float32(rng.uniform(0.4, 1.1))
    halfway = (sun + np.float32([0, 0, 1])) / np.sqrt(2 + 2 * sun[2])
    highlight = _highlight(np.einsum("c,cyx->yx", halfway, normals), relief[ROUGHNESS], light.softness)
    even = _highlight(halfway[2], relief[ROUGHNESS].mean(), light.softness)
    # Nobody photographs a surface from where it mirrors the light.
    strength = np.float32(light.sun / sun[2] / max(1, even * light.sun / sun[2]))
    # What a slope mirrors is brighter toward the light, and uneven everywhere.
    toward, aside = (
        np.float32(turn.real) * normals[0] + np.float32(turn.imag) * normals[1]
        for turn in (light.toward, any_turn(rng))
    )
    surroundings = np.exp(
        np.float32(2 * light.sun) * toward
        + np.float32(rng.random()) * np.sin(np.float32(rng.uniform(2, 8)) * aside)
    )
    mirrored = strength * highlight * unshadowed + np.float32(1.05 - light.sun) * sky * surroundings
    mirrored_if_level = strength * even + np.float32(1.05 - light.sun)
    gloss = np.float32(_REFLECTANCE * rng.uniform(0, 1.2))
    lit = mixed(
        albedo * received + gloss * mirrored, albedo * mirrored / mirrored_if_level, relief[METAL].clip(0, 1)
    )
    level = albedo + gloss * mirrored_if_level * (1 - relief[METAL].clip(0, 1))
    kept = level * (open_sky + (1 - open_sky) * albedo) ** _KEPT_OCCLUSION
    return mixed(level, np.array([lit, kept]), np.float32(light.strength))


def photographed(relief: Planes, light: Light, rng: np.random.Generator) -> tuple[Planes, Planes]:
    """Return a photo, and what the relief's shading adds to the logarithm of its tone."""
    shape = relief.shape[1:]
    pair = np.maximum(_radiance(relief, light, rng).astype(np.float32), 0) ** (1 / _GAMMA)
    exposure = (rng.uniform(0.3, 0.65) / (pair[0].mean() + 0.01)) ** rng.uniform(0, 1)
    uneven = np.exp(np.float32(0.1 * rng.random() ** 2) * noise(rng, shape, log_uniform(rng, 60, 300)))
    pair *= np.float32(exposure) * any_gains(rng, 0, 0.03) * uneven
    if rng.random() < 0.65:
        pair = exposed(pair, 0.6 * rng.random() ** 2, rng.uniform(0.6, 0.95)).astype(np.float32)
        pair = mixed(pair.mean(1, keepdims=True), pair, np.float32(rng.uniform(0.8, 1.5)))
    photo, unshaded = pair.clip(0, 1)
    shading = ndimage.gaussian_filter(log_colors(photo)[:1] - log_colors(unshaded)[:1], (0, 0.5, 0.5))
    if rng.random() < 0.3:  # Cameras and editors sharpen.
        photo += np.float32(rng.uniform(0, 1.5)) * (photo - ndimage.uniform_filter(photo, (1, 3, 3)))
    if rng.random() < 0.06:  # A slanted photo that was straightened has less detail along one axis.
        photo = ndimage.gaussian_filter1d(photo, rng.uniform(0.7, 2), rng.integers(1, 3))
    photo = developed(photo, rng, most_blur=1.8 if rng.random() < 0.15 else 0.7)
    return (photo.mean(0, keepdims=True) if rng.random() < 0.04 else photo), shading
