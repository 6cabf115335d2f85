import time
from contextlib import closing

import pytest
from texloom.addon.run.process import Worker
from texloom.addon.run.readers import FileReader
from texloom.addon.tasks import TASKS
from texloom.core.monitor import Monitor


@pytest.fixture
def start(photo_path, tmp_path):
    (tmp_path / "staging").mkdir()
    (tmp_path / "scratch").mkdir()

    def started(**given):
        request = TASKS["synthesize"].request(
            {"exemplar": photo_path, "method": "grouplet"} | given, FileReader()
        )
        return request, closing(Worker(request, tmp_path / "staging", tmp_path / "scratch"))

    return started


def finish(worker, monitor=None):
    while (products := worker.poll(monitor or Monitor())) is None:
        time.sleep(0.01)
    return products


def test_child_writes_what_running_in_place_writes(start, tmp_path):
    request, running = start(width=80, height=64)
    fractions, previews = [], []
    with running as worker:
        (product,) = finish(worker, Monitor(fractions.append, previews.append))
    assert [product] == TASKS["synthesize"].run(request, tmp_path, Monitor())
    assert (tmp_path / "staging" / product.file).read_bytes() == (tmp_path / product.file).read_bytes()
    assert fractions[-1] > 0.9 and previews[0].shape[2] == 3
    assert [path.name for path in (tmp_path / "scratch").iterdir()] == ["learned.pickle"]


def test_closing_leaves_nothing(start, tmp_path):
    with start(width=4096, height=4096)[1] as worker:
        assert worker.poll(Monitor()) is None
    assert worker.process.poll() is not None
    assert not [*(tmp_path / "scratch").iterdir(), *(tmp_path / "staging").iterdir()]


def test_a_killed_child_is_reported(start):
    with start(width=4096, height=4096)[1] as worker, pytest.raises(ValueError, match="was killed"):
        worker.process.kill()
        finish(worker)


def test_child_ends_when_its_parent_is_gone(start, tmp_path):
    with start(width=4096, height=4096)[1] as worker:
        worker.process.stdin.close()
        worker.process.stdin = None
        assert worker.process.wait() == 1
        assert not (tmp_path / "staging").exists()
