"""Long tables: the columns that say which site, stock or replicate each row belongs to."""

from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Ints
from edmviz.basics.errors import DataError, listing
from edmviz.basics.unclear import Choice, Unclear

from .cells import Column, rows_of
from .questions import as_option, leave_out, named

GAIN = 1.2  # A column belongs to the group if it tells this many times more rows apart.
MOST_TRIED, MOST_JOINED = 8, 4  # Columns.


def find(columns: list[Column], numeric: list[Column], index: pd.Index, notes: list[str]) -> list[Column]:
    """The columns of sites or stocks, if the table holds several series."""
    by_name = [c for c in columns if c.names_group and c not in numeric]
    if index.has_duplicates:
        chosen = _splitting(columns, [column for column in numeric if not column.names_group], index)
    else:
        chosen = [column for column in by_name if _take_turns(column, index)][:1]
    if chosen:
        members = rows_of(column._replace(cells=labels(column, [])) for column in chosen)
        found = listing(map(" / ".join, dict.fromkeys(members)), 8)
        notes.append(f"The table is long, with a series for each {named(chosen)} ({found}).")
        return chosen
    for column in by_name:
        if column.repeats:
            notes.append(
                f"{column.name!r} varies, but the rows are read as one series, since it is not the group."
            )
    return []


def _codes(column: Column) -> Ints:
    """A number for each different label, in order of appearance."""
    return pd.factorize(pd.Series(column.cells).str.lower())[0]


def _take_turns(sites: Column, index: pd.Index) -> bool:
    """Sites visited on different days share no time, but they take turns."""
    visits = _codes(sites)[index.argsort()]
    changes = int(np.count_nonzero(np.diff(visits)))
    return all(sites.cells) and len(set(visits)) <= len(index) / 2 < changes


def _could_label(column: Column, is_numbered: bool, times: Ints) -> bool:
    """Numbered replicates come back at every time, or in blocks. Measurements do not."""
    codes = _codes(column)
    levels, rows = codes.max() + 1, len(times)
    if not 1 < levels <= rows / 2:
        return False
    if not is_numbered:
        return column.names_group or all(column.cells)
    in_blocks = np.count_nonzero(np.diff(codes)) == levels - 1 and levels <= rows / 5
    in_turn = levels <= np.bincount(times).max() <= rows / 3
    return all(column.cells) and not column.role and (in_turn or in_blocks)


def _splitting(columns: list[Column], numbered: list[Column], index: pd.Index) -> list[Column]:
    """The columns that tell rows with the same time apart. Those `numbered` could as well be measurements."""
    times = pd.factorize(index)[0]
    options = [column for column in columns if _could_label(column, column in numbered, times)]
    options.sort(key=lambda column: (not column.names_group, column in numbered))
    best = _best_sets(options[:MOST_TRIED], numbered, times)
    rivals = {_joined([*map(_codes, parts)]).tobytes(): parts for parts in reversed(best)}
    if len(rivals) > 1:  # A site's name and its code are no rivals: they divide the rows alike.
        raise _which(list(rivals.values())[::-1], times)
    chosen = [column for column in columns if best and column in best[0]]
    for column in chosen:
        if column in numbered and _could_be_months(column, index):
            rest = as_option([other for other in chosen if other is not column])
            monthly = {"time": [index.name, column.name]} | ({"group": rest} if rest else {})
            raise _which([chosen], times, Choice(f"{column.name!r} is the month", monthly))
    return chosen


def _best_sets(options: list[Column], numbered: list[Column], times: Ints) -> list[list[Column]]:
    """The smallest sets of columns that tell the most rows apart."""
    codes, rows = {column.name: _codes(column) for column in options}, len(times)
    best: list[list[Column]] = []
    apart = times.max() + 1  # Rows that the time and the best set tell apart.
    for size in range(1, MOST_JOINED + 1):
        scored = []
        for parts in combinations(options, size):
            series = _joined([codes[part.name] for part in parts])
            told, is_named = _joined([times, series]).max() + 1, all(part.names_group for part in parts)
            gains = told > GAIN * apart or (told == rows and is_named)
            is_sure = told > 0.95 * rows or not any(part in numbered for part in parts)
            if gains and is_sure and series.max() < rows / 2:
                scored.append(((told, is_named, -series.max()), list(parts)))
        if scored:
            top = max(score for score, _ in scored)
            apart, best = top[0], [parts for score, parts in scored if score == top]
        if apart == rows:
            break
    return best


def _joined(codes: list[Ints]) -> Ints:
    """A number for each different combination, in order of appearance."""
    joined = codes[0]
    for more in codes[1:]:
        joined = pd.factorize(joined * (more.max() + 1) + more)[0]
    return joined


def _could_be_months(column: Column, index: pd.Index) -> bool:
    months = {cell.lstrip("0") for cell in column.cells} == {str(month) for month in range(1, 13)}
    return months and index.dtype.kind == "i" and index.min() > 1000


def _which(sets: list[list[Column]], times: Ints, *others: Choice) -> Unclear:
    shared = np.flatnonzero(times == np.bincount(times).argmax())
    lines = list(dict.fromkeys(sets[0][0].lines_of(shared)))
    choices = [
        Choice(f"There is a series for each {named(each)}", {"group": as_option(each)}) for each in sets
    ]
    cause = f"Several rows share a time, as on line {listing(lines)}. What tells them apart?"
    return Unclear(cause, [*choices, *others], lines)


def labels(column: Column, notes: list[str]) -> list[str]:
    """Each row's group. Labels that differ only in letter case are one."""
    if blank := sorted({line for line, cell in zip(column.lines, column.cells, strict=True) if not cell}):
        cause = f"{column.name!r} is blank on line {listing(blank)}. Fill it in on every row of the file."
        raise DataError(cause) if 2 * len(blank) > len(column.cells) else leave_out(cause, blank)
    spelling: dict[str, str] = {}
    for cell, _ in Counter(column.cells).most_common():
        if spelling.setdefault(cell.lower(), cell) != cell:
            notes.append(f"In {column.name!r}, {cell!r} is taken to be {spelling[cell.lower()]!r}.")
    return [spelling[cell.lower()] for cell in column.cells]
