"""Keeping an effect while its material gets new images."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy

from .flowing import flow_map_in, make_flow
from .mounting import changed_inputs, set_inputs, take_off
from .survey import image_nodes


@contextmanager
def kept_effect(material: bpy.types.Material) -> Iterator[None]:
    flow_map, inputs = flow_map_in(material), changed_inputs(material)
    take_off(material)
    yield
    if flow_map and any(node.image.source != "SEQUENCE" for node in image_nodes(material)):
        make_flow(material, flow_map)
    set_inputs(material, inputs)
