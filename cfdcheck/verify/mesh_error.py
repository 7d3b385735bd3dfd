"""The error that a mesh leaves, from the meshes of one family.

Celik, Ghia, Roache, Freitas, Coleman and Raad (2008), J. Fluids Eng. 130, 078001. Mesh 1 is the finest.
"""

import math
from collections.abc import Sequence

import numpy as np

from cfdcheck.systems.roots import root
from cfdcheck.verify.outcome import MeshConvergence, Trend

# Pressure and wall shear converge at second order, and every loss comes from them. Velocity converges at third.
LOWEST_ORDER, HIGHEST_ORDER, VELOCITY_ORDER = 0.5, 2.0, 3.0
SAFETY = 1.25
SAFETY_WITHOUT_ORDER = 3.0
# The meshes are not nested, so a value scatters from one to the next, and a small last step shows no order. It is
# scatter up to the first of these shares of the value, and a trend from the second on.
SCATTER, TREND = 0.007, 0.01


def _step_ratio(order: float, r21: float, r32: float, sign: float) -> float:
    """|(phi3 - phi2) / (phi2 - phi1)| for an error of this order, which alternates if sign is -1."""
    return r21**order * (r32**order - sign) / (r21**order - sign)


def _observed_order(step21: float, step32: float, r21: float, r32: float) -> float | None:
    """Celik's equation 3 without its absolute value, which would give a diverging sequence a positive order."""
    sign = math.copysign(1, step21 * step32)
    ratio = abs(step32 / step21) if step21 else math.inf
    least, most = 1e-6, 50.0
    if ratio <= _step_ratio(least, r21, r32, sign):
        return None
    if ratio >= _step_ratio(most, r21, r32, sign):
        return most
    return root(lambda order: math.log(_step_ratio(order, r21, r32, sign) / ratio), least, most)


def grid_convergence_index(step21: float, r21: float, order: float) -> float:
    """Celik's equation 7, as an absolute error of the finest value."""
    return SAFETY * abs(step21) / (r21**order - 1)


def scatter(values: Sequence[float], noise: float = 0.0) -> float:
    """The largest last step that shows no trend."""
    return max(SCATTER * min(map(abs, values[-2:])), noise)


def mesh_convergence(refinements: Sequence[float], values: Sequence[float], noise: float = 0.0) -> MeshConvergence:
    """Both sequences run from coarse to fine, and their last three count. `noise` is the iteration error.

    The bar is continuous in the values. It never shrinks as the last step grows, nor as the order falls.
    """
    refinements, values = tuple(refinements), tuple(values)
    r21, step21, small = refinements[-1] / refinements[-2], values[-2] - values[-1], scatter(values, noise)
    slowest = grid_convergence_index(1, r21, LOWEST_ORDER)
    if len(values) == 2:
        # Roache's factor for two meshes, at first order. They may also agree by chance.
        bound = SAFETY_WITHOUT_ORDER * max(abs(step21) * max(1 / (r21 - 1), slowest / SAFETY_WITHOUT_ORDER), small)
        return MeshConvergence(refinements, values, "two meshes", None, None, None, bound)

    r32, step32 = refinements[-2] / refinements[-3], values[-3] - values[-2]
    observed = _observed_order(step21, step32, r21, r32)
    order = min(max(observed or 0.0, LOWEST_ORDER), HIGHEST_ORDER)
    oscillating = step21 * step32 < 0
    # An oscillation's order comes from errors that cancel, and cannot be trusted to go on.
    factor = slowest if oscillating else grid_convergence_index(1, r21, order)
    limit = np.interp(abs(step21), [small, small * TREND / SCATTER], [SAFETY_WITHOUT_ORDER, slowest])
    # The two finest meshes may agree by chance, so the error is no less than the coarser step implies at best.
    implied = grid_convergence_index(step32 / _step_ratio(VELOCITY_ORDER, r21, r32, 1), r21, VELOCITY_ORDER)
    bound = max(min(factor, float(limit)) * abs(step21), implied)

    if np.ptp(values[-3:]) <= max(noise, 1e-9 * abs(values[-1])):
        return MeshConvergence(refinements, values, "flat", None, None, None, bound)
    if observed is None:
        trend: Trend = "diverging" if abs(step21) > small else "scattered"
        return MeshConvergence(refinements, values, trend, None, None, None, bound)
    trend = "oscillating" if oscillating else "monotonic"
    return MeshConvergence(refinements, values, trend, observed, order, values[-1] - step21 / (r21**order - 1), bound)
