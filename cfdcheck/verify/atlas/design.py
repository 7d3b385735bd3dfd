"""What a kind says of its atlas, in `DESIGNS` of its `atlas.py`: the axes, their span, and so the cases to solve."""

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cfdcheck.case.case import Case, Fluid
from cfdcheck.case.shape import Shape
from cfdcheck.models.model import within
from cfdcheck.models.named import named_quantities
from cfdcheck.verify.atlas.kriging import Array

type Point = tuple[float, ...]
"""A value on each axis of a design."""

MOST_ENTRIES = 2000
WATER = Fluid(1000.0, 1e-6)

# Roughness acts through Re ks/D, which is about 20 times the grain in wall units. From about this on it is felt,
# and acts by its logarithm.
_FELT = 20.0
_SMOOTH_SHARE = 0.4
_CANDIDATES = 8000
_ALWAYS_TURBULENT = 4e4  # Re, even in the tightest coil
_OVERHANG = 0.12  # of the span: candidates beyond an end are moved onto it, so that nothing is extrapolated


@dataclass(frozen=True)
class Axis:
    name: str
    """One of the kind's named quantities."""
    stops: tuple[float, ...]
    """Those of the explorer's slider. The first and the last bound the span."""
    power: float = 0.0
    """The coordinate is this power of the value, or for 0 its logarithm: whichever the results vary evenly with."""
    detail: float = 1.0
    """How densely the entries lie along it."""
    of: Callable[[Case], float] | None = None
    """If a case is not placed by the named quantity itself."""

    def share(self, value: Array) -> Array:
        low, high, here = (self._scaled(each) for each in (self.stops[0], self.stops[-1], value))
        return (here - low) / (high - low)

    def value(self, share: Array) -> Array:
        scaled = (1 - share) * self._scaled(self.stops[0]) + share * self._scaled(self.stops[-1])
        return scaled ** (1 / self.power) if self.power else np.exp(scaled)

    def _scaled(self, value: Array | float) -> Array:
        return np.power(value, self.power) if self.power else np.log(value)


def flow_axes(
    reynolds: float, roughness: float, stops: tuple[float, ...] = (1e4, 2e4, 5e4, 1e5, 2e5, 5e5, 1e6)
) -> tuple[Axis, Axis]:
    """The last two axes of every design, with this detail along each."""
    walls = (0.0, 3e-5, 1e-4, 3e-4, 1e-3, 2e-3)
    return Axis("Re", stops, detail=reynolds), Axis("relative_roughness", walls, detail=roughness)


