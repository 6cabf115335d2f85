"""Texture synthesis in numpy alone: arrays in, arrays out. Only the names below are public."""

from .errors import InputError
from .jobs.animate import animate
from .jobs.streamlines import streamlines
from .jobs.synthesize import synthesize

__all__ = ["InputError", "animate", "streamlines", "synthesize"]
