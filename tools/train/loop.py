"""The training loop, with its checkpoints."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.optim import AdamW, Optimizer

from ...core.transforms.unet import read_weights
from ..cases.sets import MaterialSet, material_sets
from .batches import Batches
from .muon import Muon
from .network import UNet

STEPS_BETWEEN_CHECKPOINTS = 500
_WARM_UP_STEPS = 200


def arguments(description: str, steps: int, weights: Path) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sets", type=Path, help="a folder of CC0 material sets")
    parser.add_argument("--steps", type=int, default=steps)
    parser.add_argument("--weights", type=Path, default=weights, help="the file to write")
    parser.add_argument("--checkpoint", type=Path, default=Path("out") / f"{weights.stem}.pt")
    parser.add_argument("--pace", type=float, default=1, help="a factor for the learning rate")
    parser.add_argument("--start", type=Path, help="weights to go on from; only for relief and side")
    parser.add_argument("--bfloat16", action="store_true", help="faster where the processor has it")
    return parser.parse_args()


def training_sets(options: argparse.Namespace) -> list[MaterialSet]:
    return [one for one in material_sets(options.sets) if not one.is_aside]


def adam(network: UNet) -> list[Optimizer]:
    return [AdamW(network.parameters(), 4e-3, weight_decay=0.02, fused=True)]


def muon(network: UNet) -> list[Optimizer]:
    """Return Muon for the 3×3 kernels, and Adam for the rest."""
    network.to(memory_format=torch.channels_last)
    kernels = [one for one in network.parameters() if one.shape[2:] == (3, 3)]
    others = [one for one in network.parameters() if one.shape[2:] != (3, 3)]
    return [Muon(kernels, 3e-3, weight_decay=0.04), AdamW(others, 4e-4, weight_decay=0.02, fused=True)]


def train(
    network: UNet,
    optimizers: Sequence[Optimizer],
    batches: Batches,
    loss_of: Callable[..., Tensor],
    options: argparse.Namespace,
) -> None:
    """Train up to the last step, from the checkpoint if there is one."""
    torch.set_flush_denormal(True)
    first, losses, saved = 0, [], (network, *optimizers)
    if options.start:
        network.load(read_weights(options.start))
    if options.checkpoint.exists():
        first, *states = torch.load(options.checkpoint)
        for part, state in zip(saved, states, strict=True):
            part.load_state_dict(state)
    options.checkpoint.parent.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(first)
    for step in range(first + 1, options.steps + 1):
        inputs, *answers = batches(step, rng)
        with torch.autocast("cpu", torch.bfloat16, enabled=options.bfloat16):
            outputs = network(inputs)
        parts = loss_of(outputs, *answers)
        network.zero_grad()
        parts.sum().backward()
        if not torch.nn.utils.clip_grad_norm_(network.parameters(), 1).isfinite():
            raise SystemExit(f"Step {step} has a case that is not finite. The checkpoint is as it was.")
        pace = options.pace * min(step / _WARM_UP_STEPS, 1, 1.5 * (1 - step / options.steps))
        for optimizer in optimizers:
            optimizer.param_groups[0]["lr"] = pace * optimizer.defaults["lr"]
            optimizer.step()
        losses.append(parts.detach().numpy())
        if step % STEPS_BETWEEN_CHECKPOINTS == 0 or step == options.steps:
            print(step, np.mean(losses, 0).round(4), flush=True)
            losses.clear()
            torch.save((step, *(part.state_dict() for part in saved)), options.checkpoint)
            network.store(options.weights)
