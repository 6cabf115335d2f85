"""The grouplet texture model."""

from .model import GroupletModel

__all__ = ["GroupletModel"]
