"""Which ways a result tiles."""

from dataclasses import dataclass

from .spec import Choice, Settings, setting

_TILINGS = (
    Choice("both", "Both Ways", "For a whole surface"),
    Choice("horizontal", "Sideways", "For a trim or a border: the photo's top stays at the top"),
    Choice("vertical", "Up and Down", "For a post or an edge: the photo's left stays on the left"),
)


@dataclass(frozen=True)
class TilingSettings(Settings):
    tiling: str = setting("both", "Seamless", "Which ways the result repeats", choices=_TILINGS)

    @property
    def layered_axis(self) -> int | None:
        """The axis along which the result does not tile."""
        return {"horizontal": 0, "vertical": 1}.get(self.tiling)
