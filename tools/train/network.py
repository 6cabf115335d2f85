"""`core.transforms.unet` in PyTorch, with batch normalization that is folded into the stored weights."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional
from torch.nn.utils import fuse_conv_bn_eval

from ...core.transforms.unet import WEIGHTS_VERSION


def _rectified(inputs: int, outputs: int) -> nn.Sequential:
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, 3, padding=1, bias=False), nn.BatchNorm2d(outputs), nn.ReLU()
    )


class UNet(nn.Module):
    def __init__(self, inputs: int, outputs: int, widths: Sequence[int], block: int) -> None:
        super().__init__()
        self.block = block
        self.first = nn.ModuleList(_rectified(*pair) for pair in pairwise([inputs * block**2, *widths]))
        self.second = nn.ModuleList(_rectified(width, width) for width in widths)
        self.last = nn.ModuleList(_rectified(width, width) for width in widths)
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
        planes = functional.pixel_unshuffle(planes, self.block).contiguous(memory_format=torch.channels_last)
        with torch.autocast("cpu", torch.bfloat16, enabled=self.training):
            features = self._level(0, planes)
        return functional.pixel_shuffle(self.head(features.float()), self.block)

    def store(self, path: Path) -> None:
        self.eval()
        layers = {"context": self.context, "head": self.head}
        layers |= {f"narrow.{level}": layer for level, layer in enumerate(self.narrow)}
        for name in ("first", "second", "last"):
            for level, (convolution, normalization, _) in enumerate(getattr(self, name)):
                layers[f"{name}.{level}"] = fuse_conv_bn_eval(convolution, normalization)
        weights = {name: layer.weight for name, layer in layers.items()}
        weights |= {f"{name}.bias": layer.bias for name, layer in layers.items()}
        arrays = {
            name: values.detach().numpy().astype(np.float16, order="C") for name, values in weights.items()
        }
        np.savez_compressed(path, version=WEIGHTS_VERSION, **arrays)
        self.train()
