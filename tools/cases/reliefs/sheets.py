"""Cloth, wicker and pressed sheets, and what is only colour on them: print, veins and stains."""

import numpy as np
from scipy import ndimage

from ....core.arrays import Field, Plane, Planes
from ..fields import any_gains, any_turn, fractal, log_uniform, mixed, noise, ramp
from ..layouts import CELL_NUMBERS, LAYOUTS, cobbles
from ..surfaces import depths_in
from .scans import COLORS, HEIGHT, KNOWN, METAL, ROUGHNESS, Scans


def _threads(along: Plane, across: Plane, period: int, fill: float) -> Plane:
    """Return the height of threads that run over and under others, in the spacing of the threads."""
    lane = np.round(across)
    section = 1 - ((across - lane) * 2 / fill) ** 2
    rise = np.cos(2 * np.pi * (along + lane) / period)
    return np.where(section > 0, np.sqrt(np.abs(section)) + rise, -2)


def woven(places: Field, scans: Scans, rng: np.random.Generator) -> Planes:
    """Return a plain weave, a twill or a knit."""
    shape, spacing = places.shape, log_uniform(rng, 3, 40)
    grid = places / spacing + rng.uniform(0, 0.12) * (
        noise(rng, shape, 4 * spacing) + 1j * noise(rng, shape, 4 * spacing)
    )
    period, fill = int(rng.choice([2, 2, 3, 4])), rng.uniform(0.75, 1.1)
    warp = _threads(grid.real, grid.imag, period, fill)
    weft = _threads(grid.imag + period / 2, grid.real, period, fill)
    is_knit = rng.random() < 0.3
    if is_knit:
        lane = np.abs(grid.real % 2 - 1)
        warp = weft = 3 * np.sqrt(
            np.abs(np.sin(np.pi * lane) * np.sin(np.pi * (grid.imag + 1.3 * lane) * 0.8))
        )
    cells = np.where(warp >= weft, np.round(grid.imag) % 64, 64 + np.round(grid.real) % 64).astype(int) * (
        not is_knit
    )
    cloth = scans.face(shape, rng, "wood" if spacing > 14 and not is_knit else "fabric", cells)
    gains = any_gains(rng, 0.12 * rng.random(), 0.02, 128)
    gains[:, :64] *= any_gains(rng, 0.5, 0.15) ** (rng.random() < 0.3)
    cloth[COLORS] *= gains[:, cells, 0]
    cloth[HEIGHT] = 0.5 * cloth[HEIGHT] + ndimage.gaussian_filter(
        np.maximum(warp, weft), 0.5
    ) * spacing * rng.uniform(0.08, 0.22)
    return cloth


def pressed(places: Field, scans: Scans, rng: np.random.Generator) -> Planes:
    """Return a sheet with studs, ribs or treads, as of metal or plastic."""
    size, length = log_uniform(rng, 12, 70), log_uniform(rng, 1, 6)
    knots = np.round(places / size)
    local = (
        (places / size - knots)
        * np.where((knots.real + knots.imag) % 2, 1j, 1)
        * (1, 1 + 1j)[rng.integers(2)]
    )
    lanes = int(rng.choice([1, 1, 3, 5]))
    across = (local.imag * lanes + 0.5) % 1 - 0.5 if lanes > 1 else local.imag * length
    along = local.real * (rng.random() < 0.75)
    bumps = np.maximum(1 - (along**2 + across**2) / rng.uniform(0.25, 0.48) ** 2, 0) ** rng.uniform(0.4, 1.5)
    sheet = scans.face(places.shape, rng, "metal" if rng.random() < 0.6 else "painted leather")
    sheet[HEIGHT] += bumps * size / (lanes if lanes > 1 else length) * rng.uniform(0.08, 0.3)
    return sheet


def brushed(relief: Planes, rng: np.random.Generator) -> Planes:
    """Draw fine streaks over a surface, which change its colour and hardly its height."""
    side = relief.shape[1]
    streaks = ndimage.uniform_filter1d(
        noise(rng, (side, side), rng.uniform(1, 2.5)), int(log_uniform(rng, 20, 200))
    )
    relief[COLORS] *= np.exp(streaks * log_uniform(rng, 0.01, 0.1) / streaks.std())
    return relief


