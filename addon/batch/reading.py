"""A batch file's text, as editors really save it."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from ...core.errors import InputError

_STRING_OR_COMMENT = re.compile(
    r"""#[^\n]*|'[^'\n]*'|"((?:\\\\|\\"(?![\s,\]]*(?:$|#|"))|[^"\n])*)\"""", re.MULTILINE
)
_BACKSLASH = re.compile(r'\\\\|\\"|\\u[0-9a-fA-F]{4}|(\\)')  # the group holds one that starts no escape


def _decoded(data: bytes, path: Path) -> str:
    marks = (
        (codecs.BOM_UTF32_LE, "utf-32"),
        (codecs.BOM_UTF16_LE, "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16"),
    )
    try:
        return data.decode(next((name for mark, name in marks if data.startswith(mark)), "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} of {path} is not UTF-8: save the file as UTF-8.") from None


def _with_plain_backslashes(match: re.Match[str]) -> str:
    """In "photos\\new" nobody means a line break, so a lone backslash stands for itself."""
    if match[1] is None:
        return match[0]
    text = _BACKSLASH.sub(lambda part: "\\\\" if part[1] else part[0], match[1])
    # In "\\server\share" the first two are no escape either, as the lone ones show.
    is_network_path = re.match(r"\\\\[^\\]", match[1]) and "\\\\" not in match[1][2:]
    return '"' + ("\\\\" if is_network_path else "") + text + '"'


def read_batch(path: Path) -> dict[str, Any]:
    text = re.sub(r"\r+\n?", "\n", _decoded(path.read_bytes(), path)).rstrip("\x1a")
    try:
        return tomllib.loads(_STRING_OR_COMMENT.sub(_with_plain_backslashes, text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from None
