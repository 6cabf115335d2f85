"""Stones and bricks stay whole where no lattice says where their joints are."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from patterns import cell_boxes, photographed, rows_of
from scipy import ndimage, sparse, spatial
from surfaces import noise
from texloom import core
from texloom.core.transforms.masks import component_labels, linked_roots


def cobbles(shape, size, tilt=0.0):
    """Speckled grey stones in sand of the same brightness."""
    rng = np.random.default_rng(0)
    rows, columns = np.indices(shape) - np.array(shape)[:, None, None] / 2
    seen = np.dstack([rows, columns]) / (1 + tilt * rows[..., None] / shape[0])
    centres = np.mgrid[-1500:1500:size, -1500:1500:size].reshape(2, -1).T
    distances, _ = spatial.cKDTree(centres + rng.uniform(-0.35, 0.35, centres.shape) * size).query(seen, 2)
    sand = np.clip(4 - (distances[..., 1] - distances[..., 0]) / (0.05 * size), 0, 1)[..., None]
    speckle = 0.07 * noise(shape, 1.5)[..., None] + 0.04 * noise(shape, 6, 1)[..., None]
    return (0.45 + speckle + sand * [0.04, 0, -0.04]).astype(np.float32)


def stones_of(image):
    """The rows, areas and convexities of those that lie clear of the edges."""
    labels, _ = ndimage.label(ndimage.gaussian_filter(image[..., 0] - image[..., 2], 1) < 0.035)
    cut = np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])
    found = []
    for number, box in enumerate(ndimage.find_objects(labels), 1):
        points = np.argwhere(labels[box] == number)
        if number not in cut and len(points) > 200:
            found.append((box[0].start, len(points), len(points) / spatial.ConvexHull(points).volume))
    return np.array(found).T


@given(st.integers(0, 999), st.floats(0.2, 0.8))
def test_components_are_those_of_scipy(seed, share):
    mask = np.random.default_rng(seed).random((23, 31)) < share
    ours, (theirs, count) = component_labels(mask), ndimage.label(mask)
    assert ours.max() + 1 == count == len(set(zip(ours[mask], theirs[mask], strict=True)))
    assert (ours[~mask] == -1).all()


@given(st.integers(0, 999), st.integers(0, 60))
def test_linked_nodes_get_the_lowest_of_scipys_component(seed, links):
    first, second = np.random.default_rng(seed).integers(40, size=(2, links))
    graph = sparse.coo_array((np.ones(links), (first, second)), (40, 40))
    labels = sparse.csgraph.connected_components(graph, directed=False)[1]
    assert np.array_equal(linked_roots(40, first, second), (labels[:, None] == labels).argmax(0))


def test_a_fine_texture_is_made_of_its_usual_part():
    shape = 1000, 1300
    is_odd = np.indices(shape)[1] > 830
    grey = 0.5 + 0.08 * np.where(is_odd, noise(shape, (0.6, 2.5), 1), noise(shape, 0.7))
    maps = {"color": grey[..., None], "other_odd": is_odd[..., None] * 1.0}
    assert core.synthesize(maps, 900, lighting="keep", strays="keep")["other_odd"].mean() < 0.03


def test_cuts_do_not_merge_stones_that_only_a_tint_parts():
    photo = cobbles((560, 700), 70)
    tiles = [core.synthesize(photo, 760, seed=seed, straighten=False) for seed in (0, 1)]
    wrapped = [np.pad(tile, [(0, 120), (0, 120), (0, 0)], "wrap") for tile in tiles]
    _, areas, convexities = np.concatenate(list(map(stones_of, wrapped)), 1)
    assert areas[convexities < 0.85].sum() < 0.22 * areas.sum()  # twice that if cuts ignore the joints


def test_a_gentle_slant_is_told_from_the_sizes_of_stones():
    def near_over_far(image):
        rows, areas, _ = stones_of(image)
        return areas[rows > np.quantile(rows, 0.7)].mean() / areas[rows < np.quantile(rows, 0.3)].mean()

    slanted, level = cobbles((640, 800), 60, tilt=0.35), cobbles((640, 800), 60)
    assert 0.87 < near_over_far(core.prepare(slanted)) < 1.15 < 1.6 < near_over_far(slanted)
    assert np.array_equal(core.prepare(level, lighting="keep", strays="keep"), level)


def head_joint_lengths(tile):
    is_joint = tile[..., 0] < 0.45
    is_bed = is_joint.mean(1) > 0.3
    is_head = np.roll(is_joint & ~is_bed[:, None], -is_bed.argmax(), 0)
    is_head = np.roll(is_head, -is_head.sum(0).argmin(), 1)  # The edge of the tile must not part a joint.
    return np.array([rows.stop - rows.start for rows, _ in ndimage.find_objects(ndimage.label(is_head)[0])])


@pytest.mark.parametrize(("height", "turned"), [(26, False), (34, True), (60, False), (80, True)])
def test_uneven_bricks_have_whole_joints_and_the_lengths_of_the_photo(height, turned):
    photo = rows_of([height], (60, 130), (480, 600), roll=0.03)
    made = core.synthesize(photo.swapaxes(0, 1) if turned else photo, 720)
    made = made.swapaxes(0, 1) if turned else made
    joints, bricks = head_joint_lengths(made), cell_boxes(np.tile(made, (1, 2, 1)))[:, 2]
    assert joints[joints > 3].min() > 0.75 * height
    assert bricks.min() > 42 and np.quantile(bricks, 0.97) < 160


def test_tileable_photo_leaves_no_sliver_and_keeps_its_middle():
    photo = rows_of([30], (70, 130))
    made = core.make_tileable(photo)
    assert cell_boxes(np.tile(made, (1, 2, 1)))[:, 2].min() > 30
    assert np.array_equal(made[70:-70, 70:-70], photo[70:-70, 70:-70])


def test_a_crease_in_a_lattice_is_not_copied():
    photo = photographed("squares", (480, 640), unit=25)
    photo[:, 300:345] = np.roll(photo[:, 300:345], 14, 0)
    alpha = np.ones((480, 640, 1), np.float32)
    alpha[:, 305:340] = 0.999  # too faint to steer the pieces, and shows where they came from
    made = core.synthesize(np.dstack([photo, alpha]), 1100)
    assert np.mean(made[..., 3] < 0.9993) < 0.002


def test_the_stones_of_a_narrow_strip_are_not_taken_for_light():
    strip = (0.45 * np.exp(0.35 * noise((200, 1600), 22)) * np.linspace(0.6, 1.2, 1600))[..., None].clip(0, 1)
    made = core.prepare(strip, lighting="auto", evenness=0.55)
    assert np.log(made + 0.03).std() > 0.2