def _figure(places: Field, rng: np.random.Generator) -> Plane:
    """Return where one ink lies: in bands, checks, ornaments, veins, flecks or cells."""
    shape, size, kind = places.shape, log_uniform(rng, 6, 70), rng.integers(7)
    phases = places * np.float32(np.pi / size)
    bands = [ramp((np.sin(part) - rng.uniform(-0.2, 0.7)) * size / 4) for part in (phases.real, phases.imag)]
    if kind < 2:
        return (bands[0] + bands[1]) / 2 if kind else (bands[0], np.abs(bands[0] - bands[1]))[rng.integers(2)]
    if kind == 2:
        waves = rng.integers(0, 5, (5, 2))
        turns = np.exp(2j * np.pi * np.arange(4) / 4)
        field = sum(
            rng.normal() * np.cos((phases * complex(*wave) * turn / 2).real)
            for wave in waves
            for turn in turns[:2]
        )
        return ramp((np.abs(field) - rng.uniform(0.3, 2)) * size / 10)
    if kind < 5:
        drift = (places * any_turn(rng)).real / size * rng.uniform(0, 2)
        field = np.sin(drift + rng.uniform(0.7, 2) * fractal(rng, shape, 3 * size, rng.uniform(0.35, 0.65)))
        strength = np.clip(rng.uniform(0.1, 0.9) + 0.5 * fractal(rng, shape, size, 0.7), 0, 1)
        return strength * np.exp(-np.abs(field) / (log_uniform(rng, 0.04, 0.4) * (strength + 0.1)))
    if kind == 5:
        return ramp(
            (fractal(rng, shape, size / 2, rng.uniform(0.4, 0.9)) - rng.uniform(0, 1.5))
            * log_uniform(rng, 0.5, 8)
        )
    cells = (*LAYOUTS, cobbles)[rng.integers(len(LAYOUTS) + 1)](places / size, rng)
    return rng.random(CELL_NUMBERS)[cells] ** rng.uniform(0.5, 3)


def printed(relief: Planes, places: Field, rng: np.random.Generator) -> Planes:
    """Lay one to three inks on a surface, and leave its height alone."""
    for _ in range(rng.choice([1, 1, 2, 3])):
        mean = relief[COLORS].mean((1, 2), keepdims=True) + 0.01
        ink = rng.choice([0.12, 0.3, 0.5, 0.85]) * any_gains(rng, 0.15, 0.4 * rng.random() ** 2)
        relief[COLORS] = mixed(
            relief[COLORS], np.minimum(relief[COLORS] * ink / mean, 1), _figure(places, rng)
        )
    return relief


def veined(places: Field, scans: Scans, rng: np.random.Generator) -> Planes:
    """Return flat stone whose veins are bold enough to be taken for cracks."""
    shape, stone = places.shape, scans.face(places.shape, rng, "polished")
    if rng.random() < 0.5:  # The scans' veins are mostly pale, so their negatives serve as dark ones.
        grey = scans.view(shape[0], rng, "polished", "plain stony")[COLORS].mean(0)
        figure = (grey - np.median(grey)) / (grey.std() + 0.01)
        figure = np.clip(figure * np.sign((figure**3).mean()) * rng.uniform(0.1, 0.4), 0, 1)
    else:
        size, jagged = log_uniform(rng, 25, 140), rng.uniform(0.45, 0.75)
        wobble = fractal(rng, shape, size, jagged) + 1j * fractal(rng, shape, size, jagged)
        bent = places * any_turn(rng) / size + wobble * rng.uniform(0.1, 0.4)
        depths = depths_in(cobbles(bent.real / log_uniform(rng, 1, 5) + 1j * bent.imag, rng))
        strength = np.clip(rng.uniform(-0.2, 0.7) + 0.6 * fractal(rng, shape, size, 0.7), 0, 1)
        width = log_uniform(rng, 0.7, 3) * np.exp(0.7 * fractal(rng, shape, size / 3, 0.8))
        halo = rng.uniform(0, 0.5) * np.exp(-depths / (5 * width)) * ramp(fractal(rng, shape, 12, 0.9))
        figure = strength * np.minimum(np.exp(-((depths / width) ** 2)) + halo, 1)
    tones = rng.uniform(0.55, 0.92), rng.uniform(0.08, 0.45)
    ground, vein = (tone * any_gains(rng, 0, 0.06) for tone in tones[:: 1 if rng.random() < 0.75 else -1])
    mottle = (stone[COLORS] / stone[COLORS].mean((1, 2), keepdims=True)) ** rng.uniform(0, 0.3)
    stone[COLORS] = mixed(ground, vein, figure) * mottle
    return stone


