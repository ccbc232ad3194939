"""`read_table`: a spreadsheet to a DataFrame indexed by time."""

import math
import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import IO, Any, Literal

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Ints
from edmviz.basics.checks import names_of, number, one_of, several, whole
from edmviz.basics.errors import DataError, listing, warn
from edmviz.basics.unclear import Unclear
from edmviz.times.questions import odd_lines

from . import clock, groups
from .cells import Column, is_missing, rows_in_use, tidy
from .grid import Grid, content_of, grid_of
from .header import Header, header_of
from .index import index_of
from .layout import columns_of
from .numbers import CENSORED, NumberReader, decimal_marks, is_numeric, no_numbers
from .questions import Told, as_option, completed, note_left_out
from .turning import transposed, turned


@checks_names
def read_table(
    path: str | os.PathLike[str] | IO[Any],
    *,
    time: str | Sequence[str] | Literal[False] | None = None,
    group: str | Sequence[str] | Literal[False] | None = None,
    columns: Sequence[str] | None = None,
    dayfirst: bool | None = None,
    time_as: str | None = None,
    century: int | None = None,
    decimal: str | None = None,
    missing: Iterable[str | float] = (),
    keep: Iterable[float] = (),
    censored: str | None = None,
    sheet: str | None = None,
    header: int | None = None,
    skip: Iterable[int] = (),
    sep: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV or Excel file of up to 20 MB, sorted and indexed by time.

    What was assumed is said in a warning, and kept in `.attrs["assumed"]`. Where the file could mean two
    things, the error names the cell and the argument below that settles it.

    Args:
        time: The time column; or year, month and perhaps day columns in a list; or False to number the rows.
        group: The column of sites or stocks in a long table, or a list of columns, or False for none. They
            stay columns; `.attrs["group"]` names them.
        columns: Read only these, beside the time and the group.
        dayfirst: Whether 03/04/2020 is 3 April.
        time_as: How a doubtful time is written: "year-quarter", "year-month", "year-week" or "year-day" (2001-02),
            "split-year" (2001/02), "year-month-day" (01-02-03) or "number" (2001.02). A year that runs from
            October 2001 is a "split-year" if it is called 2001, and a "year-ending" if it is called 2002.
        century: The century that the earliest two-digit year is in, such as 1900; 0 leaves them as written.
        decimal: "." or ",".
        missing: More spellings of missing, such as -999 or "trace"; or "count: -1", for one column alone.
        keep: Values that look like missing-value codes but are real.
        censored: Read "<0.5" as "half" of the limit, as the "limit", as "zero" or as "missing".
        sheet: The name of the Excel sheet.
        header: The line that names the columns, counting from 1; 0 if there is none.
        skip: Lines to leave out.
        sep: The character between columns; " " for any run of spaces.
        encoding: Such as "cp1250", if accented letters come out wrong.
    """
    one_of("decimal mark", decimal, [None, ".", ","])
    one_of("reading of limits called", censored, [None, *CENSORED])
    missing, keep = several(missing), several(keep)
    skip = [whole("Each line in skip", line) for line in several(skip, "skip", 10**6)]
    real = [number("Each value in keep", value, -math.inf) for value in keep]
    told = Told(time=time, group=group, columns=columns, dayfirst=dayfirst, time_as=time_as, century=century)
    notes, skipped = told.notes, set(skip)
    note_left_out("asked", skipped, notes)
    grid, top = Grid([]), Header()
    try:
        grid = grid_of(content_of(path), skipped, notes, sheet=sheet, sep=sep, encoding=encoding)
        rows = [row for row in grid.rows if row.line not in skipped]
        if header is None and (upright := transposed(rows, notes)):
            written = upright
        else:
            top = header_of(rows, header, notes)
            written = columns_of(rows, top, skipped, notes)
            upright = turned(written, [row for row in rows if row.line <= top.end], told)
        spelt = {_spelling(code) for code in [*missing, grid.fill]}
        reader = NumberReader(notes, grid.sep, decimal=decimal, missing=spelt, keep=real, censored=censored)
        table, members = _table(upright or written, told, reader)
    except Unclear as asked:
        asked.cause = f"{grid.caution} {asked.cause}".lstrip()
        given = {"missing": missing, "keep": keep, "skip": skip}
        raise completed(asked, grid.rows, top.lines, given) from None
    except DataError as error:
        raise DataError(f"{grid.caution} {error}".lstrip()) from None
    table = _in_order(table, members, notes)
    if upright:
        table = _without_empty_ends(table, members, notes)
    assumed = list(dict.fromkeys(filter(None, [grid.caution, *notes])))
    table.attrs |= {"assumed": assumed, "group": as_option(members)}
    if units := _units(top, list(table.columns)):
        table.attrs["units"] = units
    if assumed:
        warn(" ".join(["Reading the file:", *assumed]))
    return table


def _table(columns: list[Column], told: Told, reader: NumberReader) -> tuple[pd.DataFrame, list[Column]]:
    """The columns as time, groups, numbers and text; and those that make the group."""
    index, others = _take_time(columns, told)
    numeric = [column for column in others if is_numeric(column, reader.missing)]
    if told.group is None:
        members = groups.find(others, numeric, index, told.notes)
    else:
        members = [] if told.group is False else _named(others, map(str, names_of("group", told.group)))
    sites = {column.name: groups.labels(column, told.notes) for column in members}
    series = pd.DataFrame(sites).groupby(list(sites)).indices.values() if members else []

    asked = others if told.columns is None else _named(columns, several(told.columns))
    names = {column.name for column in asked} - sites.keys()
    wanted = [column for column in others if column.name in names]
    measured = [column for column in numeric if column.name in names]
    if not measured:
        raise no_numbers(wanted or columns, reader.missing)
    marks = {mark for column in numeric for mark in decimal_marks(column)}
    reader = replace(reader, elsewhere=marks, names=[column.name for column in measured])
    numbers = reader.read(measured, [np.asarray(rows) for rows in series])
    text = {c.name: [cell or None for cell in c.cells] for c in wanted if c.name not in numbers}
    data = {**sites, **numbers, **text}
    table = pd.DataFrame({column.name: data[column.name] for column in others if column.name in data}, index)
    if lines := odd_lines(table, list(sites), others[0].lines):
        table.attrs["lines"] = lines
    return table, members


def _take_time(columns: list[Column], told: Told) -> tuple[pd.Index, list[Column]]:
    """The index, and the columns that remain."""
    if told.time is None:
        columns = clock.join_hours(columns, told.notes)
        parts = clock.find(columns, told) if len(columns) > 1 else []
    else:
        parts = [] if told.time is False else _named(columns, several(told.time))
    others = [column for column in columns if column not in parts]
    if len(columns) > 1 and columns[0] not in parts and clock.is_row_names(columns[0]):
        told.notes.append("The first column only numbers the rows, and was left out.")
        others = others[1:]
    others = [column._replace(name=column.name or "row") for column in others]
    if not parts:
        told.notes.append("There is no time column, so the rows are numbered from 1.")
        return pd.RangeIndex(1, len(columns[0].cells) + 1, name="t"), others
    if told.time is None and len(parts) == 1 and parts[0].role not in ("year", "date"):
        source = repr(parts[0].name) if parts[0].name else "the first column"
        told.notes.append(f"The time is taken from {source}.")
    used = rows_in_use(parts + others)
    return index_of([c.only(used) for c in parts], told), [c.only(used) for c in others]


def match(name: str, names: Collection[str]) -> str:
    """The column that `name` means, allowing for letter case and stray spaces."""
    close = [each for each in names if each.lower() == tidy(str(name)).lower()]
    return close[0] if len(close) == 1 else one_of("column", name, names)


def _named(columns: list[Column], names: Iterable[str]) -> list[Column]:
    by_name = {column.name: column for column in columns}
    return [by_name[match(name, by_name)] for name in names]


def _spelling(code: object) -> str:
    return tidy(repr(float(code)).removesuffix(".0") if isinstance(code, float) else str(code)).lower()


def _units(header: Header, columns: list[str]) -> dict[str, str]:
    cells = zip(header.names, header.units.cells if header.units else [], strict=False)
    return {name: unit.strip("()[]") for name, unit in cells if name in columns and not is_missing(unit)}


def _series(table: pd.DataFrame, members: list[Column]) -> Ints:
    """The number of each row's series."""
    if not members:
        return np.zeros(len(table), dtype=int)
    return table.reset_index(drop=True).groupby([column.name for column in members]).ngroup().to_numpy()


def _in_order(table: pd.DataFrame, members: list[Column], notes: list[str]) -> pd.DataFrame:
    keys = pd.DataFrame({"series": _series(table, members), "time": table.index})
    if not keys.groupby("series")["time"].is_monotonic_increasing.all():
        notes.append("The rows were sorted, oldest first.")
    if keys.duplicated().any():
        repeated = listing(keys["time"][keys.duplicated()].drop_duplicates())
        notes.append(f"Some times appear twice ({repeated}). Nothing was merged.")
    return table.iloc[keys.sort_values(["series", "time"], kind="stable").index]


def _without_empty_ends(table: pd.DataFrame, members: list[Column], notes: list[str]) -> pd.DataFrame:
    """A table that was turned has cells for times before a series began and after it ended. They are not gaps."""
    by_series = table.select_dtypes("number").max(axis=1).groupby(_series(table, members))
    inside = by_series.ffill().notna().to_numpy() & by_series.bfill().notna().to_numpy()
    if inside.all() or not inside.any():
        return table
    empty = listing(table.index[~inside].unique())
    notes.append(f"Left out, as empty before the first value or after the last: {empty}.")
    return table[inside]
