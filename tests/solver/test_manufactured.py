"""Orders of accuracy on curved meshes, as docs/closures.md derives them.

The sources come from the published equations, written again here; SST's are for omega, not for the solver's g.
"""

import itertools
import math

import numpy as np
import pytest
import ufl

from cfdcheck.case.problem import REFINEMENT, Problem
from cfdcheck.closures import CLOSURES
from cfdcheck.kinds.coil.kind import Coil
from cfdcheck.meshing.build import build_mesh
from cfdcheck.meshing.cells import corners, quadrature, reference_nodes, shape_functions
from cfdcheck.solver.assembly import Equations
from cfdcheck.solver.calculus import Cartesian, Helical
from cfdcheck.solver.closures import closure_for
from cfdcheck.solver.domain import PRESSURE, Domain
from cfdcheck.solver.iteration import iterate
from cfdcheck.solver.native import compile_form
from cfdcheck.solver.stack import MPI, fem
from cfdcheck.solver.system import Conditions, System, free_unknowns, usual_scales

ROTATION = (0.0, -0.4, 0.2)
VISCOSITY = {"laminar": 0.02, "sa": 0.004, "sst": 0.001}
FIELDS_OF = {"sa_qcr": "sa", "sst_qcr": "sst", "earsm": "sst"}


def exact(closure, m, x, y, z=None):
    """Every field, with `m` either numpy or ufl. The velocity has no divergence, and shear everywhere."""
    if z is not None:
        velocity = [1 + m.sin(2 * y + z), m.cos(2 * z - x), m.sin(x + 2 * y)]
        return [*velocity, 0.2 * m.sin(2 * x + y) * m.cos(2 * z)]
    motion = [-ROTATION[2] * y, ROTATION[2] * x, 1 - ROTATION[1] * x]
    along, eddy = 1 + 0.6 * y + 0.02 * m.sin(4 * x + 3 * y), 0.03 * m.cos(3 * x - 4 * y) / motion[2]
    velocity = [along * motion[0] + 4 * eddy / 5, along * motion[1] + 3 * eddy / 5, along * motion[2]]
    wave, ripple = m.sin(4 * x - 2 * y + 1), m.cos(3 * x + 4 * y)
    turbulence = {"laminar": [], "sa": [0.06 + 0.02 * wave], "sst": [0.04 + 0.008 * wave, 0.42 + 0.03 * ripple]}
    return [*velocity, 0.05 * m.sin(3 * x + 1) * m.cos(2 * y), *turbulence[FIELDS_OF.get(closure, closure)]]


def distance(x):
    return 0.5 + 0.1 * x


def laminar(grad, u, nu, d, fields, tests):
    return ufl.zero(3, 3), 0


def spalart_allmaras(grad, u, nu, d, fields, tests):
    (n,), (v,) = fields, tests
    chi = n / nu
    fv1 = chi**3 / (chi**3 + 7.1**3)
    spin = grad(u) - grad(u).T
    shear = ufl.sqrt(ufl.inner(spin, spin) / 2) + n / (0.41 * d) ** 2 * (1 - chi / (1 + chi * fv1))
    r = n / (shear * (0.41 * d) ** 2)
    g = r + 0.3 * (r**6 - r)
    fw = g * (65 / (g**6 + 64)) ** (1 / 6)
    source = 0.1355 * shear * n - (0.1355 / 0.41**2 + 1.622 * 1.5) * fw * (n / d) ** 2 + 0.622 * 1.5 * grad(n) ** 2
    stress = n * fv1 * (grad(u) + grad(u).T)
    return stress, (ufl.dot(u, grad(n)) - source) * v + 1.5 * (nu + n) * ufl.dot(grad(n), grad(v))


