"""The designs, the interpolation and its error, and building and checking a table."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

import cfdcheck
from cfdcheck import Bend, Case, solver
from cfdcheck.case.dimensionless import to_problem
from cfdcheck.kinds.registry import kind_of
from cfdcheck.post.result import Quantity
from cfdcheck.verify import study
from cfdcheck.verify.atlas.build import verified
from cfdcheck.verify.atlas.kriging import Kriging
from cfdcheck.verify.atlas.lookup import Atlas, all_designs, load, look_up
from cfdcheck.verify.atlas.table import SHIPPED, Row, Table, add_rows, read_table
from cfdcheck.verify.outcome import Run
from cfdcheck.verify.simplex import least_cover

DESIGNS = all_designs()
BEND = DESIGNS["bend"]
TABLES = [path.stem for path in SHIPPED.glob("*.csv")]


@pytest.mark.parametrize("design", DESIGNS.values(), ids=list(DESIGNS))
def test_a_design_is_nested_reaches_its_ends_and_can_be_solved(design):
    points = design.sequence(design.entries)
    assert design.sequence(20) == points[:20] and len(set(points)) == len(points)
    assert np.min(points, axis=0).tolist() == [axis.stops[0] for axis in design.axes]
    assert np.max(points, axis=0).tolist() == [axis.stops[-1] for axis in design.axes]
    assert np.mean([point[-1] == 0 for point in points]) >= 0.25
    assert design.sequence(len(points), points[:7]) == points
    for point in points:
        case = design.case(point)
        assert design.point(case) == pytest.approx(point) and not design.beyond(case, point)
        to_problem(case)
    assert set(design.quantities) - {"straight_friction_factor"} <= set(kind_of(case).quantities)
    assert design.drawn(3, seed=1) == design.drawn(5, seed=1)[:3] != design.drawn(3, seed=2)


@pytest.mark.parametrize("design", DESIGNS.values(), ids=list(DESIGNS))
def test_a_designs_quantities_are_all_that_its_error_bars_need(design):
    rows = [Row(point, name, 1.1, 0.9, 0.01, 0.001) for point in design.sequence(40) for name in design.quantities]
    scales = dict.fromkeys(design.quantities, (1.0,) * (len(design.axes) + 1))
    found = Atlas(Table(design, tuple(rows), scales)).read(design.drawn(1, seed=0)[0]).estimates
    assert [each.value for each in found.values()] == pytest.approx([1.0] * len(design.quantities))
    assert all(each.uncertainty.closure >= 0.199 for each in found.values())


@pytest.mark.parametrize("name", TABLES)
def test_a_shipped_table_is_not_stale(name):
    """Its first entry is solved again. A flow in space gets one closure on the coarse mesh, to save time."""
    design, atlas = DESIGNS[name], load(DESIGNS[name], SHIPPED)
    assert atlas.usable and all(re.fullmatch("[0-9a-f]{12}", row.solver) for row in atlas.table.rows)
    row = atlas.table.good(design.quantities[0])[0]
    case = design.case(row.point)
    runs = [("sa", "coarse", row.coarse_sa)]
    runs += [("sa", "fine", row.sa), ("sst", "coarse", row.coarse_sst)] * case.geometry.on_section
    for closure, mesh, stored in runs:
        result = cfdcheck.solve(replace(case, closure=closure, resolution=mesh))
        found = result.quantities[row.quantity]
        assert result.converged
        assert abs(found.value - stored) < 0.002 * stored + found.iteration_error + row.iteration, (
            f"the table is stale: run `cfdcheck atlas {name} --rebuild`"
        )


def test_the_tables_hold_the_closures_that_verify_uses():
    assert study.BOTH_CLOSURES == ("sa", "sst")


def test_the_error_left_out_is_that_of_a_fit_to_the_others():
    draw = np.random.default_rng(0)
    points, values, scales = draw.random((20, 2)), draw.random(20), (0.5, 0.8, 0.05)
    others = [Kriging(np.delete(points, i, 0), np.delete(values, i), scales)(points[i])[0] for i in range(20)]
    assert Kriging(points, values, scales).left_out == pytest.approx(others - values, abs=1e-8)


def test_long_scales_do_not_lose_the_error_to_rounding():
    draw = np.random.default_rng(0)
    points = draw.random((150, 4))
    fit = Kriging(points, np.sin(3 * points).sum(axis=1), (7, 6, 30, 30, 1e-5))
    errors = [fit(np.full(4, 0.4 + 1e-7 * step))[1] for step in range(20)]
    assert errors == pytest.approx([errors[0]] * 20, rel=1e-3)
    assert 1 < errors[0] / np.sqrt(np.mean(fit.left_out**2)) * 3 < 20


@pytest.mark.parametrize(("count", "most"), [(36, 0.1), (100, 0.03)])
def test_any_number_of_entries_states_an_error_that_holds(made_up_tables, made_up_loss, count, most):
    atlas = Atlas(Table(BEND, read_table(BEND, made_up_tables).rows[: 2 * count]))
    misses, stated = [], []
    for case in BEND.drawn(60, seed=0):
        found = atlas.read(case).estimates["loss_coefficient"]
        misses.append(abs(found.value / made_up_loss(*BEND.point(case)) - 1))
        stated.append(found.uncertainty.interpolation / found.value)
    assert np.mean(np.less(misses, stated)) >= 0.95
    assert max(misses) < most and np.median(stated) < 15 * np.median(misses) and max(stated) > 2 * min(stated)


def test_scatter_among_the_entries_shows_in_the_error(made_up_tables):
    clean, draw = read_table(BEND, made_up_tables), np.random.default_rng(0)
    rows = [
        replace(row, sa=row.sa * off, sst=row.sst * off)
        for row in clean.rows
        for off in [draw.lognormal(0, 0.05) if row.point[0] < 1.2 else 1.0]
    ]

    def stated(table, radius):
        found = Atlas(table).read(BEND.case((radius, 70, 1e5, 0.0))).estimates["loss_coefficient"]
        return found.uncertainty.interpolation / found.value

    noisy = Table(BEND, tuple(rows))
    assert stated(noisy, 0.9) > max(0.08, 3 * stated(clean, 0.9), stated(noisy, 6))


def test_a_failed_entry_leaves_a_hole_and_too_few_leave_nothing(made_up_atlas):
    rows = read_table(BEND, made_up_atlas).rows
    radius, angle, *flow = rows[0].point
    beside, far = BEND.case((1.02 * radius, angle, *flow)), BEND.case((8, 30, 2e4, 0.0))
    assert look_up(beside).estimates
    add_rows(BEND, made_up_atlas, [replace(row, failure="It did not converge.") for row in rows[:2]])
    assert "failed" in look_up(beside).off and not look_up(beside).estimates and look_up(far).estimates
    add_rows(BEND, made_up_atlas, [replace(row, failure="It did not converge.") for row in rows[58:]])
    assert "no table" in look_up(far).off


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("R_over_D,", "radius,", "its columns are not R_over_D, angle"),
        (",loss_coefficient,", ",loss_coefficient,-", "lacks a value, or has one out of range"),
        (",loss_coefficient,", ",loss_coefficient,x", "could not convert"),
        ("loss_coefficient: ", "loss_coefficient: 1 ", "needs 5 numbers"),
    ],
)
def test_a_damaged_table_is_named(cli, made_up_atlas, old, new, cause):
    path = made_up_atlas / "bend.csv"
    path.write_text(path.read_text().replace(old, new, 1))
    run = cli("calc", "reference-bend")
    assert run.status == 2 and f"{path}: is no table of the atlas" in run.err and cause in run.err


class Stopped(BaseException):
    pass


@pytest.fixture
def solves(monkeypatch, made_up_loss):
    """Runs that follow the made-up law at second order, in place of the solver's. SST fails on the first entry."""

    class Solves(list):
        limit, factor = np.inf, 1.0

    def run(case):
        point = BEND.point(case)
        k = done.factor * made_up_loss(*point) * (1 + 0.16 / to_problem(case).refinement ** 2)
        k *= {"sa": 1.01, "sst": 0.99}[case.closure]
        found = {"loss_coefficient": Quantity(k), "excess_loss_coefficient": Quantity(0.6 * k)}
        return Run(case, not (case.closure == "sst" and case.name == first), True, found)

    def run_cases(cases, **_):
        if len(done) >= done.limit:
            raise Stopped
        done.extend(dict.fromkeys(case.name for case in cases))
        return {case: run(case) for case in cases}

    done, first = Solves(), BEND.label(BEND.sequence(1)[0])
    monkeypatch.setattr(study, "run_cases", run_cases)
    return done


