"""Flags, built from the declarations of settings."""

import argparse
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn, TypeAlias

from ...core.errors import InputError
from ...core.release import RELEASE
from ...core.settings.spec import Spec
from ..batch.whole import BatchOptions
from ..run.command import Command, command_specs, parse_size
from ..tasks import TASKS
from ..tasks.task import Task

Group: TypeAlias = "argparse._ActionsContainer"

_COMMON = ("seed", "method", "upscale", "frames", "seconds", "maps", "derive", "export")
_COMMON_TITLE = "common options"
_TITLES = {
    "": "the result",
    "Extras": "the result",
    **dict.fromkeys(("Photo", "Corners", "Crop"), "correcting the photo"),
    "Maps": "other maps",
    "Flow": "the grain's flow",
    "Layout": "a painted layout",
    "Motion": "motion",
    "Obstacles": "motion",
    "Spots": "spots",
    "Output": "files",
    "Hidden": "seldom needed",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def _size(text: str) -> tuple[int, int]:
    try:
        return parse_size(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error).rstrip(".")) from None


def _shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)/(\d+)", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is no shard; write 1/4 to 4/4")
    return int(match[1]), int(match[2])


def count(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def degrees(text: str) -> float:
    return math.radians(float(text))


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _add_setting(parser: Group, name: str, spec: Spec) -> None:
    details: dict[str, Any] = {"type": type(spec.default)}
    text, default = spec.help, spec.default
    if spec.choices:
        details = {"type": str.lower, "choices": [choice.name for choice in spec.choices]}
    elif isinstance(spec.default, bool):
        details = {"action": argparse.BooleanOptionalAction}
    elif spec.unit == "angle":
        details = {"type": degrees}
        text += ", in degrees"
        default = round(math.degrees(float(default)))
    if "choices" not in details and "action" not in details:
        details["metavar"] = "TEXT" if isinstance(spec.default, str) else "N"
    parser.add_argument(
        _flag(name),
        help=(f"{text} (default: {default})" if default != "" else text).replace("%", "%%"),
        **details,
    )


def _group_title(name: str, section: str) -> str:
    return _COMMON_TITLE if name in _COMMON else _TITLES[section]


def _add_task(parser: argparse.ArgumentParser, task: Task) -> None:
    specs = command_specs(task)
    groups = {
        title: parser.add_argument_group(title) for title in dict.fromkeys([_COMMON_TITLE, *_TITLES.values()])
    }
    common = groups[_COMMON_TITLE]
    needed = [item for item in task.inputs if not (item.when or item.optional)]
    for item in needed:
        word = item.label.upper().replace(" ", "_")
        common.add_argument(item.name, nargs="+" if item.many else None, metavar=word, help=item.help)
        parser.usage = f"{parser.usage} {word}"
    parser.usage = f"{parser.usage} -o OUTPUT [options]"
    common.add_argument("-o", "--output", required=True, help="Where to write the result")
    if "width" in specs:
        common.add_argument(
            "--size", type=_size, help="WIDTHxHEIGHT, or one number for a square (default: 1024)"
        )
    if any(item.many for item in task.inputs):
        common.add_argument(
            "--weights", type=float, nargs="+", help="How much of each shows (default: equal)"
        )
    for name, spec in specs.items():
        if name not in ("width", "height"):
            _add_setting(groups[_group_title(name, spec.section)], name, spec)
    for item in (item for item in task.inputs if item not in needed):
        group = groups[_group_title(item.name, item.section)]
        group.add_argument(_flag(item.name), metavar="FILE", help=item.help)
    _add_common(common)


def _add_batch(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="The batch file, in TOML")
    parser.add_argument("--jobs", type=count, help="Processes at once (default: one per core)")
    parser.add_argument(
        "--memory", type=float, help="Gigabytes for all of them (default: most of what is free)"
    )
    parser.add_argument(
        "--shard", type=_shard, default=(1, 1), metavar="I/N", help="Run every Nth job, from the Ith"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="Run the jobs on this Dask scheduler")
    parser.add_argument(
        "--report", type=Path, help="Where to write the JSON report (default: beside the batch file)"
    )
    parser.add_argument("--check", action="store_true", help="Only check the file and list its outputs")
    _add_common(parser)


def _add_common(parser: Group) -> None:
    parser.add_argument("--overwrite", action="store_true", default=False, help="Replace existing files")
    parser.add_argument("-q", "--quiet", action="store_true", default=False, help="Print errors only")


@dataclass(frozen=True)
class Invocation:
    action: Command | BatchOptions
    overwrite: bool
    quiet: bool


def _parser() -> argparse.ArgumentParser:
    # No abbreviations: a flag added later must not make a script's short form ambiguous.
    parser = _Parser(prog="texloom", description="Textures that tile, from a photo.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"Texloom {RELEASE}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for task in TASKS.values():
        command = commands.add_parser(
            task.name.replace("_", "-"),
            help=task.help,
            description=task.help,
            prog=f"texloom {task.name.replace('_', '-')}",
            usage="%(prog)s",
            argument_default=argparse.SUPPRESS,
            allow_abbrev=False,
        )
        _add_task(command, task)
    _add_batch(commands.add_parser("batch", help="Run the jobs of a batch file", allow_abbrev=False))
    return parser


def parse(words: list[str] | None) -> Invocation:
    given = vars(_parser().parse_args(words))
    name, overwrite, quiet = given.pop("command"), given.pop("overwrite"), given.pop("quiet")
    if name == "batch":
        return Invocation(BatchOptions(**given), overwrite, quiet)
    if "size" in given:
        given["width"], given["height"] = given.pop("size")
    output = Path(given.pop("output"))
    return Invocation(Command(name.replace("-", "_"), given, output), overwrite, quiet)
