"""The measures that other tests rely on can tell a fault."""

import numpy as np
import pytest
from helpers import edge_jump, sample


@pytest.mark.parametrize("name", ["sand", "wood", "marble"])
@pytest.mark.parametrize("side", [48, 128, 200, 300])
def test_a_raw_crop_does_not_pass_for_a_tile(name, side):
    crop = sample(name, side)
    mirrored = np.roll(np.pad(crop, [(0, side), (0, side), (0, 0)], "symmetric"), side // 3, (0, 1))
    assert edge_jump(mirrored) <= 1.1 < 1.25 < edge_jump(crop)
