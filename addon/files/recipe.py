"""How a result was made, as versioned JSON."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from ...core.errors import InputError
from ...core.release import RELEASE

RECIPE_PROPERTY = "texloom_recipe"
PREVIEW_MARK = "texloom_preview"  # on an image that has a recipe and is no result
VERSION = 1
_FIRST_RELEASE = "0.1.0"  # which did not record itself


@dataclass(frozen=True)
class Recipe:
    task: str
    settings: dict[str, Any]
    inputs: dict[str, Any]  # names of images; never paths, which would travel with shared files
    release: str = field(default=RELEASE, compare=False)  # of Texloom; a seed's pixels may differ in another

    def to_json(self) -> str:
        return json.dumps({"version": VERSION, **asdict(self)})

    @classmethod
    def from_json(cls, text: str) -> "Recipe":
        try:
            data = json.loads(text)
            version = int(data["version"])
            if version <= VERSION:
                release = str(data.get("release", _FIRST_RELEASE))
                return cls(str(data["task"]), dict(data["settings"]), dict(data["inputs"]), release)
        except (ValueError, KeyError, TypeError):
            raise InputError("The recipe on this image is damaged.") from None
        raise InputError(
            f"The recipe has version {version} and this Texloom reads up to {VERSION}: update Texloom."
        )
