"""Second-order tensor-product cells on the unit interval, square and cube, with nodes in lexicographic order."""

import itertools
from functools import reduce

import numpy as np

from cfdcheck.meshing.mesh import Array, Indices

# Lexicographic nodes in the order of VTK's triquadratic hexahedron and biquadratic quadrilateral, as meshio has them.
VTK_HEXAHEDRON = np.array(
    [0, 2, 8, 6, 18, 20, 26, 24, 1, 5, 7, 3, 19, 23, 25, 21, 9, 11, 17, 15, 12, 14, 10, 16, 4, 22, 13]
)
VTK_QUADRILATERAL = np.array([0, 2, 8, 6, 1, 5, 7, 3, 4])


def reference_nodes(dimension: int) -> Array:
    return np.array(list(itertools.product([0.0, 0.5, 1.0], repeat=dimension)))[:, ::-1]


def lexicographic_numbers(points: Array) -> Indices:
    """The number of the node at each of these points of the unit cell."""
    return np.rint(2 * points).astype(np.int64) @ 3 ** np.arange(points.shape[1])


def corners(dimension: int) -> Indices:
    return np.flatnonzero((reference_nodes(dimension) != 0.5).all(axis=1))


def faces(dimension: int = 3) -> Indices:
    """The nodes of each side of a cell: first index low, first index high, second low, and so on."""
    nodes = reference_nodes(dimension)
    return np.array([np.flatnonzero(nodes[:, axis] == end) for axis in range(dimension) for end in (0, 1)])


def quadrature(dimension: int, count: int = 3) -> tuple[Array, Array]:
    """Gauss points and weights, `count` in each direction."""
    x, w = np.polynomial.legendre.leggauss(count)
    index = np.array(list(itertools.product(range(count), repeat=dimension)))[:, ::-1]
    return (x[index] + 1) / 2, np.prod(w[index] / 2, axis=1)


def shape_functions(points: Array) -> tuple[Array, Array]:
    """Values (point, node) and derivatives (point, node, axis) at points (point, axis) of the unit cell."""
    t = points.T
    values = np.stack([(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)], axis=-1)
    slopes = np.stack([4 * t - 3, 4 - 8 * t, 4 * t - 1], axis=-1)

    def product(derived: int | None) -> Array:
        factors = [slopes[axis] if axis == derived else values[axis] for axis in range(len(t))]
        return reduce(lambda low, high: (high[:, :, None] * low[:, None, :]).reshape(len(points), -1), factors)

    return product(None), np.stack([product(axis) for axis in range(len(t))], axis=-1)


def jacobians(points: Array, cells: Indices, at: Array) -> Array:
    """dx/dxi as (cell, point, axis of space, axis of the cell), at points of the unit cell."""
    return np.einsum("cnx,qna->cqxa", points[cells], shape_functions(at)[1], optimize=True)


def _determinants(matrices: Array) -> Array:
    """As a triple product, which saves a call to LAPACK for each small matrix."""
    if matrices.shape[-1] < 3:
        return np.linalg.det(matrices)
    return np.einsum("...x,...x", matrices[..., 0], np.cross(matrices[..., 1], matrices[..., 2]))


def measure(points: Array, cells: Indices) -> float:
    """The volume of hexahedra, or the area of plane quadrilaterals."""
    at, weights = quadrature(points.shape[1])
    return float((np.linalg.det(jacobians(points, cells, at)) @ weights).sum())


def check_jacobians(points: Array, cells: Indices) -> None:
    """Raise unless every cell has a positive Jacobian at its nodes and its Gauss points."""
    dimension = points.shape[1]
    at = np.vstack([reference_nodes(dimension), quadrature(dimension)[0]])
    parts = np.array_split(cells, len(cells) // 500 + 1)  # all at once would take more memory than the mesh
    if inverted := sum((~(_determinants(jacobians(points, part, at)) > 0).all(axis=1)).sum() for part in parts):
        raise RuntimeError(f"{inverted} of the mesh's {len(cells)} cells are inverted")
