"""From a batch file to checked commands, before any work starts."""

import glob
import math
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.inputs.maps import NEUTRAL
from ...core.settings.spec import suggestion
from ..run.command import Command, command_specs, parse_size
from ..tasks import TASKS
from ..tasks.settings import MapSettings
from ..tasks.task import NAMED_MAPS, MissingInputError, Task
from .reading import read_batch

VERSION, MOST_JOBS = 1, 100_000
_FIELD = re.compile(r"\{(\w+)(?::([^{}]*))?\}")
_PLURALS = {"seeds": "seed", "sizes": "size"}


@dataclass(frozen=True)
class Plan:
    commands: list[Command]
    assets: Path | None


def _keys(task: Task) -> set[str]:
    keys = {"kind", "output", *command_specs(task), *(item.name for item in task.inputs)}
    return keys | ({"size"} if "width" in keys else set()) | ({"weights"} if "exemplars" in keys else set())


def _table(value: Any, known: set[str], what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"The {what} must be a table of keys and values.")
    table = {_PLURALS.get(key, key.replace("-", "_")): item for key, item in value.items()}
    for key in sorted(table.keys() - known):
        raise InputError(f"There is no key {key!r} in the {what}{suggestion(key, known)}")
    return table


def _path_text(text: Any) -> str:
    if not isinstance(text, str) or not text or "\0" in text:
        raise InputError(f"{text!r} is no path: write one in quotes.")
    if os.name != "nt" and re.match(r"\\\\|[A-Za-z]:[\\/]", text):
        raise InputError(f"{text} is a Windows path: give the path by which this machine reaches it.")
    return os.path.expanduser(text.replace("\\", "/"))


def _path(text: Any, base: Path) -> Path:
    return base / _path_text(text)


def _matches(patterns: Any, base: Path) -> list[str]:
    """A pattern that matches nothing stays as it is, and so fails as one job."""
    listed = patterns if isinstance(patterns, list) else [patterns]
    found = []
    for pattern in listed:
        path = _path(pattern, base)
        whole = str(_path(pattern, Path(glob.escape(str(base)))))
        found += [str(path)] if path.exists() else sorted(glob.glob(whole, recursive=True)) or [str(path)]
    return found


def _lists_choices(key: str, value: Any) -> bool:
    """Weights and corners are lists in themselves. Several sets of corners are listed as texts."""
    if key == "corners":
        return isinstance(value, list) and all(isinstance(item, str) for item in value)
    return isinstance(value, list) and key != "weights"


def _choices(task: Task, table: dict[str, Any], base: Path) -> dict[str, list[Any]]:
    """Every list and pattern multiplies the job, except the photos and weights of a mix."""
    inputs, choices = {item.name: item for item in task.inputs}, {}
    for key, value in table.items():
        if key in inputs:
            choices[key] = [_matches(value, base)] if inputs[key].many else _matches(value, base)
        else:
            choices[key] = value if _lists_choices(key, value) else [value]
        if not choices[key]:
            raise InputError(f"The list of {key} is empty.")
    return choices


def _named(template: Any, words: dict[str, Any]) -> str:
    def word(match: re.Match[str]) -> str:
        if match[1] not in words:
            raise InputError(f"The output has no field {match[0]}{suggestion(match[1], words)}")
        try:
            if not re.search(r"\d{3}", match[2] or ""):  # no name is that long
                return format(words[match[1]], match[2] or "")
        except (ValueError, TypeError):
            pass
        raise InputError(f"The output's field {match[0]} cannot be written so: try {{seed:03d}}.")

    if not isinstance(template, str):
        raise InputError('Give an output, such as "out/{name}_{seed}.png".')
    return _FIELD.sub(word, _path_text(template))


def _arguments(task: Task, written: dict[str, Any]) -> dict[str, Any]:
    """As the command line's parser would give them."""
    arguments = {key: value for key, value in written.items() if key not in ("kind", "size", "output")}
    if "size" in written:
        arguments["width"], arguments["height"] = parse_size(str(written["size"]))
    for name, spec in task.specs().items():
        if spec.unit == "angle" and isinstance(arguments.get(name), (int, float)):
            arguments[name] = math.radians(arguments[name])
        elif spec.choices and type(arguments.get(name)) is int:  # depth = 16
            arguments[name] = str(arguments[name])
    return arguments