def test_a_build_goes_on_where_it_stopped_keeps_failures_and_is_checked(cli, solves, tmp_path, monkeypatch):
    monkeypatch.setenv("CFDCHECK_ATLAS", str(tmp_path))
    build = ("atlas", "bend", "--build", "--jobs", 1, "--surveyed", 0, "--entries")
    solves.limit = 8
    with pytest.raises(Stopped):
        cli(*build, 40)
    assert len(read_table(BEND, tmp_path).rows) == 2 * 8
    assert cli("atlas", "bend", "--check", 3).status == 2
    solves.limit = np.inf
    assert cli(*build, 40).status == 0 and len(solves) == 40
    run = cli(*build, 44)
    assert len(solves) == len(set(solves)) == 44
    assert "44 entries" in run.out and re.search(r"failed at R_over_D .*\(sst\) did not converge", run.out)

    # At an entry, the atlas repeats `verify`.
    radius, angle, reynolds, roughness = read_table(BEND, tmp_path).rows[-1].point
    case = Case(Bend(0.05, 0.05 * radius, angle, 0.05 * roughness), reynolds=reynolds)
    solved = cfdcheck.verify(case)[0].cases[0].estimates["excess_loss_coefficient"]
    found = look_up(case).estimates["excess_loss_coefficient"]
    assert found.value == pytest.approx(solved.value, rel=1e-3)
    for part, size in solved.uncertainty.parts.items():
        assert found.uncertainty.parts[part] == pytest.approx(size, rel=2e-3)

    check = ("atlas", "bend", "--check", 4, "--jobs", 1)
    assert (run := cli(*check)).status == 0 and "4 of 4 inside" in run.out
    solves.factor = 1.3
    assert (run := cli(*check)).status == 4 and "OUTSIDE" in run.out

    monkeypatch.setattr(solver, "SOLVER_VERSION", "another")
    assert (run := cli(*build, 44)).status == 3 and "1 entries to solve" in run.out
    assert "0 entries to solve" in cli(*build, 44).out
    assert cli("atlas", "bend", "--rebuild", "--jobs", 1, "--surveyed", 0, "--entries", 40).status == 0
    assert {row.solver for row in read_table(BEND, tmp_path).rows} == {"another"}
    assert cli(*check).status == 0


