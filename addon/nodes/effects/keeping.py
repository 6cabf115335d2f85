"""Keeping an effect while its material gets new images."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy

from .flowing import flow_map_in, make_flow
from .mounting import changed_inputs, effect_of, set_inputs, take_off
from .survey import image_nodes
from .untiling import UNTILING_EFFECT, untile, untiled_size


@contextmanager
def kept_effect(material: bpy.types.Material) -> Iterator[None]:
    effect, inputs = effect_of(material), changed_inputs(material)
    flow_map, size = flow_map_in(material), untiled_size(material)
    take_off(material)
    yield
    if flow_map and any(node.image.source != "SEQUENCE" for node in image_nodes(material)):
        make_flow(material, flow_map)
    elif effect == UNTILING_EFFECT and image_nodes(material):
        untile(material, size)
    set_inputs(material, inputs)
