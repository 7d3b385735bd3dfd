"""A design's results as a text table: one row for each entry and quantity, failed ones too."""

import csv
import math
import os
from collections.abc import Iterable
from dataclasses import astuple, dataclass, field, fields
from itertools import groupby
from pathlib import Path

import numpy as np

from cfdcheck.errors import InputError
from cfdcheck.files import atomic
from cfdcheck.verify.atlas.design import MOST_ENTRIES, Design, Point
from cfdcheck.verify.atlas.kriging import Array, best_scales, fewest_points

SHIPPED = Path(__file__).with_name("tables")
_SCALES = "# scales of "
_SURVEY = "# surveyed on the coarse mesh"  # heads the rows of those points
COARSE = "coarse "
"""Before a quantity's name, for the interpolation of its values on the coarse mesh."""
_MOST_BYTES = 1000 * MOST_ENTRIES


@dataclass(frozen=True)
class Row:
    point: Point
    quantity: str
    sa: float = math.nan
    """On the finest mesh, as is the next. A surveyed point has only the coarse mesh's values."""
    sst: float = math.nan
    mesh: float = math.nan
    """The uncertainty of the closures' mean, as is the next. The closures' own part is left to the error rule."""
    iteration: float = math.nan
    coarse_sa: float = math.nan
    """Cheap to solve again, which shows whether the table is stale."""
    coarse_sst: float = math.nan
    solver: str = ""
    failure: str = ""
    """Why the row bears no weight, if so."""
    surveyed: bool = False

    @property
    def value(self) -> float:
        return (self.sa + self.sst) / 2

    @property
    def coarse_value(self) -> float:
        return (self.coarse_sa + self.coarse_sst) / 2


_COLUMNS = [each.name for each in fields(Row)][1:-1]


@dataclass(frozen=True)
class Table:
    design: Design
    rows: tuple[Row, ...] = ()
    scales: dict[str, tuple[float, ...]] = field(default_factory=dict)
    """Of each quantity's interpolation. They follow from the rows, and are kept only because the search is slow."""

    def good(self, quantity: str) -> list[Row]:
        return [row for row in self.rows if row.quantity == quantity and not (row.failure or row.surveyed)]

    def survey(self, quantity: str) -> list[Row]:
        """All that have the coarse mesh's values, or none unless points were surveyed."""
        rows = [row for row in self.rows if row.quantity == quantity and not row.failure and row.coarse_value > 0]
        return rows if any(row.surveyed for row in rows) else []

    def layers(self, quantity: str) -> dict[str, tuple[Array, Array]]:
        """By name, the coordinates and the terms that are interpolated, whose sum is the quantity's logarithm.

        With a survey, the second is the coarse value's. The first is then the entries' correction to it.
        """
        if not (whole := self.samples(quantity)):
            return {}
        if not (rows := self.survey(quantity)):
            return {quantity: whole}
        coarse = np.array([row.coarse_value for row in self.good(quantity)])
        known, places = coarse > 0, self.design.coordinates(np.array([row.point for row in rows]))
        return {
            quantity: (whole[0][known], whole[1][known] - np.log(coarse[known])),
            COARSE + quantity: (places, np.log([row.coarse_value for row in rows])),
        }

    def samples(self, quantity: str) -> tuple[Array, Array] | None:
        """The entries' coordinates and logarithms. None if they are too few to state an error."""
        if len(rows := self.good(quantity)) < fewest_points(len(self.design.axes)):
            return None
        return self.design.coordinates(np.array([row.point for row in rows])), np.log([row.value for row in rows])


def atlas_folder() -> Path:
    """$CFDCHECK_ATLAS, or the package's own."""
    return Path(os.environ.get("CFDCHECK_ATLAS") or SHIPPED)


def table_path(design: Design, folder: Path) -> Path:
    return folder / f"{design.name}.csv"


def read_table(design: Design, folder: Path) -> Table:
    """Empty if there is no file."""
    path, count = table_path(design, folder), len(design.axes)
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise ValueError(f"it is larger than {_MOST_BYTES:,} bytes")
        lines = path.read_text(encoding="utf-8").splitlines()
        noted = (line.removeprefix(_SCALES).split(":") for line in lines if line.startswith(_SCALES))
        scales = {name: tuple(map(float, numbers.split())) for name, numbers in noted}
        sizes = (count + 1, 2 * count + 1)
        if not all(len(each) in sizes and all(0 < x < math.inf for x in each) for each in scales.values()):
            raise ValueError("a line of scales needs {} numbers above zero, or {}".format(*sizes))
        split = lines.index(_SURVEY) if _SURVEY in lines else len(lines)
        body, survey = (
            [cells for cells in csv.reader(line for line in part if not line.startswith("#")) if cells]
            for part in (lines[:split], lines[split:])
        )
        if body[:1] != [_heading(design)]:
            raise ValueError(f"its columns are not {', '.join(_heading(design))}")
        rows = [*(_row(cells, count, False) for cells in body[1:]), *(_row(cells, count, True) for cells in survey)]
        return Table(design, _distinct(rows), scales)
    except FileNotFoundError:
        return Table(design)
    except (OSError, ValueError, csv.Error) as error:
        raise InputError(f"{path}: is no table of the atlas: {getattr(error, 'strerror', error)}") from None


def add_rows(design: Design, folder: Path, rows: Iterable[Row]) -> None:
    """They replace any earlier rows of the same entries."""
    table = Table(design, _distinct([*read_table(design, folder).rows, *rows]))
    with atomic(table_path(design, folder)) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        for quantity in design.quantities:
            for name, samples in table.layers(quantity).items():
                file.write(f"{_SCALES}{name}: {' '.join(map(str, best_scales(*samples)))}\n")
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(_heading(design))
        for surveyed, rows in groupby(sorted(table.rows, key=lambda row: row.surveyed), lambda row: row.surveyed):
            file.write(f"{_SURVEY}\n" * surveyed)
            for point, *cells, _ in map(astuple, rows):
                writer.writerow(f"{cell:.6g}" if isinstance(cell, float) else cell for cell in (*point, *cells))


def _heading(design: Design) -> list[str]:
    return [*(axis.name for axis in design.axes), *_COLUMNS]


def _distinct(rows: Iterable[Row]) -> tuple[Row, ...]:
    return tuple({(row.point, row.quantity): row for row in rows}.values())


def _row(cells: list[str], count: int, surveyed: bool) -> Row:
    if len(cells) == count + len(_COLUMNS):
        point, (quantity, *numbers, solver, failure) = tuple(map(float, cells[:count])), cells[count:]
        row = Row(point, quantity, *map(float, numbers), solver, failure, surveyed)  # type: ignore[arg-type, call-arg]
        positive, sizes = point[:-1], point[-1:]
        if surveyed and not failure:
            positive = (*positive, row.coarse_sa, row.coarse_sst)
        elif not failure:
            positive, sizes = (*positive, row.sa, row.sst), (*sizes, row.mesh, row.iteration)
        if all(0 < each < math.inf for each in positive) and all(0 <= each < math.inf for each in sizes):
            return row
    raise ValueError(f"the row that starts {','.join(cells[: count + 1])} lacks a value, or has one out of range")
