"""Texture synthesis in numpy alone: arrays in, arrays out. Only the names below are public."""

from .errors import InputError
from .jobs.animate import animate
from .jobs.cover_mesh import cover_mesh
from .jobs.derive import delight, derive_maps
from .jobs.inpaint import inpaint
from .jobs.mix import mix
from .jobs.morph import morph
from .jobs.movie import synthesize_movie
from .jobs.palette import layout_palette
from .jobs.prepare import prepare
from .jobs.sound import synthesize_sound
from .jobs.streamlines import streamlines
from .jobs.stripes import stripes
from .jobs.synthesize import synthesize
from .jobs.texton import learn_texton
from .jobs.tileable import make_tileable
from .models.spot.texton import Texton

__all__ = [
    "InputError",
    "Texton",
    "animate",
    "cover_mesh",
    "delight",
    "derive_maps",
    "inpaint",
    "layout_palette",
    "learn_texton",
    "make_tileable",
    "mix",
    "morph",
    "prepare",
    "streamlines",
    "stripes",
    "synthesize",
    "synthesize_movie",
    "synthesize_sound",
]
