"""The division of a mesh among ranks, each of which is a thread here."""

import queue
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

from cfdcheck.case.problem import Problem
from cfdcheck.kinds.bend.kind import Bend
from cfdcheck.meshing.build import build_mesh
from cfdcheck.solver.domain import Domain
from cfdcheck.solver.stretch import Stretch


def communicators(size):
    barrier, board = threading.Barrier(size, timeout=30), [None] * size
    post = {(sender, receiver): queue.Queue() for sender in range(size) for receiver in range(size)}

    def of(rank):
        def allgather(value):
            board[rank] = value
            barrier.wait()
            seen = list(board)
            barrier.wait()
            return seen

        return SimpleNamespace(
            rank=rank,
            size=size,
            allgather=allgather,
            bcast=lambda value, root: allgather(value)[root],
            Isend=lambda part, to: post[rank, to].put(part.copy()) or SimpleNamespace(Wait=lambda: None),
            Recv=lambda buffer, sender: np.copyto(buffer, post[sender, rank].get(timeout=30)),
        )

    return [of(rank) for rank in range(size)]


@pytest.mark.parametrize("size", [2, 4, 9])
def test_ranks_hold_a_share_each_and_together_give_what_one_would(size):
    mesh = build_mesh(Problem(Bend(1, 2, 90), 2e4, "sa", "medium"))
    field = np.random.default_rng(1).normal(size=(2, len(mesh.points)))

    def work(communicator):
        whole = Domain(mesh.points, mesh.cells, mesh.wall_distance, mesh.layer, np.zeros(0, int), communicator)
        part = Stretch(whole)
        own_cells = part.cells[np.isin(part.layer, part.own_layers)]
        around = np.zeros(len(part.points))
        with part.sharing(around):
            np.add.at(around, own_cells, 1)
        assert (around == part.part(np.bincount(mesh.cells.ravel()))).all()
        assert (part.agreed(np.where(part.own_nodes, part.part(field), np.nan)) == part.part(field)).all()
        assert (part.whole(part.part(field)) == field).all()
        assert part.sum(part.own_nodes.sum()) == len(mesh.points)
        assert np.isnan(part.largest(np.nan if communicator.rank == 1 else 1.0))
        return len(part.points) / len(mesh.points)

    with ThreadPoolExecutor(size) as threads:
        assert max(threads.map(work, communicators(size))) < 1 / min(size, 7) + 0.13
