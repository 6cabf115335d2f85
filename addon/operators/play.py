import bpy

from ..delivery.base import scratch_folder
from ..errors import EXPECTED, sentence
from ..files.staging import write_whole
from ..media.images import file_bytes
from ..ui.player import player
from ..ui.results import shown_result
from .returns import Returned


class TEXLOOM_OT_play(bpy.types.Operator):
    bl_idname = "texloom.play"
    bl_label = "Play or Stop"
    bl_description = "Listen to the sound in a loop"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return player.is_playing or isinstance(shown_result(context), bpy.types.Sound)

    def execute(self, context: bpy.types.Context) -> Returned:
        if player.is_playing:
            player.stop()
            return {"FINISHED"}
        try:
            write_whole(scratch_folder() / "loop.wav", file_bytes(shown_result(context)))
            player.play(scratch_folder() / "loop.wav")
        except EXPECTED as error:
            self.report({"ERROR"}, sentence(error))
            return {"CANCELLED"}
        return {"FINISHED"}
