"""How a setting is declared, checked, and implied by other arguments."""

import difflib
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Self, TypeAlias, TypeVar, cast

import numpy as np

from ..errors import InputError

Value: TypeAlias = bool | int | float | str
Default = TypeVar("Default", bool, int, float, str)

_NO_LIMITS = (-math.inf, math.inf)
# For each type of default: the types that are accepted, and how to ask for them.
_KINDS: dict[type, tuple[tuple[type, ...], str]] = {
    bool: ((bool, np.bool_), "true or false"),
    int: ((Integral,), "a whole number"),
    float: ((Real,), "a number"),
    str: ((str,), "text"),
}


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
    default: Value
    label: str
    help: str
    limits: tuple[float, float] = _NO_LIMITS
    choices: tuple[Choice, ...] = ()
    unit: str = ""  # "pixels", "angle" (radians), "factor", "length" (metres), "velocity" or "folder"
    section: str = ""  # the folded part of the panel that shows it; "" is up front
    when: tuple[str, ...] = ()  # another setting's name, then the values for which this one matters
    stored_as: str = ""  # its name in the panel, where another job has a different setting of the same name
    as_text: Callable[[object], str] | None = None  # checks a value that callers may give in other forms
    implied_by: tuple[tuple[str, Value], ...] = ()  # other arguments, each with the value that it implies
    formerly: str = ""  # the choice that stored recipes from before the setting stand for, if not the default

    def checked(self, name: str, value: object) -> Value:
        """The value as a plain Python one of the default's type."""
        if self.as_text:
            return self.as_text(value)
        if self.choices:
            names = [choice.name for choice in self.choices]
            if not isinstance(value, str) or value.lower() not in names:
                raise InputError(f"The {name} {value!r} is unknown: choose one of {', '.join(names)}.")
            return value.lower()
        kind: type = type(self.default)
        accepted, wording = _KINDS[kind]
        if not isinstance(value, accepted) or (isinstance(value, bool) and kind is not bool):
            raise InputError(f"The {name} must be {wording}, not {value!r}.")
        low, high = self.limits
        if kind in (int, float) and not low <= cast(float, value) <= high:
            raise InputError(f"The {name} must be between {low:.10g} and {high:.10g}, not {value}.")
        return kind(value)


def setting(
    default: Default,
    label: str,
    help: str,
    *,
    limits: tuple[float, float] = _NO_LIMITS,
    choices: Iterable[Choice] = (),
    unit: str = "",
    section: str = "",
    when: tuple[str, ...] = (),
    stored_as: str = "",
    as_text: Callable[[object], str] | None = None,
    implied_by: tuple[tuple[str, Value], ...] = (),
    formerly: str = "",
) -> Default:
    """Declare a field of a `Settings` class. The arguments are the fields of `Spec`."""
    details = unit, section, when, stored_as, as_text, implied_by, formerly
    spec = Spec(default, label, help, limits, tuple(choices), *details)
    return field(default=default, metadata={"spec": spec})


def matters(when: tuple[str, ...], values: Mapping[str, object]) -> bool:
    """Whether the condition `when` holds. One about a setting that the job lacks always does."""
    if not when or when[0] not in values:
        return True
    return str(values[when[0]]).lower() in when[1:]


def implied_settings(specs: Mapping[str, Spec], arguments: Mapping[str, object]) -> dict[str, Value]:
    """What arguments say about the settings that are not among them, as a guide does about the geometry."""

    def is_given(name: str) -> bool:
        value = arguments.get(name)
        return bool(value) if isinstance(value, str) else value is not None

    open_specs = {name: spec for name, spec in specs.items() if name not in arguments}
    return {
        name: value
        for name, spec in open_specs.items()
        for cause, value in spec.implied_by
        if is_given(cause)
    }


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a sentence about a misspelt word."""
    names = sorted(known)
    anagrams = [name for name in names if sorted(name) == sorted(word)]
    close = anagrams or difflib.get_close_matches(word, names, 1)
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
    def among(cls, arguments: Mapping[str, object]) -> Self:
        """From the arguments that are its settings, and from what all of them imply."""
        specs = cls.specs()
        own = {name: value for name, value in arguments.items() if name in specs}
        return cls(**own, **implied_settings(specs, arguments))

    @classmethod
    def of(cls, options: Mapping[str, object], **arguments: object) -> Self:
        """From a public function's further `options`, which must be settings, and its named `arguments`."""
        for name in options.keys() - cls.specs().keys():
            raise InputError(f"There is no setting {name!r}{suggestion(name, cls.specs())}")
        return cls.among({**options, **arguments})
