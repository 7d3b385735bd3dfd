"""An approximate inverse whose cost is linear in the pipe's length.

The flow runs one way, so one downstream sweep of direct solves on overlapping slabs carries almost everything.
What travels upstream, the level of pressure and the flow rate, is left to a one-dimensional coarse space.
Along a row of holes, slabs of one shape share their factors wherever the flow in them is alike.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from zlib import crc32

import numpy as np

from cfdcheck.meshing.mesh import Array, Indices
from cfdcheck.solver.coarse import CoarseSpace
from cfdcheck.solver.dissection import FIXED, OUTSIDE, Plan, plan_elimination
from cfdcheck.solver.domain import PRESSURE, Domain
from cfdcheck.solver.frontal import Factors, Slab
from cfdcheck.solver.integrals import Matrices, Numbers
from cfdcheck.solver.linear import Jacobian

_ALIKE = 0.7  # as the gauges measure it; below 1, so that borrowed factors last a while
_LONG = 0.8  # diameters: little travels upstream across such a cell, and an overlap there only slows the iteration
_CREEPING = 1000.0  # Re, below which the pressure's unit grows with the viscosity
_MOST_PARTED = 16  # slabs without overlap: along more, the sweep's error grows from one to the next


@dataclass(frozen=True)
class _Linearisation:
    gauges: Array
    factors: Factors
    images: Matrices | None
    """Of the coarse space's modes. They are kept only for other slabs to borrow."""

    def drift(self, gauges: Array) -> float:
        return float(np.abs(gauges - self.gauges).max())


@dataclass
class _Link:
    slab: Slab
    cells: Numbers
    nodes: Indices
    opening: int | None
    shape: int
    """Equal for slabs that are copies of each other, moved along the pipe."""
    linearisation: _Linearisation | None = None


@lru_cache(maxsize=64)
def _plan(local: bytes, size: int) -> Plan:
    """Most slabs of a pipe are numbered alike, and so are those of its neighbours in a sweep."""
    return plan_elimination(np.frombuffer(local, dtype=np.int32).reshape(-1, size))


def _middles(domain: Domain) -> list[int]:
    """The layers on which slabs are centred: the ends, those with an opening, and every second one between."""
    layers, openings, middles = domain.own_layers, domain.opening_layers, list[int]()
    for layer in layers:
        if layer in (layers[0], layers[-1]) or layer in openings or layer - middles[-1] == 2:
            middles.append(layer)
    last = domain.layer.max()
    # A slab that reaches the pipe's end holds all that one on the last layer would.
    return middles[:-1] if middles[-2:] == [last - 1, last] and last not in openings else middles


def _in_order_met(numbers: Indices | Numbers) -> tuple[Indices, Indices, Indices]:
    """Like `np.unique` with places and counts, but numbered alike in slabs that are alike."""
    flat, turns = numbers.ravel(), np.arange(numbers.size)
    table = np.full(flat.max(initial=0) + 1, flat.size)
    np.minimum.at(table, flat, turns)
    distinct = flat[table[flat] == turns].astype(np.int64)
    table[distinct] = turns[: len(distinct)]
    return distinct, table[numbers], np.bincount(table[flat])


def _are_long(cell_points: Array) -> bool:
    return len(cell_points) > 0 and float(np.median(np.linalg.norm(np.ptp(cell_points, axis=1), axis=1))) > _LONG


def _parted(domain: Domain, middles: list[int]) -> set[int]:
    """The middles of the slabs that leave their next layer, whose cells are long, to the slab after them."""
    inner = (middle for middle in middles if middle + 1 < domain.layer.max())
    found = {middle for middle in inner if _are_long(domain.points[domain.cells[domain.layer == middle + 1]])}
    return found if domain.sum(len(found)) <= _MOST_PARTED else set()


