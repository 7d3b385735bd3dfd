"""What a study found: all that the report reads."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from cfdcheck.case.case import Case
from cfdcheck.display import Columns, Displayed, Summary, columns
from cfdcheck.models.model import Model
from cfdcheck.post.result import Quantity, Result, Table

type Finding = Literal["agrees", "disagrees", "inconclusive"]
type Trend = Literal["monotonic", "oscillating", "diverging", "scattered", "flat", "two meshes"]
type Grounds = Literal["measured", "judged"]


def _no_result() -> None:
    return None


@dataclass(frozen=True)
class Run:
    """One case on one mesh with one closure. Its mesh and fields stay on disk until `load` is called."""

    case: Case
    """With this run's `closure` and `resolution`."""
    converged: bool
    wall_resolved: bool = False
    quantities: dict[str, Quantity] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    unknowns: int = 0
    residuals: tuple[float, ...] = ()
    cached: bool = False
    """It was solved earlier."""
    failure: str = ""
    """Why there is no solution at all; then there are no quantities or tables either."""
    load: Callable[[], Result | None] = _no_result
    """Reads the whole Result, for pictures. None if the run did not converge, or the cache has lost it."""

    @property
    def ending(self) -> str:
        """How a run that did not converge came to an end, in a sentence."""
        how = f"failed: {self.failure.rstrip('.')}" if self.failure else "did not converge"
        return f"The run on the {self.case.resolution} mesh ({self.case.closure}) {how}."


type Runs = Mapping[str, Sequence[Run]]
"""By closure; coarsest mesh first."""


def usable(runs: Runs) -> dict[str, list[Run]]:
    """The converged runs of each closure that converged on the last mesh of its three or two, and on another."""
    converged = {closure: [run for run in family if run.converged] for closure, family in runs.items()}
    return {
        closure: family for closure, family in converged.items() if len(family) > 1 and runs[closure][:3][-1].converged
    }


@dataclass(frozen=True)
class MeshConvergence:
    """Celik's analysis of one quantity on a family of meshes."""

    refinements: tuple[float, ...]
    """Coarsest first; the size of a cell is in inverse proportion."""
    values: tuple[float, ...]
    trend: Trend
    observed_order: float | None
    order: float | None
    """The order that was used: the observed one, held within a sane range."""
    extrapolated: float | None
    uncertainty: float
    """Of the finest value."""


@dataclass(frozen=True)
class Measured:
    """A published measurement, beside the CFD of the same flow."""

    name: str
    source: str
    value: float
    scatter: float
    """Absolute, at about 95 %."""
    cfd: float


@dataclass(frozen=True)
class Uncertainty:
    """Each part is absolute, at about 95 %."""

    mesh: float
    iteration: float
    closure: float
    closure_basis: str
    """Where the closure's part comes from, in a sentence."""
    evidence: Grounds = "judged"
    """What the closure's part rests on."""
    interpolation: float = 0.0
    """Of a system that is built from solved flows: for what lies between and beyond them."""
    transition: float = 0.0
    """The same: for a stretch that may be laminar or turbulent."""

    @property
    def parts(self) -> dict[str, float]:
        """The three that every estimate has, and any others of this one."""
        further = {"interpolation": self.interpolation, "transition": self.transition}
        usual = {"mesh": self.mesh, "iteration": self.iteration, "closure": self.closure}
        return usual | {name: size for name, size in further.items() if size}

    @property
    def total(self) -> float:
        # Mesh and iteration errors are not independent, so ASME V&V 20 adds them before the root sum of squares.
        return math.hypot(self.mesh + self.iteration, self.closure, self.interpolation, self.transition)


@dataclass(frozen=True)
class Estimate:
    """The CFD's answer for one quantity: the finest mesh's value, averaged over the closures."""

    value: float
    uncertainty: Uncertainty
    convergence: dict[str, MeshConvergence]
    """By closure."""
    note: str = ""
    nearest: tuple[Measured, ...] = ()
    """The measurements that are most like this case, the nearest first."""
    caveats: tuple[str, ...] = ()
    """Sentences that go with any verdict on it."""
    diverging: tuple[str, ...] = ()
    """The closures whose value moves ever more from mesh to mesh, by enough to matter. Then it bears no verdict."""


def gaps_to_bar(claim: tuple[float, ...], value: float, bar: float) -> tuple[float, float]:
    high, low = value + bar, value - bar
    return nearest_point(claim, high) - high, nearest_point(claim, low) - low


def nearest_point(claim: Sequence[float], value: float) -> float:
    return min(max(value, min(claim)), max(claim))


