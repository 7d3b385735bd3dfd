"""The reducer: its formulas against their sources' own forms, its flow against exact limits, and its commands."""

import json
import math

import meshio
import pytest

import cfdcheck
from cfdcheck import Case, Reducer
from cfdcheck.models.registry import MODELS
from cfdcheck.post.losses import pressure_drop
from cfdcheck.verify.closure_error import closure_error


def loss(name, ratio, angle=180, reynolds=1e6):
    found = cfdcheck.calc(Case(Reducer(1.0, ratio, angle), reynolds=reynolds)).models
    return found[name].value if name in found else None


def half_sine(angle):
    return math.sin(math.radians(angle / 2))


@pytest.mark.parametrize(
    ("name", "ratio", "angle", "reynolds", "value"),
    [
        ("borda_carnot", 2, 180, 1e6, 9 / 16),
        # The Hydraulic Institute's K is on the difference of the velocities.
        ("gibson", 2, 10, 1e6, 0.179 * 9 / 16),
        ("gibson", 3, 30, 1e6, 0.702 * 64 / 81),
        ("crane_reducer", 2, 45, 1e6, 2.6 * half_sine(45) * 9 / 16),
        ("crane_reducer", 2, 46, 1e6, 9 / 16),
        # A contraction's is on the outlet's velocity, whose head is 16 of the inlet's here.
        ("crane_reducer", 0.5, 45, 1e6, 16 * 0.8 * half_sine(45) * 0.75),
        ("crane_reducer", 0.5, 180, 1e6, 16 * 0.5 * 0.75),
        ("idelchik_reducer", 0.5, 180, 1e6, 16 * 0.5 * 0.75**0.75),
        # The examples in the manual of fluids, whose Reynolds number is that of the smaller pipe.
        ("rennels_reducer", 3, 50, 1e6, 0.80277),
        ("rennels_reducer", 0.4, 73.7398, 4e5, 0.15640 / 0.4**4),
        # Hooper's are on the inlet's velocity. The Moody chart gives 0.01165.
        ("hooper_reducer", 0.5, 180, 1e6, (0.6 + 0.48 * 0.01165) * 4 * 3),
        ("hooper_reducer", 0.5, 180, 100, (1.2 + 1.6) * 15),
        ("hooper_reducer", 2, 180, 100, 2 * (1 - 1 / 16)),
    ],
)
def test_a_formula_gives_its_sources_value_on_the_inlets_velocity(name, ratio, angle, reynolds, value):
    assert loss(name, ratio, angle, reynolds) == pytest.approx(value, rel=3e-3)


@pytest.mark.parametrize(
    ("name", "ratio", "angle", "like", "within"),
    [
        ("miller_reducer", 0.5, 180, "idelchik_reducer", 0.1),
        ("miller_reducer", 1.6, 90, "borda_carnot", 0.15),
        ("idelchik_reducer", 2, 180, "borda_carnot", 0.06),
        ("idelchik_reducer", 2, 20, "gibson", 0.15),
    ],
)
def test_a_digitised_chart_lies_near_an_independent_source(name, ratio, angle, like, within):
    assert loss(name, ratio, angle) == pytest.approx(loss(like, ratio, angle), rel=within)


def test_a_chart_has_no_value_beyond_its_edge_and_an_expansions_formula_none_for_a_contraction():
    assert [loss("miller_reducer", 3, 30), loss("idelchik_reducer", 1.1, 30), loss("gibson", 0.5, 20)] == [None] * 3
    assert {loss(name, 1.0) for name, model in MODELS.items() if "reducer" in model.kinds} == {0.0, None}


def test_millers_cone_always_loses_something_and_never_much_more_than_a_step():
    """The spline of fluids does both within his chart. Gibson's worst cone lost 1.21 times what a step does."""
    found = [
        value / loss("borda_carnot", ratio)
        for ratio in (1.1, 1.2, 1.31, 1.5, 1.87, 2)
        for angle in (3, 6, 10, 20, 60, 120)
        if (value := loss("miller_reducer", ratio, angle)) is not None
    ]
    assert len(found) > 8 and 0.15 < min(found) < max(found) < 1.21


