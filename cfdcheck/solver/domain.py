"""The cells that a process works on. States are arrays of (field, node) over their nodes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cfdcheck.meshing.mesh import Array, Indices

type Mask = NDArray[np.bool_]

PRESSURE = 3
"""The row of the state that holds pressure. Velocity comes before it, and the closure's unknowns after."""
LAYERS_FOR_A_RANK = 4


@dataclass(frozen=True)
class Domain:
    """A whole mesh, which needs no word from other ranks. A `Stretch` is a part of one."""

    points: Array
    cells: Indices
    wall_distance: Array
    layer: Indices
    open_faces: Indices
    """The middle node of each face through which the fluid leaves freely."""
    communicator: Any
    opening_layers: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    """The layers, rising, from whose side the fluid leaves freely."""

    @cached_property
    def own_layers(self) -> range:
        return range(self.layer.max() + 1)

    @cached_property
    def node_layer(self) -> Indices:
        """The first layer that each node belongs to."""
        first = np.full(len(self.points), self.layer.max())
        np.minimum.at(first, self.cells, self.layer[:, None])
        return first

    @cached_property
    def cells_around(self) -> Indices:
        """How many cells of the whole mesh meet at each node."""
        return np.bincount(self.cells.ravel())

    @cached_property
    def own_nodes(self) -> Mask:
        """Each node is one rank's own, which holds all the cells around it."""
        return (self.node_layer >= self.own_layers.start) & (self.node_layer < self.own_layers.stop)

    @property
    def local_cells(self) -> Indices:
        return np.arange(len(self.cells))

    def part(self, values: Any) -> Any:
        """This domain's, of values whose last axis runs over the whole mesh's nodes."""
        return values

    def among(self, nodes: Indices) -> Indices:
        """This domain's numbers for those of the whole mesh's nodes that it has."""
        return nodes

    def whole(self, values: Any) -> Any:
        """The reverse of `part`. Every rank must call it, and each of the following."""
        return values

    def agreed(self, values: Array) -> Array:
        """With its owner's value at each node."""
        return values

    def total(self, part: Array) -> Array:
        """At each node, the sum over the ranks that have it. The rows may be flattened."""
        return part

    @contextmanager
    def sharing(self, values: Array) -> Iterator[None]:
        """What any rank adds to these values within the block, the others have added after it."""
        yield

    def sum(self, value: Any) -> Any:
        """Over the ranks, as is the next."""
        return value

    def largest(self, value: float) -> float:
        return value
