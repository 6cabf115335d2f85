"""Batches for training. A case is slow to make, so each is kept and shown several times."""

import math
from collections import deque
from collections.abc import Callable, Sequence

import numpy as np
import torch
from torch import Tensor

from ...core.arrays import Shape

Case = Sequence[np.ndarray]  # stacks of planes, all of one shape
Batches = Callable[[int, np.random.Generator], list[Tensor]]  # the inputs and the answers for a step
SHOWINGS = 6  # of each turned case, on average
KEPT_BATCHES = 250
FIRST_CASES, KEPT_CASES = 600, 2500  # of those that are cropped


def _stacked(cases: Sequence[Case]) -> list[Tensor]:
    return [torch.from_numpy(np.array(parts)).float() for parts in zip(*cases, strict=True)]


def _compact(case: Case) -> Case:
    return [part.astype(np.float16) for part in case]


def turned_batches(
    make_case: Callable[[Shape, np.random.Generator], Case], sizes: Sequence[tuple[int, Shape]]
) -> Batches:
    """Give batches of these counts and shapes in turn, each turned or mirrored as a whole."""
    kept = {shape: deque[Case](maxlen=count * KEPT_BATCHES // len(sizes)) for count, shape in sizes}

    def batch(step: int, rng: np.random.Generator) -> list[Tensor]:
        count, shape = sizes[step % len(sizes)]
        cases = kept[shape]
        for _ in range(math.ceil(count / SHOWINGS) if cases else 10 * count):
            cases.append(_compact(make_case(shape, rng)))
        stacks = _stacked([cases[number] for number in rng.integers(len(cases), size=count)])
        axes = [axis for axis in (2, 3) if rng.random() < 0.5]
        is_transposed = rng.random() < 0.5
        return [(stack.transpose(2, 3) if is_transposed else stack).flip(axes) for stack in stacks]

    return batch


def cropped_batches(
    make_case: Callable[[np.random.Generator], Case],
    sizes: Sequence[tuple[int, int]],
    cases_per_step: float,
    vary: Callable[[Case, np.random.Generator], Case],
) -> Batches:
    """Give batches of square crops, of these counts and sides in turn. `vary` changes each crop."""
    cases = deque[Case](maxlen=KEPT_CASES)

    def crop(side: int, rng: np.random.Generator) -> Case:
        case = cases[rng.integers(len(cases))]
        top, left = rng.integers(case[0].shape[-1] - side + 1, size=2)
        return vary([part[:, top : top + side, left : left + side] for part in case], rng)

    def batch(step: int, rng: np.random.Generator) -> list[Tensor]:
        for _ in range(rng.poisson(cases_per_step) if cases else FIRST_CASES):
            cases.append(_compact(make_case(rng)))
        count, side = sizes[step % len(sizes)]
        return _stacked([crop(side, rng) for _ in range(count)])

    return batch
