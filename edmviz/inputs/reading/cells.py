"""What one cell looks like, before its column is considered."""

import re
import unicodedata
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

MISSING = {
    "", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "null", "none", "missing", "unknown", "no data",
    "nodata", "nd", "n.d.", "n/d", "-", "--", "---", "–", "—", ".", "..", "?", "*", "\\n", "#div/0!", "#value!", "#num!",
    "#ref!", "#null!", "#name?", "#nv",
}  # fmt: skip
NUMBER = re.compile(r"[+\-−–]?(?:[1-9]\d{0,2}(?:[ '’.,]\d{3})+|\d*)(?:[.,]\d*)?(?<=[\d.])(?:[eE][+\-−]?\d+)?")
MONTH_NAMES = (
    "january januar janvier enero", "february februar février febrero", "march märz mars marzo mrz",
    "april avril abril", "may mai mayo", "june juni juin junio", "july juli juillet julio", "august août agosto",
    "september septembre septiembre", "october oktober octobre octubre", "november novembre noviembre",
    "december dezember décembre diciembre",
)  # fmt: skip
CLOCK = r"(?:[ T]+(?P<clock>\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?) ?(?P<zone>Z|UTC|[+-]\d\d:?\d\d)?)?"
WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
NAME, DAY = r"(?P<name>[^\W\d_]{3,10})\.?", r"(?P<day>\d{1,2})(?:st|nd|rd|th|\.)?"
DATES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})" + CLOCK,
        r"(?P<a>\d{1,2})(?P<mark>[-/.]) ?(?P<b>\d{1,2})(?P=mark) ?(?P<year>\d{4}|\d\d)" + CLOCK,
        rf"{WEEKDAY}{DAY}[-/ ]?{NAME}[-/, ]*(?P<year>\d{{4}}|\d\d)" + CLOCK,
        rf"{WEEKDAY}{NAME}[-/ ]{DAY}[-/, ]+(?P<year>\d{{4}}|\d\d)" + CLOCK,
        rf"(?P<year>\d{{4}})[-/ ]{NAME}(?:[-/ ]{DAY})?",
        rf"{NAME}[-/, ]*(?P<year>\d{{4}}|\d\d)",
        r"(?P<year>\d{4})[-/m](?P<month>\d{1,4})",
        r"(?P<month>\d{1,2})[-/](?P<year>\d{4})",
        r"(?P<year>\d{4})[- ]?q(?P<quarter>[1-4])",
        r"q(?P<quarter>[1-4])[-/ ]?(?P<year>\d{4})",
    )
]


class Exact(str):
    """A number that a spreadsheet stored as a number, so its decimal mark is not in doubt."""


class Row(NamedTuple):
    """A row of cells, and its line in the file, from 1."""

    line: int
    cells: list[str]

    def cell(self, j: int) -> str:
        """The cell in column `j`, blank if the row ends before it."""
        return self.cells[j] if j < len(self.cells) else ""


class Column(NamedTuple):
    """A column of the table, with each cell's line."""

    name: str
    cells: list[str]
    lines: list[int]

    def filled(self) -> "Column":
        """Without its missing cells."""
        return self.only([not is_missing(cell) for cell in self.cells])

    def head(self, n: int) -> "Column":
        """Its first rows."""
        return Column(self.name, self.cells[:n], self.lines[:n])

    def only(self, wanted: list[bool]) -> "Column":
        """With only some of its rows."""
        return Column(self.name, [*compress(self.cells, wanted)], [*compress(self.lines, wanted)])

    def at(self, i: int) -> str:
        """One cell, for a message."""
        return f"{self.cells[i][:40]!r} in column {self.name!r}, line {self.lines[i]},"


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


def month_of(name: str) -> int | None:
    """The month that a name or its abbreviation stands for, in English, German, French or Spanish."""
    word = name.lower().rstrip(".")
    found = [
        i for i, names in enumerate(MONTH_NAMES, 1) if any(full.startswith(word) for full in names.split())
    ]
    return found[0] if len(found) == 1 and len(word) >= 3 else None


def date_parts(cell: str) -> dict[str, str] | None:
    """The parts of a date; `a` and `b` are day and month in an order not yet known."""
    for pattern in DATES:
        if found := pattern.fullmatch(cell):
            parts = {key: value for key, value in found.groupdict().items() if value}
            if "name" not in parts or month_of(parts["name"]):
                return parts
    return None


@lru_cache(maxsize=2**16)
def is_value(cell: str) -> bool:
    """Whether it is a number or a date."""
    return is_number(cell.lstrip("<>≤≥= ").rstrip("% ")) or date_parts(cell) is not None
