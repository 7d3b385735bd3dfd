"""What is measured on an axisymmetric flow. It is all read on the meridian, whose nodes come first in the mesh."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from cfdcheck.case.case import Case
from cfdcheck.case.passage import Passage, Revolved
from cfdcheck.meshing.cells import quadrature, shape_functions
from cfdcheck.meshing.mesh import Array, Indices
from cfdcheck.post.forces import WallShear, wall_shear
from cfdcheck.post.result import Table
from cfdcheck.solver.solution import Solution

# In the diameters of their own pipes. Both taps stand clear of the fitting's pressure field and of the mesh's ends.
TAP_BEFORE, TAP_BEFORE_OUTLET = 3.5, 5.0


def meridian_cells(points: Array, cells: Indices) -> Indices:
    """Of a turned mesh, half or whole. Their first index runs outwards, and their second along the flow."""
    sides = cells.reshape(-1, 3, 3, 3)[:, :, 0].reshape(-1, 9)
    centres = points[sides[:, 4]]
    return sides[(centres[:, 1] == 0) & (centres[:, 0] > 0) & (points[cells[:, 13], 1] > 0)]


def stream_function(points: Array, cells: Indices, velocity: Array) -> Array:
    """At the meridian's nodes: the flow between each and the axis, over 2 pi."""
    from scipy.sparse.linalg import spsolve  # slow to import, and of no use to a bend

    rows = cells.reshape(-1, 3)
    rows = rows[np.unique(rows[:, 1], return_index=True)[1]]
    across = points[rows[:, 2]] - points[rows[:, 0]]
    flux = points[rows, 0] * (velocity[rows, 2] * across[:, :1] - velocity[rows, 0] * across[:, 2:])
    count, outer = cells.max() + 1, rows[:, 1:].ravel()
    gains = np.bincount(outer, (flux @ np.array([[5, 4], [8, 16], [-1, 4]]) / 24).ravel(), count)
    inner = sparse.csc_array((np.ones(len(outer)), (outer, np.repeat(rows[:, 0], 2))), (count, count))
    return np.asarray(spsolve(sparse.eye_array(count, format="csc") - inner, gains))


def last_backflow(stations: Array, forward: Array, origin: float) -> float:
    """How far beyond `origin` the flow along the wall turns forward for good: 0 if it never runs back, nan if never."""
    beyond = stations > origin + 1e-9
    stations, forward = stations[beyond], forward[beyond]
    if not len(back := np.flatnonzero(~(forward >= 0))):
        return 0.0
    pair = slice(back[-1], back[-1] + 2)
    return float(np.interp(0, forward[pair], stations[pair])) - origin if back[-1] + 1 < len(stations) else np.nan


