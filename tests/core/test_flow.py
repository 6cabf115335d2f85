import numpy as np
import pytest
from helpers import sample
from texloom.core.flow.direction import Flow
from texloom.core.flow.estimate import estimate_orientation
from texloom.core.flow.fields import doubled
from texloom.core.flow.photo_flow import PhotoFlow


@pytest.mark.parametrize("degrees", [0, 20, 90, 135])
def test_orientation_of_stripes_up_to_the_edges(degrees):
    rows, columns = np.mgrid[:70, :90]
    angle = np.radians(degrees)
    stripes = np.sin(0.7 * (columns * np.sin(angle) + rows * np.cos(angle))).astype(np.float32)
    error = np.degrees(np.abs(np.angle(estimate_orientation(stripes) * np.exp(-2j * angle)))) / 2
    assert np.median(error) < 1 and error.max() < 5


def test_directions_do_not_flip_where_the_angle_wraps():
    rows, columns = np.mgrid[:128, :128] * (2 * np.pi / 128)
    flow = (np.pi / 2 + 1.9 * np.sin(rows) * np.cos(columns)).astype(np.float32)
    agreement = (Flow.of(doubled(flow)).directions((128, 128)) * np.exp(-1j * flow)).real
    assert np.abs(agreement).min() > 0.999
    assert abs(np.sign(agreement).mean()) == 1


def test_synthesized_field_has_the_exemplars_angles_in_new_places():
    grain = PhotoFlow.learn(sample("marble", 320).transpose(2, 0, 1))
    first, second = (grain.model.sample((320, 320), np.random.default_rng(seed)) for seed in (0, 1))
    assert abs(first.mean() - grain.flow.orientation.mean()) < 0.1
    assert np.abs(first - second).mean() > 0.5
