"""What the panel does around a job. The wheel has no window, so `from_panel` stands in for the button."""

import re

import bpy
import numpy as np
import pytest
from blender_helpers import pixels_of, reopen, write_photo
from helpers import load, sample
from panel_helpers import generate
from PIL import Image
from texloom import core
from texloom.addon.cli.main import main
from texloom.addon.files.wav import encode_wav, read_wav
from texloom.addon.media.images import path_of
from texloom.addon.media.scenes import strips_of
from texloom.addon.nodes.tracing import material_maps
from texloom.addon.tasks import TASKS
from texloom.addon.tasks.task import Result
from texloom.addon.ui import history
from texloom.addon.ui.draw_settings import SECTIONS
from texloom.addon.ui.photos import noticed_maps
from texloom.addon.ui.player import player
from texloom.addon.ui.results import shown_result
from texloom.addon.ui.status import status, variations
from texloom.core.models.relief.maps import DERIVED

ops = bpy.ops.texloom


def results():
    """Return the name of each result's first map. No other map may outlast that one."""
    images = [image for image in bpy.data.images if image.get("texloom_set")]
    firsts = [image for image in images if image.get("texloom_role") not in (*DERIVED, "metallic")]
    assert {image["texloom_set"] for image in images} == {image["texloom_set"] for image in firsts}
    return sorted(image.name for image in firsts)


def add_ball(material=None):
    bpy.ops.mesh.primitive_uv_sphere_add()
    bpy.context.object.active_material = material
    return bpy.context.object


def activate(*names):
    for item in bpy.data.objects:
        item.select_set(item.name in names)
    bpy.context.view_layer.objects.active = bpy.data.objects[names[0]] if names else None


@pytest.mark.parametrize("material", ["NONE", "ACTIVE", "NEW"])
@pytest.mark.parametrize("job", ["SYNTHESIZE", "TEXTON"])
def test_tries_replace_each_other(panel, job, material):
    counts = []
    for _ in range(3):
        generate(task=job, material=material, derive=True, side=9)
        counts.append((results(), len(bpy.data.materials), len(bpy.data.node_groups)))
    made = sum("texloom_set" in image for image in bpy.data.images)
    assert counts[0] == counts[2] and made == (4 if job == "TEXTON" else 5)


@pytest.mark.parametrize("reason", ["kept", "renamed", "used", "painted", "by a script"])
def test_a_result_stays_if_the_artist_wants_it(panel, reason):
    if reason == "by a script":
        ops.synthesize(exemplar="marble.png", width=16, height=16, material="ACTIVE")
    else:
        image = generate()
    if reason == "kept":
        ops.keep()
    elif reason == "renamed":
        image.name = "mine"
    elif reason == "used":
        bpy.context.scene.world.node_tree.nodes.new("ShaderNodeTexEnvironment").image = image
    elif reason == "painted":
        image.pixels[0] = 1
    ops.try_again()
    ops.try_again()
    assert len(results()) == 2 and panel.seed


def test_another_photo_replaces_a_try_only_on_its_material(panel, tmp_path):
    generate()
    generate(exemplar=bpy.data.images.load(str(write_photo(tmp_path, "wood"))))
    assert results() == ["wood_texloom"]
    generate(exemplar=bpy.data.images["marble.png"], material="NEW")
    assert results() == ["marble_texloom", "wood_texloom"]
    generate(task="STRIPES", material="NONE")
    generate(task="PREPARE")
    assert "stripes_texloom" in results()


def test_a_result_never_takes_the_name_of_another_image(panel):
    own = bpy.data.images.new("marble_texloom", 4, 4)
    assert [generate().name, generate().name, own.name] == [*["marble_texloom.001"] * 2, "marble_texloom"]


