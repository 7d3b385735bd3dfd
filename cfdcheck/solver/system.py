"""The equations with their boundary conditions, as the nonlinear iteration sees them."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from cfdcheck.meshing.cells import corners
from cfdcheck.meshing.mesh import Array, Indices
from cfdcheck.solver.assembly import Equations
from cfdcheck.solver.domain import PRESSURE, Mask
from cfdcheck.solver.linear import Chain, Jacobian, LinearSolver
from cfdcheck.solver.sweep import Sweep

# A linearisation serves until, at some node, a velocity has changed by this share of its usual size, or the
# logarithm of the viscosity or of the turbulence by this much.
_VELOCITY_DRIFT, _VISCOSITY_DRIFT, _TURBULENCE_DRIFT = 0.25, 0.6, 0.4
_UNNOTICED = 0.25  # of those drifts: the viscosity, which is costly to find, is not looked at again until then
_LARGEST_MOVE = 0.6  # of any velocity in one step, over its usual size


@dataclass(frozen=True)
class FlowRate:
    """Holds sum(weights * state[:4]) at `value`, by a force of the same shape: a pressure, or a pressure gradient."""

    weights: Array
    value: float


def free_unknowns(equations: Equations, wall: Indices, mirror: Indices, inlet: Indices | None = None) -> Mask:
    """All but the inflow, the velocity at a wall and across the mirror plane, and turbulence at a smooth wall.

    The nodes are given by their numbers in the whole mesh.
    """
    domain = equations.domain
    wall, mirror = domain.among(wall), domain.among(mirror)
    free = np.ones(equations.shape, dtype=bool)
    free[:3, wall] = False
    free[4:, wall] = equations.closure.roughness > 0
    if inlet is not None:
        free[:, domain.among(inlet)] = False
    free[1, mirror] = False
    free[PRESSURE] = False
    free[PRESSURE, domain.cells[:, corners(domain.points.shape[1])]] = True
    return free


def usual_scales(section_state: Array) -> Array:
    """Those of a pipe's flow: the bulk velocity, and the largest turbulence on its section."""
    return np.concatenate([np.ones(4), np.abs(section_state[4:]).max(axis=1)])[:, None]


@dataclass(frozen=True)
class Conditions:
    """All that a solve holds to, beside its equations."""

    free: Mask
    scales: Array
    """The usual size of each field, at each node or at all."""
    chain: Chain | None = None
    flow_rate: FlowRate | None = None
    follow: Callable[[Array], Array] | None = None
    """From a state, the values of the unknowns that are not free, where these follow the flow."""


class System:
    """Proposes steps: the flow's, and then the turbulence's in the flow that results."""

    def __init__(self, equations: Equations, conditions: Conditions, solver: type[LinearSolver] = Sweep) -> None:
        self.force = 0.0
        """What holds the flow rate, at the state of the last step."""
        self._equations, self._conditions, self._speeds = equations, conditions, conditions.scales[0]
        self._domain, self._last_watched = equations.domain, np.array(np.inf)
        closure = equations.closure
        near_wall = closure.slack_near_wall(equations.domain.wall_distance, equations.viscosity)
        self._slack = self._least_slack = conditions.scales[4:] * np.array(closure.slack).reshape(-1, 1) * near_wall
        self._flow, *self._turbulence = (
            solver(Jacobian(equations, each, conditions.free[each.rows], chain))
            for each, chain in zip_longest(equations.matrices, [conditions.chain])
        )

    def scales(self, state: Array) -> Array:
        """Infinite at another rank's nodes, so that each counts once."""
        scales = self._conditions.scales + np.where(self._domain.own_nodes, 0, np.inf)
        scales[4:] = 3 * np.maximum(scales[4:], np.abs(state[4:]))
        return scales

    def step(self, state: Array) -> Array:
        """The correction that the linearisation proposes; it is zero only at a solution."""
        step = np.zeros_like(state)
        if follow := self._conditions.follow:
            step = np.where(self._conditions.free, 0, follow(state) - state)
        self._share_slack(state)
        velocity = state[:3] / (_VELOCITY_DRIFT * self._speeds)
        step[:4] += self._flow_step(state + step, velocity)
        if self._turbulence:
            step[4:] += self._turbulence_step(state + step, velocity)
        return step

    def _share_slack(self, state: Array) -> None:
        """A node that undershoots between large values must move as freely as they do, or it is left behind."""
        cells, self._slack = self._domain.cells, self._least_slack + np.zeros_like(state[4:])
        for slack, field, share in zip(self._slack, state[4:], self._equations.closure.shared_slack, strict=False):
            if share:
                np.maximum.at(slack, cells.ravel(), np.repeat(share * field[cells].max(axis=1), cells.shape[1]))
                slack[:] = self._domain.agreed(slack)

    def _flow_step(self, state: Array, velocity: Array) -> Array:
        equations, flow, rate = self._equations, self._flow, self._conditions.flow_rate
        watched = np.vstack([velocity, self._turbulence_gauges(state)])
        if not self._domain.largest(np.abs(watched - self._last_watched).max()) <= _UNNOTICED:
            self._last_watched = watched
            viscosity = np.log(equations.viscosity + equations.eddy_viscosity(state)) / _VISCOSITY_DRIFT
            if flow.keep_up(state, np.vstack([velocity, viscosity])) and rate:
                self._response = flow(rate.weights)
        residual = equations.residual(equations.blocks[0], state)
        if not rate:
            return flow(-residual)
        step = flow(self.force * rate.weights - residual)
        weights = rate.weights * self._domain.own_nodes
        passed, response = (self._domain.sum(np.vdot(weights, each)) for each in (state[:4] + step, self._response))
        extra = (rate.value - passed) / response
        self.force += float(extra)
        return step + extra * self._response

    def _turbulence_gauges(self, state: Array) -> Array:
        return np.arcsinh(state[4:] / self._slack) / _TURBULENCE_DRIFT

    def _turbulence_step(self, state: Array, velocity: Array) -> Array:
        gauges = np.vstack([velocity, self._turbulence_gauges(state)])
        for each in self._turbulence:
            each.keep_up(state, gauges)
        residual = self._equations.residual(self._equations.blocks[1], state)
        proposed = np.vstack([each(-row[None]) for each, row in zip(self._turbulence, residual, strict=True)])
        # Where the field is near zero, a linearisation reaches only a short way.
        return proposed / np.hypot(1, proposed / (np.abs(state[4:]) + self._slack))

    def restrained(self, state: Array, move: Array) -> Array:
        """As much of a move as is safe: turbulence may double or halve."""
        move = move / max(1, self._domain.largest(np.abs(move[:3] / self._speeds).max()) / _LARGEST_MOVE)
        closure, size = self._equations.closure, np.abs(state[4:])
        falling = np.where(np.isin(closure.unknowns, closure.sticks_at_zero)[:, None], self._least_slack, self._slack)
        move[4:] = np.clip(move[4:], -(size + falling) / 2, size + self._slack)
        return move
