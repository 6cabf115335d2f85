import os
import re
import shutil
import sysconfig
import tomllib
import zipfile
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, run_python, sample_path
from packaging.requirements import Requirement

FROM_ZIP_TO_RENDER = """
import sys, bpy, numpy as np
zip_path, photo, folder = sys.argv[1:]
from blender_helpers import emitter, pixels_of, render, reopen, run

bpy.ops.extensions.package_install_files(filepath=zip_path, repo="user_default", enable_on_install=True)
assert "bl_ext.user_default.texloom" in bpy.context.preferences.addons and "texloom" not in sys.modules
emitter()
name = bpy.data.images.load(photo).name
name = run(bpy.ops.texloom.synthesize, exemplar=name, width=96, height=96, material="ACTIVE")[0].name
assert len(run(bpy.ops.texloom.synthesize, exemplar=photo, width=96, height=96, derive=True)) == 5
reopen(folder + "/scene.blend")
bpy.ops.preferences.addon_disable(module="bl_ext.user_default.texloom")
assert not hasattr(bpy.context.scene, "texloom")
seen = render(folder + "/render.png", 96)
np.savez(folder + "/seen.npz", render=seen, image=pixels_of(bpy.data.images[name]))
"""


def test_zip_installs_generates_reopens_and_renders(tmp_path):
    built = run_python(ROOT / "tools" / "build_zip.py", tmp_path)
    assert built.returncode == 0, built.stdout + built.stderr
    (archive,) = tmp_path.glob("*.zip")
    tops = {name.split("/")[0] for name in zipfile.ZipFile(archive).namelist()}
    assert tops == {
        "LICENSE",
        "README.md",
        "__init__.py",
        "__main__.py",
        "addon",
        "blender_manifest.toml",
        "core",
        "samples",
    }

    (tmp_path / "profile").mkdir()
    environment = os.environ | {
        "BLENDER_USER_RESOURCES": str(tmp_path / "profile"),
        "PYTHONPATH": str(ROOT / "tests" / "support"),
    }
    done = run_python(
        "-c", FROM_ZIP_TO_RENDER, archive, sample_path("marble"), tmp_path, env=environment, cwd=tmp_path
    )
    assert done.returncode == 0, done.stdout + done.stderr
    seen = np.load(tmp_path / "seen.npz")
    assert seen["image"][..., 0].std() > 0.1
    assert np.abs(seen["render"] - seen["image"][..., :3]).mean() < 0.01


def test_wheel_works_outside_the_checkout(tmp_path):
    source = shutil.copytree(
        ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*", "*.egg-info", "out")
    )
    site = tmp_path / "site"
    installed = run_python(
        "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--target", site, source
    )
    assert installed.returncode == 0, installed.stderr
    modules = {path.relative_to(ROOT) for half in ("core", "addon") for path in (ROOT / half).rglob("*.py")}
    assert modules <= {path.relative_to(site / "texloom") for path in site.rglob("*.py")}
    assert {path.name for path in site.rglob("*.npz")} == {
        "joints.npz",
        "light.npz",
        "relief.npz",
        "side.npz",
    }

    def command(*paths):
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))}
        arguments = ["synthesize", sample_path("sand"), "-o", "out.png", "--size", 32, "--derive"]
        return run_python("-S", "-m", "texloom", *arguments, env=environment, cwd=tmp_path)

    (tmp_path / "numpy only").mkdir()
    for folder in filter(Path.is_dir, Path(np.__file__).parents[1].glob("numpy*")):
        shutil.copytree(folder, tmp_path / "numpy only" / folder.name)
    assert [*site.glob("*/texloom"), *site.glob("*/texloom.exe")]  # pip's command
    without_blender = command(site, tmp_path / "numpy only")
    assert without_blender.returncode == 1 and "Python 3.11 and 3.13" in without_blender.stderr
    assert (
        command(site, sysconfig.get_path("platlib")).returncode == 0
        and (tmp_path / "out_normal.png").exists()
    )


def test_manifest_and_project_agree():
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text())
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert (manifest["version"], manifest["license"]) == (project["version"], [f"SPDX:{project['license']}"])
    assert run_python("-m", "texloom", "--version").stdout == f"Texloom {project['version']}\n"


@pytest.mark.parametrize(
    ("platform", "machine", "has_wheel"),
    [
        ("win32", "ARM64", True),
        ("win32", "AMD64", True),
        ("darwin", "arm64", True),
        ("linux", "aarch64", False),
    ],
)
def test_blender_is_asked_for_where_it_has_a_wheel(platform, machine, has_wheel):
    wanted = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    markers = [one.marker for one in wanted if one.name == "bpy"]
    for version in ("3.11", "3.13"):
        system = {"sys_platform": platform, "platform_machine": machine, "python_version": version}
        assert sum(marker.evaluate(system) for marker in markers) == has_wheel


def test_only_the_batchs_scheduler_uses_the_network_and_the_manifest_says_so():
    network = re.compile(
        r"\b(import|import_module\W+|from) *(socket|urllib|http|requests|distributed|asyncio)\b"
    )
    sources = (path for half in ("core", "addon") for path in (ROOT / half).rglob("*.py"))
    assert [path.name for path in sources if network.search(path.read_text("utf-8"))] == ["cluster.py"]
    assert (
        "--scheduler" in tomllib.loads((ROOT / "blender_manifest.toml").read_text())["permissions"]["network"]
    )
