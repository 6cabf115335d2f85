"""From a batch file to checked jobs, before any work starts."""

import glob
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.inputs.maps import NEUTRAL
from ...core.settings import suggestion
from ..cli.outputs import check_output
from ..cli.parser import parse_size
from ..tasks import TASKS
from ..tasks.base import Task, sources_of
from .reading import read_batch

VERSION, MOST_JOBS = 1, 100_000
_PLURALS = {"seeds": "seed", "sizes": "size"}


@dataclass(frozen=True)
class Job:
    given: dict[str, Any]  # as the command line's parser gives it, with whole paths
    inputs: list[str]

    @property
    def output(self) -> Path:
        return Path(self.given["output"])


@dataclass(frozen=True)
class Plan:
    jobs: list[Job]
    assets: Path | None


def _keys(task: Task) -> set[str]:
    keys = {"kind", "output", *task.specs(), *(item.name for item in task.inputs)}
    return keys | ({"size"} if "width" in keys else set()) | ({"weights"} if "exemplars" in keys else set())


def _table(value: Any, known: set[str], what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"The {what} must be a table of keys and values.")
    table = {_PLURALS.get(key, key.replace("-", "_")): item for key, item in value.items()}
    for key in sorted(table.keys() - known):
        raise InputError(f"There is no key {key!r} in the {what}{suggestion(key, known)}")
    return table


def _path(text: Any, base: Path) -> Path:
    if not isinstance(text, str) or not text or "\0" in text:
        raise InputError(f"{text!r} is no path: write one in quotes.")
    return base / Path(text.replace("\\", "/")).expanduser()


def _matches(patterns: Any, base: Path) -> list[str]:
    """A pattern that matches nothing stays as it is, and so fails as one job."""
    found = []
    for pattern in patterns if isinstance(patterns, list) else [patterns]:
        path = _path(pattern, base)
        whole = str(_path(pattern, Path(glob.escape(str(base)))))
        found += [str(path)] if path.exists() else sorted(glob.glob(whole, recursive=True)) or [str(path)]
    return found


def _lists_choices(key: str, value: Any) -> bool:
    """Weights and corners are lists in themselves. Several sets of corners are listed as texts."""
    if key == "corners":
        return isinstance(value, list) and all(isinstance(item, str) for item in value)
    return isinstance(value, list) and key != "weights"


def _combinations(task: Task, table: dict[str, Any], base: Path) -> Iterator[dict[str, Any]]:
    """Every list and pattern multiplies the job, except the photos and weights of a mix."""
    inputs, choices = {item.name: item for item in task.inputs}, {}
    for key, value in table.items():
        if key in inputs:
            choices[key] = [_matches(value, base)] if inputs[key].many else _matches(value, base)
        else:
            choices[key] = value if _lists_choices(key, value) else [value]
        if not choices[key]:
            raise InputError(f"The list of {key} is empty.")
    return (dict(zip(choices, values, strict=True)) for values in product(*choices.values()))


def _named(template: Any, words: dict[str, Any]) -> str:
    def word(match: re.Match[str]) -> str:
        if match[1] not in words:
            raise InputError(f"The output has no field {match[0]}{suggestion(match[1], words)}")
        return str(words[match[1]])

    if not isinstance(template, str):
        raise InputError('Give an output, such as "out/{name}_{seed}.png".')
    return re.sub(r"\{(\w+)\}", word, template)


def _job(task: Task, written: dict[str, Any], base: Path) -> Job:
    given = {key: value for key, value in written.items() if key not in ("kind", "size")}
    if "size" in written:
        given["width"], given["height"] = parse_size(str(written["size"]))
    for name, spec in task.specs().items():
        if spec.unit == "angle" and isinstance(given.get(name), (int, float)):
            given[name] = math.radians(given[name])
        elif spec.choices and type(given.get(name)) is int:  # depth = 16
            given[name] = str(given[name])
    values = task.values(given)
    inputs = [path for item in task.inputs for path in sources_of(item, given, values).values()]
    size = "x".join(dict.fromkeys(str(values.get(side, "")) for side in ("width", "height")))
    name = "_".join(Path(path).stem for path in given.get("exemplars", inputs[:1])) or task.name
    output = _path(
        _named(written.get("output"), values | written | {"name": name, "size": size, "kind": task.name}),
        base,
    )
    check_output(task, output, values.get("depth", "auto"))
    return Job(given | {"task": task.name, "output": str(output)}, inputs)


def _claims(job: Job) -> Iterator[Path]:
    yield job.output
    if job.given.get("maps", "none") != "none" or job.given.get("derive"):
        yield from (job.output.with_stem(f"{job.output.stem}_{role}") for role in NEUTRAL)


def _check_overlaps(jobs: list[Job]) -> None:
    """Without regard to case, since the batch may run on a disk that has none."""
    owners: dict[Path, int] = {}
    for number, job in enumerate(jobs):
        for path in _claims(job):
            if owners.setdefault(Path(str(path.resolve()).casefold()), number) != number:
                raise InputError(
                    f"Two jobs would write {path}: add {{name}}, {{seed}} or {{size}} to the output."
                )
    for job in jobs:
        for path in (job.output.parent, *map(Path, job.inputs)):
            folded = Path(str(path.resolve()).casefold())
            if any(place in owners for place in (folded, *folded.parents)):
                raise InputError(f"One job writes {path} and another, or the same, uses it: keep them apart.")


def load_plan(path: Path) -> Plan:
    data, base = read_batch(path), path.absolute().parent
    if (version := data.get("version", VERSION)) != VERSION:
        raise InputError(
            f"The batch file has version {version!r} and this Texloom reads {VERSION}: update Texloom."
        )
    data = _table(data, {"version", "defaults", "job", "assets"}, "batch file")
    defaults = _table(data.get("defaults", {}), set().union(*map(_keys, TASKS.values())), "defaults")
    if not isinstance(data.get("job"), list):
        raise InputError("The batch file has no jobs: start each with [[job]].")
    jobs: list[Job] = []
    for number, entry in enumerate(data["job"], 1):
        try:
            kind = str(
                (defaults | entry if isinstance(entry, dict) else {}).get("kind", "synthesize")
            ).replace("-", "_")
            if (kind := kind.lower()) not in TASKS:
                raise InputError(f"There is no kind {kind!r}{suggestion(kind, TASKS)}")
            known = _keys(task := TASKS[kind])
            own = _table(entry, known, "job")
            inherited = {
                key: value
                for key, value in defaults.items()
                if key in known and not (key == "size" and "width" in own)
            }
            jobs += (
                _job(task, written, base)
                for written in islice(_combinations(task, inherited | own, base), MOST_JOBS + 1 - len(jobs))
            )
        except InputError as error:
            raise InputError(f"Job {number} of {path.name}: {error}") from None
    if len(jobs) > MOST_JOBS:
        raise InputError(f"The batch has more than {MOST_JOBS} jobs: split it.")
    _check_overlaps(jobs)
    assets = _path(data["assets"], base) if "assets" in data else None
    if assets and assets.suffix != ".blend":
        raise InputError(f"The assets file {assets} must end in .blend.")
    return Plan(jobs, assets)
