"""How a setting is declared. Blender properties and command-line flags are built from these declarations."""

import difflib
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Self, TypeVar

import numpy as np

from .errors import InputError

Value = TypeVar("Value", bool, int, float, str)


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    help: str

    @property
    def short_label(self) -> str:
        return self.label.split(" (")[0]


@dataclass(frozen=True)
class Spec:
    default: Any
    label: str
    help: str
    limits: tuple[float, float] = (-math.inf, math.inf)
    choices: tuple[Choice, ...] = ()
    unit: str = ""  # "pixels", "angle" (radians), "factor" or "folder"
    section: str = ""  # the folded part of the panel that shows it; "" is up front
    when: tuple[str, ...] = ()  # another setting's name, then the values for which this one matters
    stored_as: str = ""  # its name in the panel, where another job has a different setting of the same name
    as_text: Callable[[Any], str] | None = None  # checks a value that callers may give in other forms
    off_with: str = ""  # for a switch: another setting which, if given without it, turns it off

    def checked(self, name: str, value: Any) -> Any:
        """The value as a plain Python one of the default's type."""
        kind = type(self.default)
        if self.as_text:
            return self.as_text(value)
        if self.choices:
            names = [choice.name for choice in self.choices]
            if not isinstance(value, str) or value.lower() not in names:
                raise InputError(f"The {name} {value!r} is unknown: choose one of {', '.join(names)}.")
            return value.lower()
        accepted, wording = _KINDS[kind]
        if not isinstance(value, accepted) or (isinstance(value, bool) and kind is not bool):
            raise InputError(f"The {name} must be {wording}, not {value!r}.")
        low, high = self.limits
        if kind in (int, float) and not low <= value <= high:
            raise InputError(f"The {name} must be between {low:.10g} and {high:.10g}, not {value}.")
        return kind(value)


_KINDS: dict[type, tuple[Any, str]] = {
    bool: ((bool, np.bool_), "true or false"),
    int: (Integral, "a whole number"),
    float: (Real, "a number"),
    str: (str, "text"),
}


def setting(default: Value, label: str, help: str, **details: Any) -> Value:
    """Declare a field of a `Settings` class; `details` are those of `Spec`."""
    return field(default=default, metadata={"spec": Spec(default, label, help, **details)})


def matters(when: tuple[str, ...], values: Mapping[str, Any]) -> bool:
    """Whether the condition `when` holds. One about a setting that the job lacks always does."""
    return not when or when[0] not in values or str(values[when[0]]).lower() in when[1:]


def with_implied(specs: Mapping[str, Spec], given: Mapping[str, Any]) -> dict[str, Any]:
    """The given values, and the switches that they turn off."""
    return {name: False for name, spec in specs.items() if spec.off_with in given} | dict(given)


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a sentence about a misspelt word."""
    names = sorted(known)
    close = [name for name in names if sorted(name) == sorted(word)] or difflib.get_close_matches(
        word, names, 1
    )
    return f": did you mean {close[0]!r}?" if close else "."


@dataclass(frozen=True)
class Settings:
    """Base of every group of settings. An instance is always valid."""

    def __post_init__(self) -> None:
        for name, spec in self.specs().items():
            object.__setattr__(self, name, spec.checked(name, getattr(self, name)))

    @classmethod
    def specs(cls) -> dict[str, Spec]:
        return {item.name: item.metadata["spec"] for item in fields(cls)}

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        for name in values.keys() - cls.specs().keys():
            raise InputError(f"There is no setting {name!r}{suggestion(name, cls.specs())}")
        return cls(**with_implied(cls.specs(), values))
