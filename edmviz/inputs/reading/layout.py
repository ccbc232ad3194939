"""Find the table among the rows: its body, and the titles, totals and footnotes around it."""

import re
from bisect import bisect
from collections import Counter
from itertools import groupby

from edmviz.basics.errors import DataError, listing

from .across import times_across
from .cells import Column, Row, all_differ, is_missing, is_value, rows_in_use
from .header import PROSE, Header, Shape
from .headings import PARTS_OF_YEAR, SUMMARY, names_time
from .limits import MOST_CELLS, MOST_COLUMNS, too_large
from .questions import NOTES, TOTALS, leave_out, named, note_left_out, quoted


def columns_of(rows: list[Row], header: Header, skipped: set[int], notes: list[str]) -> list[Column]:
    """The table's columns, without empty ones. Every row that is left out is reported."""
    titles = {row.line for row in rows if row.line < min(header.lines, default=0)}
    below = [row for row in rows if row.line > header.end and row is not header.units]
    totals = _totals(below, header)
    remarks = _remarks([row for row in below if row.line not in totals], header)
    if header.units:
        units = listing(filter(None, header.units.cells))
        notes.append(f"Line {header.units.line} gives the units: {units}.")
    note_left_out(NOTES, titles | remarks, notes)
    note_left_out(TOTALS, totals, notes)
    body = [row for row in below if row.line not in totals and row.line not in remarks]
    columns = _block_titles(rows, header, body, notes) + _cut(header.names, body, notes)
    columns = _filled_down(_told_apart(columns, notes), notes)
    if len(columns) == 1:
        return [_with_blanks(columns[0], skipped | {row.line for row in rows}, notes)]
    return columns


def _block_titles(rows: list[Row], header: Header, body: list[Row], notes: list[str]) -> list[Column]:
    """Where the header comes again under each site's name, a column of those names."""
    tops = [i for i, row in enumerate(rows) if header.rows and row.cells == header.rows[0].cells]
    if len(tops) < 2 or not tops[0]:
        return []
    titles = {rows[i].line: " ".join(filter(None, rows[i - 1].cells)) for i in tops}
    if not all_differ(titles.values()) or any(header.shape.is_data(rows[i - 1]) for i in tops):
        return []
    starts = sorted(titles)
    cells = [titles[starts[bisect(starts, row.line) - 1]] for row in body]
    notes.append(
        "The header comes again under several titles, and a column called 'block' holds each row's title."
    )
    return [Column("block", cells, [row.line for row in body])]


def _totals(rows: list[Row], header: Header) -> set[int]:
    """The lines that have a word such as "Total" in place of their time."""
    names, numeric = header.names, header.shape.numeric
    time = next((j for j in numeric if j < len(names) and names_time(names[j])), numeric[0])
    labels = {row.line: row.cells[: time + 1] for row in rows if not is_value(row.cell(time))}
    return {line for line, cells in labels.items() if any(map(_is_summary, cells))}


def _is_summary(cell: str) -> bool:
    return SUMMARY.fullmatch(cell) is not None and not is_missing(cell)


def _remarks(rows: list[Row], header: Header) -> set[int]:
    """The lines below the header that are not data. A doubtful row stays, to be refused by name later."""
    names, shape, headings = header.names, header.shape, [row.cells for row in header.rows]
    first = next((row.line for row in rows if _is_data(row, shape)), None)
    if first is None:
        raise DataError(
            "There are no rows of data below the header. Check the file, and which line is the header."
        )
    last = next(row.line for row in reversed(rows) if _is_data(row, shape))
    timeless = 0 not in shape.numeric and len(names) > 1 and not any(map(names_time, names))

    def is_remark(row: Row) -> bool:
        if row.is_comment or (row.cells in headings and (len(names) > 3 or not shape.is_data(row))):
            return True
        if row.is_blank:
            return False
        if timeless and len(row.cells) >= len(names) and row.cells[0] and not PROSE.fullmatch(row.cells[0]):
            return False  # Such as "sample 4, NA". With no times, it holds the later rows in their places.
        if len(names) == 1 == len(row.cells) and row.line < first:
            return False  # Such as "about 12", under the heading of a lone column.
        if not any(map(is_value, row.cells)):
            inside = first < row.line < last or len(names) == 1 == len(row.cells[0].split())
            return not inside or len(shape.filled(row)) < len(shape.numeric)
        return not first <= row.line <= last and _is_footnote(row, shape)

    return {row.line for row in rows if is_remark(row)}


def _is_data(row: Row, shape: Shape) -> bool:
    return shape.is_data(row) and not _is_footnote(row, shape)


def _is_footnote(row: Row, shape: Shape) -> bool:
    """Such as "Source: Smith et al., 2020", or "1, Estimated from logbooks", where numbers should be."""
    first, cells = row.first, shape.filled(row)
    if len(first) == 1 and first.isdigit():
        dated = 2 * sum(count for cell, count in shape.firsts.items() if len(cell) > 3) > shape.firsts.total()
        words = [cell for cell in cells if PROSE.fullmatch(cell) and not is_value(cell)]
        return dated and bool(words) and cells == [first, *words]
    has_values = sum(map(is_value, cells)) >= max(len(shape.numeric) - 1, 1)
    if has_values and re.fullmatch(r"[^:]*\d{4}[^:]*", first):
        return False  # Such as "about 1995 or so", with its values.
    is_prose = PROSE.fullmatch(first) and not is_value(first) and not re.match(r"\d{4}", first)
    misfit = shape.firsts[first] == 1 and (len(row.cells) <= shape.numeric[-1] or ":" in first)
    return bool(is_prose) and (first in cells or misfit)


