"""A plane of 1 m with a whole material, and what its shader gets, as a camera sees it from above."""

import bpy
import numpy as np
from blender_helpers import emitter, render, run
from reliefs import noise, normal_map_of
from scipy import ndimage
from texloom.addon.files.png import encode_png

ops = bpy.ops.texloom
BRICK, MORTAR = (0.62, 0.36, 0.26), (0.75, 0.73, 0.7)


def bricks(shape=(128, 128), length=32):
    """Return a bond's colours, its height from 0 to 1, and where its joints are. A joint is 4 pixels wide."""
    rows, columns = np.indices(shape)
    is_joint = ((rows + 2) % 16 < 4) | ((columns + 2 + rows // 16 * length // 2) % length < 4)
    colors = np.where(is_joint[..., None], MORTAR, BRICK) * (1 + 0.04 * noise(shape, 1))[..., None]
    height = 0.7 - 0.5 * ndimage.gaussian_filter(1.0 * is_joint, 1, mode="wrap") + 0.04 * noise(shape, 3, 1)
    return colors, height, is_joint


def blobs(shape=(96, 96), seed=0):
    """Return grey colours that are their own height, with round features."""
    height = 0.5 + 0.1 * noise(shape, 3, seed)
    return height[..., None].repeat(3, 2), height


def write_set(folder, colors, height, name="set"):
    maps = {"color": colors, "height": height[..., None], "normal": normal_map_of(6 * height)}
    for role, image in (maps | {"roughness": np.full((*height.shape, 1), 0.8)}).items():
        (folder / f"{name}_{role}.png").write_bytes(encode_png(image.astype(np.float32), 16))
    return str(folder / f"{name}_color.png")


def put_set(folder, colors, height, name="set", **arguments):
    """Generate these very maps into the active material."""
    photo = write_set(folder, colors, height, name)
    run(ops.make_tileable, exemplar=photo, maps="FILES", **{"material": "ACTIVE"} | arguments)
    return bpy.context.object.active_material


def lit_plane():
    material = emitter()
    tree = material.node_tree
    tree.nodes.remove(tree.nodes["Emission"])
    shader = tree.nodes.new("ShaderNodeBsdfPrincipled")
    tree.links.new(shader.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    return material


def shown(material, name, folder, side=128, engine="CYCLES"):
    """Return what reaches an input of the shader, or the Displacement node's Height, from -1 to 1."""
    tree = material.node_tree
    socket = tree.nodes["Displacement" if name == "Height" else "Principled BSDF"].inputs[name]
    surface = tree.nodes["Material Output"].inputs["Surface"]
    before, scaled, glow = (
        surface.links[0].from_socket,
        *map(tree.nodes.new, ("ShaderNodeVectorMath", "ShaderNodeEmission")),
    )
    scaled.operation = "MULTIPLY_ADD"
    scaled.inputs[1].default_value = scaled.inputs[2].default_value = (0.5,) * 3
    for source, target in (
        (socket.links[0].from_socket, scaled.inputs[0]),
        (scaled.outputs[0], glow.inputs[0]),
        (glow.outputs[0], surface),
    ):
        tree.links.new(source, target)
    bpy.context.scene.render.image_settings.color_depth = "16"
    picture = render(folder / "shown.png", side, engine)
    for node in (scaled, glow):
        tree.nodes.remove(node)
    tree.links.new(before, surface)
    return 2 * ((picture + 0.055) / 1.055) ** 2.4 - 1


def feature_widths(picture):
    """Return how many pixels wide and high a picture's features are, up to one factor."""
    return np.array([picture.std() / np.diff(picture, axis=axis).std() for axis in (1, 0)])


def normals_agreement(material, folder):
    """Return how well the normals follow the slopes of the colours, which are the height."""
    down, right = np.gradient(shown(material, "Base Color", folder)[..., 0])
    normals = shown(material, "Normal", folder)
    pairs = (-right, normals[..., 0]), (down, normals[..., 1])
    return min(np.corrcoef(slope.clip(-0.03, 0.03).ravel(), normal.ravel())[0, 1] for slope, normal in pairs)


def links_and_nodes(material):
    tree = material.node_tree
    links = {
        (link.from_socket.path_from_id(), link.to_socket.path_from_id(), link.is_muted) for link in tree.links
    }
    return links, sorted(tree.nodes.keys())


def add(label, **values):
    """Add an effect to the active material, and return its inputs."""
    ops.add_effect(effect=label.upper().replace(" ", "_"))
    inputs = bpy.context.object.active_material.node_tree.nodes[label].inputs
    for name, value in values.items():
        inputs[name.replace("_", " ")].default_value = value
    return inputs


def flat_material(name, color, kind="ShaderNodeEmission"):
    material = bpy.data.materials.new(name)
    if bpy.app.version < (5, 0):
        material.use_nodes = True
    shader = material.node_tree.nodes.new(kind)
    shader.inputs[0].default_value = color
    material.node_tree.links.new(
        shader.outputs[0], material.node_tree.nodes["Material Output"].inputs["Surface"]
    )
    return material


def flow():
    """Make the active material flow upward, by a pixel a frame in a loop of 32."""
    run(
        ops.flowing,
        width=128,
        height=128,
        frames=32,
        speed=1,
        swirl=0,
        geometry="ANGLE",
        angle=np.pi / 2,
        material="ACTIVE",
    )
