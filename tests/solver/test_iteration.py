"""The controller, on small systems whose answers are known."""

import numpy as np
import pytest

from cfdcheck.solver.iteration import iterate


class Proposing:
    def __init__(self, step, reach):
        self.step, self.reach = step, reach

    def scales(self, state):
        return np.ones_like(state)

    def restrained(self, state, move):
        return move.clip(-self.reach, self.reach)


def solved(step, start, reach=np.inf):
    return iterate(Proposing(step, reach), np.array([start], dtype=float), 1e-9, lambda _: None)


def test_mixing_finds_in_a_few_steps_what_plain_steps_would_creep_to():
    rates, answer = np.array([1, 0.1, 0.01, 0.001]), np.array([0.01, 0.02, 0.3, 4])
    found = solved(lambda state: rates * (answer - state), [0, 0, 0, 0])
    assert found.converged and len(found.residuals) < 15
    assert found.state[0] == pytest.approx(answer, rel=1e-5)


def test_the_steady_state_inside_a_limit_cycle_is_found():
    def shedding(state):
        x, y = state[0]
        growth = 0.05 * (1 - x * x - y * y)
        return np.array([[growth * x - 0.4 * y, growth * y + 0.4 * x]])

    found = solved(shedding, [1, 0])
    assert found.converged
    assert found.state[0] == pytest.approx([0, 0], abs=1e-7)


def test_a_system_without_a_solution_is_given_up_early():
    found = solved(lambda state: 1 + 0.1 * np.sin(state), [0, 1])
    assert not found.converged and len(found.residuals) < 160


def test_a_step_that_is_no_number_ends_the_run_and_leaves_the_last_state():
    found = solved(lambda state: np.where(state < 1, 1, np.nan), [0])
    assert not found.converged and len(found.residuals) == 3
    assert np.isfinite(found.state).all()


def test_a_front_is_followed_through_the_place_where_it_almost_stops():
    """The step is least at x = 0, but is zero only at x = 1."""
    found = solved(lambda state: 0.3 * np.tanh(state**2 + 1e-3) * np.tanh(1 - state), [-0.2], reach=0.1)
    assert found.converged
    assert found.state[0] == pytest.approx([1])


def test_a_front_that_creeps_for_longer_than_the_patience_is_waited_for():
    found = solved(lambda state: 1e-3 * (1 + state**2) * np.tanh(20 * (0.5 - state)), [0], reach=0.02)
    assert found.converged and len(found.residuals) > 170
    assert found.state[0] == pytest.approx([0.5])
