"""A pipe along any route: gmsh extrudes the section's O-grid, and its planes are carried along the centreline."""

import math

import gmsh
import numpy as np

from cfdcheck.case.problem import Problem
from cfdcheck.meshing import blocks, centreline
from cfdcheck.meshing.cells import check_jacobians, faces
from cfdcheck.meshing.centreline import Route
from cfdcheck.meshing.grading import wall_grading
from cfdcheck.meshing.mesh import Array, Indices, Mesh, Planes, Section
from cfdcheck.meshing.section import RING_DEPTH, add_blocks, crowded, place


def swept_cell_counts(problem: Problem, route: Route) -> list[int]:
    """The cells in each layer, without meshing."""
    half = (2 + 4 * wall_grading(problem, RING_DEPTH).units) * problem.refinement**2
    units = sum(grading.units for grading in centreline.gradings(route.pieces))
    return [half if route.mirrored else 2 * half] * (units * problem.refinement)


def extrude(
    refinement: int, ring_units: int, mirrored: bool, layers: int, core_units: int = 2
) -> tuple[Array, Indices]:
    """Logical coordinates of the section's nodes, and hexahedra whose nodes are numbered plane by plane.

    gmsh meshes one layer, and the others are copies of it.
    """
    with blocks.gmsh_model():
        surfaces = add_blocks(refinement, ring_units, mirrored, core_units)
        gmsh.model.geo.extrude([(2, tag) for tag in surfaces], 0, 0, 1, numElements=[1], recombine=True)
        gmsh.model.geo.synchronize()
        points = blocks.generate(3)
        cells = blocks.elements(3)
    tags = np.unique(cells)
    # Every logical coordinate is a whole multiple of this step; rounding sheds gmsh's tolerance.
    steps = math.lcm(4, 2 * core_units) * refinement**2 * ring_units
    whole = np.rint(points[tags, :2] * steps)
    distinct, in_section = np.unique(whole[:, 0] + 1j * whole[:, 1], return_inverse=True)
    number = np.zeros(len(points), dtype=np.int64)
    number[tags] = np.rint(2 * points[tags, 2]) * len(distinct) + in_section
    cells = number[cells]
    stacked = cells[np.argsort(cells[:, 13])] + 2 * len(distinct) * np.arange(layers)[:, None, None]
    return np.column_stack([distinct.real, distinct.imag]) / steps, stacked.reshape(-1, cells.shape[1])


def swept_mesh(problem: Problem, route: Route) -> Mesh:
    path = route.pieces
    stations, origins, frames = centreline.trace(path, problem.refinement)
    ring, mirrored = wall_grading(problem, RING_DEPTH), route.mirrored
    logical, cells = extrude(problem.refinement, ring.units, mirrored, len(stations) // 2)

    disc = place(logical, ring)
    if route.crowded:
        disc = np.where(logical[:, 1:] == 0, disc, crowded(disc))
    feature_length = sum(piece.length for piece in path[1:-1] or path)
    return along_planes(logical, disc, cells, (stations, origins, frames), feature_length)


def along_planes(
    logical: Array, disc: Array, cells: Indices, trace: tuple[Array, Array, Array], feature_length: float
) -> Mesh:
    """The extruded cells, with the section's nodes at `disc` on each plane of a `centreline.trace`."""
    (stations, origins, frames), mirrored = trace, bool(logical[:, 1].min() == 0)
    points = (origins[:, None] + disc @ frames[:, :2]).reshape(-1, 3)
    check_jacobians(points, cells)
    plane, in_section = np.divmod(np.arange(len(points)), len(disc))
    layer = plane[cells[:, 13]] // 2

    on_wall = np.abs(logical).max(axis=1) == 2
    wall = np.flatnonzero(on_wall)
    wall = wall[np.argsort(np.arctan2(disc[wall, 1], disc[wall, 0]) % (2 * np.pi))]
    marks = {"inlet": plane == 0, "outlet": plane == plane[-1], "wall": on_wall[in_section]}
    if mirrored:
        marks["mirror"] = logical[in_section, 1] == 0
    sides = cells[:, faces()].reshape(-1, 9)
    return Mesh(
        points=points,
        cells=cells,
        boundaries={name: sides[mark[sides].all(axis=1)] for name, mark in marks.items()},
        wall_distance=np.where(on_wall, 0, 0.5 - np.hypot(*disc.T))[in_section],
        station=stations[plane],
        layer=layer,
        section=Section(disc, cells[layer == 0, :9], wall, mirrored, logical),
        planes=Planes(np.arange(len(points)).reshape(len(stations), -1), stations, origins, frames),
        feature_length=feature_length,
    )
