"""Direct solves on slabs of cells: the calls into frontal.c."""

from dataclasses import dataclass

import numpy as np

from cfdcheck.meshing.mesh import Array
from cfdcheck.solver.dissection import OUTSIDE, PACKET, Plan, packets, plan_elimination
from cfdcheck.solver.integrals import Matrices, Numbers
from cfdcheck.solver.native import call

__all__ = ["Factors", "Plan", "Slab", "plan_elimination"]


@dataclass(frozen=True)
class Factors:
    """The LU factors of a slab's rows and columns of a matrix, and those columns' entries in the other rows."""

    inverses: Matrices
    borders: Numbers
    """In the packets of dense.h, as are the couplings."""
    couplings: Numbers


class Slab:
    def __init__(self, plan: Plan, cell_unknowns: Numbers) -> None:
        """`cell_unknowns` has the places in the whole vector, for the cells in the plan's order."""
        self._plan, inside = plan, plan.local >= 0
        self.unknowns = np.empty(plan.local.max() + 1, dtype=np.int32)
        self.unknowns[plan.local[inside]] = cell_unknowns[inside]
        self.neighbours = cell_unknowns[plan.local == OUTSIDE]
        self._tree = (len(plan.fronts), plan.fronts, plan.indices, len(self.unknowns), plan.local)

    def factorise(self, matrices: Matrices) -> Factors:
        plan, size = self._plan, matrices.shape[1]
        pivots, border = plan.fronts[:, :2].astype(np.int64).T
        outside, inside = (plan.local == OUTSIDE).sum(axis=1), (plan.local >= 0).sum(axis=1)
        inverses = np.zeros(pivots @ pivots + PACKET, dtype=np.float32)
        borders, couplings = (
            np.empty((count, PACKET // 2 + 1), dtype=np.int32)
            for count in (2 * pivots @ packets(border), outside @ packets(inside))
        )
        space = np.empty((plan.room + 1) * PACKET, dtype=np.float32)
        aligned = space[-space.ctypes.data // space.itemsize % PACKET :]
        status = call("frontal", "factorise", *self._tree, size, matrices, aligned, plan.room, inverses, borders)
        if status == 2:
            raise MemoryError("no memory is left to factorise a slab")
        if status:
            # The iteration treats a singular matrix as it treats divergence.
            inverses.fill(np.nan)
        call("frontal", "keep_couplings", plan.local, *plan.local.shape, matrices, couplings)
        return Factors(inverses, borders, couplings)

    def relax(self, factors: Factors, residual: Array, step: Array) -> None:
        numbers = (factors.inverses, factors.borders, self.unknowns, factors.couplings, self.neighbours)
        call("frontal", "relax", *self._tree, *self._plan.local.shape, *numbers, residual, step)
