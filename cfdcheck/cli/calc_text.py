"""A calculation as text."""

import textwrap

from cfdcheck.case.case import Case
from cfdcheck.case.echo import describe
from cfdcheck.cli.columns import Units, figure, print_table
from cfdcheck.cli.progress import warn
from cfdcheck.kinds.kind import AssemblyKind
from cfdcheck.kinds.registry import kind_of
from cfdcheck.models.calculation import Calculation, Interpolated, Prediction
from cfdcheck.models.fittings import CV_PER_KV, equivalent_length, kv_from_k
from cfdcheck.models.model import GRAVITY
from cfdcheck.models.named import named_quantities
from cfdcheck.reading.study_keys import TOLERANCE
from cfdcheck.reading.units import from_si
from cfdcheck.verify.outcome import gaps_to_bar
from cfdcheck.verify.verdict import in_words, off_by


def print_calculation(calculation: Calculation, units: Units, sources: bool) -> None:
    case, kind = calculation.case, kind_of(calculation.case)
    print(case.title, *describe(case), sep="\n  ", flush=True)
    warn(calculation.warnings)
    if units is Units.us:
        bore, flow = from_si(case.geometry.diameter, "in", "length"), from_si(case.flow_rate, "gpm", "flow_rate")
        print(f"  in US units: diameter {bore:.4g} in, {units.of_length(case.velocity)} ft/s, {flow:.4g} gpm")
    if isinstance(kind, AssemblyKind):
        kind.output.print_parts(case, units)
    for quantity in calculation.quantities:
        group = [each for each in calculation.predictions if each.quantity == quantity]
        group.sort(key=lambda each: not each.in_range)
        cells = [_cells(each, case, units) for each in group]
        cfd = calculation.cfd.get(quantity)
        rows = [[each.name, *row.values(), _note(each, cfd)] for each, row in zip(group, cells, strict=True)]
        print(f"\n{kind.quantity(quantity).heading or kind.quantity(quantity).label}")
        if cfd:
            print(f"  CFD, interpolated: {_with_bar(cfd, quantity, units)}")
        print_table([["model", *cells[0], ""], *rows])
        if (spread := calculation.spread(quantity)) and spread[0] > 0:
            low, high = map(units.of_length if quantity == "head_loss" else figure, spread)
            excess = spread[1] / spread[0] - 1
            print(f"  spread of the models in range: {low} to {high}; the highest is {excess:.0%} above the lowest")
    if calculation.without_value:
        missing = ", ".join(calculation.without_value)
        print("\n" + textwrap.fill(f"No value, since the case is off their tables, charts or domain: {missing}", 100))
    print("\n" + textwrap.fill(_about_the_atlas(calculation), 100))
    if sources:
        print("\nSources")
        for quantity, cfd in calculation.cfd.items():
            line = f"  CFD's {quantity}, the closure's part of its error bar: {cfd.closure_basis}"
            print(textwrap.fill(line, 100, subsequent_indent="    "))
        for each in calculation.predictions:
            line = f"  {each.name}: {each.model.source}. {each.model.convention}."
            print(textwrap.fill(line, 100, subsequent_indent="    "))


def _with_bar(cfd: Interpolated, quantity: str, units: Units) -> str:
    scale, unit = (from_si(1.0, units.length, "length"), f" {units.length}") if quantity == "head_loss" else (1, "")
    shares = f"{cfd.uncertainty / cfd.value:.1%}, {cfd.evidence}; {cfd.parts['interpolation'] / cfd.value:.1%}"
    bar = float(f"{scale * cfd.uncertainty:.2g}")
    return f"{figure(scale * cfd.value)} +/- {bar:g}{unit} ({shares} from the interpolation)"


def _about_the_atlas(calculation: Calculation) -> str:
    if not calculation.cfd:
        return f"No CFD value: the case is off the atlas, as {calculation.off_atlas}. `cfdcheck verify` runs the CFD."
    caveats = dict.fromkeys(caveat for each in calculation.cfd.values() for caveat in each.caveats)
    source = "The CFD is interpolated from an atlas of verified cases (SA and SST); `cfdcheck verify` solves this one."
    return " ".join([source, f"Verdicts are for a tolerance of {TOLERANCE:.0%}.", *caveats])


def _cells(prediction: Prediction, case: Case, units: Units) -> dict[str, str]:
    """A row's numbers, by their headings."""
    hundred = 100 / from_si(1.0, units.length, "length")
    per_hundred = f"/100 {units.length}"
    match kind_of(case).quantity(prediction.quantity).unit:
        case "m":
            cells = {}
        case "Pa":
            cells = {units.pressure: units.of_pressure(prediction.value)}
        case "Pa/m":
            cells = {units.pressure + per_hundred: units.of_pressure(prediction.value * hundred)}
        case _:
            cells = {"value": figure(prediction.value)}

    drop, per = prediction.pressure_drop, ""
    if drop is None and prediction.pressure_gradient is not None:
        drop, per = prediction.pressure_gradient * hundred, per_hundred
    if drop is not None:
        cells[f"head ({units.length}{per})"] = units.of_length(drop / (case.fluid.density * GRAVITY))
        cells[f"drop ({units.pressure}{per})"] = units.of_pressure(drop)
    if drop is not None and prediction.quantity.endswith("loss_coefficient"):
        k, bore = drop / case.dynamic_pressure, case.geometry.diameter
        length = float(equivalent_length(k, named_quantities(case)["f"], bore))
        cells[f"as pipe ({units.length})"] = units.of_length(length)
        symbol, scale = ("Kv", 1.0) if units is Units.si else ("Cv", CV_PER_KV)
        cells[symbol] = figure(scale * float(kv_from_k(k, bore))) if k > 0 else "-"
    return cells


def _note(prediction: Prediction, cfd: Interpolated | None) -> str:
    notes = [f"OUT OF RANGE: {'; '.join(prediction.limits)}"] * (not prediction.in_range)
    if prediction.error and cfd:
        gaps = gaps_to_bar(prediction.interval or (prediction.value,), cfd.value, cfd.uncertainty)
        words = off_by(gaps) if cfd.uncertainty > cfd.value else in_words(prediction.error)
        notes.insert(0, f"{prediction.verdict}: {words}")
    if prediction.interval:
        notes.insert(0, f"the middle of {' to '.join(map(figure, prediction.interval))}")
    return "; ".join(notes + ["formula only, not checked by CFD"] * (not prediction.model.checked_by_cfd))
