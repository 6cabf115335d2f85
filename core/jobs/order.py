"""What a synthesis method is handed."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from ..inputs.exemplar import Exemplar
from ..monitor import Monitor
from .steering import FlowSettings, Guides

Chosen = TypeVar("Chosen", bound=FlowSettings, covariant=True)


@dataclass(frozen=True)
class Order(Generic[Chosen]):
    exemplar: Exemplar
    settings: Chosen
    guides: Guides
    monitor: Monitor

    @property
    def is_steered(self) -> bool:
        return self.guides.geometry(self.settings) != "synthesized"
