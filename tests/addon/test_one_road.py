"""Every job gives the same pixels by operator, command and batch, and they are the library's."""

import json
import shutil
from pathlib import Path

import bpy
import numpy as np
import pytest
from blender_helpers import file_pixels, write_photo
from helpers import load, sample
from PIL import Image
from surfaces import distance_from, grit
from texloom import core
from texloom.addon.cli.main import main
from texloom.addon.files.wav import encode_wav, read_wav
from texloom.addon.tasks import TASKS

SIZE = {"width": 48, "height": 32}
STROKES = [[[0.1, 0.1], [0.9, 0.7]]]
CORNERS = "0.1,0.2 0.9,0.1 1,1 0,0.8"
HOLE = distance_from((64, 64), 32, 32) < 12
CLIP = np.array([sample("wood", 320)[3 * time :][:24, :40] for time in range(9)])
WOOD, LARGE = {"exemplar": "wood.png"}, {"exemplar": "large.png"}


def texture(name="wood.png", **options):
    return core.synthesize(load(name), (48, 32), **options)


# By name: the task, its arguments, and what the library makes of them, where it has that job.
CASES = {
    "fitted": ("synthesize", LARGE | SIZE, lambda: texture("large.png")),
    "scaled": ("synthesize", LARGE | SIZE | {"scale": 1.0}, lambda: texture("large.png", scale=1.0)),
    "upscaled": ("synthesize", LARGE | SIZE | {"upscale": 2}, lambda: texture("large.png", upscale=2)),
    "trim": (
        "synthesize",
        LARGE | SIZE | {"tiling": "horizontal", "evenness": 0.9, "corners": CORNERS},
        lambda: texture("large.png", tiling="horizontal", evenness=0.9, corners=CORNERS),
    ),
    "guide": ("synthesize", WOOD | SIZE | {"guide": "marble.png"}, lambda: texture(guide=load("marble.png"))),
    "strokes": (
        "synthesize",
        WOOD | SIZE | {"strokes": json.dumps(STROKES)},
        lambda: texture(strokes=STROKES),
    ),
    "layout": (
        "synthesize",
        WOOD | SIZE | {"layout": "hole.png", "photo_layout": "marble.png"},
        lambda: texture(layout=load("hole.png"), photo_layout=load("marble.png")),
    ),
    "mesh": ("cover_mesh", WOOD | SIZE | {"mesh": "sheet.obj", "direction": "x"}, None),
    "tileable": ("make_tileable", WOOD | {"seed": 2}, lambda: core.make_tileable(load("wood.png"), seed=2)),
    "prepared": ("prepare", LARGE, lambda: core.prepare(load("large.png"))),
    "repair": (
        "inpaint",
        WOOD | {"mask": "hole.png", "source": "marble.png"},
        lambda: core.inpaint(load("wood.png"), HOLE, source=load("marble.png")),
    ),
    "mix": (
        "mix",
        SIZE | {"exemplars": ["wood.png", "marble.png"], "weights": [1, 3]},
        lambda: core.mix([load("wood.png"), load("marble.png")], (48, 32), [1, 3]),
    ),
    "stripes": (
        "stripes",
        SIZE | {"spacing": 8.0, "guide": "wood.png"},
        lambda: core.stripes((48, 32), 8.0, guide=load("wood.png")),
    ),
    "texton": ("texton", WOOD | {"side": 9}, lambda: core.learn_texton(load("wood.png"), 9).kernel),
    "fluid": (
        "animate",
        WOOD | SIZE | {"frames": 2, "strokes": json.dumps(STROKES)},
        lambda: list(core.animate(load("wood.png"), (48, 32), 2, strokes=STROKES)),
    ),
    "river": (
        "animate",
        WOOD | SIZE | {"frames": 2, "method": "patch", "obstacles": "hole.png"},
        lambda: list(core.animate(load("wood.png"), (48, 32), 2, method="patch", obstacles=HOLE)),
    ),
    "motion": ("motion_preview", WOOD | SIZE | {"frames": 2}, None),
    "flowing": ("flowing", SIZE | {"obstacles": "hole.png"}, None),
    "morph": (
        "morph",
        WOOD | SIZE | {"second": "marble.png", "frames": 3},
        lambda: list(core.morph(load("wood.png"), load("marble.png"), (48, 32), 3)),
    ),
    "movie": (
        "movie",
        SIZE | {"clip": "clip", "frames": 2},
        lambda: list(core.synthesize_movie(CLIP, 2, (48, 32))),
    ),
    "sound": (
        "sound",
        {"sound": "rain.wav", "seconds": 1.5},
        lambda: core.synthesize_sound(read_wav(Path("rain.wav"), 10**6)[0], 12_000),
    ),
    "flow": (
        "streamlines",
        SIZE | {"guide": "marble.png"},
        lambda: core.streamlines(None, (48, 32), guide=load("marble.png")),
    ),
    "preview": (
        "photo_preview",
        WOOD | {"corners": CORNERS},
        lambda: core.prepare(load("wood.png"), CORNERS),
    ),
    "variations": ("variations", SIZE | {"exemplar": "tiny.png", "seed": 5}, None),
    "weights": ("mix_strip", SIZE | {"exemplars": ["wood.png", "marble.png"], "method": "gaussian"}, None),
}
ENDINGS = {"texton": ".texton", "sound": ".wav", "animate": "", "morph": "", "movie": ""}


