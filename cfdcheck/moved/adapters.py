"""Old functions and records in terms of the present ones, which it looks up late, since every start imports it."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from inspect import signature
from types import SimpleNamespace
from typing import Any


def present(path: str) -> Any:
    module, _, name = path.rpartition(".")
    return getattr(import_module(f"cfdcheck.{module}"), name)


def _kind(thing: object) -> Any:
    return present("kinds.registry.kind_of")(thing)


# Cases


def plain_record(name: str) -> type:
    """These classes took any value unread. Their instances are now the library's."""
    record = present(f"kinds.table.{name}")
    defaults = {key: declared.default for key, declared in sys.modules[record.__module__].KIND.keys.items()}

    def __init__(self: object, *arguments: Any, **keywords: Any) -> None:
        given = defaults | signature(record).bind(*arguments, **keywords).arguments
        present("reading.arguments.become")(self, record.unchecked(**given))

    made: type = present("reading.arguments.Constructor")(name, (record,), {"__init__": __init__})
    return made


def ends(kind: str, key: str) -> Callable[[str], tuple[float, float]]:
    def made(name: str) -> tuple[float, float]:
        allowed = present("kinds.registry.MESHED")[kind].ranges[key]
        return allowed.low, allowed.high

    return made


def own_models(formula: str | None, quantity: str | None, kind: str) -> Any:
    return present("models.own.own_models")(formula, quantity, present("kinds.registry.KINDS")[kind])


# Meshes and flows


def _route(problem: Any) -> Any:
    return _kind(problem.shape).mesh.route(problem)


def pieces(problem: Any) -> Any:
    return _route(problem).pieces


def is_mirrored(problem: Any) -> Any:
    return _route(problem).mirrored


def with_route(function: Any) -> Any:
    return lambda problem, route=None: function(problem, route or _route(problem))


def grad_div(problem: Any) -> Any:
    jet = present("kinds.perforated.flow._jet_speed")(problem)
    return present("kinds.perforated.flow.GRAD_DIV") * max(1, 2 * jet * problem.shape.hole_diameter)


def compile_expression(expression: Any, points: Any) -> Any:
    fem, alone = present("solver.stack.fem"), present("solver.stack.MPI").COMM_SELF
    return present("solver.native._compiled")(
        (expression, points), lambda options: fem.Expression(expression, points, alone, jit_options=options)
    )


def of_sst(name: str) -> Any:
    return getattr(present("solver.closures.sst.ShearStressTransport"), name.lower())


# Measuring


def is_developed_coil(shape: Any) -> bool:
    return getattr(shape, "turns", 0) is None


def curved_length(solution: Any) -> Any:
    shape = solution.problem.shape
    if hasattr(shape, "single"):
        return 2 * shape.single.arc_length
    return solution.mesh.feature_length if hasattr(shape, "turns") else getattr(shape, "arc_length", 0.0)


def quantities(case: Any, solution: Any) -> Any:
    return _kind(case).measure.quantities(case, solution)


def warnings(case: Any, solution: Any, found: Any) -> Any:
    return _kind(case).measure.warnings(case, solution, found)


def coil_quantities(case: Any, solution: Any, intensity: Any) -> Any:
    return present("kinds.coil.measure._friction")(case, solution, intensity)


def with_own_length(function: Any) -> Any:
    def loss_quantities(case: Any, solution: Any, own_length: float | None = None) -> Any:
        if own_length is None and isinstance(case.geometry, present("kinds.table.Pipe")):
            return {name: each for name, each in quantities(case, solution).items() if name != "friction_factor"}
        return function(case, solution, curved_length(solution) if own_length is None else own_length)

    return loss_quantities


# Verdicts


def validation_case(
    name: str, geometry: dict[str, Any], flow: dict[str, Any], closure: str, resolution: str, corrected: bool = False
) -> Any:
    options = {"physics": {"closure": closure, "curvature_correction": corrected}, "mesh": {"resolution": resolution}}
    table = {"geometry": {"diameter": "104 mm", **geometry}, "flow": flow, **options}
    return present("reading.load.case_from_table")(table, name)


@dataclass(frozen=True)
class PipeFriction:
    reynolds: float
    factor: float
    source: str
    radius_over_grain: float | None = None

    @property
    def relative_roughness(self) -> float:
        return 0.5 / self.radius_over_grain if self.radius_over_grain else 0.0

    @property
    def label(self) -> Any:
        return present("kinds.pipe.evidence.PipeFriction")(**vars(self)).case("sa", "coarse").name

    def case(self, closure: str, resolution: str, corrected: bool = False) -> Any:
        pipe = {"kind": "pipe", "roughness": f"{self.relative_roughness!r} D"}
        return validation_case(self.label, pipe, {"reynolds": self.reynolds}, closure, resolution, corrected)


def pipes(*tables: str) -> Callable[[str], tuple[PipeFriction, ...]]:
    return lambda _: tuple(
        PipeFriction(**vars(pipe)) for table in tables for pipe in present(f"kinds.pipe.evidence.{table}")
    )


@dataclass(frozen=True)
class Bias:
    """Taken, and not used: the closures' measured errors ship with the package."""

    error: float
    case: str


def without_bias(function: Any) -> Any:
    return lambda case, runs, bias=None: function(case, runs)


def stated_share(case: Any, quantity: str) -> tuple[float, str]:
    basis = present("verify.closure_error.evidence_of")(_kind(case)).basis(case, quantity)
    return basis.share, basis.reasoning


def closure_uncertainty(case: Any, quantity: str, values: Mapping[str, float], bias: Bias | None) -> tuple[float, str]:
    by_closure = {closure: {quantity: value} for closure, value in values.items()}
    try:
        found = present("verify.closure_error.closure_error")(case, quantity, by_closure)
    except KeyError:  # the bar is a share of other quantities, which this call does not give
        share, reasoning = stated_share(case, quantity)
        return share * abs(sum(values.values()) / len(values)), f"A stated {100 * share:g} % is used: {reasoning}."
    return found.size, found.basis


def single_bend(case: Any) -> Any:
    return replace(case, geometry=case.geometry.single, name=f"one bend of {case.name}")


def usual_quantities(_: str) -> dict[str, str]:
    return {name: kind.own_formulas[0] for name, kind in present("kinds.registry.MESHED").items() if kind.own_formulas}


def fitted_studies(_: str) -> dict[str, tuple[str, ...]]:
    return {name: form.studies for name, form in present("models.fitted.FORMS").items()}


# Reports


def overview(asked: Any) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {finding: [] for finding in present("report.tally.FINDINGS")}
    for record in (record for question in asked for record in question.records):
        for finding, count in record.counts.items():
            found[finding].append(record.model.title + f" ({count} of {len(record.trials)})" * (len(record.trials) > 1))
    return {finding: titles for finding, titles in found.items() if titles}


def view(name: str) -> Any:
    return present("report.views.BUILDERS")[name.replace("_", "-")]


def _viewer(flow: Any) -> Any:
    return _kind(flow.shape).views.VIEWER(present("report.pieces.Piece").whole(flow))


def window(flow: Any) -> Any:
    return _viewer(flow).window


def section_stations(flow: Any) -> Any:
    return _viewer(flow).sections


def viewpoint(flow: Any, tilt: float = 0.0) -> Any:
    return _viewer(flow).viewpoint(tilt)


def hole_stations(shape: Any) -> Any:
    return _kind(shape).views.VIEWER(SimpleNamespace(flow=SimpleNamespace(shape=shape))).holes
