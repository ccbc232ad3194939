"""Find the header among the rows, and give each column a name of its own."""

import calendar
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import accumulate, takewhile
from typing import NamedTuple

from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError, listing
from edmviz.basics.unclear import Choice, Unclear

from .across import times_across
from .cells import Row, all_differ, is_missing, is_value
from .headings import are_units, is_unit, names_group, names_time
from .questions import quoted

ENOUGH = 2000  # Rows to judge the columns by.
NO_ROWS = "No rows of numbers were found. Save the table alone, with a heading on each column."
PROSE = re.compile(r"[*†‡]\s*\w.*|.*\w:( .*)?|(\S+ ){2,}\S+")


@dataclass(frozen=True)
class Shape:
    """Which columns hold numbers or dates, and so what a row of data looks like."""

    numeric: list[int]
    firsts: Counter[str]  # How many rows start with each cell.

    def filled(self, row: Row) -> list[str]:
        """What the row has in those columns."""
        return [cell for j in self.numeric if not is_missing(cell := row.cell(j))]

    def is_data(self, row: Row) -> bool:
        """Whether it has at least as many values as words there, and no heading such as "year"."""
        cells = self.filled(row)
        words = [cell for cell in cells if not is_value(cell)]
        heading = row.is_comment or any(len(word) > 1 and names_time(word) for word in words)
        return bool(cells) and not heading and 2 * len(words) <= len(cells)

    def is_plain(self, row: Row) -> bool:
        """Whether it is data beyond doubt: values alone, and more than a lone one."""
        cells = self.filled(row)
        return len(cells) >= min(2, len(self.numeric)) and all(map(is_value, cells)) and not row.is_comment


@dataclass(frozen=True)
class Header:
    """The rows that name the columns, if any do, and the shape of the data beneath."""

    shape: Shape = field(default_factory=lambda: Shape([], Counter()))
    rows: list[Row] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    units: Row | None = None

    @property
    def lines(self) -> list[int]:
        """Where it is in the file."""
        return [row.line for row in self.rows]

    @property
    def end(self) -> int:
        """Its last line; 0 if there is no header."""
        return max(self.lines, default=0)


def header_of(rows: list[Row], line: int | None, notes: list[str]) -> Header:
    """The header on that line, or else wherever it seems to be."""
    shape = _shape_of(rows)
    top = _find_header(rows[: 2 * ENOUGH], shape) if line is None else _header_on(rows, line)
    if top is None:
        return Header(shape)
    spelt_out = _with_month_names(rows[top].cells)
    block = [rows[top]] if spelt_out else _block(rows, top, shape)
    names = spelt_out or _joined(block)
    if len(block) > 1:
        notes.append(f"The columns are named from line {listing(row.line for row in block)} together.")
    if block[0].is_comment and len(names[0]) > 1:
        names[0] = names[0].lstrip("# ")
    beneath = _wordy_run(rows[rows.index(block[-1]) + 1 :][:3], shape)
    units = max(filter(_gives_units, reversed(beneath)), key=lambda row: are_units(row.cells), default=None)
    return Header(shape, block, names, units)


def _shape_of(rows: list[Row]) -> Shape:
    sample = rows[:ENOUGH] + rows[ENOUGH :: len(rows) // ENOUGH + 1]
    counts = Counter(j for row in sample for j, cell in enumerate(row.cells) if is_value(cell))
    if not counts:
        raise DataError("No numbers were found in the file. Check that it is the right one.")
    texts = Counter(j for row in sample for j, cell in enumerate(row.cells) if not is_missing(cell))
    # A few of a column's words are its headings, which in a short column can outnumber its values.
    numeric = sorted(j for j, count in counts.items() if 2 * count >= texts[j] - 2 and 4 * count >= texts[j])
    if not numeric:
        raise DataError(NO_ROWS)
    return Shape(numeric, Counter(row.first for row in rows))


def _with_month_names(cells: list[str]) -> list[str] | None:
    """Headings that run J, F, M, A, M, J would otherwise be told apart as repeats."""
    initials = "".join(cell.upper() if len(cell) == 1 else " " for cell in cells)
    found = re.search("[JEG]FMAM[JG][JL]ASOND", initials)
    return [*cells[: found.start()], *calendar.month_abbr[1:], *cells[found.end() :]] if found else None


def _gives_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if not is_missing(cell)]
    return (any(map(is_unit, cells)) or not row.cells[0]) and not row.is_comment


def _wordy_run(rows: list[Row], shape: Shape) -> list[Row]:
    """The first rows, for as long as they could be part of a header."""
    return list(takewhile(lambda row: not shape.is_data(row) and not row.is_blank, rows))


def _block(rows: list[Row], top: int, shape: Shape) -> list[Row]:
    """The header's row, with its neighbours if it takes them to give each column a name of its own."""
    row = rows[top]
    above = _wordy_run(rows[max(top - 2, 0) : top][::-1], shape)
    above = list(takewhile(lambda row: any(row.cells[1:]), above))  # A title names no column.
    below = _wordy_run(rows[top + 1 : top + 3], shape)
    corner = above[0].cell(0) if above and not row.cells[0] else ""
    named_in_corner = len(corner.split()) < 3 and (names_time(corner) or names_group(corner))
    if _names_all(row.cells, shape) and not named_in_corner:
        return [row]
    for up, down in ((1, 0), (0, 1), (2, 0), (1, 1), (0, 2)):
        block = [*above[:up][::-1], row, *below[:down]]
        if len(block) > 1 and _names_all(_joined(block), shape):
            return block
    return [row]


