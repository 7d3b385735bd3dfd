"""The project's integrals over cells against dolfinx's own, on the solver's forms, for any state."""

import numpy as np
import pytest
import ufl
from test_manufactured import bent_block, section

from cfdcheck.case.problem import Problem
from cfdcheck.kinds.coil.kind import Coil
from cfdcheck.solver import assembly, elements
from cfdcheck.solver.closures import closure_for
from cfdcheck.solver.domain import Domain
from cfdcheck.solver.integrals import Integral
from cfdcheck.solver.native import compile_form
from cfdcheck.solver.stack import MPI, dolfinx_mesh, fem


@pytest.mark.parametrize(
    ("closure", "corrected", "space"), [("sa", False, "solid"), ("sst", True, "helical"), ("earsm", False, "meridian")]
)
def test_every_form_has_the_integral_that_dolfinx_assembles(closure, corrected, space, monkeypatch):
    made = []
    for module in (assembly, elements):
        monkeypatch.setattr(module, "Integral", lambda form: made.append((form, Integral(form))) or made[-1][1])
    points, cells, _ = bent_block(3) if space == "solid" else section(1)
    points, none = points + (space == "meridian"), np.zeros(0, dtype=int)
    domain = Domain(points, cells, 0.3 + 0.1 * np.sin(points[:, 0]), np.zeros(len(cells), int), none, MPI.COMM_SELF)
    model = closure_for(Problem(Coil(1, 5), 1, closure, "coarse", corrected))
    assembly.Equations(domain, model, 1e-3, (0, -0.2, 0.1), axisymmetric=space == "meridian")

    random = np.random.default_rng(1)
    assert {len(form.arguments()) for form, _ in made} == {1, 2}
    for form, ours in made:
        for function in form.coefficients():
            function.x.array[:] = random.uniform(-0.1, 1, len(function.x.array))
        inside = compile_form(ufl.Form(form.integrals_by_type("cell")))
        if len(form.arguments()) == 1:
            ours.on_faces, precision = None, 1e-11
            found, expected = ours.vector(), fem.assemble_vector(inside).array
        else:
            expected, precision = fem.assemble_matrix(inside).to_dense(), 1e-5
            found, unknowns = np.zeros_like(expected), form.arguments()[0].ufl_function_space().dofmap.list
            matrices = ours.matrices(np.arange(len(cells), dtype=np.int32))
            np.add.at(found, (unknowns[:, :, None], unknowns[:, None, :]), matrices)
        sizes = np.abs(expected).max(axis=-1, keepdims=True)
        assert sizes.any() and (np.abs(found - expected) <= precision * sizes).all()


def test_an_integrand_that_cannot_be_translated_is_refused():
    mesh = dolfinx_mesh.create_unit_square(MPI.COMM_SELF, 2, 2, dolfinx_mesh.CellType.quadrilateral)
    with pytest.raises(NotImplementedError, match="in an integrand"):
        Integral(ufl.CellDiameter(mesh) * ufl.TestFunction(fem.functionspace(mesh, ("Q", 2))) * ufl.dx)
