"""Turn a table whose times run along the top, so that they run down a column."""

from collections import Counter

from edmviz.basics.errors import DataError, listing

from .across import Across, months_in, times_across
from .cells import Column, Row, all_differ, is_number, is_value, rows_in_use, rows_of
from .headings import PARTS_OF_YEAR, TOTAL, names_time, words
from .limits import MOST_CELLS
from .matrix import as_one_series, unnamed_months
from .numbers import is_numeric
from .questions import NOTES, TOTALS, Told, lowered, note_left_out, note_timeless
from .times import holds_dates, holds_years


def transposed(rows: list[Row], notes: list[str]) -> list[Column] | None:
    """A whole table on its side, with headings such as "year" and "month" down its first column."""
    if not any(names_time(row.cells[0]) and is_value(row.cell(1)) for row in rows[:20]):
        return None
    full = [row for row in rows if 2 * sum(map(is_value, row.cells[1:])) > len(row.cells) > 5]
    if len(full) < 2 or not names_time(full[0].cells[0]) or times_across(full[0].cells):
        return None
    inside = [row for row in rows if full[0].line <= row.line <= full[-1].line]
    names = [row.cells[0] for row in inside]
    well_named = all(names) and all_differ(names) and not any(is_value(row.cells[0]) for row in full)
    if not well_named or len(full[0].cells) * len(inside) > MOST_CELLS:
        return None
    note_left_out(NOTES, {row.line for row in rows} - {row.line for row in inside}, notes)
    notes.append(f"The times run along line {full[0].line}, so the table was turned to give each a row.")
    places = range(1, max(len(row.cells) for row in inside))
    return [Column(row.cells[0], [row.cell(j) for j in places], [row.line] * len(places)) for row in inside]


def turned(columns: list[Column], top: list[Row], told: Told) -> list[Column] | None:
    """The table with a row for each time; None if it has that already. `top` ends with the header.

    To name a column that turning would remove is to want the table as written.
    """
    across = times_across([column.name for column in columns]) if top else unnamed_months(columns)
    if across is None or told.time is False or not is_numeric(across.stacked([c.head(99) for c in columns])):
        return None
    asked, used = lowered(told.columns) | lowered(told.time), rows_in_use(columns)
    if not any(used) or any(column.name.lower() in asked for column in across.beneath(columns)):
        return None
    columns = [column.only(used) for column in columns]
    if across.kind in ("year", "date"):
        return _from_times(columns, across, top[-1].line, told)
    return as_one_series(columns, across, top, told)


def _from_times(columns: list[Column], across: Across, line: int, told: Told) -> list[Column] | None:
    """Years or dates along the top. A row that is a site joins a long table; any other becomes a column."""
    first, sides, parts = columns[0], across.beside(columns), []
    if across.kind == "year":
        sides = [_as_part_of_year(column) if column is first else column for column in sides]
        parts = [column for column in sides if column.role in PARTS_OF_YEAR]
    others = [column for column in sides if column not in parts]
    if any(_tells_time(column, column is first) for column in others):
        return None  # The time runs down the side, so the headings only name cohorts or the like.
    labels = [c for c in others if c is first or told.is_group(c) or c.names_group or not is_numeric(c)]
    used = _without_totals([*parts, *labels], first.lines, told.notes)
    columns, parts, labels = ([c.only(used) for c in each] for each in (columns, parts, labels))

    sites = [c for c in labels if (told.is_group(c) if lowered(told.group) else _names_sites(c))]
    naming = [c for c in labels if c not in sites and (c.distinct > 1 or not (sites or parts))]
    if sites and not parts and all_differ(rows_of(sites)):
        sites, naming = labels, []  # Each row is a site of its own, which the other labels describe.
    keys = rows_of(sites + parts) or [()] * sum(used)
    names, naming = _series_names(naming, keys, columns[0].lines, across.stem or "value")
    kept = {column.name for column in parts + sites + naming}
    note_timeless([column for column in sides if column.name not in kept], told.notes)
    if len(set(keys)) * len(set(names)) > 4 * len(keys) + 10_000 / len(across.times):
        raise DataError(
            f"Few sites share a {naming[0].name!r}. Remove that column from the file, or join the two."
        )

    result = _long(columns, across, line, sites + parts, names)
    run = f"The {across.kind}s run along line {line}"
    if not all_differ([column.name for column in result]):
        raise DataError(f"{run}, but a row is named like a heading. Rename it.")
    told.notes.append(f"{run}, so the table was turned to give each a row.")
    return result


