"""Finding a material's maps among files and nodes, and carrying all of them along."""

import re
from functools import partial

import bpy
import numpy as np
import pytest
from blender_helpers import pixels_of, run
from helpers import material, sample
from texloom import core
from texloom.addon.cli.main import main
from texloom.addon.files.picture import MapUse
from texloom.addon.files.png import encode_png
from texloom.addon.files.siblings import sibling_maps
from texloom.addon.media.image_files import read_file
from texloom.addon.nodes.builder import GroupBuilder
from texloom.addon.nodes.tracing import material_maps
from texloom.addon.ui.status import status

SMALL = {"width": 32, "height": 32}


def write(path, value, side=48):
    path.write_bytes(encode_png(np.atleast_3d(value + 0.1 * sample("wood", side)[..., :1] - 0.07), 8))
    return path


@pytest.mark.parametrize(
    "names",
    [
        "R1_2K_Color.jpg R1_2K_NormalGL.jpg:normal R1_2K_Roughness.jpg:roughness R1_2K_NormalDX.jpg "
        "R2_2K_Metalness.jpg",
        "metal_diff_4k.JPG metal_nor_gl_4k.exr:normal metal_rough_4k.png:roughness "
        "metal_nor_gl_4k.jpg metal_disp_1k.png",
        "Wall_Base_Color.png Wall_Normal_OpenGL.png:normal Wall_Normal.png "
        "Wall_Mixed_AO.png:occlusion notes.txt",
        "albedo.jpg normal-ogl.jpg:normal roughness.jpg:roughness gloss.jpg",
        "cloth.png cloth_normal.png:normal cloth-rough.png:roughness cloths.png cloth2_ao.png",
        "W_COL_VAR1_2K.jpg W_COL_VAR2_2K.jpg W_GLOSS_2K.jpg:roughness~ W_DISP16_2K.tif:height "
        "W_DISP_2K.png W_BUMP_2K.png",
        "W_COL_2K_METALNESS.png W_METALNESS_2K_METALNESS.png:metallic W_NRM16_2K_METALNESS.tif:normal",
        "tk4_2K_Albedo.jpg tk4_2K_Specular.jpg:specular tk4_2K_Fuzz.jpg:other_sheen_weight tk4_Preview.png",
        "T_Wall_BC.png T_Wall_N.png:normal T_Wall_ORM.png:occlusion0,roughness1,metallic2 "
        "T_Wall_E.png:emission",
        "T_x_2K_D.tga T_x_2K_ORDp.tga:occlusion0,roughness1,height2 T_x_4K_N.tga",
        "Wall_BaseMap.png Wall_MaskMap.png:metallic0,occlusion1,roughness3~ Wall_BumpMap.png:normal",
        "WallAlbedo.png WallMetallicSmoothness.png:metallic0,roughness3~ WallNormalMap.png:normal "
        "WallAO.png:occlusion",
        "OLD+WALL+BASE+COLOR.PNG old.wall.emissive.png:emission OLDWALLTRANSMISSION.png:transmission",
        "Brick_A_Diffuse_Map.png Brick_A_Normal_Map.png:normal Brick_B_Roughness_Map.png "
        "._Brick_A_AO_Map.png",
        "stone_4k.jpg stone_normal_4k.jpg:normal",
    ],
)
def test_siblings_by_the_usual_names(tmp_path, names):
    """After a colon come a file's roles, with their channels, and ~ where they are inverted."""
    expected = {}
    for name, _, roles in (word.replace("+", " ").partition(":") for word in names.split()):
        (tmp_path / name).touch()
        for role, channel, inverted in re.findall(r"([a-z_]+)(\d?)(~?)", roles):
            expected[role] = MapUse(tmp_path / name, int(channel) if channel else None, bool(inverted))
    assert sibling_maps(tmp_path / names.split()[0].replace("+", " ")).maps == expected


def test_every_map_is_carried_wired_and_named(tmp_path):
    values = {
        "COL": 0.6,
        "GLOSS": 0.8,
        "Emissive": 0.3,
        "Specular": 0.4,
        "Transmission": 0.1,
        "SSS": 0.7,
        "Wetness": 0.9,
    }
    for word, value in (values | {"Preview": 0.5}).items():
        write(tmp_path / f"lava_{word}.png", value)
    write(tmp_path / "lava_Photo.png", 0.5, side=40)
    make = partial(
        run, bpy.ops.texloom.synthesize, exemplar=str(tmp_path / "lava_COL.png"), material="ACTIVE", **SMALL
    )
    make(maps="FILES")
    taken, left = status.notes[:2]
    assert "roughness from lava_GLOSS.png (inverted)" in taken and "wetness from lava_Wetness.png" in taken
    assert left == "Maps left: lava_Photo.png, lava_Preview.png."
    tree = bpy.context.object.active_material.node_tree
    inputs = tree.nodes["Principled BSDF"].inputs
    wanted = {
        "Roughness": 0.2,
        "Emission Color": 0.3,
        "Specular IOR Level": 0.4,
        "Transmission Weight": 0.1,
        "Subsurface Weight": 0.7,
    }
    for name, value in wanted.items():
        image = inputs[name].links[0].from_node.image
        assert pixels_of(image)[..., 0].mean() == pytest.approx(value, abs=0.02), name
        assert image.colorspace_settings.is_data == (name != "Emission Color")
    assert inputs["Emission Strength"].default_value == 1
    assert "other_wetness" in material_maps(bpy.context.object.active_material)

    make()
    assert inputs["Emission Strength"].default_value == 0 and len(tree.nodes) == 6


