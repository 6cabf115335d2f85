"""Momentum whose steps are made orthogonal (Muon; Jordan et al. 2024). It needs fewer steps than Adam."""

from collections.abc import Iterable

import torch
from torch import Tensor

_QUINTIC = (3.4445, -4.7750, 2.0315)  # Repeated, this polynomial brings every singular value near 1.
_ITERATIONS = 4


def _orthogonal(matrix: Tensor) -> Tensor:
    linear, cubic, quintic = _QUINTIC
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(_ITERATIONS):
        gram = matrix @ matrix.T
        matrix = torch.addmm(
            matrix, torch.addmm(gram, gram, gram, beta=cubic, alpha=quintic), matrix, beta=linear
        )
    return matrix


class Muon(torch.optim.Optimizer):
    """For kernels that are stored with their channels last."""

    def __init__(
        self, kernels: Iterable[Tensor], lr: float, weight_decay: float, momentum: float = 0.9
    ) -> None:
        super().__init__(kernels, {"lr": lr, "weight_decay": weight_decay, "momentum": momentum})

    @torch.no_grad()
    def step(self) -> None:
        for group in self.param_groups:
            for kernel in group["params"]:
                matrix, gradient = (one.permute(0, 2, 3, 1).flatten(1) for one in (kernel, kernel.grad))
                mean = self.state[kernel].setdefault("mean", torch.zeros_like(gradient))
                mean.lerp_(gradient, 1 - group["momentum"])
                matrix.mul_(1 - group["lr"] * group["weight_decay"])
                matrix.sub_(_orthogonal(gradient.lerp(mean, group["momentum"])), alpha=group["lr"])
