"""What Windows and macOS do, simulated."""

import itertools
import ntpath
import os
import re
import sys
from functools import partial
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import bpy
import numpy as np
import pytest
from blender_helpers import run
from helpers import ROOT, run_python
from texloom.addon.batch import plan
from texloom.addon.batch.reading import read_batch
from texloom.addon.cli.main import main
from texloom.addon.files import exr, names, staging
from texloom.addon.files.names import blend_relative
from texloom.addon.media import products
from texloom.addon.media.images import path_of
from texloom.addon.ui.status import status
from texloom.core import memory


@pytest.fixture
def lock(monkeypatch):
    """Makes moves to names that match a pattern fail so many times."""
    monkeypatch.setattr(staging.time, "sleep", lambda seconds: None)

    def locked(pattern, times):
        failures = itertools.count(1)
        for name in ("replace", "rename"):

            def attempt(source, target, move=getattr(Path, name)):  # noqa: B008
                if target.match(pattern) and next(failures) <= times:
                    raise PermissionError(13, "Access is denied", str(source), None, str(target))
                return move(source, target)

            monkeypatch.setattr(Path, name, attempt)

    return locked


def test_a_lock_is_waited_for_and_finished_work_outlasts_it(photo_path, tmp_path, lock, capfd):
    lock("brief.png", 3)
    lock("held.png", 99)
    assert main(["make-tileable", str(photo_path), "-o", str(tmp_path / "brief.png")]) == 0
    assert main(["make-tileable", str(photo_path), "-o", str(tmp_path / "held.png"), "-q"]) == 1
    (kept,) = tmp_path.glob(".texloom-*/*.png")
    assert kept.read_bytes() == (tmp_path / "brief.png").read_bytes()
    assert f"held.png. The finished files are kept in {kept.parent}" in capfd.readouterr().err


@pytest.mark.parametrize("times", [2, 99])
def test_a_sequence_arrives_though_its_folder_is_locked(photo, tmp_path, lock, times):
    lock("marble_texloom", times)
    (image,) = run(
        bpy.ops.texloom.animate, exemplar=photo.name, width=32, height=32, frames=2, folder=str(tmp_path)
    )
    assert Path(image.filepath).with_name("frame_0002.png").exists() and not list(tmp_path.glob(".*"))


def test_a_sequence_that_cannot_be_placed_is_kept(photo, tmp_path, lock, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    lock("marble_texloom", 99)
    monkeypatch.setattr(staging.shutil, "copytree", refuse)
    with pytest.raises(RuntimeError, match="finished files are kept"):
        run(
            bpy.ops.texloom.animate,
            exemplar=photo.name,
            width=32,
            height=32,
            frames=2,
            folder=str(tmp_path / "frames"),
        )
    assert len(list(tmp_path.glob(".texloom-*/frame_*"))) == 2


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_result_too_large_to_pack_stays_on_disk(photo, tmp_path, monkeypatch, is_saved):
    monkeypatch.setattr(products, "MOST_PACKED_BYTES", 100)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    if is_saved:
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "scene.blend"))
    (image,) = run(bpy.ops.texloom.make_tileable, exemplar=photo.name)
    folder = tmp_path / ("textures" if is_saved else "Texloom") / "marble_texloom"
    assert path_of(image) == folder / "texture.png" and tuple(image.size) == (64, 64)
    assert image.filepath.startswith("//") == is_saved and any(
        "marble_texloom" in note for note in status.notes
    )


@pytest.mark.parametrize(
    "written", [r'"\\nas\tiles\wood.png"', r'"\\\\nas\\tiles\\wood.png"', r"'\\nas\tiles\wood.png'"]
)
def test_a_network_path_stays_one(tmp_path, monkeypatch, written):
    (tmp_path / "jobs.toml").write_text(f"[[job]]\nexemplar = {written}\noutput = 'a.png'")
    text = read_batch(tmp_path / "jobs.toml")["job"][0]["exemplar"]
    monkeypatch.setattr(plan, "os", SimpleNamespace(name="nt", path=ntpath))
    assert plan._path(text, PureWindowsPath("C:/project")) == PureWindowsPath(r"\\nas\tiles\wood.png")
    monkeypatch.setattr(plan, "os", SimpleNamespace(name="posix", path=os.path))
    with pytest.raises(ValueError, match="is a Windows path"):
        plan.load_plan(tmp_path / "jobs.toml")


