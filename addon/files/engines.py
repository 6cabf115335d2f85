"""A material's maps as game engines want them: named, packed, and with their kind of normals."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.arrays import Planes
from ...core.inputs.images import channels_like
from ...core.inputs.maps import NEUTRAL, OTHER, green_flipped, holds_color, read_maps
from ...core.settings.spec import Choice
from .encoding import Encoding
from .map_names import GLOSS
from .picture import NON_COLOR, Picture, decoded_maps

_UNITY_DETAIL = "detail"  # a channel of its mask map that Texloom has nothing for


@dataclass(frozen=True)
class Engine(Choice):
    pattern: str  # of a file's stem
    words: Mapping[str, str]  # by role; any other role is its own word
    packed: tuple[str, ...] = ("occlusion", "roughness", "metallic")
    is_directx: bool = False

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
    ),
    Engine(
        "godot",
        "Godot",
        "Occlusion, roughness and metallic in one image, for an ORM material; OpenGL normals",
        "{name}_{word}",
        {"color": "albedo", "normal": "normal", "emission": "emission", "height": "height", "packed": "orm"},
    ),
)
ENGINES = {engine.name: engine for engine in _ENGINES}


def _packed(parts: dict[str, Planes], engine: Engine, constants: Mapping[str, float]) -> Planes:
    ones = np.ones_like(next(iter(parts.values()))[:1])
    roles = ("occlusion", "roughness", "metallic")
    planes = {role: parts.get(role, ones * constants.get(role, NEUTRAL[role][0])) for role in roles}
    planes |= {GLOSS: 1 - planes["roughness"], _UNITY_DETAIL: ones}
    return np.concatenate([planes[role] for role in engine.packed])


def _for_engine(
    parts: dict[str, Planes], engine: Engine, constants: Mapping[str, float]
) -> dict[str, Planes]:
    """From maps with OpenGL normals."""
    packed_roles = {"occlusion", "roughness", "metallic"}
    result = {role: planes for role, planes in parts.items() if role not in packed_roles}
    if packed_roles & parts.keys():
        result["packed"] = _packed(parts, engine, constants)
    if "color" in result:
        color = channels_like(result["color"], 4)
        color = np.concatenate([color[:3], color[3:] * result.pop("alpha", 1)])
        result["color"] = color if color[3].min() < 1 else color[:3]
    if engine.is_directx and "normal" in result:
        result["normal"] = green_flipped(result["normal"])
    return result


def _encoding(role: str, planes: Planes) -> Encoding:
    """Engines read colours of 16 bits as linear, so only height has that many."""
    is_unbounded = role in ("height", "emission") and (planes.min() < 0 or planes.max() > 1.001)
    if holds_color(role):
        return Encoding.plain("32" if is_unbounded else "8")
    return Encoding(32 if is_unbounded else 16 if role == "height" else 8, NON_COLOR, packed_alpha=True)


def write_for_engine(
    parts: dict[str, Planes], engine: Engine, name: str, folder: Path, constants: Mapping[str, float]
) -> list[Path]:
    """`parts` have one size and OpenGL normals. `constants` fill the packed channels that have no map."""
    files = []
    for role, planes in _for_engine(parts, engine, constants).items():
        product = _encoding(role, planes).write(planes.transpose(1, 2, 0), folder, engine.stem(name, role))
        files.append(folder / product.file)
    return files


def opengl_parts(pictures: Mapping[str, Picture], convention: str) -> dict[str, Planes]:
    """At the size of the first."""
    stacking, parts = read_maps(decoded_maps(pictures), "material", convention)
    return stacking.green_converted(parts)
