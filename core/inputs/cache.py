"""What was learned from recent exemplars, so that another seed or size skips the learning."""

from collections.abc import Callable, Hashable
from typing import TypeVar, cast

Learned = TypeVar("Learned")

_MOST_ENTRIES = 12

entries: dict[Hashable, object] = {}  # least recently used first


def remember(key: Hashable, learn: Callable[[], Learned]) -> Learned:
    known = entries.pop(key, None)
    value = learn() if known is None else cast(Learned, known)
    entries[key] = value
    for stale in list(entries)[:-_MOST_ENTRIES]:
        entries.pop(stale, None)
    return value
