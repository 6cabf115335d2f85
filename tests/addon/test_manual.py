"""The manual's examples run as written."""

import pkgutil
import re
import shlex
import shutil

import numpy as np
import pytest
from helpers import ROOT, sample
from PIL import Image
from texloom import core
from texloom.addon.cli.main import main
from texloom.addon.files.wav import encode_wav

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


@each_page
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "samples", tmp_path / "work"))
    wood, text = Image.open("wood.png"), page.read_text("utf-8")
    Image.fromarray(np.pad(np.ones((20, 20), bool), 150)).save("mask.png")
    (tmp_path / "work" / "leg.obj").write_text(
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n"
    )
    (tmp_path / "work" / "clip").mkdir()
    for number in range(8):
        wood.crop((0, 4 * number, 48, 4 * number + 48)).save(f"clip/{number}.png")
    (tmp_path / "work" / "rain.wav").write_bytes(
        encode_wav(np.random.default_rng(0).normal(0, 0.1, (9000, 1)), 8000)
    )

    for language, code in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "toml":
            (tmp_path / "work" / "jobs.toml").write_text(code)
        else:
            exec(code, {"photo": sample("wood")})
    for command in re.findall(r"^    texloom (.*)", text, re.MULTILINE):
        assert main(shlex.split(command)) == 0, command
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists(), link


def test_the_public_names_are_in_the_manual():
    text = (ROOT / "docs" / "scripting.md").read_text("utf-8")
    assert [name for name in core.__all__ if not re.search(rf"\b{name}\b", text)] == []


def test_the_functions_that_the_architecture_names_exist():
    text = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    names = re.findall(r"`((?:flow|models|transforms)\.[\w.]+)`", text)
    assert len(names) > 20 and all(pkgutil.resolve_name(f"texloom.core.{name}") for name in names)
