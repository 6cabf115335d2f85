"""Colour, weather and covers, and the stack that holds them with Hide Repeats and a flow."""

import bpy
import numpy as np
import pytest
from blender_helpers import render, reopen
from scipy import ndimage
from stage import add, blobs, bricks, flat_material, flow, links_and_nodes, lit_plane, put_set, shown
from texloom.addon.nodes.effects.lookups import placers
from texloom.addon.nodes.effects.stack import entries_of

ops = bpy.ops.texloom
COLORS, HEIGHT, IS_JOINT = bricks()
IN_JOINT, ON_FACE = (ndimage.binary_erosion(area, border_value=1) for area in (IS_JOINT, ~IS_JOINT))
LAYERS = ("Color", "Cell Color", "Joint Color", "Wear", "Dirt", "Wetness")


@pytest.fixture
def wall(tmp_path):
    lit_plane()
    return put_set(tmp_path, COLORS, HEIGHT)


@pytest.mark.parametrize(
    ("label", "face", "joint"), [("Color", 0.5, 0.5), ("Cell Color", 0.5, 1), ("Joint Color", 1, 0.5)]
)
def test_a_colour_changes_its_own_part_alone(wall, label, face, joint, tmp_path):
    before = shown(wall, "Base Color", tmp_path)
    inputs = add(label)
    np.testing.assert_allclose(shown(wall, "Base Color", tmp_path), before, atol=0.002)
    inputs["Brightness"].default_value = 0.5
    ratios = shown(wall, "Base Color", tmp_path)[..., 0] / before[..., 0]
    assert (ratios[ON_FACE].mean(), ratios[IN_JOINT].mean()) == pytest.approx((face, joint), abs=0.02)


def test_bricks_get_redder_and_vary_each_as_a_whole(wall, tmp_path):
    before = shown(wall, "Base Color", tmp_path)
    inputs = add("Cell Color", Hue=0.48, Saturation=1.1)
    redder = shown(wall, "Base Color", tmp_path)[ON_FACE].mean(0) / before[ON_FACE].mean(0)
    assert redder[0] == pytest.approx(1, abs=0.01) and redder[1] < 0.75
    inputs["Variation"].default_value = 1
    ratios, (faces, count) = (
        shown(wall, "Base Color", tmp_path)[..., 0] / before[..., 0],
        ndimage.label(ON_FACE),
    )
    numbers = np.arange(1, count + 1)
    assert (
        np.std(ndimage.mean(ratios, faces, numbers))
        > 0.3
        > 0.02
        > np.median(ndimage.standard_deviation(ratios, faces, numbers))
    )


def test_cells_follow_hidden_repeats_and_a_new_result(wall, tmp_path):
    ops.untile()
    add("Joint Color", Brightness=0)
    for length in (32, 64):
        put_set(tmp_path, *bricks(length=length)[:2], f"of{length}")
        colors, height = (shown(wall, name, tmp_path)[..., 0] for name in ("Base Color", "Height"))
        assert colors[height < 0.35].mean() < 0.03 and colors[height > 0.65].mean() > 0.3
    assert sum(image.name.endswith("_cells") for image in bpy.data.images) == 1


def test_a_surface_without_cells_refuses_them_and_stays_as_it_was(tmp_path):
    lit_plane()
    material = put_set(tmp_path, *blobs())
    before = links_and_nodes(material), bpy.data.node_groups.keys()
    with pytest.raises(RuntimeError, match="No bricks, boards or stones"):
        add("Cell Color")
    with pytest.raises(RuntimeError, match="has no Dirt to remove"):
        ops.remove_effect(effect="DIRT")
    assert (links_and_nodes(material), bpy.data.node_groups.keys()) == before


@pytest.mark.parametrize("is_inverted", [False, True])
def test_puddles_fill_the_low_places_and_are_level_mirrors(wall, is_inverted, tmp_path):
    dry = shown(wall, "Base Color", tmp_path)
    add("Wetness", Amount=1, Puddles=0.3, Patch_Size=0.15)
    wall.texloom_invert = is_inverted
    roughness, normals, height = (shown(wall, name, tmp_path) for name in ("Roughness", "Normal", "Height"))
    is_water, (low, high) = roughness[..., 0] < 0.03, (IN_JOINT, ON_FACE)[:: -1 if is_inverted else 1]
    assert (
        is_water.mean() == pytest.approx(0.3, abs=0.1) and is_water[low].mean() > 2.5 * is_water[high].mean()
    )
    assert roughness.max() < 0.25 and (shown(wall, "Base Color", tmp_path) < 0.7 * dry).all()
    assert np.median(np.hypot(*normals[is_water].T[:2])) < 0.01
    level, above = np.median(height[is_water]), height[~is_water] * (-1 if is_inverted else 1)
    assert (
        np.median(np.abs(height[is_water] - level)) < 0.002
        and np.quantile(above, 0.05) > level * (-1 if is_inverted else 1) - 0.01
    )


