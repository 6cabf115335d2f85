"""The networks that read a photo, against scipy and PyTorch."""

import numpy as np
import pytest
from helpers import ROOT
from hypothesis import given
from hypothesis import strategies as st
from patterns import photographed
from scipy import fft, ndimage
from surfaces import fibres, grit
from texloom.core.models.relief import side
from texloom.core.models.relief.network import joined_relief
from texloom.core.photo import lighting
from texloom.core.photo.joints import find_joints, find_tile_joints
from texloom.core.transforms.convolution import Convolution
from texloom.core.transforms.unet import load_unet


@given(st.integers(0, 999), st.sampled_from([1, 3]), st.integers(1, 40), st.integers(1, 40))
def test_a_layer_is_scipys_correlation(seed, side, height, width):
    rng = np.random.default_rng(seed)
    planes, kernels, biases = (
        rng.normal(size=shape) for shape in ((3, height, width), (2, 3, side, side), 2)
    )
    expected = [ndimage.correlate(planes, kernel, mode="constant")[1] for kernel in kernels]
    layer = Convolution.of(kernels.astype(np.float32), biases.astype(np.float32))
    np.testing.assert_allclose(layer(planes.astype(np.float32)), expected + biases[:, None, None], atol=1e-4)


@pytest.mark.parametrize("wraps", [(True, False), (False, True), (True, True)])
def test_a_network_wraps_as_if_the_picture_went_on(wraps):
    network = load_unet(side.WEIGHTS)
    planes = np.random.default_rng(0).normal(size=(5, 32, 48)).astype(np.float32)
    rolled = np.roll(planes, (8 * wraps[0], 16 * wraps[1]), (1, 2))
    expected = np.roll(network(planes, wraps), (8 * wraps[0], 16 * wraps[1]), (1, 2))
    np.testing.assert_allclose(network(rolled, wraps), expected, atol=1e-3 * np.abs(expected).max())
    assert not np.allclose(network(rolled), expected, atol=1e-3 * np.abs(expected).max())


def test_slopes_and_height_are_joined_as_they_were_learned():
    torch = pytest.importorskip("torch")
    from texloom.tools.train.relief_loss import height_spectrum

    outputs = ndimage.gaussian_filter(
        np.random.default_rng(0).normal(size=(3, 64, 64)), (0, 1.5, 1.5)
    ).astype(np.float32)
    learned = height_spectrum(*torch.from_numpy(outputs)[None].split((2, 1), 1))[0].numpy()
    frequency = np.hypot(*np.indices((64, 64))) * np.pi / 64
    expected = fft.idctn(learned * frequency * (1 - np.exp(-0.5 * (40 * frequency) ** 2)), norm="ortho")
    np.testing.assert_allclose(
        joined_relief(outputs[:2], outputs[2], (False, False)), expected, atol=0.1 * expected.std()
    )


def test_all_weights_fit_in_five_megabytes():
    assert 3e6 < sum(path.stat().st_size for path in (ROOT / "core").rglob("*.npz")) <= 5e6


@pytest.mark.parametrize("is_normalized", [True, False])
@pytest.mark.parametrize("block", [1, 2])
def test_stored_weights_give_what_pytorch_does(block, is_normalized, tmp_path):
    torch = pytest.importorskip("torch")
    from texloom.tools.train.network import UNet

    torch.manual_seed(0)
    network, planes = UNet(3, 2, (4, 6, 8), block, is_normalized), torch.randn(1, 3, 38, 50)
    network(planes)  # This gives the normalizations something to fold in.
    network.store(tmp_path / "weights.npz")
    expected = network.eval()(planes)[0].detach().numpy()
    found = load_unet(tmp_path / "weights.npz")(planes[0].numpy())
    np.testing.assert_allclose(found, expected, atol=0.01 * expected.std())


def test_light_is_put_together_as_it_was_learned():
    torch = pytest.importorskip("torch")
    from texloom.tools.train.light import light_of

    torch.manual_seed(0)
    parts = (
        torch.randn(1, lighting.OTHER_GATES.stop, 30, 41),
        torch.randn(1, 5, 30, 41),
        torch.rand(1, 1, 30, 41),
    )
    found, expected = (
        lighting.light_in(parts[1][0].numpy(), parts[0][0].numpy(), parts[2][0, 0].numpy()),
        light_of(*parts)[0],
    )
    assert np.ptp(found - expected.numpy(), axis=(1, 2)).max() < 1e-3


def test_open_gates_take_all_of_the_tone_and_closed_ones_none():
    planes, weight = np.random.default_rng(0).normal(size=(5, 30, 41)), np.ones((30, 41), np.float32)
    outputs = np.zeros((lighting.OTHER_GATES.stop, 30, 41), np.float32)
    outputs[lighting.TONE_GATES.start :] = -30
    assert np.abs(lighting.light_in(planes, outputs, weight)).max() < 1e-5
    outputs[lighting.TONE_GATES], outputs[lighting.GUESS] = 30, 5 * planes[1]
    np.testing.assert_allclose(
        lighting.light_in(planes, outputs, weight)[0], planes[0] - planes[0].mean(), atol=1e-4
    )


def test_weights_of_another_version_are_refused(tmp_path):
    np.savez(tmp_path / "weights.npz", version=2)
    with pytest.raises(ValueError, match="another release"):
        load_unet(tmp_path / "weights.npz")


@pytest.mark.parametrize("joint", [0.1, 0.53, 0.9], ids=["dark", "as bright as the bricks", "pale"])
def test_joints_are_found_whatever_their_colour(joint):
    is_joint = photographed("bond", (300, 400))[..., 0] < 0.2
    found = find_joints(photographed("bond", (300, 400), joint=joint).transpose(2, 0, 1))
    assert (
        found[is_joint].mean() > 0.8 and found[~ndimage.binary_dilation(is_joint, iterations=3)].mean() < 0.05
    )


@pytest.mark.parametrize("make", [grit, fibres])
def test_a_surface_without_cells_has_no_joints(make):
    assert np.mean(find_joints(make((400, 500)).transpose(2, 0, 1)) > 0.5) < 0.02


def test_the_joints_of_a_tile_do_not_depend_on_where_its_edges_lie():
    tile = photographed("squares", (256, 320))[..., :1].transpose(2, 0, 1)
    rolled = find_tile_joints(np.roll(tile, (64, 96), (1, 2)), (256, 320))
    assert np.abs(np.roll(rolled, (-64, -96), (0, 1)) - find_tile_joints(tile, (256, 320))).max() < 0.2
