import os
import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.mark.skipif(
    not (shutil.which("blender") and shutil.which("xvfb-run")), reason="needs blender and xvfb"
)
def test_panel_in_a_real_window(tmp_path):
    command = ["xvfb-run", "-a", "-s", "-screen 0 1920x1080x24", "blender", "--factory-startup", "-noaudio"]
    command += ["--enable-event-simulate", "-p", "0", "0", "1920", "1080"]
    command += ["--python", Path(__file__).with_name("drive.py"), "--", tmp_path]
    # A distribution's Blender takes the first Python on the path for its own.
    path = os.pathsep.join([str(Path(shutil.which("blender")).parent), os.defpath])
    environment = os.environ | {"LIBGL_ALWAYS_SOFTWARE": "1", "PATH": path, "TMPDIR": str(tmp_path)}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=400)
    output = done.stdout + done.stderr
    assert "ALL STEPS PASSED" in output and "Traceback" not in output, output
