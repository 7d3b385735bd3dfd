"""The discrete equations on dolfinx: Taylor-Hood Q2/Q1 for the flow, and Q2 for the closure's unknowns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import basix
import basix.ufl
import numpy as np
import ufl

from cfdcheck.meshing.cells import corners, lexicographic_numbers
from cfdcheck.meshing.mesh import Array, Indices
from cfdcheck.solver.calculus import Axisymmetric, Calculus, Cartesian, Expr, Helical
from cfdcheck.solver.closures.base import Closure
from cfdcheck.solver.domain import PRESSURE, Domain
from cfdcheck.solver.elements import ElementMatrices
from cfdcheck.solver.forms import STRAIN_COMPONENTS, BlockForms, Forms, Measures, Symbols
from cfdcheck.solver.integrals import Integral, Numbers
from cfdcheck.solver.stack import MPI, dolfinx_mesh, fem
from cfdcheck.solver.terms import GRAD_DIV

_QUADRATURE = {"quadrature_degree": 5}
_OPEN, _WALL = 1, 2  # marks of faces


@dataclass(frozen=True)
class Block:
    """Rows of the state whose residuals are assembled together."""

    rows: slice
    space: Any
    unknowns: Indices
    """The place in those rows, flattened, of each of dolfinx's unknowns."""
    convection: Integral
    residual: Integral


@dataclass(frozen=True)
class Matrix:
    """Rows of the state that are solved for together: the flow's, or one of the closure's."""

    rows: slice
    cell_unknowns: Numbers
    """For each element matrix, the places of its unknowns in those rows, flattened."""
    elements: ElementMatrices


