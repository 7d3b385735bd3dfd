"""The atlas in `calc`: beside the formulas of a geometry, and as the source of a reel's or a line's losses."""

import csv
import json
import math
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from cfdcheck import Bend, Case, Coil, InputError, Line, Reel, calc
from cfdcheck.models.fitted import FOLDER
from cfdcheck.verify import error_table
from cfdcheck.verify.atlas.lookup import all_designs
from cfdcheck.verify.atlas.table import add_rows, read_table
from cfdcheck.verify.error_table import ErrorTable

WATER = {"density": 1000, "kinematic_viscosity": 1e-6}
HOSE = {"diameter": 0.06, "outer_diameter": 0.075, "length": 300, "reel_radius": 0.8, "reel_width": 1.2}
ELBOW = {"kind": "bend", "bend_radius": "1.5 D", "angle": 90}
PIPE = {"kind": "pipe", "length": 20}


def test_json_and_text(cli, made_up_atlas, made_up_loss):
    found = json.loads(cli("calc", "reference-bend", "--json").out)
    cfd, crane = found["cfd"]["loss_coefficient"], found["models"]["crane"]
    value, bar, parts = cfd["value"], cfd["uncertainty"], cfd["parts"]
    assert value == pytest.approx(made_up_loss(2, 90, 6e4, 0), rel=0.01) and cfd["interpolated"]
    assert (parts["mesh"], parts["iteration"]) == pytest.approx((0.02 * value, 0.001 * value), rel=1e-4)
    assert bar == pytest.approx(math.hypot(0.021 * value, parts["closure"], parts["interpolation"]), rel=1e-4)
    assert crane["error"] == pytest.approx([(crane["value"] + side * bar) / value - 1 for side in (-1, 1)])
    assert {"agrees", "disagrees", "inconclusive", None} == {each["verdict"] for each in found["models"].values()}
    assert found["models"]["swirl_decay"]["error"] is None
    text = cli("calc", "reference-bend").out
    assert f"CFD, interpolated: {value:.4f} +/- " in text and re.search(r"disagrees: \d+ to \d+ % high", text)


def test_a_bar_that_takes_in_zero_gives_a_difference_and_no_share(cli, made_up_atlas):
    design = all_designs()["bend"]
    rows = [replace(row, mesh=2 * row.value) for row in read_table(design, made_up_atlas).rows]
    add_rows(design, made_up_atlas, rows)
    found = calc("reference-bend")
    cfd, crane = found.cfd["loss_coefficient"], found.models["crane"].value
    gaps = f"off by {crane - cfd.value - cfd.uncertainty:+.2g} to {crane - cfd.value + cfd.uncertainty:+.2g}"
    assert f"inconclusive: {gaps}" in (text := cli("calc", "reference-bend").out) and "% low" not in text


def test_the_closures_part_follows_the_present_error_table(made_up_atlas, monkeypatch):
    before = calc("reference-bend").cfd["loss_coefficient"]
    worse = ErrorTable(replace(row, cfd=1.3 * row.cfd) for row in error_table.shipped_table().rows.values())
    monkeypatch.setattr(error_table, "shipped_table", lambda: worse)
    after = calc("reference-bend").cfd["loss_coefficient"]
    assert after.value == before.value and after.parts["closure"] > 3 * before.parts["closure"]


@pytest.mark.parametrize(
    ("shape", "reynolds", "cause"),
    [
        (Bend(0.1, 1.5, 90), 1e5, "R_over_D = 15 is outside 0.75 to 10"),
        (Bend(0.1, 0.2, 0), 1e5, "angle = 0 is outside"),
        (Bend(0.1, 0.2, 90), 500, "Re = 500 is outside"),
        (Bend(0.1, 0.2, 90, roughness=1e-3), 1e5, "relative_roughness = 0.01 is outside"),
        (Coil(0.1, 0.4), 1.2e4, "transitional"),
        (Coil(0.1, 0.3), 1.1e4, "laminar"),
        (Coil(0.1, 1, pitch=0.2, turns=3), 1e5, "leave out turns"),
        (Coil(0.1, 1, pitch=2), 1e5, "pitch"),
        (Reel(**HOSE), 5e3, "Re = 5000 is outside"),
    ],
)
def test_off_the_atlas_there_is_no_value(made_up_atlas, shape, reynolds, cause):
    found = calc(Case(shape, reynolds=reynolds)).to_json()
    assert "cfd" not in found and cause in found["off_atlas"]
    assert not any("verdict" in each for each in found["models"].values())


def test_without_a_table_calc_names_verify(cli, made_up_atlas):
    (made_up_atlas / "bend.csv").unlink()
    for name in ("reference-bend", "turbulent-pipe"):
        text = " ".join(cli("calc", name).out.split())
        assert "No CFD value" in text and "`cfdcheck verify`" in text and "interpolated" not in text


