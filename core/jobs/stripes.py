"""Stripes from nothing but their spacing."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Angles, Array, Image, Size
from ..flow.fields import made_periodic
from ..inputs.images import as_map
from ..models.stripes.waves import free_vectors, grow_waves, wave_grid
from ..monitor import Monitor, OnNote, OnProgress
from ..settings import Settings, setting
from ..transforms.resizing import resize_averaged
from .canvas import size_keywords
from .steering import FlowSettings, Guides, flow_for

SPACING_LIMITS = (4, 1024)


@dataclass(frozen=True)
class StripeShape(Settings):
    spacing: float = setting(24.0, "Spacing", "Pixels from one stripe to the next", limits=SPACING_LIMITS)
    smoothness: float = setting(
        3.0,
        "Smoothness",
        "How many stripes wide a typical bend is",
        limits=(0.2, 32),
        when=("geometry", "synthesized"),
    )
    sharpness: float = setting(
        0.0, "Sharpness", "From a soft wave to hard edges", limits=(0, 1), unit="factor"
    )


@dataclass(frozen=True)
class StripeSettings(StripeShape, FlowSettings):
    """What `stripes` takes. The default geometry winds freely."""


def stripes(
    size: Size,
    spacing: float | Array = 24.0,
    flow: Angles | None = None,
    *,
    guide: Image | None = None,
    strokes: Any = None,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: Any,
) -> Image:
    """Grey stripes that tile. `spacing` is in pixels: a number, or a map of any size."""
    is_map = np.ndim(spacing) > 0
    settings = StripeSettings.of(
        {**options, **size_keywords(size), "seed": seed, **({} if is_map else {"spacing": spacing})}
    )
    settings.require_memory(40)
    monitor, guides = Monitor(progress, on_note=note), Guides(flow, guide, strokes)
    periods = (
        as_map(spacing, "spacing map", *SPACING_LIMITS)
        if is_map
        else np.full((1, 1), settings.spacing, np.float32)
    )
    grid = wave_grid(settings.shape, float(periods.min()))
    frequency, node = (
        made_periodic(resize_averaged(np.float32(2 * np.pi) / periods, grid)),
        settings.height / grid[0],
    )
    if guides.geometry(settings) == "synthesized":
        bend = min(settings.smoothness * float(periods.mean()) / node, min(grid) / 4)
        vectors = free_vectors(frequency * np.float32(node), bend, settings.rng("flow")) / np.float32(node)
    else:
        vectors = np.complex64(1j) * flow_for(None, settings, guides).directions(grid) * frequency
    monitor.progress(0.3)
    wave = grow_waves(vectors, settings.shape).at_pixels(settings.shape)
    level, steepness = (
        wave.real / (np.abs(wave) + np.float32(1e-9)),
        np.float32(1e-2 + 10 * settings.sharpness**2),
    )
    monitor.progress(1)
    return (0.5 + 0.5 * np.tanh(steepness * level) / np.tanh(steepness))[..., None].astype(np.float32)
