import json
import subprocess
import sys
import threading
import time
from pathlib import Path

import bpy
import numpy as np
import pytest
from blender_helpers import write_photo
from helpers import ROOT, load, sample
from PIL import Image
from texloom import core
from texloom.addon.batch.local import Budget
from texloom.addon.batch.plan import load_plan
from texloom.addon.cli.main import main

STILLS = """
[defaults]
size = 32
[[job]]
exemplar = "photos/*.png"
seed = [1, 2]
output = "out/{name}_{seed}.png"
"""


@pytest.fixture
def write(tmp_path):
    folder = tmp_path / "my [project] é"
    (folder / "photos").mkdir(parents=True)
    for name in ("wood", "sand"):
        write_photo(folder / "photos", name)

    def written(text, encoding="utf-8"):
        (folder / "jobs.toml").write_bytes(text.encode(encoding))
        return folder / "jobs.toml"

    return written


def batch(file, *flags):
    status = main(["batch", str(file), "-q", *flags])
    report = json.loads(max(file.parent.glob("*.json"), key=lambda path: path.stat().st_mtime).read_text())
    return status, report["done"], report["skipped"], report["failed"]


def outputs(file):
    return sorted((file.parent / "out").glob("*.png"))


def test_failures_reruns_and_foreign_files(write):
    file = write(STILLS)
    photos, out = file.parent / "photos", file.parent / "out"
    (photos / "torn.png").write_text("no picture")
    assert batch(file) == (1, 4, 0, 2)
    np.testing.assert_allclose(
        load(out / "wood_2.png"), core.synthesize(load(photos / "wood.png"), 32, seed=2), atol=0.003
    )
    (photos / "torn.png").unlink()
    assert batch(file) == (0, 0, 4, 0)

    write_photo(photos, "sand", 48)
    (out / "wood_1.png").write_text("an artist's own")
    assert batch(file) == (1, 2, 1, 1) and (out / "wood_1.png").read_text() == "an artist's own"
    moved = file.parent.rename(file.parent.with_name("moved")) / file.name
    assert batch(moved, "--overwrite") == (0, 1, 3, 0)


def test_results_of_one_photo_share_a_process(write, monkeypatch):
    file, started, start = write(STILLS.replace("[1, 2]", "[1, 2, 3]")), [], subprocess.Popen.__init__

    def counted(process, command, **options):
        started.extend(word for word in command if word == "--batch-job")
        start(process, command, **options)

    monkeypatch.setattr(subprocess.Popen, "__init__", counted)
    assert batch(file, "--jobs=1") == (0, 6, 0, 0) and len(started) == 2
    wood = load(file.parent / "photos" / "wood.png")
    np.testing.assert_allclose(load(outputs(file)[-1]), core.synthesize(wood, 32, seed=3), atol=0.003)


def test_a_killed_batch_resumes_and_shards_add_up(write):
    file = write(STILLS.replace("[1, 2]", "[1, 2, 3]"))
    with subprocess.Popen([sys.executable, ROOT / "__main__.py", "batch", file, "-q"]) as process:
        while process.poll() is None and not outputs(file):
            time.sleep(0.02)
        process.kill()
    assert all(load(path).shape == (32, 32, 3) for path in outputs(file))
    first, second = (batch(file, "--shard", f"{number}/2") for number in (1, 2))
    assert sum(first) == sum(second) == 3 and first[2] + second[2] >= 1 and len(outputs(file)) == 6


