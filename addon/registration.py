"""Adding Texloom to Blender, and taking it out without a trace."""

from contextlib import ExitStack
from typing import Any

import bpy

from ..core.parallel import without_threads
from .cli.main import main
from .nodes.arrival import fit_arrivals
from .nodes.effects.stack import follow_images
from .operators.add_effect import TEXLOOM_OT_add_effect
from .operators.add_relief import TEXLOOM_OT_add_relief
from .operators.cancel import TEXLOOM_OT_cancel
from .operators.choose_folder import TEXLOOM_OT_choose_folder
from .operators.cover_with import TEXLOOM_OT_cover_with
from .operators.cover_with_photo import TEXLOOM_OT_cover_with_photo
from .operators.drop_photos import TEXLOOM_FH_photos, TEXLOOM_OT_drop_photos
from .operators.export import TEXLOOM_OT_export
from .operators.generate import task_operator
from .operators.go_back import TEXLOOM_OT_go_back
from .operators.keep import TEXLOOM_OT_keep
from .operators.load_recipe import TEXLOOM_OT_load_recipe
from .operators.load_texton import TEXLOOM_OT_load_texton
from .operators.mark_corners import TEXLOOM_OT_mark_corners
from .operators.new_seed import TEXLOOM_OT_new_seed
from .operators.open_photos import TEXLOOM_OT_open_photos
from .operators.paint_mask import TEXLOOM_OT_paint_mask
from .operators.photo_list import TEXLOOM_OT_add_photo, TEXLOOM_OT_remove_photo
from .operators.pick import TEXLOOM_OT_pick
from .operators.play import TEXLOOM_OT_play
from .operators.preset import TEXLOOM_OT_preset
from .operators.put_on import TEXLOOM_OT_put_on
from .operators.refit import TEXLOOM_OT_refit
from .operators.remove_effect import TEXLOOM_OT_remove_effect
from .operators.reset import TEXLOOM_OT_reset
from .operators.rollback import with_rollback
from .operators.save import TEXLOOM_OT_save
from .operators.save_asset import TEXLOOM_OT_save_asset
from .operators.save_texton import TEXLOOM_OT_save_texton
from .operators.set_resolution import TEXLOOM_OT_set_resolution
from .operators.set_size import TEXLOOM_OT_set_size
from .operators.show_material import TEXLOOM_OT_show_material
from .operators.switch_correction import TEXLOOM_OT_switch_correction
from .operators.take_off import TEXLOOM_OT_take_off
from .operators.try_again import TEXLOOM_OT_try_again
from .operators.untile import TEXLOOM_OT_untile
from .operators.upscale import TEXLOOM_OT_upscale
from .operators.wait import TEXLOOM_OT_wait
from .tasks import TASKS
from .ui import background
from .ui.menus import MENUS
from .ui.panels import panel_classes
from .ui.properties import TexloomPhoto, TexloomPhotoName
from .ui.scene_settings import TexloomSettings, update_settings
from .ui.status import status
from .ui.surface_properties import size_properties, surface_properties

_GROUPS = (TexloomPhoto, TexloomPhotoName, TexloomSettings)
_OPERATORS = (
    TEXLOOM_OT_add_effect,
    TEXLOOM_OT_add_photo,
    TEXLOOM_OT_add_relief,
    TEXLOOM_OT_cancel,
    TEXLOOM_OT_choose_folder,
    TEXLOOM_OT_cover_with,
    TEXLOOM_OT_cover_with_photo,
    TEXLOOM_OT_drop_photos,
    TEXLOOM_OT_export,
    TEXLOOM_OT_go_back,
    TEXLOOM_OT_keep,
    TEXLOOM_OT_load_recipe,
    TEXLOOM_OT_load_texton,
    TEXLOOM_OT_mark_corners,
    TEXLOOM_OT_new_seed,
    TEXLOOM_OT_open_photos,
    TEXLOOM_OT_paint_mask,
    TEXLOOM_OT_pick,
    TEXLOOM_OT_play,
    TEXLOOM_OT_preset,
    TEXLOOM_OT_put_on,
    TEXLOOM_OT_refit,
    TEXLOOM_OT_remove_effect,
    TEXLOOM_OT_remove_photo,
    TEXLOOM_OT_reset,
    TEXLOOM_OT_save,
    TEXLOOM_OT_save_asset,
    TEXLOOM_OT_save_texton,
    TEXLOOM_OT_set_resolution,
    TEXLOOM_OT_set_size,
    TEXLOOM_OT_show_material,
    TEXLOOM_OT_switch_correction,
    TEXLOOM_OT_take_off,
    TEXLOOM_OT_try_again,
    TEXLOOM_OT_untile,
    TEXLOOM_OT_upscale,
    TEXLOOM_OT_wait,
)

_GUARDED = [with_rollback(one) for one in (*_OPERATORS, *map(task_operator, TASKS.values()))]

_undo = ExitStack()


def _add_property(owner: type, name: str, definition: Any) -> None:
    setattr(owner, name, definition)
    _undo.callback(delattr, owner, name)


def _add_handler(handlers: Any, handler: Any) -> None:
    handlers.append(handler)
    _undo.callback(handlers.remove, handler)


def register() -> None:
    if not bpy.app.background:  # Beside a window, Python's threads are not safe.
        _undo.enter_context(without_threads())
    classes: list[Any] = [*_GROUPS, *_GUARDED]
    classes += [TEXLOOM_FH_photos, *MENUS, *panel_classes()]
    for item in classes:
        bpy.utils.register_class(item)
        _undo.callback(bpy.utils.unregister_class, item)
    _add_property(bpy.types.Scene, "texloom", bpy.props.PointerProperty(type=TexloomSettings))
    for name, definition in surface_properties().items():
        _add_property(bpy.types.Material, name, definition)
    for name, definition in size_properties().items():
        _add_property(bpy.types.Object, name, definition)
    progress = bpy.props.IntProperty(
        name="Progress",
        subtype="PERCENTAGE",
        min=0,
        max=100,
        get=lambda _: round(100 * status.progress),
        set=lambda _, __: None,  # without a setter the bar would be greyed out
    )
    _add_property(bpy.types.WindowManager, "texloom_progress", progress)
    _add_handler(bpy.app.handlers.depsgraph_update_post, follow_images)
    _add_handler(bpy.app.handlers.depsgraph_update_post, fit_arrivals)
    _add_handler(bpy.app.handlers.load_pre, background.forget_run)
    _add_handler(bpy.app.handlers.load_post, update_settings)
    _add_handler(bpy.app.handlers.save_pre, update_settings)
    if hasattr(bpy.utils, "register_cli_command"):
        _undo.callback(bpy.utils.unregister_cli_command, bpy.utils.register_cli_command("texloom", main))
    _undo.callback(background.forget_run)


def unregister() -> None:
    _undo.close()