def test_the_history_goes_back(panel):
    first = pixels_of(generate(seed=3))
    for seed in range(4, 9):
        generate(seed=seed, method="GAUSSIAN")
    ops.go_back(index=0)
    assert np.array_equal(pixels_of(shown_result(bpy.context)), first) and (panel.seed, panel.method) == (
        3,
        "AUTO",
    )
    generate(seed=9)
    assert len(history.entries) == 6 and len(results()) == 1


@pytest.mark.parametrize("job", ["variations", "mix_strip"])
def test_a_variation_is_exactly_what_its_click_makes(panel, tmp_path, job):
    wood = bpy.data.images.load(str(write_photo(tmp_path, "wood", 160)))
    panel.exemplar, panel.height, panel.lighting = wood, 32, "EVEN"
    if job == "mix_strip":
        ops.open_photos(directory=str(tmp_path), files=[{"name": "marble.png"}, {"name": "wood.png"}])
    getattr(ops, job)(from_panel=True)
    cells = [
        cell
        for row in np.vsplit(pixels_of(bpy.data.images["Texloom Preview"]), 2)
        for cell in np.hsplit(row, 2)
    ]
    for index in (3, 0):
        ops.pick(index=index)
        np.testing.assert_allclose(pixels_of(shown_result(bpy.context)), cells[index], atol=0.005)
    assert len(variations.offered(panel)) == 4 and np.abs(cells[0] - cells[3]).mean() > 0.01
    panel.width = 50
    assert not variations.offered(panel)


def test_a_photograph_is_offered_no_method_that_paints(panel, tmp_path):
    Image.fromarray(np.uint8(255 * np.tile(sample("wood", 320), (2, 2, 1)))).save(tmp_path / "large.png")
    panel.exemplar = bpy.data.images.load(str(tmp_path / "large.png"))
    ops.variations(from_panel=True)
    assert {choice["settings"]["method"] for choice in variations.offered(panel)} <= {"auto", "patch"}


def test_the_selected_image_node_stands_in_for_a_photo(photo):
    nodes = bpy.data.materials["Material"].node_tree.nodes
    nodes.active = nodes.new("ShaderNodeTexImage")
    nodes.active.image = photo
    assert generate(width=32, height=32).name == "marble_texloom"


def test_opened_files_find_their_place(tmp_path):
    panel = bpy.context.scene.texloom
    names = ["a_normal.png", "a_color.png", "a_rough.png"]
    for name in names:
        write_photo(tmp_path).rename(tmp_path / name)
    ops.open_photos(directory=str(tmp_path), files=[{"name": name} for name in names])
    assert (panel.task, panel.exemplar.name, panel.maps) == ("SYNTHESIZE", "a_color.png", "FILES")
    assert noticed_maps(panel.exemplar) == ("files", ["roughness", "normal"])
    ops.open_photos(sample="wood.png")
    assert panel.exemplar.packed_file and panel.maps == "NONE"
    (tmp_path / "rain.wav").write_bytes(encode_wav(np.zeros((99, 1)), 8000))
    ops.open_photos(directory=str(tmp_path), files=[{"name": "rain.wav"}])
    assert (panel.task, panel.sound.name) == ("SOUND", "rain.wav")
    (tmp_path / "cut.png").write_bytes((tmp_path / names[0]).read_bytes()[:500])
    with pytest.raises(RuntimeError, match="damaged"):
        ops.open_photos(directory=str(tmp_path), files=[{"name": "cut.png"}])


@pytest.mark.parametrize("knows_paths", [True, False])
def test_settings_find_their_photo_after_reopening(photo_path, tmp_path, knows_paths):
    if knows_paths:
        (tmp_path / "elsewhere").mkdir()
        photo_path = photo_path.rename(tmp_path / "elsewhere" / photo_path.name)
    image = generate(exemplar=bpy.data.images.load(str(photo_path)), width=32, height=32)
    if not knows_paths:
        del image["texloom_sources"]
    bpy.context.scene.texloom.exemplar = None
    reopen(tmp_path / "scene.blend")
    assert "marble.png" not in bpy.data.images
    ops.load_recipe(image="marble_texloom")
    assert path_of(bpy.context.scene.texloom.exemplar) == photo_path


