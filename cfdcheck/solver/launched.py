"""Solves on the ranks that a user's own mpiexec or srun has started, which may lie on several nodes."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from cfdcheck.case.problem import Problem
from cfdcheck.errors import InputError
from cfdcheck.solver.solution import Progress, Solution, quiet

type Task = tuple[Problem, Solution | None, str]
"""A problem, the solution to start from, and the name of the linear solver."""


class Launched(int):
    """A number of ranks that run already, and wait for the first one's tasks."""

    on_this_node = 1

    def solve(self, task: Task, progress: Progress) -> Solution:
        from cfdcheck.solver.stack import MPI

        MPI.COMM_WORLD.bcast(task)
        return _take_part(task, progress)


def _take_part(task: Task, progress: Progress) -> Solution:
    from cfdcheck.solver.stack import MPI

    problem, start, linear_solver = task
    try:
        from cfdcheck.solver.flow import solve_flow

        return solve_flow(problem, start, progress, MPI.COMM_WORLD, linear_solver)
    except BaseException as error:
        print(f"error: rank {MPI.COMM_WORLD.rank}: {type(error).__name__}: {error}", file=sys.stderr, flush=True)
        MPI.COMM_WORLD.Abort(1)  # the others would wait for this rank for ever
        raise


@contextmanager
def launched_ranks() -> Iterator[Launched | None]:
    """Every rank enters. The first gets their number; the others work until it leaves, and then get None."""
    from cfdcheck.solver.stack import MPI

    world = MPI.COMM_WORLD
    if world.size < 2:
        raise InputError("--mpi: needs two ranks or more, as in `mpiexec -n 4 cfdcheck solve CASE --mpi`")
    ranks = Launched(world.size)
    ranks.on_this_node = world.Split_type(MPI.COMM_TYPE_SHARED).Get_size()
    if world.rank:
        while task := world.bcast(None):
            _take_part(task, quiet)
        yield None
        return
    try:
        yield ranks
    finally:
        world.bcast(None)
