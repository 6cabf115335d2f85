"""Incompressible Navier-Stokes by Stam's method (Peyré 2009, table 7). Units are cells and steps."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Field
from ..transforms.fourier import blur
from ..transforms.warp import warp
from .fields import as_field, divergence_free


def _mirrored(velocity: Field) -> Field:
    """With its mirror images around it, a periodic fluid slides along the edges and never crosses them."""
    top = np.hstack([velocity, -velocity[:, ::-1].conj()])
    return np.vstack([top, top[::-1].conj()])


@dataclass(frozen=True)
class Fluid:
    viscosity: float
    walls: bool

    def project(self, velocity: Field) -> Field:
        height, width = velocity.shape
        return divergence_free(_mirrored(velocity) if self.walls else velocity)[:height, :width]

    def step(self, velocity: Field, time: float = 1.0) -> Field:
        """Advect, diffuse, project. Diffusion is the heat kernel, which is stable at any viscosity."""
        height, width = velocity.shape
        field = _mirrored(velocity) if self.walls else velocity
        field = as_field(*warp([field.real, field.imag], field * np.float32(time)))
        return divergence_free(blur(field, np.sqrt(2 * self.viscosity * time)))[:height, :width]