def test_a_noise_node_shows_as_noise_and_ends_an_earlier_set(panel):
    generate(derive=True)
    shown, tree = generate(task="TEXTON", side=9, derive=False), bpy.data.materials["Material"].node_tree
    assert tree.nodes.active.image == shown and tuple(shown.size) == (1024, 1024)
    np.testing.assert_allclose(
        pixels_of(shown).mean((0, 1))[:3], sample("marble", 64).mean((0, 1)), atol=0.03
    )
    assert [socket.name for socket in tree.nodes["Principled BSDF"].inputs if socket.is_linked] == [
        "Base Color"
    ]
    generate(task="SYNTHESIZE", derive=False)
    assert results() == ["marble_texloom"] and not any(node.type == "GROUP" for node in tree.nodes)


@pytest.mark.parametrize("active", [("Light",), ()])
def test_a_material_on_nothing_is_said_so_and_can_be_put_on_later(panel, active):
    activate(*active)
    image = generate()
    assert status.warnings == ["No mesh is selected, so the material is on nothing."]
    activate("Cube")
    ops.put_on()
    assert bpy.context.object.active_material.node_tree.nodes.active.image == image


def test_an_image_can_be_put_on_later_with_its_maps(panel):
    generate(material="NONE", derive=True)
    ops.put_on()
    assert material_maps(bpy.context.object.active_material).keys() >= {"color", "normal", "roughness"}


def test_shared_and_linked_materials_are_named(panel, tmp_path):
    add_ball(bpy.data.materials["Material"])
    generate()
    assert status.warnings == ["The material Material is shared, so it also changes on Cube."]
    bpy.data.libraries.write(str(tmp_path / "library.blend"), {bpy.data.materials.new("Theirs")})
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, linked):
        linked.materials = ["Theirs"]
    bpy.context.object.active_material = linked.materials[0]
    generate()
    assert "Theirs is linked" in status.warnings[0] and not bpy.context.object.active_material.library


def test_all_selected_objects_get_the_material_but_a_script_must_ask(panel):
    ball = add_ball()
    activate("Cube", "Light", ball.name)
    ops.synthesize(exemplar="marble.png", width=16, height=16, material="NEW")
    assert ball.active_material is None
    generate()
    assert ball.active_material == bpy.data.objects["Cube"].active_material and not status.warnings


def test_messages_end_with_their_cause_and_speak_plainly(panel):
    with pytest.raises(RuntimeError, match=r"Pick the photo first\.$"):
        generate(exemplar=None)
    assert status.applies(panel)
    panel.task = "STRIPES"
    assert not status.applies(panel)
    panel.task, panel.exemplar = "SYNTHESIZE", bpy.data.images["marble.png"]
    assert not status.applies(panel)
    for method in ("AUTO", "SPOT"):
        generate(method=method, side=5, scale=3)
        assert status.notes and not re.search(r"exemplar|\(|model error", " ".join(status.notes))


def test_a_label_names_one_thing_and_a_method_has_one_label():
    named = {(task.label, task.name) for task in TASKS.values() if task.result is not Result.PREVIEW}
    # Three sections hold the settings of what they are named after.
    named |= {(section, "section") for section in SECTIONS if section not in ("Flow", "Spots", "Photo")}
    named |= {("Photo", "input")}
    methods = set()
    for task in TASKS.values():
        specs = task.specs()
        methods |= {
            (one.short_label, one.name) for one in (specs["method"].choices if "method" in specs else ())
        }
        named |= {(one.label, one.name) for one in (specs["geometry"].choices if "geometry" in specs else ())}
        named |= {(spec.label, name) for name, spec in specs.items()}
    assert len(methods) == len({name for _, name in methods})
    labels = [label for label, _ in named | methods]
    assert sorted({label for label in labels if labels.count(label) > 1}) == []


