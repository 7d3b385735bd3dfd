"""cfdcheck solve"""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from cfdcheck.cli import NOT_CONVERGED
from cfdcheck.cli.options import CaseArgument, ClosureOption, ResolutionOption, require_writable
from cfdcheck.errors import InputError


def command(
    case: CaseArgument,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A folder. Default: results/CASE.")] = None,
    ranks: Annotated[int, typer.Option(min=1, help="MPI processes to solve on.")] = 1,
    resolution: ResolutionOption = None,
    closure: ClosureOption = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Solve anew, even if the flow is in the cache.")] = False,
    linear_solver: Annotated[Literal["sweep", "petsc"], typer.Option(help="petsc is a slower reference.")] = "sweep",
    mpi: Annotated[bool, typer.Option("--mpi", help="Solve on the ranks of mpiexec or srun, on any nodes.")] = False,
) -> None:
    """Simulate one case on one mesh, and write its results.

    A run that does not converge exits 3, and keeps its fields.
    """
    from cfdcheck.solver.launched import launched_ranks

    if mpi and ranks > 1:
        raise InputError("--ranks: leave it out with --mpi, whose launcher sets the number of ranks")
    with launched_ranks() if mpi else nullcontext(ranks) as given:
        if given:
            _solve(case, output, closure, resolution, ranks=given, fresh=fresh, linear_solver=linear_solver)


def _solve(
    case: CaseArgument, output: Path | None, closure: ClosureOption, resolution: ResolutionOption, **how: Any
) -> None:
    from cfdcheck.cli.progress import echo_case, progress_display, warn
    from cfdcheck.kinds.kind import AssemblyKind
    from cfdcheck.kinds.registry import kind_of
    from cfdcheck.reading.load import load_cfd_case

    loaded = load_cfd_case(case, closure=closure, resolution=resolution)
    folder = output or Path("results", loaded.name)
    require_writable(folder)
    echo_case(loaded)

    from cfdcheck.library.solving import solve, write_result

    with progress_display() as progress:
        result: Any = solve(loaded, progress=progress, **how)
    write_result(result, folder)
    if isinstance(kind := kind_of(loaded), AssemblyKind):
        kind.output.print_result(result)

    print("Converged" if result.converged else "NOT CONVERGED: do not use these numbers")
    width = max(map(len, result.quantities))
    for name, quantity in result.quantities.items():
        print(f"  {name:{width}}  {quantity.value:.5g} {kind.quantity(name).unit}".rstrip())
    warn(warning for warning in result.warnings if warning not in loaded.warnings)
    print(f"Wrote {folder}")
    if not result.converged:
        raise typer.Exit(NOT_CONVERGED)