@dataclass(frozen=True)
class Verdict:
    model: Model
    case: str
    """The case's name."""
    quantity: str
    model_value: float | None
    """None where the formula has no finite value. For a claimed interval, its point nearest to the CFD."""
    cfd_value: float | None
    """None, like the uncertainty, where the runs gave no estimate."""
    uncertainty: Uncertainty | None
    tolerance: float
    """A fraction of the CFD's value."""
    verdict: Finding
    reason: str
    """In a plain sentence."""
    in_range: bool
    """The case lies within the range that the model's source gives."""
    hint: str = ""
    claim: tuple[float, float] | None = None
    """For a model that claims an interval, not a value."""
    barred: bool = False
    """The CFD's value, if there is one, is not to be relied on."""
    caveats: tuple[str, ...] = ()
    """Sentences that qualify the verdict. They end its `reason` too."""

    @property
    def gaps(self) -> tuple[float, float] | None:
        """The formula, or its claim's nearest point, less each end of the CFD's error bar; the lower first."""
        if self.barred or self.model_value is None or self.cfd_value is None or self.uncertainty is None:
            return None
        return gaps_to_bar(self.claim or (self.model_value,), self.cfd_value, self.uncertainty.total)

    @property
    def error(self) -> tuple[float, float] | None:
        """The formula over the CFD, less one, at about 95 %. None where the CFD cannot judge the formula."""
        if self.gaps is None or not self.cfd_value:
            return None
        low, high = sorted(gap / self.cfd_value + 0.0 for gap in self.gaps)
        if self.model_value and self.model_value * self.cfd_value > 0:
            low = max(low, -1.0)  # a bar that is wider than the formula's value would carry it below zero
        return (low, high) if math.isfinite(low) and math.isfinite(high) else None

    @property
    def relative_error(self) -> float | None:
        """Of the formula, over the CFD's value."""
        if self.model_value is None or not self.cfd_value:
            return None
        return (self.model_value - self.cfd_value) / abs(self.cfd_value)


@dataclass(frozen=True)
class CaseOutcome:
    case: Case
    parameters: dict[str, float]
    """Where it lies in the sweep, by named quantity (as in models.named: R_over_D, angle, Re and so on)."""
    runs: dict[str, tuple[Run, ...]]
    """By closure; coarsest mesh first."""
    estimates: dict[str, Estimate]
    """By quantity. Empty if too few runs converged."""
    verdicts: tuple[Verdict, ...]
    further: tuple[Runs, ...] = ()
    """The runs of any other flows that the verdicts rest on."""
    tables: Mapping[str, Table] = field(default_factory=dict)
    """What its trial built from the flows, for its kind to draw."""

    @property
    def every_run(self) -> list[Run]:
        return [run for flow in (self.runs, *self.further) for family in flow.values() for run in family]

    @property
    def finest(self) -> Run:
        """The run on the finest mesh, of the first closure that counts."""
        return next(iter((usable(self.runs) or self.runs).values()))[-1]

    @property
    def converged(self) -> bool:
        return all(run.converged for run in self.every_run)


@dataclass(frozen=True)
class StudyOutcome(Displayed):
    name: str
    title: str
    description: str
    swept: tuple[str, ...]
    """The keys of each case's `parameters`, the one with most distinct values first. Empty for a single case."""
    cases: tuple[CaseOutcome, ...]

    @property
    def verdicts(self) -> tuple[Verdict, ...]:
        return tuple(verdict for case in self.cases for verdict in case.verdicts)

    @property
    def converged(self) -> bool:
        return all(case.converged for case in self.cases)

    @property
    def tables(self) -> dict[str, Columns]:
        """One row for each verdict. The two ends of its error are fractions."""
        rows = [
            {
                **case.parameters,
                "model": each.model.name,
                "quantity": each.quantity,
                "model_value": each.model_value,
                "cfd_value": each.cfd_value,
                "uncertainty": each.uncertainty and each.uncertainty.total,
                **dict(zip(("error_low", "error_high"), each.error or (None, None), strict=True)),
                "in_range": each.in_range,
                "verdict": each.verdict,
            }
            for case in self.cases
            for each in case.verdicts
        ]
        return {"verdicts": columns(rows)}

    def summary(self) -> Summary:
        doubts = dict.fromkeys(
            remark for each in self.verdicts for remark in (each.caveats if each.error else (each.reason,))
        )
        tables = {"Verdicts; an error is the formula over the CFD, less one": self.tables["verdicts"]}
        return Summary(self.title, [self.description] * bool(self.description), tables, list(doubts))


class Outcomes(tuple[StudyOutcome, ...]):
    """One for each study."""

    def _repr_html_(self) -> str:
        return "".join(outcome._repr_html_() for outcome in self)
