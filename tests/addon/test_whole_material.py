"""One photo to a whole material: the maps that follow the plan, the panel's defaults, and displacement."""

import bpy
import numpy as np
import pytest
from blender_helpers import emitter, file_pixels, pixels_of, render, reopen, run
from helpers import worst_seam
from PIL import Image
from reliefs import agreement, normal_map_of, paint, slopes_of, slopes_of_height, stones, sunlight
from texloom import core
from texloom.addon.cli.main import main
from texloom.addon.nodes.tracing import material_maps
from texloom.core import cache
from texloom.core.models.relief.network import Estimate

ops = bpy.ops.texloom
SHAPE = (320, 320)
ROLES = ["color", "height", "normal", "occlusion", "roughness"]


def save(path, picture):
    Image.fromarray((picture.clip(0, 1) * 255 + 0.5).astype(np.uint8)).save(path)
    return str(path)


@pytest.fixture
def sunlit(tmp_path):
    return save(tmp_path / "stones.png", (paint(SHAPE) * sunlight(stones(SHAPE), 2.0))[:300, :290])


def made(folder, command, *options):
    output = folder / f"made{len(list(folder.iterdir()))}.png"
    assert main([command, *map(str, options), "-o", str(output)]) == 0
    files = {path.stem.partition("_")[2] or "color": path for path in folder.glob(f"{output.stem}[._]*")}
    return {role: file_pixels(path)[..., :3] for role, path in files.items()}


@pytest.mark.parametrize("method", ["patch", "gaussian", "grouplet"])
def test_the_maps_tile_and_agree_with_the_shading_in_the_colours(method, sunlit, tmp_path):
    maps = made(
        tmp_path, "synthesize", sunlit, "--size=256", "--derive", f"--method={method}", "--light-from=115"
    )
    assert sorted(maps) == ROLES and max(map(worst_seam, maps.values())) < 2
    slopes = slopes_of(maps["normal"])
    assert agreement(slopes, slopes_of_height(maps["height"][..., 0])) > 0.99
    assert agreement(-np.cos(2.0) * slopes[0] - np.sin(2.0) * slopes[1], maps["color"].mean(2)) > 0.4


@pytest.mark.parametrize(
    ("job", "method"), [("synthesize", "patch"), ("synthesize", "grouplet"), ("mix", "gaussian")]
)
def test_relief_leaves_the_colours_alone_and_delight_takes_only_shading(job, method, sunlit, tmp_path):
    options = (job, *[sunlit] * (1 + (job == "mix")), "--size=256", f"--method={method}")
    plain, raised = made(tmp_path, *options), made(tmp_path, *options, "--derive")
    whole, unshaded = (
        made(tmp_path, *options, "--derive", "--delight=1"),
        made(tmp_path, *options, "--delight=1"),
    )
    np.testing.assert_allclose(raised["color"], plain["color"], atol=1.1 / 255)
    np.testing.assert_allclose(whole["height"], raised["height"], atol=1e-3)
    np.testing.assert_allclose(whole["color"], unshaded["color"], atol=1.1 / 255)
    assert (
        list(unshaded) == ["color"]
        and whole["color"].std() < (0.8 if method == "patch" else 1) * plain["color"].std()
    )


def test_a_new_seed_or_strength_costs_no_inference(sunlit, tmp_path, monkeypatch):
    calls, estimate = [], Estimate.of
    monkeypatch.setattr(Estimate, "of", lambda *arguments: calls.append(1) or estimate(*arguments))
    cache.photos.entries.clear()
    cache.models.entries.clear()
    for option in ("--seed=1", "--seed=2", "--delight=0.5", "--made-of=wood"):
        made(tmp_path, "synthesize", sunlit, "--size=256", "--derive", option)
    assert len(calls) == 1


def test_a_method_that_reads_its_result_does_not_read_the_photo_too(sunlit, tmp_path, monkeypatch):
    shapes, estimate = [], Estimate.of
    monkeypatch.setattr(
        Estimate, "of", lambda colors, *rest: shapes.append(colors.shape) or estimate(colors, *rest)
    )
    cache.photos.entries.clear()
    cache.models.entries.clear()
    made(tmp_path, "synthesize", sunlit, "--size=128", "--derive", "--method=gaussian")
    assert shapes == [(3, 128, 128)]