def _long(
    columns: list[Column], across: Across, line: int, labels: list[Column], names: list[str]
) -> list[Column]:
    """A row for each time under each set of `labels`, and a column for each of the old rows' `names`."""
    keys, lines = rows_of(labels) or [()] * len(names), columns[0].lines
    first_line: dict[tuple[str, ...], int] = {}
    for key, own in zip(keys, lines, strict=True):
        first_line.setdefault(key, own)
    rows = [(key, j) for key in first_line for j in across.times]
    result = [Column(across.kind, [across.times[j] for _, j in rows], [line] * len(rows))]
    for k, label in enumerate(labels):
        result.append(Column(label.name, [key[k] for key, _ in rows], [first_line[key] for key, _ in rows]))
    old_row = {pair: i for i, pair in enumerate(zip(keys, names, strict=True))}
    for name in dict.fromkeys(names):
        found = [(old_row.get((key, name)), j) for key, j in rows]
        cells = ["" if i is None else columns[j].cells[i] for i, j in found]
        result.append(Column(name, cells, [line if i is None else lines[i] for i, _ in found]))
    return result


def _tells_time(column: Column, is_first: bool) -> bool:
    if holds_dates(column) or holds_years(column):
        return is_first or column.role is not None
    return is_first and column.role is not None and is_numeric(column)


def _as_part_of_year(column: Column) -> Column:
    """Months down the side, whatever their heading and language."""
    distinct = list(dict.fromkeys(column.cells))
    months = months_in(distinct)
    if months is None or (all(map(is_number, distinct)) and column.name and not column.role):
        return column
    numbers = {distinct[i]: month for i, month in months.times.items()}
    return Column("month", [numbers.get(cell, cell) for cell in column.cells], column.lines)


def _names_sites(column: Column) -> bool:
    return column.names_group and "species" not in words(column.name) and column.distinct > 1


def _without_totals(labels: list[Column], lines: list[int], notes: list[str]) -> list[bool]:
    """Which rows to use. A lone row may be called "total catch", but a "Total" of several rows is no series."""
    totals = {lines[i] for column in labels for i in column.where(TOTAL.fullmatch)}
    if len(lines) < 3 or len(totals) == len(lines):
        totals = set()
    note_left_out(TOTALS, totals, notes)
    return [line not in totals for line in lines]


def _series_names(
    naming: list[Column], keys: list[tuple[str, ...]], lines: list[int], spare: str
) -> tuple[list[str], list[Column]]:
    """A name for each row, from as few of its labels as tell it from the others; and those labels."""
    if not naming and all_differ(keys):
        return [spare] * len(keys), []
    if not naming and not keys[0]:
        return [f"line {line}" for line in lines], []
    names, unnamed = [""] * len(keys), lines
    for count, column in enumerate(naming, 1):
        cells = [f"{column.name} {cell}" if is_number(cell) else cell for cell in column.cells]
        names = [f"{name} {cell}".strip() for name, cell in zip(names, cells, strict=True)]
        uses = Counter(zip(keys, names, strict=True))
        unnamed = [lines[i] for i, name in enumerate(names) if not name or uses[keys[i], name] > 1]
        if not unnamed:
            return names, naming[:count]
    raise DataError(
        f"Line {listing(unnamed)} needs a name of its own, since each row is a series. Give it one."
    )