class Equations:
    """States and residuals are arrays of (field, node), with pressure at the cells' corners alone.

    A two-dimensional domain is the section of a developed flow, which turns by `rotation` along the pipe; or, if
    `axisymmetric`, a meridian with the radius and the station for its axes.
    """

    def __init__(
        self,
        domain: Domain,
        closure: Closure,
        viscosity: float,
        rotation: tuple[float, float, float] = (0, 0, 0),
        grad_div: Array | float = GRAD_DIV,
        stirring: Array | None = None,
        axisymmetric: bool = False,
        stirs_flow: bool = False,
    ) -> None:
        self.domain, self.closure, self.viscosity = domain, closure, viscosity
        self.shape = (4 + len(closure.unknowns), len(domain.points))
        self._create_mesh()
        spaces = {degree: fem.functionspace(self._mesh, self._elements[degree]) for degree in (1, 2)}
        self._nodes = {degree: self._numbering(spaces[degree], self._cell_nodes[degree]) for degree in (1, 2)}
        self._degrees = [1 if row == PRESSURE else 2 for row in range(self.shape[0])]
        fields = [fem.Function(spaces[degree]) for degree in self._degrees]
        self._symbols = Symbols(
            fields=fields,
            projected=[fem.Function(spaces[degree]) for degree in self._degrees],
            frozen=[fem.Function(spaces[2], field.x) for field in fields[4:]],
            strain=[fem.Function(spaces[2]) for _ in STRAIN_COMPONENTS if closure.corrected],
            wall_distance=fem.Function(spaces[2]),
            wall_shear_rate=fem.Function(spaces[1]),
            stirring=fem.Function(spaces[1]),
            # A finer grain is smooth to every digit, and would overflow the matrix's single precision.
            roughness=fem.Constant(self._mesh, max(closure.roughness, 1e-15)),
            viscosity=fem.Constant(self._mesh, viscosity),
            grad_div=fem.Function(spaces[1]) if np.ndim(grad_div) else fem.Constant(self._mesh, grad_div),
        )
        self._symbols.wall_distance.x.array[:] = domain.wall_distance[self._nodes[2]]
        if isinstance(grad_div, np.ndarray):
            self._symbols.grad_div.x.array[:] = grad_div[self._nodes[1]]
        if stirring is not None:
            self._symbols.stirring.x.array[:] = stirring[self._nodes[1]]
        self._rotation = fem.Constant(self._mesh, np.array(rotation, dtype=float))
        self._compile(closure, axisymmetric, stirs_flow)

    def set_viscosity(self, viscosity: float) -> None:
        self.viscosity = self._symbols.viscosity.value[...] = viscosity

    def _create_mesh(self) -> None:
        domain = self.domain
        dimension = domain.points.shape[1]
        cell = "hexahedron" if dimension == 3 else "quadrilateral"
        self._elements = {degree: basix.ufl.element("Lagrange", cell, degree) for degree in (1, 2)}
        order = lexicographic_numbers(self._elements[2].basix_element.points)
        geometry = basix.ufl.element("Lagrange", cell, 2, shape=(dimension,))
        self._mesh = dolfinx_mesh.create_mesh(
            MPI.COMM_SELF, np.ascontiguousarray(domain.cells[:, order]), ufl.Mesh(geometry), domain.points
        )
        self.cells = self._mesh.topology.original_cell_index.copy()
        """The domain's cell at each element matrix."""
        nodes = domain.cells[self.cells][:, order]
        self._cell_nodes = {1: nodes[:, : len(corners(dimension))], 2: nodes}
        face_nodes = np.ravel(self._elements[2].entity_dofs[dimension - 1])
        middles = nodes[:, face_nodes]
        marked = {_OPEN: np.isin(middles, domain.open_faces), _WALL: domain.wall_distance[middles] == 0}
        self._faces = {mark: np.argwhere(found).astype(np.int32, order="C") for mark, found in marked.items()}
        self._mesh.topology.create_connectivity(dimension - 1, dimension)
        self._mesh.topology.create_connectivity(dimension, dimension - 1)

    @staticmethod
    def _numbering(space: Any, cell_numbers: Indices | Numbers) -> Indices:
        """Our number for each of dolfinx's unknowns."""
        numbers = np.empty(space.dofmap.index_map.size_local, dtype=np.int64)
        numbers[space.dofmap.list] = cell_numbers
        return numbers

    def _cell_unknowns(self, degrees: list[int]) -> Numbers:
        parts = [row * self.shape[1] + self._cell_nodes[degree] for row, degree in enumerate(degrees)]
        return np.hstack(parts).astype(np.int32, order="C")

    def _space(self, degrees: list[int]) -> tuple[Any, Indices]:
        # Components as scalars side by side: FFCx's inner loops are then contiguous, and vectorise.
        space = fem.functionspace(self._mesh, basix.ufl.mixed_element([self._elements[d] for d in degrees]))
        return space, self._numbering(space, self._cell_unknowns(degrees))

    def _block(self, rows: slice, forms: Callable[[list[Expr]], BlockForms]) -> Block:
        space, unknowns = self._space(self._degrees[rows])
        block = forms(list(ufl.TestFunction(space)))
        return Block(rows, space, unknowns, Integral(block.convection), Integral(block.residual))

    def _matrices(self, forms: Forms) -> list[Matrix]:
        def matrix(rows: slice, form: ufl.Form) -> Matrix:
            elements = [self._elements[degree] for degree in self._degrees[rows]]
            cell_unknowns = self._cell_unknowns(self._degrees[rows])
            return Matrix(rows, cell_unknowns, ElementMatrices(form, self._mesh, elements, self._faces))

        flow, scalar = self.blocks[0].space, self._symbols.wall_distance.function_space
        found = [matrix(slice(0, 4), forms.flow_matrix(list(ufl.TrialFunction(flow)), list(ufl.TestFunction(flow))))]
        for row in range(4, self.shape[0]):
            form = forms.turbulence_matrix(row - 4, ufl.TrialFunction(scalar), ufl.TestFunction(scalar))
            found.append(matrix(slice(row, row + 1), form))
        return found

    def _compile(self, closure: Closure, axisymmetric: bool, stirs_flow: bool) -> None:
        calculus: Calculus
        dx = ufl.Measure("dx", self._mesh, metadata=_QUADRATURE)
        marks = [(mark, faces.ravel()) for mark, faces in self._faces.items()]
        ds = {mark: ufl.Measure("ds", self._mesh, mark, _QUADRATURE, subdomain_data=marks) for mark in self._faces}
        wall = ds[_WALL] if closure.roughness else None
        if self.domain.points.shape[1] == 3:
            calculus, measures = Cartesian(), Measures(dx, ds[_OPEN], wall)
        elif axisymmetric:
            calculus, measures = Axisymmetric(ufl.SpatialCoordinate(self._mesh)[0]), Measures(dx, ds[_OPEN], wall)
        else:
            calculus, measures = Helical(ufl.SpatialCoordinate(self._mesh), self._rotation), Measures(dx, None, wall)
        forms = Forms(calculus, closure, self._symbols, measures, stirs_flow)
        self.blocks = [self._block(slice(0, 4), forms.flow)]
        if closure.unknowns:
            self.blocks.append(self._block(slice(4, self.shape[0]), forms.turbulence))
        self.matrices = self._matrices(forms)
        tests = list(ufl.TestFunction(self.blocks[0].space))
        self._averages = Integral(forms.averages(tests))
        self._forms = forms
        self._wall_averages = Integral(forms.wall_averages(tests)) if wall else None
        if wall:
            space, unknowns = self._space([1, 1])
            self._wall_shear = (Integral(forms.wall_shear(list(ufl.TestFunction(space)))), unknowns, 2)
        if closure.corrected:
            space, unknowns = self._space([2] * len(STRAIN_COMPONENTS))
            strain = Integral(forms.strain(list(ufl.TestFunction(space))))
            self._strain = (strain, unknowns, len(STRAIN_COMPONENTS))
        self.volumes, self.areas = self._assemble(self.blocks[0], self._averages)[:2]

    def _assemble(self, block: Block, form: Integral) -> Array:
        return self._vector(form, block.unknowns, block.rows.stop - block.rows.start)

    def _vector(self, form: Integral, unknowns: Indices, rows: int) -> Array:
        vector = np.zeros((rows, self.shape[1]))
        vector.ravel()[unknowns] = form.vector()
        return self.domain.agreed(vector)

    def _load(self, functions: list[Any], values: Array, rows: slice = slice(None)) -> None:
        for function, degree, row in zip(functions[rows], self._degrees[rows], values, strict=True):
            row.take(self._nodes[degree], out=function.x.array, mode="clip")

    def _load_state(self, rows: slice, state: Array) -> None:
        self._load(self._symbols.fields, state)
        if self.closure.roughness and rows.start:
            area, total = self._vector(*self._wall_shear)[:, self._nodes[1]]
            np.divide(total, area, out=self._symbols.wall_shear_rate.x.array, where=area > 0)
        if self._symbols.strain and rows.start:
            for function, row in zip(self._symbols.strain, self._vector(*self._strain) / self.volumes, strict=True):
                function.x.array[:] = row[self._nodes[2]]

    def residual(self, block: Block, state: Array) -> Array:
        self._load_state(block.rows, state)
        self._load(self._symbols.projected, self._assemble(block, block.convection) / self.volumes, block.rows)
        return self._assemble(block, block.residual)

    def linearise(self, matrix: Matrix, state: Array) -> None:
        """`matrix.elements` is then of this state, until another is given to any method."""
        self._load_state(matrix.rows, state)
        matrix.elements.prepare()

    def outflow(self) -> Array:
        """Weights on the flow's rows of the state, whose sum is the flow through the open boundary."""
        flow = self.blocks[0]
        return self._assemble(flow, Integral(self._forms.outflow(list(ufl.TestFunction(flow.space)))))

    def eddy_viscosity(self, state: Array) -> Array:
        """The mean around each node, for pictures; the equations use the closure's own expression."""
        self._load(self._symbols.fields, state)
        mean = self._assemble(self.blocks[0], self._averages)[2] / self.volumes
        on_wall = self.domain.wall_distance == 0
        mean[on_wall] = 0
        if self._wall_averages:
            # The wall's shear stress is taken from this value, so it is the mean over the wall alone.
            area, total = self._assemble(self.blocks[0], self._wall_averages)[:2]
            np.divide(total, area, out=mean, where=on_wall & (area > 0))
        return np.maximum(mean, 0)
