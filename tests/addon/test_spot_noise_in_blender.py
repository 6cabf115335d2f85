import bpy
import numpy as np
import pytest
import texloom
from blender_helpers import emitter, pixels_of, render, reopen, run, write_photo
from helpers import degrees_off, load, sample_path
from scipy import signal
from texloom import core
from texloom.addon.cli.main import main


def noise_node(name, side=15):
    material = emitter()
    run(bpy.ops.texloom.texton, exemplar=str(sample_path(name)), side=side, material="ACTIVE")
    node = next(node for node in material.node_tree.nodes if node.type == "GROUP")
    node.inputs["Scale"].default_value = 0.5  # one texel to a pixel of a 512 render
    return node


def test_node_has_the_textons_covariance_and_no_grid_without_texloom(tmp_path):
    noise_node("sand")
    texloom.unregister()
    reopen(tmp_path / "scene.blend")
    seen, texton = render(tmp_path / "render.png", 512), core.learn_texton(load(sample_path("sand")), 15)
    np.testing.assert_allclose(seen.mean((0, 1)), texton.mean, atol=0.005)

    def covariance(plane):
        return np.fft.fftshift(np.fft.ifft2(np.abs(np.fft.fft2(plane - plane.mean())) ** 2).real) / plane.size

    expected = np.pad(signal.correlate(texton.kernel[..., 1], texton.kernel[..., 1]), (242, 241))
    np.testing.assert_allclose(covariance(seen[..., 1]), expected, atol=0.05 * expected.max())
    contrast = covariance((seen[..., 1] - seen[..., 1].mean()) ** 2)
    contrast[240:273, 240:273] = 0
    assert contrast.max() < 0.06 * 2 * expected.max() ** 2  # the cells of one layer leave 0.045


def test_node_inputs(tmp_path):
    node = noise_node("wood")

    def seen(**inputs):
        for name, value in inputs.items():
            node.inputs[name].default_value = value
        return render(tmp_path / "render.png", 128)[..., 1]

    plain = seen(Scale=1 / 8)
    node.id_data.links.remove(node.inputs["Vector"].links[0])
    assert np.array_equal(seen(), plain)
    assert seen(Contrast=0.5).std() == pytest.approx(plain.std() / 2, rel=0.05)
    assert abs(np.corrcoef(seen(Seed=1).ravel(), plain.ravel())[0, 1]) < 0.15
    assert degrees_off(seen(Rotation=0.6), 0.6) < 6


def test_texton_is_saved_loaded_and_used_without_its_photo(tmp_path):
    path, saved = write_photo(tmp_path, "sand"), tmp_path / "sand é.texton"
    (expected,) = run(bpy.ops.texloom.synthesize, exemplar=str(path), method="SPOT", width=40, height=40)
    expected = pixels_of(expected)
    run(bpy.ops.texloom.texton, exemplar=str(path))
    bpy.ops.texloom.save_texton(filepath=str(saved))
    with pytest.raises(RuntimeError, match="already exists"):
        bpy.ops.texloom.save_texton(filepath=str(saved))
    assert main(["texton", str(path), "-o", str(tmp_path / "cli.texton")]) == 0
    assert (tmp_path / "cli.texton").read_bytes() == saved.read_bytes()

    path.unlink()
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    bpy.ops.texloom.load_texton(filepath=str(saved))
    reopen(tmp_path / "scene.blend")
    (made,) = run(
        bpy.ops.texloom.synthesize, exemplar=bpy.context.scene.texloom.exemplar.name, width=40, height=40
    )
    assert np.array_equal(pixels_of(made), expected)
    assert main(["synthesize", str(saved), "-o", str(path), "--size", "40"]) == 0
    np.testing.assert_allclose(load(path), expected[..., :3], atol=1e-6)


@pytest.mark.parametrize(
    ("use", "reaches"), [("ROUGHNESS", "Roughness"), ("BUMP", "Normal"), ("DISPLACEMENT", "Displacement")]
)
def test_data_maps_are_grey_and_wired(photo, use, reaches):
    (image,) = run(
        bpy.ops.texloom.synthesize,
        exemplar=photo.name,
        method="SPOT",
        width=40,
        height=40,
        use_as=use,
        material="ACTIVE",
    )
    assert (
        image.colorspace_settings.is_data
        and image.is_float
        and np.ptp(pixels_of(image)[..., :3], axis=2).max() == 0
    )
    targets = {link.to_socket.name for link in bpy.context.object.active_material.node_tree.links}
    assert reaches in targets and "Base Color" not in targets


def test_udim_tiles_continue_each_other(photo, photo_path, tmp_path):
    emitter()
    run(
        bpy.ops.texloom.synthesize,
        exemplar=photo.name,
        width=32,
        height=32,
        udim_columns=2,
        udim_rows=2,
        material="ACTIVE",
    )
    bpy.data.materials["Material"].node_tree.nodes["Mapping"].inputs["Scale"].default_value = (2, 2, 1)
    reopen(tmp_path / "scene.blend")
    whole = core.synthesize(load(photo_path), 64, endless=True, top=-32)
    assert np.abs(render(tmp_path / "render.png", 64) - whole).mean() < 0.01
    assert (
        main(
            ["synthesize", str(photo_path), "-o", str(tmp_path / "a.png"), "--size", "32", "--udim-rows", "2"]
        )
        == 0
    )
    np.testing.assert_allclose(load(tmp_path / "a.1011.png"), whole[:32, :32], atol=0.003)
