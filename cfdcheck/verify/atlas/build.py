"""Solving a design's entries. The table is written after each batch, so a build that stops can go on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cfdcheck import solver
from cfdcheck.case.case import Case
from cfdcheck.kinds.registry import kind_of
from cfdcheck.models.model import Model
from cfdcheck.reading.study import Study
from cfdcheck.solver.solution import Progress
from cfdcheck.verify import study
from cfdcheck.verify.atlas.design import Design, Point
from cfdcheck.verify.atlas.table import Row, add_rows, read_table
from cfdcheck.verify.outcome import CaseOutcome, Run
from cfdcheck.verify.study import Plan, carry_out
from cfdcheck.verify.workers import Pool

_ROUND = 24  # entries that are reordered among themselves, so that a table cut short still fills the span
_FOR_EACH_WORKER, _SURVEYED_BY_EACH_WORKER = 4, 40
_NOT_POSITIVE = "The value is not above zero."


def verified(
    design: Design, cases: Sequence[Case], pool: Pool, progress: Progress | None = None
) -> tuple[CaseOutcome, ...]:
    """As `verify` solves them, with one verdict for each of the design's quantities, which says if it can bear one."""
    kinds = (kind_of(cases[0]).name,)
    blanks = tuple(Model(name, name, name, kinds, (), lambda: 1.0, "", "") for name in design.quantities)
    [found] = carry_out([Plan(Study(design.name, design.title, tuple(cases)), blanks)], jobs=pool, progress=progress)
    return found.cases


def failure(outcome: CaseOutcome, quantity: str) -> str:
    """Why this is no full verification. One closure alone would put a step among its neighbours."""
    verdict = next(each for each in outcome.verdicts if each.quantity == quantity)
    if verdict.error is None:
        return verdict.reason
    families = outcome.estimates[quantity].convergence
    if len(families) < len(outcome.runs):
        return " ".join(run.ending for run in outcome.every_run if not run.converged)
    return "" if all(each.values[-1] > 0 for each in families.values()) else _NOT_POSITIVE


def waiting(design: Design, folder: Path, entries: int | None = None, rebuild: bool = False) -> list[Point]:
    """New points to make up `entries`, and another solver's failures; with `rebuild`, all of that solver's."""
    rows = [row for row in read_table(design, folder).rows if not row.surveyed]
    return _unsolved(design, design.sequence(entries or design.entries, _points(rows)), rows, rebuild)


def waiting_survey(design: Design, folder: Path, count: int | None = None, rebuild: bool = False) -> list[Point]:
    """The same, to make up `count` surveyed points beyond the entries."""
    rows = read_table(design, folder).rows
    entries = len(_points([row for row in rows if not row.surveyed]))
    wanted = design.sequence(entries + (design.surveyed if count is None else count), _points(rows))
    return _unsolved(design, wanted[entries:], rows, rebuild)


def _points(rows: Sequence[Row]) -> list[Point]:
    return list(dict.fromkeys(row.point for row in rows))


def _unsolved(design: Design, wanted: Sequence[Point], rows: Sequence[Row], rebuild: bool) -> list[Point]:
    kept = [row for row in rows if row.solver == solver.SOLVER_VERSION or not (rebuild or row.failure)]
    done = {(row.point, row.quantity) for row in kept}
    return [point for point in wanted if any((point, name) not in done for name in design.quantities)]


def build(
    design: Design, points: Sequence[Point], folder: Path, pool: Pool, progress: Progress | None = None
) -> Iterator[list[Row]]:
    """Yields each batch's rows, once they are written."""
    size = _FOR_EACH_WORKER * pool.size
    span = max(_ROUND, size)
    order = [each for start in range(0, len(points), span) for each in _chained(design, points[start : start + span])]
    for start in range(0, len(order), size):
        batch = order[start : start + size]
        outcomes = verified(design, [design.case(point) for point in batch], pool, progress)
        rows = [_row(*pair, name) for pair in zip(batch, outcomes, strict=True) for name in design.quantities]
        add_rows(design, folder, rows)
        yield rows


def survey(
    design: Design, points: Sequence[Point], folder: Path, pool: Pool, progress: Progress | None = None
) -> Iterator[list[Row]]:
    """As `build`, on the coarse mesh alone."""
    size = _SURVEYED_BY_EACH_WORKER * pool.size
    for start in range(0, len(points), size):
        cases = {
            point: [replace(design.case(point), closure=each, resolution="coarse") for each in study.BOTH_CLOSURES]
            for point in _chained(design, points[start : start + size])
        }
        runs = study.run_cases([case for pair in cases.values() for case in pair], jobs=pool, progress=progress)
        pairs = {point: [runs[case] for case in pair] for point, pair in cases.items()}
        rows = [_surveyed_row(*each, name) for each in pairs.items() for name in design.quantities]
        add_rows(design, folder, rows)
        yield rows


def _surveyed_row(point: Point, runs: list[Run], quantity: str) -> Row:
    good = [run for run in runs if run.converged]
    numbers: dict[str, Any] = {f"coarse_{run.case.closure}": run.quantities[quantity].value for run in good}
    cause = _brief(" ".join(run.ending for run in runs if not run.converged))
    cause = cause or _NOT_POSITIVE * (not all(value > 0 for value in numbers.values()))
    return Row(point, quantity, **numbers, solver=solver.SOLVER_VERSION, failure=cause, surveyed=True)


def _chained(design: Design, points: Sequence[Point]) -> list[Point]:
    """Each after its nearest, since a batch's coarse solves start from one another."""
    places = dict(zip(points, design.coordinates(np.array(points)), strict=True))
    chain, left = [points[0]], list(points[1:])
    while left:
        chain.append(min(left, key=lambda point: float(np.linalg.norm(places[point] - places[chain[-1]]))))
        left.remove(chain[-1])
    return chain


def _row(point: Point, outcome: CaseOutcome, quantity: str) -> Row:
    numbers: dict[str, Any] = {}
    if estimate := outcome.estimates.get(quantity):
        numbers = {"mesh": estimate.uncertainty.mesh, "iteration": estimate.uncertainty.iteration}
        for closure, family in estimate.convergence.items():
            numbers[closure] = family.values[-1]
            if outcome.runs[closure][0].converged:
                numbers[f"coarse_{closure}"] = family.values[0]
    return Row(point, quantity, **numbers, solver=solver.SOLVER_VERSION, failure=_brief(failure(outcome, quantity)))


def _brief(cause: str) -> str:
    return " ".join(cause.split())[:300]