@dataclass(frozen=True)
class MeridianFlow:
    """Pressures are over the inlet's dynamic pressure, and stations in its diameters."""

    solution: Solution

    @cached_property
    def passage(self) -> Passage:
        assert isinstance(self.solution.problem.shape, Revolved)
        return self.solution.problem.shape.passage

    @cached_property
    def cells(self) -> Indices:
        return meridian_cells(self.solution.mesh.points, self.solution.mesh.cells)

    @cached_property
    def wall(self) -> Indices:
        """Its nodes, from the inlet on."""
        mesh = self.solution.mesh
        nodes = np.unique(self.cells[mesh.wall_distance[self.cells] == 0])
        return nodes[np.argsort(self.passage.from_wall(mesh.points[nodes, ::2])[1])]

    @cached_property
    def shear(self) -> WallShear:
        return wall_shear(self.solution)

    @property
    def taps(self) -> tuple[float, float]:
        return -TAP_BEFORE, float(self.solution.mesh.planes.stations[-1]) - TAP_BEFORE_OUTLET * self.passage.outlet

    def wall_pressure(self, station: float) -> float:
        """On the pipe's wall, before the fitting or after it. At a step, it is that in the corner."""
        mesh, passage = self.solution.mesh, self.passage
        radii, stations = mesh.points[self.wall, ::2].T
        before = station <= 0 and (passage.throat < 1 or station < 0)
        side = stations <= 1e-12 if before else stations >= passage.length - 1e-12
        side &= np.isclose(2 * radii, 1 if before else passage.outlet, rtol=1e-10, atol=0)
        return 2 * float(np.interp(station, stations[side], self.solution.fields.pressure[self.wall[side]]))

    def friction(self, start: float, end: float) -> float:
        """That of developed flow in the straight pipes, between two stations."""
        solution, length = self.solution, self.passage.length
        before, after = min(end, 0) - min(start, 0), max(end, length) - max(start, length)
        return solution.straight_friction * before + (solution.outlet_friction or 0.0) * after / self.passage.outlet**5

    def excess_drop(self, start: float, end: float) -> float:
        """The fall of the wall's pressure, less that friction. Beyond the taps the flow counts as developed."""
        start, end = np.clip([start, end], *self.taps).tolist()
        return self.wall_pressure(start) - self.wall_pressure(end) - self.friction(start, end)

    @property
    def loss(self) -> float:
        """Of total pressure between the ports, with the dynamic pressure of each one's bulk velocity."""
        return self.excess_drop(*self.taps) + 1 - self.passage.outlet**-4

    @property
    def reattachment(self) -> float:
        stations = self.solution.mesh.station[self.wall]
        return last_backflow(stations, self.shear.stress[self.wall, 2], self.passage.throat_end)

    def axial(self, station: float, shares: ArrayLike) -> Array:
        """The axial velocity across the pipe, at these shares of its radius."""
        mesh, passage = self.solution.mesh, self.passage
        outline = passage.outline(-np.inf, np.inf)[1:-1]
        radius = np.interp(station, outline[:, 1], outline[:, 0])
        wanted = np.column_stack([radius * np.abs(shares) * (1 - 1e-9), np.full(np.shape(shares), station)])
        nodes = mesh.points[self.cells, ::2]
        low, high = nodes.min(axis=1) - 1e-9, nodes.max(axis=1) + 1e-9
        point, cell = np.nonzero(((wanted[:, None] >= low) & (wanted[:, None] <= high)).all(axis=2))
        local = np.full((len(cell), 2), 0.5)
        for _ in range(6):
            shapes, slopes = shape_functions(local)
            miss = wanted[point] - np.einsum("pn,pnx->px", shapes, nodes[cell])
            step = np.linalg.solve(nodes[cell].transpose(0, 2, 1) @ slopes, miss[..., None])[..., 0]
            local = np.clip(local + step, 0, 1)
        order = np.lexsort((np.linalg.norm(miss, axis=1), point))
        best = order[np.searchsorted(point[order], np.arange(len(wanted)))]
        return (self.solution.fields.velocity[self.cells[cell[best]], 2] * shapes[best]).sum(axis=1)

    def kinetic_excess(self, port: str) -> float:
        """The kinetic energy that the mean flow carries through a port, less that of its bulk velocity."""
        mesh = self.solution.mesh
        rows = self.cells.reshape(-1, 3)
        rows = rows[np.isin(rows, mesh.boundaries[port]).all(axis=1)]
        at, weights = quadrature(1, 4)
        shapes, radii = shape_functions(at)[0].T, mesh.points[rows, 0]
        areas = 8 * (radii @ shapes) * weights * (radii[:, 2:] - radii[:, :1])
        return float(np.sum(areas * (self.solution.fields.velocity[rows, 2] @ shapes) ** 3) - areas.sum() ** -2)

    def wall_table(self, case: Case) -> Table:
        mesh, metres = self.solution.mesh, case.geometry.diameter
        points, cp = mesh.points[self.wall], 2 * self.solution.fields.pressure[self.wall]
        along = np.gradient(points, axis=0)
        shear = np.sum(self.shear.stress[self.wall] * along, axis=1) / np.linalg.norm(along, axis=1)
        return {
            "station": points[:, 2],
            "distance_m": points[:, 2] * metres,
            "radius_m": points[:, 0] * metres,
            "cp": cp - self.wall_pressure(self.taps[0]),
            "pressure_pa": cp * case.dynamic_pressure,
            "shear_pa": 2 * shear * case.dynamic_pressure,
            "y_plus": self.shear.y_plus[self.wall],
        }

    def axis_table(self, case: Case) -> Table:
        planes, fields = self.solution.mesh.planes, self.solution.fields
        return {
            "station": planes.stations,
            "distance_m": planes.stations * case.geometry.diameter,
            "cp": 2 * fields.pressure[planes.nodes[:, 0]] - self.wall_pressure(self.taps[0]),
            "axial_over_bulk": fields.velocity[planes.nodes[:, 0], 2],
        }
