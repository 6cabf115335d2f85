"""What the 3D Viewport's Texloom tab holds, as Blender laid it out."""

import bpy
from mouse import VIEW, region, settle, sidebar_box
from screen import places_of

_drawn = {}  # by the name of each open section
_label_type = []  # Blender's releases number it differently.


def _buttons(items):
    for item in items:
        yield from _buttons(item["items"]) if "items" in item else [item]


def _record(section, context):
    _drawn[type(section).__name__] = list(_buttons(section.layout.introspect()))
    if not _label_type:
        probe = section.layout.column()
        probe.label(text="")
        _label_type.append(next(_buttons(probe.introspect()))["type"])


for name in dir(bpy.types):
    if name.startswith("TEXLOOM_PT_view_3d"):
        getattr(bpy.types, name).append(_record)


def _contents():
    _drawn.clear()
    region(VIEW).tag_redraw()
    yield from settle()
    return [button for buttons in _drawn.values() for button in buttons]


def count_controls():
    """Count each button, field, slider and menu, and the header of Advanced. Each choice in a row counts."""
    return 1 + sum(button["type"] not in _label_type for button in (yield from _contents()))


def cut_labels(known=None):
    """Return the labels that cannot be read whole. Those in `known` are spared, and it grows."""
    known = set() if known is None else known
    texts = set()
    for button in (yield from _contents()):
        # A slider has its label on the left and its value on the right.
        texts.update(button["draw_string"].split(": ") if "rna" in button else [button["draw_string"]])
    texts |= {getattr(bpy.types, name).bl_label for name in _drawn}
    unread = {text for text in texts - known if len(text) > 1}
    known |= texts
    return sorted(text for text in unread if not places_of(text, sidebar_box(VIEW)))
