"""What was learned from recent exemplars, so that another seed or size skips the learning."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Learned = TypeVar("Learned")

_MOST_ENTRIES = 12

entries: dict[Hashable, Any] = {}  # least recently used first


def remember(key: Hashable, learn: Callable[[], Learned]) -> Learned:
    value = entries.pop(key, None)
    entries[key] = value = learn() if value is None else value
    for stale in list(entries)[:-_MOST_ENTRIES]:
        entries.pop(stale, None)
    return value
