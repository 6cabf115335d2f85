"""The objects and the material that a result goes on, and what the artist should know of that."""

from collections.abc import Sequence
from dataclasses import dataclass

import bpy

from ..nodes.materials import (
    can_be_wired,
    ensure_nodes,
    has_surface,
    is_linked,
    new_material,
    pinned_material,
    takes_materials,
)
from .results import is_try, mark_as_try


def _listed(objects: Sequence[bpy.types.Object]) -> str:
    first = objects[0].name
    return first if len(objects) == 1 else f"{first} and {len(objects) - 1} more"


@dataclass(frozen=True)
class Targets:
    """By name, since an undo while the job runs would invalidate references."""

    choice: str  # "active" or "new"
    object_names: tuple[str, ...]  # the active one first
    pinned_name: str

    @classmethod
    def of(cls, choice: str, takes_selected: bool) -> "Targets":
        objects = bpy.context.view_layer.objects
        chosen = filter(None, [objects.active, *(objects.selected if takes_selected else ())])
        pinned = pinned_material() if choice == "active" else None
        return cls(choice, tuple(dict.fromkeys(item.name for item in chosen)), pinned.name if pinned else "")

    @property
    def _surfaces(self) -> list[bpy.types.Object]:
        return list(filter(has_surface, map(bpy.data.objects.get, self.object_names)))

    @property
    def objects(self) -> list[bpy.types.Object]:
        """Those that get the material. A pinned one stays where it is."""
        return [] if self.pinned_name else list(filter(takes_materials, self._surfaces))

    @property
    def current(self) -> bpy.types.Material | None:
        if self.pinned_name:
            return bpy.data.materials.get(self.pinned_name)
        return next((item.active_material for item in self._surfaces), None)

    def _users(self, material: bpy.types.Material) -> list[bpy.types.Object]:
        if self.objects and material.users == self.objects[0].data.users == 1 and material == self.current:
            return self.objects[:1]  # the usual case, in which a large scene need not be searched
        return [item for item in bpy.data.objects if material.name in item.material_slots]

    def material_for(self, name: str, subject: str | None) -> bpy.types.Material:
        """With a `subject`, the material of its last try counts as new."""
        if self.choice == "active" and can_be_wired(self.current):
            ensure_nodes(self.current)
            return self.current
        tried = (one for one in bpy.data.materials if subject and is_try(one, subject))
        spare = next((one for one in tried if set(self._users(one)) <= set(self.objects)), None)
        material = spare or new_material(name)
        if subject:
            mark_as_try(material, subject)
        return material

    def warnings(self) -> list[str]:
        """They hold before the job, and are said again after it."""
        current, objects, found = self.current, self.objects, []
        is_changed = self.choice == "active" and can_be_wired(current)
        if linked := [item for item in self._surfaces if not takes_materials(item) and not is_changed]:
            found.append(f"Linked objects cannot take a material: {_listed(linked)}.")
        elif not objects and not is_changed:
            found.append("No mesh is selected, so the material is on nothing.")
        if current and is_linked(current) and self.choice == "active":
            found.append(
                f"The material {current.name} is linked from a library, so a new one takes its place."
            )
        sharing = (
            set(self._users(current)) - set(self._surfaces) if is_changed and not self.pinned_name else ()
        )
        if others := sorted(sharing, key=lambda item: item.name):
            found.append(f"The material {current.name} is shared, so it also changes on {_listed(others)}.")
        return found

    def summary(self, material: bpy.types.Material) -> str:
        return (
            f"{_listed(self.objects)}, in {material.name}"
            if self.objects
            else f"the material {material.name}"
        )