def test_a_ratio_of_one_loses_nothing():
    result = cfdcheck.solve(Case(Reducer("50 mm", "50 mm", 30), reynolds=500, resolution="coarse"))
    assert result.converged and abs(result.quantities["loss_coefficient"].value) < 0.004


def test_a_laminar_jet_reattaches_where_measurements_found_it():
    """Macagno and Hung (1967), J. Fluid Mech. 28, 43, second hand: about 4.4 inlet diameters at Re 100."""
    case = Case(Reducer("10 mm", "20 mm"), reynolds=100, resolution="coarse")
    result = cfdcheck.solve(case)
    found = {name: each.value for name, each in result.quantities.items()}
    assert found["reattachment_length"] == pytest.approx(4.4, rel=0.04)
    assert found["mass_imbalance"] < 1e-6
    # A parabola carries twice the kinetic energy of its bulk velocity.
    assert found["energy_loss_coefficient"] - found["loss_coefficient"] == pytest.approx(15 / 16, rel=1e-3)
    friction = 0.64 * 10 + 1.28 * 40 / 16
    assert pressure_drop(result, 0.1, 0.8) == pytest.approx(
        (found["loss_coefficient"] - 15 / 16 + friction) * case.dynamic_pressure, rel=2e-3
    )


def test_a_flow_without_a_steady_state_is_reported(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("cfdcheck.solver.iteration._MOST_STEPS", 8)
    path = tmp_path / "jet.toml"
    path.write_text('geometry = {kind = "reducer", diameter = 0.01, outlet_diameter = 0.03}\nflow.reynolds = 2000')
    assert cli("solve", path, "--resolution", "coarse", "-o", tmp_path / "jet").status == 3
    warnings = " ".join(json.loads((tmp_path / "jet/result.json").read_text())["warnings"])
    assert "No steady axisymmetric flow was found" in warnings and "transitional" in warnings


def test_taps_across_a_widening_read_a_rise(tmp_path):
    # At 2 m/s, Borda and Carnot's rise is rho V2 (V1 - V2) = 750 Pa; the friction of 0.5 m of the outlet takes 13.
    heading = "diameter (mm),outlet_diameter (mm),upstream_tap (m),downstream_tap (m),velocity (m/s),pressure_drop (Pa)"
    (tmp_path / "rig.csv").write_text(f"{heading}\n50,100,0,0.5,2,-736\n")
    assert cfdcheck.compare(tmp_path / "rig.csv").scores["borda_carnot"].largest_error < 0.005


def test_the_exported_mesh_is_the_whole_fitting(cli, tmp_path):
    assert cli("mesh", "sudden-expansion", "--resolution", "coarse", "-o", tmp_path / "step.vtu").status == 0
    assert abs(meshio.read(tmp_path / "step.vtu").points[:, :2]).max() == pytest.approx(0.05)


def test_the_bar_is_measured_for_a_widening_cone_and_judged_for_a_narrowing_one():
    def error(case, quantity="loss_coefficient"):
        found = {"loss_coefficient": 0.5, "friction_factor": 0.02, "pressure_drop": 0.5 * case.dynamic_pressure}
        return closure_error(case, quantity, dict.fromkeys(("sa", "sst"), found))

    stalled, step, narrowing = (Case(Reducer(1.0, *shape), reynolds=2e5) for shape in ((2, 20), (2, 180), (0.5, 20)))
    assert [error(each).evidence for each in (stalled, step, narrowing)] == ["measured", "measured", "judged"]
    assert error(stalled).size > 2 * error(step).size
    # Even a slight loss is known no better than the friction of one outlet diameter.
    assert error(narrowing).size > 0.02 * 16
    assert error(narrowing, "pressure_drop").size == pytest.approx(error(narrowing).size * narrowing.dynamic_pressure)


def test_cfd_refuses_a_ratio_that_it_does_not_cover():
    with pytest.raises(cfdcheck.InputError, match=r"outlet_diameter: CFD covers a ratio of the bores from 0\.3 to 3"):
        cfdcheck.solve(Case(Reducer(1.0, 4.0), reynolds=1e5))


def test_a_fast_flow_over_a_rough_wall_converges_in_both_pipes():
    found = cfdcheck.solve(
        Case(Reducer(1.0, 1.26, 180, roughness=0.002), reynolds=621_000, closure="sa", resolution="coarse")
    )
    assert found.converged