def test_a_missing_drive_and_another_drive(tmp_path, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ValueError, match=r"drive of .* is missing"):
        patch.setattr(Path, "exists", lambda path: False)
        staging.make_staging(tmp_path / "out")
    monkeypatch.setattr(names, "os", SimpleNamespace(path=ntpath))
    assert blend_relative(PureWindowsPath("D:/a/b.png"), PureWindowsPath("C:/project")) == r"D:\a\b.png"
    assert blend_relative(PureWindowsPath("C:/project/b.png"), PureWindowsPath("C:/project")) == "//b.png"


def test_any_name_can_be_printed_to_a_legacy_pipe(tmp_path):
    (tmp_path / "jobs.toml").write_text("[[job]]\nexemplar = 'a.png'\noutput = '木.png'", "utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = run_python(ROOT / "__main__.py", "batch", tmp_path / "jobs.toml", "--check", env=environment)
    assert done.returncode == 0 and r"\u6728.png" in done.stdout


def test_exr_offsets_pass_two_gigabytes(monkeypatch):
    class Long(bytes):
        def __len__(self):
            return 2**30

    monkeypatch.setattr(exr, "parallel_map", lambda function, tops: [Long() for _ in tops])
    monkeypatch.setattr(np, "cumsum", partial(np.cumsum, dtype=np.int32))  # as numpy 1 does on Windows
    offsets = np.frombuffer(exr.encode_exr(np.zeros((64, 1, 3)))[-32:], "<u8")
    assert offsets[0] < 1000 and offsets[-1] - offsets[0] == 3 * 2**30


def test_free_memory_on_windows_and_macos(monkeypatch):
    def report(status):
        assert status[0] == 64
        status[1:5] = 16_000, 3000, 20_000, 5000
        return 1

    kernel = SimpleNamespace(kernel32=SimpleNamespace(GlobalMemoryStatusEx=report))
    monkeypatch.setattr(memory.ctypes, "windll", kernel, raising=False)
    monkeypatch.setattr(memory.subprocess, "run", lambda *_, **__: SimpleNamespace(stdout=b"16000\n25\n"))
    for platform, free in (("win32", 5000), ("darwin", 4000)):
        monkeypatch.setattr(memory, "sys", SimpleNamespace(platform=platform))
        assert memory.free_on_machine() == free


@pytest.mark.parametrize(
    "files",
    [
        {
            "cgroup": "0::/a/b",
            "a/b/memory.max": "max",
            "a/memory.max": "9000",
            "a/memory.current": "6000",
            "a/memory.stat": "anon 5\ninactive_file 1000",
        },
        {
            "cgroup": "5:cpu:/\n4:memory:/docker/x",
            "memory/memory.limit_in_bytes": "9000",
            "memory/memory.usage_in_bytes": "5000",
        },
    ],
)
def test_free_memory_in_a_container(tmp_path, monkeypatch, files):
    for name, text in files.items():
        path = tmp_path / ("proc/self" if name == "cgroup" else "sys/fs/cgroup") / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    (tmp_path / "proc/meminfo").write_text("MemAvailable:  100 kB\nSwapFree: 0 kB")
    monkeypatch.setattr(memory, "_ROOT", tmp_path)
    monkeypatch.setattr(memory, "sys", SimpleNamespace(platform="linux"))
    assert memory.free_memory() == 4000


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces it")
def test_a_limit_on_the_address_space_is_respected():
    code = "import resource; resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30)); "
    code += "from texloom import core; core.stripes(16384)"
    assert re.search(r"and [0-3]\.\d GB is free", run_python("-c", code).stderr)
