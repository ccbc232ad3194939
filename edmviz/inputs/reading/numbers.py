"""Columns of cells to numbers. Whatever could be read two ways is a question that names the cell."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import DataError, listing
from edmviz.basics.unclear import Choice, Unclear

from .cells import FLAGS, Column, Exact, bare, is_amount, is_missing
from .fills import question_fills
from .questions import named, quoted

CENSORED = {"half": 0.5, "limit": 1, "zero": 0, "missing": np.nan}  # Times the limit.
READINGS = {"half": "half the limit", "limit": "the limit itself", "zero": "zero", "missing": "missing"}
EITHER = re.compile(r"[+\-−–]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a thousand and more, or one and a bit.
CODE = re.compile(r"-?\d+([.,]\d+)?(e[+-]?\d+)?")  # A spelling of missing that is a number.
LIMITS = ("<", ">", "≤", "≥")
MOST_WORDS = 6  # To ask about at once.
OTHER = {".": ",", ",": "."}


def _written(column: Column, missing: Collection[str]) -> list[int]:
    """The rows whose cells are not missing, in any usual spelling or in the user's."""
    return column.where(lambda cell: not is_missing(cell) and cell.lower() not in missing)


def is_numeric(column: Column, missing: Collection[str] = ()) -> bool:
    """Whether at least half its filled cells are numbers."""
    rows = _written(column, missing)
    return 2 * sum(is_amount(column.cells[i]) for i in rows) >= len(rows)


def _words_in(column: Column, missing: Collection[str]) -> dict[str, int]:
    """Each different cell that is neither a number nor missing, with its first place."""
    words: dict[str, int] = {}
    for i in _written(column, missing):
        if not is_amount(column.cells[i]):
            words.setdefault(column.cells[i], i)
    return words


def _as_missing(words: Collection[str]) -> Choice:
    """The answer that these cells hold no value."""
    verb = "means" if len(words) == 1 else "mean"
    return Choice(f"{quoted(words)} {verb} no value", {"missing": list(words)})


def no_numbers(columns: list[Column], missing: Collection[str]) -> DataError:
    """The refusal of a table with nothing to analyse; or a question, if a few words crowd out its numbers."""
    cause = f"Beside the time, none of {named(columns)} holds numbers to analyse."
    for column in columns:
        words = _words_in(column, missing)
        if 0 < len(words) <= MOST_WORDS and any(map(is_amount, column.cells)):
            cause += f" Most of {column.name!r} is words."
            return Unclear(cause, [_as_missing(words)], column.lines_of(words.values()))
    return DataError(
        f"{cause} Check that it is the right file, and that no units are typed beside the numbers."
    )


def decimal_marks(column: Column) -> dict[str, int]:
    """Each decimal mark that some cell proves, with the first such cell."""
    proved: dict[str, int] = {}
    for i, cell in enumerate(column.cells):
        marks = [letter for letter in cell if letter in OTHER]
        if marks and not isinstance(cell, Exact) and is_amount(cell) and not _is_doubtful(cell):
            proved.setdefault(marks[-1] if marks.count(marks[-1]) == 1 else OTHER[marks[-1]], i)
    return proved


def _is_doubtful(cell: str) -> bool:
    return not isinstance(cell, Exact) and EITHER.fullmatch(bare(cell)) is not None


def _is_limit(cell: str) -> bool:
    return cell.startswith(LIMITS) and is_amount(cell)


