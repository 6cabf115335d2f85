import numpy as np
import pytest
from helpers import exemplars, fine_detail, judge, needs_shared, sample, worst_seam
from scipy import ndimage
from texloom import core

each_method = pytest.mark.parametrize("method", ["patch", "tree", "grouplet", "gaussian"])
WOOD, MARBLE = sample("wood", 150), sample("marble", 200)


def woodiness(image):
    axis = WOOD.mean((0, 1)) - MARBLE.mean((0, 1))
    return (image.mean((0, 1)) - MARBLE.mean((0, 1))) @ axis / (axis @ axis)


@each_method
def test_moves_steadily_with_the_weights_and_is_no_cross_fade(method):
    mixes = [
        core.mix([WOOD, MARBLE], (250, 230), [share, 1 - share], method) for share in (0, 0.25, 0.5, 0.75, 1)
    ]
    np.testing.assert_allclose(list(map(woodiness, mixes)), (0, 0.25, 0.5, 0.75, 1), atol=0.17)
    assert fine_detail(mixes[2]) >= 0.85 * (fine_detail(WOOD) + fine_detail(MARBLE)) / 2
    assert max(map(worst_seam, mixes)) < 2


@each_method
def test_a_mask_that_does_not_tile_gives_a_mix_that_does(method):
    made = core.mix([MARBLE, WOOD], 256, method=method, mask=np.repeat([[0.0, 1.0]], 20, 1))
    assert woodiness(made[:, 40:90]) < 0.25 < 0.75 < woodiness(made[:, 170:220]) and worst_seam(made) < 2


@each_method
@pytest.mark.parametrize("size", [(1, 3), (67, 41)])
def test_three_photos_of_any_size_and_kind(method, size):
    with_alpha = np.dstack([WOOD, WOOD[..., 0]])[:16, :40]
    made = core.mix([sample("sand", 33)[..., 0], MARBLE, with_alpha], size, method=method, gradient="radial")
    assert made.shape == (size[1], size[0], 4) and made.dtype == np.float32 and np.isfinite(made).all()


def test_gaussian_mix_lies_on_the_optimal_transport_path():
    first, second = (
        0.5
        + 0.1
        * ndimage.gaussian_filter(np.random.default_rng(seed).standard_normal((64, 64)), sigma, mode="wrap")
        for seed, sigma in enumerate(((1, 2), 1))
    )
    made, ends = (
        core.mix([first, second], 64, [0.3, 0.7], "gaussian"),
        [core.synthesize(one, 64, "gaussian") for one in (first, second)],
    )
    found, start, end = (np.abs(np.fft.fft2(image[..., 0])).ravel()[1:] for image in (made, *ends))
    assert np.linalg.norm(found - 0.3 * start - 0.7 * end) < 0.08 * np.linalg.norm(found)


@pytest.mark.parametrize("round_trip", [False, True])
def test_morph_grows_smoothly_from_one_to_the_other(round_trip):
    frames = np.array(list(core.morph(MARBLE, WOOD, 128, 24, method="grouplet", round_trip=round_trip)))
    expected = 1 - np.abs(np.arange(24) / 12 - 1) if round_trip else np.linspace(0, 1, 24)
    np.testing.assert_allclose(list(map(woodiness, frames)), expected, atol=0.05)
    steps = np.abs(np.diff(frames, axis=0, append=frames[:1] if round_trip else frames[-1:])).mean((1, 2, 3))
    assert steps.max() < 1.6 * np.median(steps) and max(map(worst_seam, frames)) < 2
    assert min(map(fine_detail, frames)) > 0.85 * min(fine_detail(WOOD), fine_detail(MARBLE))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"exemplars": []}, "list of 1 to"),
        ({"weights": [1]}, "one weight for each"),
        ({"weights": [0, 0]}, "All weights"),
        ({"weights": [-1, 2]}, "not negative"),
        ({"exemplars": [WOOD, WOOD[:3]]}, "photo 2 is too small"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, words):
    with pytest.raises(ValueError, match=words):
        core.mix(**{"exemplars": [WOOD, MARBLE], "size": 32} | arguments)


@needs_shared
@each_method
def test_a_real_mix_lies_between_its_parents(method):
    bark, lawn = exemplars("structured")["bark"], exemplars("micro")["lawn"]
    made = core.mix([bark, lawn], 512, method=method)
    assert judge().look(bark, made) < judge().look(bark, lawn) and judge().look(lawn, made) < judge().look(
        lawn, bark
    )
    assert fine_detail(made) >= 0.92 * (fine_detail(bark) + fine_detail(lawn)) / 2  # a cross-fade has 0.75