def test_a_survey_on_the_coarse_mesh_narrows_the_error_and_keeps_the_fine_meshs_level(cli, solves, tmp_path):
    def misses():
        atlas, cases = load(BEND, tmp_path), BEND.drawn(30, seed=0)
        found = [atlas.read(case).estimates.get("loss_coefficient") for case in cases]
        truth = [outcome.estimates["loss_coefficient"].value for outcome in verified(BEND, cases, None)]
        pairs = [(each, value) for each, value in zip(found, truth, strict=True) if each]
        assert len(pairs) > 25 and all(abs(each.value - k) < each.uncertainty.interpolation for each, k in pairs)
        return np.abs([each.value / value - 1 for each, value in pairs])

    build = ("atlas", "bend", "--build", "--jobs", 1, "--folder", tmp_path, "--entries", 36, "--surveyed")
    cli(*build, 0)
    alone = misses()
    assert "50 points to survey" in cli(*build, 50).out and "120 points to survey" in cli(*build, 170).out
    assert (
        "36 entries, of" in (run := cli(*build, 170)).out and "170 surveyed" in run.out and "to survey" not in run.out
    )
    # The coarse mesh reads 3 % above the fine one.
    assert misses().mean() < min(alone.mean() / 3, 0.005)
    assert len(load(BEND, tmp_path).left_out("loss_coefficient")) == 35
    # An entry may lack its coarse run, and then corrects nothing.
    add_rows(BEND, tmp_path, [replace(read_table(BEND, tmp_path).good("loss_coefficient")[3], coarse_sa=np.nan)])
    assert misses().mean() < 0.005 and len(load(BEND, tmp_path).left_out("loss_coefficient")) == 34


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["bent"], '"bend"'), (["--build"], "name the tables"), (["coil", "--entries", 5], "needs --build")],
)
def test_bad_arguments(cli, arguments, message):
    run = cli("atlas", *arguments)
    assert run.status == 2 and message.strip('"') in run.err


def test_the_simplex_method_agrees_with_scipys():
    draw = np.random.default_rng(0)
    for _ in range(50):
        rows = np.column_stack([np.ones(25), draw.random((25, 3)) * (draw.random((25, 3)) < 0.5)])
        rows[:, -1] *= draw.random() < 0.5
        costs, needs = rows.mean(axis=0), draw.normal(0, 50, 25) + 200 * rows[:, 1]
        found = least_cover(costs, rows, needs)
        assert found == pytest.approx(linprog(costs, A_ub=-rows, b_ub=-needs).x, abs=1e-6)
