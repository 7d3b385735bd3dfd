"""The sweep's one-dimensional correction: the flow rate, the level of pressure, and the flow through each opening."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from cfdcheck.meshing.mesh import Array
from cfdcheck.solver.domain import Domain, Mask
from cfdcheck.solver.frontal import Factors, Slab
from cfdcheck.solver.integrals import Matrices, Numbers
from cfdcheck.solver.linear import Chain

_FEW_MODES = 200


def _solver(matrix: sparse.csc_array) -> Callable[[Array], Array]:
    """A short pipe does without SciPy's solvers, whose import is a thirtieth of its run's time and memory."""
    if matrix.shape[0] <= _FEW_MODES:
        return np.linalg.inv(matrix.toarray()).dot
    from scipy.sparse.linalg import splu

    return splu(matrix).solve


def _by_cell(modes: sparse.csr_array, cell_unknowns: Numbers) -> tuple[Numbers, Matrices]:
    """The few modes that each cell has a part in, and their values on it, as (cell, unknown, mode)."""
    count, size = cell_unknowns.shape
    entries = modes[cell_unknowns.ravel()].tocoo()
    cell, row = np.divmod(entries.row.astype(np.int64), size)
    pairs, pair = np.unique(cell * modes.shape[1] + entries.col, return_inverse=True)
    pair_cell, pair_mode = np.divmod(pairs, modes.shape[1])
    slot = np.arange(len(pairs)) - np.searchsorted(pair_cell, pair_cell)
    numbers = np.zeros((count, slot.max(initial=0) + 1), dtype=np.int32)
    numbers[pair_cell, slot] = pair_mode
    values = np.zeros((count, size, numbers.shape[1]), dtype=np.float32)
    values[cell, row, slot[pair]] = entries.data
    return numbers, values


class CoarseSpace:
    """A Petrov-Galerkin correction. An opening's mode is its own slab's answer to a rise of the pipe's pressure."""

    def __init__(self, domain: Domain, chain: Chain, cell_unknowns: Numbers, own_cells: Mask) -> None:
        self._domain, self._chain, self._cell_unknowns, self._own = domain, chain, cell_unknowns, own_cells
        self._tests = sparse.hstack([chain.modes, chain.pushes], format="csr")
        self._own_tests = (sparse.diags_array(np.tile(domain.own_nodes, 4), dtype=float) @ self._tests).T
        self._numbers, self._values = _by_cell(chain.modes, cell_unknowns)
        self._images = np.zeros_like(self._values.swapaxes(1, 2), order="C")
        tests = _by_cell(self._tests, cell_unknowns) if chain.pushes.shape[1] else (self._numbers, self._values)
        self._test_numbers, self._test_values = tests
        empty = sparse.csc_array((chain.modes.shape[0], 1))
        self._openings = [(empty, empty)] * chain.pushes.shape[1]
        self._scratch = np.zeros((2, chain.modes.shape[0]))

    def modes_on(self, cells: Numbers) -> Matrices:
        return self._values[cells]

    def note_images(self, cells: Numbers, images: Matrices) -> None:
        """`images` are the cells' element matrices times their `modes_on`."""
        self._images[cells] = images.swapaxes(1, 2) * self._own[cells, None, None]

    def note_opening(self, number: int, slab: Slab, factors: Factors) -> None:
        push, rows = self._chain.pushes[:, [number]], np.union1d(slab.unknowns, slab.neighbours)
        left, answer = self._scratch
        left[push.indices] = push.data
        slab.relax(factors, left, answer)
        left[push.indices] -= push.data
        answer, image = (
            sparse.csc_array((each, rows, [0, len(rows)]), push.shape) for each in (answer[rows], -left[rows])
        )
        self._openings[number], self._scratch[:, rows] = (answer, image), 0

    def factorise(self) -> None:
        parts = np.einsum("cut,cmu->ctm", self._test_values, self._images, dtype=float)
        rows, columns = np.broadcast_arrays(self._test_numbers[:, :, None], self._numbers[:, None, :])
        count = self._tests.shape[1]
        matrix = sparse.csc_array((parts.ravel(), (rows.ravel(), columns.ravel())), (count, count))
        before = sparse.csc_array(self._chain.modes.shape)
        self._answers, self._answer_images = (
            sparse.hstack([before, *(opening[part] for opening in self._openings)], format="csc") for part in (0, 1)
        )
        matrix += self._tests.T @ self._answer_images
        try:
            self._solve = _solver(sparse.csc_array(self._domain.sum(matrix)))
        except (RuntimeError, np.linalg.LinAlgError):
            self._solve = lambda residual: residual * np.nan

    def correct(self, residual: Array, step: Array, update: bool) -> None:
        """Adds this rank's part to `step`."""
        amounts = self._solve(self._domain.sum(self._own_tests @ residual))
        modes = np.arange(len(amounts)) < self._chain.modes.shape[1]
        step += self._own_tests.T @ (amounts * modes)
        if self._openings:
            step += self._answers @ amounts
        if update:
            images = np.einsum("cmu,cm->cu", self._images, amounts[self._numbers].astype(np.float32))
            with self._domain.sharing(residual):
                residual -= np.bincount(self._cell_unknowns.ravel(), images.ravel(), len(residual))
                if self._openings:
                    residual -= self._answer_images @ amounts
