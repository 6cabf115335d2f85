"""What covering a mesh takes."""

from dataclasses import dataclass

from .canvas import UpscaledCanvas
from .photo import FittedPhotoSettings
from .spec import Choice, setting

_METHODS = (
    Choice("auto", "Auto", "Measure the photo and choose a method for it"),
    Choice("patch", "Pieces (any photograph)", "Pieces of the photo, joined invisibly (patches)"),
    Choice("grouplet", "Grain (wood, hair)", "New, straight strokes like the photo's (grouplets)"),
)
_DIRECTIONS = (
    Choice("shape", "The Shape", "Along legs and branches, and else upward (least curvature)"),
    *(Choice(axis, f"{axis.upper()} Axis", f"Along the world's {axis.upper()} axis") for axis in "xyz"),
    Choice(
        "strokes", "Drawn Strokes", "Lines drawn on the surface with the Annotate tool in the 3D Viewport"
    ),
)


@dataclass(frozen=True)
class MeshSettings(FittedPhotoSettings, UpscaledCanvas):
    method: str = setting(
        "auto", "Method", "How the texture is modelled", choices=_METHODS, stored_as="mesh_method"
    )
    direction: str = setting(
        "shape",
        "Grain Along",
        "Which way the photo's grain runs, or its top points",
        choices=_DIRECTIONS,
        implied_by=(("strokes", "strokes"),),
    )
    photo_width: float = setting(
        0.0,
        "Photo Size",
        "How wide the photo is on the surface, in metres. At 0, as wide as keeps it sharp",
        limits=(0, 100_000),
    )

    def bytes_per_pixel(self, channels: int, photos: int) -> float:
        """The mesh is covered before it is upscaled, which needs less for each pixel."""
        return max((110 + 12 * channels * photos) / self.upscale**2, 25 * channels)
