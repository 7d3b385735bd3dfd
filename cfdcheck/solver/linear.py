"""The seam between the equations and linear algebra: how a Jacobian is factorised and applied."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from scipy import sparse

from cfdcheck.meshing.mesh import Array
from cfdcheck.solver.assembly import Equations, Matrix
from cfdcheck.solver.domain import Mask
from cfdcheck.solver.integrals import Matrices, Numbers


@dataclass(frozen=True)
class Chain:
    """What travels far along a pipe. Each column is a vector over the flow's rows of the state."""

    modes: sparse.csr_array
    """The flow rate and the level of pressure, as they vary along the pipe."""
    pushes: sparse.csc_array
    """For each opening in the pipe's side, the force with which a unit of pressure drives water out of it."""


@dataclass(frozen=True)
class Jacobian:
    """`free` and all vectors hold the matrix's rows of the state."""

    equations: Equations
    matrix: Matrix
    free: Mask
    chain: Chain | None

    def linearise(self, state: Array) -> Callable[[Numbers], Matrices]:
        """Gives the element matrices of any cells, until the equations are given another state."""
        self.equations.linearise(self.matrix, state)
        return self.matrix.elements


class LinearSolver(Protocol):
    def __init__(self, jacobian: Jacobian) -> None: ...

    def keep_up(self, state: Array, gauges: Array) -> bool:
        """Linearise about this state, at least where it has drifted. Says whether anything changed.

        `gauges` are functions of the state at each node. Factors serve until one of them has moved by more than 1.
        """

    def __call__(self, right_side: Array) -> Array:
        """The solution, or an approximation that is linear in the right side."""
