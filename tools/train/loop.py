"""The training loop. A case is slow to make, so each is kept and shown several times."""

import argparse
import math
from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from ...core.arrays import Shape
from ..cases.sets import MaterialSet, material_sets
from .network import UNet

Case = Sequence[np.ndarray]  # stacks of planes, all of one shape
SHOWINGS = 6  # of each case, on average
KEPT_BATCHES = 250
LEARNING_RATE = 4e-3
STEPS_BETWEEN_CHECKPOINTS = 500


def arguments(description: str, steps: int, weights: Path) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sets", type=Path, help="a folder of CC0 material sets")
    parser.add_argument("--steps", type=int, default=steps)
    parser.add_argument("--weights", type=Path, default=weights, help="the file to write")
    parser.add_argument("--checkpoint", type=Path, default=Path("out") / f"{weights.stem}.pt")
    return parser.parse_args()


def training_sets(options: argparse.Namespace) -> list[MaterialSet]:
    return [one for one in material_sets(options.sets) if not one.is_aside]


def _batch(cases: deque[Case], count: int, rng: np.random.Generator) -> list[Tensor]:
    """Draw cases, and turn or mirror them all alike."""
    chosen = [cases[number] for number in rng.integers(len(cases), size=count)]
    stacks = [torch.from_numpy(np.array(parts)).float() for parts in zip(*chosen, strict=True)]
    axes = [axis for axis in (2, 3) if rng.random() < 0.5]
    is_transposed = rng.random() < 0.5
    return [(stack.transpose(2, 3) if is_transposed else stack).flip(axes) for stack in stacks]


def train(
    network: UNet,
    make_case: Callable[[Shape, np.random.Generator], Case],
    loss_of: Callable[..., Tensor],
    batches: Sequence[tuple[int, Shape]],
    options: argparse.Namespace,
) -> None:
    """Train on batches of these counts and shapes in turn, from the checkpoint if there is one."""
    torch.set_flush_denormal(True)
    optimizer = torch.optim.AdamW(network.parameters(), LEARNING_RATE, weight_decay=0.02, fused=True)
    first, losses = 0, []
    if options.checkpoint.exists():
        first, weights, moments = torch.load(options.checkpoint)
        network.load_state_dict(weights)
        optimizer.load_state_dict(moments)
    options.checkpoint.parent.mkdir(parents=True, exist_ok=True)
    kept = {shape: deque[Case](maxlen=count * KEPT_BATCHES // len(batches)) for count, shape in batches}
    rng = np.random.default_rng(first)
    for step in range(first + 1, options.steps + 1):
        count, shape = batches[step % len(batches)]
        for _ in range(math.ceil(count / SHOWINGS) if kept[shape] else 10 * count):
            kept[shape].append([part.astype(np.float16) for part in make_case(shape, rng)])
        optimizer.param_groups[0]["lr"] = LEARNING_RATE * min(step / 200, 1, 1.5 * (1 - step / options.steps))
        inputs, *answers = _batch(kept[shape], count, rng)
        parts = loss_of(network(inputs), *answers)
        optimizer.zero_grad()
        parts.sum().backward()
        if not torch.nn.utils.clip_grad_norm_(network.parameters(), 1).isfinite():
            raise SystemExit(f"Step {step} has a case that is not finite. The checkpoint is as it was.")
        optimizer.step()
        losses.append(parts.detach().numpy())
        if step % STEPS_BETWEEN_CHECKPOINTS == 0 or step == options.steps:
            print(step, np.mean(losses, 0).round(4), flush=True)
            losses.clear()
            torch.save((step, network.state_dict(), optimizer.state_dict()), options.checkpoint)
            network.store(options.weights)
