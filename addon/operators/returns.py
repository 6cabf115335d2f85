"""What an operator tells Blender."""

from typing import Literal, TypeAlias

Returned: TypeAlias = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]
