"""Flags, built from the declarations of settings."""

import argparse
import math
import re
from typing import Any, NoReturn

from ...core.settings import Spec
from ..tasks import TASKS
from ..tasks.base import Task


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(-?\d+)(?:[xX×](-?\d+))?", text)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is no size; write 1024 or 2048x1024")
    return int(match[1]), int(match[2] or match[1])


def degrees(text: str) -> float:
    return math.radians(float(text))


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _add_setting(parser: argparse.ArgumentParser, name: str, spec: Spec) -> None:
    details: dict[str, Any] = {"type": type(spec.default)}
    text, default = spec.help, spec.default
    if spec.choices:
        details = {"type": str.lower, "choices": [choice.name for choice in spec.choices]}
    elif isinstance(spec.default, bool):
        details = {"action": argparse.BooleanOptionalAction}
    elif spec.unit == "angle":
        details, text, default = {"type": degrees}, f"{text}, in degrees", round(math.degrees(default))
    parser.add_argument(_flag(name), help=f"{text} (default: {default})".replace("%", "%%"), **details)


def _add_task(parser: argparse.ArgumentParser, task: Task) -> None:
    for item in task.inputs:
        name = _flag(item.name) if item.when or item.optional else item.name
        parser.add_argument(name, nargs="+" if item.many else None, help=item.help)
        if item.many:
            parser.add_argument(
                "--weights", type=float, nargs="+", help="How much of each shows (default: equal)"
            )
    parser.add_argument("-o", "--output", required=True, help="Where to write the result")
    if "width" in task.specs():
        parser.add_argument(
            "--size", type=_size, help="WIDTHxHEIGHT, or one number for a square (default: 1024)"
        )
    for name, spec in task.specs().items():
        if name not in ("width", "height"):
            _add_setting(parser, name, spec)
    parser.add_argument("--overwrite", action="store_true", help="Replace existing files")
    parser.add_argument("-q", "--quiet", action="store_true", help="Print errors only")


def parse(arguments: list[str] | None) -> dict[str, Any]:
    """What was given, by the names of the settings."""
    parser = _Parser(prog="texloom", description="Textures that tile, from a photo.", allow_abbrev=False)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for task in TASKS.values():
        # No abbreviations: a flag added later must not make a script's short form ambiguous.
        command = commands.add_parser(
            task.name.replace("_", "-"),
            help=task.help,
            description=task.help,
            argument_default=argparse.SUPPRESS,
            allow_abbrev=False,
        )
        command.set_defaults(task=task.name)
        _add_task(command, task)
    given = vars(parser.parse_args(arguments))
    if "size" in given:
        given["width"], given["height"] = given.pop("size")
    return given
