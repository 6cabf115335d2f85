"""Save to Asset Library."""

import bpy
import numpy as np
import pytest
from stage import bricks, feature_widths, lit_plane, put_set, shown

ops = bpy.ops.texloom


def test_an_asset_has_its_images_a_preview_and_its_real_size_on_another_object(tmp_path):
    lit_plane()
    material = put_set(tmp_path, *bricks()[:2])
    ops.set_size(measure="TILE", size=0.5)
    extra = material.node_tree.nodes.new("ShaderNodeTexImage")
    extra.image = bpy.data.images.load(str(tmp_path / "set_height.png"))
    before = feature_widths(shown(material, "Base Color", tmp_path)[..., 2])
    libraries = bpy.context.preferences.filepaths.asset_libraries
    library = libraries.new(name="Mine", directory=str(tmp_path / "library"))
    try:
        ops.save_asset(library="Mine", result_name="Old/Wall")
        with pytest.raises(RuntimeError, match="already exists"):
            ops.save_asset(library="Mine", result_name="Old/Wall")
    finally:
        libraries.remove(library)
    assert not material.asset_data and not extra.image.packed_file
    assert [path.name for path in (tmp_path / "library").iterdir()] == ["Old_Wall.blend"]

    bpy.ops.wm.read_homefile(use_factory_startup=True)
    lit_plane()
    bpy.context.object.scale = 4, 2, 1
    with bpy.data.libraries.load(str(tmp_path / "library/Old_Wall.blend"), assets_only=True) as (
        found,
        wanted,
    ):
        assert found.materials == ["Old/Wall"] and not found.objects
        wanted.materials = ["Old/Wall"]
    (asset,) = wanted.materials
    preview = np.reshape(asset.preview.image_pixels_float, (128, 128, 4))[40:90, 40:90]
    assert (
        preview[..., 0].mean() > 1.1 * preview[..., 2].mean() > 0.1
        and "0.5 m" in asset.asset_data.description
    )
    assert all(node.image.packed_file for node in asset.node_tree.nodes if node.type == "TEX_IMAGE")
    bpy.context.object.active_material = asset
    bpy.context.view_layer.update()
    assert bpy.context.object.texloom_tile_size == pytest.approx(0.5, rel=0.01)
    assert feature_widths(shown(asset, "Base Color", tmp_path)[..., 2]) == pytest.approx(before, rel=0.02)
