"""Interpolation between scattered points, with an error that is measured by leaving each point out.

It is universal kriging with a linear trend and Matern's kernel of order 5/2. The kernel's own variance says how the
error varies between the points, and the errors at the points left out set its size. The values may vary more at one
end of an axis than at the other, as where a flow separates: their amplitude is an exponential along each.
"""

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

type Array = NDArray[np.float64]

COVER = 4.5
"""Times the RMS error. Errors of interpolation have longer tails than a normal law's."""
_NEIGHBOURS = 8
_LENGTHS, _NOISE, _GROWTH = (0.15, 30.0), (1e-5, 1.0), (0.03, 30.0)
_DOUBT = 1.0  # of a growth's logarithm, before the values are seen


def fewest_points(axes: int) -> int:
    """With fewer, those left out say too little about the error."""
    return 6 * (axes + 1)


class Kriging:
    """`scales` holds a length for each axis of `points`, and then the values' noise as a share of their variation.

    The factor by which that variation grows along each axis may follow.
    """

    def __init__(self, points: Array, values: Array, scales: Sequence[float]) -> None:
        axes = points.shape[1]
        self.points, self.lengths, self.noise = points, np.array(scales[:axes]), scales[axes]
        self._growth = np.array(scales[axes + 1 :] or np.ones(axes))
        amplitudes = _amplitude(points, self._growth)
        among = _kernel(self._distances(points))
        np.fill_diagonal(among, 1 + self.noise**2)
        # The variance is a small difference, which the whole matrix's inverse would lose to rounding.
        self._whiten = _inverse(np.linalg.cholesky(among))
        self._trend, self._values = (
            self._whiten @ (_trend(points) / amplitudes[:, None]),
            self._whiten @ (values / amplitudes),
        )
        self._fit = np.linalg.pinv(self._trend)
        # Dubrule's identity gives each point's error when it is left out, without solving again.
        rest = self._whiten - self._trend @ (self._fit @ self._whiten)
        precision = np.maximum((rest**2).sum(axis=0), 1e-12)
        missed = -(rest.T @ self._values) / precision
        self.left_out, self._surprise = amplitudes * missed, missed**2 * precision

    def __call__(self, point: Array) -> tuple[float, float]:
        """The value, and the error that it is within."""
        [distances] = self._distances(point[None])
        near = self._whiten @ _kernel(distances)
        amplitude = float(_amplitude(point, self._growth))
        trend = (_trend(point[None])[0] / amplitude - near @ self._trend) @ self._fit
        variance = max(1 - near @ near, 0.0) + trend @ trend + self.noise**2
        # Where the neighbours were missed by more than the rest, the error grows. It never shrinks for their luck.
        surprise = max(_mean_nearby(distances, self._surprise), self._surprise.mean())
        return amplitude * float((near + trend) @ self._values), amplitude * COVER * float(np.sqrt(surprise * variance))

    def nearby(self, point: Array, values: Array) -> float:
        """The mean of any other values at the points, over the nearest. It suits those that are too rough to krige."""
        return _mean_nearby(self._distances(point[None])[0], values)

    def _distances(self, points: Array) -> Array:
        given, own = (points - 0.5) / self.lengths, (self.points - 0.5) / self.lengths
        squares = -2 * given @ own.T + (given**2).sum(axis=1, keepdims=True) + (own**2).sum(axis=1)
        return np.sqrt(np.abs(squares, out=squares), out=squares)


class Layered:
    """The sum of several interpolations, whose errors are independent. Each has the first one's points, or more."""

    def __init__(self, layers: Sequence[Kriging]) -> None:
        self.layers = layers

    @property
    def left_out(self) -> Array:
        """At the first layer's points."""
        points = self.layers[0].points[:, None]
        places = [np.abs(points - each.points).sum(axis=2).argmin(axis=1) for each in self.layers]
        return np.sum([each.left_out[at] for each, at in zip(self.layers, places, strict=True)], axis=0)

    def __call__(self, point: Array) -> tuple[float, float]:
        values, errors = np.transpose([each(point) for each in self.layers])
        return float(values.sum()), float(np.linalg.norm(errors))


def best_scales(points: Array, values: Array) -> tuple[float, ...]:
    """Those of the greatest restricted likelihood, by a search along each in turn."""
    (count, axes), squares = points.shape, (points[:, None] - points) ** 2

    @lru_cache(maxsize=4)
    def whitening(*scales: float) -> Array:
        among = _kernel(np.sqrt(squares @ np.array(scales[:-1]) ** -2)) + scales[-1] ** 2 * np.eye(count)
        return _inverse(np.linalg.cholesky(among))

    @cache
    def misfit(scales: tuple[float, ...]) -> float:
        whiten, growth = whitening(*scales[: axes + 1]), np.array(scales[axes + 1 :])
        amplitudes = _amplitude(points, growth)
        columns = whiten @ (np.column_stack([_trend(points), values]) / amplitudes[:, None])
        *trend, rest = np.log(np.diag(np.linalg.qr(columns, mode="r")) ** 2 + 1e-30)
        volume = sum(trend) + 2 * np.log(amplitudes / np.diag(whiten)).sum()
        return float((count - axes - 1) * rest + volume + np.sum((np.log(growth) / _DOUBT) ** 2))

    least, most = np.transpose([*[_LENGTHS] * axes, _NOISE, *[_GROWTH] * axes])
    best = (*[1.5] * axes, 0.01, *[1.0] * axes)
    # Longer scales with less noise fit almost alike, so one move follows that valley.
    moves = [*np.eye(len(best)), np.array([*[1.0] * axes, -2.0, *[0.0] * axes])]
    moves[axes] *= 2
    if count < 2 * fewest_points(axes):  # a growth would fit their luck, and the error would be understated
        del moves[axes + 1 : -1]
    for step in (2.0, 2.0, 2.0, 1.4, 1.4, 1.4, 1.15, 1.15):
        for move in moves:
            best = min((tuple(np.clip(best * step ** (way * move), least, most)) for way in (0, 1, -1)), key=misfit)
    return tuple(float(f"{scale:.3g}") for scale in best)


def _inverse(lower: Array) -> Array:
    """Of a triangular matrix, by halves. NumPy's own would take it for a full one, and most of `calc`'s time."""
    if (half := len(lower) // 2) < 32:
        return np.linalg.inv(lower)
    first, second = _inverse(lower[:half, :half]), _inverse(lower[half:, half:])
    return np.block([[first, np.zeros((half, len(second)))], [-second @ (lower[half:, :half] @ first), second]])


def _amplitude(points: Array, growth: Array) -> Array:
    return np.exp((points - 0.5) @ np.log(growth))


def _kernel(distances: Array) -> Array:
    scaled = np.sqrt(5) * distances
    return ((scaled / 3 + 1) * scaled + 1) / np.exp(scaled)


def _trend(points: Array) -> Array:
    return np.column_stack([np.ones(len(points)), points])


def _mean_nearby(distances: Array, values: Array) -> float:
    """The weights fall to nothing at the edge of the neighbourhood, so the mean is continuous."""
    edge = np.partition(distances, _NEIGHBOURS)[_NEIGHBOURS]
    weights = np.maximum(1 - distances / (edge + 1e-12), 0) ** 2 + 1e-12
    return float(weights @ values / weights.sum())
