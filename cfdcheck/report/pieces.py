"""Surfaces and lines cut from a flow: its wall, its middle, cross-sections, streamlines and mesh edges."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyvista as pv
from numpy.typing import NDArray
from vtkmodules.vtkCommonDataModel import vtkTriQuadraticHexahedron

from cfdcheck.meshing.mesh import Array, Indices
from cfdcheck.report.flow import Flow

_CORNERS = ((0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1))
_RIMS = [[0, 1, 2], [2, 5, 8], [8, 7, 6], [6, 3, 0]]
_LATTICE = 161  # points across a section, on which its arrows are traced
_SMOOTH_UP_TO = 6000  # cells or faces: past this, they are too small on the screen to need cutting finer


def _lattice() -> Indices:
    """VTK's number for the node at each (i, j, k) of a 27-node hexahedron."""
    places = np.rint(2 * np.reshape(vtkTriQuadraticHexahedron().GetParametricCoords(), (27, 3))).astype(int)
    lattice = np.empty((3, 3, 3), dtype=np.int64)
    lattice[tuple(places.T)] = np.arange(27)
    return lattice


_NODE = _lattice()
_CENTRE = _NODE[1, 1, 1]
_FACES = [np.take(_NODE, side, axis).ravel() for axis, side in itertools.product(range(3), (0, 2))]


def _subdivision(parts: tuple[int, ...]) -> tuple[Array, Indices]:
    """Cut a quadratic cell into linear ones: the weights that give their nodes, and their corners."""
    lines = [np.linspace(0, 1, count + 1) for count in parts]
    weights: Any = np.ones((1, 1))
    for t in lines:
        weights = np.kron(weights, np.column_stack([(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)]))
    number = np.arange(len(weights)).reshape([count + 1 for count in parts])
    corners = [
        number[tuple(slice(step, step + count) for step, count in zip(corner, parts, strict=False))].ravel()
        for corner in _CORNERS[: 2 ** len(parts)]
    ]
    return weights, np.column_stack(corners)


@dataclass(frozen=True)
class Piece:
    """Some of a flow's cells. Its values are at all of the flow's nodes."""

    flow: Flow
    cells: Indices
    values: dict[str, Array]
    """The fields, the speed, and the section's own coordinates in diameters: across, height and radius."""

    @classmethod
    def whole(cls, flow: Flow) -> "Piece":
        origin, outward, crown, _ = flow.frame(flow.fields["station"])
        offset = (flow.points - origin) / flow.shape.diameter
        across, height = (offset * outward).sum(axis=1), (offset * crown).sum(axis=1)
        derived = {"across": across, "height": height, "radius": np.hypot(across, height)}
        # A run that diverged may hold anything, and its picture should still show the rest.
        fields = {name: np.nan_to_num(values, posinf=0, neginf=0) for name, values in flow.fields.items()}
        return cls(flow, flow.cells, fields | derived | {"speed": np.linalg.norm(fields["velocity"], axis=1)})

    def at_centres(self, name: str) -> Array:
        return self.values[name][self.cells[:, _CENTRE]]

    def where(self, kept: NDArray[np.bool_]) -> "Piece":
        return Piece(self.flow, self.cells[kept], self.values)

    def turned(self, degrees: float) -> "Piece":
        """With the section's axes turned about the centreline, from the outer wall towards the crown."""
        place = (self.values["across"] + 1j * self.values["height"]) * np.exp(-1j * np.radians(degrees))
        return Piece(self.flow, self.cells, self.values | {"across": place.real, "height": place.imag})

    def between(self, start: float, end: float) -> "Piece":
        """The cells that reach into an interval of stations."""
        stations = self.values["station"][self.cells]
        return self.where((stations.max(axis=1) > start) & (stations.min(axis=1) < end))

    def _linear(self, nodes: Indices, parts: tuple[int, ...]) -> tuple[Array, Any, dict[str, Any]]:
        weights, corners = _subdivision(parts)

        def refined(values: Array) -> Array:
            return np.einsum("fn,cn...->cf...", weights, values[nodes], optimize=True).reshape(-1, *values.shape[1:])

        cells = (corners + len(weights) * np.arange(len(nodes))[:, None, None]).reshape(-1, corners.shape[1])
        return refined(self.flow.points), cells, {name: refined(values) for name, values in self.values.items()}

    def volume(self, parts: tuple[int, int, int] = (4, 4, 4)) -> pv.UnstructuredGrid:
        """Each curved cell as several linear ones, which VTK cuts and searches faster and more surely."""
        parts = parts if len(self.cells) < _SMOOTH_UP_TO else (2, 2, 2)
        points, cells, values = self._linear(self.cells[:, _NODE.ravel()], parts)
        grid = pv.UnstructuredGrid({pv.CellType.HEXAHEDRON: cells}, points)
        grid.point_data.update(values)
        return grid

    def _boundary(self) -> Indices:
        faces = self.cells[:, _FACES].reshape(-1, 9)
        return faces[np.bincount(faces[:, 4])[faces[:, 4]] == 1]

    def _surface(self, faces: Indices) -> pv.PolyData:
        points, quads, values = self._linear(faces, (6, 6) if len(faces) < _SMOOTH_UP_TO else (2, 2))
        surface = pv.PolyData.from_regular_faces(points, quads)
        surface.point_data.update(values)
        return surface.clean(tolerance=1e-7 * self.flow.shape.diameter)

    def skin(self) -> pv.PolyData:
        return self._surface(self._boundary())

    def wall(self) -> pv.PolyData:
        faces = self._boundary()
        return self._surface(faces[self.values["wall_distance"][faces].max(axis=1) < 1e-9 * self.flow.shape.diameter])

    def edges(self) -> pv.PolyData:
        """The curved edges of the cells that can be seen from outside."""
        rims = self._boundary()[:, _RIMS].reshape(-1, 3)
        rims = rims[np.unique(rims[:, 1], return_index=True)[1]]
        return polylines(_subdivision((6,))[0] @ self.flow.points[rims])

    def middle(self) -> pv.PolyData:
        """The surface through the centreline and the outer wall: a bend's own plane, or that of the holes."""
        heights = self.values["height"][self.cells]
        level = 1e-4  # Just off the plane of symmetry, where the nodes lie.
        near = self.where((heights.min(axis=1) < level) & (heights.max(axis=1) > level))
        return near.volume().contour([level], scalars="height")

    def section(self, station: float) -> pv.PolyData:
        stations = self.values["station"]
        level = float(np.clip(station + 1e-4, stations.min() + 1e-3, stations.max() - 1e-3))
        return self.between(level, level).volume().contour([level], scalars="station")

    def streamlines(self, seeds: Array) -> pv.PolyData:
        grid = self.volume((2, 2, 6))
        length = np.ptp(grid["station"]) * self.flow.shape.diameter
        return grid.streamlines_from_source(
            pv.PolyData(seeds),
            vectors="velocity",
            integration_direction="both",
            integrator_type=4,
            interpolator_type="cell",
            initial_step_length=0.2,
            max_length=2 * length,
            max_steps=10_000,
            compute_vorticity=False,
        )


