"""A formula against the CFD's estimate, after ASME V&V 20."""

import math
from dataclasses import replace

from cfdcheck.case.case import Case
from cfdcheck.case.regime import choose_regime
from cfdcheck.models.fitted import FittedModel
from cfdcheck.models.model import Model
from cfdcheck.models.named import named_quantities
from cfdcheck.verify.outcome import Estimate, Finding, Runs, Verdict, nearest_point, usable

_NEARLY = 0.2  # a ratio this near to four is taken for a change of convention


def wrong_regime(case: Case) -> str:
    """Why the closure that the user chose does not describe the flow, if so."""
    regime = choose_regime(case.geometry, case.reynolds, case.closure)
    return "" if regime.transitional else "".join(regime.warnings)


def obstacle(case: Case, runs: Runs) -> str:
    """Why no verdict can rest on these runs, in a sentence. Empty if one can."""
    if not usable(runs):
        return " ".join(run.ending for family in runs.values() for run in family if not run.converged)
    if case.transitional:
        return f"At Re {case.reynolds:,.0f} the flow is transitional, where no closure is reliable."
    if cause := wrong_regime(case):
        return f"{cause[0].upper()}{cause[1:]}."
    for *_, finest in usable(runs).values():
        if not finest.wall_resolved:
            y_plus = finest.quantities["y_plus_mean"].value
            return f"The wall is not resolved: the first node lies at y+ {y_plus:.3g}, outside the closure's range."
    return ""


def judge(model: Model, case: Case, estimate: Estimate | None, tolerance: float, barred: str = "") -> Verdict:
    """`barred` is the obstacle to any verdict on the case, if there is one."""
    named = named_quantities(case)
    value, claim, caveats = float(model(named)), model.interval(named), list(estimate.caveats if estimate else ())
    if isinstance(model, FittedModel) and (unseen := model.left_out(named)) is not None:
        value = unseen
        caveats.append("Where the fit was made with the case, the value judged is that of a fit to the others.")
    if claim and estimate:
        value = nearest_point(claim, estimate.value)
    name = model.quantity.replace("_", " ")
    if not barred and estimate and estimate.diverging:
        barred = f"The {name} does not settle as the mesh is refined ({' and '.join(estimate.diverging)})."
    elif barred:
        caveats = []
    verdict = Verdict(
        model=model,
        case=case.name,
        quantity=model.quantity,
        model_value=value if math.isfinite(value) else None,
        cfd_value=estimate.value if estimate else None,
        uncertainty=estimate.uncertainty if estimate else None,
        tolerance=tolerance,
        verdict="inconclusive",
        reason="",
        in_range=bool(model.in_range(named)),
        hint=_hint(model, value, named, estimate),
        claim=claim,
        barred=bool(barred),
        caveats=tuple(caveats),
    )
    if estimate and verdict.gaps:
        verdict = replace(verdict, verdict=_finding(verdict.gaps, tolerance * abs(estimate.value)))
        reason = _reason(verdict, estimate)
    elif math.isfinite(value):
        reason = barred or f"The simulation could not measure the {name} of this case."
    else:
        reason = barred or "The formula gives no value for this case."
    return replace(verdict, reason=" ".join([reason, *caveats]))


def _finding(gaps: tuple[float, float], allowed: float) -> Finding:
    low, high = gaps
    if -allowed <= low and high <= allowed:
        return "agrees"
    return "disagrees" if low > allowed or high < -allowed else "inconclusive"


def in_words(error: tuple[float, float]) -> str:
    """Such as "1 to 11 % low". The ends are rounded outwards, so the words never claim more than the numbers."""
    decimals = 1 if error[1] - error[0] < 0.02 and max(map(abs, error)) < 0.1 else 0
    scale = 10**decimals
    low, high = (
        how(round(100 * scale * end, 6)) / scale for how, end in zip((math.floor, math.ceil), error, strict=True)
    )
    below, above = (f"{abs(end):,.{decimals}f}" if abs(end) < 1e6 else f"{abs(end):.1e}" for end in (low, high))
    if low < 0 < high:
        return f"within {above} %" if below == above else f"between {below} % low and {above} % high"
    if not low and not high:
        return "exact"
    near, far, side = (below, above, "high") if high > 0 else (above, below, "low")
    return f"{far} % {side}" if near == far else f"{near} to {far} % {side}"


def difference(verdict: Verdict) -> str:
    """What follows "The formula is". Empty where there is no interval."""
    if verdict.error is None or verdict.cfd_value is None:
        return ""
    if verdict.claim and not any(verdict.error):
        return "right, as its interval holds the CFD's"
    if verdict.gaps and verdict.uncertainty and verdict.uncertainty.total > abs(verdict.cfd_value):
        return off_by(verdict.gaps)
    # A formula over a negative value says nothing of which is the higher.
    words = in_words(verdict.error) + " in size" * (verdict.cfd_value < 0)
    return words + " at the nearest point of its interval" * bool(verdict.claim)


def off_by(gaps: tuple[float, float]) -> str:
    """For a bar that takes in zero: a share of a value that may be zero says nothing."""
    return "off by {:+.2g} to {:+.2g}".format(*gaps)


def headline(verdict: Verdict) -> str:
    """Such as "Dayton is 1 to 11 % low"."""
    return f"{verdict.model.title or verdict.model.name} is {difference(verdict)}"


def _reason(verdict: Verdict, estimate: Estimate) -> str:
    if verdict.error is None:
        return "The CFD gives zero, so the formula has no relative error."
    limit, sizes = f"the tolerance of {100 * verdict.tolerance:g} %", estimate.uncertainty.parts
    if verdict.verdict != "inconclusive":
        return f"{headline(verdict)}: {'within' if verdict.verdict == 'agrees' else 'beyond'} {limit}."
    largest = max(sizes, key=sizes.__getitem__)
    return f"{headline(verdict)}, so it may or may not be within {limit}. The CFD's {largest} is the main doubt."


def _hint(model: Model, value: float, named: dict[str, float], estimate: Estimate | None) -> str:
    if model.quantity == "friction_factor" and estimate and estimate.value > 0:
        if abs(4 * value / estimate.value - 1) < _NEARLY and not model.out_of_range(named):
            return (
                "The CFD's value is about four times the formula's. If the formula gives the Fanning factor, "
                "multiply it by a factor of four to get the Darcy factor that is used here."
            )
        if abs(value / (4 * estimate.value) - 1) < _NEARLY and not model.out_of_range(named):
            return "The formula is high by a factor of four: a Darcy factor may have been converted as if Fanning's."
    if broken := model.out_of_range(named):
        return f"The case is outside the formula's stated range: {'; '.join(broken)}."
    return ""
