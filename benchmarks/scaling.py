"""How the cost grows with the mesh, and falls with ranks, workers and warm starts. Run this on an idle machine."""

import argparse
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from timing import bend_case, cfdcheck

REFERENCE = bend_case(2, 90, 6e4)


def mesh() -> None:
    """A finer run includes the coarse one that starts it."""
    names = ("coarse", "fine", "finest")
    runs = [cfdcheck("solve", REFERENCE, "--resolution", name) for name in names]
    costs = np.array([(run.output["mesh"]["unknowns"], run.cpu_seconds, run.megabytes) for run in runs])
    for name, ratios in zip(names[1:], costs[1:] / costs[0], strict=True):
        print("{} over coarse: unknowns {:.1f}, time {:.1f}, memory {:.1f}".format(name, *ratios))


def machine() -> None:
    """The most that two cores can gain here, since they share their memory."""
    alone = cfdcheck("solve", REFERENCE, "--resolution", "fine").wall_seconds
    with ThreadPoolExecutor(2) as threads:
        both = list(threads.map(lambda _: cfdcheck("solve", REFERENCE, "--resolution", "fine").wall_seconds, range(2)))
    print(f"two independent solves at once: {2 * alone / max(both):.2f} times as fast as one after the other")


def ranks() -> None:
    for name in ("fine", "finest"):
        one, two = (cfdcheck("solve", REFERENCE, "--resolution", name, "--ranks", count) for count in "12")
        print(f"{name} on 1 and 2 ranks: {one.wall_seconds:.1f} and {two.wall_seconds:.1f} s", end=", ")
        print(f"{one.wall_seconds / two.wall_seconds:.2f} times as fast; losses {one.loss:.5f} and {two.loss:.5f}")
        print(f"  the larger rank has {two.megabytes / one.megabytes:.2f} of the {one.megabytes:.0f} MB of one alone")


def workers() -> None:
    study = bend_case(2, 90, 2e4) + "[sweep]\nangle = [60, 70, 80, 90]\n"
    one, two = (cfdcheck("verify", study, "--closure", "sa", "--jobs", count).wall_seconds for count in "12")
    print(f"1 and 2 workers: {one:.1f} and {two:.1f} s, {one / two:.2f} times as fast")


def neighbours() -> None:
    from cfdcheck.case.problem import Problem
    from cfdcheck.kinds.bend.kind import Bend
    from cfdcheck.solver.launch import solve_problem

    first = Problem(Bend(1, 2, 90), 6e4, "sa", "coarse")
    seconds = []
    solve_problem(first)
    for warm in (False, True):
        began, last = time.process_time(), None
        for index in range(12):
            last = solve_problem(replace(first, shape=Bend(1, 2 + index / 4, 90)), start=last if warm else None)
        seconds.append(time.process_time() - began)
    print(f"12 bends cold and warm: {seconds[0]:.1f} and {seconds[1]:.1f} s, ratio {seconds[1] / seconds[0]:.2f}")


def first_run() -> None:
    cold, warm = (cfdcheck("solve", REFERENCE, "--resolution", "coarse", compiled=known) for known in (False, True))
    print(f"compiling the forms adds {cold.cpu_seconds - warm.cpu_seconds:.0f} s")


def main() -> None:
    parts = {part.__name__: part for part in (mesh, machine, ranks, workers, neighbours, first_run)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    for name in parser.parse_args().only:
        parts[name]()


if __name__ == "__main__":
    main()
