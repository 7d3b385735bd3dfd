"""The element matrices of a bilinear form, on any cells, without a global matrix."""

import ctypes
from collections.abc import Mapping
from typing import Any

import numpy as np
import ufl

from cfdcheck.solver.integrals import Integral, Matrices, Numbers
from cfdcheck.solver.native import call
from cfdcheck.solver.stack import fem


class ElementMatrices:
    """`elements` has the element of each field, and `faces` the (cell, side) of the faces that bear each mark."""

    def __init__(self, form: ufl.Form, mesh: Any, elements: list[Any], faces: Mapping[int, Numbers]) -> None:
        self._mesh, self._faces, self._integral = mesh, faces, Integral(form)
        self.size = sum(element.dim for element in elements)
        self._packed: Any = {}

    def prepare(self) -> None:
        """Take note of the functions' present values."""
        self._packed = fem.pack_coefficients(self._integral.on_faces) if self._integral.on_faces else {}

    def __call__(self, cells: Numbers) -> Matrices:
        matrices = self._integral.matrices(cells)
        self._add_faces(cells, matrices)
        return matrices

    def _add_faces(self, cells: Numbers, matrices: Matrices) -> None:
        form, geometry = self._integral.on_faces, self._mesh.geometry
        nodes = geometry.dofmaps[0]
        points, target = (geometry.x, nodes, nodes.shape[1]), np.full(len(nodes), -1, dtype=np.int32)
        target[cells] = np.arange(len(cells))
        for (kind, number), coefficients in self._packed.items():
            place = form.ufcx_form.form_integral_offsets[kind.value] + number
            faces, integral = self._faces[form.ufcx_form.form_integral_ids[place]], form.ufcx_form.form_integrals[place]
            kernel = ctypes.c_void_p(int(form.module.ffi.cast("uintptr_t", integral.tabulate_tensor_float64)))
            data = (target[faces[:, 0]], coefficients, coefficients.shape[1], fem.pack_constants(form))
            call("faces", "add_faces", kernel, len(faces), faces, *data, *points, self.size, matrices)
