"""Finding a colour map's other maps by the names that Poly Haven, ambientCG and Substance give them."""

import re
from pathlib import Path

# Best first. ARM and ORM files pack three maps into their channels.
_WORDS = {
    "color": "basecolor base_color base-color albedo diffuse diff color colour col",
    "normal": "normalgl normal_opengl normal_gl nor_gl normal nor nrm norm "
    "normaldx normal_directx normal_dx nor_dx",
    "roughness": "roughness rough rgh",
    "metallic": "metallic metalness metal",
    "height": "height displacement disp bump",
    "occlusion": "ambientocclusion ambient_occlusion mixed_ao occlusion ao",
    "alpha": "opacity alpha",
    "packed": "occlusionroughnessmetallic arm orm",
}
_PACKED_ROLES = ("occlusion", "roughness", "metallic")
IMAGE_ENDINGS = (".exr", ".png", ".tif", ".tiff", ".tga", ".webp", ".jpg", ".jpeg", ".bmp")  # best first


def is_named_as(role: str, name: str) -> bool:
    return bool(_around(role, name.lower()))


def _around(role: str, stem: str) -> list[tuple[str, str]]:
    """What comes before and after each word for a role, last first."""
    pattern = rf"(?<![a-z])({'|'.join(_WORDS[role].split())})(?![a-z])"
    return [(stem[: match.start()], stem[match.end() :]) for match in re.finditer(pattern, stem)][::-1]


def _images_beside(color: Path) -> dict[str, Path]:
    """By their stems in lower case, each in its best format."""
    files = color.parent.iterdir() if color.parent.is_dir() else ()
    images = [path for path in files if path.suffix.lower() in IMAGE_ENDINGS and path != color]
    images.sort(key=lambda path: -IMAGE_ENDINGS.index(path.suffix.lower()))
    return {path.stem.lower(): path for path in images}


def sibling_maps(color: Path) -> dict[str, tuple[Path, int | None]]:
    """By role: the file, and the channel if it holds several maps."""
    images, stem = _images_beside(color), color.stem.lower()
    patterns = [*_around("color", stem), *((stem + gap, "") for gap in "_-")]
    found: dict[str, tuple[Path, int | None]] = {}
    for role, words in list(_WORDS.items())[1:]:
        stems = (before + word + after for before, after in patterns for word in words.split())
        path = next((images[name] for name in stems if name in images), None)
        if path and role == "packed":
            found = {name: (path, channel) for channel, name in enumerate(_PACKED_ROLES)} | found
        elif path:
            found = {role: (path, None)} | found
    return found
