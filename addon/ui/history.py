"""The last few tries, which their recipes can make again. They last until another file is opened."""

from dataclasses import dataclass

from ...core.arrays import Image
from .icons import icons

_LENGTH = 6


@dataclass(frozen=True)
class Entry:
    recipe: str
    sources: str  # as `source_paths` gives them

    @property
    def icon(self) -> int:
        return icons.get(self.recipe)


entries: list[Entry] = []  # oldest first


def remember(entry: Entry, picture: Image | None) -> None:
    """A try that is made again keeps its place, so that the pictures do not move under the pointer."""
    recipes = [known.recipe for known in entries]
    if entry.recipe in recipes:
        entries[recipes.index(entry.recipe)] = entry
    else:
        entries.append(entry)
    if picture is not None:
        icons.set(entry.recipe, picture)
    while len(entries) > _LENGTH:
        icons.remove(entries.pop(0).recipe)