def test_a_second_repair_works_on_the_first(panel):
    panel.task, holes = "INPAINT", [np.s_[10:20, 10:20], np.s_[40:50, 40:50]]
    for hole in holes:
        ops.paint_mask()
        with pytest.raises(RuntimeError, match="Nothing is painted"):
            generate()
        pixels = pixels_of(panel.mask).copy()
        pixels[hole] = 1
        panel.mask.pixels = pixels[::-1].ravel()
        generate()
    for _ in range(2):
        changed = np.abs(pixels_of(panel.exemplar)[..., :3] - sample("marble", 64)).max(2) > 0.01
        assert all(changed[hole].mean() > 0.5 for hole in holes) and changed.mean() < 0.1
        ops.try_again()
    assert len(results()) == 2 and panel.seed and not status.error
    generate(task="STRIPES", exemplar=None)
    assert len(results()) == 3


def test_size_and_bump_act_on_the_material(panel):
    bpy.ops.mesh.primitive_plane_add(size=3)
    plane = bpy.context.object
    plane.scale = 2, 2, 2
    bpy.context.view_layer.update()
    generate(use_as="BUMP")
    nodes = plane.active_material.node_tree.nodes
    plane.active_material.texloom_repeats = 1
    assert plane.texloom_tile_size == pytest.approx(6)
    plane.texloom_tile_size, plane.active_material.texloom_depth = 1.5, 3
    generate()
    assert tuple(nodes["Mapping"].inputs["Scale"].default_value) == pytest.approx((4, 4, 4))
    assert nodes["Bump"].inputs["Distance"].default_value == pytest.approx(0.03)


def test_save_writes_the_set_and_replaces_nothing(panel, tmp_path):
    generate(seed=5, derive=False, delight=0)
    panel.seed = 6
    ops.add_relief()
    ops.save(filepath=str(tmp_path / "out" / "wall.tif"))
    assert len(list((tmp_path / "out").iterdir())) == 5 and (tmp_path / "out" / "wall_normal.tif").exists()
    np.testing.assert_allclose(
        load(tmp_path / "out" / "wall.tif"), core.synthesize(sample("marble", 64), 48, seed=5), atol=0.003
    )
    with pytest.raises(RuntimeError, match="already exists"):
        ops.save(filepath=str(tmp_path / "out" / "wall.tif"))


@pytest.mark.parametrize("place", ["NONE", "SEQUENCER", "SPEAKER"])
def test_sounds_replace_each_other_and_are_saved(panel, tmp_path, place):
    if place == "SEQUENCER" and not bpy.app.build_options.audaspace:
        pytest.skip("a Blender built without audio has no sound strips")
    (tmp_path / "rain.wav").write_bytes(encode_wav(np.random.default_rng(0).normal(0, 0.1, (9000, 1)), 8000))
    generate(task="SOUND", sound=bpy.data.sounds.load(str(tmp_path / "rain.wav")), seconds=1, place=place)
    ops.try_again()
    assert bpy.data.sounds.keys() == ["rain.wav", "rain_texloom"]
    assert len(bpy.data.speakers) + len(strips_of(bpy.context.scene)) == (place != "NONE")
    if bpy.app.build_options.audaspace:
        assert [ops.play() and player.is_playing for _ in range(2)] == [True, False]
    ops.save(filepath=str(tmp_path / "long"))
    assert len(read_wav(tmp_path / "long.wav", 10**6)[0]) == 8000


def test_help_groups_its_flags_with_the_common_ones_first(capsys):
    assert main(["synthesize", "--help"]) == 0
    usage, *rest = re.split(r"\n\n(?=\S.*:\n)", capsys.readouterr().out)
    assert "PHOTO -o OUTPUT [options]" in usage and len(rest) > 6
    assert rest[1].startswith("common") and all(flag in rest[1] for flag in ("--size", "--seed", "--export"))
