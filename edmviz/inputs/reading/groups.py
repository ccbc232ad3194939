"""Long tables: the column that says which site or stock each row belongs to."""

from collections import Counter

import pandas as pd

from edmviz.basics.errors import DataError, listing

from .cells import Column
from .headings import names_group


def find(columns: list[Column], numeric: list[Column], index: pd.Index, notes: list[str]) -> Column | None:
    """The column of sites or stocks, if the table holds several series."""
    search = _splitting if index.has_duplicates else _alternating
    if chosen := search(columns, numeric, index):
        found = listing(dict.fromkeys(labels(chosen, [])), 8)
        notes.append(
            f"The table is long, with a series for each {chosen.name!r} ({found}); pass group={chosen.name!r} along with it."
        )
        return chosen
    for column in columns:
        repeats = 1 < len(set(column.cells)) <= len(index) / 2
        if repeats and names_group(column.name) and column not in numeric:
            notes.append(
                f"{column.name!r} varies, but the rows are read as one series; group= would split them."
            )
    return None


def _alternating(columns: list[Column], numeric: list[Column], index: pd.Index) -> Column | None:
    """Sites visited on different days share no time, but they take turns."""
    for column in (c for c in columns if names_group(c.name) and c not in numeric and all(c.cells)):
        visits = pd.Series(column.cells, index).str.lower().sort_index().to_numpy()
        if 1 < len(set(visits)) <= len(index) / 2 < (visits[1:] != visits[:-1]).sum():
            return column
    return None


def _splitting(columns: list[Column], numeric: list[Column], index: pd.Index) -> Column | None:
    """The column that tells repeated times apart."""

    def series(*parts: Column) -> int:
        return len(set(zip(index, *(map(str.lower, part.cells) for part in parts), strict=True)))

    named = [column for column in columns if names_group(column.name)]
    fits = [
        column
        for column in named + [column for column in columns if column not in numeric + named]
        if 1 < len(set(map(str.lower, column.cells))) <= len(index) / 2
        and (series(column) > 1.2 * index.nunique() or (column in named and series(column) == len(index)))
        and (column in named or all(column.cells))
    ]
    if not fits:
        return None
    chosen = next((column for column in fits if series(column) == len(index)), fits[0])
    if series(*fits) == len(index) > 1.2 * series(chosen):
        raise DataError(
            f"Rows that share a time differ in {listing(repr(column.name) for column in fits)}. Join these into "
            f"one column in the file, or give group={chosen.name!r} and merge the rest with edm.regularise."
        )
    return chosen


def labels(column: Column, notes: list[str]) -> list[str]:
    """Each row's group. Labels that differ only in letter case are one."""
    if blank := [line for line, cell in zip(column.lines, column.cells, strict=True) if not cell]:
        raise DataError(
            f"{column.name!r} is blank on line {listing(blank)}. Fill it in on every row, or give skip=."
        )
    spelling: dict[str, str] = {}
    for cell, _ in Counter(column.cells).most_common():
        if spelling.setdefault(cell.lower(), cell) != cell:
            notes.append(f"In {column.name!r}, {cell!r} is taken to be {spelling[cell.lower()]!r}.")
    return [spelling[cell.lower()] for cell in column.cells]
