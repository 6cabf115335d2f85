"""Texture synthesis in numpy alone: arrays in, arrays out. Only the names below are public."""

from .errors import InputError
from .jobs.synthesize import synthesize

__all__ = ["InputError", "synthesize"]
