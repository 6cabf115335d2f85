"""What a job tells its caller while it runs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

from .arrays import Array, Image

OnProgress: TypeAlias = Callable[[float], object] | None
OnPreview: TypeAlias = Callable[[Array], object] | None
OnNote: TypeAlias = Callable[[str], object] | None
WARNING = "Warning: "  # It starts such a note.


@dataclass(frozen=True)
class Corrections:
    """What was done to a photo before it was learned, with a small picture of it before and after."""

    before: Image
    after: Image
    is_straightened: bool
    is_relit: bool
    left_out: float  # the share of the photo that blemishes took


@dataclass(frozen=True)
class Monitor:
    """Callbacks run on the caller's thread, so one that raises stops the job."""

    on_progress: OnProgress = None
    on_preview: OnPreview = None
    on_note: OnNote = None
    start: float = 0.0
    end: float = 1.0
    on_photo_width: Callable[[float], object] | None = None  # is given that in the result's pixels
    on_corrections: Callable[[Corrections], object] | None = None  # is called for each photo

    def _at(self, fraction: float) -> float:
        return self.end if fraction >= 1 else self.start + fraction * (self.end - self.start)

    def progress(self, fraction: float) -> None:
        if self.on_progress:
            self.on_progress(self._at(fraction))

    def preview(self, make: Callable[[], Array]) -> None:
        """The picture is made only if someone is looking."""
        if self.on_preview:
            self.on_preview(make())

    def note(self, text: str) -> None:
        if self.on_note:
            self.on_note(text)

    def warn(self, text: str) -> None:
        """Give a note that the artist may have to act on."""
        self.note(WARNING + text)

    def part(self, start: float, end: float) -> "Monitor":
        return replace(self, start=self._at(start), end=self._at(end))

    def parts(self, count: int) -> list["Monitor"]:
        """For steps that take about as long as each other."""
        return [self.part(at / count, (at + 1) / count) for at in range(count)]

    def showing(self, convert: Callable[[Array], Array]) -> "Monitor":
        """A monitor whose previews pass through `convert` first."""
        if not self.on_preview:
            return self
        return replace(self, on_preview=lambda picture: self.preview(lambda: convert(picture)))
