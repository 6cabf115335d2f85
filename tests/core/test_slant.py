"""Photos through a known camera come out with the surface's true proportions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage
from scipy.spatial.transform import Rotation
from surfaces import grit, noise
from texloom import core
from texloom.core.photo.straightening.lens import Lens, flattened
from texloom.core.photo.straightening.sketch import centred
from texloom.tools.cases import layouts
from texloom.tools.cases.camera import Camera, developed, distortion
from texloom.tools.cases.floors import photographed_floor, whole_share
from texloom.tools.cases.surfaces import Faces, paved

FACES = Faces([grit((256, 256)).transpose(2, 0, 1)], most_spread=0.02)


def millimetres(camera):
    return camera.focal_length * max(camera.shape) * 43.27 / np.hypot(*camera.shape)


@given(st.integers(0, 999), st.floats(0, 50), st.complex_numbers(max_magnitude=60))
def test_a_lens_undoes_what_a_pinhole_does_around_any_place(seed, degrees, middle):
    camera = Camera.any(np.random.default_rng(seed), degrees, (240, 320))
    normal, focal = camera.turn.as_matrix()[2], camera.focal_length * 320
    tilt = complex(*normal[:2]) / (normal[0] * middle.real + normal[1] * middle.imag + normal[2] * focal)
    true = Lens.of(camera.shape, millimetres(camera)).cropped(middle).unforeshortening(tilt)
    pixels = centred((9, 9)).ravel() * 10
    rays = camera.turn.apply(np.column_stack([(pixels + middle).real, (pixels + middle).imag, [focal] * 81]))
    found, surface = true(flattened(pixels, tilt)), (rays[:, 0] + 1j * rays[:, 1]) / rays[:, 2]
    ratios = np.diff(found) / np.diff(surface)
    np.testing.assert_allclose(ratios, ratios[0], rtol=1e-3)


def marked_aspect(turn, focal, aspect, **options):
    """Mark a rectangle through a pinhole, and return the proportions that it comes out with."""
    corners = np.array([(-aspect, -1, 0), (aspect, -1, 0), (aspect, 1, 0), (-aspect, 1, 0)])
    seen = Rotation.from_euler("yx", turn, degrees=True).apply(corners) + np.array([0.4, 0.2, 9 * focal])
    points = 0.5 + focal * 200 * seen[:, :2] / seen[:, 2:] / (200, 150)
    made = core.prepare(grit((150, 200)), points, straighten=False, lighting="keep", **options)
    return made.shape[1] / made.shape[0]


@pytest.mark.parametrize("focal", [0.6, 0.9, 2])
@pytest.mark.parametrize(("turn", "aspect"), [((50, 20), 2), ((-25, 40), 1), ((30, -30), 0.6)])
def test_marked_corners_get_their_true_proportions_through_any_lens(turn, aspect, focal):
    assert marked_aspect(turn, focal, aspect) == pytest.approx(aspect, rel=0.05)


def test_the_focal_length_tells_them_where_the_corners_cannot():
    assert marked_aspect((0, 55), 2, 1.5, focal_length=69) == pytest.approx(1.5, rel=0.05)
    assert marked_aspect((0, 55), 2, 1.5) > 1.8


def snapshot(layout, degrees, seed, size=55):
    rng = np.random.default_rng(seed)
    seen = Camera.any(rng, degrees, (480, 640)).seen()
    photo = developed(paved(layout(seen / size, rng), seen, FACES, rng, 1.6, 0.8).colors, rng)
    places = np.dstack([seen.real, seen.imag]) / 8000 + 0.5
    return {"color": photo.transpose(1, 2, 0), "other_u": places[..., :1], "other_v": places[..., 1:]}


def distortion_of(material):
    return distortion(material["other_u"][..., 0] + 1j * material["other_v"][..., 0])


@settings(max_examples=10)
@given(
    st.sampled_from([*layouts.LATTICES, layouts.rows, layouts.flagstones]),
    st.floats(25, 45),
    st.integers(0, 99),
)
def test_a_slanted_floor_comes_out_square_on(layout, degrees, seed):
    taken = snapshot(layout, degrees, seed)
    assert distortion_of(core.prepare(taken, strays="keep")) <= 1.25 < distortion_of(taken)


@pytest.mark.parametrize("layout", layouts.LATTICES)
@pytest.mark.parametrize("degrees", [0, 25])
def test_ten_cells_with_faint_joints_stay_whole(layout, degrees):
    # Ten bricks of a herringbone at a slant leave less than two repeats, which no shift can show.
    count = 20 if layout is layouts.herringbone and degrees else 10
    floor = photographed_floor(layout, FACES, np.random.default_rng(degrees), degrees, count)
    assert whole_share(core.synthesize(floor, 900)["other_cells"]) >= 0.9


def test_the_measure_of_whole_cells_sees_a_cut():
    cells = ((np.indices((400, 400)) % 100).min(0) > 9)[..., None]
    assert whole_share(cells) == 1 and whole_share(cells[:, :360]) < 0.8


def notes_on(photo):
    notes = []
    made = core.prepare(photo, lighting="keep", strays="keep", note=notes.append)
    return made, " ".join(notes)


def test_grain_that_fans_out_is_no_slant_and_the_note_says_what_to_try():
    rows, columns = np.indices((480, 640)) - np.array([240, 320])[:, None, None]
    across = columns / (1 + rows / 700) + 12 * noise((480, 640), 30)
    grain = ndimage.map_coordinates(noise((300, 1400), (30, 2)), [rows / 2 + 150, across + 700], order=1)
    photo = (0.5 + 0.08 * grain)[..., None].astype(np.float32)
    made, notes = notes_on(photo)
    assert np.array_equal(made, photo) and "mark its corners" in notes


def test_too_few_stones_get_a_note():
    def notes_for(size):
        return notes_on(snapshot(layouts.cobbles, 0, 1, size)["color"])[1]

    assert "further away" in notes_for(150) and not notes_for(40)