def test_assets_for_every_kind_of_result(write):
    file = write(
        """
        assets = "library/textures.blend"
        defaults = { size = 32, frames = 2, exemplar = "photos/wood.png" }
        job = [
            { output = "out/set.png", derive = true },
            { kind = "animate", output = "out/flow" },
            { kind = "texton", output = "out/noise.texton" },
            { kind = "mix", exemplars = "photos/*.png", weights = [1, 2], output = "out/{name}.jpg" },
        ]
        """
    )
    assert batch(file) == (0, 5, 0, 0)
    moved = file.parent.rename(file.parent.with_name("moved"))
    bpy.ops.wm.open_mainfile(filepath=str(moved / "library" / "textures.blend"))
    assert sorted(bpy.data.materials.keys()) == ["flow", "noise", "sand_wood", "set"]
    for material in bpy.data.materials:
        red, _, blue, alpha = np.reshape(material.preview.image_pixels_float, (128, 128, 4))[64, 64]
        assert material.asset_data and alpha == 1 and red > blue + 0.05
    assert all(
        image.packed_file or Path(bpy.path.abspath(image.filepath)).exists() for image in bpy.data.images
    )


def test_dask_outlives_a_killed_worker(write, tmp_path):
    distributed, file = pytest.importorskip("distributed"), write(STILLS.replace("[1, 2]", "[1, 2, 3]"))
    with distributed.LocalCluster(
        host="127.0.0.1",
        n_workers=0,
        dashboard_address=None,
        local_directory=tmp_path,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            cluster.scheduler_address,
            "--host",
            "127.0.0.1",
        ]
        workers = [
            subprocess.Popen([*command, "--nthreads", "1", "--no-nanny", "--no-dashboard"], cwd=tmp_path)
            for _ in range(2)
        ]
        try:
            cluster.wait_for_workers(2, timeout=90)
            with subprocess.Popen(
                [
                    sys.executable,
                    ROOT / "__main__.py",
                    "batch",
                    file,
                    "--scheduler",
                    cluster.scheduler_address,
                ]
            ) as run:
                while run.poll() is None and not outputs(file):
                    time.sleep(0.02)
                workers[0].kill()
                assert len(outputs(file)) < 6
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert run.returncode == 0 and batch(file) == (0, 0, 6, 0)


def test_dask_without_workers_says_so(write, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(
        n_workers=0, dashboard_address=None, local_directory=tmp_path, **local
    ) as cluster:
        command = [ROOT / "__main__.py", "batch", write(STILLS), "--scheduler", cluster.scheduler_address]
        with subprocess.Popen([sys.executable, *command], stderr=subprocess.PIPE) as run:
            said = run.stderr.readline()
            run.terminate()
    assert b"has no workers" in said


def test_a_batch_whose_scheduler_goes_away_says_so_and_resumes(write, tmp_path):
    distributed, file = pytest.importorskip("distributed"), write(STILLS.replace("[1, 2]", "[1, 2, 3]"))
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    program, place = [sys.executable, "-m"], ["--scheduler-file", str(tmp_path / "scheduler.json")]
    scheduler = subprocess.Popen([*program, "distributed.cli.dask_scheduler", "--port", "0", *local, *place])
    worker = subprocess.Popen(
        [*program, "distributed.cli.dask_worker", "--nthreads", "1", "--no-nanny", *local, *place],
        cwd=tmp_path,
    )
    try:
        with distributed.Client(scheduler_file=place[1], timeout=90) as client:
            client.wait_for_workers(1, timeout=90)
            command = [
                sys.executable,
                ROOT / "__main__.py",
                "batch",
                file,
                "--scheduler",
                client.scheduler.address,
            ]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
            next(line for line in run.stderr if "] done" in line)
            scheduler.kill()
            worker.kill()
            said = run.stderr.read()
    finally:
        for process in (scheduler, worker):
            process.kill()
            process.wait()
    assert run.returncode == 1 and "went away: run the batch again" in said and "Traceback" not in said, said
    done = json.loads(file.with_suffix(".report.json").read_text())["done"]
    status, _, skipped, failed = batch(file)
    assert (status, failed) == (0, 0) and 0 < done <= skipped < 6 == len(outputs(file))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_reads_what_windows_editors_save(write, encoding):
    expected = load_plan(write(STILLS.replace("out/", "out/new/té/")))
    text = (
        STILLS.replace("photos/", "photos\\").replace("out/", "out\\new\\\\té\\").replace("\n", ' # "x\r\n')
    )
    assert load_plan(write(text, encoding)) == expected


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("seed =", "sede =", "Job 1 .* did you mean 'seed'"),
        ("size = 32", "siez = 32", "did you mean 'size'"),
        ("size = 32", "size = [32, 0]", "width must be between"),
        ("_{seed}", "", "Two jobs would write"),
        ("{seed}", "{sed}", "no field {sed}"),
        ('.png"\nseed', ".png\"\nkind = 'mixx'\nseed", "did you mean 'mix'"),
        ("out/{name}_{seed}.png", "{name}{seed}.xyz", "must end in"),
        ('[1, 2]\noutput = "out/{name}_{seed}', '1\noutput = "photos/{name}', "uses it"),
        ("{seed}", "{seed:q}", "cannot be written so"),
        ("[defaults]", "version = 2\n[defaults]", "version 2"),
        ("[defaults]", "version = '1'\n[defaults]", "without quotes"),
        ("[[job]]", "[[job]", "not valid TOML"),
    ],
)
def test_the_whole_file_is_checked_first(write, old, new, words):
    with pytest.raises(ValueError, match=words):
        load_plan(write(STILLS.replace(old, new)))


