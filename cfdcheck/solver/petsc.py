"""One direct solve of the whole Jacobian in double precision, by PETSc with MUMPS.

It is the reference that the sweep is checked against, and it takes any mesh, whether a chain of layers or not.
"""

from typing import Any

import numpy as np
from petsc4py import PETSc

from cfdcheck.meshing.mesh import Array
from cfdcheck.solver.linear import Jacobian


class Mumps:
    """A `LinearSolver`. Each rank adds its own cells, and holds an equal share of the rows."""

    def __init__(self, jacobian: Jacobian) -> None:
        domain = self._domain = jacobian.equations.domain
        self._linearise, self._free, self._gauges = jacobian.linearise, jacobian.free, np.array(np.inf)
        self._cells = np.flatnonzero(np.isin(domain.layer[jacobian.equations.cells], domain.own_layers))
        free = self._all_free = domain.whole(self._free)
        # PETSc passes over entries whose row or column is negative.
        self._rows = (
            domain.part(np.where(free, np.cumsum(free).reshape(free.shape) - 1, -1)).astype(PETSc.IntType).ravel()
        )
        matrix: Any = PETSc.Mat()
        self._matrix = matrix.createAIJ(int(free.sum()), comm=domain.communicator)
        numbers = self._rows[jacobian.matrix.cell_unknowns[self._cells]]
        rows, columns = np.broadcast_arrays(numbers[:, :, None], numbers[:, None, :])
        self._matrix.setPreallocationCOO(rows.flatten(), columns.flatten())
        self._solver = PETSc.KSP().create(domain.communicator)
        self._solver.setOperators(self._matrix)
        self._solver.setType("preonly")
        self._solver.getPC().setType("lu")
        self._solver.getPC().setFactorSolverType("mumps")
        self._solver.getPC().setFactorSetUpSolverType()
        # Pivots on the pressure's empty diagonal are delayed, and need more room than MUMPS foresees.
        self._solver.getPC().getFactorMatrix().setMumpsIcntl(14, 100)

    def keep_up(self, state: Array, gauges: Array) -> bool:
        if self._domain.largest(np.abs(gauges - self._gauges).max()) <= 1:
            return False
        self._matrix.setValuesCOO(self._linearise(state)(self._cells.astype(np.int32)).ravel().astype(float))
        self._solver.setUp()
        self._gauges = gauges
        return True

    def __call__(self, right_side: Array) -> Array:
        solution, given = self._matrix.createVecs()
        own = np.flatnonzero(self._all_free)[slice(*given.getOwnershipRange())]
        given.array[:] = self._domain.whole(right_side).ravel()[own]
        self._solver.solve(given, solution)
        step = np.zeros(self._all_free.shape)
        step.ravel()[own] = solution.array
        return self._domain.part(self._domain.sum(step))