def k_omega(grad, u, nu, d, fields, tests, eddy, production, sigma_k, gamma):
    k, omega = fields[0], fields[1] ** -2
    # dg = -g^3 d(omega) / 2
    v, w = tests[0], -(fields[1] ** 3) / 2 * tests[1]
    cross = 2 * 0.856 / omega * ufl.dot(grad(k), grad(omega))
    turbulent, viscous = ufl.sqrt(k) / (0.09 * omega * d), 500 * nu / (d**2 * omega)
    bound = 4 * 0.856 * k / (ufl.max_value(cross, 1e-10) * d**2)
    f1 = ufl.tanh(ufl.min_value(ufl.max_value(turbulent, viscous), bound) ** 4)
    production = ufl.min_value(production, 0.9 * omega * k)

    def blend(near, far):
        return f1 * near + (1 - f1) * far

    omega_source = blend(*gamma) * production / eddy - blend(0.075, 0.0828) * omega**2 + (1 - f1) * cross
    return (
        (ufl.dot(u, grad(k)) - production + 0.09 * omega * k) * v
        + (nu + blend(sigma_k, 1) * eddy) * ufl.dot(grad(k), grad(v))
        + (ufl.dot(u, grad(omega)) - omega_source) * w
        + (nu + blend(0.5, 0.856) * eddy) * ufl.dot(grad(omega), grad(w))
    )


def shear_stress_transport(grad, u, nu, d, fields, tests):
    k, omega = fields[0], fields[1] ** -2
    strain = grad(u) + grad(u).T
    rate = ufl.sqrt(ufl.inner(strain, strain) / 2)
    f2 = ufl.tanh(ufl.max_value(2 * ufl.sqrt(k) / (0.09 * omega * d), 500 * nu / (d**2 * omega)) ** 2)
    eddy = 0.31 * k / ufl.max_value(0.31 * omega, rate * f2)
    return eddy * strain, k_omega(grad, u, nu, d, fields, tests, eddy, eddy * rate**2, 0.85, (5 / 9, 0.44))


def with_qcr(linear):
    def closure(grad, u, *others):
        stress, balance = linear(grad, u, *others)
        o, (i, j, k) = (grad(u) - grad(u).T) / ufl.sqrt(ufl.inner(grad(u), grad(u))), ufl.indices(3)
        return stress - 0.3 * ufl.as_tensor(o[i, k] * stress[j, k] + o[j, k] * stress[i, k], (i, j)), balance

    return closure


def algebraic_stress(grad, u, nu, d, fields, tests):
    """From the implicit equation and the cubic, not from their closed forms."""
    k, omega = fields[0], fields[1] ** -2
    time = ufl.max_value(1 / (0.09 * omega), 6 * ufl.sqrt(nu / (0.09 * k * omega)))
    s, w = time * ufl.sym(grad(u)), time * ufl.skew(grad(u))
    linear, constant = 2.7 * ufl.inner(s, s) - 2 * ufl.inner(w, w), -3.6 * ufl.inner(w, w)
    n = 1.8 + ufl.sqrt(2.7 * ufl.inner(s, s))
    for _ in range(5):
        n -= (n * n * (n - 1.8) - linear * n + constant) / (n * (3 * n - 3.6) - linear)
    # a -> a W - W a turns a tensor's parts at 0, 1 and 2 times the spin's rate, which fixes its inverse's polynomial.
    rate, turned = ufl.inner(w, w) / 2, [s]
    for _ in range(4):
        turned.append(turned[-1] * w - w * turned[-1])
    higher = (turned[4] + n * turned[3] + (n * n + 5 * rate) * (turned[2] + n * turned[1])) / (n * n + rate)
    stress = 1.245 * k * (s + higher / (n * n + 4 * rate)) / n
    gamma = [beta / 0.09 - sigma * 0.41**2 / 0.3 for beta, sigma in ((0.075, 0.5), (0.0828, 0.856))]
    return stress, k_omega(grad, u, nu, d, fields, tests, k / omega, ufl.inner(stress, grad(u)), 0.5, gamma)


PUBLISHED = {
    "laminar": laminar,
    "sa": spalart_allmaras,
    "sst": shear_stress_transport,
    "sa_qcr": with_qcr(spalart_allmaras),
    "sst_qcr": with_qcr(shear_stress_transport),
    "earsm": algebraic_stress,
}


