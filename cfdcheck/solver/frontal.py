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
from cfdcheck.solver.native import call

FIXED, OUTSIDE = -1, -2
"""Marks of a cell's unknowns that its slab does not solve for: no slab does, or another one."""

_PACKET = 16
_MOST_PIVOTS = 256  # of a front, as in dense.h: to invert more at once would take more arithmetic
_LEAF_UNKNOWNS = 160  # smaller fronts spend their time on indices, not arithmetic


@dataclass(frozen=True)
class Plan:
    """A nested dissection. Slabs whose cells and unknowns are numbered alike share one."""

    order: Numbers
    local: Numbers
    fronts: Numbers
    indices: Numbers
    room: int
    """That the fronts need at once, in packets' lengths."""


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
    # Two stacks grow from the ends of one space, and a front lies in the one that its children do not.
    tops, heights = [0, 0], []

    def eliminate(cells: Numbers, edges: Numbers, remaining: NDArray[np.bool_], side: int) -> None:
        """`edges` holds pairs of places in `cells`, and how many unknowns each pair shares."""
        unknowns = local[cells]
        touched, counts = np.unique(unknowns[unknowns >= 0], return_counts=True)
        start, below = len(order), tops[1 - side]
        if len(touched) <= _LEAF_UNKNOWNS or len(cells) == 1:
            order.extend(cells)
            children, held = 0, (start, len(order))
        else:
            second = _halves(len(cells), edges.tobytes())
            for half in (~second, second):
                within = edges.compress(half[edges[0]] & half[edges[1]], axis=1)
                within[:2] = (half.cumsum() - 1)[within[:2]]
                eliminate(cells[half], within, remaining, 1 - side)
            children, held = 2, (0, 0)
        complete = counts == cells_around[touched]
        pivots, border = touched[complete & remaining[touched]], touched[~complete]
        remaining[pivots] = False
        width = len(pivots) + len(border)
        room = width * (_packets(width + _PACKET) | 1)  # an odd stride spreads the rows over the cache
        at, tops[side] = -tops[1] - room if side else tops[0], tops[side] + room
        heights.append(sum(tops))
        tops[1 - side] = below
        size = math.ceil(len(pivots) / math.ceil(len(pivots) / _MOST_PIVOTS)) if len(pivots) else 1
        for first in range(0, len(pivots) or 1, size):
            now, later = pivots[first : first + size], np.concatenate([pivots[first + size :], border])
            fronts.append((len(now), len(later), *((1, 0, 0) if first else (children, *held)), at))
            indices.extend([now, later])

    edges = np.array([shared.row, shared.col, shared.data], dtype=np.int32)[:, shared.row != shared.col]
    eliminate(np.arange(len(local), dtype=np.int32), edges, np.ones(len(cells_around), dtype=bool), 0)
    # In the order of elimination, a child's border falls into long runs of its parent's front.
    turn = np.argsort(np.concatenate(indices[::2]))
    ordered = np.concatenate([each[np.argsort(turn[each])] for each in indices])
    return Plan(np.array(order, np.int32), local[order], np.array(fronts, np.int32), ordered, max(heights))


@dataclass(frozen=True)
class Factors:
    """The LU factors of a slab's rows and columns of a matrix, and those columns' entries in the other rows."""

    inverses: Matrices
    borders: Numbers
    """In the packets of dense.h, as are the couplings."""
    couplings: Numbers


def _packets[T: (int, NDArray[np.int64])](count: T) -> T:
    return (count + _PACKET - 1) // _PACKET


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
        inverses = np.zeros(pivots @ pivots + _PACKET, dtype=np.float32)
        borders, couplings = (
            np.empty((count, _PACKET // 2 + 1), dtype=np.int32)
            for count in (2 * pivots @ _packets(border), len(self.neighbours) * _packets(size))
        )
        space = np.empty((plan.room + 1) * _PACKET, dtype=np.float32)
        aligned = space[-space.ctypes.data // space.itemsize % _PACKET :]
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
