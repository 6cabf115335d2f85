"""A row in a table of methods."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from ..settings.spec import Choice, setting

Make = TypeVar("Make")


@dataclass(frozen=True)
class Method(Choice, Generic[Make]):
    make: Make
    bytes_per_value: float = 0  # at its peak, for each channel of each pixel
    follows_flow: bool = False
    upscales: bool = False


def table(*methods: Method[Make]) -> dict[str, Method[Make]]:
    return {method.name: method for method in methods}


def bytes_per_value(methods: Mapping[str, Method[Make]], name: str) -> float:
    """Until Auto has chosen, that of the method which needs most."""
    if name == "auto":
        return max(method.bytes_per_value for method in methods.values())
    return methods[name].bytes_per_value


def method_setting(
    methods: Mapping[str, Method[Make]], help: str, auto: str, stored_as: str = "", formerly: str = ""
) -> str:
    """Declare the setting that chooses one of these methods, or Auto, which `auto` describes."""
    choices = Choice("auto", "Auto", auto), *methods.values()
    return setting("auto", "Method", help, choices=choices, stored_as=stored_as, formerly=formerly)
