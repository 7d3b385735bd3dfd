"""The integral of a form on dolfinx's functions: over faces by dolfinx, and over cells by cells.c.

FFCx's kernels take one cell at a time, and all its shape functions at once. They are several times slower.
"""

import ctypes
from functools import cache
from typing import Any

import basix.ufl
import numpy as np
import ufl
from numpy.typing import NDArray

from cfdcheck.meshing.cells import lexicographic_numbers, quadrature, shape_functions
from cfdcheck.meshing.mesh import Array
from cfdcheck.solver.integrand import integrand_text
from cfdcheck.solver.native import call, compile_form, compile_text, own_source
from cfdcheck.solver.stack import fem

type Numbers = NDArray[np.int32]
type Matrices = NDArray[np.float32]


@cache
def _tables(dimension: int) -> tuple[Array, Array, Numbers]:
    """The weights, shapes and order of an `integral` in cells.c."""
    points = quadrature(1)[0]
    values, slopes = shape_functions(points)
    shapes, order = np.zeros((2, 2, 3, 3)), np.zeros((2, 27), dtype=np.int32)
    shapes[0, 0, :, :2], shapes[0, 1, :, :2] = np.hstack([1 - points, points]), (-1, 1)
    shapes[1] = values, slopes[..., 0]
    for degree in (1, 2):
        element: Any = basix.ufl.element("Lagrange", "hexahedron" if dimension == 3 else "quadrilateral", degree)
        order[degree - 1, : element.dim] = np.argsort(lexicographic_numbers(element.basix_element.points))
    return quadrature(dimension)[1], shapes, order


def _fields(values: int, dofs: Numbers, elements: list[Any], step: int = 1) -> list[tuple[int, ...]]:
    """The `field` in cells.c of each scalar of a space, whose values lie at this address."""
    offsets = np.cumsum([0, *(each.dim for each in elements)])
    return [
        (values, dofs.ctypes.data, dofs.shape[1], offset, step, element.degree + 1)
        for offset, element in zip(offsets, elements, strict=False)
    ]


def _scalars(space: Any) -> list[Any]:
    return space.ufl_element().sub_elements or [space.ufl_element()]


class Integral:
    """Of a linear or a bilinear form, with the present values of its coefficients: scalars of degree 1 or 2."""

    def __init__(self, form: ufl.Form) -> None:
        on_cells, on_faces = (form.integrals_by_type(kind) for kind in ("cell", "exterior_facet"))
        self.on_faces: Any = compile_form(ufl.Form(on_faces)) if on_faces else None
        self._space: Any = form.arguments()[0].ufl_function_space()
        self._inside: Any = ufl.Form(on_cells) if on_cells else None
        if on_cells:
            self._prepare(self._inside)

    def _prepare(self, form: Any) -> None:
        geometry, dimension = self._space.mesh.geometry, self._space.mesh.topology.dim
        # Functions that share their values are interpolated once.
        addresses = {each: each.x.array.ctypes.data for each in form.coefficients()}
        distinct = {address: each.function_space for each, address in addresses.items()}
        numbers = {each: list(distinct).index(address) for each, address in addresses.items()}
        tests = _scalars(self._space)
        identity = repr([form.signature(), list(numbers.values()), own_source("integrand.py")])
        library = compile_text("integrand", identity, lambda: integrand_text(form, numbers, len(tests)))

        coordinate = form.ufl_domain().ufl_coordinate_element().sub_elements[:1]
        places = [geometry.x[:, axis].ctypes.data for axis in range(dimension)]
        self._nodes = geometry.dofmaps[0]  # a copy, which must outlive its address
        given = [field for place in places for field in _fields(place, self._nodes, coordinate, 3)]
        given += [field for at, space in distinct.items() for field in _fields(at, space.dofmap.list, _scalars(space))]
        self._given, self._tests = np.array(given), np.array(_fields(0, self._space.dofmap.list, tests))
        compiled = [ctypes.cast(library[name], ctypes.c_void_p).value for name in ("integrand", "needs", "present")]
        arrays = [each.ctypes.data for each in (*_tables(dimension), self._given, self._tests)]
        self._record = np.array([*compiled, *arrays, dimension, len(given), len(tests)])
        self._cells = np.arange(len(self._nodes), dtype=np.int32)

    def _call(self, name: str, cells: Numbers, *more: Matrices) -> None:
        constants = np.concatenate([[], *(np.ravel(each.value) for each in self._inside.constants())])
        if call("cells", name, self._record, constants, len(cells), cells, *more):
            raise MemoryError("no memory is left to assemble")

    def vector(self) -> Array:
        """In dolfinx's order."""
        size = self._space.dofmap.index_map.size_local
        vector = fem.assemble_vector(self.on_faces).array if self.on_faces else np.zeros(size)
        if self._inside:
            self._tests[:, 0] = vector.ctypes.data
            self._call("add_vector", self._cells)
        return vector

    def matrices(self, cells: Numbers) -> Matrices:
        """Of these cells, without the faces' part."""
        size = self._space.dofmap.list.shape[1]
        matrices = np.empty((len(cells), size, size), dtype=np.float32)
        self._call("fill_matrices", cells, matrices)
        return matrices