def _has_row_names(names: list[str], body: list[Row]) -> bool:
    """Whether the header is one short because R's write.table gives row names no heading."""
    firsts = [row.cells[0] for row in body]
    one_longer = all(len(row.cells) == len(names) + 1 and row.cells[-1] for row in body)
    if not names or not one_longer or not all_differ(firsts):
        return False
    if not names_time(names[0]):
        return True
    seconds = [row.cells[1] for row in body]  # The times must be here, and not in the first column.
    counting = all(cell.isdecimal() for cell in seconds) and seconds == sorted(seconds, key=int)
    first_dated, second_dated = (is_value(cell) and len(cell) > 3 for cell in (firsts[0], seconds[0]))
    return firsts == seconds or (not first_dated and (second_dated or counting))


def _cut(names: list[str], body: list[Row], notes: list[str]) -> list[Column]:
    """The body as named columns."""
    if _has_row_names(names, body):
        names = ["", *names]
        notes.append("The header is one name short, so the first column is taken to be R's row names.")
    if not names:
        notes.append("There is no header, so the columns are called 'column 1', 'column 2' and so on.")
    width = len(names) or Counter(len(row.cells) for row in body).most_common(1)[0][0]
    _check_width(body, width)
    if short := [row.line for row in body if any(names[len(row.cells) :])]:
        notes.append(f"Line {listing(short)} ends early; its last cells are taken as blank.")
    lines = [row.line for row in body]
    across = times_across(names)  # A month with no samples keeps its place.
    columns: list[Column] = []
    for j, name in enumerate(names or [""] * width):
        if any(cells := [row.cell(j) for row in body]) or (across and j in across.times):
            spare = f"column {len(columns) + 1}" if columns or not names else ""
            columns.append(Column(name or spare, cells, lines))
        elif name:
            notes.append(f"Column {name!r} is empty, and was left out.")
    if len(columns) == 1 < sum(map(bool, names)) and names_time(columns[0].name):
        raise DataError(f"Every column but {columns[0].name!r} is empty, so there is nothing to analyse.")
    return columns


def _check_width(body: list[Row], width: int) -> None:
    if width * len(body) > MOST_CELLS or width > MOST_COLUMNS:
        raise too_large(f"it has {len(body):,} rows of {width:,} columns")
    if wide := [row for row in body if any(row.cells[width:])]:
        cause = (
            f"Line {wide[0].line} has more cells than the {width} in the header: "
            f"{quoted(filter(None, wide[0].cells))}. If a number or a note holds the separator, put it in quotes; "
            "if a column has no heading, give it one."
        )
        raise DataError(cause) if 2 * len(wide) > len(body) else leave_out(cause, [row.line for row in wide])


def _told_apart(columns: list[Column], notes: list[str]) -> list[Column]:
    """A heading that comes again, as in "SSB, High, Low", takes the name of the column that it follows."""
    counts = Counter(column.name for column in columns)
    kept: dict[str, Column] = {}
    owner, renamed = "", []
    for column in columns:
        name = column.name
        if counts[name] == 1:
            owner = "" if names_time(name) or column.names_group else name
            kept[name] = column
        elif not names_time(name) or len(name) == 1:
            stem = name = f"{owner} {name}".strip()
            copy = 1
            while name in kept or counts[name] == 1:
                copy += 1
                name = f"{stem} ({copy})"
            kept[name] = column._replace(name=name)
            renamed.append(kept[name])
        elif name not in kept:
            kept[name] = column
        elif kept[name].cells == column.cells:
            notes.append(f"A second column {name!r} only repeats the first, and was left out.")
        else:
            raise DataError(
                f"More than one column is called {name!r}, and their times differ. If these are tables side by "
                "side, put each in a file or sheet of its own."
            )
    if renamed:
        notes.append(f"Some headings are repeated, so those columns are called {named(renamed)}.")
    return list(kept.values())


def _filled_down(columns: list[Column], notes: list[str]) -> list[Column]:
    """A site or a year in a merged cell is written once, at the top of its rows."""
    if len(columns) < 3:
        return columns
    divided = any(column.role in PARTS_OF_YEAR for column in columns)
    result = []
    for column in columns:
        is_site = column.names_group or (column is columns[0] and not is_value(column.cells[0]))
        if (is_site or (divided and column.role == "year")) and _is_merged(column):
            notes.append(f"In {column.name!r}, a blank cell is taken to repeat the one above it.")
            cells = [*column.cells]
            for i, used in enumerate(rows_in_use(columns)):
                if used and not cells[i]:
                    cells[i] = cells[i - 1]
            column = column._replace(cells=cells)
        result.append(column)
    return result


def _is_merged(column: Column) -> bool:
    written = [cell for cell in column.cells if cell]
    each_once = len(list(groupby(written))) == len(written)
    return bool(column.cells[0]) and each_once and 2 <= len(written) <= len(column.cells) / 2


def _with_blanks(column: Column, written: set[int], notes: list[str]) -> Column:
    """In a file of one column, an empty line is an empty cell, unless the whole file is double-spaced."""
    blank = set(range(column.lines[0], column.lines[-1])) - written
    if not blank or all(line + 1 in blank for line in column.lines[:-1]):
        return column
    notes.append(f"Line {listing(sorted(blank))} is empty, and is taken as a missing value.")
    cells, lines = dict(zip(column.lines, column.cells, strict=True)), sorted({*column.lines, *blank})
    return Column(column.name, [cells.get(line, "") for line in lines], lines)
