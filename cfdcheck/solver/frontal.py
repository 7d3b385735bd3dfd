"""Direct solves on slabs of cells: the order of elimination, and the calls into frontal.c."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pymetis
from numpy.typing import NDArray
from scipy import sparse

from cfdcheck.meshing.mesh import Array
from cfdcheck.solver.integrals import Matrices, Numbers
from cfdcheck.solver.native import call, dense_routine

FIXED, OUTSIDE = -1, -2
"""Marks of a cell's unknowns that its slab does not solve for: no slab does, or another one."""

_STRIP = 8
_MOST_PIVOTS = 256  # of a front, as in frontal.c: to invert more at once would take more arithmetic
_LEAF_UNKNOWNS = 160  # smaller fronts spend their time on indices, not arithmetic


@dataclass(frozen=True)
class Plan:
    """A nested dissection. Slabs whose cells and unknowns are numbered alike share one."""

    order: Numbers
    local: Numbers
    fronts: Numbers
    indices: Numbers


@lru_cache(maxsize=2048)
def _halves(count: int, edges: bytes) -> NDArray[np.bool_]:
    """Cut cells in two so that the halves share few unknowns. The small groups of a structured mesh recur."""
    first, other, weights = np.frombuffer(edges, dtype=np.int32).reshape(3, -1).astype(np.int64)
    options = pymetis.Options(ufactor=150, ncuts=4, seed=1)
    graph = pymetis.CSRAdjacency(np.searchsorted(first, np.arange(count + 1)), other)
    _, parts = pymetis.part_graph(2, graph, eweights=weights, options=options, recursive=True)
    second = np.array(parts, dtype=bool)
    return second if 0 < second.sum() < count else np.arange(count) >= count // 2


def plan_elimination(local: Numbers) -> Plan:
    """`local` holds each cell's unknowns, numbered within the slab; the others are FIXED or OUTSIDE."""
    rows, columns = np.nonzero(local >= 0)
    incidence = sparse.csr_array((np.ones(len(rows), dtype=np.int64), (rows, local[rows, columns])))
    shared = (incidence @ incidence.T).tocsr().sorted_indices().tocoo()
    cells_around = incidence.sum(axis=0)
    order: list[int] = []
    fronts, indices = [], []

    def eliminate(cells: Numbers, edges: Numbers, remaining: NDArray[np.bool_]) -> None:
        """`edges` holds pairs of places in `cells`, and how many unknowns each pair shares."""
        unknowns = local[cells]
        touched, counts = np.unique(unknowns[unknowns >= 0], return_counts=True)
        start = len(order)
        if len(touched) <= _LEAF_UNKNOWNS or len(cells) == 1:
            order.extend(cells)
            children, held = 0, (start, len(order))
        else:
            second = _halves(len(cells), edges.tobytes())
            for half in (~second, second):
                within = edges.compress(half[edges[0]] & half[edges[1]], axis=1)
                within[:2] = (half.cumsum() - 1)[within[:2]]
                eliminate(cells[half], within, remaining)
            children, held = 2, (0, 0)
        complete = counts == cells_around[touched]
        pivots, border = touched[complete & remaining[touched]], touched[~complete]
        remaining[pivots] = False
        size = math.ceil(len(pivots) / math.ceil(len(pivots) / _MOST_PIVOTS)) if len(pivots) else 1
        for first in range(0, len(pivots) or 1, size):
            now, later = pivots[first : first + size], np.concatenate([pivots[first + size :], border])
            fronts.append((len(now), len(later), *((1, 0, 0) if first else (children, *held))))
            indices.extend([now, later])

    edges = np.array([shared.row, shared.col, shared.data], dtype=np.int32)[:, shared.row != shared.col]
    eliminate(np.arange(len(local), dtype=np.int32), edges, np.ones(len(cells_around), dtype=bool))
    # In the order of elimination, a child's border falls into long runs of its parent's front.
    turn = np.argsort(np.concatenate(indices[::2]))
    ordered = np.concatenate([each[np.argsort(turn[each])] for each in indices])
    return Plan(np.array(order, np.int32), local[order], np.array(fronts, np.int32), ordered)


@dataclass(frozen=True)
class Factors:
    """The LU factors of a slab's rows and columns of a matrix, and those columns' entries in the other rows."""

    values: Matrices
    couplings: Matrices


def _padded(count: int) -> Matrices:
    """Followed by zeros, since frontal.c reads in strips."""
    values = np.empty(count + _STRIP, dtype=np.float32)
    values[count:] = 0
    return values[:count]


class Slab:
    def __init__(self, plan: Plan, cell_unknowns: Numbers) -> None:
        """`cell_unknowns` has the places in the whole vector, for the cells in the plan's order."""
        self._plan, inside = plan, plan.local >= 0
        self.unknowns = np.empty(plan.local.max() + 1, dtype=np.int32)
        self.unknowns[plan.local[inside]] = cell_unknowns[inside]
        self.neighbours = cell_unknowns[plan.local == OUTSIDE]
        self._tree = (len(plan.fronts), plan.fronts, plan.indices, len(self.unknowns), plan.local)

    def factorise(self, matrices: Matrices) -> Factors:
        pivots, border = self._plan.fronts[:, :2].astype(np.int64).T
        values = _padded(pivots @ (pivots + 2 * border))
        status = call("frontal", "factorise", dense_routine("sgemm"), *self._tree, matrices.shape[1], matrices, values)
        if status == 2:
            raise MemoryError("no memory is left to factorise a slab")
        if status:
            # The iteration treats a singular matrix as it treats divergence.
            values.fill(np.nan)
        rows, size = np.flatnonzero(self._plan.local == OUTSIDE), matrices.shape[1]
        couplings = _padded(len(rows) * size).reshape(-1, size)
        return Factors(values, matrices.reshape(-1, size).take(rows, axis=0, out=couplings, mode="clip"))

    def relax(self, factors: Factors, residual: Array, step: Array) -> None:
        numbers = (factors.values, self.unknowns, factors.couplings, self.neighbours)
        call("frontal", "relax", *self._tree, *self._plan.local.shape, *numbers, residual, step)
