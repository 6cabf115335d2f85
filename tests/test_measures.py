"""The measures that other tests rely on can tell a fault."""

import numpy as np
import pytest
from helpers import sample, worst_seam


@pytest.mark.parametrize("name", ["sand", "wood", "marble"])
@pytest.mark.parametrize("side", [48, 128, 200, 300])
def test_a_raw_crop_does_not_pass_for_a_tile_wherever_its_seam_is_moved(name, side):
    crop = sample(name, side)
    mirrored = np.roll(np.pad(crop, [(0, side), (0, side), (0, 0)], "symmetric"), side // 3, (0, 1))
    assert worst_seam(crop) > 2 and worst_seam(mirrored) < max(2, worst_seam(crop) / 5)
    assert worst_seam(np.roll(crop, (side // 2, side // 5), (0, 1))) == pytest.approx(worst_seam(crop))
    assert worst_seam(np.tile(crop, (2, 2, 1))) > 2
