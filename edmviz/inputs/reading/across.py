"""Headings that are times: the months, quarters, years or dates along the top of a table."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from .cells import Column, all_differ, is_number, rows_of
from .spellings import COMMON, RARER, ROMANS, date_parts, month_names, plain

YEAR = re.compile(r"(\D*?)[ _.]?((?:1[6-9]|20|21)\d\d)(?:\.0+|\D*| \[.*\])")  # X1990, catch_1990, 1990*.
MONTH = re.compile(r"(?:x|m|mo|mon|month)?[ _.]?0?(\d\d?)[月월]?")


class Across(NamedTuple):
    """What the headings count, and the time of each by its place in the row."""

    kind: Literal["month", "quarter", "year", "date"]
    times: dict[int, str]
    stem: str = ""  # What they share, as "sst" in sst_Jan, sst_Feb.

    def beneath(self, columns: list[Column]) -> list[Column]:
        """The columns that the times head."""
        return [columns[j] for j in self.times]

    def beside(self, columns: list[Column]) -> list[Column]:
        """The other columns."""
        return [column for j, column in enumerate(columns) if j not in self.times]

    def stacked(self, columns: list[Column]) -> Column:
        """The cells beneath the times, row after row."""
        cells = [cell for row in rows_of(self.beneath(columns)) for cell in row]
        return Column(self.stem or "value", cells, [line for line in columns[0].lines for _ in self.times])


def times_across(cells: Sequence[str]) -> Across | None:
    """The times in a row of headings, if it has a run of them."""
    if not 3 <= len(cells) <= 20_000:
        return None
    return _dates(cells) or _years(cells) or _quarters(cells) or months_in(cells)


def _dates(cells: Sequence[str]) -> Across | None:
    dates = {j: cell for j, cell in enumerate(cells) if not is_number(cell) and date_parts(cell)}
    enough = len(dates) > max(2, sum(map(is_number, cells)))
    return Across("date", dates) if enough and all_differ(dates.values()) else None


def _years(cells: Sequence[str]) -> Across | None:
    found = {j: match for j, cell in enumerate(cells) if (match := YEAR.fullmatch(cell))}
    stems = {match[1] for match in found.values()}
    steps = [later - year for year, later in pairwise(int(match[2]) for match in found.values())]
    if len(steps) < 2 or len(stems) > 1 or len(found) < sum(map(is_number, cells)):
        return None
    step, count = Counter(steps).most_common(1)[0]
    even = abs(step) <= 10 and 2 * count > len(steps)
    close = len(steps) > 3 and max(map(abs, steps)) <= 12
    if min(steps) * max(steps) <= 0 or not (even or close):
        return None
    stem = stems.pop()
    stem = "" if stem.lower() in ("x", "y", "yr", "year") else stem
    return Across("year", {j: match[2] for j, match in found.items()}, stem)


def _quarters(cells: Sequence[str]) -> Across | None:
    found = {j: c[-1] for j, c in enumerate(cells) if re.fullmatch(r"(q|qtr|quarter) ?[1-4]", c.lower())}
    return Across("quarter", found) if [*found.values()] == [*"1234"] else None


def twelve_months(start: int) -> Across:
    """January to December, from this place in the row."""
    return Across("month", {start + k: str(k + 1) for k in range(12)})


def months_in(cells: Sequence[str]) -> Across | None:
    """Months by name, or all twelve by number or numeral."""
    names = [cell.lower().rstrip(".") for cell in cells]
    numbers = [int(match[1]) if (match := MONTH.fullmatch(cell)) else None for cell in names]
    for start in range(len(cells) - 11):
        run = slice(start, start + 12)
        numbered = numbers[run] == [*range(1, 13)] and sum(n is not None for n in numbers) == 12
        if numbered or names[run] == list(ROMANS):
            return twelve_months(start)
    stem = _stem(names)
    names = [plain(re.sub(rf"^{re.escape(stem)}[ _.-]|[ _.-]{re.escape(stem)}$", "", cell)) for cell in names]

    def named_in(languages: str) -> dict[int, int]:
        return {j: month for j, name in enumerate(names) if (month := month_names(languages).get(name))}

    named = named_in(COMMON)
    if len(named) < 12 <= sum(map(str.isalpha, names)):
        theirs = max(map(named_in, f"{COMMON} {RARER}".split()), key=len)
        named = theirs if len(theirs) > max(len(named), 9) else named
    if len(named) < (12 if stem else 3) or not all_differ(named.values()):
        return None
    return Across("month", {j: str(month) for j, month in named.items()}, stem)


def _stem(cells: list[str]) -> str:
    """The word, if any, that twelve headings share."""
    words = Counter(word for cell in cells for word in set(re.split(r"[ _.-]", cell)) if word)
    return next((word for word, count in words.items() if count in (12, 13)), "")
