import bpy


class TEXLOOM_OT_wait(bpy.types.Operator):
    """What `job_button` draws while a job runs."""

    bl_idname = "texloom.wait"
    bl_label = "Wait"
    bl_description = "One job runs at a time"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("A Texloom job is already running")
        return False
