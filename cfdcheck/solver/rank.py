"""The program that each MPI rank of one solve runs."""

import json
import os
import pickle
import sys
from pathlib import Path

from cfdcheck.process import hasten
from cfdcheck.solver.launch import PROGRESS_MARK
from cfdcheck.solver.stack import MPI
from cfdcheck.solver.storage import save_solution


def main(folder: Path, caller: int) -> None:
    hasten()
    world = MPI.COMM_WORLD

    def progress(stage: str, residual: float | None) -> None:
        if world.rank == 0:
            os.kill(caller, 0)  # raises if the caller was killed, so that no rank outlives it
            # In one piece, or another rank's output could come within the line.
            os.write(1, f"\n{PROGRESS_MARK}{json.dumps([stage, residual])}\n".encode())

    try:
        from cfdcheck.solver.flow import solve_flow

        problem, start, linear_solver = pickle.loads((folder / "task").read_bytes())
        solution = solve_flow(problem, start, progress, world, linear_solver)
        if world.rank == 0:
            save_solution(solution, folder / "solution.npz")
    except BaseException as error:
        try:
            # In the output, the other ranks' complaints about the abort could come first, or push this out.
            (folder / f"{world.rank}.cause").write_text(f"rank {world.rank}: {type(error).__name__}: {error}\n")
        finally:
            # The others would wait for this rank for ever.
            world.Abort(1)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
