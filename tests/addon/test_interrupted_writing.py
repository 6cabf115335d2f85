"""However the writing of an output is stopped, each old file is whole, and the next run works."""

import ctypes
import errno
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import bpy
import numpy as np
import pytest
from blender_helpers import run, write_photo
from helpers import ROOT
from stage import bricks, write_set
from texloom.addon.batch.ledger import Ledger
from texloom.addon.cli.main import main
from texloom.addon.errors import EXPECTED
from texloom.addon.files import owners, staging
from texloom.addon.files.wav import encode_wav
from texloom.addon.run.command import Command
from texloom.addon.run.to_files import run_command
from texloom.core.monitor import Monitor

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals or limits that Windows lacks")
TEXLOOM = [sys.executable, str(ROOT / "__main__.py")]
_watchers = []


def _audit(event, arguments):
    is_writing = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if _watchers and (is_writing or event in ("os.rename", "os.mkdir")):
        watcher = _watchers.pop()  # It may write files of its own.
        try:
            watcher(str(arguments[0]))
        finally:
            _watchers.append(watcher)


sys.addaudithook(_audit)


@contextmanager
def before_each_write(folder, action):
    _watchers.append(lambda path: path.startswith(str(folder)) and action())
    try:
        yield
    finally:
        _watchers.clear()


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    visible = (
        path for path in files if not any(part.startswith(".") for part in path.relative_to(folder).parts)
    )
    return {path.relative_to(folder): path.read_bytes() for path in visible}


COMMANDS = {
    "set": "synthesize {set} -o {out}/a.png --maps files --size 24",
    "jpeg": "synthesize {photo} -o {out}/a.jpg --size 24 --method gaussian",
    "engine": "synthesize {set} -o {out} --maps files --size 24 --export unity",
    "sequence": "animate {photo} -o {out} --size 24 --frames 2 --method patch",
    "mp4": "animate {photo} -o {out}/a.mp4 --size 24 --frames 2 --method patch",
    "texton": "texton {photo} -o {out}/a.texton",
    "sound": "sound {sound} -o {out}/a.wav --seconds 0.5",
}


class Outputs:
    """Each kind is written into `out`, and says whether that worked."""

    def __init__(self, folder):
        self.out, self.photo = folder / "out", write_photo(folder, side=64)
        (folder / "rain.wav").write_bytes(
            encode_wav(np.random.default_rng(0).normal(0, 0.1, (9000, 1)), 8000)
        )
        self.paths = {
            "photo": self.photo,
            "set": write_set(folder, *bricks((32, 32))[:2]),
            "sound": folder / "rain.wav",
        }
        self.out.mkdir()

    def arguments(self, kind):
        return [word.format(out=self.out, **self.paths) for word in COMMANDS[kind].split()]

    def write(self, kind, seed):
        if kind in COMMANDS:
            varied = f"--side={13 + 2 * seed}" if kind == "texton" else f"--seed={seed}"
            return main([*self.arguments(kind), varied, "--overwrite", "-q"]) == 0
        try:
            getattr(self, kind)(seed)
        except (*EXPECTED, RuntimeError) as error:
            assert "Traceback" not in str(error)
            return False
        return True

    def batch(self, seed):
        """As a batch's child does it."""
        (self.out / ".texloom").mkdir(exist_ok=True)
        with staging.staged(self.out) as folder:
            arguments = {"exemplar": str(self.photo), "width": 24, "height": 24, "seed": seed}
            products = run_command(Command("synthesize", arguments, folder / "a.png"), False, Monitor())
            Ledger(self.out / "a.png", self.out / "jobs.toml").publish(folder, str(seed), products, False)

    def saved(self, seed):
        run(
            bpy.ops.texloom.synthesize,
            exemplar=self.paths["set"],
            maps="FILES",
            width=24,
            height=24,
            seed=seed,
        )
        bpy.ops.texloom.save(filepath=str(self.out / "a.png"), check_existing=False)


KINDS = [*COMMANDS, "batch", "saved"]


@pytest.fixture
def outputs(tmp_path):
    return Outputs(tmp_path)


@pytest.mark.parametrize("kind", KINDS)
def test_a_kill_at_any_step_leaves_whole_files_and_the_next_run_clears_up(
    outputs, kind, tmp_path, monkeypatch
):
    """A kill leaves the disk as it is at that moment, so a copy of the folder stands for one."""
    assert outputs.write(kind, 1)
    old, copies = contents(outputs.out), []
    with before_each_write(
        outputs.out, lambda: copies.append(shutil.copytree(outputs.out, tmp_path / f"{len(copies)}"))
    ):
        assert outputs.write(kind, 2)
    new = contents(outputs.out)
    assert len(copies) > 2 and old != new
    for copy in copies:
        left = contents(copy)
        assert left.keys() == old.keys() and all(
            data in (old[name], new[name]) for name, data in left.items()
        )
        shutil.rmtree(outputs.out)
        copy.rename(outputs.out)
        with monkeypatch.context() as patch:
            abandoned = set(outputs.out.glob(".texloom-*"))
            patch.setattr(staging, "has_ended", lambda _, some=abandoned: any(map(os.path.exists, some)))
            assert outputs.write(kind, 2)
        assert contents(outputs.out) == new and not list(outputs.out.glob(".texloom-*"))


