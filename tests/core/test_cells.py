"""A tile's cells, on bonds whose joints are known."""

import numpy as np
import pytest
from scipy import ndimage
from surfaces import fibres, grit
from texloom.core.photo.cells import Cells, brick_length


def bond(length, shift, joint_tone, shape=(384, 512)):
    rows, columns = np.indices(shape) + np.array(shift)[:, None, None]
    rows %= shape[0]
    height = length // 2 if length < 128 else length // 4 * 3 // 2
    columns = columns + rows // height * length // 2
    is_joint = (rows % height < length // 16 + 1) | (columns % length < length // 16 + 1)
    numbers = rows // height % (shape[0] // height) * 99 + columns // length % (shape[1] // length)
    rng = np.random.default_rng(0)
    faces = np.array([0.6, 0.35, 0.25])[:, None, None] * rng.uniform(0.8, 1.2, 9999)[numbers]
    colors = np.where(is_joint, joint_tone, faces) + rng.normal(0, 0.02, shape)
    return colors.astype(np.float32), is_joint, numbers


@pytest.mark.parametrize("joint_tone", [0.15, 0.8])
@pytest.mark.parametrize("length", [32, 64, 128])
def test_each_brick_gets_one_number_also_across_the_edges(length, joint_tone):
    colors, is_joint, numbers = bond(length, (7, 11), joint_tone)
    cells = Cells.of(colors)
    assert ((cells.planes[0] < 0.5) == is_joint).mean() > 0.97
    assert cells.length * 512 == pytest.approx(length - length // 16 - 1, abs=2.5)
    bricks, faces = np.unique(numbers), np.where(ndimage.binary_dilation(is_joint), -1, numbers)
    assert np.max(ndimage.standard_deviation(cells.planes[1], faces, bricks)) < 1e-6
    assert len(np.unique(cells.planes[1])) == len(bricks)


@pytest.mark.parametrize("make", [grit, fibres, lambda shape: np.full((*shape, 3), 0.5, np.float32)])
def test_a_surface_without_joints_has_no_cells(make):
    assert Cells.of(make((256, 256)).transpose(2, 0, 1)) is None


@pytest.mark.parametrize(
    ("length", "height", "is_brick"), [(64, 20, True), (32, 32, False), (20, 64, False), (160, 16, False)]
)
def test_only_level_cells_of_a_bricks_shape_are_bricks(length, height, is_brick):
    rows, columns = np.indices((320, 320))
    is_joint = (rows % height < 3) | ((columns + rows // height * length // 2) % length < 3)
    colors = np.where(is_joint, 0.8, np.array([0.6, 0.35, 0.25])[:, None, None])
    colors += np.random.default_rng(0).normal(0, 0.02, colors.shape)
    assert brick_length(colors.astype(np.float32)) * 320 == pytest.approx(is_brick * (length - 3), abs=2.5)