def test_no_water_stands_on_a_slope(wall, tmp_path):
    add("Wetness", Puddles=0.9)
    bpy.context.object.rotation_euler, bpy.context.object.scale = (1, 0, 0), (3, 3, 3)
    wall.texloom_depth = 0
    assert shown(wall, "Roughness", tmp_path).min() > 0.2


@pytest.mark.parametrize(
    ("label", "first", "last"), [("Dirt", IN_JOINT, ON_FACE), ("Wear", ON_FACE, IN_JOINT)]
)
def test_dirt_lies_low_and_wear_high(wall, label, first, last, tmp_path):
    before = shown(wall, "Base Color", tmp_path)
    inputs = add(label, Amount=0.35, Patch_Size=0.1)
    change = np.abs(shown(wall, "Roughness", tmp_path)[..., 0] - 0.8)
    assert change[first].mean() > 3 * change[last].mean() and change[first].mean() > 0.08
    assert (shown(wall, "Base Color", tmp_path).mean() < before.mean()) == (label == "Dirt")
    inputs["Amount"].default_value = 0
    np.testing.assert_allclose(shown(wall, "Base Color", tmp_path), before, atol=0.002)


@pytest.mark.parametrize(
    ("label", "control", "near"),
    [("Dirt", "In Corners", np.s_[:, 59:64]), ("Wear", "On Edges", np.s_[:, 64:67])],
)
def test_they_also_follow_the_meshs_shape(wall, label, control, near, tmp_path):
    """A block stands on the right half of the plane."""
    bpy.ops.mesh.primitive_cube_add(size=1, location=(0.5, 0, 0))
    block = bpy.context.object
    block.scale.y, block.active_material = 3, wall
    inputs, changes = add(label, Amount=0.1, Patch_Size=0.05), []
    for value in (0, 1):
        inputs[control].default_value = value
        changes.append(np.abs(shown(wall, "Roughness", tmp_path)[..., 0] - 0.8))
    assert changes[1][near].mean() > 2.5 * changes[0][near].mean()
    assert np.abs(changes[1] - changes[0])[:, 80:].mean() < 0.002


def is_covered(folder):
    picture = render(folder / "covered.png", 128)
    return picture[..., 1] - picture[..., 0] > 0.4


def test_a_covers_amount_is_its_share_and_can_be_keyed(wall, tmp_path):
    flat_material("Moss", (0, 1, 0, 1))
    ops.cover_with(cover="Moss", border="PATCHES", amount=1 / 3)
    inputs = bpy.context.object.active_material.node_tree.nodes["Cover"].inputs
    inputs["Patch Size"].default_value = 0.1
    covered = is_covered(tmp_path)
    assert (
        covered.mean() == pytest.approx(1 / 3, abs=0.05)
        and covered[IN_JOINT].mean() > 2 * covered[ON_FACE].mean()
    )
    for frame, amount in ((1, 0), (9, 1)):
        inputs["Amount"].default_value = amount
        inputs["Amount"].keyframe_insert("default_value", frame=frame)
    put_set(tmp_path, *blobs(), "next")
    add("Dirt")
    shares = []
    for frame in (1, 5, 9):
        bpy.context.scene.frame_set(frame)
        shares.append(is_covered(tmp_path).mean())
    assert shares[0] == 0 and shares[1] == pytest.approx(0.5, abs=0.07) and shares[2] == 1


def test_rain_wets_the_cover_too(wall, tmp_path):
    flat_material("Moss", (0.1, 0.5, 0.1, 1), "ShaderNodeBsdfPrincipled").node_tree.nodes[-1].inputs[
        "Roughness"
    ].default_value = 1
    ops.cover_with(cover="Moss", border="PATCHES")
    dry = render(tmp_path / "a.png", 32)
    add("Wetness", Amount=1, Puddles=0)
    assert np.median(render(tmp_path / "a.png", 32)[..., 1]) < 0.88 * np.median(dry[..., 1])


