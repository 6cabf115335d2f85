"""From a task's files to Blender's data. This is what all kinds of result share."""

import re
import shutil
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import bpy

from ...core.arrays import Image
from ..files.product import Product
from ..files.recipe import Recipe
from ..files.staging import make_staging
from ..tasks import TASKS
from ..tasks.request import Request
from .results import mark_as_set, subject_of
from .sources import SOURCES_PROPERTY

_OWN_ENDINGS = re.compile(r"(_texloom|\.[A-Za-z]\w{1,5})?(\.\d{3})?$")


def scratch_folder() -> Path:
    """A private folder that Blender deletes when it quits."""
    folder = Path(bpy.app.tempdir or tempfile.mkdtemp()) / "texloom"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def result_name(request: Request) -> str:
    source = next((item.name for item in request.inputs.values()), request.task)
    return f"{_OWN_ENDINGS.sub('', source, 1)}_{TASKS[request.task].name_ending}"


@dataclass(frozen=True)
class Origin:
    """Who asked for a result, and with which files."""

    is_try: bool  # from the panel, where the next one replaces it
    sources: str  # as `source_paths` gives them
    is_button: bool = False  # The artist pressed one. A script's results get no estimated size.


@dataclass(frozen=True)
class Delivered:
    """What a delivery has added to the file, and what the artist should be told of it."""

    summary: str
    blocks: list[Any]  # the images or the sound, one for each product
    products: list[Product]
    is_on_material: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Staging:
    """The hidden folder in which a job writes, on the same disk as `near`."""

    def __init__(self, near: Path) -> None:
        self._is_unplaced = False
        self.staging = make_staging(near)

    def show_preview(self, picture: Image) -> None:
        """Take a rough picture of the result, while the job runs beside the window."""

    def close(self) -> None:
        if not self._is_unplaced:
            shutil.rmtree(self.staging, ignore_errors=True)


class Delivery(Staging, ABC):
    """It holds names and no references to Blender's data, which an undo would invalidate."""

    estimates_size = False

    def __init__(self, request: Request, origin: Origin, near: Path) -> None:
        self._recipe, self._origin = request.recipe, origin
        self._task = TASKS[request.task]
        self._subject = subject_of(Recipe.from_json(self._recipe)) if origin.is_try else None
        super().__init__(near)

    @abstractmethod
    def deliver(self, products: list[Product]) -> Delivered:
        """Put the files that the task wrote into Blender's data."""

    def _register(self, blocks: Sequence[Any], products: Sequence[Product]) -> None:
        mark_as_set(blocks, [product.role for product in products])
        for block in blocks:
            block[SOURCES_PROPERTY] = self._origin.sources
