"""Starting a solve, in this process or on several MPI ranks."""

import json
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from cfdcheck.case.problem import Problem
from cfdcheck.errors import InputError, SetupError
from cfdcheck.files import module_path
from cfdcheck.meshing.centreline import is_developed
from cfdcheck.solver import LINEAR_SOLVERS
from cfdcheck.solver.launched import Launched, Task
from cfdcheck.solver.size import check_memory
from cfdcheck.solver.solution import Progress, Solution, quiet
from cfdcheck.solver.storage import load_solution

MOST_RANKS = 64
PROGRESS_MARK = "cfdcheck-progress "
# How the variables begin by which MPI's launchers know a scheduler, or an outer launcher.
_OF_A_JOB = (
    *("SLURM_", "PBS_", "LSB_", "LSF_", "SGE_", "PE_HOSTFILE", "LOADL_", "COBALT_", "PMI_", "PMIX_"),
    *("HYDRA_BOOTSTRAP", "HYDRA_LAUNCHER", "HYDRA_RMK", "HYDRA_HOST_FILE", "I_MPI_HYDRA_BOOTSTRAP"),
)


def rank_environment() -> dict[str, str]:
    """The ranks share this node. If mpiexec saw a scheduler's job, it would ask the scheduler to start them."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(_OF_A_JOB)}
    threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return kept | threads | {"HYDRA_LAUNCHER": "fork", "PYTHONPATH": module_path()}


def _solve_on_ranks(task: Task, ranks: int, progress: Progress) -> Solution:
    # The launcher beside this Python belongs to the MPI library that its mpi4py uses.
    launcher = shutil.which("mpiexec", path=os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()]))
    if launcher is None:
        raise SetupError("--ranks needs mpiexec, which is not on the PATH")
    with tempfile.TemporaryDirectory(prefix="cfdcheck-") as folder:
        Path(folder, "task").write_bytes(pickle.dumps(task))
        rank = [sys.executable, "-P", "-m", "cfdcheck.solver.rank", folder, str(os.getpid())]
        messages = []
        with subprocess.Popen(
            [launcher, "-n", str(ranks), *rank],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=rank_environment(),
        ) as process:
            try:
                for line in process.stdout or ():
                    if line.startswith(PROGRESS_MARK):
                        progress(*json.loads(line.removeprefix(PROGRESS_MARK)))
                    elif line.strip():
                        messages.append(line)
            except BaseException:
                process.terminate()
                raise
        if process.returncode:
            causes = [path.read_text() for path in sorted(Path(folder).glob("*.cause"))] or messages
            raise SetupError(f"The solve on {ranks} ranks failed, and every rank has stopped:\n{''.join(causes[:12])}")
        return load_solution(Path(folder, "solution.npz"))


def solve_problem(
    problem: Problem,
    *,
    ranks: int = 1,
    start: Solution | None = None,
    progress: Progress | None = None,
    linear_solver: str = "sweep",
) -> Solution:
    """Mesh and solve. `start`, a solution on a coarser mesh or of a like case, saves iterations if it fits."""
    if not 1 <= ranks <= MOST_RANKS:
        raise InputError(f"ranks: {ranks} is not from 1 to {MOST_RANKS}")
    if is_developed(problem):
        ranks = 1
    if linear_solver not in LINEAR_SOLVERS:
        raise InputError(f"linear_solver: {linear_solver!r} is not known; choose from {', '.join(LINEAR_SOLVERS)}")
    if isinstance(ranks, Launched):
        check_memory(problem, ranks, ranks.on_this_node / ranks)
        return ranks.solve((problem, start, linear_solver), progress or quiet)
    check_memory(problem, ranks)
    if ranks > 1:
        return _solve_on_ranks((problem, start, linear_solver), ranks, progress or quiet)
    from cfdcheck.solver.flow import solve_flow
    from cfdcheck.solver.stack import MPI

    return solve_flow(problem, start, progress or quiet, MPI.COMM_SELF, linear_solver)
