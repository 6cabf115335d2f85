"""Finding a colour map's other maps by the names that Poly Haven, ambientCG and Substance give them."""

import re
from pathlib import Path
from typing import Any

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


def sibling_maps(color: Path) -> dict[str, tuple[Path, int | None]]:
    """By role: the file, and the channel if it holds several maps."""
    files = (
        [path for path in color.parent.iterdir() if path.suffix.lower() in IMAGE_ENDINGS and path != color]
        if color.parent.is_dir()
        else []
    )
    by_stem = {
        path.stem.lower(): path
        for path in sorted(files, key=lambda path: -IMAGE_ENDINGS.index(path.suffix.lower()))
    }
    stem = color.stem.lower()
    frames = [*_around("color", stem), *((stem + gap, "") for gap in "_-")]
    found: dict[str, tuple[Path, int | None]] = {}
    for role, words in list(_WORDS.items())[1:]:
        stems = (before + word + after for before, after in frames for word in words.split())
        if path := next((by_stem[name] for name in stems if name in by_stem), None):
            maps: dict[str, Any] = (
                {name: (path, channel) for channel, name in enumerate(_PACKED_ROLES)}
                if role == "packed"
                else {role: (path, None)}
            )
            found = maps | found
    return found
