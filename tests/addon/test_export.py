"""Materials leave Blender whole: through its exporters, and as maps for engines."""

import json
import re
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import bpy
import numpy as np
import pytest
from blender_helpers import run
from helpers import material
from PIL import Image
from texloom.addon.cli.main import main
from texloom.addon.files.picture import decoded_maps, read_uses
from texloom.addon.files.png import encode_png
from texloom.addon.files.siblings import sibling_maps
from texloom.addon.media.image_files import read_file
from texloom.addon.media.images import read_pixels
from texloom.addon.nodes.tracing import material_maps
from texloom.core.transforms.color import linear_to_srgb, srgb_to_linear

MAPS = material(64)
MAPS |= {
    "occlusion": 0.5 + MAPS["height"] / 2,
    "metallic": 0.3 * MAPS["height"],
    "emission": MAPS["color"][..., ::-1] / 2,
    "specular": 0.6 * MAPS["height"],
    "transmission": 0.2 * MAPS["height"],
    "alpha": 0.4 + 0.6 * MAPS["height"],
}
uses_gltf = pytest.mark.skipif(bpy.app.version < (4, 3, 0), reason="that wheel then crashes at exit")
VALIDATOR = Path(sys.prefix) / "node_modules" / "gltf-validator"
VALIDATE = """
const [validator, file] = process.argv.slice(1);
require(validator).validateBytes(new Uint8Array(require("fs").readFileSync(file)))
  .then(report => console.log(JSON.stringify(report.issues)));
"""


@pytest.fixture
def source(tmp_path):
    """The colour map of a set with DirectX normals, which only their name tells from OpenGL's."""
    for role, image in MAPS.items():
        stored = 0.5 + (image - 0.5) * (1, -1, 1) if role == "normal" else image
        (tmp_path / f"oak_{role}.png".replace("normal", "NormalDX")).write_bytes(encode_png(stored, 8))
    return tmp_path / "oak_color.png"


@pytest.fixture
def oak(source):
    """The set itself, as a material that Texloom wired."""
    for name in ("Light", "Camera"):
        bpy.data.objects.remove(bpy.data.objects[name])
    run(bpy.ops.texloom.prepare, exemplar=str(source), maps="FILES", material="NEW", result_name="oak")
    return bpy.context.object.active_material


def assert_like_the_set(pictures, roles, changed=None):
    maps = dict(decoded_maps(pictures))
    if "alpha" not in maps and maps["color"].shape[2] == 4:
        maps["alpha"] = maps["color"][..., 3:]
    assert set(roles) <= maps.keys()
    for role in roles:
        expected = (MAPS | (changed or {}))[role]
        assert np.abs(maps[role][..., : expected.shape[2]] - expected).mean() < 0.004, role


def imported(operator, path):
    bpy.ops.wm.read_homefile(use_empty=True)
    assert operator(filepath=str(path)) == {"FINISHED"}
    (mesh,) = [item for item in bpy.data.objects if item.type == "MESH"]
    return read_uses(material_maps(mesh.active_material), read_pixels)


COMMON = [
    "color",
    "roughness",
    "metallic",
    "normal",
    "emission",
]  # importers differ in what they make of the rest


@uses_gltf
def test_gltf(oak, tmp_path):
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "oak.glb"))
    roles = [*COMMON, "alpha", "occlusion", "specular", "transmission"]
    assert_like_the_set(imported(bpy.ops.import_scene.gltf, tmp_path / "oak.glb"), roles)


@uses_gltf
@pytest.mark.skipif(not (shutil.which("node") and VALIDATOR.exists()), reason="needs Node and gltf-validator")
@pytest.mark.parametrize("kind", ["tile", "live", "baked"])
def test_khronos_finds_no_fault(oak, tmp_path, kind):
    oak.texloom_invert = True
    if kind != "tile":
        bpy.ops.texloom.untile()
        bpy.ops.texloom.add_effect(effect="DIRT")
        bpy.ops.texloom.export(folder=str(tmp_path / "maps"), bake=True, bake_size=64, put_on=kind == "baked")
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "oak.glb"), export_tangents=True)
    done = subprocess.run(["node", "-e", VALIDATE, VALIDATOR, tmp_path / "oak.glb"], capture_output=True)
    issues = json.loads(done.stdout)
    assert issues["numErrors"] == issues["numWarnings"] == 0, issues
    assert kind != "tile" or b'"scale":-1' in (tmp_path / "oak.glb").read_bytes()