def test_the_memory_budget_holds_back_the_next_job():
    budget, order = Budget(10), []

    def second():
        with budget.reserved(60):
            order.append("second")

    with budget.reserved(6), budget.reserved(4):
        waiting = threading.Thread(target=second)
        waiting.start()
        waiting.join(0.1)
        order.append("first")
    waiting.join()
    assert order == ["first", "second"]


def test_any_changed_frame_makes_a_movie_stale(write):
    file = write('[[job]]\nkind = "movie"\nclip = "photos/f_1.png"\nframes = 2\noutput = "out"')
    for number in range(1, 10):
        Image.fromarray(np.uint8(255 * sample("wood")[number:][:24, :24])).save(
            file.parent / f"photos/f_{number}.png"
        )
    assert [batch(file), batch(file)] == [(0, 1, 0, 0), (0, 0, 1, 0)]
    Image.new("RGB", (24, 24)).save(file.parent / "photos/f_9.png")
    assert batch(file) == (0, 1, 0, 0)


def test_another_batchs_output_is_replaced_only_on_request(write):
    job = '[[job]]\nexemplar = "photos/wood.png"\nsize = 16\noutput = "out/tile.png"'
    first = write(job)
    second = first.with_name("other.toml")
    second.write_text(job.replace("wood", "sand"))
    assert batch(first) == (0, 1, 0, 0)
    made = outputs(first)[0].read_bytes()
    assert batch(second) == (1, 0, 0, 1) and outputs(first)[0].read_bytes() == made
    assert batch(second, "--overwrite") == (0, 1, 0, 0)


def test_of_two_runs_at_once_one_waits(write, tmp_path):
    file = write(
        '[[job]]\nkind = "animate"\nexemplar = "photos/wood.png"\nsize = 32\nframes = 8\noutput = "a"'
    )
    reports = [tmp_path / f"{number}.json" for number in (1, 2)]
    runs = [
        subprocess.Popen([sys.executable, ROOT / "__main__.py", "batch", file, "--report", one])
        for one in reports
    ]
    assert [run.wait() for run in runs] == [0, 0]
    assert sorted(json.loads(one.read_text())["jobs"][0]["status"] for one in reports) == ["done", "skipped"]


def test_names_with_tildes_and_formats(write):
    file = write('[[job]]\nexemplar = "photos/~*.png"\nseed = 7\noutput = "{name}_{seed:03d}.tif"')
    (file.parent / "photos" / "~root.png").touch()
    assert load_plan(file).commands[0].output == file.parent / "~root_007.tif"


def test_too_many_jobs_are_refused_before_one_is_planned(write):
    many = list(range(1000))
    with pytest.raises(ValueError, match="more than 100000 jobs"):
        load_plan(write(f"[[job]]\nexemplar = 'a.png'\nseed = {many}\nleft = {many}\noutput = 'no ending'"))