def _links(jacobian: Jacobian, coarse: CoarseSpace | None) -> list[_Link]:
    """A slab holds all unknowns within its middle layer and the next on either side.

    Of a layer with an opening, which is thick, a neighbouring slab takes only the cells that touch its middle.
    Of a layer that it leaves to the next slab, it keeps the nodes on the middle layer's face.
    """
    equations, free, cell_unknowns = jacobian.equations, jacobian.free.ravel(), jacobian.matrix.cell_unknowns
    domain = equations.domain
    cells, layer = domain.cells[equations.cells], domain.layer[equations.cells]
    cells_around, openings = domain.cells_around, domain.opening_layers
    middles, links = _middles(domain), []
    parted = _parted(domain, middles)
    for middle in middles:
        near = np.flatnonzero(np.abs(layer - middle) <= 1)
        near = near[np.argsort(equations.cells[near])]
        touching = np.isin(cells[near], cells[near[layer[near] == middle]]).any(axis=1)
        held = near[touching | ~np.isin(layer[near], openings)].astype(np.int32)
        unknowns, places, counts = _in_order_met(cell_unknowns[held])
        inside = free[unknowns] & (counts == cells_around[unknowns % len(domain.points)])
        if middle in parted:
            inside &= np.isin(unknowns % len(domain.points), cells[near[layer[near] <= middle]])
        local = np.where(inside, np.cumsum(inside) - 1, np.where(free[unknowns], OUTSIDE, FIXED))
        numbering = local.astype(np.int32)[places].tobytes()
        plan = _plan(numbering, places.shape[1])
        held, opening = held[plan.order], int(np.searchsorted(openings, middle)) if middle in openings else None
        nodes = _in_order_met(unknowns[inside] % len(domain.points))[0]
        points = domain.points[cells[held]]
        measures = (points - points[0, 0], domain.wall_distance[nodes], coarse.modes_on(held) if coarse else points[:0])
        shape = hash(
            (numbering, *(crc32(np.rint(each * 2**20 + 0.123).astype(np.int64, order="C")) for each in measures))
        )
        links.append(_Link(Slab(plan, cell_unknowns[held]), held, nodes, opening, shape))
    return links


class Sweep:
    """A `LinearSolver` for a chain of layers. It factorises again only the slabs in which the state has drifted."""

    def __init__(self, jacobian: Jacobian) -> None:
        self._domain, self._free, self._linearise = jacobian.equations.domain, jacobian.free, jacobian.linearise
        # Neighbouring factors share a scale, so a pressure far above the velocities would take their digits.
        rows, unit = np.arange(len(self._free))[:, None], max(1.0, _CREEPING * jacobian.equations.viscosity)
        self._units = np.where(rows == PRESSURE, unit, 1.0)
        in_a_cell = self._units[jacobian.matrix.cell_unknowns[0] // len(self._domain.points)]
        self._weights = (in_a_cell * in_a_cell.T).astype(np.float32) if self._units.max() > 1 else None
        self._coarse = None
        if jacobian.chain:
            own = np.isin(self._domain.layer[jacobian.equations.cells], self._domain.own_layers)
            self._coarse = CoarseSpace(self._domain, jacobian.chain, jacobian.matrix.cell_unknowns, own)
        self._links = _links(jacobian, self._coarse)
        self._copies = Counter(link.shape for link in self._links)

    def keep_up(self, state: Array, gauges: Array) -> bool:
        for link in self._links:
            if link.linearisation and not link.linearisation.drift(gauges.take(link.nodes, axis=1)) <= 1:
                link.linearisation = None
        if not self._domain.sum(sum(not link.linearisation for link in self._links)):
            return False
        elements = self._linearise(state)
        latest: dict[int, _Linearisation] = {}
        for link in self._links:
            latest[link.shape] = link.linearisation or self._renew(
                link, gauges.take(link.nodes, axis=1), latest.get(link.shape), elements
            )
        if self._coarse:
            self._coarse.factorise()
        return True

    def _renew(
        self, link: _Link, gauges: Array, found: _Linearisation | None, elements: Callable[[Numbers], Matrices]
    ) -> _Linearisation:
        """`found` is that of the last slab of the same shape."""
        if not (found and found.drift(gauges) <= _ALIKE):
            matrices = elements(link.cells)
            if self._weights is not None:
                matrices *= self._weights
            images = matrices @ self._coarse.modes_on(link.cells) if self._coarse else None
            found = _Linearisation(gauges, link.slab.factorise(matrices), images)
        if self._coarse and found.images is not None:
            self._coarse.note_images(link.cells, found.images)
            if link.opening is not None:
                self._coarse.note_opening(link.opening, link.slab, found.factors)
        link.linearisation = found if self._copies[link.shape] > 1 else replace(found, images=None)
        return link.linearisation

    def __call__(self, right_side: Array) -> Array:
        residual = (right_side * self._free * self._units).ravel()
        step = np.zeros_like(residual)
        if self._coarse:
            self._coarse.correct(residual, step, update=True)
        # Each rank sweeps half its slabs, hears from the others, and sweeps the rest: no two work side by side.
        middle = len(self._links) // 2
        for half in (self._links[:middle], self._links[middle:]):
            with self._domain.sharing(residual):
                for link in half:
                    assert link.linearisation
                    link.slab.relax(link.linearisation.factors, residual, step)
        if self._coarse:
            self._coarse.correct(residual, step, update=False)
        return self._domain.total(step).reshape(right_side.shape) * self._units