@pytest.mark.parametrize("fault", [errno.ENOSPC, errno.EROFS])
@pytest.mark.parametrize("kind", KINDS)
def test_a_disk_that_fills_or_turns_read_only_at_any_step(outputs, kind, fault, tmp_path):
    assert outputs.write(kind, 2)
    new = contents(outputs.out)
    assert outputs.write(kind, 1)
    old, start, failures = contents(outputs.out), shutil.copytree(outputs.out, tmp_path / "start"), 0
    while True:
        allowed = iter(range(failures))

        def write(allowed=allowed):
            if next(allowed, None) is None:
                raise OSError(fault, os.strerror(fault))

        with before_each_write(outputs.out, write):
            if outputs.write(kind, 2):
                break
        left, failures = contents(outputs.out), failures + 1
        assert left.keys() == old.keys() and all(
            data in (old[name], new[name]) for name, data in left.items()
        )
        assert outputs.write(kind, 2) and contents(outputs.out) == new
        shutil.rmtree(outputs.out)
        shutil.copytree(start, outputs.out)
    assert failures > 2 and contents(outputs.out) == new


@contextmanager
def files_limited_to(size):
    """Blender's own writers then meet what they would on a full disk."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@posix_only
@pytest.mark.parametrize("ending", ["mp4", "jpg", "tga", "webp", "blend"])
def test_what_blender_cuts_short_is_noticed(tmp_path, ending, capsys):
    from texloom.addon.media.image_files import convert_file
    from texloom.addon.media.movies import write_movie
    from texloom.addon.media.scenes import write_blend

    photo, target = write_photo(tmp_path, side=128), tmp_path / f"a.{ending}"
    formats = {"jpg": "JPEG", "tga": "TARGA", "webp": "WEBP"}

    def write():
        if ending == "mp4":
            return write_movie([photo] * 3, target, 24)
        return (
            convert_file(photo, target, formats[ending])
            if ending in formats
            else write_blend(target, {*bpy.data.meshes})
        )

    write()
    size = target.stat().st_size
    for limit in (size // 2, size - 9):
        target.unlink(missing_ok=True)
        with pytest.raises(ValueError, match=r"cut short|could not write"), files_limited_to(limit):
            write()


def _without_the_right_to_write_anywhere():
    ctypes.CDLL(None).prctl(24, 1)  # This takes that right from root, and fails harmlessly for others.


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets root give up its rights so")
@pytest.mark.parametrize("kind", ["set", "sequence"])
def test_a_read_only_folder_is_named_and_keeps_its_files(outputs, kind):
    assert outputs.write(kind, 1)
    old = contents(outputs.out)
    outputs.out.chmod(0o555)
    command = [*TEXLOOM, *outputs.arguments(kind), "--overwrite"]
    done = subprocess.run(
        command, capture_output=True, text=True, preexec_fn=_without_the_right_to_write_anywhere
    )
    outputs.out.chmod(0o755)
    assert done.returncode == 1 and "Cannot write in" in done.stderr and contents(outputs.out) == old


@pytest.mark.parametrize("road", ["command", "batch"])
@pytest.mark.parametrize(
    "name", [pytest.param("SIGTERM", marks=posix_only), pytest.param("SIGHUP", marks=posix_only), "kill"]
)
def test_a_signal_leaves_no_hidden_folder_and_a_later_run_clears_a_kills(outputs, name, road):
    jobs = outputs.photo.with_name("jobs.toml")
    jobs.write_text('[[job]]\nexemplar = "marble.png"\nsize = 2048\nmethod = "tensor"\noutput = "out/a.png"')
    slow = ["synthesize", outputs.photo, "-o", outputs.out / "a.png", "--size", "2048", "--method", "tensor"]
    # Under `nohup`, the command would inherit that this signal is ignored.
    heed = (lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)) if name == "SIGHUP" else None
    with subprocess.Popen(
        [*TEXLOOM, *(slow if road == "command" else ["batch", jobs])], stderr=subprocess.PIPE, preexec_fn=heed
    ) as process:
        while not list(outputs.out.rglob(".texloom-*")):
            assert process.poll() is None
            time.sleep(0.02)
        time.sleep(0.3)
        assert outputs.write("texton", 1) and list(
            outputs.out.rglob(".texloom-*")
        )  # A running one is left alone.
        process.kill() if name == "kill" else process.send_signal(getattr(signal, name))
        assert name == "kill" or (process.wait() == 130 and not list(outputs.out.rglob(".texloom-*")))
    assert outputs.write("texton", 1) and not list(outputs.out.glob(".texloom-*"))
    assert owners.has_ended(process.pid) and not (outputs.out / "a.png").exists()


def test_finished_files_that_could_not_be_placed_are_never_cleared(tmp_path, monkeypatch):
    kept = staging.make_staging(tmp_path)
    staging.UnplacedError(OSError(errno.EACCES, "Denied"), kept)
    monkeypatch.setattr(staging, "has_ended", lambda _: True)
    assert {staging.make_staging(tmp_path), kept} == set(tmp_path.iterdir())
