"""Relief, colours and roughness against the truth, on the CC0 sets kept aside. Prints Markdown tables."""

import argparse
from pathlib import Path

import numpy as np
from scipy import ndimage
from tables import header, row
from texloom import core
from texloom.tools.cases.reliefs.scans import COLORS, HEIGHT, KNOWN, ROUGHNESS, relief_of, substance_of
from texloom.tools.cases.sets import material_sets

SIDE = 416  # pixels of each set that are rendered
FRAME = np.s_[2:-2, 2:-2]  # The outermost pixels show the sky, which no photo of a surface does.
INNER = np.s_[10:-10, 10:-10]  # Nearer to the edge, light comes in from the side.
BLUR = 1.5  # pixels
FLAT = 0.03  # A set is flat if its blurred slopes have a smaller root mean square.
STEEP = 0.1


def rendered(one, number, folder):
    """Return a set's truth and its pictures in sun and under cloud, which are kept in the folder."""
    path = folder / f"{one.folder.name}.npz"
    if not path.exists():
        from studio import Studio

        rng, relief = np.random.default_rng(number), relief_of(one)[:, :SIDE, :SIDE]
        maps = {"color": relief[COLORS].transpose(1, 2, 0), "roughness": relief[ROUGHNESS][..., None]}
        studio, light_from = Studio(maps, relief[HEIGHT], margin=0), rng.uniform(0, 2 * np.pi)
        sun = studio.render(light_from, np.radians(rng.uniform(25, 55)), samples=8)
        np.savez(path, relief=relief, sun=sun, cloud=studio.render(samples=24), light_from=light_from)
    return dict(np.load(path))


def blurred(slopes):
    return np.array([ndimage.gaussian_filter(one, BLUR)[INNER] for one in slopes])


def slopes_of(maps):
    right, up, out = (2 * maps["normal"] - 1).transpose(2, 0, 1)
    return blurred([up / out, -right / out])


def correlation(found, true):
    found, true = (one - one.mean((1, 2), keepdims=True) for one in (found, true))
    return (found * true).mean() / (found.std() * true.std() + 1e-12)


def shares_kept(result, sun, cloud):
    """Return how much of the sun's shading, and of the colours under cloud, a picture holds."""
    result, sun, cloud = (np.log(one[INNER].mean(2) + 0.01).ravel() for one in (result, sun, cloud))
    return np.linalg.lstsq(np.array([sun - cloud, cloud, np.ones_like(sun)]).T, result, rcond=None)[0][:2]


def figures(one, case):
    relief, sun, cloud = case["relief"][:, *FRAME], case["sun"][FRAME], case["cloud"][FRAME]
    true = blurred(np.gradient(relief[HEIGHT]))
    made_of = {"bark": "stone"}.get(substance_of(one), substance_of(one))
    maps = {
        "sun": core.derive_maps(sun),
        "told": core.derive_maps(sun, float(case["light_from"])),
        "cloud": core.derive_maps(cloud),
        "named": core.derive_maps(sun, made_of=made_of),
    }
    found = {"steepness": true.std(), "has_roughness": relief[KNOWN].any(), "is_metal": made_of == "metal"}
    for name, own in maps.items():
        found[name], found[f"{name} steepness"] = correlation(slopes_of(own), true), slopes_of(own).std()
        found[f"{name} roughness"] = np.abs(own["roughness"][..., 0] - relief[ROUGHNESS])[INNER].mean()
    found["shading"], found["colours"] = shares_kept(core.delight(sun), sun, cloud)
    return found | {"seems_metal": "metallic" in maps["sun"], "roughness": relief[ROUGHNESS][INNER][::8, ::8]}


def report(cases):
    def summary(label, values):
        row(
            label,
            len(values),
            *(f"{one:.3f}" for one in (np.mean(values), *np.quantile(values, (0.1, 0.5, 0.9)))),
        )

    flat, others = ([one for one in cases if (one["steepness"] < FLAT) == wanted] for wanted in (True, False))
    header("Measure", "Sets", "Mean", "First decile", "Median", "Ninth decile")
    lights = {"sun": "in sun", "told": "in sun, its side given", "cloud": "under cloud"}
    for name, words in lights.items():
        summary(f"Slopes' correlation {words}", [one[name] for one in others])
    for name in ("sun", "cloud"):
        summary(
            f"The same on steep sets, {lights[name]}",
            [one[name] for one in cases if one["steepness"] > STEEP],
        )
        summary(f"The same with the flat sets, {lights[name]}", [one[name] for one in cases])
        summary(
            f"Steepness over the true one {lights[name]}",
            [one[f"{name} steepness"] / one["steepness"] for one in others],
        )
        summary(f"Slope given to flat sets {lights[name]}", [one[f"{name} steepness"] for one in flat])
    summary("Sun's shading left", [one["shading"] for one in others])
    summary("Colours kept", [one["colours"] for one in others])
    summary("Colours kept on flat sets", [one["colours"] for one in flat])
    known = [one for one in cases if one["has_roughness"]]
    constant = np.median(np.concatenate([one["roughness"].ravel() for one in known]))
    summary(
        "Roughness's error, the best constant", [np.abs(one["roughness"] - constant).mean() for one in known]
    )
    for name, words in (("sun", "in sun"), ("cloud", "under cloud"), ("named", "in sun, with Made Of")):
        summary(f"Roughness's error {words}", [one[f"{name} roughness"] for one in known])
    for is_metal, label in ((True, "Metals"), (False, "Other sets")):
        summary(
            f"{label} taken for metal",
            [float(one["seems_metal"]) for one in cases if one["is_metal"] == is_metal],
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="a folder of CC0 material sets")
    parser.add_argument(
        "--renders", type=Path, default=Path("out") / "renders", help="where renders are kept"
    )
    options = parser.parse_args()
    options.renders.mkdir(parents=True, exist_ok=True)
    aside = [one for one in material_sets(options.sets) if one.is_aside]
    report([figures(one, rendered(one, number, options.renders)) for number, one in enumerate(aside)])


if __name__ == "__main__":
    main()
