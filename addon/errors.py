"""Failures that get a sentence instead of a traceback."""

from ..core.errors import InputError

EXPECTED = (InputError, OSError, MemoryError)


def sentence(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "The computer ran out of memory: choose a smaller size."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename}." if error.filename else f"{error.strerror}."
    return str(error)