class Forced(Equations):
    """The solver's own equations, less what the exact fields leave of the unstabilised ones."""

    def __init__(self, domain, name):
        super().__init__(
            domain, closure_for(Problem(Coil(1, 5), 1, name)), VISCOSITY[FIELDS_OF.get(name, name)], ROTATION
        )
        self.loads = {block.rows.start: self._exact_load(block, name) for block in self.blocks}

    def _exact_load(self, block, name):
        x, nu = ufl.SpatialCoordinate(self._mesh), VISCOSITY[FIELDS_OF.get(name, name)]
        calculus = Cartesian() if len(x) == 3 else Helical(x, ufl.as_vector(ROTATION))
        fields, tests, grad = exact(name, ufl, *x), list(ufl.TestFunction(block.space)), calculus.grad
        u = ufl.as_vector(fields[:3])
        reynolds, balance = PUBLISHED[name](grad, u, nu, distance(x[0]), fields[4:], tests[: len(fields) - 4])
        if block.rows.start == 0:
            v, stress = ufl.as_vector(tests[:3]), nu * (grad(u) + grad(u).T) + reynolds - fields[3] * ufl.Identity(3)
            balance = ufl.dot(grad(u) * u, v) + ufl.inner(stress, grad(v))
        load = np.zeros(self.shape)[block.rows]
        form = compile_form(balance * calculus.volume * ufl.dx(degree=9))
        load.ravel()[block.unknowns] = fem.assemble_vector(form).array
        return load

    def residual(self, block, state):
        return super().residual(block, state) - self.loads[block.rows.start]


def errors(name, points, cells, boundary):
    """The root mean square error of velocity, pressure and each of the closure's unknowns."""
    none, dimension = np.zeros(0, dtype=int), points.shape[1]
    domain = Domain(points, cells, distance(points[:, 0]), np.zeros(len(cells), dtype=int), none, MPI.COMM_SELF)
    equations = Forced(domain, name)
    free = free_unknowns(equations, boundary, none)
    free[PRESSURE, cells[len(cells) // 2, 0]] = False
    start = np.array(exact(name, np, *points.T)) * np.where(free, 0.98, 1)
    found = iterate(System(equations, Conditions(free, usual_scales(start))), start, 1e-10, lambda _: None)
    assert found.converged

    places, weights = quadrature(dimension)
    shapes, slopes = shape_functions(places)
    weights = weights * np.abs(np.linalg.det(np.einsum("cnx,qna->cqxa", points[cells], slopes)))
    values = found.state[:, cells] @ shapes.T
    linear = np.prod(1 - np.abs(reference_nodes(dimension)[corners(dimension), None] - places), axis=2)
    values[PRESSURE] = found.state[PRESSURE, cells[:, corners(dimension)]] @ linear
    wrong = values - exact(name, np, *np.moveaxis(shapes @ points[cells], 2, 0))
    wrong[PRESSURE] -= np.average(wrong[PRESSURE], weights=weights)
    squares = (wrong**2 * weights).sum(axis=(1, 2)) / weights.sum()
    return np.sqrt([squares[:3].sum(), *squares[3:]])


def orders(name, coarse, fine, ratio):
    found = np.log(errors(name, *coarse) / errors(name, *fine)) / math.log(ratio)
    print(name, found.round(2))
    return found


def section(refinement):
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(REFINEMENT, "test", refinement)
        disc = build_mesh(Problem(Coil(1, 5, 10), 10, "laminar", "test")).section
    return disc.points, disc.cells, disc.wall


def bent_block(count):
    """A cube, twisted and bent through a radian."""
    side = 2 * count + 1
    lattice = np.array(list(itertools.product(range(side), repeat=3)))[:, ::-1]
    firsts = lattice[((lattice % 2 == 0) & (lattice < side - 1)).all(axis=1)]
    cells = (firsts[:, None] + (2 * reference_nodes(3)).astype(int)) @ side ** np.arange(3)
    a, b, c = lattice.T / (side - 1) - 0.5
    radius, height = 1.2 + a * np.cos(c / 2) - b * np.sin(c / 2), a * np.sin(c / 2) + b * np.cos(c / 2)
    points = np.column_stack([radius * np.cos(c) - 1.2, height, radius * np.sin(c)])
    return points, cells, np.flatnonzero((lattice % (side - 1) == 0).any(axis=1))


@pytest.mark.parametrize("name", CLOSURES)
def test_a_helical_section_converges_at_its_design_order(name):
    velocity, pressure, *turbulence = orders(name, section(8), section(12), 1.5)
    assert [velocity, *turbulence] == pytest.approx([3] * (1 + len(turbulence)), abs=0.3)
    assert pressure == pytest.approx(2, abs=0.3)


def test_a_bent_block_converges_at_its_design_order():
    assert orders("laminar", bent_block(6), bent_block(9), 1.5) == pytest.approx([3, 2], abs=0.3)
