"""A longer sound."""

from dataclasses import dataclass

from .canvas import Seeded
from .spec import Spec, setting


@dataclass(frozen=True)
class SoundSettings(Seeded):
    variation: float = setting(
        0.25,
        "Shuffling",
        "How freely short parts of the sound are swapped (the similarity threshold)",
        limits=(0, 1),
        unit="factor",
        stored_as="sound_variation",
    )


def checked_length(length: object) -> int:
    return int(Spec(0, "", "", limits=(1, 2**26)).checked("length in samples", length))
