"""Train the detector of joints: python -m texloom.tools.train.joints SETS"""

from functools import partial

import numpy as np
import torch
from scipy import ndimage
from torch.nn import functional

from ...core.arrays import Shape
from ...core.photo.joints import WEIGHTS, joint_inputs
from ..cases.camera import developed
from ..cases.fields import log_uniform, noise
from ..cases.surfaces import Faces, any_surface
from .batches import Case, turned_batches
from .loop import adam, arguments, train, training_sets
from .network import UNet

WIDTHS = (12, 24, 40, 64, 64)
# With one size alone, the network would rely on how near the edges are.
BATCHES = ((18, (128, 128)), (6, (224, 224)), (12, (160, 160)), (6, (256, 256)))


def make_case(faces: Faces, shape: Shape, rng: np.random.Generator) -> Case:
    surface = any_surface(shape, log_uniform(rng, 9, 0.7 * min(shape)), faces, rng)
    colors = surface.colors * np.exp(0.15 * rng.random() * noise(rng, shape, log_uniform(rng, 15, 120)))
    if rng.random() < 0.3:  # Cameras and editors sharpen.
        colors += rng.uniform(0, 1.5) * (colors - ndimage.uniform_filter(colors, (1, 3, 3)))
    photo = developed(colors, rng, most_blur=2 if rng.random() < 0.15 else 0.8)
    if rng.random() < 0.1:
        photo = photo.mean(0, keepdims=True)
    return joint_inputs(photo), surface.joints[None]


def main() -> None:
    options, rng = arguments(__doc__, 29_000, WEIGHTS), np.random.default_rng(0)
    torch.manual_seed(0)
    plain = [one for one in training_sets(options) if one.kind == "plain"]
    faces = Faces([picture for one in plain for picture in (one.colors, one.shaded(rng))])
    network, batches = UNet(3, 1, WIDTHS, block=2), turned_batches(partial(make_case, faces), BATCHES)
    train(network, adam(network), batches, functional.binary_cross_entropy_with_logits, options)


if __name__ == "__main__":
    main()