def test_a_map_named_by_hand_counts_first(tmp_path, capfd):
    photo = write(tmp_path / "a_diff.png", 0.6)
    write(tmp_path / "a_rough.png", 0.5)
    flags = ["--gloss-map", str(write(tmp_path / "shiny.png", 0.9)), "--size", "32", "--maps", "files"]
    assert main(["synthesize", str(photo), "-o", str(tmp_path / "out.png"), *flags]) == 0
    assert read_file(tmp_path / "out_roughness.png").pixels[..., 0].mean() == pytest.approx(0.1, abs=0.02)
    assert "Maps left: a_rough.png." in capfd.readouterr().err

    panel, height = bpy.context.scene.texloom, bpy.data.images.load(str(tmp_path / "shiny.png"))
    bpy.data.images.load(str(photo))
    run(bpy.ops.texloom.synthesize, exemplar=photo.name, height_map=height.name, result_name="b", **SMALL)
    bpy.ops.texloom.load_recipe(image="b")
    assert "b_height" in bpy.data.images and panel.height_map == height
    panel.exemplar = height
    assert panel.height_map is None


def inverting(kind, tree):
    """The input and output of a node that turns gloss into roughness."""
    if kind == "group":
        build = GroupBuilder("to roughness", {"Other": ("Float", 0), "Gloss": ("Float", 0)}, {"Out": "Float"})
        node = tree.nodes.new("ShaderNodeGroup")
        node.node_tree = build.finish(Out=build.math("SUBTRACT", 1, build.inputs["Gloss"]))
        return node.inputs["Gloss"], node.outputs[0]
    node = tree.nodes.new(f"ShaderNode{kind}")
    if kind == "Math":
        node.operation, node.inputs[0].default_value = "SUBTRACT", 1
    elif kind == "MapRange":
        node.inputs[3].default_value, node.inputs[4].default_value = 1, 0
    elif kind == "ValToRGB":
        node.color_ramp.elements[0].color, node.color_ramp.elements[1].color = (1, 1, 1, 1), (0, 0, 0, 1)
    return node.inputs[int(kind in ("Invert", "Math"))], node.outputs[0]


@pytest.mark.parametrize("kind", ["Invert", "Math", "MapRange", "ValToRGB", "group", "muted"])
def test_nodes_that_invert_are_followed_again_and_again(tmp_path, kind):
    tree = bpy.context.object.active_material.node_tree
    inputs = tree.nodes["Principled BSDF"].inputs
    gloss, roughness = inverting("Invert" if kind == "muted" else kind, tree)
    tree.links.new(roughness, inputs["Roughness"])
    targets = {"color": inputs["Base Color"], "glow": inputs["Emission Color"], "gloss": gloss, "spare": None}
    for name, target in targets.items():
        node = tree.nodes.new("ShaderNodeTexImage")
        node.image = bpy.data.images.load(str(write(tmp_path / f"{name}.png", 0.85)))
        if target:
            tree.links.new(node.outputs["Color"], target)
    gloss.node.mute = kind == "muted"
    for _ in range(2):
        made = run(bpy.ops.texloom.synthesize, maps="MATERIAL", material="ACTIVE", **SMALL)
        mean = pixels_of(inputs["Roughness"].links[0].from_node.image)[..., 0].mean()
        assert mean == pytest.approx(0.85 if kind == "muted" else 0.15, abs=0.02)
        assert inputs["Emission Color"].links[0].from_node.image in made
        assert "Maps left: spare.png." in status.notes


def test_the_library_carries_further_maps_aligned():
    maps = material(96)
    maps |= {"emission": maps["color"], "other_wetness": maps["color"][..., :1]}
    made = core.synthesize(maps, 64)
    np.testing.assert_allclose(made["emission"], made["color"], atol=0.05)
    np.testing.assert_allclose(made["other_wetness"], made["color"][..., :1], atol=0.05)
    assert core.mix([maps, {"color": sample("sand")}], 48).keys() == maps.keys()
    with pytest.raises(ValueError, match="other_sheen"):
        core.synthesize({"wetness": maps["color"]}, 32)
