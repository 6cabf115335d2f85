"""Jobs that are timed from inside a running program: in_process.py JOB PHOTO SIDE REPEATS."""

import statistics
import sys
import tempfile
import time
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
import texloom
from cases import load
from texloom.addon.files.png import encode_png
from texloom.addon.run.file_reader import FileReader, read_picture
from texloom.addon.run.process import Worker, end_idle_child
from texloom.addon.tasks import TASKS
from texloom.core.monitor import Monitor


def click(path, side, folder, until_rough=False, **options):
    """The steps of Generate with a window, whose timer the bpy wheel lacks."""
    import bpy
    from texloom.addon.delivery.base import Origin
    from texloom.addon.delivery.images import ImageDelivery
    from texloom.addon.delivery.places import ImagePlace
    from texloom.addon.run.readers import BlendReader
    from texloom.addon.ui import background

    texloom.register()
    photo = bpy.data.images.load(str(path))

    def generate(seed):
        arguments = {"exemplar": photo, "width": side, "height": side, "seed": seed, **options}
        request, rough_times = TASKS["synthesize"].request(arguments, BlendReader()), []
        delivery = ImageDelivery(request, Origin(True, "{}", True), ImagePlace(material="active"), folder)
        with closing(delivery), closing(Worker(request, delivery.staging, folder)) as worker:
            while (products := background.BackgroundRun(worker, delivery, None).poll()) is None:
                if any(image.is_dirty for image in bpy.data.images):
                    rough_times.append(time.perf_counter())
                time.sleep(background.POLL_SECONDS)
            delivery.deliver(products)
        # Blender decodes the result when it is first drawn.
        assert all(max(image.size) for image in bpy.data.images if image.packed_file)
        return rough_times[0] if until_rough and seed else None

    return generate


def first_preview(path, side, folder):
    """From the start of a new child process, as after the first Generate, to its first picture."""

    def wait(seed):
        request, previews = TASKS["synthesize"].request({"exemplar": path}, FileReader()), []
        with closing(Worker(request, folder, folder)) as worker:
            while not previews:
                worker.poll(Monitor(on_preview=previews.append))
                time.sleep(0.005)
        end_idle_child()

    return wait


def files(path, side, folder):
    """Reading the photo, and writing as much of it as a result holds."""
    photo = load(path)
    result = np.pad(photo, ((0, side), (0, side), (0, 0)), "wrap")[:side, :side].copy()

    def read_and_write(seed):
        read_picture(path).decoded()
        (folder / "out.png").write_bytes(encode_png(result, 8))

    return read_and_write


# Each gives a function of the seed, which may return the moment at which its part was done.
JOBS = {job.__name__: job for job in (click, first_preview, files)}
JOBS |= {"rough": partial(click, until_rough=True), "whole": partial(click, derive=True, delight=0.8)}


def main(job, photo, side, repeats):
    with tempfile.TemporaryDirectory() as folder:
        run, seconds = JOBS[job](Path(photo).absolute(), int(side), Path(folder)), []
        for seed in range(int(repeats) + 1):
            start = time.perf_counter()
            seconds.append((run(seed) or time.perf_counter()) - start)
        end_idle_child()
    print("seconds", statistics.median(seconds[1:]), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
