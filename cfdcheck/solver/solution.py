"""A solved flow as plain arrays, which can be read without dolfinx."""

from collections.abc import Callable
from dataclasses import dataclass

from cfdcheck.case.problem import Problem
from cfdcheck.meshing.mesh import Array, Mesh

type Progress = Callable[[str, float | None], None]
"""Called with the name of the stage and, while iterating, the residual."""


def quiet(stage: str, residual: float | None) -> None:
    """A `Progress` that shows nothing."""


@dataclass(frozen=True)
class Fields:
    """Values at the mesh's nodes, in diameters and bulk velocities; pressure is over density times bulk velocity^2."""

    velocity: Array
    pressure: Array
    eddy_viscosity: Array
    turbulence: dict[str, Array]
    """The closure's own unknowns."""


@dataclass(frozen=True)
class Solution:
    problem: Problem
    mesh: Mesh
    """For developed flow in a coil, part of one turn, along which the section's fields are repeated."""
    fields: Fields
    earlier: Fields
    """The last iterate whose residual was at least three times the final one: it measures iteration error."""
    converged: bool
    residuals: tuple[float, ...]
    unknowns: int
    straight_friction: float
    """Darcy factor of developed flow in the straight pipe, on the same section and with the same closure."""
    coil_friction: float | None = None
    """Darcy factor of developed flow in the coil, from the section."""
    slower_friction: tuple[tuple[float, float], ...] = ()
    """Perforated pipe: pairs of a bulk velocity below the inflow's and the straight pipe's Darcy factor at it."""
    outlet_friction: float | None = None
    """Darcy factor of developed flow in the outlet's pipe, where that has a bore and a mesh of its own."""
