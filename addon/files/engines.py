"""A material's maps as game engines want them: named, packed, and with their kind of normals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...core.arrays import Planes
from ...core.inputs.images import channels_like
from ...core.inputs.maps import NEUTRAL, OTHER, green_flipped, holds_color, read_maps
from ...core.settings.spec import Choice
from .encoding import Encoding
from .map_names import GLOSS
from .picture import NON_COLOR, Picture, decoded_maps
from .product import Product

_UNITY_DETAIL = "detail"  # a channel of its mask map that Texloom has nothing for


@dataclass(frozen=True)
class Engine(Choice):
    pattern: str  # of a file's stem
    words: Mapping[str, str]  # by role; any other role is its own word
    packed: tuple[str, ...] = ("occlusion", "roughness", "metallic")
    is_directx: bool = False
    v_runs_down: bool = True  # in its UV maps

    def stem(self, name: str, role: str) -> str:
        own_word = role.removeprefix(OTHER).title().replace("_", "")
        return self.pattern.format(name=name, word=self.words.get(role, own_word))


_ENGINES = (
    Engine(
        "gltf",
        "glTF",
        "Occlusion, roughness and metallic in one image; OpenGL normals",
        "{name}_{word}",
        {
            "color": "baseColor",
            "normal": "normal",
            "emission": "emissive",
            "height": "height",
            "flow": "flow",
            "packed": "occlusionRoughnessMetallic",
        },
    ),
    Engine(
        "unreal",
        "Unreal",
        "Occlusion, roughness and metallic in one image; DirectX normals",
        "T_{name}_{word}",
        {"color": "BC", "normal": "N", "emission": "E", "height": "H", "specular": "S", "packed": "ORM"},
        is_directx=True,
    ),
    Engine(
        "unity",
        "Unity",
        "A mask map of metallic, occlusion and smoothness, for URP and HDRP; OpenGL normals",
        "{name}_{word}",
        {"color": "BaseMap", "packed": "MaskMap"},
        ("metallic", "occlusion", _UNITY_DETAIL, GLOSS),
        v_runs_down=False,
    ),
    Engine(
        "godot",
        "Godot",
        "Occlusion, roughness and metallic in one image, for an ORM material; OpenGL normals",
        "{name}_{word}",
        {
            "color": "albedo",
            "normal": "normal",
            "emission": "emission",
            "height": "height",
            "flow": "flow",
            "packed": "orm",
        },
    ),
)
ENGINES = {engine.name: engine for engine in _ENGINES}


def _packed(parts: dict[str, Planes], engine: Engine) -> Planes:
    ones = np.ones_like(next(iter(parts.values()))[:1])
    roles = ("occlusion", "roughness", "metallic")
    planes = {role: parts.get(role, ones * NEUTRAL[role][0]) for role in roles}
    planes |= {GLOSS: 1 - planes["roughness"], _UNITY_DETAIL: ones}
    return np.concatenate([planes[role] for role in engine.packed])


def _for_engine(parts: dict[str, Planes], engine: Engine) -> dict[str, Planes]:
    """From maps with OpenGL normals."""
    packed_roles = {"occlusion", "roughness", "metallic"}
    result = {role: planes for role, planes in parts.items() if role not in packed_roles}
    if packed_roles & parts.keys():
        result["packed"] = _packed(parts, engine)
    if "color" in result:
        color = channels_like(result["color"], 4)
        color = np.concatenate([color[:3], color[3:] * result.pop("alpha", 1)])
        result["color"] = color if color[3].min() < 1 else color[:3]
    if engine.name == "gltf" and "specular" in result:  # It is read from alpha.
        result["specular"] = result["specular"].repeat(4, 0)
    if engine.is_directx and "normal" in result:
        result["normal"] = green_flipped(result["normal"])
    return result


def _encoding(role: str, planes: Planes) -> Encoding:
    """Engines read colours of 16 bits as linear, so only height has that many."""
    may_be_unbounded = role in ("height", "emission") or role.startswith(OTHER)
    is_unbounded = may_be_unbounded and (planes.min() < 0 or planes.max() > 1.001)
    if holds_color(role):
        return Encoding.plain("32" if is_unbounded else "8")
    return Encoding(32 if is_unbounded else 16 if role == "height" else 8, NON_COLOR, packed_alpha=True)


def write_map(role: str, planes: Planes, stem: str, folder: Path, tiles: Sequence[int] = ()) -> Product:
    """With the numbers of UDIM tiles, the planes hold those below each other."""
    encoding, stems = _encoding(role, planes), [f"{stem}.{number}" for number in tiles] or [stem]
    images = np.split(planes.transpose(1, 2, 0), len(stems))
    written = [encoding.write(image, folder, one) for image, one in zip(images, stems, strict=True)]
    return replace(written[0], role=role, tiles=[one.file for one in written] if tiles else [])


def write_for_engine(
    parts: dict[str, Planes], engine: Engine, name: str, folder: Path, tiles: Sequence[int] = ()
) -> list[Product]:
    """`parts` have one size and OpenGL normals."""
    maps = _for_engine(parts, engine).items()
    return [write_map(role, planes, engine.stem(name, role), folder, tiles) for role, planes in maps]


def opengl_parts(pictures: Mapping[str, Picture], convention: str) -> dict[str, Planes]:
    """At the size of the first."""
    stacking, parts = read_maps(decoded_maps(pictures), "material", convention)
    return stacking.green_converted(parts)
