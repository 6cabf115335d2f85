"""How a result is stored, and where it goes in Blender."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Image
from ...core.settings import Choice, Settings, setting
from ...core.transforms.color import srgb_to_linear
from ..files.exr import encode_exr
from ..files.png import encode_png
from ..files.staging import write_whole
from .picture import LINEAR, SRGB, Picture

DEPTHS = (
    Choice("auto", "Like the Photo", "As many bits as the photo has"),
    Choice("8", "8-bit PNG", "Smallest; enough for most colour maps"),
    Choice("16", "16-bit PNG", "No banding in bump and displacement"),
    Choice("32", "Float EXR", "Keeps values above white"),
)
MAP_PLACES = (
    Choice("none", "None", "Use the photo alone"),
    Choice("files", "Files Beside It", "By the usual names, as from Poly Haven, ambientCG and Substance"),
    Choice(
        "material", "Its Material", "From the nodes of the material that has the photo as its base colour"
    ),
)
USES = (
    Choice("color", "Colour", "A colour map"),
    Choice("roughness", "Roughness", "Its brightness, as a data map"),
    Choice("bump", "Bump", "Its brightness as height, which only shades the surface"),
    Choice("displacement", "Displacement", "Its brightness as height, which can move the surface"),
)
MATERIALS = (
    Choice("none", "Image Only", "Leave materials alone"),
    Choice("active", "Active Material", "Wire the result into the active material, keeping its nodes"),
    Choice("new", "New Material", "Give the active object a new material"),
)


@dataclass(frozen=True)
class FileSettings(Settings):
    depth: str = setting("auto", "Depth", "Bits per channel", choices=DEPTHS, section="Output")


@dataclass(frozen=True)
class MapSettings(Settings):
    maps: str = setting(
        "none",
        "Other Maps",
        "Where to find the photo's roughness, normal and other maps",
        choices=MAP_PLACES,
        section="Maps",
    )
    derive: bool = setting(
        False,
        "Derive Missing",
        "Guess height, normal, roughness and occlusion from the colour",
        section="Maps",
    )


@dataclass(frozen=True)
class UseSettings(Settings):
    use_as: str = setting(
        "color", "Use As", "What the result does in a material", choices=USES, section="Output"
    )


@dataclass(frozen=True)
class SceneSettings(Settings):
    """Settings that mean something only inside Blender."""

    material: str = setting("none", "Put On", "Where the result is used", choices=MATERIALS)
    result_name: str = setting(
        "", "Name", "Name of the result; empty names it after the photo", section="Output"
    )


@dataclass(frozen=True)
class FolderSettings(SceneSettings):
    folder: str = setting(
        "//textures/",
        "Folder",
        "Each sequence gets a new folder in this one; // is the folder of the .blend",
        unit="folder",
        section="Output",
    )


@dataclass(frozen=True)
class Product:
    """A file that a task wrote, and how Blender must read it."""

    file: str
    colorspace: str
    alpha_mode: str  # NONE where it has no alpha
    frames: int = 0  # of a sequence, whose first file this is
    role: str = "color"  # what it does in a material
    tiles: list[str] = field(default_factory=list)  # the files of a UDIM set, `file` among them
    choices: list[dict[str, Any]] = field(default_factory=list)  # of a sheet: each cell's label and settings


@dataclass(frozen=True)
class Encoding:
    bits: int
    colorspace: str
    linearize: bool = False
    packed_alpha: bool = False

    @classmethod
    def like(cls, source: Picture, depth: str) -> "Encoding":
        bits = source.bits if depth == "auto" else int(depth)
        packed_alpha = source.alpha_mode == "CHANNEL_PACKED"
        if source.colorspace in (SRGB, LINEAR):
            return cls(bits, LINEAR if bits == 32 else SRGB, bits == 32, packed_alpha)
        # Other primaries stay in their own space, where linear values need floats.
        bits = 32 if source.is_linear and depth == "auto" else bits
        return cls(bits, source.colorspace, source.is_linear, packed_alpha)

    @classmethod
    def plain(cls, depth: str) -> "Encoding":
        """For sRGB colours that come from no picture."""
        return cls(32, LINEAR, linearize=True) if depth == "32" else cls(16 if depth == "16" else 8, SRGB)

    def write(self, image: Image, folder: Path, stem: str, recipe: str = "") -> Product:
        colors = 1 if image.shape[2] < 3 else 3
        color, alpha = image[..., :colors], image[..., colors:]
        alpha_mode = "CHANNEL_PACKED" if self.packed_alpha else "PREMUL" if self.bits == 32 else "STRAIGHT"
        if self.linearize:
            color = srgb_to_linear(color)
        if alpha.size and alpha_mode == "PREMUL":
            color = color * alpha
        image = np.concatenate([color, alpha], axis=2) if alpha.size else color
        name = f"{stem}.exr" if self.bits == 32 else f"{stem}.png"
        write_whole(
            folder / name,
            encode_exr(image, recipe) if self.bits == 32 else encode_png(image, self.bits, recipe),
        )
        return Product(name, self.colorspace, alpha_mode if alpha.size else "NONE")
