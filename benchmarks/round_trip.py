"""How much a plain material of the exported files differs from a random material, when both are lit."""

import site
import tempfile
from pathlib import Path

import bpy
import numpy as np
import texloom

SUPPORT = Path(__file__).parents[1] / "tests" / "support"
SEEDS = {"tile": range(100, 116), "plane": range(116, 130), "mesh": range(130, 138)}


def main() -> None:
    site.addsitedir(str(SUPPORT))
    from random_materials import round_trip

    texloom.register()
    for how, seeds in SEEDS.items():
        errors = []
        for seed in seeds:
            bpy.ops.wm.read_homefile(use_factory_startup=True)
            with tempfile.TemporaryDirectory() as folder:
                _, before, after = round_trip(seed, Path(folder), how)
            errors.append(np.abs(after - before).mean() / before.mean())
        print(f"| {how} | {len(errors)} | {np.median(errors):.1%} | {max(errors):.1%} |", flush=True)


if __name__ == "__main__":
    main()
