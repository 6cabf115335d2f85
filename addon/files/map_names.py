"""The words by which libraries and engines name a material's maps."""

import itertools
import math
import re
from dataclasses import dataclass

from ...core.inputs.maps import OTHER

GLOSS = "gloss"  # a role only in names: it is read as roughness, inverted

# In lower case without separators, and best first.
_WORDS = {
    "color": "basecolor basecolour albedo diffuse diff color colour col basemap basecolormap maintex "
    "albedotransparency alb dif bc d b c",
    "normal": "normalgl normalopengl normalogl norgl nrmgl ngl normal normals nor nrm norm nml bumpmap n "
    "normaldx normaldirectx nordx nrmdx ndx",
    "roughness": "roughness rough rgh r",
    GLOSS: "gloss glossiness smoothness smooth gls g",
    "metallic": "metallic metalness metal met mtl m",
    "height": "height displacement disp displace dsp parallax dp h bump",
    "occlusion": "ambientocclusion mixedao occlusion occ ao",
    "alpha": "opacity alpha cutout op o a",
    "emission": "emission emissive emissioncolor emit emis glow e",
    "specular": "specular specularlevel spec s",
    "transmission": "transmission transmissive trans",
    f"{OTHER}subsurface_weight": "subsurface sss scattering",
    f"{OTHER}sheen_weight": "sheen fuzz",
    f"{OTHER}coat_weight": "coat clearcoat",
    f"{OTHER}coat_roughness": "coatroughness clearcoatroughness",
    f"{OTHER}anisotropic": "anisotropy anisotropic anisostrength anisotropystrength anisotropylevel",
    f"{OTHER}anisotropic_rotation": "anisorotation anisotropyrotation anisotropyangle",
}
# Files that pack a map in each channel.
_PACKINGS = {
    "occlusionroughnessmetallic orm arm aorm": ("occlusion", "roughness", "metallic"),
    "rma rmao rmo": ("roughness", "metallic", "occlusion"),
    "mra mrao mro": ("metallic", "roughness", "occlusion"),
    "ordp ord": ("occlusion", "roughness", "height"),
    "dpr dprf": ("height", "roughness"),
    "metallicroughness mr": ("", "roughness", "metallic"),
    "maskmap": ("metallic", "occlusion", "", GLOSS),
    "metallicsmoothness metallicgloss metallicglossmap ms": ("metallic", "", "", GLOSS),
    "specularsmoothness specgloss specglossmap": ("specular", "", "", GLOSS),
}
_RANKS = {word: (role, rank) for role, words in _WORDS.items() for rank, word in enumerate(words.split())}
_PACKED = {word: roles for words, roles in _PACKINGS.items() for word in words.split()}
_LONGEST_SHORT_WORD = 4  # longer ones count even without a separator before them


@dataclass(frozen=True)
class Stem:
    """A file's name without case or separators, and the places where its words begin and end."""

    text: str
    breaks: frozenset[int]

    @classmethod
    def of(cls, name: str) -> "Stem":
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name)
        words = [word.casefold() for word in re.findall(r"\d+|[^\W\d_]+", spaced)]
        return cls("".join(words), frozenset(itertools.accumulate(map(len, words), initial=0)))

    def holds_word(self, start: int, end: int) -> bool:
        return end in self.breaks and (start in self.breaks or end - start > _LONGEST_SHORT_WORD)

    def around(self, role: str) -> list[tuple[str, str]]:
        """What comes before and after each word for a role: the longest and last first."""
        spans = [
            match.span()
            for word in _WORDS[role].split()
            for match in re.finditer(rf"{word}(map|texture|tex)?", self.text)
            if self.holds_word(*match.span())
        ]
        spans.sort(key=lambda span: (span[1] - span[0] == 1, -span[1], span[0]))
        return [(self.text[:start], self.text[end:]) for start, end in spans]

    def between(self, before: str, after: str) -> str:
        """The word that stands there, or none."""
        start, end = len(before), len(self.text) - len(after)
        fits = self.text.startswith(before) and self.text.endswith(after) and self.holds_word(start, end)
        return self.text[start:end] if fits else ""


def is_named_as(role: str, name: str) -> bool:
    return bool(Stem.of(name).around(role))


def is_named_directx(name: str) -> bool:
    """Unreal's own names count too."""
    return bool(re.search(r"(dx|directx)(?![a-z])|^t_.*_n\.", name, re.IGNORECASE))


def meaning(word: str) -> tuple[tuple[str, ...], float]:
    """The roles that a word stands for, one for each channel if several, and its rank among its like."""
    bare = re.sub(r"(map|texture|tex)?(8|16|32)?(bits?)?$", "", word)
    for form in (word, bare):
        if form in _PACKED:
            return _PACKED[form], math.inf
        if form in _RANKS:
            role, rank = _RANKS[form]
            return (role,), rank - 0.5 * word.endswith(("16", "32"))
    return (), math.inf