def test_a_cover_keeps_keyframes_drivers_the_volume_and_a_cycles_output(wall, tmp_path):
    moss, tree = flat_material("Moss", (0, 0, 0, 1)), wall.node_tree
    glow, output = moss.node_tree.nodes["Emission"], tree.nodes["Material Output"]
    glow.inputs["Strength"].default_value = 0
    glow.inputs["Strength"].driver_add("default_value").driver.expression = "frame / 9"
    for frame, color in ((9, (0, 1, 0, 1)), (1, (0, 0, 0, 1))):
        glow.inputs["Color"].default_value = color
        glow.inputs["Color"].keyframe_insert("default_value", frame=frame)
    bpy.context.scene.frame_set(1)
    tree.links.new(tree.nodes.new("ShaderNodeVolumeAbsorption").outputs[0], output.inputs["Volume"])
    wall.surface_render_method, output.target = "BLENDED", "CYCLES"
    ops.cover_with(cover="Moss", border="PATCHES")
    made = bpy.context.object.active_material
    assert made != wall and made.surface_render_method == "BLENDED"
    assert made.node_tree.nodes["Material Output"].inputs["Volume"].is_linked
    bpy.context.scene.frame_set(9)
    assert render(tmp_path / "a.png", 8)[..., 1].min() > 0.99


def test_a_paint_layer_starts_black_in_edit_mode_too(wall):
    flat_material("Moss", (0, 1, 0, 1))
    bpy.ops.object.mode_set(mode="EDIT")
    ops.cover_with(cover="Moss")
    assert bpy.context.object.mode == "EDIT"
    bpy.ops.object.mode_set(mode="OBJECT")
    assert bpy.context.object.data.color_attributes.active_color.data[0].color[:] == (0, 0, 0, 1)


@pytest.mark.skipif(bpy.app.version < (5, 0), reason="Shaders have zones and menus from Blender 5 on")
def test_a_cover_with_a_menu_and_a_repeat_zone_is_copied_whole(wall, tmp_path):
    tree = flat_material("Moss", (1, 0, 0, 1)).node_tree
    menu, start, end, added = map(
        tree.nodes.new,
        (
            "GeometryNodeMenuSwitch",
            "GeometryNodeRepeatInput",
            "GeometryNodeRepeatOutput",
            "ShaderNodeVectorMath",
        ),
    )
    menu.data_type = "RGBA"
    menu.enum_items.new("Third")
    menu.inputs["Third"].default_value = 0, 0.25, 0, 1
    start.pair_with_output(end)
    end.repeat_items.clear()
    end.repeat_items.new("VECTOR", "Sum")
    start.inputs["Iterations"].default_value = 4
    for source, target in (
        (start.outputs["Sum"], added.inputs[0]),
        (menu.outputs[0], added.inputs[1]),
        (added.outputs[0], end.inputs["Sum"]),
        (end.outputs["Sum"], tree.nodes["Emission"].inputs[0]),
    ):
        tree.links.new(source, target)
    menu.inputs["Menu"].default_value = "Third"
    ops.cover_with(cover="Moss", border="PATCHES")
    np.testing.assert_allclose(render(tmp_path / "a.png", 8).mean((0, 1)), (0, 1, 0), atol=0.01)


@pytest.mark.parametrize("order", [(flow, ops.untile), (ops.untile, flow)], ids=["flow first", "flow last"])
def test_hidden_repeats_flow_and_loop_and_each_comes_off_alone(order, tmp_path):
    lit_plane()
    material = put_set(tmp_path, *blobs((64, 64)))
    material.texloom_repeats = 2
    for step in order:
        step()

    def frames(*numbers):
        return [
            bpy.context.scene.frame_set(one) or shown(material, "Base Color", tmp_path)[..., 0]
            for one in numbers
        ]

    def repetition(picture):
        return np.corrcoef(picture[:, :64].ravel(), picture[:, 64:].ravel())[0, 1]

    first, second, looped = frames(3, 4, 35)
    np.testing.assert_allclose(looped, first, atol=0.005)
    assert np.abs(second - first).mean() > 0.002 and abs(repetition(first)) < 0.4
    risen = [np.abs(second - np.roll(first, step, 0))[2:-2].mean() for step in (-1, 1)]
    assert risen[0] < 0.5 * risen[1]
    placers(material)[0].inputs["Seed"].default_value = 3
    ops.remove_effect(effect="FLOWING")
    np.testing.assert_array_equal(*frames(3, 4))
    assert placers(material)[0].inputs["Seed"].default_value == 3 and [
        one.name for one in entries_of(material)
    ] == ["untile"]


