"""Keeping Blender's own printing out of our output."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def blender_silenced() -> Iterator[None]:
    """Blender's image libraries print their own complaints, which would bury our one sentence."""
    sys.stdout.flush()
    sys.stderr.flush()
    saved = {stream: os.dup(stream) for stream in (1, 2)}
    try:
        with open(os.devnull, "w") as nowhere:
            for stream in saved:
                os.dup2(nowhere.fileno(), stream)
        yield
    finally:
        for stream, copy in saved.items():
            os.dup2(copy, stream)
            os.close(copy)
