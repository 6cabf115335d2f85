import os
import sys
import time
from contextlib import closing

import numpy as np
import pytest
from texloom.addon.media.movies import write_movie
from texloom.addon.run.blender import SCRIPT
from texloom.addon.run.file_reader import FileReader
from texloom.addon.run.here import run_request
from texloom.addon.run.process import Worker, end_idle_child
from texloom.addon.run.protocol import load_request, save_request
from texloom.addon.tasks import TASKS
from texloom.core.monitor import Monitor


@pytest.fixture
def start(photo_path, tmp_path):
    (tmp_path / "staging").mkdir()
    (tmp_path / "scratch").mkdir()

    def started(*launcher, **given):
        request = TASKS["synthesize"].request(
            {"exemplar": photo_path, "method": "grouplet"} | given, FileReader()
        )
        return request, closing(Worker(request, tmp_path / "staging", tmp_path / "scratch", *launcher))

    yield started
    end_idle_child()


def finish(worker, monitor=None):
    while (products := worker.poll(monitor or Monitor())) is None:
        time.sleep(0.01)
    return products


def test_child_writes_what_running_in_place_writes(start, tmp_path):
    request, running = start(width=80, height=64)
    fractions, previews = [], []
    with running as worker:
        (product,) = finish(worker, Monitor(fractions.append, previews.append))
    assert [product] == run_request(request, tmp_path, Monitor())
    assert (tmp_path / "staging" / product.file).read_bytes() == (tmp_path / product.file).read_bytes()
    assert fractions[-1] > 0.9 and previews[0].shape[2] == 3
    end_idle_child()
    assert not [*(tmp_path / "scratch").iterdir()]


def test_a_child_stays_for_the_next_job_and_is_replaced_if_it_has_died(start):
    children = []
    for seed in range(3):
        with start(width=32, height=32, seed=seed)[1] as worker:
            assert finish(worker)
        children.append(worker.process)
        if seed == 1:
            worker.process.kill()
            worker.process.wait()
    assert children[0] is children[1] is not children[2]


def test_an_idle_child_ends_with_its_parent_and_leaves_the_products(start, tmp_path):
    with start(width=32, height=32)[1] as worker:
        (product,) = finish(worker)
    worker.process.stdin.close()
    worker.process.stdin = None
    worker.process.wait()
    assert (tmp_path / "staging" / product.file).exists()
    # Windows removes no open file, and the child's log is open to its end.
    left = {path.name for path in (tmp_path / "scratch").rglob("*")}
    assert left == ({"log.txt", worker._child.folder.name} if os.name == "nt" else set())


def test_closing_leaves_nothing(start, tmp_path):
    with start(width=4096, height=4096)[1] as worker:
        assert worker.poll(Monitor()) is None
    assert worker.process.poll() is not None
    assert not [*(tmp_path / "scratch").iterdir(), *(tmp_path / "staging").iterdir()]


def test_a_killed_child_is_reported(start):
    with (
        start(width=4096, height=4096)[1] as worker,
        pytest.raises(ValueError, match="crashed: exit code 1" if os.name == "nt" else "was killed"),
    ):
        worker.process.kill()
        finish(worker)


ON_A_SLOW_DISK = f"""
import runpy, shutil, time
remove = shutil.rmtree
shutil.rmtree = lambda *given, **options: remove(*given, **options) or time.sleep(0.7)
runpy.run_path({str(SCRIPT)!r}, run_name="__main__")
"""


def test_child_ends_when_its_parent_is_gone(start, tmp_path):
    """Its job fails as soon as the first folder is removed."""
    with start([sys.executable, "-c", ON_A_SLOW_DISK], width=4096, height=4096)[1] as worker:
        worker.process.stdin.close()
        worker.process.stdin = None
        assert worker.process.wait() == 1
        assert not (tmp_path / "staging").exists()


def test_a_locked_preview_is_passed_over(start, monkeypatch):
    tries = []

    def locked(path):
        tries.append(path)
        raise PermissionError

    with start(width=80, height=64)[1] as worker:
        monkeypatch.setattr(np, "load", locked)
        assert finish(worker, Monitor(on_preview=print)) and tries


def test_a_request_crosses_over_without_pickles(photo_path, tmp_path):
    """Their arrays name modules that another version of numpy lacks."""
    request = TASKS["synthesize"].request({"exemplar": photo_path, "gloss_map": photo_path}, FileReader())
    (tmp_path / "job").mkdir()
    save_request(request, tmp_path / "job")
    assert not any(b"numpy." in path.read_bytes() for path in (tmp_path / "job").iterdir())
    loaded = load_request(tmp_path / "job")
    assert (loaded.recipe, loaded.notes) == (request.recipe, request.notes)
    assert np.array_equal(loaded.photo()["roughness"], request.photo()["roughness"])


def test_a_cancelled_movie_leaves_no_frames(photo_path, tmp_path, monkeypatch):
    write_movie([photo_path] * 100, tmp_path / "clip.mp4", 24)
    (tmp_path / "staging").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    request = TASKS["movie"].request({"clip": tmp_path / "clip.mp4"}, FileReader())
    with closing(Worker(request, tmp_path / "staging", tmp_path)) as worker:
        while not any("0000001.exr" in files for _, _, files in os.walk(tmp_path)):
            assert worker.poll(Monitor()) is None
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["clip.mp4", "marble.png", "staging"]
