"""Playing a sound in a loop, outside the timeline."""

import importlib
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError


class Player:
    def __init__(self) -> None:
        self._device: Any = None
        self._handle: Any = None

    @property
    def is_playing(self) -> bool:
        return self._handle is not None

    def play(self, wav: Path) -> None:
        self.stop()
        try:
            aud: Any = importlib.import_module("aud")
        except ImportError:
            bpy.ops.wm.path_open(filepath=str(wav))  # in the system's player, for a build without audio
            return
        try:
            self._device = self._device or aud.Device()
            self._handle = self._device.play(aud.Sound(str(wav)).cache().loop(-1))
        except aud.error as error:
            raise InputError(f"The sound cannot be played: {error}") from None

    def stop(self) -> None:
        if self._handle is not None:
            self._handle.stop()
        self._handle = None


player = Player()
