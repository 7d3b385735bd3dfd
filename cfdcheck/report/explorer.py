"""One page, with no server, that sets the atlas among the formulas.

Every number is computed here, at each stop of the sliders, by the code that `calc` runs. The page only draws them.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cfdcheck.case.case import Case
from cfdcheck.files import atomic
from cfdcheck.kinds.registry import geometry_kind, kind_of
from cfdcheck.models.model import Model, Named
from cfdcheck.models.named import given_quantities, quantities
from cfdcheck.models.registry import candidates
from cfdcheck.reading.study_keys import TOLERANCE
from cfdcheck.report.templating import fill
from cfdcheck.verify.atlas.lookup import Atlas
from cfdcheck.verify.outcome import Estimate
from cfdcheck.version import __version__


def write_explorer(atlases: Sequence[Atlas], path: Path, diameter: float) -> None:
    """The `diameter`, in metres, matters only to the formulas that depend on size."""
    data = {"tolerance": TOLERANCE, "geometries": [_geometry(atlas, diameter) for atlas in atlases]}
    page = fill("explorer.html", data=data, millimetres=f"{1e3 * diameter:.4g}", version=__version__)
    with atomic(path) as scratch:
        scratch.write_text(page, encoding="utf-8")


def _geometry(atlas: Atlas, diameter: float) -> dict[str, Any]:
    """Each list runs over all the stops, those of the last axis fastest."""
    design = atlas.design
    cases = [design.case(point) for point in itertools.product(*(axis.stops for axis in design.axes))]
    kind, readings = kind_of(cases[0]), [atlas.read(case) for case in cases]
    given = [given_quantities(_sized(case, diameter)) for case in cases]
    named = quantities(**{name: [each[name] for each in given] for name in given[0]})
    named = {name: values for name, values in named.items() if name in kind.names}
    # A formula that holds only where the CFD has no value, such as a laminar one, would just stretch the chart.
    solved = np.array([bool(each.estimates) for each in readings])
    checked = [each for each in candidates(kind.name, named) if each.checked_by_cfd]
    models = [each for each in checked if (each.in_range(named) & solved).any()]
    reasons = list(dict.fromkeys(each.off for each in readings))
    return {
        "title": design.title,
        "entries": len(atlas.table.good(design.quantities[0])),
        "surveyed": sum(row.surveyed for row in atlas.table.survey(design.quantities[0])),
        "axes": [
            {"label": name.label, "unit": name.unit, "linear": name.linear, "stops": axis.stops}
            for axis in design.axes
            for name in [kind.names[axis.name]]
        ],
        "reasons": reasons,
        "off": [reasons.index(each.off) for each in readings],
        "quantities": [
            {
                "label": kind.quantity(name).label,
                **_band([each.estimates.get(name) for each in readings]),
                "formulas": [_formula(model, named, len(cases)) for model in models if model.quantity == name],
            }
            for name in design.quantities
            if any(model.quantity == name for model in models)
        ],
    }


def _sized(case: Case, diameter: float) -> Case:
    keys, sizes = geometry_kind(case.geometry).keys, vars(case.geometry)
    lengths = {name: diameter * size for name, size in sizes.items() if size and keys[name].holds == "length"}
    return replace(case, geometry=case.geometry.changed(**lengths), velocity=case.velocity / diameter)


def _band(estimates: Sequence[Estimate | None]) -> dict[str, Any]:
    return {
        "value": _numbers(each.value if each else math.nan for each in estimates),
        "bar": _numbers(each.uncertainty.total if each else math.nan for each in estimates),
        "interpolation": _numbers((each.uncertainty.interpolation if each else math.nan for each in estimates), 2),
        "measured": _flags(each and each.uncertainty.evidence == "measured" for each in estimates),
    }


def _formula(model: Model, named: Named, count: int) -> dict[str, Any]:
    ends = model.bounds(*(np.asarray(named[name]) for name in model.inputs)) if model.bounds else ()
    return {
        "name": model.name,
        "title": model.title,
        "source": model.source,
        "value": _numbers(np.broadcast_to(model(named), count)),
        "claim": [_numbers(np.broadcast_to(end, count)) for end in ends],
        "inRange": _flags(np.broadcast_to(model.in_range(named), count)),
    }


def _numbers(values: Iterable[float], digits: int = 5) -> list[float | None]:
    return [float(f"{value:.{digits}g}") if math.isfinite(value) else None for value in values]


def _flags(values: Iterable[object]) -> str:
    return "".join("1" if value else "0" for value in values)
