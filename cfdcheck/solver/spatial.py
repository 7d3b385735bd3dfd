"""The flow through a three-dimensional mesh: its boundary conditions, its coarse space, and its solve."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import sparse

from cfdcheck.case.problem import Problem
from cfdcheck.meshing.cells import shape_functions
from cfdcheck.meshing.mesh import Array, Indices, Mesh
from cfdcheck.solver.assembly import Equations
from cfdcheck.solver.closures import closure_for
from cfdcheck.solver.developed import Developed
from cfdcheck.solver.domain import PRESSURE, Domain, Mask
from cfdcheck.solver.iteration import iterate
from cfdcheck.solver.job import Job, as_solution
from cfdcheck.solver.linear import Chain
from cfdcheck.solver.solution import Solution
from cfdcheck.solver.stretch import own_part
from cfdcheck.solver.system import Conditions, FlowRate, System, free_unknowns, usual_scales
from cfdcheck.solver.terms import GRAD_DIV

_TOLERANCE = 2e-5


@dataclass(frozen=True)
class Setup:
    """What a kind says of its flow, beyond the boundaries that its mesh names."""

    guess: Array
    """The first state. It is replaced at the inlet and on walls."""
    speeds: Array | float = 1.0
    """The usual speed at each node, where that is well above the inflow's."""
    pressure: float = 1.0
    """The usual size of the pressure."""
    grad_div: Array | float = GRAD_DIV
    """Its weight everywhere, or at each node."""
    stirring: Array | None = None
    """As `MeanFlow` has it, at each node."""
    stirs_flow: bool = False
    """The stirring is a viscosity too."""
    through_fraction: float | None = None
    """The share of the inflow that the outlet passes, if there are other openings."""
    held: Mask | None = None
    """Further unknowns that keep the values of the guess."""
    inflow: Callable[[Array], Array] | None = None
    """From the state, the values on the inlet's section, where they are not those of developed flow."""
    modes: Callable[[Mask], sparse.csr_array] | None = None
    """From the free unknowns, the `Chain`'s modes, where the mesh is not one pipe."""
    tolerance: float = _TOLERANCE


def _faces(mesh: Mesh, *names: str) -> Indices:
    return np.vstack([mesh.boundaries.get(name, np.zeros((0, 9), dtype=np.int64)) for name in names])


def _pipe_modes(mesh: Mesh, domain: Domain, inflow: Developed, free: Mask) -> sparse.csr_array:
    """Taylor-Hood in one dimension: the developed profile and a uniform pressure, varying along the pipe."""
    planes, layer, nodes = mesh.planes, domain.node_layer, np.arange(len(mesh.points))
    ends = np.full(layer.max() + 1, -np.inf)

    def on_axis(values: Array) -> Array:
        return np.array([np.interp(mesh.station, planes.stations, column) for column in values.T])

    radius = np.linalg.norm(mesh.points.T - on_axis(planes.origins), axis=0)
    radius[planes.nodes] = section_radius = np.hypot(*mesh.section.points.T)  # on a plane that leans, too
    in_pipe = radius < 0.5 + 1e-6
    np.maximum.at(ends, layer[in_pipe], mesh.station[in_pipe])
    knots = np.concatenate([[mesh.station.min()], ends])
    fraction = ((mesh.station - knots[layer]) / np.diff(knots)[layer]).round(9).clip(0, 1)

    outwards = np.argsort(section_radius)
    profile = np.interp(radius, section_radius[outwards], inflow.iterates.state[2, outwards])
    velocity = profile * on_axis(planes.frames[:, 2]) * free[:3]

    def modes(row: int, values: Array, shapes: Array) -> sparse.csr_array:
        degree = shapes.shape[1] - 1
        columns = degree * layer[:, None] + np.arange(degree + 1)
        rows = np.repeat(row * len(nodes) + nodes, degree + 1)
        entries = (values[:, None] * shapes).ravel()
        return sparse.csr_array((entries, (rows, columns.ravel())), (4 * len(nodes), degree * len(ends) + 1))

    quadratic, linear = shape_functions(fraction[:, None])[0], np.column_stack([1 - fraction, fraction])
    flow = sum(modes(row, velocity[row], quadratic) for row in range(3))
    both = sparse.hstack([flow, modes(PRESSURE, free[PRESSURE], linear)], format="csr")
    both.eliminate_zeros()
    return both[:, np.flatnonzero(abs(both).sum(axis=0) > 1e-6)]