def polylines(paths: Array) -> pv.PolyData:
    """Lines of equally many points, from an array of shape (lines, points, 3)."""
    count, length, _ = paths.shape
    lines = np.column_stack([np.full(count, length), np.arange(count * length).reshape(count, length)])
    return pv.PolyData(paths.reshape(-1, 3), lines=lines.ravel())


def rings(radii: tuple[float, ...], gap: float) -> Array:
    """Points about `gap` apart on circles, the same on both sides of the x axis and none on it."""
    circles = []
    for radius in radii:
        count = 2 * max(1, round(np.pi * radius / gap))
        angle = 2 * np.pi * (np.arange(count) + 0.5) / count
        circles.append(radius * np.column_stack([np.cos(angle), np.sin(angle)]))
    return np.concatenate(circles)


def flatten(flow: Flow, section: pv.PolyData, station: float) -> pv.PolyData:
    """A cross-section laid in the x-y plane, one unit wide, with its axial velocity and its cross-flow."""
    _, outward, crown, tangent = flow.frame(station)
    flat = section.copy()
    flat.points = np.column_stack([section["across"], section["height"], np.zeros(section.n_points)])
    flat["axial"] = section["velocity"] @ tangent
    flat["cross_flow"] = section["velocity"] @ np.column_stack([outward, crown])
    return flat.clip_scalar(scalars="radius", value=0.5005)


def triangles(corners: Array) -> pv.PolyData:
    """From an array of shape (triangles, 3, 3)."""
    return pv.PolyData.from_regular_faces(corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3).tolist())


def _sample(on_lattice: Array, at: Array) -> Array:
    """Bilinear. Importing SciPy for this would take longer than drawing a picture."""
    x, y = np.maximum(1 - np.abs((at.T[..., None] + 0.5) * (_LATTICE - 1) - np.arange(_LATTICE)), 0)
    return (y @ on_lattice.reshape(_LATTICE, _LATTICE) * x).sum(axis=1)


def cross_flow_arrows(flat: pv.PolyData) -> tuple[Array, Array, Array]:
    """Arrows that curve with a flattened section's cross-flow, and grow with its speed.

    For each: the points of its shaft, the corners of its head, and the axial velocity beneath it.
    """
    steps, spacing = 12, (1 / (_LATTICE - 1),) * 3
    sampled = pv.ImageData(dimensions=(_LATTICE, _LATTICE, 1), spacing=spacing, origin=(-0.5, -0.5, 0)).sample(flat)
    components = np.array(sampled["cross_flow"]).T

    def cross_flow(at: Array) -> Array:
        return np.column_stack([_sample(component, at) for component in components])

    def heading(at: Array) -> Array:
        velocity = cross_flow(at)
        return velocity / (np.linalg.norm(velocity, axis=1, keepdims=True) + 1e-300)

    seeds = rings((0.06, 0.14, 0.22, 0.295, 0.365, 0.425, 0.475), gap=0.14)
    speed = np.linalg.norm(cross_flow(seeds), axis=1, keepdims=True)
    strength = np.sqrt(speed / (speed.max() + 1e-300))
    path = [seeds]
    for sign in (-1, 1):
        path.reverse()
        for _ in range(steps // 2):
            step = sign * 0.14 * strength / steps
            path.append(path[-1] + step * heading(path[-1] + step / 2 * heading(path[-1])))
    paths = np.stack(path, axis=1)
    ahead = heading(paths[:, -2]) * (0.012 + 0.02 * strength)
    aside = 0.4 * ahead[:, ::-1] * [1, -1]
    heads = paths[:, -1:] + np.stack([0.4 * ahead, -0.6 * ahead + aside, -0.6 * ahead - aside], axis=1)
    paths, heads = (np.pad(xy, ((0, 0), (0, 0), (0, 1)), constant_values=0.005) for xy in (paths, heads))
    return paths, heads, _sample(sampled["axial"], seeds)
