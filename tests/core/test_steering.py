import numpy as np
import pytest
from helpers import degrees_off, sample, worst_seam
from texloom import core
from texloom.core.inputs.flows import FlowInputs, flow_for
from texloom.core.settings.flow import FlowSettings

ROWS, COLUMNS = np.mgrid[:192, :192]
CIRCLING = np.angle((COLUMNS - 96) + 1j * (96 - ROWS)) + np.pi / 2
TURN = np.linspace(0, 2 * np.pi, 40)


def steered(**options):
    return core.synthesize(sample("wood", 200), 192, **options)


@pytest.mark.parametrize(
    ("options", "flow"),
    [
        ({"geometry": "angle", "angle": 0.7}, 0.7),
        ({"geometry": "waves", "wave_count": 1}, np.arctan(0.8 * np.cos(COLUMNS * 2 * np.pi / 192))),
        ({"geometry": "rings", "singular_points": 1}, CIRCLING),
        ({"guide": 0.5 + 0.5 * np.sin((ROWS + COLUMNS)[:64, :64] * 0.5)}, np.pi / 4),
        ({"geometry": "flow_map", "guide": np.full((8, 8, 3), (0.2, 0.8, 0))}, 3 * np.pi / 4),
        ({"strokes": [[(0.1, 0.1), (0.5, 0.5)], [(0.9, 0.6), (0.6, 0.3)]]}, np.pi / 4),
    ],
)
def test_texture_and_drawing_follow_each_source(options, flow):
    made = steered(**options)
    assert degrees_off(made, flow) < 5 and worst_seam(made) < 2
    assert degrees_off(core.streamlines(None, 192, **options), flow) < 5


def test_drawing_shows_the_synthesized_flow_of_that_seed():
    photo = sample("marble", 320)
    drawing = core.streamlines(photo, 256, seed=3)[..., 0]
    right, down = np.gradient(drawing)[::-1]
    flow = np.angle(-((right - 1j * down) ** 2)) / 2
    assert 2 * degrees_off(core.synthesize(photo, 256, seed=3), flow) < degrees_off(
        core.synthesize(photo, 256, seed=4), flow
    )


def test_a_guide_implies_its_geometry_unless_one_is_given():
    guide = np.rot90(sample("wood"))
    implied, natural = (
        core.streamlines(sample("wood"), 64, guide=guide, **given)
        for given in ({}, {"geometry": "synthesized"})
    )
    assert np.array_equal(implied, core.streamlines(None, 64, guide=guide, geometry="image"))
    assert np.array_equal(natural, core.streamlines(sample("wood"), 64)) and not np.array_equal(
        implied, natural
    )


def test_strokes_give_a_smooth_field_through_them():
    circle = np.c_[0.5 + 0.25 * np.cos(TURN), 0.5 + 0.25 * np.sin(TURN)]
    field = flow_for(
        None, FlowSettings(width=192, height=192, geometry="strokes"), FlowInputs(strokes=[circle])
    ).orientation
    on_stroke = np.abs(np.hypot(ROWS - 96, COLUMNS - 96) - 48) < 3
    assert np.abs(np.angle(field * np.exp(-2j * CIRCLING)))[on_stroke].max() < 0.25
    assert np.median(np.abs(field[0] - field[-1])) < 0.2


@pytest.mark.parametrize("geometry", ["rings", "knots", "whirls"])
@pytest.mark.parametrize("count", [1, 4])
def test_presets_have_the_asked_number_of_centres(geometry, count):
    field = flow_for(
        None, FlowSettings(width=192, height=192, geometry=geometry, singular_points=count), FlowInputs()
    ).directions((97, 97))
    corners = [np.roll(field, shift, (0, 1)) for shift in ((0, 0), (0, 1), (1, 1), (1, 0), (0, 0))]
    winding = sum(np.angle(a / b) for a, b in zip(corners, corners[1:], strict=False)) / (2 * np.pi)  # noqa: RUF007
    # Between the centres the field may close into a loop of its own, but never more often.
    assert count <= (winding > 0.5).sum() <= (count if geometry == "knots" else 3 * count)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"geometry": "image"}, "needs a guide"),
        ({"geometry": "strokes"}, "no strokes"),
        ({"strokes": [[1, 2, 3]]}, "list of"),
        ({"geometry": "flow_map", "guide": np.zeros((8, 8))}, "grey"),
        ({"geometry": "flow_map", "guide": np.full((8, 8, 3), 0.5)}, "still"),
    ],
)
def test_bad_guides_name_their_cause(options, words):
    with pytest.raises(ValueError, match=words):
        steered(**options)
