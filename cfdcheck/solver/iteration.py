"""The nonlinear iteration. It alternates between two ways of using the steps that the system proposes.

Marching takes them as they come, like steps in time, and so follows a separation or a front to its place.
Mixing combines the last few, which converges fast near a solution, even an unstable one, and stalls far from it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cfdcheck.meshing.mesh import Array
from cfdcheck.solver.anderson import Anderson, Sum, alone

_MOST_STEPS = 600
_PATIENCE = 150  # steps in which the residual must halve, or the run is hopeless
_DAMPING = 0.6  # full Picard steps overshoot, and set the secondary flow swinging
_CALM = 3e-3  # below this residual, steps that keep one heading are a front on its way, and take no patience


class Steps(Protocol):
    """What the iteration needs of a `System`."""

    def step(self, state: Array) -> Array: ...

    def scales(self, state: Array) -> Array: ...

    def restrained(self, state: Array, move: Array) -> Array: ...


@dataclass(frozen=True)
class Iterates:
    state: Array
    earlier: Array
    residuals: tuple[float, ...]
    converged: bool


class _Spell(Protocol):
    creeping: float = 0.0
    """From 0 to 1, how surely the steps follow a front to its place."""

    def move(self, state: Array, step: Array, scaled: Array) -> Array: ...

    def successor(self, state: Array, residuals: list[float]) -> "_Spell | None":
        """The next spell, if this one is over. `residuals` are this spell's own."""


class _Approach(_Spell):
    """Marches from the first guess until the flow has taken shape."""

    def __init__(self, total: Sum) -> None:
        self._total = total

    def move(self, state: Array, step: Array, scaled: Array) -> Array:
        return _DAMPING * step

    def successor(self, state: Array, residuals: list[float]) -> _Spell | None:
        if residuals[-1] < 0.03:
            return _Mix(state, self._total)
        return _March(state, self._total) if len(residuals) > 40 else None


class _Mix(_Spell):
    """Mixes the last steps, for as long as the residual falls by 30 % in 12."""

    def __init__(self, state: Array, total: Sum, depth: int = 15) -> None:
        self._total, self._anderson = total, Anderson(state.size, depth, total)

    def move(self, state: Array, step: Array, scaled: Array) -> Array:
        return self._anderson(scaled.ravel(), (state + _DAMPING * step).ravel()).reshape(state.shape) - state

    def successor(self, state: Array, residuals: list[float]) -> _Spell | None:
        stalled = len(residuals) > 12 and min(residuals[-12:]) > 0.7 * min(residuals[:-12])
        return _March(state, self._total) if stalled else None


def _ramp(value: float, start: float, end: float) -> float:
    return float(np.clip((value - start) / (end - start), 0, 1))


class _March(_Spell):
    """Marches until the residual has passed a peak, or the flow only swings.

    While the steps turn, a pull towards the running mean keeps a wake from shedding. That is selective frequency
    damping: Akervik and others (2006), Phys. Fluids 18, 068102. While they keep one heading, a front is creeping
    to its place. Mixing would draw it back to where it moved slowest, so the march goes on, and gathers speed.
    """

    def __init__(self, state: Array, total: Sum) -> None:
        self._total, self._mean, self._last = total, state, np.zeros_like(state)
        self._heading = np.zeros(state.size)

    def move(self, state: Array, step: Array, scaled: Array) -> Array:
        self._mean = self._mean + (state - self._mean) / 12
        self._heading += (scaled.ravel() - self._heading) / 12
        pairs = ((self._heading, scaled), (self._heading, self._heading), (scaled, scaled))
        product, *squares = self._total(np.array([np.vdot(*pair) for pair in pairs]))
        cosine = float(product / np.sqrt(squares).prod())
        self.creeping = _ramp(cosine, 0.7, 0.9)
        move = 0.7 * step - 0.12 * (1 - self.creeping) * (state - self._mean)
        move += 0.6 * _ramp(cosine, 0.97, 1) * self._last
        # Turbulence may overshoot at a node, and flip with every step. A part of the last move cancels that.
        move[4:] = (2 * move[4:] + self._last[4:]) / 3
        self._last = move
        return move

    def successor(self, state: Array, residuals: list[float]) -> _Spell | None:
        falling = len(residuals) > 15 and residuals[-1] <= min(0.6 * max(residuals[5:]), *residuals[-5:])
        swinging = len(residuals) > 8 and residuals[-1] > 3 * residuals[0] and not self.creeping
        # A flow that needed a march has many unstable modes, and each takes up some of the mixed steps.
        over = falling or swinging or len(residuals) > 25 + 300 * self.creeping
        return _Mix(state, self._total, 40) if over else None


def _is_stuck(residuals: list[float], patience: int) -> bool:
    return len(residuals) > patience and min(residuals[-patience:]) > min(residuals[:-patience]) / 2


def iterate(
    system: Steps,
    state: Array,
    tolerance: float,
    report: Callable[[float], None],
    patience: int = _PATIENCE,
    total: Sum = alone,
) -> Iterates:
    """Iterate until the residual, the root mean square over the nodes of the scaled step, is below the tolerance."""
    spell: _Spell = _Approach(total)
    residuals: list[float] = []
    waited: list[float] = []
    earlier = milestone = state
    milestone_residual, first = np.inf, 0
    nodes = total(np.isfinite(system.scales(state)[0]).sum())
    while True:
        step = system.step(state)
        scaled = step / system.scales(state)
        residuals.append(residual := float(np.sqrt(total(np.vdot(scaled, scaled)) / nodes)))
        report(residual)
        if residual < milestone_residual / 3:
            earlier, milestone, milestone_residual = milestone, state, residual
        if residual < tolerance:
            return Iterates(state + step, earlier, tuple(residuals), True)
        if not (spell.creeping and residual < _CALM):
            waited.append(residual)
        if _is_stuck(waited, patience) or len(residuals) >= _MOST_STEPS or not np.isfinite(residual):
            return Iterates(state, earlier, tuple(residuals), False)
        if successor := spell.successor(state, residuals[first:]):
            spell, first = successor, len(residuals) - 1
        state = state + system.restrained(state, spell.move(state, step, scaled))
