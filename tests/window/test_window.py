"""The zip, installed in a fresh profile of a real Blender, and used through its window and its command."""

import os
import runpy
import shutil
import signal
import socket
import subprocess
from pathlib import Path

import pytest
from helpers import ROOT, load, run_python, sample_path

BLENDER = runpy.run_path(str(ROOT / "tools" / "window_blender.py"))["command"]()
pytestmark = pytest.mark.skipif(not BLENDER, reason="needs a Blender: see tools/window_blender.py")
IS_FOR_PICTURES = "TEXLOOM_PICTURES" in os.environ
SECONDS = 3000 if IS_FOR_PICTURES else 600  # for one story


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blender")
    assert run_python(ROOT / "tools" / "build_zip.py", folder).returncode == 0
    (folder / "profile").mkdir()
    environment = os.environ | {"BLENDER_USER_RESOURCES": str(folder / "profile"), "HOME": str(folder)}
    environment.pop("OCIO", None)  # Importing bpy may set it to a file that this Blender cannot read.
    environment["TEXLOOM_THREADS"] = "2"  # With one, a thread in Blender's own process could not be noticed.
    environment["XDG_CACHE_HOME"] = os.environ.get("XDG_CACHE_HOME", str(Path.home() / ".cache"))
    install = ["-c", "extension", "install-file", "-r", "user_default", "-e", *folder.glob("*.zip")]
    subprocess.run([*BLENDER, *install], env=environment, check=True)
    return environment


def test_the_command_runs_and_ctrl_c_stops_it(environment, tmp_path):
    command = [*BLENDER, "-c", "texloom", "synthesize", sample_path("wood"), "-o"]
    subprocess.run([*command, tmp_path / "a.jpg", "--size", "64"], env=environment, check=True)
    assert load(tmp_path / "a.jpg").shape == (64, 64, 3)
    slow = [*command, tmp_path / "b.png", "--size", "2048", "--method", "tensor"]
    with subprocess.Popen(slow, env=environment, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if "%" in line)
        process.send_signal(signal.SIGINT)
        assert "Cancelled" in process.stderr.read() and process.wait() == 130
    assert [path.name for path in tmp_path.iterdir()] == ["a.jpg"]


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="needs xvfb")
@pytest.mark.parametrize(
    ("story", "least_width", "width", "height"),
    [
        ("first_use", 1400, 1400, 900),
        ("every_job", 1600, 1920, 1200),
        ("art_direction", 900, 1300, 1350),
        ("interruptions", 1600, 1600, 900),
        ("five_stories", 900, 1400, 1250),
        ("every_label", 640, 900, 2700),
    ],
)
def test_with_the_mouse(environment, tmp_path, story, least_width, width, height):
    # Without a graphics card, much of a story's time goes to drawing the window's pixels.
    width = width if IS_FOR_PICTURES else least_width
    screen = f"-screen 0 {width}x{height}x24 -dpi 96 -nocursor -fbdir {tmp_path}"
    command = ["xvfb-run", "-a", "-s", screen, *BLENDER, "-noaudio", "--enable-event-simulate"]
    command += ["-p", "0", "0", str(width), str(height)]
    command += ["--python-use-system-env", "--python-expr", f"import {story}"]
    paths = {"PYTHONPATH": str(Path(__file__).parent), "SHOTS": str(tmp_path)}
    done = subprocess.run(command, capture_output=True, text=True, env=environment | paths, timeout=SECONDS)
    output = done.stdout + done.stderr
    assert "ALL STEPS PASSED" in output and "Traceback" not in output and "Error: Python" not in output, (
        output
    )


def test_offline_mode_refuses_a_scheduler(environment, tmp_path):
    (tmp_path / "jobs.toml").write_text('[[job]]\nkind = "stripes"\noutput = "a.png"')
    with socket.create_server(("127.0.0.1", 0)) as server:
        batch = ["batch", tmp_path / "jobs.toml", "--scheduler", f"127.0.0.1:{server.getsockname()[1]}"]
        done = subprocess.run(
            [*BLENDER, "--offline-mode", "-c", "texloom", *batch], env=environment, capture_output=True
        )
    assert done.returncode == 1 and b"without --offline-mode" in done.stderr