def weathered(relief: Planes, rng: np.random.Generator) -> Planes:
    """Darken the hollows with dirt or fill them with dust, and leave the high places clean."""
    above = relief[HEIGHT] - ndimage.uniform_filter(relief[HEIGHT], int(log_uniform(rng, 5, 40)))
    ragged = above / (above.std() + 0.1) + 0.6 * rng.random() ** 2 * fractal(rng, above.shape, 5, 0.8)
    uneven = 1 + 0.5 * fractal(rng, above.shape, 40, 0.7)
    dirt = np.tanh(ragged) if rng.random() < 0.6 else 2.2 * np.tanh(np.minimum(ragged + 0.3, 0))
    relief[COLORS] *= np.exp(rng.uniform(-0.1, 0.4) * uneven * dirt)
    return relief


def speckled(relief: Planes, rng: np.random.Generator) -> Planes:
    """Add the grains of granite or concrete, which stand out a little where they are pale."""
    grains = fractal(rng, relief.shape[1:], log_uniform(rng, 1.5, 5), rng.uniform(0.3, 0.8))
    relief[COLORS] *= np.exp(log_uniform(rng, 0.04, 0.25) * grains)
    relief[HEIGHT] += rng.uniform(0, 0.25) * grains
    return relief


def overlaid(relief: Planes, other: Planes, rng: np.random.Generator) -> Planes:
    """Add another surface's height and figure, which makes a new surface of every pair of scans."""
    share, figure = rng.uniform(0.4, 1), np.maximum(other[COLORS], 0.02)
    relief[COLORS] *= (figure / figure.mean((1, 2), keepdims=True)) ** share
    relief[HEIGHT] += share * other[HEIGHT]
    return relief


def stained(relief: Planes, rng: np.random.Generator) -> Planes:
    """Add soft blotches of colour, which are easily taken for shading."""
    blotches = fractal(rng, relief.shape[1:], log_uniform(rng, 8, 60), rng.uniform(0.1, 0.7))
    relief[COLORS] *= np.exp(blotches * log_uniform(rng, 0.03, 0.2) * any_gains(rng, 0, 0.25 * rng.random()))
    return relief


def plastered(side: int, scans: Scans, rng: np.random.Generator) -> Planes:
    """Return a relief of nearly one colour, as plaster, snow and sand are. Only its shading shows it."""
    relief = scans.view(side, rng, "stone ground bark leather fabric")
    if rng.random() < 0.35:
        width = log_uniform(rng, 3, 50)
        lumps = fractal(rng, (side, side), width, rng.uniform(0.25, 0.6))
        lumps = (lumps, np.hypot(lumps, 0.2), -np.hypot(lumps, 0.2), np.tanh(2 * lumps))[rng.integers(4)]
        relief[HEIGHT] = lumps * width * log_uniform(rng, 0.03, 0.25)
    relief[HEIGHT] *= log_uniform(rng, 0.3, 1.2)
    mean = relief[COLORS].mean((1, 2), keepdims=True)
    tone = rng.uniform(0.35, 0.9) * (mean / mean.mean()) ** rng.random()
    relief[COLORS] = tone * (np.maximum(relief[COLORS], 0.01) / mean) ** (0.6 * rng.random() ** 2)
    return relief


def wrinkled(relief: Planes, rng: np.random.Generator) -> Planes:
    """Add broad folds or lumps, which change no colour."""
    width = log_uniform(rng, 10, 90)
    lumps = fractal(rng, relief.shape[1:], width, rng.uniform(0.15, 0.45))
    relief[HEIGHT] += (
        width * log_uniform(rng, 0.02, 0.15) * (np.hypot(lumps, 0.1) if rng.random() < 0.4 else lumps)
    )
    return relief


def patchy(relief: Planes, other: Planes, rng: np.random.Generator) -> Planes:
    """Let patches of another surface lie on one, as moss, lichen, rust and old paint do."""
    shape = relief.shape[1:]
    patches = fractal(rng, shape, log_uniform(rng, 10, 90), rng.uniform(0.5, 0.9)) - rng.uniform(0, 1)
    share = ramp(patches * log_uniform(rng, 0.7, 10))
    other[HEIGHT] = relief[HEIGHT] + rng.random() * other[HEIGHT] + 3 * rng.random() ** 3
    return mixed(relief, other, share)


def rusty(relief: Planes, scans: Scans, rng: np.random.Generator) -> Planes:
    rust = scans.face(relief.shape[1:], rng, "painted stone")
    brown = np.float32([0.45, 0.25, 0.14])[:, None, None] * any_gains(rng, 0.25, 0.08)
    rust[COLORS] *= brown / rust[COLORS].mean((1, 2), keepdims=True)
    rust[HEIGHT] *= 0.3
    rust[ROUGHNESS], rust[KNOWN], rust[METAL] = 0.8, 0.5, 0
    return patchy(relief, rust, rng)
