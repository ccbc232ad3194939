"""What one cell looks like, before its column is considered."""

import re
import unicodedata
from collections.abc import Callable, Collection, Hashable, Iterable
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from edmviz.basics.arrays import Bools, Ints

from . import headings
from .spellings import date_parts, unmarked

MISSING = {
    "", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "null", "none", "missing", "unknown", "no data",
    "nodata", "nd", "n.d.", "n/d", "-", "--", "---", "–", "—", ".", "..", "?", "*", "**", "***", "****", "\\n",
    "#div/0!", "#value!", "#num!", "#ref!", "#null!", "#name?", "#nv",
}  # fmt: skip
NUMBER = re.compile(r"[+\-−–]?(?:[1-9]\d{0,2}(?:[ '’.,]\d{3})+|\d*)(?:[.,]\d*)?(?<=[\d.])(?:[eE][+\-−]?\d+)?")
# 2010 with a footnote's mark, '98, or 80/81.
SHORT_TIME = re.compile(r"(1[6-9]|20)\d\d|'\d\d|'?\d\d/\d\d")
COMMENT = re.compile(r"#(?!\d)|//")  # A site may be called #1.
FLAGS = "*†‡"
ONES = str.maketrans("0123456789", "1" * 10)


class Exact(str):
    """A number that a spreadsheet stored as a number, so its decimal mark is not in doubt."""


class Row(NamedTuple):
    """A row of cells, and its line in the file, from 1."""

    line: int
    cells: list[str]

    def cell(self, j: int) -> str:
        """The cell in column `j`, blank if the row ends before it."""
        return self.cells[j] if j < len(self.cells) else ""

    @property
    def first(self) -> str:
        """Its first cell that has anything in it."""
        return next(filter(None, self.cells))

    @property
    def is_blank(self) -> bool:
        """Whether every cell is missing."""
        return all(map(is_missing, self.cells))

    @property
    def is_comment(self) -> bool:
        """Whether it starts as a comment does."""
        return COMMENT.match(self.cells[0]) is not None and not is_missing(self.cells[0])


class Column(NamedTuple):
    """A column of the table, with each cell's line."""

    name: str
    cells: list[str]
    lines: list[int]

    @property
    def role(self) -> str | None:
        """The part of time that its heading names."""
        return headings.role(self.name)

    @property
    def names_group(self) -> bool:
        """Whether its heading suggests sites or stocks."""
        return headings.names_group(self.name)

    @property
    def distinct(self) -> int:
        """How many different cells it has."""
        return len(set(self.cells))

    @property
    def repeats(self) -> bool:
        """Whether a few cells come again and again, as the names of sites do."""
        return 1 < self.distinct <= len(self.cells) / 2

    def filled(self) -> "Column":
        """Without its missing cells."""
        return self.only([not is_missing(cell) for cell in self.cells])

    def head(self, n: int) -> "Column":
        """Its first rows."""
        return Column(self.name, self.cells[:n], self.lines[:n])

    def only(self, wanted: list[bool]) -> "Column":
        """With only some of its rows."""
        return Column(self.name, [*compress(self.cells, wanted)], [*compress(self.lines, wanted)])

    def where(self, test: Callable[[str], object]) -> list[int]:
        """The rows whose cells pass a test."""
        return [i for i, cell in enumerate(self.cells) if test(cell)]

    def lines_of(self, rows: Iterable[int] | Ints) -> list[int]:
        """Where these rows are in the file."""
        return [self.lines[i] for i in rows]

    def at(self, i: int) -> str:
        """One cell, for a message."""
        return f"{self.cells[i][:40]!r} in column {self.name!r}, line {self.lines[i]},"


def rows_of(columns: Iterable[Column]) -> list[tuple[str, ...]]:
    """The cells of these columns, row by row."""
    return list(zip(*(column.cells for column in columns), strict=False))


def rows_in_use(columns: list[Column]) -> list[bool]:
    """Whether each row has anything in it."""
    return [not all(map(is_missing, cells)) for cells in rows_of(columns)]


def all_differ(items: Collection[Hashable]) -> bool:
    """Whether none comes twice."""
    return len(set(items)) == len(items)


def mostly(flags: Bools | list[bool]) -> bool:
    """Whether more than half are true."""
    return bool(2 * np.count_nonzero(flags) > len(flags))


def tidy(cell: str) -> str:
    """Without stray, doubled, unbreakable or invisible spaces, and without Excel's ="…" wrapping."""
    cell = " ".join(unicodedata.normalize("NFC", cell).replace("\u200b", "").replace("\ufeff", "").split())
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def is_missing(cell: str) -> bool:
    """Whether it is one of the usual spellings of a missing value."""
    return cell.lower() in MISSING


def is_number(cell: str) -> bool:
    """Whether it is a number in some country's spelling."""
    return NUMBER.fullmatch(cell) is not None and any(map(str.isdigit, cell))


def bare(cell: str) -> str:
    """A number without the sign of a limit, of per cent, or of a footnote."""
    return cell if isinstance(cell, Exact) else cell.lstrip("<>≤≥= ").rstrip(f"% {FLAGS}")


def is_amount(cell: str) -> bool:
    """Whether it is a number, with or without such a sign."""
    return is_number(bare(cell))


def is_value(cell: str) -> bool:
    """Whether it is a number or a date."""
    return _is_date_shape(cell.translate(ONES)) or _is_value(cell)


@lru_cache(maxsize=2**12)
def _is_date_shape(shape: str) -> bool:
    """Whether it is a date once every digit is 1. A column of dates has few shapes, so this is seldom worked out."""
    return date_parts(shape) is not None


@lru_cache(maxsize=2**16)
def _is_value(cell: str) -> bool:
    return bool(is_amount(cell) or date_parts(cell) or SHORT_TIME.fullmatch(unmarked(cell)))