@uses_gltf
def test_put_on_gives_a_plain_material_that_reaches_a_glb_whole(oak, tmp_path):
    bpy.data.objects.remove(bpy.context.object)
    bpy.ops.mesh.primitive_plane_add()
    bpy.context.object.active_material = oak
    bpy.ops.texloom.add_effect(effect="COLOR")
    oak.node_tree.nodes["Color"].inputs["Brightness"].default_value = 0.5
    shader = oak.node_tree.nodes["Principled BSDF"].inputs
    shader["Emission Strength"].default_value, shader["IOR"].default_value = 30, 1.7
    bpy.ops.texloom.export(folder=str(tmp_path / "maps"), preset="UNREAL", put_on=True, bake_size=64)
    assert bpy.context.object.active_material.name == "oak Baked" and oak.use_fake_user
    assert not list(tmp_path.rglob("plain"))
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "oak.glb"))
    maps = dict(decoded_maps(imported(bpy.ops.import_scene.gltf, tmp_path / "oak.glb")))
    shader = bpy.context.object.active_material.node_tree.nodes["Principled BSDF"].inputs
    strength = shader["Emission Strength"].default_value
    assert shader["IOR"].default_value == pytest.approx(1.7)
    found = {
        "color": linear_to_srgb(2 * srgb_to_linear(maps["color"][..., :3])),
        "emission": linear_to_srgb(srgb_to_linear(maps["emission"]) * strength / 30),
        "alpha": maps["color"][..., 3:],
    }
    for role in MAPS.keys() - {"height"}:
        # A bake averages over each pixel, which softens noise of one pixel's width.
        assert np.abs((maps | found)[role] - MAPS[role]).mean() < 0.3 * MAPS[role].std((0, 1)).mean(), role


def test_gltfs_specular_is_in_alpha(source, tmp_path):
    assert (
        main(["prepare", str(source), "-o", str(tmp_path / "oak"), "--maps", "files", "--export", "gltf"])
        == 0
    )
    alpha = np.asarray(Image.open(tmp_path / "oak" / "oak_Specular.png"))[..., 3:] / 255
    np.testing.assert_allclose(alpha, MAPS["specular"], atol=0.004)


def test_fbx(oak, tmp_path):
    bpy.ops.export_scene.fbx(filepath=str(tmp_path / "oak.fbx"), path_mode="COPY", embed_textures=True)
    assert_like_the_set(
        imported(bpy.ops.import_scene.fbx, tmp_path / "oak.fbx"), [*COMMON, "alpha", "specular"]
    )


def test_obj(oak, tmp_path):
    bpy.ops.texloom.export(folder=str(tmp_path / "obj"), preset="OBJ")
    bpy.ops.wm.obj_export(
        filepath=str(tmp_path / "obj" / "oak.obj"), export_pbr_extensions=True, path_mode="STRIP"
    )
    assert_like_the_set(imported(bpy.ops.wm.obj_import, tmp_path / "obj" / "oak.obj"), [*COMMON, "specular"])
    assert "map_d oak_alpha.png" in (tmp_path / "obj" / "oak.mtl").read_text()


def test_usd(oak, tmp_path):
    bpy.ops.wm.usd_export(filepath=str(tmp_path / "oak.usda"))
    assert_like_the_set(imported(bpy.ops.wm.usd_import, tmp_path / "oak.usda"), COMMON)
    assert {"opacity", "specular"} <= set(re.findall(r"(\w+)\.connect", (tmp_path / "oak.usda").read_text()))


