"""What was prepared and learned of recent photos, so that another seed or size skips that."""

import hashlib
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar, cast

import numpy as np

from .arrays import Array

Learned = TypeVar("Learned")


class Cache:
    def __init__(self, most_entries: int) -> None:
        self._most_entries = most_entries
        self.entries: dict[Hashable, object] = {}  # least recently used first

    def remember(self, key: Hashable, make: Callable[[], Learned]) -> Learned:
        known = self.entries.pop(key, None)
        value = make() if known is None else cast(Learned, known)
        self.entries[key] = value
        for stale in list(self.entries)[: -self._most_entries]:
            self.entries.pop(stale, None)
        return value


def digest(arrays: Iterable[Array | None]) -> Hashable:
    def digest_one(array: Array) -> Hashable:
        return array.shape, array.dtype.str, hashlib.sha256(np.ascontiguousarray(array).data).digest()

    return tuple(None if one is None else digest_one(one) for one in arrays)


models, photos, readings = Cache(12), Cache(2), Cache(32)
