"""An operator that refuses or fails leaves the panel as it was, and no data of its own behind.

Operators check before they change a material or a mesh. But they often open files and fill in the panel in
order to check, and that is undone here for all of them.
"""

from collections.abc import Callable
from typing import Any

import bpy

from ..delivery.rough import hide_rough
from ..ui.properties import panel_of
from .returns import Returned

_KINDS = ("materials", "node_groups", "images", "sounds")  # Each may use those after it.


def _values(group: Any) -> dict[str, Any]:
    """Return those that are set, with pointers first, since choosing a photo changes other values."""
    items = sorted(group.bl_rna.properties, key=lambda item: item.type != "POINTER")
    names = (one.identifier for one in items if one.identifier != "rna_type" and one.type != "COLLECTION")
    values = {name: getattr(group, name) for name in names if group.is_property_set(name)}
    lists = {one.identifier: getattr(group, one.identifier) for one in items if one.type == "COLLECTION"}
    return values | {name: list(map(_values, entries)) for name, entries in lists.items()}


def _restore(group: Any, values: dict[str, Any]) -> None:
    for name in _values(group).keys() - values.keys():
        group.property_unset(name)
    for name, value in values.items():
        if isinstance(value, list):
            getattr(group, name).clear()
            for entry in value:
                _restore(getattr(group, name).add(), entry)
        elif getattr(group, name) != value:
            setattr(group, name, value)


def _guarded(step: Callable[[], Returned]) -> Returned:
    hide_rough()  # No operator may read or keep a running job's rough picture.
    values = _values(panel_of(bpy.context))
    blocks = {kind: set(getattr(bpy.data, kind)) for kind in _KINDS}
    returned: Returned = {"CANCELLED"}
    try:
        returned = step()
    finally:
        if "CANCELLED" in returned:
            for _ in range(2):  # The first round's callbacks may set values that were not set before.
                _restore(panel_of(bpy.context), values)
            for kind, known in blocks.items():
                added = set(getattr(bpy.data, kind)) - known
                bpy.data.batch_remove([one for one in added if one.users == one.use_fake_user])
    return returned


def with_rollback(operator: Any) -> Any:
    """Blender counts each method's arguments, so the two cannot share one wrapper."""
    execute, invoke = (getattr(operator, name, None) for name in ("execute", "invoke"))
    if execute:
        operator.execute = lambda self, context: _guarded(lambda: execute(self, context))
    if invoke:
        operator.invoke = lambda self, context, event: _guarded(lambda: invoke(self, context, event))
    return operator
