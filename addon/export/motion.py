"""What moves in a material: the frames of its loop, and its flow map."""

from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ..files.encoding import Encoding
from ..files.engines import Engine
from ..files.picture import NON_COLOR
from ..files.product import FLOW, Product
from ..media.color_spaces import buffer_of
from ..nodes.effects.flowing import uv_speeds
from ..nodes.effects.lookups import lookups_of, placers
from ..nodes.graph import Shown


def loop_of(material: Any, shown: list[Shown]) -> range:
    """Return the frames of the longest loop, or none if nothing plays."""
    images = (one.node for one in shown if one.node.type == "TEX_IMAGE" and one.node.image)
    users = (node.image_user for node in images if node.image.source in ("SEQUENCE", "MOVIE"))
    loops = [range(user.frame_start, user.frame_start + user.frame_duration) for user in users]
    counts = (node.inputs["Frames"].default_value for node in placers(material) if "Frames" in node.inputs)
    return max([*loops, *(range(1, 1 + round(count)) for count in counts)], key=len, default=range(0))


def required_loop(material: Any, shown: list[Shown]) -> range:
    if not (frames := loop_of(material, shown)):
        raise InputError(f"The material {material.name} has no sequence and no flow: turn off Flipbook.")
    return frames


def write_flow_map(
    material: Any, engine: Engine, name: str, folder: Path
) -> tuple[list[Product], dict[str, Any]]:
    """Return the file and its scale, if the flow lies on the UV map. Green points along the engine's v."""
    lookups = lookups_of(material)
    if not lookups.flow_map or lookups.is_on_shape:
        return [], {}
    image = buffer_of(lookups.flow_map)[::-1, :, :3]
    if engine.v_runs_down:
        image[..., 1] = 1 - image[..., 1]
    product = Encoding(16, NON_COLOR).write(image, folder, engine.stem(name, FLOW))
    return [product], {"flow_uv_per_frame": uv_speeds(placers(material)[0], lookups.flow_map)}
