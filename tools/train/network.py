"""`core.transforms.unet` in PyTorch, with any batch normalization folded into the stored weights."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional
from torch.nn.utils import fuse_conv_bn_eval

from ...core.transforms.unet import WEIGHTS_VERSION


def _rectified(inputs: int, outputs: int, is_normalized: bool) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, 3, padding=1, bias=not is_normalized)
    normalization = [nn.BatchNorm2d(outputs)] if is_normalized else []
    return nn.Sequential(convolution, *normalization, nn.ReLU(inplace=True))


def _folded(layer: nn.Sequential) -> nn.Module:
    return fuse_conv_bn_eval(*layer[:2]) if isinstance(layer[1], nn.BatchNorm2d) else layer[0]


class UNet(nn.Module):
    def __init__(
        self, inputs: int, outputs: int, widths: Sequence[int], block: int, is_normalized: bool = True
    ) -> None:
        super().__init__()
        self.block = block
        layer = partial(_rectified, is_normalized=is_normalized)
        self.first = nn.ModuleList(layer(*pair) for pair in pairwise([inputs * block**2, *widths]))
        self.second = nn.ModuleList(layer(width, width) for width in widths)
        self.last = nn.ModuleList(layer(width, width) for width in widths)
        self.narrow = nn.ModuleList(nn.Conv2d(wide, width, 1) for width, wide in pairwise(widths))
        self.context = nn.Conv2d(widths[-1], widths[-1], 1)
        self.head = nn.Conv2d(widths[0], outputs * block**2, 1)

    def _level(self, level: int, planes: Tensor) -> Tensor:
        planes = self.first[level](planes)
        planes = planes + self.second[level](planes)
        if level == len(self.narrow):
            return self.last[level](planes + self.context(planes.mean((2, 3), keepdim=True)))
        coarser = self.narrow[level](self._level(level + 1, functional.avg_pool2d(planes, 2, ceil_mode=True)))
        coarser = functional.interpolate(coarser, scale_factor=2, mode="bilinear")
        return self.last[level](planes + coarser[..., : planes.shape[2], : planes.shape[3]])

    def forward(self, planes: Tensor) -> Tensor:
        """PyTorch's pixel shuffles give the same order as these permutations, but take longer."""
        (count, _, height, width), block = planes.shape, self.block
        rows, columns = height // block, width // block
        blocks = planes.view(count, -1, rows, block, columns, block).permute(0, 2, 4, 1, 3, 5).flatten(3)
        features = self._level(0, blocks.permute(0, 3, 1, 2)).permute(0, 2, 3, 1)
        with torch.autocast("cpu", enabled=False):
            outputs = functional.linear(features.float(), self.head.weight.flatten(1), self.head.bias)
        blocks = outputs.view(count, rows, columns, -1, block, block)
        return blocks.permute(0, 3, 1, 4, 2, 5).reshape(count, -1, height, width)

    def layers(self) -> dict[str, nn.Module]:
        """Return the convolutions by their stored names. Those with a normalization are copies."""
        layers = {"context": self.context, "head": self.head}
        layers |= {f"narrow.{level}": layer for level, layer in enumerate(self.narrow)}
        for name in ("first", "second", "last"):
            layers |= {f"{name}.{level}": _folded(layer) for level, layer in enumerate(getattr(self, name))}
        return layers

    def load(self, weights: Mapping[str, np.ndarray]) -> None:
        """Take stored weights for each layer that they name. The network must have no normalization."""
        for name, layer in self.layers().items():
            if name in weights:
                kernels, biases = (torch.tensor(weights[key]) for key in (name, f"{name}.bias"))
                layer.load_state_dict({"weight": kernels, "bias": biases})

    def store(self, path: Path) -> None:
        layers = self.eval().layers()
        weights = {name: layer.weight for name, layer in layers.items()}
        weights |= {f"{name}.bias": layer.bias for name, layer in layers.items()}
        arrays = {
            name: values.detach().numpy().astype(np.float16, order="C") for name, values in weights.items()
        }
        np.savez_compressed(path, version=WEIGHTS_VERSION, **arrays)
        self.train()