def _fields(command: Command, written: dict[str, Any]) -> dict[str, Any]:
    """What an output may name in braces."""
    values, paths = vars(command.settings), command.input_paths
    named_after = command.arguments.get("exemplars", paths[:1])
    name = "_".join(Path(path).stem for path in named_after) or command.task
    size = "x".join(dict.fromkeys(str(values.get(side, "")) for side in ("width", "height")))
    return values | written | {"name": name, "size": size, "kind": command.task}


def _command(task: Task, written: dict[str, Any], base: Path) -> Command:
    command = Command(task.name, _arguments(task, written), base)
    command = replace(command, output=base / _named(written.get("output"), _fields(command, written)))
    command.check_output()
    return command


def _commands(entry: Any, defaults: dict[str, Any], base: Path, room: int) -> list[Command]:
    """Of one [[job]], which may have `room` of them."""
    named = defaults | entry if isinstance(entry, dict) else {}
    kind = str(named.get("kind", "synthesize")).replace("-", "_").lower()
    if kind not in TASKS:
        raise InputError(f"There is no kind {kind!r}{suggestion(kind, TASKS)}")
    task = TASKS[kind]
    known = _keys(task)
    own = _table(entry, known, "job")
    inherited = {key: value for key, value in defaults.items() if key in known}
    if "width" in own:
        inherited.pop("size", None)
    choices = _choices(task, inherited | own, base)
    if math.prod(map(len, choices.values())) > room:
        raise InputError(f"The batch has more than {MOST_JOBS} jobs: split it.")
    return [
        _command(task, dict(zip(choices, values, strict=True)), base) for values in product(*choices.values())
    ]


def _outputs(command: Command) -> Iterator[Path]:
    """All that it may write."""
    output, settings = command.output, command.settings
    yield output
    has_named_maps = any(item.name in command.arguments for item in NAMED_MAPS)
    if not isinstance(settings, MapSettings):
        return
    if settings.maps != "none" or settings.liquid != "none" or settings.derive or has_named_maps:
        yield from (output.with_stem(f"{output.stem}_{role}") for role in NEUTRAL)


def _caseless(path: Path) -> Path:
    """The batch may run on a disk that ignores case."""
    return Path(str(path.resolve()).casefold())


def _check_overlaps(commands: list[Command]) -> None:
    writers: dict[Path, int] = {}
    for number, command in enumerate(commands):
        for path in _outputs(command):
            if writers.setdefault(_caseless(path), number) != number:
                raise InputError(
                    f"Two jobs would write {path}: add {{name}}, {{seed}} or {{size}} to the output."
                )
    for command in commands:
        for path in (command.output.parent, *command.input_paths):
            folded = _caseless(path)
            if any(place in writers for place in (folded, *folded.parents)):
                raise InputError(f"One job writes {path} and another, or the same, uses it: keep them apart.")


def load_plan(path: Path) -> Plan:
    data, base = read_batch(path), path.absolute().parent
    version = data.get("version", VERSION)
    if type(version) is not int or version < 1:
        raise InputError(
            f"The batch file's version must be a number without quotes: write version = {VERSION}."
        )
    if version != VERSION:
        raise InputError(
            f"The batch file has version {version!r} and this Texloom reads {VERSION}: update Texloom."
        )
    data = _table(data, {"version", "defaults", "job", "assets"}, "batch file")
    defaults = _table(data.get("defaults", {}), set().union(*map(_keys, TASKS.values())), "defaults")
    if not isinstance(data.get("job"), list):
        raise InputError("The batch file has no jobs: start each with [[job]].")
    commands: list[Command] = []
    for number, entry in enumerate(data["job"], 1):
        try:
            commands += _commands(entry, defaults, base, MOST_JOBS - len(commands))
        except InputError as error:
            cause = error.for_scripts if isinstance(error, MissingInputError) else error
            raise InputError(f"Job {number} of {path.name}: {cause}") from None
    _check_overlaps(commands)
    assets = _path(data["assets"], base) if "assets" in data else None
    if assets and assets.suffix != ".blend":
        raise InputError(f"The assets file {assets} must end in .blend.")
    if assets and any(command.engine for command in commands):
        raise InputError("Maps that are packed for an engine make no assets: leave out export or assets.")
    return Plan(commands, assets)
