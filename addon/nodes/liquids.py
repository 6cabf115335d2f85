"""What a material needs for water or lava, beside their maps."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy

from .builder import set_default
from .effects.stack import add_effect, entries_of, remove_effect
from .effects.water import is_clear
from .roles import own_node
from .surface import glow_input

_LAVA_STRENGTH = 3  # so that it glows in daylight too


@contextmanager
def set_up_for(material: bpy.types.Material, liquid: str) -> Iterator[None]:
    """While a result is wired in. Only a map that is new brings changes, so the artist's own stay."""
    had_glow = glow_input(material) is not None
    had_map = own_node(material.node_tree, "transmission") is not None
    yield
    has_map = own_node(material.node_tree, "transmission") is not None
    is_water = any(entry.name == "water" for entry in entries_of(material))
    if liquid == "water" and not had_map and not is_water and is_clear(material):
        add_effect(material, "water")
    elif is_water and had_map and not has_map:
        remove_effect(material, "water")
    glow = glow_input(material)
    if liquid == "lava" and glow and not had_glow and getattr(glow, "default_value", None) == 1:
        set_default(glow, _LAVA_STRENGTH)