def test_the_ends_of_the_span_survive_a_change_of_units(made_up_atlas):
    assert calc(Case(Bend("1 in", "19.05 mm", 180, "0.002 in"), reynolds=1e6)).cfd


def test_calc_loads_neither_the_solver_nor_scipy(made_up_atlas):
    code = "import sys, cfdcheck; assert cfdcheck.calc('reference-bend').cfd; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"dolfinx", "gmsh", "scipy", "matplotlib"} & set(loaded)


def test_the_shipped_coils_match_the_runs_of_the_fit_which_they_never_saw():
    runs = list(csv.DictReader((FOLDER / "coil.csv").read_text().splitlines()))
    assert len(runs) > 20
    for run in runs:
        found = calc(Case(Coil(1, float(run["R_over_D"])), reynolds=float(run["Re"]))).cfd["friction_ratio"]
        assert found.value == pytest.approx(float(run["value"]), rel=0.01)


def test_a_reel_is_the_sum_of_its_layers():
    """Sixteen turns fit, so 100 m fill the first layer and start the second."""
    found = calc(Case(Reel(**HOSE, pulled_out=200), velocity=2, **WATER))
    first = 16 * 2 * math.pi * 0.837125
    inner, outer = (calc(Case(Coil(0.06, r, pitch=0.075), velocity=2, **WATER)).cfd for r in (0.837125, 0.911375))
    terms = [(inner["friction_factor"], first), (outer["friction_factor"], 100 - first)]
    terms.append((inner["straight_friction_factor"], 200))
    head, scale = found.cfd["head_loss"], 2**2 / (2 * 9.80665) / 0.06
    assert head.value == pytest.approx(scale * sum(each.value * length for each, length in terms))
    assert head.parts["closure"] == pytest.approx(scale * sum(f.parts["closure"] * length for f, length in terms))
    low, high = found.models["aronov"].error
    assert (low + high) / 2 == pytest.approx(found.models["aronov"].value / head.value - 1)


def line(*elements, **more):
    return calc(Line(elements=elements, diameter=0.06, **WATER, **more))


def test_a_line_takes_its_losses_from_the_atlas_and_gives_a_margin(made_up_atlas):
    given = {"flow_rate": 0.006, "outlet_head": 30, "pump": {"suction": [ELBOW]}}
    elements = (PIPE, ELBOW, PIPE, {"kind": "reel", **HOSE}, {"kind": "valve", "loss_coefficient": 1})
    plain, found = line(*elements, **given), line(*elements, **given, losses="atlas")
    bend = calc(Case(Bend(0.06, 0.09, 90), flow_rate=0.006, **WATER)).cfd["loss_coefficient"]
    reel = calc(Case(Reel(**HOSE), flow_rate=0.006, **WATER)).cfd["head_loss"]
    dynamic = (0.006 / (math.pi * 0.03**2)) ** 2 / (2 * 9.80665)
    pipe, figures = plain.tables["elements"]["head_loss"][0], found.quantities
    losses = found.tables["elements"]["head_loss"]
    assert losses == pytest.approx([pipe, bend.value * dynamic, pipe, reel.value, dynamic])
    sourced, margin = 2 * bend.value * dynamic + reel.value, 2 * bend.uncertainty * dynamic + reel.uncertainty
    assert figures["pump_head"] == pytest.approx(30 + 2 * pipe + dynamic + sourced)
    assert figures["pump_head_with_margin"] == pytest.approx(figures["pump_head"] + margin)
    assert figures["share_of_loss_with_margin"] == pytest.approx(sourced / (figures["pump_head"] - 30))
    assert "pump_head_margin" not in plain.quantities

    # The flow between those heads is found again.
    back = line(*elements, inlet_head=figures["inlet_head"], outlet_head=30, losses="atlas")
    assert back.quantities["flow_rate"] == pytest.approx(0.006)


def test_an_element_off_the_atlas_keeps_its_formula_and_says_so(made_up_atlas):
    elements = (PIPE, ELBOW | {"angle": 10}, PIPE, {"kind": "orifice", "bore": 0.057, "thickness": 0.001})
    plain, found = line(*elements, flow_rate=0.006), line(*elements, flow_rate=0.006, losses="atlas")
    assert found.quantities == plain.quantities
    assert "element 2 (bend): its formula is used, without a margin" in found.warnings[0]
    assert "angle = 10 is outside" in found.warnings[0] and "element 4 (orifice)" in found.warnings[1]
    with pytest.raises(InputError, match="losses"):
        line(PIPE, flow_rate=0.006, losses="cfd")
