"""Finding a colour map's other maps among the files beside it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ...core.errors import InputError
from ...core.inputs.maps import OTHER
from .formats import IMAGE_ENDINGS
from .headers.reading import file_header, mapped
from .map_names import GLOSS, Stem, meaning
from .picture import MapUse

_VARIANT = re.compile(
    r"(?<![a-z])var\d+", re.IGNORECASE
)  # Poliigon numbers its colour maps, which share the others
_NO_MAPS = re.compile(r"preview|thumb|render|sphere|cube|sample|copy|old|backup|texloom")


@dataclass(frozen=True)
class Siblings:
    maps: dict[str, MapUse[Path]]  # by role
    left: list[Path]  # named like maps of the set, and not taken


def _images_beside(color: Path) -> list[Path]:
    """Best format first."""
    files = sorted(color.parent.iterdir()) if color.parent.is_dir() else ()
    images = [path for path in files if path.suffix.lower() in IMAGE_ENDINGS and path != color]
    visible = [path for path in images if not path.name.startswith(".")]
    return sorted(visible, key=lambda path: IMAGE_ENDINGS.index(path.suffix.lower()))


def _stem(path: Path) -> Stem:
    return Stem.of(_VARIANT.sub("", path.stem))


def _family(color: Path) -> tuple[dict[Path, str], bool]:
    """The files whose names differ from this one's by a word, with that word; and whether it has one too."""
    own, stems = _stem(color), {path: _stem(path) for path in _images_beside(color)}
    named = own.around("color")
    sized = re.fullmatch(r"(.*?)(\d{1,2}k)", own.text)
    for pattern in (*named, (own.text, ""), *([(sized[1], sized[2])] if sized else [])):
        words = {path: word for path, stem in stems.items() if (word := stem.between(*pattern))}
        if any(meaning(word)[0] not in ((), ("color",)) for word in words.values()):
            return words, pattern in named
    return {}, False


def _is_further_map(path: Path, word: str, color: Path) -> bool:
    """For a word that is not known."""
    if not (word.isascii() and word.isalpha()) or _NO_MAPS.search(word):
        return False
    try:
        with mapped(path) as data:
            is_result = data.find(b"texloom", 0, 1024) >= 0
        return not is_result and file_header(path).size == file_header(color).size
    except (InputError, OSError):
        return False


def _uses(path: Path, roles: tuple[str, ...]) -> Iterator[tuple[str, MapUse[Path]]]:
    for channel, role in enumerate(roles):
        use = MapUse(path, channel if len(roles) > 1 else None, role == GLOSS)
        if role and role != "color":
            yield "roughness" if role == GLOSS else role, use


def sibling_maps(color: Path) -> Siblings:
    words, is_named_set = _family(color)
    maps: dict[str, MapUse[Path]] = {}

    def preference(path: Path) -> tuple[bool, float]:
        roles, rank = meaning(words[path])
        return GLOSS in roles, rank

    for path in sorted(words, key=preference):
        roles = meaning(words[path])[0]
        if not roles and is_named_set and _is_further_map(path, words[path], color):
            roles = (OTHER + words[path],)
        for role, use in _uses(path, roles):
            maps.setdefault(role, use)
    taken = {use.source for use in maps.values()}
    return Siblings(maps, [path for path in words if path not in taken])