def _pushes(mesh: Mesh, equations: Equations, free: Mask) -> sparse.csc_array:
    domain, ambient = equations.domain, np.unique(_faces(mesh, "ambient"))
    shape, nodes = (4 * len(domain.points), len(domain.opening_layers)), domain.among(ambient)
    if not len(ambient):
        return sparse.csc_array(shape)
    rows = np.arange(3)[:, None] * len(domain.points) + nodes
    columns = np.tile(np.searchsorted(domain.opening_layers, domain.node_layer[nodes]), 3)
    return sparse.csc_array(((equations.outflow() * free[:4]).ravel()[rows.ravel()], (rows.ravel(), columns)), shape)


def _domain(mesh: Mesh, job: Job) -> Domain:
    opened = np.isin(mesh.cells, _faces(mesh, "ambient")[:, 4]).any(axis=1)
    open_faces, layers = _faces(mesh, "outlet", "branch", "ambient")[:, 4], np.unique(mesh.layer[opened])
    return Domain(mesh.points, mesh.cells, mesh.wall_distance, mesh.layer, open_faces, job.communicator, layers)


def _start(
    mesh: Mesh, whole: Domain, equations: Equations, inflow: Developed, setup: Setup
) -> tuple[Array, Conditions]:
    """This rank's part of the first state and of the conditions, which are laid out on the whole mesh."""
    domain, inlet = equations.domain, mesh.planes.nodes[0]
    free = domain.whole(free_unknowns(equations, _faces(mesh, "wall"), _faces(mesh, "mirror"), _faces(mesh, "inlet")))
    state = setup.guess * free
    state[:, inlet] = np.where(free[:, inlet], state[:, inlet], inflow.iterates.state)
    if setup.held is not None:
        free &= ~setup.held

    def follow(state: Array) -> Array:
        assert setup.inflow
        followed = domain.whole(state.copy())
        followed[:, inlet] = setup.inflow(followed)
        followed = domain.part(followed)
        followed[PRESSURE] = state[PRESSURE]
        return followed

    flow_rate = None
    if setup.through_fraction:
        weights = np.zeros((4, len(mesh.points)))
        weights[:3, mesh.planes.nodes[-1]] = np.outer(mesh.planes.frames[-1, 2], inflow.areas)
        flow_rate = FlowRate(domain.part(weights), setup.through_fraction * inflow.areas.sum())
    powers = np.array([1, 1, 1, 0, *equations.closure.speed_powers])[:, None]
    scales = usual_scales(inflow.iterates.state) * domain.part(setup.speeds) ** np.maximum(powers, 0)
    scales[PRESSURE] = setup.pressure
    modes = setup.modes(free) if setup.modes else _pipe_modes(mesh, whole, inflow, free)
    rows, free = domain.part(np.arange(4 * len(mesh.points)).reshape(4, -1)).ravel(), domain.part(free)
    chain = Chain(modes[rows], _pushes(mesh, equations, free))
    return domain.part(state), Conditions(free, scales, chain, flow_rate, follow if setup.inflow else None)


def solve_in_space(problem: Problem, mesh: Mesh, inflow: Developed, setup: Setup, job: Job) -> Solution:
    job.progress("preparing the equations", None)
    domain = own_part(whole := _domain(mesh, job))
    equations = Equations(
        domain,
        closure_for(problem),
        1 / problem.reynolds,
        grad_div=domain.part(setup.grad_div),
        stirring=domain.part(setup.stirring),
        stirs_flow=setup.stirs_flow,
    )
    state, conditions = _start(mesh, whole, equations, inflow, setup)
    # Without a sound inflow the run is lost, and one step gives it fields to write.
    tolerance = setup.tolerance if inflow.iterates.converged else np.inf
    report = partial(job.progress, f"flow on the {problem.resolution} mesh")
    found = iterate(System(equations, conditions, job.linear_solver), state, tolerance, report, total=domain.sum)
    iterates = replace(found, state=domain.whole(found.state), earlier=domain.whole(found.earlier))
    eddy_viscosity, unknowns = domain.whole(equations.eddy_viscosity(found.state)), domain.whole(conditions.free).sum()
    return as_solution(problem, mesh, inflow, iterates, eddy_viscosity, int(unknowns))
