"""A mesh divided among MPI ranks. Each holds one stretch of its layers, and the cells that touch them."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import numpy as np

from cfdcheck.meshing.mesh import Array, Indices
from cfdcheck.solver.domain import LAYERS_FOR_A_RANK, Domain


def own_part(domain: Domain) -> Domain:
    return Stretch(domain) if domain.communicator.size > 1 else domain


def _stretches(layer: Indices, ranks: int) -> list[range]:
    """Of about equal numbers of cells. Ranks beyond the pipe's end get none."""
    filled = np.concatenate([[0], np.cumsum(np.bincount(layer))])
    layers = len(filled) - 1
    busy = max(1, min(ranks, layers // LAYERS_FOR_A_RANK))
    firsts = np.full(ranks + 1, layers)
    firsts[0] = 0
    for rank in range(1, busy):
        even = np.abs(filled - filled[-1] * rank / busy).argmin()
        firsts[rank] = np.clip(even, firsts[rank - 1] + LAYERS_FOR_A_RANK, layers - LAYERS_FOR_A_RANK * (busy - rank))
    return [range(*ends) for ends in pairwise(firsts)]


def _cells_of(whole: Domain, layers: range) -> Indices:
    """An idle rank gets one, since dolfinx needs a mesh."""
    touched = np.zeros(len(whole.points), dtype=bool)
    touched[whole.cells[(whole.layer >= layers.start) & (whole.layer < layers.stop)]] = True
    return np.flatnonzero(touched[whole.cells].any(axis=1)) if layers else np.array([0])


class Stretch(Domain):
    def __init__(self, whole: Domain) -> None:
        communicator = whole.communicator
        layers = _stretches(whole.layer, communicator.size)[communicator.rank]
        chosen = _cells_of(whole, layers)
        self._nodes, cells = np.unique(whole.cells[chosen], return_inverse=True)
        self._count = len(whole.points)
        held = (whole.points[self._nodes], cells, self.part(whole.wall_distance), whole.layer[chosen])
        super().__init__(*held, self.among(whole.open_faces), communicator, whole.opening_layers)
        self.own_layers, self.node_layer = layers, self.part(whole.node_layer)
        self.cells_around = self.part(whole.cells_around)
        # The nodes in common with each other rank, in an order that both know.
        common = [self.among(communicator.bcast(self._nodes, rank)) for rank in range(communicator.size)]
        self._common = {rank: nodes for rank, nodes in enumerate(common) if len(nodes) and rank != communicator.rank}

    def part(self, values: Any) -> Any:
        """What is the same at every node, such as a number, stays as it is."""
        return values.take(self._nodes, axis=-1) if np.shape(values)[-1:] == (self._count,) else values

    def among(self, nodes: Indices) -> Indices:
        return np.searchsorted(self._nodes, nodes[np.isin(nodes, self._nodes)])

    def whole(self, values: Any) -> Any:
        gathered = np.zeros((*values.shape[:-1], self._count), dtype=values.dtype)
        for rank in range(self.communicator.size):
            nodes, own = self.communicator.bcast((self._nodes[self.own_nodes], values[..., self.own_nodes]), rank)
            gathered[..., nodes] = own
        return gathered

    def agreed(self, values: Array) -> Array:
        return self.total(np.where(self.own_nodes, values, 0))

    def total(self, part: Array) -> Array:
        summed = part.copy()
        self._hear(summed, self._at_common(part))
        return summed

    @contextmanager
    def sharing(self, values: Array) -> Iterator[None]:
        before = self._at_common(values)
        yield
        self._hear(values, {rank: after - before[rank] for rank, after in self._at_common(values).items()})

    def _at_common(self, values: Array) -> dict[int, Array]:
        rows = values.reshape(-1, len(self.points))
        return {rank: rows.take(nodes, axis=1) for rank, nodes in self._common.items()}

    def _hear(self, values: Array, told: dict[int, Array]) -> None:
        """Tell each neighbour its part, and add theirs."""
        sending = [self.communicator.Isend(part, rank) for rank, part in told.items()]
        for rank, nodes in self._common.items():
            self.communicator.Recv(heard := np.empty_like(told[rank]), rank)
            values.reshape(-1, len(self.points), copy=False)[:, nodes] += heard
        for each in sending:
            each.Wait()

    def sum(self, value: Any) -> Any:
        return sum(self.communicator.allgather(value))  # in one order, so that every rank decides alike

    def largest(self, value: float) -> float:
        return float(np.max(self.communicator.allgather(value)))
