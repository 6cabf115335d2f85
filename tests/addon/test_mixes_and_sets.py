import json

import bpy
import numpy as np
import pytest
from blender_helpers import file_pixels, pixels_of, reopen, run, write_photo
from helpers import load, material
from texloom import core
from texloom.addon.cli.main import main
from texloom.addon.delivery.places import blender_specs
from texloom.addon.files.png import encode_png
from texloom.addon.nodes.tracing import material_maps
from texloom.addon.tasks import TASKS
from texloom.addon.ui.properties import panel_name
from texloom.core.transforms.relief import is_directx

SMALL = {"width": 48, "height": 48}


@pytest.fixture
def set_folder(tmp_path):
    maps = material(96)
    maps["normal"] = 0.5 + (maps["normal"] - 0.5) * (1, -1, 1)
    packed = np.dstack([maps["height"], maps["roughness"], np.zeros((96, 96))])
    for name, image, bits in (
        ("diff", maps["color"], 8),
        ("nor_dx", maps["normal"], 8),
        ("disp", maps["height"], 16),
        ("arm", packed, 8),
    ):
        (tmp_path / f"oak_{name}_1k.png").write_bytes(encode_png(image, bits))
    return tmp_path


def test_a_set_becomes_a_whole_material_and_can_be_read_back(set_folder):
    made = run(
        bpy.ops.texloom.synthesize,
        exemplar=str(set_folder / "oak_diff_1k.png"),
        maps="FILES",
        material="NEW",
        result_name="oak",
        **SMALL,
    )
    assert len(made) == 6
    reopen(set_folder / "scene.blend")
    images, tree = bpy.data.images, bpy.context.object.active_material.node_tree
    assert all(
        images[f"oak_{role}"].colorspace_settings.is_data
        for role in ("normal", "roughness", "metallic", "height")
    )
    assert images["oak_height"].is_float and not images["oak_roughness"].is_float
    assert all(
        tree.nodes["Principled BSDF"].inputs[name].is_linked
        for name in ("Base Color", "Roughness", "Metallic", "Normal")
    )
    assert not is_directx(2 * pixels_of(images["oak_normal"])[..., :3].transpose(2, 0, 1) - 1)
    assert {
        role: use.source.name for role, use in material_maps(bpy.context.object.active_material).items()
    } == {
        "color": "oak",
        "normal": "oak_normal",
        **{role: f"oak_{role}" for role in ("roughness", "metallic", "height", "occlusion")},
    }

    run(bpy.ops.texloom.synthesize, exemplar="oak", material="ACTIVE", **SMALL)
    assert not tree.nodes["Principled BSDF"].inputs["Normal"].is_linked and len(tree.nodes) == 6


def test_maps_come_from_the_active_material_again_and_again(set_folder):
    tree = bpy.context.object.active_material.node_tree
    shader, split = tree.nodes["Principled BSDF"], tree.nodes.new("ShaderNodeSeparateColor")
    for name, target in (("diff", shader.inputs["Base Color"]), ("arm", split.inputs[0])):
        node = tree.nodes.new("ShaderNodeTexImage")
        node.image = bpy.data.images.load(str(set_folder / f"oak_{name}_1k.png"))
        tree.links.new(node.outputs["Color"], target)
    tree.links.new(split.outputs["Green"], shader.inputs["Roughness"])
    photo = {
        "color": load(set_folder / "oak_diff_1k.png"),
        "roughness": load(set_folder / "oak_arm_1k.png")[..., 1],
    }
    for _ in range(2):
        _, roughness = sorted(
            run(bpy.ops.texloom.synthesize, maps="MATERIAL", material="ACTIVE", **SMALL),
            key=lambda image: len(image.name),
        )
        np.testing.assert_allclose(
            pixels_of(roughness)[..., :1], core.synthesize(photo, 48)["roughness"], atol=0.003
        )


def test_command_line_writes_sets_for_stills_and_sequences(set_folder):
    photo, out = str(set_folder / "oak_diff_1k.png"), set_folder / "out"
    assert main(["make-tileable", photo, "-o", str(out / "a.png"), "--maps", "files"]) == 0
    assert np.array_equal(
        file_pixels(out / "a_height.png")[30:60, 30:60],
        file_pixels(set_folder / "oak_disp_1k.png")[30:60, 30:60],
    )
    assert main(["animate", photo, "-o", str(out), "--size", "32", "--frames", "2", "--derive"]) == 0
    assert (out / "normal" / "frame_0002.png").exists() and (out / "frame_0002.png").exists()


def test_mix_gives_one_picture_by_every_road(photo, photo_path, tmp_path):
    wood = write_photo(tmp_path, "wood", 50)
    photos = [
        {"name": photo.name},
        {"name": bpy.data.images.load(str(wood)).name},
    ]
    (image,) = run(bpy.ops.texloom.mix, exemplars=photos, weights="0.7 0.3", method="TREE", **SMALL)
    assert (
        main(
            [
                "mix",
                str(photo_path),
                str(wood),
                "-o",
                str(tmp_path / "m.png"),
                "--weights",
                "0.7",
                "0.3",
                "--size",
                "48",
                "--method",
                "tree",
            ]
        )
        == 0
    )
    expected = core.mix([load(photo_path), load(wood)], 48, [0.7, 0.3], "tree")
    for made in (pixels_of(image)[..., :3], load(tmp_path / "m.png")):
        np.testing.assert_allclose(made, expected, atol=0.003)
    assert json.loads(image["texloom_recipe"])["settings"]["weights"] == [0.7, 0.3]
    bpy.ops.texloom.load_recipe(image=image.name)
    panel = bpy.context.scene.texloom
    assert (
        panel.task,
        panel.mix_method,
        panel.exemplars[1].image.name,
        round(panel.exemplars[1].weight, 3),
    ) == ("MIX", "TREE", "wood.png", 0.3)


def test_morph_becomes_a_sequence_node(photo, tmp_path):
    second = str(write_photo(tmp_path, "wood"))
    (image,) = run(
        bpy.ops.texloom.morph,
        exemplar=photo.name,
        second=second,
        frames=3,
        folder=str(tmp_path),
        material="ACTIVE",
        **SMALL,
    )
    node = bpy.context.object.active_material.node_tree.nodes.active
    assert (node.image, image.source, node.image_user.frame_duration) == (image, "SEQUENCE", 3)


def test_settings_that_share_a_place_in_the_panel_are_the_same():
    places = {}
    for task in TASKS.values():
        for name, spec in blender_specs(task).items():
            assert places.setdefault(panel_name(name, spec), spec) == spec, name
