"""What is cached, skipped or taken in strips gives the same as the plain way."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, load, sample
from scipy import ndimage
from texloom import core
from texloom.core import cache
from texloom.core.inputs import exemplar
from texloom.core.models.grouplet import frame
from texloom.core.models.grouplet.model import GroupletModel
from texloom.core.monitor import Monitor
from texloom.core.photo.preparation import Preparation
from texloom.core.settings.relief import ReliefSettings
from texloom.core.transforms import resizing
from texloom.core.transforms.areas import filled_from_elsewhere
from texloom.core.transforms.histogram import Curve, thinned_places
from texloom.core.transforms.masks import near_border
from texloom.core.transforms.steerable import SteerablePyramid


def noise(shape, sigma=0):
    return ndimage.gaussian_filter(np.random.default_rng(0).standard_normal(shape, np.float32), sigma)


def forget():
    for known in (cache.readings, cache.photos, cache.models):
        known.entries.clear()


def calls_of(name, monkeypatch):
    calls, step = [], getattr(Preparation, name)
    monkeypatch.setattr(Preparation, name, lambda *given: calls.append(1) or step(*given))
    return calls


@pytest.mark.parametrize("options", [{}, {"lighting": "keep", "straighten": False}])
def test_the_next_seed_skips_preparation_and_is_what_a_first_run_gives(options, monkeypatch):
    photo, runs = load(ROOT / "samples" / "bricks.jpg"), calls_of("apply", monkeypatch)
    photo *= np.linspace(0.4, 1, photo.shape[1], dtype=np.float32)[:, None]

    def make(seed):
        notes = []
        return core.synthesize(photo, 256, seed=seed, note=notes.append, **options), notes

    forget()
    make(1)[0].fill(0)
    warm, warm_notes = make(2)
    assert len(runs) == 1
    forget()
    cold, cold_notes = make(2)
    assert np.array_equal(warm, cold) and warm_notes == cold_notes and len(cold_notes) > 1


def test_another_size_reads_the_photo_no_second_time_and_gives_what_a_first_run_does(monkeypatch):
    photo, readings, notes = load(ROOT / "samples" / "bricks.jpg"), calls_of("read", monkeypatch), []
    forget()
    core.synthesize(photo, 200)
    warm = core.synthesize(photo, (320, 240), note=notes.append)
    assert len(readings) == 1
    forget()
    assert np.array_equal(warm, core.synthesize(photo, (320, 240), note=notes.append))
    assert notes[: len(notes) // 2] == notes[len(notes) // 2 :]


def test_preparation_can_be_cancelled_between_its_steps_and_leaves_nothing_half_made(monkeypatch):
    photo = load(ROOT / "samples" / "bricks.jpg")
    forget()
    wanted = core.synthesize(photo, 128)
    applied, cancelled = calls_of("apply", monkeypatch), 0
    while not applied:
        forget()
        answers = iter(range(cancelled))
        with pytest.raises(StopIteration):
            core.synthesize(photo, 128, progress=lambda _, answers=answers: next(answers))
        cancelled += 1
    assert cancelled > 3 and np.array_equal(core.synthesize(photo, 128), wanted)


def test_any_change_to_the_photo_its_mask_or_its_settings_is_noticed():
    photo, mask = sample("wood").copy(), np.zeros((128, 128), bool)
    results = [core.prepare(photo).copy()]
    photo[60, 60] = 1
    results.append(core.prepare(photo))
    for columns in (20, 40):
        mask[40:60, :columns] = True
        results.append(core.prepare(photo, ignore=mask))
    results += [core.prepare(photo, lighting="even"), core.prepare(photo, crop_top=0.1)]
    assert len({result.tobytes() for result in results}) == len(results)


def test_bytes_give_what_their_floats_give():
    photo = sample("marble")
    as_bytes = np.rint(photo * 255).astype(np.uint8)
    assert np.array_equal(core.synthesize(as_bytes, 96), core.synthesize(photo, 96))


@pytest.mark.parametrize("is_planned", [False, True])
def test_grouplets_in_strips_are_those_of_the_whole_band(is_planned, monkeypatch):
    band, directions = noise((650, 48)), np.exp(40j * noise((650, 48), 12)).astype(np.complex64)
    clip = Curve.through(np.array([-1, 1]), np.array([-1, 1]))
    whole = frame.plan_grouplets(directions, 3)
    wanted = whole.reconstruct([clip(layer) for layer in whole.analyze(band)])
    monkeypatch.setattr(frame, "_STRIP_PIXELS", 1000)
    level = frame.Level(directions, 3, [])
    assert len(level.planned().plans) == 5
    made = (level.planned() if is_planned else level).changed(band, lambda layers: [clip] * len(layers))
    # Children merge in the order of their rows, which differs where a strip wraps around.
    assert np.abs(made - wanted)[32:-32].max() < 0.002 and np.abs(made - wanted).mean() < 0.002
    assert np.abs(wanted - band).mean() > 0.1


def test_only_a_photo_with_fine_lines_gets_all_passes():
    def passes(plane):
        photo = exemplar.Exemplar.plain(plane[None])
        return sum(GroupletModel.learn(photo.planes, False, 0, photo.photo_flow.flow).passes)

    hair, grain_of_a_sensor, blurred = (noise((128, 128), sigma) for sigma in ((0.5, 6), 0.5, (4, 20)))
    assert passes(hair) > passes(grain_of_a_sensor) == passes(blurred)


@pytest.mark.parametrize("method", ["grouplet", "tree", "tensor"])
def test_threads_that_share_strips_change_no_pixel(method, monkeypatch):
    monkeypatch.setattr(frame, "_STRIP_PIXELS", 1 << 16)
    results = []
    for threads in ("1", "3"):
        monkeypatch.setenv("TEXLOOM_THREADS", threads)
        results.append(core.synthesize(sample("wood", 64)[..., 0], (512, 640), method))
    assert np.array_equal(*results)


def test_bands_changed_one_at_a_time_are_as_if_all_were_there():
    plane, pyramid = noise((50, 70)), SteerablePyramid.plan((50, 70), 2)

    def change(layer, number, band):
        return np.maximum(band, -0.02 * (1 + layer + number))

    layers = [
        [change(at, *one) for one in enumerate(layer)] for at, layer in enumerate(pyramid.analyze(plane))
    ]
    np.testing.assert_allclose(pyramid.changed(plane, change), pyramid.reconstruct(layers), atol=1e-5)


def test_a_large_field_is_enlarged_like_a_small_one(monkeypatch):
    plain = resizing.resize_linear(noise((2, 30, 20)), (700, 300))
    monkeypatch.setattr(resizing, "LARGE_PLANE", 1)
    assert np.array_equal(resizing.resize_linear(noise((2, 30, 20)), (700, 300)), plain)


@pytest.mark.parametrize("reach", [2, 4])
def test_pixels_near_a_border(reach):
    mask = noise((60, 80), 5) > 0
    distances = ndimage.distance_transform_edt(mask) + ndimage.distance_transform_edt(~mask)
    is_near = np.isin(np.arange(mask.size), near_border(mask, reach)).reshape(mask.shape)
    assert is_near[distances <= reach].all() and not is_near[distances > 1.5 * reach].any()


@pytest.mark.parametrize("level", [-0.02, 0.02])
def test_thinned_places_lie_evenly_within_the_mask(level):
    mask = noise((200, 300), 5) > level
    places = thinned_places(mask, 2000)
    assert mask.take(places).all() and 1000 < len(places) < 2100
    assert np.mean(divmod(places, 300), 1) == pytest.approx(np.mean(np.nonzero(mask), 1), abs=4)


def test_a_quick_fill_has_the_detail_of_the_known_pixels_and_none_of_the_others():
    planes, is_known = noise((1, 120, 90)), noise((120, 90), 12) > -0.005
    filled = filled_from_elsewhere(np.where(is_known, planes, 99), is_known)
    assert 0.3 < is_known.mean() < 0.8 and np.array_equal(filled[:, is_known], planes[:, is_known])
    assert filled.max() <= planes.max() and filled[:, ~is_known].std() == pytest.approx(1, abs=0.06)


def test_a_whole_material_holds_neither_its_photo_nor_its_colours_twice():
    plain = exemplar.Exemplar.plain(sample("wood", 48).transpose(2, 0, 1).copy())
    whole = plain.with_guesses(ReliefSettings(derive=True), Monitor())
    assert np.shares_memory(plain.planes, whole.planes) and np.array_equal(plain.planes, whole.planes[:3])
    spare = whole.planes.copy()
    color = whole.finish(spare, is_spare=True)["color"]
    assert np.shares_memory(color, spare) and color.flags.c_contiguous
    assert np.array_equal(color, sample("wood", 48))


@pytest.mark.parametrize("usable", [None, np.pad(np.ones((40, 40), bool), 4)])
def test_a_photo_is_measured_once_for_all_its_copies(usable):
    photo = replace(exemplar.Exemplar.plain(noise((1, 48, 48))), usable=usable)
    assert replace(photo).traits is replace(photo).traits