def test_the_command_takes_the_side_in_degrees_and_the_substance(sunlit, tmp_path):
    options = ("prepare", sunlit, "--derive", "--lighting=keep", "--strays=keep", "--no-straighten")
    found = made(tmp_path, *options, "--light-from=300", "--made-of=metal")
    expected = core.derive_maps(np.asarray(Image.open(sunlit)), np.radians(300), "metal")
    for role, image in expected.items():
        np.testing.assert_allclose(found[role], np.broadcast_to(image, found[role].shape), atol=1e-3)


def test_given_normals_alone_give_height_and_occlusion(tmp_path):
    normals = save(tmp_path / "normal.png", normal_map_of(stones(SHAPE))[:300, :290])
    colors = save(tmp_path / "paint.png", paint(SHAPE)[:300, :290])
    alone = made(tmp_path, "make-tileable", normals, "--derive")
    assert {"height", "occlusion"} < alone.keys()
    maps = made(tmp_path, "make-tileable", colors, "--normal-map", normals, "--derive", "--delight=1")
    assert agreement(slopes_of(maps["normal"]), slopes_of_height(maps["height"][..., 0])) > 0.98
    np.testing.assert_allclose(maps["color"][100:200, 100:200], paint(SHAPE)[100:200, 100:200], atol=1 / 255)


@pytest.mark.parametrize("command", ["make-tileable", "synthesize"])
def test_a_trim_does_not_lean_toward_its_other_edge(command, tmp_path):
    """Its top row ends in hollows and its bottom row on ridges, which wrapping would make a cliff of."""
    height = 0.2 * stones(SHAPE)[:128] - 5 * np.cos(np.linspace(0, 7 * np.pi, 128))[:, None]
    photo = paint(SHAPE)[:128] * sunlight(np.pad(height, ((16, 16), (0, 0)), "reflect"), np.pi / 2)[16:-16]
    size = ["--size=256x128"] * (command == "synthesize")
    maps = made(
        tmp_path,
        command,
        save(tmp_path / "trim.png", photo),
        "--tiling=horizontal",
        "--derive",
        "--light-from=90",
        *size,
    )
    tilts = np.abs(2 * maps["normal"][..., 1] - 1).mean(1)
    assert max(tilts[0], tilts[-1]) < tilts[10:-10].mean()


def test_a_photo_mixes_with_a_scan_and_both_keep_their_relief(sunlit, tmp_path):
    scan = save(tmp_path / "scan_color.png", paint(SHAPE))
    save(tmp_path / "scan_normal.png", normal_map_of(stones(SHAPE, 1)))
    for weights in ("1 0", "0 1"):
        maps = made(
            tmp_path,
            "mix",
            sunlit,
            scan,
            "--weights",
            *weights.split(),
            "--size=128",
            "--maps=files",
            "--derive",
        )
        assert (
            sorted(maps) == ROLES and slopes_of(maps["normal"]).std() > 0.15 and maps["height"].std() > 0.05
        )


def generate(photo, **settings):
    panel = bpy.context.scene.texloom
    panel.exemplar, panel.width, panel.height = bpy.data.images.load(photo, check_existing=True), 128, 128
    for name, value in settings.items():
        setattr(panel, name, value)
    return run(getattr(ops, panel.task.lower()), from_panel=True)


def test_generate_gives_the_whole_material_and_a_script_only_the_colours(sunlit):
    (scripted,) = run(ops.synthesize, exemplar=sunlit, width=128, height=128)
    generate(sunlit)
    maps = material_maps(bpy.data.materials["Material"])
    assert sorted(maps) == ROLES
    assert pixels_of(maps["color"].source)[..., 1].std() < 0.85 * pixels_of(scripted)[..., 1].std()
    generate(sunlit, task="PREPARE")
    assert list(material_maps(bpy.data.materials["Material"])) == ["color"]


@pytest.mark.parametrize("was_on", [False, True])
def test_settings_of_version_2_make_what_they_made(was_on, tmp_path):
    panel = bpy.context.scene.texloom
    panel.version, panel.seed = 2, 5
    if was_on:
        panel.derive = True
    reopen(tmp_path / "scene.blend")
    panel = bpy.context.scene.texloom
    assert (panel.version, panel.derive, panel.photo_derive, panel.delight) == (3, was_on, was_on, 0)


