"""cfdcheck atlas"""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cfdcheck.cli import NOT_CONVERGED
from cfdcheck.cli.columns import figure, print_table
from cfdcheck.cli.options import require_writable
from cfdcheck.cli.verify import FAILED_ON_VERDICT, JobsOption
from cfdcheck.errors import InputError

if TYPE_CHECKING:
    from cfdcheck.verify.atlas.design import Design
    from cfdcheck.verify.atlas.lookup import Atlas
    from cfdcheck.verify.workers import Pool


def command(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[TABLE]...", help="Such as bend or coil; all unless given.")
    ] = None,
    build: Annotated[bool, typer.Option("--build", help="Solve missing entries, and old failures.")] = False,
    rebuild: Annotated[bool, typer.Option("--rebuild", help="Also all that another solver made.")] = False,
    entries: Annotated[int | None, typer.Option(min=1, max=2000, help="Build up to this many.")] = None,
    surveyed: Annotated[
        int | None, typer.Option(min=0, max=1000, help="And up to this many points on the coarse mesh alone.")
    ] = None,
    check: Annotated[
        int | None, typer.Option(min=1, max=1000, help="Verify this many fresh cases; exit 4 if the atlas misses one.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Of the cases for --check.")] = 1,
    folder: Annotated[Path | None, typer.Option(help="Of the tables. Default: those that calc reads.")] = None,
    jobs: JobsOption = None,
    mpi: Annotated[bool, typer.Option("--mpi", help="Spread the solves over the ranks of mpiexec or srun.")] = False,
) -> None:
    """Show, build or check the tables of verified CFD that calc interpolates."""
    from cfdcheck.reading.table import Key, Table
    from cfdcheck.verify.atlas.lookup import all_designs, load
    from cfdcheck.verify.atlas.table import atlas_folder
    from cfdcheck.verify.workers import local_pool, mpi_pool, usable_cores

    known, folder, build = all_designs(), folder or atlas_folder(), build or rebuild
    given = Table({"table": names or list(known)}, "command line")
    chosen = given.get("table", Key("text", "of the atlas", choices=tuple(known), many=True))
    designs = [known[name] for name in dict.fromkeys(chosen)]
    if (entries or surveyed is not None) and not build:
        raise InputError(f"--{'entries' if entries else 'surveyed'}: needs --build")
    if (build or check) and not names:
        raise InputError(f"name the tables, since each may take hours: {', '.join(known)}")
    statuses = [0]
    with (mpi_pool() if mpi else local_pool(jobs or usable_cores())) if build or check else nullcontext() as pool:
        if (build or check) and pool is None:
            return  # this rank has done its share of the solves
        for design in designs:
            if build and pool:
                statuses.append(_build(design, folder, (entries, surveyed), rebuild, pool))
            _describe(atlas := load(design, folder))
            if check and pool:
                statuses.append(_check(atlas, check, seed, pool))
    raise typer.Exit(max(statuses))


def _build(design: "Design", folder: Path, counts: tuple[int | None, int | None], rebuild: bool, pool: "Pool") -> int:
    from cfdcheck.cli.progress import progress_display
    from cfdcheck.verify.atlas.build import build, survey, waiting, waiting_survey
    from cfdcheck.verify.atlas.table import table_path

    require_writable(folder)
    failed, stages = False, (("entries to solve", waiting, build), ("points to survey", waiting_survey, survey))
    for count, (what, missing, solve) in zip(counts, stages, strict=True):
        points, done = missing(design, folder, count, rebuild), 0
        if points or solve is build:
            print(f"{design.name}: {len(points)} {what}, for {table_path(design, folder)}", flush=True)
        with progress_display() as progress:
            for rows in solve(design, points, folder, pool, progress):
                done += len({row.point for row in rows})
                failed |= any(row.failure for row in rows)
                print(f"{design.name}: wrote {done} of {len(points)}", flush=True)
    return NOT_CONVERGED * failed


def _describe(atlas: "Atlas") -> None:
    from cfdcheck.verify.atlas.kriging import fewest_points

    design, rows = atlas.design, atlas.table.rows
    entries, surveyed = (len({row.point for row in rows if row.surveyed == each}) for each in (False, True))
    more = f"; {surveyed} surveyed points, of {design.surveyed}" * bool(surveyed or design.surveyed)
    print(f"{design.name}: {entries} entries, of {design.entries} designed{more}")
    print("  " + ", ".join(f"{axis.name} {axis.stops[0]:g} to {axis.stops[-1]:g}" for axis in design.axes))
    if rows:
        print(f"  made by the solver {', '.join(dict.fromkeys(row.solver for row in rows))}")
    for point, cause in dict.fromkeys((row.point, row.failure) for row in rows if row.failure):
        print(f"  failed at {design.label(point)}: {cause}")
    if not atlas.usable:
        print(f"  not in use: it needs {fewest_points(len(design.axes))} good entries to state its error")
        return
    table = [["error at an entry left out (%)", "RMS", "largest", ""]]
    for name in design.quantities:
        errors = 100 * abs(atlas.left_out(name))
        table.append([name, f"{(errors**2).mean() ** 0.5:.2f}", f"{errors.max():.2f}", ""])
    print_table(table)


def _check(atlas: "Atlas", count: int, seed: int, pool: "Pool") -> int:
    from cfdcheck.cli.progress import progress_display
    from cfdcheck.verify.atlas.check import check

    if not atlas.usable:
        raise InputError(f"--check: the table {atlas.design.name} has too few entries; --build solves them")
    with progress_display() as progress:
        checked = check(atlas, count, seed, pool, progress)
    for name in atlas.design.quantities:
        own = [each for each in checked if each.quantity == name]
        table = [["case", "atlas", "verified", "miss (%)", "stated (%)", ""]]
        for each in own:
            cells = [figure(found.value) if found else "-" for found in (each.interpolated, each.solved)]
            if each.miss:
                miss, stated = each.miss
                cells += [f"{100 * miss:+.2f}", f"{100 * stated:.2f}", "OUTSIDE" * (abs(miss) > stated)]
            else:
                cells += ["-", "-", each.failure or "off the atlas, beside a failed entry"]
            table.append([each.case.name, *cells])
        print(f"\n{atlas.design.name}, seed {seed}: {name}")
        print_table(table)
        if misses := [each.miss for each in own if each.miss]:
            inside, largest = sum(abs(miss) <= stated for miss, stated in misses), max(abs(m) for m, _ in misses)
            print(f"  {inside} of {count} inside the interpolation's stated error; the largest miss is {largest:.2%}")
    if any(each.miss and abs(each.miss[0]) > each.miss[1] for each in checked):
        return FAILED_ON_VERDICT
    return NOT_CONVERGED * any(each.failure for each in checked)
