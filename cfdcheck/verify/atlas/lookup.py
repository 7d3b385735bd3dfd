"""What the atlas says of a case: the estimate that `verify` would give, with the interpolation's error added."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import numpy as np

from cfdcheck.case.case import Case
from cfdcheck.kinds.kind import AssemblyKind, Kind, MeshedKind
from cfdcheck.kinds.registry import MESHED, kind_of
from cfdcheck.systems.records import Part
from cfdcheck.verify.atlas.design import Design
from cfdcheck.verify.atlas.kriging import Array, Kriging, Layered, best_scales
from cfdcheck.verify.atlas.table import COARSE, Table, atlas_folder, read_table, table_path
from cfdcheck.verify.closure_error import closure_error
from cfdcheck.verify.outcome import Estimate, Uncertainty

_HOLE = "the CFD failed on the nearest of its cases"


@dataclass(frozen=True)
class Reading:
    estimates: dict[str, Estimate] = field(default_factory=dict)
    off: str = ""
    """Why there are none, as a clause."""


class _Quantity:
    def __init__(self, table: Table, name: str, places: Array, logs: Array) -> None:
        layers, good = table.layers(name), table.good(name)
        scales = {key: table.scales.get(key) or best_scales(*samples) for key, samples in layers.items()}
        shares = np.array([(row.sa - row.sst, row.mesh, row.iteration) for row in good]) / np.exp(logs)[:, None]
        self.mean = Layered([Kriging(*samples, scales[key]) for key, samples in layers.items()])
        self.gap = Kriging(places, shares[:, 0], scales.get(COARSE + name, scales[name]))
        self.numerical = shares[:, 1:].T
        rows = [row for row in table.rows if row.quantity == name]
        self.detail = np.array([axis.detail for axis in table.design.axes])
        self.places = table.design.coordinates(np.array([row.point for row in rows]))
        self.failed = [bool(row.failure) for row in rows]

    def in_a_hole(self, place: Array) -> bool:
        """What made an entry fail may be a change in the flow, which its neighbours do not show."""
        return self.failed[int(np.linalg.norm((self.places - place) * self.detail, axis=1).argmin())]


class Atlas:
    """One design's table, ready to be read. It is `usable` once every quantity has entries enough."""

    def __init__(self, table: Table) -> None:
        self.table, self.design = table, table.design
        samples = {name: table.samples(name) for name in self.design.quantities}
        self.quantities = {name: _Quantity(table, name, *each) for name, each in samples.items() if each}
        self.usable = len(self.quantities) == len(samples)

    def left_out(self, quantity: str) -> Array:
        """The relative error at each good entry, by the others."""
        return np.expm1(self.quantities[quantity].mean.left_out)

    def read(self, case: Case) -> Reading:
        """The case's own closure and mesh play no part."""
        point = self.design.point(case)
        if beyond := self.design.beyond(case, point):
            return Reading(off=" and ".join(beyond))
        place = self.design.coordinates(np.array(point))
        means = {name: each.mean(place) for name, each in self.quantities.items()}
        gaps = {name: each.gap(place)[0] for name, each in self.quantities.items()}
        by_closure = {
            closure: {name: math.exp(log) * (1 + side * gaps[name]) for name, (log, _) in means.items()}
            for closure, side in (("sa", 0.5), ("sst", -0.5))
        }
        estimates = {}
        for name, each in self.quantities.items():
            if each.in_a_hole(place):
                continue
            value, between = math.exp(means[name][0]), math.expm1(min(means[name][1], 10.0))
            mesh, iteration = (value * each.gap.nearby(place, shares) for shares in each.numerical)
            closure = closure_error(case, name, by_closure)
            bar = Uncertainty(mesh, iteration, closure.size, closure.basis, closure.evidence, value * between)
            caveats = (closure.dependence,) * bool(closure.dependence)
            estimates[name] = Estimate(value, bar, {}, nearest=closure.nearest, caveats=caveats)
        return Reading(estimates, "" if estimates else _HOLE)


def designs_of(kind: Kind) -> Sequence[Design]:
    return kind.atlas.DESIGNS if isinstance(kind, MeshedKind) and kind.has("atlas") else ()


def all_designs() -> dict[str, Design]:
    return {design.name: design for kind in MESHED.values() for design in designs_of(kind)}


def load(design: Design, folder: Path | None = None) -> Atlas:
    folder = folder or atlas_folder()
    try:
        found = table_path(design, folder).stat()
    except OSError:
        return Atlas(read_table(design, folder))
    return _load(design, folder, (found.st_ino, found.st_mtime_ns, found.st_size))


@lru_cache(maxsize=32)
def _load(design: Design, folder: Path, version: object) -> Atlas:
    return Atlas(read_table(design, folder))


def look_up(case: Case) -> Reading:
    kind = kind_of(case)
    if isinstance(kind, AssemblyKind) and kind.has("atlas"):
        sums = {name: add_up(name, parts) for name, parts in kind.atlas.parts(case).items()}
        estimates = {name: each.estimates[name] for name, each in sums.items() if each.estimates}
        return Reading(estimates) if estimates else next(iter(sums.values()))
    readings = [atlas.read(case) for design in designs_of(kind) if (atlas := load(design)).usable]
    # Where a kind has several designs, the one that the case misses by least says why.
    nothing = Reading(off=f"it has no table for the kind {kind.name}")
    return min(readings, key=lambda each: (bool(each.off), each.off.count(" and ")), default=nothing)


def add_up(name: str, parts: Sequence[Part]) -> Reading:
    """A sum, as the quantity `name`. The errors of its parts have common causes, so they add in full."""
    found = []
    for case, quantity, _ in parts:
        reading = look_up(case)
        if quantity not in reading.estimates:
            return Reading(off=reading.off or _HOLE)
        found.append(reading.estimates[quantity])
    factors, bars = np.array([factor for *_, factor in parts]), [each.uncertainty for each in found]
    sizes = np.array([(bar.mesh, bar.iteration, bar.closure, bar.interpolation) for bar in bars])
    mesh, iteration, closure, between = (factors @ sizes).tolist()
    main = bars[int((factors * sizes[:, 2]).argmax())]
    bar = Uncertainty(mesh, iteration, closure, main.closure_basis, main.evidence, between)
    caveats = tuple(dict.fromkeys(caveat for each in found for caveat in each.caveats))
    return Reading({name: Estimate(float(factors @ [each.value for each in found]), bar, {}, caveats=caveats)})