def _names_all(names: list[str], shape: Shape) -> bool:
    blank = [j for j in shape.numeric if 0 < j < len(names) and not names[j]]
    return not blank and all_differ([name for name in names if name])


def _joined(block: list[Row]) -> list[str]:
    """Each column's headings, top to bottom. A merged cell is written once, and spans the blanks to its right."""
    *upper, last = block
    across = times_across(last.cells)  # A banner over the years adds nothing to them.
    names = []
    spanning = [""] * len(upper)
    for j in range(max(len(row.cells) for row in block)):
        for level, row in enumerate(upper):
            if row.cell(j) or not any(lower.cell(j) for lower in block[level + 1 :]):
                spanning[level:] = [row.cell(j)] + [""] * (len(upper) - level - 1)
        own = last.cell(j)
        stands_alone = (names_time(own) and not is_unit(own)) or (across and j in across.times)
        parts = [own] if stands_alone else [*spanning, own]
        names.append(" ".join(dict.fromkeys(filter(None, parts))))
        spanning = ["" if names_time(cell) else cell for cell in spanning]
    return names


def _header_on(rows: list[Row], line: int) -> int | None:
    found = [i for i, row in enumerate(rows) if row.line == line]
    if whole("header", line, 0) and not found:
        raise DataError(
            f"Line {line} cannot be the header: it has nothing on it. Count from 1; 0 means no header."
        )
    return found[0] if found else None


class Merit(NamedTuple):
    """A row's claims to be the header, the weightiest first."""

    loses_little: bool  # At most one row of data lies above it.
    names_time: bool  # It names nearly every column, and one as a time.
    names_columns: bool  # It names nearly every column, and is not a row of units.
    keeps: int  # Minus the rows of data above it.
    wordy: bool
    names: int  # Of columns of values.
    uncommented: bool


def _merit(row: Row, lost: int, shape: Shape) -> Merit:
    """`lost` rows of data would lie above this row, were it the header."""
    cells, wanted = shape.filled(row), len(shape.numeric)
    full = len(cells) >= max(wanted - 1, min(2, wanted))
    indented = not row.cell(shape.numeric[0])  # Then "t" is tonnes.
    timed = any(names_time(cell) and not (indented and is_unit(cell)) for cell in row.cells)
    units = all(is_unit(cell) for cell in row.cells if cell)
    wordy = not any(map(is_value, cells))
    return Merit(lost < 2, full and timed, full and not units, -lost, wordy, len(cells), not row.is_comment)


def _find_header(rows: list[Row], shape: Shape) -> int | None:
    """The position of the row that best names the columns, of those above the data."""
    if (along := _row_of_times(rows)) is not None:
        return along
    data = {i for i, row in enumerate(rows) if shape.is_data(row)}
    if not data:
        raise DataError(NO_ROWS)
    # The body has begun by the first run of values alone. Above it may be such rows as "Station:, 12".
    plain = [shape.is_plain(row) for row in rows]
    start = next((i for i in range(max(data)) if all(plain[i : i + 3])), max(data))
    lost = [0, *accumulate(plain)]
    above = [i for i in range(start) if i not in data and not rows[i].is_blank]
    merits = {i: _merit(rows[i], lost[i], shape) for i in above}
    best = max(merits, key=lambda i: (merits[i], i), default=None)
    if best is None or lost[best] > 1 or (len(shape.numeric) > 2 and merits[best].names < 2):
        return None  # At most, a title.
    for upper in (best - 1, best - 2):  # Among units, "yr" and "mm" look like headings.
        if upper in merits and merits[upper].names_time and are_units(rows[upper + 1].cells):
            return upper
    if merits.get(best - 1) == merits[best]:
        _question_second_heading(rows[best - 1], rows[best], shape)
    return best


def _row_of_times(rows: list[Row]) -> int | None:
    """Years or months along the top look like data. They are the header if they are the first full row."""
    filled = [sum(map(bool, row.cells)) for row in rows[:50]]
    top = next(i for i, count in enumerate(filled) if 3 * count > 2 * max(filled))
    across = times_across(rows[top].cells)
    below = times_across(rows[top + 1].cells) if across and top + 1 < len(rows) else None
    return top if across and not below else None


def _question_second_heading(upper: Row, lower: Row, shape: Shape) -> None:
    """Of two lines of words, the first may be a title; or the second may be data, such as "about 12"."""
    cells = list(dict.fromkeys(shape.filled(lower)))
    alike = len(upper.cells) == len(lower.cells) and all(upper.cells[1:]) and lower.line == upper.line + 1
    is_title = any(map(PROSE.fullmatch, upper.cells)) and not re.search(r"\d", "".join(cells))
    if not cells or not alike or is_title or upper.is_comment or any(map(names_time, lower.cells)):
        return
    text = quoted(cells)
    as_data = f"Line {upper.line} is the heading, and {text} means no value"
    raise Unclear(
        f"{text}, on line {lower.line}, could be the heading, or words in place of a number.",
        [
            Choice(as_data, {"header": upper.line, "missing": cells}),
            Choice(f"Line {lower.line} is the heading", {"header": lower.line}),
        ],
        [upper.line, lower.line, lower.line + 1, lower.line + 2],
    )
