from dataclasses import replace

import numpy as np
import pytest

from cfdcheck.case.dimensionless import to_problem
from cfdcheck.case.problem import Problem
from cfdcheck.kinds.perforated.kind import Perforated
from cfdcheck.kinds.perforated.measure import hole_row
from cfdcheck.meshing.build import build_mesh
from cfdcheck.post.measure import measure
from cfdcheck.reading.load import load_case
from cfdcheck.solver.interpolation import interpolated
from cfdcheck.solver.launch import solve_problem
from cfdcheck.solver.solution import Fields
from cfdcheck.solver.storage import load_solution, save_solution


@pytest.fixture(scope="module")
def result():
    case = replace(load_case("single-hole"), resolution="coarse")
    return measure(case, solve_problem(to_problem(case)))


def test_a_turbulent_hole_balances_mass_and_momentum(result):
    assert result.converged and result.wall_resolved and not result.warnings
    assert result.quantities["mass_imbalance"].value < 1e-6
    assert result.tables["holes"]["flow_m3_per_s"] / result.case.flow_rate == pytest.approx([0.2], abs=1e-6)
    assert result.quantities["momentum_imbalance"].value < 0.02


def test_a_turbulent_hole_matches_measurements(result):
    holes = result.tables["holes"]
    # Kaddah (1964), Table 11, second hand: 0.580 on the total pressure, where that is 13.8 dynamic pressures.
    assert 1 / holes["crossflow"] == pytest.approx([13.8], rel=0.1)
    assert holes["flow_share"] / 0.3**2 * np.sqrt(holes["crossflow"]) == pytest.approx([0.580], rel=0.12)
    # Bassett, Winterbone and Pearson (2001), second hand: -0.023 for a tee whose branch takes a fifth.
    assert holes["run_loss_coefficient"] == pytest.approx([-0.023], abs=0.01)


def test_the_first_step_along_a_long_row_is_no_larger_than_along_a_short_one():
    def first_step(holes):
        def stop(stage, residual):
            if stage.startswith("flow on"):
                raise InterruptedError(residual)

        row = Perforated(1, 3 / 32, 250 / 32, holes, 1 / 16)
        with pytest.raises(InterruptedError) as stopped:
            solve_problem(Problem(row, 3e4, "sa", "coarse", through_fraction=1 - holes / 100), progress=stop)
        return stopped.value.args[0]

    assert first_step(40) < 1.5 * first_step(3)


def test_a_turbulent_hole_agrees_with_openfoam():
    # The case of benchmarks/holes_openfoam.py
    row = hole_row(solve_problem(Problem(Perforated(1, 0.3, 3, 1, 0.05), 3e4, "sa", "coarse", through_fraction=0.8)))
    assert (row.recovery[0], row.discharge[0]) == pytest.approx((1.0492, 0.6375), rel=0.01)


@pytest.mark.parametrize("way", [{"linear_solver": "petsc"}, {"ranks": 2}])
def test_petsc_and_two_ranks_give_the_hole_of_one_sweep(result, way):
    other = measure(result.case, solve_problem(result.solution.problem, **way))
    assert other.converged
    for name in ("pressure_recovery_coefficient", "discharge_coefficient"):
        assert other.quantities[name].value == pytest.approx(result.quantities[name].value, rel=5e-4)


def test_sst_converges_on_a_jet_eight_times_as_fast_as_the_pipe(result):
    case = replace(result.case, closure="sst", through_fraction=0.5)
    fast = measure(case, solve_problem(to_problem(case)))
    assert fast.converged and fast.quantities["mass_imbalance"].value < 1e-6
    # The coarse mesh does not close so fast a jet's momentum to 2 %, and the result must say so.
    assert ["momentum balance" in warning for warning in fast.warnings] == [True]
    # Cross-flow hardly matters here, and a jet from a thin wall contracts to little more than Kirchhoff's 0.61.
    assert 0.61 < fast.quantities["discharge_coefficient"].value < 0.7


def test_the_wall_pressure_dips_before_the_hole_and_peaks_behind_it(result):
    line = result.tables["hole_line"]
    assert 1.7 < line["station"][line["pressure_pa"].argmin()] < 2 < line["station"][line["pressure_pa"].argmax()] < 2.4


def test_a_hole_below_ambient_pressure_is_flagged(result):
    fields = replace(result.solution.fields, pressure=result.solution.fields.pressure - 100)
    (warning,) = measure(result.case, replace(result.solution, fields=fields)).warnings
    assert "falls to ambient at hole 1" in warning


def test_plain_friction_at_the_slower_flow_is_solved_and_stored(result, tmp_path):
    save_solution(result.solution, tmp_path / "hole.npz")
    ((speed, friction),) = stored = load_solution(tmp_path / "hole.npz").slower_friction
    assert stored == result.solution.slower_friction
    assert speed == pytest.approx(0.8)
    # Blasius's law, to the accuracy of the coarse section; the inflow's factor would be 8 % too low.
    assert friction == pytest.approx(0.3164 * (0.8 * result.case.reynolds) ** -0.25, rel=0.03)


def test_a_field_is_carried_to_a_finer_mesh(result):
    coarse, finer = result.solution.mesh, build_mesh(replace(result.solution.problem, resolution="medium"))
    fields = Fields(coarse.points, coarse.wall_distance, coarse.wall_distance, {})
    state = interpolated(replace(result.solution, fields=fields), finer)
    assert np.percentile(np.abs(state[:3].T - finer.points).max(axis=1), 99) < 0.01
    assert np.percentile(np.abs(state[3] - finer.wall_distance) / (finer.wall_distance + 0.01), 99) < 0.1


def test_creeping_flow_divides_between_two_holes_as_their_resistances_demand():
    shape, reynolds, extraction = Perforated(1, 0.1, 1, 2, 0.3), 10, 0.001
    solution = solve_problem(Problem(shape, reynolds, "laminar", "coarse", through_fraction=1 - extraction))
    # Poiseuille's resistance of the bore, and Sampson's of its two mouths.
    radius = shape.hole_diameter / 2
    resistance = (8 * shape.wall_thickness / (np.pi * radius**4) + 3 / radius**3) / reynolds * np.pi / 4
    between = 32 / reynolds * shape.hole_spacing
    expected = extraction / 2 + np.array([1, -1]) * between / resistance / 2
    row = hole_row(solution)
    assert solution.converged
    assert row.pressures[1] == pytest.approx(resistance * extraction / 2, rel=0.05)
    assert row.shares == pytest.approx(expected, abs=0.05 * expected[0])
