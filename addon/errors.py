"""Failures that get a sentence instead of a traceback."""

from ..core.errors import InputError

EXPECTED = (InputError, OSError, MemoryError)


def sentence(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "The computer ran out of memory: choose a smaller size."
    if isinstance(error, OSError) and error.strerror:
        file = error.filename2 or error.filename  # of a move, its target
        return f"{error.strerror}: {file}." if file else f"{error.strerror}."
    return str(error)
