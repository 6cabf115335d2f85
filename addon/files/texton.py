"""A texton, as a file and as the image that a shader reads."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from ...core.models.spot.texton import Texton
from ...core.transforms.color import color_count
from .encoding import Encoding
from .names import shown_name
from .picture import NON_COLOR, SRGB, Picture, Storage
from .product import Product
from .staging import write_whole

TEXTON_PROPERTY, TEXTON_ENDING = "texloom_texton", ".texton"
TEXELS_PER_UNIT = 1024  # at Scale 1 the Noise Node matches a baked map of the default size
SAMPLE = "sample"  # the role of an image that shows its noise


@dataclass(frozen=True)
class StoredTexton(Storage):
    """Its storage is that of the photo which it was learned from."""

    name: str
    text: str  # JSON

    @classmethod
    def of(cls, name: str, text: str) -> "StoredTexton":
        info = Texton.from_json(text).info
        bits = next((bits for bits in (16, 32) if info.get("bits") == bits), 8)
        colorspace, alpha_mode = str(info.get("colorspace", SRGB)), str(info.get("alpha_mode"))
        return cls(colorspace, bool(info.get("is_linear")), bits, alpha_mode, name, text)

    def decoded(self) -> Texton:
        return Texton.from_json(self.text)


def as_picture(image: Picture | StoredTexton) -> Picture:
    if isinstance(image, StoredTexton):
        raise InputError(f"{image.name} is a texton, which makes only spot noise: pick a photo.")
    return image


def stored_range(texton: Texton) -> float:
    """The kernel value that its image shows as white; mid-grey is 0."""
    return float(np.abs(texton.kernel).max()) + 1e-9


def write_texton(texton: Texton, folder: Path, role: str = "color") -> Product:
    """The image has a row and a column of zeros, where the shader's cells can meet without a step."""
    stem = "texton" if role == "color" else f"texton_{role}"
    write_whole(folder / f"{stem}{TEXTON_ENDING}", texton.to_json().encode())
    colors = texton.kernel[..., : color_count(len(texton.mean))]
    image = 0.5 + np.pad(colors, ((0, 1), (1, 0), (0, 0))) / (2 * stored_range(texton))
    return replace(Encoding(16, NON_COLOR).write(image, folder, stem), role=stem)


def texton_role(product: Product) -> str | None:
    """The map that a product makes, if it is a texton."""
    kind, _, role = product.role.partition("_")
    return (role or "color") if kind == "texton" else None


def read_texton(path: Path) -> StoredTexton:
    return StoredTexton.of(shown_name(path), path.read_text("utf-8-sig", errors="replace"))