@pytest.fixture
def wall(sunlit):
    """A plane of 1 m that the camera sees from above."""
    material = emitter()
    tree = material.node_tree
    tree.links.new(
        tree.nodes.new("ShaderNodeBsdfPrincipled").outputs[0], tree.nodes["Material Output"].inputs[0]
    )
    generate(sunlit)
    material.texloom_repeats = 1
    return material


def rendered_heights(material, folder):
    """Return how far the rendered surface stands above the plane, in metres."""
    tree, surface = material.node_tree, material.node_tree.nodes["Material Output"].inputs[0]
    place, moved = tree.nodes.new("ShaderNodeNewGeometry"), tree.nodes.new("ShaderNodeVectorMath")
    moved.operation, moved.inputs[2].default_value = "MULTIPLY_ADD", (0.5,) * 3
    moved.inputs[1].default_value = (2,) * 3
    tree.links.new(place.outputs["Position"], moved.inputs[0])
    tree.links.new(moved.outputs[0], tree.nodes["Emission"].inputs["Color"])
    tree.links.new(tree.nodes["Emission"].outputs[0], surface)
    for modifier in bpy.context.object.modifiers:
        modifier.render_levels = 8
    shown = render(folder / "heights.png", 128)[..., 2]
    tree.links.new(tree.nodes["Principled BSDF"].outputs[0], surface)
    return (((shown + 0.055) / 1.055) ** 2.4 - 0.5) / 2


def test_one_switch_displaces_as_steeply_as_the_normals_say(wall, tmp_path):
    normals = pixels_of(material_maps(wall)["normal"].source)[..., :3]
    assert np.ptp(rendered_heights(wall, tmp_path)) == 0
    wall.texloom_displace = True
    slopes = slopes_of_height(128 * rendered_heights(wall, tmp_path))
    assert agreement(slopes, slopes_of(normals)) > 0.95
    assert slopes.std() == pytest.approx(slopes_of(normals).std(), rel=0.15)
    # Cycles would tilt the displaced surface by the normal map once more.
    assert wall.node_tree.nodes["Principled BSDF"].inputs["Normal"].links[0].is_muted
    assert sorted(material_maps(wall)) == ROLES
    wall.texloom_displace = False
    assert not bpy.context.object.modifiers and np.ptp(rendered_heights(wall, tmp_path)) == 0
    assert not wall.node_tree.nodes["Principled BSDF"].inputs["Normal"].links[0].is_muted


def test_the_depth_is_in_metres_on_a_scaled_object(wall, tmp_path):
    height = pixels_of(material_maps(wall)["height"].source)[..., 0]
    bpy.context.object.scale.z = 5
    wall.texloom_displace, wall.texloom_relief_depth = True, 0.2
    assert rendered_heights(wall, tmp_path).std() == pytest.approx(0.2 * height.std(), rel=0.05)
    assert wall.texloom_depth == 1
    wall.texloom_depth = 0.5
    assert wall.texloom_relief_depth == pytest.approx(0.1)


def test_the_depth_follows_the_size_until_the_artist_sets_it(wall, sunlit, tmp_path):
    wall.texloom_displace = True
    fitted = wall.texloom_relief_depth
    wall.texloom_repeats = 4
    assert wall.texloom_relief_depth == pytest.approx(fitted / 4)
    wall.texloom_relief_depth, wall.texloom_repeats = 0.03, 2
    generate(sunlit, seed=1)
    reopen(tmp_path / "scene.blend")
    wall = bpy.data.materials["Material"]
    assert wall.texloom_displace and wall.texloom_relief_depth == pytest.approx(0.03)
    assert wall.node_tree.nodes["Principled BSDF"].inputs["Normal"].links[0].is_muted
    generate(sunlit, derive=False)
    assert not wall.texloom_displace and not bpy.data.objects["Plane"].modifiers


def test_a_subdivision_of_the_artists_own_is_neither_doubled_nor_removed(wall):
    modifiers = bpy.context.object.modifiers
    modifiers.new("Mine", "SUBSURF")
    for value in (True, False):
        wall.texloom_displace = value
        assert modifiers.keys() == ["Mine"]
