"""Photos through a known camera come out with the surface's true proportions."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from patterns import photographed
from scipy import ndimage
from scipy.spatial.transform import Rotation
from surfaces import grit, noise
from texloom import core
from texloom.core.inputs.exemplar import Exemplar
from texloom.core.models.patch.cover import cover
from texloom.core.models.patch.placements.tile import Tile
from texloom.core.monitor import Monitor
from texloom.core.photo.joints import find_joints
from texloom.core.photo.straightening.bend import Bend
from texloom.core.photo.straightening.lens import Lens, flattened
from texloom.core.photo.straightening.lines import Edges
from texloom.core.photo.straightening.repeats import LATTICE, Repeat
from texloom.core.photo.straightening.sizes import whole_stones
from texloom.core.photo.straightening.sketch import JOINT_GAIN, Sketch, centred
from texloom.core.photo.straightening.sublattices import full_repeat
from texloom.core.settings.photo import PhotoSettings
from texloom.core.transforms.points import IDENTITY
from texloom.core.transforms.resizing import resize_lanczos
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


@settings(max_examples=15)
@given(st.floats(0, np.pi), st.floats(1.3, 6), st.booleans())
def test_a_pencil_meets_in_the_vanishing_point_of_its_edges(angle, distance, is_behind):
    point, rng = 200 * distance * np.exp(1j * angle) * (-1) ** is_behind, np.random.default_rng(0)
    places = rng.uniform(-200, 200, 1500) + 1j * rng.uniform(-150, 150, 1500)
    # A third of the edges point at it, a little off, and the rest anywhere.
    angles = np.where(np.arange(1500) % 3, rng.uniform(0, np.pi, 1500), np.angle(point - places))
    directions = np.exp(1j * (angles + rng.normal(0, 0.02, 1500))).astype(np.complex64)
    pencil = Edges(places.astype(np.complex64), directions, np.ones(1500, np.float32)).best_pencil(1.2 / 200)
    assert abs(pencil.fanning / pencil.heading - 1 / point) * 200 < 0.02


@pytest.mark.parametrize("degrees", [-35, 30])
def test_boards_seen_across_their_length_come_out_equally_wide(degrees):
    seen = Camera((480, 640), 0.88, Rotation.from_euler("x", degrees, degrees=True), 0).seen()
    grain = ndimage.map_coordinates(
        noise((2400, 300), 1.5), [seen.imag + 1200, seen.real / 20 + 150], order=1
    )
    photo = (0.5 + 0.1 * grain) * np.where(seen.imag % 47 < 3, 0.6, 1)
    places = np.dstack([seen.real, seen.imag]) / 8000 + 0.5
    taken = {"color": photo[..., None], "other_u": places[..., :1], "other_v": places[..., 1:]}
    assert distortion_of(core.prepare(taken, strays="keep")) <= 1.15 < 1.7 < distortion_of(taken)


@pytest.mark.parametrize("seed", range(6))
def test_wavy_grain_is_not_bent(seed):
    rows, columns = np.indices((400, 400))
    across = rows + 30 * noise((400, 400), 45, seed) + 300
    grain = ndimage.map_coordinates(noise((1000, 60), 1.5, seed), [across, columns / 12], order=1)
    photo = (0.5 + 0.1 * grain)[..., None].astype(np.float32)
    assert np.array_equal(notes_on(photo)[0], photo)


def test_the_joints_that_were_read_lie_on_those_of_the_straightened_photo():
    photo = Exemplar.of(snapshot(layouts.flagstones, 35, 2)["color"], Monitor(), PhotoSettings()).photo
    again = resize_lanczos(find_joints(photo.planes)[None], photo.known_joints.shape)[0]
    assert np.corrcoef(again.ravel(), photo.known_joints.ravel())[0, 1] > 0.8


@pytest.mark.parametrize("length", [2, 3])
def test_herringbone_is_read_by_its_full_repeat_and_not_by_its_grid(length):
    places = (centred((410, 480)) / 80 + 0.3 + 0.4j) * np.exp(0.25j * np.pi)
    across, down = np.floor(places.real), np.floor(places.imag)
    step = (across - down) % (2 * length)
    cells = np.where(step < length, 67 * (across - step) + down, 67 * across + down + step + 2000) % 4096
    photo = paved(cells.astype(int), 80 * places, FACES, np.random.default_rng(0), 2, 1).colors
    flat = Sketch.of(photo, find_joints(photo), None)
    grid = Repeat(LATTICE, IDENTITY.times(80 * np.exp(-0.25j * np.pi)))
    counts = grid.steps.inverse.after(full_repeat(flat, Bend.none(grid, flat.shape)))
    assert abs(counts.area) == pytest.approx(2 * length) and counts.first**2 == pytest.approx(2j)


def test_a_pattern_that_is_masked_in_one_phase_still_gives_a_tile():
    photo = photographed("squares", (300, 400), unit=25)
    pattern = Exemplar.of(photo, Monitor(), PhotoSettings()).pattern
    is_usable = np.indices((300, 400))[1] % pattern.cell[1] > 12
    source = replace(Exemplar.plain(photo.transpose(2, 0, 1)), pattern=pattern, usable=is_usable).photo
    assert pattern.shows_all_phases(is_usable | True, (False, False))
    assert not pattern.shows_all_phases(is_usable, (False, False))
    assert cover(source, Tile((30, 30)), np.random.default_rng(0), Monitor()).planes.min() > 0


@pytest.mark.parametrize("layout", layouts.LATTICES)
@pytest.mark.parametrize("degrees", [0, 25])
def test_ten_cells_with_faint_joints_stay_whole(layout, degrees):
    floor = photographed_floor(layout, FACES, np.random.default_rng(degrees), degrees)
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


def test_stones_that_the_edge_of_a_picture_cuts_are_not_whole():
    is_joint = (np.indices((100, 100)) % 40 == 30).any(0)
    planes = np.array([0 * is_joint, JOINT_GAIN * is_joint], np.float32)
    assert whole_stones(Sketch(planes, np.ones((100, 100), np.float32), 0))[1].tolist() == [39**2]
