"""What a movie's file says of its colours, its rotation and its timing."""

import struct
from contextlib import suppress

from ..headers.header import Data
from .header import MovieHeader
from .matroska import SIGNATURE, matroska_header
from .mp4 import mp4_header


def movie_header(data: Data) -> MovieHeader:
    """Read that of an MP4, MOV, MKV or WebM file. Any other is taken to hold plain video."""
    with suppress(struct.error, LookupError, ValueError, ArithmeticError):
        return matroska_header(data) if data[:4] == SIGNATURE else mp4_header(data)
    return MovieHeader()