@dataclass(frozen=True)
class NumberReader:
    """The user's settings, and what the file as a whole shows about its decimal mark."""

    notes: list[str]
    sep: str
    decimal: str | None
    missing: Collection[str]  # In lower case.
    keep: Collection[float]
    censored: str | None
    elsewhere: Collection[str] = ()  # Marks proved anywhere in the file.
    names: Sequence[str] = ()  # Of all the columns to be read.

    def read(self, columns: list[Column], series: Collection[Ints]) -> dict[str, Floats]:
        """The values of each column, NaN where missing. `series` holds the rows of each group."""
        table = {column.name: self._values(column) for column in columns}
        for column in columns:
            question_fills(column, table, series, self.keep)
        return table

    def _values(self, column: Column) -> Floats:
        missing = {code.removeprefix(f"{column.name.lower()}: ") for code in self.missing}
        mark = self._mark(column.only([cell.lower() not in missing for cell in column.cells]))
        values = np.full(len(column.cells), np.nan)
        for i in _written(column, missing):
            values[i] = self._value(column, i, mark)
        codes = [float(code.replace(",", ".")) for code in missing if CODE.fullmatch(code)]
        values[np.isin(values, codes)] = np.nan
        self._note_spellings(column, values)
        self._note_percentages(column, values)
        return values

    def _question(self, cause: str, column: Column, places: Collection[int], *choices: Choice) -> DataError:
        """A question about some cells. One answer is always to do without the column, if there is another."""
        if others := [name for name in self.names if name != column.name]:
            choices = (*choices, Choice(f"Leave out the column {column.name!r}", {"columns": others}))
        return Unclear(cause, choices, column.lines_of(places)) if choices else DataError(cause)

    def _note_spellings(self, column: Column, values: Floats) -> None:
        here, blank = f"In {column.name!r},", np.isnan(values)
        if spelt := set(compress(column.cells, blank)) - {"", "NA"}:
            self.notes.append(f"{here} {listing(map(repr, sorted(spelt)))} means missing.")
        if self.censored and (lines := column.lines_of(column.where(_is_limit))):
            reading = READINGS[self.censored]
            self.notes.append(f"{here} the limits on line {listing(lines)} are read as {reading}.")
        if lines := [column.lines[i] for i in np.flatnonzero(~blank) if column.cells[i][-1] in FLAGS]:
            self.notes.append(f"{here} a footnote's mark was ignored on line {listing(lines)}.")

    def _note_percentages(self, column: Column, values: Floats) -> None:
        nonzero = np.flatnonzero(np.abs(values) > 0).tolist()
        percent = [i for i in nonzero if column.cells[i].endswith("%")]
        plain = [i for i in nonzero if not column.cells[i].endswith("%")]
        if percent and plain:
            cause = f"{column.at(percent[0])} is a percentage, but {column.at(plain[0])} is not."
            raise self._question(f"{cause} Write them one way.", column, [percent[0], plain[0]])
        if percent:
            self.notes.append(f"{column.name!r} is in per cent: 5% is read as 5.")

    def _mark(self, column: Column) -> str:
        """Its decimal mark: the user's, or one that a cell proves, or else the likelier."""
        proved, doubtful = decimal_marks(column), column.where(_is_doubtful)
        if len(proved) > 1:
            cause = f"{column.at(proved['.'])} has a decimal point, but {column.at(proved[','])} has a decimal comma."
            raise self._question(f"{cause} Write them all one way in the file.", column, proved.values())
        if self.decimal and (other := OTHER[self.decimal]) in proved:
            cause = f"{column.at(proved[other])} does not have {self.decimal!r} as its decimal mark."
            change = Choice(f"The decimal mark is {other!r}", {"decimal": other})
            choices = [change] if len(self.elsewhere) == 1 else []
            raise self._question(cause, column, proved.values(), *choices)
        mark = self.decimal or next(iter(proved), None) or self._likelier(column, doubtful)
        if mark == ",":
            self.notes.append("The comma is the decimal mark.")
        if any(OTHER[mark] in column.cells[i] for i in doubtful):
            self.notes.append(f"In {column.name!r}, {OTHER[mark]!r} separates thousands.")
        return mark

    def _likelier(self, column: Column, doubtful: list[int]) -> str:
        """The decimal mark of a column whose only marks are followed by exactly three digits."""
        if not doubtful:
            return "."
        if len(self.elsewhere) == 1:
            return next(iter(self.elsewhere))
        cells, first = [bare(column.cells[i]) for i in doubtful], doubtful[0]
        cell, mark, seen = cells[0], cells[0][-4], {cell[-4] for cell in cells}
        hundreds = any(len(cell) == 3 and cell.isdigit() for cell in column.cells)
        # Such as 987 beside 1.012, which would be a strange leap if the mark were a decimal point.
        leap = hundreds and max(map(len, cells)) < 7
        if seen == {"."} and self.sep == ",":
            return "."
        if seen == {"."} and self.sep != ";" and not leap:
            self.notes.append(f"In {column.name!r}, the point in {column.cells[first]} is a decimal point.")
            return "."
        if len(seen) == 1 and hundreds and (leap or self.sep == ",") and len(cells) > 2:
            return OTHER[mark]  # 987 beside 1,012, 1,230 and 1,107.
        large, small = cell.replace(mark, ""), cell.replace(",", ".")
        choices = [
            Choice(f"{cell} is {large}, with a mark between the thousands", {"decimal": OTHER[mark]}),
            Choice(f"{cell} is a little over {cell[:-4]}, with a decimal mark", {"decimal": mark}),
        ]
        raise Unclear(f"{column.at(first)} could be {large} or {small}.", choices, column.lines_of(doubtful))

    def _value(self, column: Column, i: int, mark: str) -> float:
        cell = column.cells[i]
        if isinstance(cell, Exact):
            return float(cell)
        grouped = re.fullmatch(rf"[^.,]*([{OTHER[mark]}]\d{{3}})*([{mark}]\d*)?([eE].*)?", bare(cell))
        if not is_amount(cell) or not grouped:
            words = {cell: i} | _words_in(column, self.missing)
            cause = f"{column.at(i)} is not a number. If it should be one, correct it in the file."
            raise self._question(cause, column, words.values(), _as_missing(list(words)[:MOST_WORDS]))
        plain = re.sub(rf"[ '’{OTHER[mark]}]", "", bare(cell)).replace(mark, ".")
        value = float(plain.replace("−", "-").replace("–", "-"))
        if not np.isfinite(value):
            cause = f"{column.at(i)} is too large to be a measurement."
            raise self._question(cause, column, [i], _as_missing([cell]))
        if not cell.startswith(LIMITS):
            return value
        if self.censored is None or (cell[0] in ">≥" and self.censored in ("half", "zero")):
            raise self._question_limit(column, i)
        return value * CENSORED[self.censored]

    def _question_limit(self, column: Column, i: int) -> DataError:
        limits = column.where(_is_limit)
        upper = [j for j in limits if column.cells[j][0] in ">≥"]
        ways = ["limit", "missing"] if upper else list(CENSORED)
        choices = [Choice(f"Read such cells as {READINGS[way]}", {"censored": way}) for way in ways]
        cause = f"{column.at(i)} is a limit, not a value."
        return self._question(cause, column, [i, *upper[:1], *limits], *choices)
