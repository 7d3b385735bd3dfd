"""How much memory a solve needs, known before anything is meshed."""

from cfdcheck.case.problem import Problem
from cfdcheck.closures import CLOSURES
from cfdcheck.errors import InputError
from cfdcheck.meshing.centreline import is_developed
from cfdcheck.solver.memory import machine_memory

_LIBRARIES = 350e6
_FOR_A_CELL = 25e3  # the iterates, which the ranks divide
_ON_EVERY_RANK = 6e3  # for a cell: the whole mesh, and the first and last states on it
_FACTORS_FOR_A_CELL = 30e3
_UNSHARED_LAYERS, _SHARED = 40, 0.4  # further down a row of holes, like slabs hold their factors in common
_FOR_A_FIELD = 0.12  # of the closure's, as a share of the flow's


def memory_needed(problem: Problem, ranks: int = 1) -> int:
    """Bytes at the peak: 1.3 to 2 times those measured. Factors grow a little faster than their layer's cells."""
    from cfdcheck.meshing.build import cell_counts

    counts = cell_counts(problem)
    if is_developed(problem):
        counts = counts[:1]
    factors = [_FACTORS_FOR_A_CELL * count**1.24 for count in counts]
    later = _SHARED if len(set(counts)) > 1 else 1.0
    flow = (_FOR_A_CELL + (ranks - 1) * _ON_EVERY_RANK) * sum(counts)
    flow += sum(factors[:_UNSHARED_LAYERS]) + later * sum(factors[_UNSHARED_LAYERS:])
    return int(ranks * _LIBRARIES + (1 + _FOR_A_FIELD * CLOSURES[problem.closure].fields) * flow)


def check_memory(problem: Problem, ranks: int = 1, share: float = 1.0) -> None:
    """`share` of the ranks run on this machine."""
    needed, present = share * memory_needed(problem, ranks), machine_memory()
    if needed > present:
        raise InputError(
            f"mesh.resolution: this case needs about {needed / 1e9:.1f} GB of memory on the {problem.resolution} mesh, "
            f"and this machine or job has {present / 1e9:.1f} GB. Choose a coarser resolution or a smaller geometry."
        )