def add_any(name):
    if name == "Cover":
        ops.cover_with(cover="Moss", border="PATCHES", amount=0.4)
    elif name in ("Flowing", "Untile"):
        flow() if name == "Flowing" else ops.untile()
    else:
        add(name, **{"Brightness": 0.6} if "Color" in name else {})


def lit(folder, engine="CYCLES"):
    return render(folder / "lit.png", 48, engine)


def test_the_order_of_adding_does_not_matter(wall, tmp_path):
    flat_material("Moss", (0.1, 0.5, 0.1, 1), "ShaderNodeBsdfPrincipled")
    pictures = []
    for step in (1, -1):
        bpy.context.object.active_material = wall.copy()
        for name in ("Untile", *LAYERS, "Cover")[::step]:
            add_any(name)
        pictures.append(lit(tmp_path))
    np.testing.assert_allclose(*pictures, atol=0.005)


@pytest.mark.parametrize("seed", range(4))
def test_with_all_effects_removed_the_material_renders_as_at_first(wall, seed, tmp_path):
    rng, present = np.random.default_rng(seed), []
    wall.texloom_projection, wall.texloom_rotation, wall.texloom_roughness = (
        ("UV", "BOX")[seed % 2],
        seed // 2 * 0.4,
        0.7,
    )
    flat_material("Moss", (0.1, 0.5, 0.1, 1), "ShaderNodeBsdfPrincipled").use_fake_user = True
    first, nodes = lit(tmp_path), sorted(node.type for node in wall.node_tree.nodes)
    for step, name in enumerate(rng.choice([*LAYERS, "Cover", "Untile", "Flowing"], 14).tolist()):
        if name in present:
            ops.remove_effect(effect=name.upper().replace(" ", "_"))
            present.remove(name)
        else:
            add_any(name)
            present.append(name)
        if step == 5:
            put_set(tmp_path, COLORS, HEIGHT)
        if step == 9:
            reopen(tmp_path / "scene.blend")
    assert np.abs(lit(tmp_path) - first).mean() > 0.005
    for name in rng.permutation(present):
        ops.remove_effect(effect=name.upper().replace(" ", "_"))
    np.testing.assert_allclose(lit(tmp_path), first, atol=0.005)
    assert sorted(node.type for node in bpy.context.object.active_material.node_tree.nodes) == nodes


@pytest.mark.parametrize("projection", ["UV", "BOX"])
def test_the_full_stack_renders_alike_in_cycles_and_eevee(wall, projection, eevee, tmp_path, capfd):
    ground = bpy.context.object.active_material
    moss = put_set(tmp_path, blobs()[0] * [0.3, 1, 0.3], blobs()[1], "moss", material="NEW")
    moss.name, moss.texloom_projection = "Moss", projection
    ops.untile()
    bpy.context.object.active_material = ground
    ground.texloom_projection, ground.texloom_rotation = projection, 0.3
    for name in ("Untile", "Flowing", *LAYERS, "Cover"):
        add_any(name)
    scene = bpy.context.scene
    scene.eevee.taa_render_samples = 1
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = 1, 1, 1, 1
    bpy.data.objects.remove(bpy.data.objects["Light"])
    pictures = [ndimage.gaussian_filter(lit(tmp_path, engine), (1, 1, 0)) for engine in ("CYCLES", eevee)]
    assert np.corrcoef([one[..., 1].ravel() - one[..., 0].ravel() for one in pictures])[0, 1] > 0.85
    assert pictures[0].mean() == pytest.approx(pictures[1].mean(), rel=0.15)
    assert "stack" not in "".join(capfd.readouterr()).replace(str(tmp_path), "").lower()


@pytest.mark.parametrize("kind", ["ShaderNodeBsdfPrincipled", "ShaderNodeBsdfDiffuse"])
def test_weather_that_is_off_leaves_a_material_without_maps_as_it_is(kind, tmp_path):
    lit_plane()
    bpy.context.object.active_material = flat_material("Plain", (0.6, 0.3, 0.1, 1), kind)
    before = lit(tmp_path)
    add("Wear", Amount=0)
    add("Wetness", Amount=0, Puddles=0)
    np.testing.assert_allclose(lit(tmp_path), before, atol=0.005)