@dataclass(frozen=True, eq=False)
class Design:
    name: str
    """Of its table."""
    title: str
    quantities: tuple[str, ...]
    """Each is above zero all over the span."""
    axes: tuple[Axis, ...]
    """Those of the geometry, and then `flow_axes`."""
    shape: Callable[..., Shape]
    """Of diameter 1, from the values on the geometry's axes."""
    entries: int
    """As many as are solved unless told otherwise."""
    excludes: Callable[[Case], str] = lambda case: ""
    """Why a case within the span is not like the entries, if so."""
    varied: Callable[[Shape, random.Random], Shape] = lambda shape, draw: shape
    """Changes what the design takes to be of no account, so that a check puts that on trial too."""
    through_fraction: Callable[..., float] = lambda *values: 0.0
    focus: Callable[..., Array | float] = lambda *values: 1.0
    """From arrays of the values on each axis, how much more a gap counts there."""
    surveyed: int = 0
    """Further points, solved on the coarse mesh alone. They give the shape, and the entries the mesh's correction."""

    def case(self, point: Point) -> Case:
        *own, reynolds, roughness = point
        name, shape = self.label(point), self.shape(*own).changed(roughness=roughness)
        speed, through = reynolds * WATER.kinematic_viscosity, self.through_fraction(*own)
        return Case(name, name, shape, WATER, speed, "sa", through_fraction=through, closure_is_auto=True)

    def label(self, point: Point) -> str:
        return ", ".join(f"{axis.name} {value:g}" for axis, value in zip(self.axes, point, strict=True))

    def point(self, case: Case) -> Point:
        named = named_quantities(case)
        return tuple(axis.of(case) if axis.of else named[axis.name] for axis in self.axes)

    def beyond(self, case: Case, point: Point) -> list[str]:
        """Each reason why the case, which lies at this point, is off the span."""
        outside = [
            f"{axis.name} = {value:.4g} is outside {axis.stops[0]:g} to {axis.stops[-1]:g}"
            for axis, value in zip(self.axes, point, strict=True)
            if not within(value, axis.stops[0], axis.stops[-1])
        ]
        # Curvature can keep a flow laminar well into the span.
        turbulent = within(case.reynolds, case.geometry.transition()[-1], math.inf)
        regime = [] if turbulent else [f"the flow is {'transitional' if case.transitional else 'laminar'}"]
        return [*filter(None, [self.excludes(case)]), *outside] or regime

    def coordinates(self, points: Array) -> Array:
        """From 0 to 1 on each axis, for points along the last dimension."""
        *values, roughness = np.moveaxis(points, -1, 0)
        shares = [axis.share(value) for axis, value in zip(self.axes, values, strict=False)]
        roughest = self.axes[-2].stops[-1] * self.axes[-1].stops[-1]
        return np.stack([*shares, np.log1p(values[-1] * roughness / _FELT) / math.log1p(roughest / _FELT)], axis=-1)

    def sequence(self, count: int, start: Sequence[Point] = ()) -> list[Point]:
        """`start`, and more up to `count`. Each lies farthest from those before, so any number fill the span."""
        shares = _evenly(_CANDIDATES, len(self.axes))
        shares[:, :-1] = np.clip((1 + 2 * _OVERHANG) * shares[:, :-1] - _OVERHANG, 0, 1)
        shares[:, -1] *= 1 + _OVERHANG
        candidates = self._turbulent(self._points(shares))
        detail = [axis.detail for axis in self.axes]
        places = self.coordinates(candidates) * detail
        # Smooth walls are asked for most, so a gap among them counts for more.
        worth = np.where(candidates[:, -1] == 0, 1.15, 1.0) * self.focus(*candidates.T)
        central = np.linalg.norm(places - places.mean(axis=0), axis=1).argmin()
        points, gaps = [*start] or [tuple(candidates[central].tolist())], np.full(len(places), np.inf)
        for point in points:  # which grow meanwhile
            gaps = np.minimum(gaps, np.linalg.norm(places - self.coordinates(np.array(point)) * detail, axis=1))
            if point is points[-1] and len(points) < count:
                points.append(tuple(candidates[(worth * gaps).round(9).argmax()].tolist()))
        return points

    def drawn(self, count: int, seed: int) -> list[Case]:
        """Cases at random within the span, for a check."""
        draw, cases = random.Random(f"{self.name} {seed}"), list[Case]()
        while len(cases) < count:
            [point] = self._points(np.array([[draw.random() for _ in self.axes]])).tolist()
            case = self.case(tuple(point))
            assert isinstance(case.geometry, Shape)
            shape = self.varied(case.geometry, draw)
            changes = [f"{key} {value:g}" for key, value in vars(shape).items() if value != vars(case.geometry)[key]]
            name = ", ".join([case.name, *changes])
            case = replace(case, geometry=shape, name=name, title=name)
            if not self.beyond(case, self.point(case)):
                cases.append(case)
        return cases

    def _points(self, shares: Array) -> Array:
        """Of three digits. The last share is that of the roughness which the span has at the point's Re."""
        values = [axis.value(share) for axis, share in zip(self.axes[:-1], shares.T, strict=False)]
        rough = np.clip((shares[:, -1] - _SMOOTH_SHARE) / (1 - _SMOOTH_SHARE), 0, 1)
        values.append(_FELT * np.expm1(rough * np.log1p(values[-1] * self.axes[-1].stops[-1] / _FELT)) / values[-1])
        return np.char.mod("%.3g", np.column_stack(values)).astype(float)

    def _turbulent(self, points: Array) -> Array:
        """No closure is reliable in transition, so a point before the end of that moves up to it."""
        for point in points:
            if point[-2] < _ALWAYS_TURBULENT:
                point[-2] = max(point[-2], 100 * math.ceil(self.shape(*point[:-2].tolist()).transition()[-1] / 100))
        return points


def _evenly(count: int, axes: int) -> Array:
    """Roberts's additive sequence in the unit cube. It needs no generator, so it is the same everywhere."""
    ratio = 2.0
    for _ in range(60):
        ratio = (1 + ratio) ** (1 / (axes + 1))
    return (0.5 + np.arange(count)[:, None] * ratio ** -np.arange(1, axes + 1, dtype=np.float64)) % 1
