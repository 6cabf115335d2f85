"""Results in the .blend: which belong together, and which a new try replaces."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import bpy

from ...core.errors import InputError
from ..files.picture import parse_use
from ..files.recipe import RECIPE_PROPERTY, Recipe
from ..files.texton import SAMPLE, TEXTON_PROPERTY
from ..nodes.effects.lookups import lookups_of
from ..nodes.roles import ROLE
from ..nodes.spot_noise import groups_of, textons_in
from ..nodes.tracing import images_in
from ..tasks import TASKS
from ..tasks.task import Task

SET = "texloom_set"  # shared by the images of one result
_TRY = "texloom_try"  # on a result from the panel that is not kept: its name, and what it was made of


def subject_of(recipe: Recipe) -> str:
    """Tries of one job on one photo, and for one mesh, replace each other."""
    mesh = [recipe.inputs["mesh"]] if "mesh" in recipe.inputs else []
    return json.dumps([recipe.task, next(iter(recipe.inputs.values()), ""), *mesh])


def mark_as_set(blocks: Sequence[bpy.types.ID], roles: Sequence[str]) -> None:
    """A set's number is above all earlier ones."""
    number = 1 + max((block.get(SET, 0) for block in (*bpy.data.images, *bpy.data.sounds)), default=0)
    for block, role in zip(blocks, roles, strict=True):
        block[SET], block[ROLE] = number, role


def set_of(block: Any) -> list[Any]:
    """With its main image first."""
    if SET not in block:
        return [block]
    blocks: Any = bpy.data.sounds if isinstance(block, bpy.types.Sound) else bpy.data.images
    same = [
        other
        for other in blocks
        if (other.get(SET), other.get(RECIPE_PROPERTY)) == (block[SET], block.get(RECIPE_PROPERTY))
    ]
    return sorted(same, key=lambda other: (other.get(ROLE) != SAMPLE, len(other.name)))


def mark_as_try(block: bpy.types.ID, subject: str) -> None:
    block[_TRY] = {"name": block.name, "subject": subject}


def is_try(block: Any, subject: str | None = None) -> bool:
    """Renaming it keeps it."""
    mark = block.get(_TRY) if block else None
    return (
        bool(mark) and mark["name"] == block.name and subject in (None, mark["subject"]) and not block.library
    )


def keep(blocks: Iterable[Any]) -> None:
    for block in blocks:
        block.pop(_TRY, None)


def is_repair(block: Any) -> bool:
    """Return whether the block is a try that has taken the place of its photo."""
    task = task_behind(block) if is_try(block) else None
    return task is not None and task.repairs_photo


def _remove_if_spare(blocks: list[Any]) -> None:
    if not all(is_try(block) and not getattr(block, "is_dirty", False) for block in blocks):
        return
    whole = {
        *blocks,
        *(group for block in blocks if block.get(TEXTON_PROPERTY) for group in groups_of(block)),
    }
    users = set().union(*bpy.data.user_map(subset=list(whole)).values())
    if all(user in whole or isinstance(user, bpy.types.Screen) for user in users):
        bpy.data.batch_remove(list(whole))


def remove_replaced(new: Any, displaced: Iterable[bpy.types.ID]) -> None:
    """Earlier tries of its subject, and those that `new` took a material from, unless they are in use."""
    recipe = Recipe.from_json(new[RECIPE_PROPERTY])
    displaced = {block for block in displaced if not is_repair(block)}  # its mask was the artist's work
    subject = subject_of(recipe)
    needed = {parse_use(name).source for name in recipe.inputs.values()}
    blocks: Any = bpy.data.sounds if isinstance(new, bpy.types.Sound) else bpy.data.images
    earlier = {
        block[SET]: set_of(block)
        for block in blocks
        if is_try(block, None if block in displaced else subject) and block.get(SET) != new[SET]
    }
    for whole in earlier.values():
        if not any(block.name in needed for block in whole):
            _remove_if_spare(whole)


def results_in(material: bpy.types.Material | None) -> list[bpy.types.Image]:
    if not material or not material.node_tree:
        return []
    return list(filter(None, [*images_in(material), *textons_in(material), lookups_of(material).flow_map]))


def is_on(result: bpy.types.Image, material: bpy.types.Material | None) -> bool:
    return bool(set(results_in(material)) & set(set_of(result)))


def materials_with(result: Any) -> list[bpy.types.Material]:
    return [material for material in bpy.data.materials if is_on(result, material)]


def task_behind(result: Any) -> Task | None:
    """Return the task that made a result, or None if this release cannot tell from its recipe."""
    try:
        return TASKS.get(Recipe.from_json(result[RECIPE_PROPERTY]).task)
    except InputError:
        return None