def output_of(name, road):
    return Path(road) / (name + ENDINGS.get(CASES[name][0], ".png"))


def values_in(path):
    if path.is_dir():
        return np.array([file_pixels(frame.absolute())[..., :3] for frame in sorted(path.glob("frame_*"))])
    if path.suffix == ".texton":
        return core.Texton.from_json(path.read_text()).kernel
    return read_wav(path, 10**6)[0] if path.suffix == ".wav" else file_pixels(path.absolute())[..., :3]


def save(path, image):
    Image.fromarray(np.rint(np.clip(image, 0, 1) * 255).astype(np.uint8)).save(path)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With the inputs, and with what one batch of all cases has made of them."""
    folder = tmp_path_factory.mktemp("roads")
    write_photo(folder, "sand", 96).rename(folder / "tiny.png")
    for name in ("wood", "marble"):
        write_photo(folder, name)
    save(folder / "large.png", grit((420, 520)) * np.linspace(0.6, 1.2, 520)[:, None])
    save(folder / "hole.png", HOLE)
    (folder / "sheet.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n")
    (folder / "clip").mkdir()
    for number, frame in enumerate(CLIP):
        save(folder / "clip" / f"{number}.png", frame)
    (folder / "rain.wav").write_bytes(encode_wav(np.random.default_rng(0).normal(0, 0.1, (9000, 1)), 8000))

    lines = []
    for name, (task, arguments, _) in CASES.items():
        keys = {"kind": task, "output": str(output_of(name, "batch")), **arguments}
        lines += ["[[job]]", *(f"{key} = {json.dumps(value)}" for key, value in keys.items())]
    (folder / "jobs.toml").write_text("\n".join(lines))
    assert main(["batch", str(folder / "jobs.toml"), "-q"]) == 0
    return folder


def by_command(task, arguments, output):
    arguments, words = dict(arguments), [task.replace("_", "-")]
    for item in TASKS[task].inputs:
        if not item.when and not item.optional:
            words += np.atleast_1d(arguments.pop(item.name)).tolist()
    if "width" in arguments:
        words += ["--size", f"{arguments.pop('width')}x{arguments.pop('height')}"]
    for name, value in arguments.items():
        words += [f"--{name.replace('_', '-')}", *map(str, np.atleast_1d(value))]
    assert main([*words, "-o", str(output), "-q"]) == 0


def by_operator(task, arguments, output):
    specs, given = TASKS[task].specs(), {}
    for name, value in arguments.items():
        if name == "exemplars":
            value = [{"name": str(Path(path).absolute())} for path in value]
        elif name == "weights":
            value = " ".join(map(str, value))
        elif name not in specs:
            value = str(Path(value).absolute())
        given[name] = value.upper() if name in specs and specs[name].choices else value
    output.parent.mkdir(exist_ok=True)
    if not output.suffix:
        given["folder"] = str(output.parent.absolute())
    assert getattr(bpy.ops.texloom, task)(**given) == {"FINISHED"}

    (made,) = (block for block in (*bpy.data.images, *bpy.data.sounds) if "texloom_recipe" in block)
    if not output.suffix:
        shutil.move(Path(made.filepath).parent, output)
    elif output.suffix == ".texton":
        output.write_text(made["texloom_texton"])
    else:
        output.write_bytes(made.packed_file.data)


def test_every_job_has_a_case():
    assert {task for task, _, _ in CASES.values()} == set(TASKS)


@pytest.mark.parametrize("name", CASES)
def test_operator_command_and_batch_give_the_same_pixels(name, folder, monkeypatch):
    monkeypatch.chdir(folder)
    task, arguments, by_library = CASES[name]
    by_operator(task, arguments, output_of(name, "operator"))
    by_command(task, arguments, output_of(name, "command"))
    first, *others = (values_in(output_of(name, road)) for road in ("operator", "command", "batch"))
    assert first.std() > 0.005 and all(np.array_equal(first, other) for other in others)
    if by_library:
        np.testing.assert_allclose(first, np.broadcast_to(by_library(), first.shape), atol=0.003)
