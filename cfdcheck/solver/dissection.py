"""The order in which frontal.c eliminates a slab's unknowns, and where it keeps each front."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pymetis
from numpy.typing import NDArray
from scipy import sparse

from cfdcheck.meshing.mesh import Indices
from cfdcheck.solver.integrals import Numbers

FIXED, OUTSIDE = -1, -2
"""Marks of a cell's unknowns that its slab does not solve for: no slab does, or another one."""

PACKET = 16  # numbers, as in dense.h
_MOST_PIVOTS = 256  # of a front, as in dense.h: to invert more at once would take more arithmetic
_LEAF_UNKNOWNS = 300  # counted in each of its cells; smaller fronts spend their time on indices, not arithmetic


@dataclass(frozen=True)
class Plan:
    """A nested dissection. Slabs whose cells and unknowns are numbered alike share one."""

    order: Numbers
    local: Numbers
    fronts: Numbers
    indices: Numbers
    room: int
    """That the fronts need at once, in packets' lengths."""


def packets[T: (int, Indices)](count: T) -> T:
    return (count + PACKET - 1) // PACKET


def _halves(count: int, edges: Numbers) -> NDArray[np.bool_]:
    """Cut cells in two so that the halves share few unknowns."""
    first, other, weights = edges.astype(np.int64)
    options = pymetis.Options(ufactor=150, ncuts=4 if count > 64 else 1, seed=1)
    graph = pymetis.CSRAdjacency(np.searchsorted(first, np.arange(count + 1)), other)
    _, parts = pymetis.part_graph(2, graph, eweights=weights, options=options, recursive=True)
    second = np.array(parts, dtype=bool)
    return second if 0 < second.sum() < count else np.arange(count) >= count // 2


@lru_cache(maxsize=2048)
def _groups(count: int, edges: bytes, leaf: int) -> tuple[Indices, Indices]:
    """The cells in order, and the first, the end and the depth of each group of them, after those of its halves.

    `edges` holds pairs of cells, and how many unknowns each pair shares. The small groups of a structured mesh recur.
    """
    whole = np.array([[0, count, 0]])
    if count <= leaf:
        return np.arange(count), whole
    pairs = np.frombuffer(edges, dtype=np.int32).reshape(3, -1)
    second, orders, groups, before = _halves(count, pairs), [], [], 0
    for half in (~second, second):
        within, cells = pairs.compress(half[pairs[0]] & half[pairs[1]], axis=1), np.flatnonzero(half)
        within[:2] = (half.cumsum() - 1)[within[:2]]
        order, found = _groups(len(cells), within.tobytes() * (len(cells) > leaf), leaf)
        orders.append(cells[order])
        groups.append(found + np.array([before, before, 1]))
        before = len(cells)
    return np.concatenate(orders), np.vstack([*groups, whole])


def _members(local: Numbers, groups: Indices, leaves: NDArray[np.bool_]) -> tuple[list[Indices], Indices]:
    """The unknowns of each group's front, and how many of them it eliminates: the first, which no other cell has."""
    (firsts, ends, depths), (cell, column), count = groups.T, np.nonzero(local >= 0), int(local.max()) + 1
    unknown = local[cell, column].astype(np.int64)
    group = np.repeat(np.flatnonzero(leaves), (ends - firsts)[leaves])[cell]
    first, last = np.full(count, len(local)), np.zeros(count, dtype=np.int64)
    np.minimum.at(first, unknown, cell)
    np.maximum.at(last, unknown, cell)
    keys, eliminator, found = group * count + unknown, np.zeros(count, dtype=np.int64), []
    holder = member = keys[:0]
    for depth in range(depths.max(), -1, -1):
        level = np.flatnonzero(depths == depth)
        passed = level[np.searchsorted(level, holder)] * count + member
        met = np.sort(np.concatenate([keys[depths[group] == depth], passed]))
        holder, member = np.divmod(met[np.diff(met, prepend=-1) > 0], count)
        found.append((holder, member))
        complete = (first[member] >= firsts[holder]) & (last[member] < ends[holder])
        eliminator[member[complete]] = holder[complete]
        holder, member = holder[~complete], member[~complete]
    # In the order of elimination, a child's border falls into long runs of its parent's front.
    in_turn, (holder, member) = np.argsort(eliminator, kind="stable"), np.hstack(found)
    holder, turn = np.divmod(np.sort(holder * count + np.argsort(in_turn)[member]), count)
    members = np.split(in_turn[turn], np.searchsorted(holder, np.arange(1, len(groups))))
    return members, np.bincount(eliminator, minlength=len(groups))


def plan_elimination(local: Numbers) -> Plan:
    """`local` holds each cell's unknowns, numbered within the slab; the others are FIXED or OUTSIDE."""
    rows, columns = np.nonzero(local >= 0)
    incidence = sparse.csr_array((np.ones(len(rows), dtype=np.int32), (rows, local[rows, columns])))
    incidence.resize(len(local), incidence.shape[1])
    shared = (incidence @ incidence.T).tocsr().sorted_indices().tocoo()
    edges = np.array([shared.row, shared.col, shared.data], dtype=np.int32)[:, shared.row != shared.col]
    order, groups = _groups(len(local), edges.tobytes(), leaf := max(1, _LEAF_UNKNOWNS // local.shape[1]))
    members, pivots = _members(local[order], groups, groups[:, 1] - groups[:, 0] <= leaf)

    fronts, indices, waiting = [], [], list[int]()
    # Two stacks grow from the ends of one space, and a front lies in the one that its children do not.
    tops, room = [0, 0], 0
    for (first, end, depth), held, count in zip(groups.tolist(), members, pivots.tolist(), strict=True):
        own, side = len(held) * (packets(len(held) + PACKET) | 1), depth % 2  # an odd stride spreads over the cache
        at, tops[side] = -tops[1] - own if side else tops[0], tops[side] + own
        room, children = max(room, sum(tops)), 2 * (end - first > leaf)
        tops[1 - side] -= sum(waiting.pop() for _ in range(children))
        waiting.append(own)
        size = math.ceil(count / math.ceil(count / _MOST_PIVOTS)) if count else 1
        for done in range(0, count or 1, size):
            now, source = min(size, count - done), (1, 0, 0) if done else (2, 0, 0) if children else (0, first, end)
            fronts.append((now, len(held) - done - now, *source, at))
            indices.append(held[done:])
    return Plan(
        order.astype(np.int32), local[order], np.array(fronts, np.int32), np.concatenate(indices, dtype=np.int32), room
    )
