"""Anderson's acceleration of a fixed-point iteration."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cfdcheck.meshing.mesh import Array

type Sum = Callable[[Any], Any]
"""Over the ranks among which the vectors are divided."""


def alone(value: Any) -> Any:
    return value


class Anderson:
    """Mixes the last states so that their steps cancel as far as they can."""

    def __init__(self, size: int, depth: int, total: Sum = alone) -> None:
        self._total = total
        self._steps = np.empty((depth, size), dtype=np.float32)
        self._targets = np.empty((depth, size), dtype=np.float32)
        self._products = np.empty((depth, depth))
        self._count = 0
        self._last: tuple[Array, Array] | None = None

    def __call__(self, step: Array, target: Array) -> Array:
        """`target` is the state plus its step; `step` is scaled so that its entries are comparable."""
        last, self._last = self._last, (step, target)
        if last is None:
            return target
        slot = self._count % len(self._steps)
        self._count += 1
        used = min(self._count, len(self._steps))
        change = step - last[0]
        length = np.sqrt(self._total(change @ change)) or 1.0
        self._steps[slot], self._targets[slot] = change / length, (target - last[1]) / length
        newest, wanted = (
            self._total(self._steps[:used] @ each) for each in (self._steps[slot], step.astype(np.float32))
        )
        self._products[slot, :used] = self._products[:used, slot] = newest
        products = self._products[:used, :used] + 1e-5 * np.eye(used)
        amounts = np.linalg.solve(products, wanted)
        return target - amounts.astype(np.float32) @ self._targets[:used]
