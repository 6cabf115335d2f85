"""Texture synthesis in numpy alone: arrays in, arrays out. Only the names below are public."""

from .errors import InputError
from .jobs.animate import animate
from .jobs.derive import derive_maps
from .jobs.inpaint import inpaint
from .jobs.mix import mix
from .jobs.morph import morph
from .jobs.movie import synthesize_movie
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
    "derive_maps",
    "inpaint",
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
