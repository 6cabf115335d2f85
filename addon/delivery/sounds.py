"""Results that become sounds, strips and speakers."""

from typing import Any, cast

import bpy

from ...core.errors import InputError
from ..files.product import Product
from ..files.recipe import RECIPE_PROPERTY
from ..media.products import rename
from ..media.scenes import show_in_sequencer, start_of, strips_of
from ..tasks.request import Request
from .base import Delivered, Delivery, Origin, result_name, scratch_folder
from .places import SoundPlace
from .results import is_try, mark_as_try, remove_replaced


class SoundDelivery(Delivery):
    def __init__(self, request: Request, origin: Origin, place: SoundPlace) -> None:
        self._place = place.place
        if place.place == "sequencer" and not cast(Any, bpy.app).build_options.audaspace:
            raise InputError(
                "This build of Blender has no audio, so its sequencer takes no sound: choose another place."
            )
        self._name = result_name(request)
        super().__init__(request, origin, scratch_folder())

    def _is_last_try(self, sound: bpy.types.Sound | None) -> bool:
        return self._origin.is_try and is_try(sound, self._subject)

    def _as_strip(self, path: str) -> bpy.types.Sound:
        """In place of the last try's strip, unless that has been moved or copied."""
        scene = bpy.context.scene
        strips = strips_of(scene)
        tried = [strip for strip in strips if self._is_last_try(getattr(strip, "sound", None))]
        if len(tried) == 1 and start_of(tried[0]) == scene.frame_start:
            strips.remove(tried[0])
        channel = 1 + max((strip.channel for strip in strips), default=0)
        show_in_sequencer(scene)
        return strips.new_sound(self._name, path, channel, scene.frame_start).sound

    def _add_speaker(self, sound: bpy.types.Sound) -> None:
        """The last try's speaker serves again, wherever it stands."""
        speaker = next((one for one in bpy.data.speakers if self._is_last_try(one.sound)), None)
        if not speaker:
            speaker = bpy.data.speakers.new(self._name)
            holder = bpy.data.objects.new(self._name, speaker)
            holder.location = bpy.context.scene.cursor.location
            bpy.context.scene.collection.objects.link(holder)
        speaker.sound = sound

    def deliver(self, products: list[Product]) -> Delivered:
        path = str(self.staging / products[0].file)
        sound = self._as_strip(path) if self._place == "sequencer" else bpy.data.sounds.load(path)
        sound.pack()
        sound.use_fake_user = True
        sound[RECIPE_PROPERTY] = self._recipe
        self._register([sound], products)
        if self._place == "speaker":
            self._add_speaker(sound)
        if self._origin.is_try:
            remove_replaced(sound, ())
        rename(sound, self._name)
        sound.filepath = f"//sounds/{bpy.path.clean_name(sound.name)}.wav"
        if self._origin.is_try:
            mark_as_try(sound, self._subject)
        return Delivered(f"Made {sound.name}.", [sound], products)
