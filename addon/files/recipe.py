"""How a result was made, as versioned JSON."""

import json
from dataclasses import asdict, dataclass
from typing import Any

from ...core.errors import InputError

RECIPE_PROPERTY = "texloom_recipe"
PREVIEW_MARK = "texloom_preview"  # on an image that has a recipe and is no result
VERSION = 1


@dataclass(frozen=True)
class Recipe:
    task: str
    settings: dict[str, Any]
    inputs: dict[str, Any]  # names of images; never paths, which would travel with shared files

    def to_json(self) -> str:
        return json.dumps({"version": VERSION, **asdict(self)})

    @classmethod
    def from_json(cls, text: str) -> "Recipe":
        try:
            data = json.loads(text)
            version = int(data["version"])
            if version <= VERSION:
                return cls(str(data["task"]), dict(data["settings"]), dict(data["inputs"]))
        except (ValueError, KeyError, TypeError):
            raise InputError("The recipe on this image is damaged.") from None
        raise InputError(
            f"The recipe has version {version} and this Texloom reads up to {VERSION}: update Texloom."
        )