NAMES = {
    "gltf": ("oak_baseColor", "oak_normal", "oak_occlusionRoughnessMetallic"),
    "unreal": ("T_oak_BC", "T_oak_N", "T_oak_ORM"),
    "unity": ("oak_BaseMap", "oak_Normal", "oak_MaskMap"),
    "godot": ("oak_albedo", "oak_normal", "oak_orm"),
}


@pytest.mark.parametrize("road", ["operator", "flag"])
@pytest.mark.parametrize("engine", NAMES)
def test_presets_name_pack_and_flip_as_their_engines_want(oak, source, tmp_path, engine, road):
    folder = tmp_path / "oak"
    if road == "operator":
        bpy.ops.texloom.export(folder=str(folder), preset=engine.upper())
    else:
        assert main(["prepare", str(source), "-o", str(folder), "--maps", "files", "--export", engine]) == 0
    color, normal, packed = (np.asarray(Image.open(folder / f"{name}.png")) / 255 for name in NAMES[engine])
    channels = [MAPS[role] for role in ("occlusion", "roughness", "metallic")]
    if engine == "unity":
        channels = [MAPS["metallic"], MAPS["occlusion"], np.ones((64, 64)), 1 - MAPS["roughness"]]
    normals = 0.5 + (MAPS["normal"] - 0.5) * (1, -1 if engine == "unreal" else 1, 1)
    np.testing.assert_allclose(packed, np.dstack(channels), atol=0.004)
    np.testing.assert_allclose(color, np.dstack([MAPS["color"], MAPS["alpha"]]), atol=0.004)
    np.testing.assert_allclose(normal, normals, atol=0.008)

    first = folder / f"{NAMES[engine][0]}.png"
    read_back = read_uses(sibling_maps(first).maps, read_file) | {"color": read_file(first)}
    assert_like_the_set(read_back, MAPS, {"normal": normals})


def test_adjustments_are_worked_in(oak, tmp_path):
    oak.texloom_invert, oak.texloom_roughness = True, 0.5
    bpy.ops.texloom.export(folder=str(tmp_path / "out"))
    first = tmp_path / "out" / "oak_baseColor.png"
    changed = {
        "normal": 0.5 + (MAPS["normal"] - 0.5) * (-1, -1, 1),
        "height": 1 - MAPS["height"],
        "roughness": MAPS["roughness"] / 2,
    }
    assert_like_the_set(
        read_uses(sibling_maps(first).maps, read_file) | {"color": read_file(first)}, changed, changed
    )


def test_a_missing_map_takes_the_shaders_number_and_nothing_is_replaced_unasked(photo, tmp_path):
    export = partial(bpy.ops.texloom.export, folder=str(tmp_path / "out"), preset="GODOT", result_name="a/b")
    with pytest.raises(RuntimeError, match="no image maps"):
        export()
    run(bpy.ops.texloom.make_tileable, exemplar=photo.name, roughness_map=photo.name, material="ACTIVE")
    bpy.data.materials["Material"].node_tree.nodes["Principled BSDF"].inputs["Metallic"].default_value = 1
    export()
    assert (np.asarray(Image.open(tmp_path / "out" / "a_b_orm.png"))[..., [0, 2]] == 255).all()
    with pytest.raises(RuntimeError, match="already exists"):
        export()
    with pytest.raises(RuntimeError, match="Choose a folder"):
        export(folder="//maps")
    assert export(overwrite=True) == {"FINISHED"} and not list(tmp_path.rglob(".*"))


def test_a_batch_exports_and_resumes(source, tmp_path):
    job = 'exemplar = "oak_color.png"\nmaps = "files"\nsize = 32\nexport = ["unreal", "unity"]'
    (tmp_path / "jobs.toml").write_text(f'[[job]]\n{job}\noutput = "{{export}}/oak"')
    for status in ("done", "skipped"):
        assert main(["batch", str(tmp_path / "jobs.toml")]) == 0
        assert json.loads((tmp_path / "jobs.report.json").read_text())[status] == 2
    assert (tmp_path / "unreal/oak/T_oak_ORM.png").exists() and (
        tmp_path / "unity/oak/oak_MaskMap.png"
    ).exists()
