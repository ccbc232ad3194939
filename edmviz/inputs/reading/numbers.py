"""Columns of cells to numbers. Whatever could be read two ways is an error that names the cell."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError, listing

from .cells import Column, Exact, is_missing, is_number

CENSORED = {"half": 0.5, "limit": 1, "zero": 0, "missing": np.nan}  # Times the limit.
CODES = (
    -9, -9.9, -9.99, -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -32768,
    99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999, 999999,
)  # fmt: skip
EITHER = re.compile(r"[+\-−–]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a thousand and more, or one and a bit.
LIMITS = ("<", ">", "≤", "≥")
OTHER = {".": ",", ",": "."}


def _bare(cell: str) -> str:
    return cell if isinstance(cell, Exact) else cell.lstrip("<>≤≥= ").rstrip("% ")


def is_numeric(column: Column, missing: Collection[str] = ()) -> bool:
    """Whether at least half its filled cells are numbers."""
    filled = [cell for cell in column.cells if not is_missing(cell) and cell.lower() not in missing]
    return 2 * sum(is_number(_bare(cell)) for cell in filled) >= len(filled)


def decimal_marks(column: Column) -> dict[str, int]:
    """Each decimal mark that some cell proves, with the first such cell."""
    proved: dict[str, int] = {}
    for i, cell in enumerate(map(_bare, column.cells)):
        marks = [letter for letter in cell if letter in OTHER]
        if marks and not isinstance(cell, Exact) and is_number(cell) and not EITHER.fullmatch(cell):
            proved.setdefault(marks[-1] if marks.count(marks[-1]) == 1 else OTHER[marks[-1]], i)
    return proved


@dataclass(frozen=True)
class NumberReader:
    """The user's settings, and what the file as a whole shows about its decimal mark."""

    decimal: str | None
    missing: Collection[str]  # In lower case.
    keep: Collection[float]
    censored: str | None
    sep: str
    elsewhere: Collection[str]  # Marks proved anywhere in the file.
    notes: list[str]

    def read(self, column: Column) -> Floats:
        """The column's values, NaN where missing."""
        mark = self._mark(column)
        values = np.full(len(column.cells), np.nan)
        for i, cell in enumerate(column.cells):
            if not is_missing(cell) and cell.lower() not in self.missing:
                values[i] = self._value(column, i, mark)
        codes = [
            float(code.replace(",", ".")) for code in self.missing if re.fullmatch(r"-?\d+([.,]\d+)?", code)
        ]
        values[np.isin(values, codes)] = np.nan
        if spelt := sorted({column.cells[i] for i in np.flatnonzero(np.isnan(values))} - {"", "NA"}):
            self.notes.append(f"In {column.name!r}, {listing(map(repr, spelt))} means missing.")
        self._note_limits(column)
        self._note_percentages(column, values)
        self._refuse_codes(column, values)
        return values

    def _note_limits(self, column: Column) -> None:
        cells = zip(column.lines, column.cells, strict=True)
        if lines := [line for line, cell in cells if cell.startswith(LIMITS) and is_number(_bare(cell))]:
            reading = self.censored or "missing"
            self.notes.append(
                f"In {column.name!r}, the limits on line {listing(lines)} are read as {reading!r}."
            )

    def _note_percentages(self, column: Column, values: Floats) -> None:
        nonzero = np.flatnonzero(np.abs(values) > 0).tolist()
        percent = [i for i in nonzero if column.cells[i].endswith("%")]
        plain = [i for i in nonzero if not column.cells[i].endswith("%")]
        if percent and plain:
            raise DataError(
                f"{column.at(percent[0])} is a percentage, but {column.at(plain[0])} is not. Write them one way."
            )
        if percent:
            self.notes.append(f"{column.name!r} is in per cent: 5% is read as 5.")

    def _mark(self, column: Column) -> str:
        proved = decimal_marks(column)
        if len(proved) > 1:
            raise DataError(
                f"{column.at(proved['.'])} has a decimal point, but {column.at(proved[','])} has a decimal comma. "
                "Write them all one way in the file."
            )
        doubtful = [
            i
            for i, cell in enumerate(column.cells)
            if not isinstance(cell, Exact) and EITHER.fullmatch(_bare(cell))
        ]
        if self.decimal and proved and self.decimal not in proved:
            raise DataError(
                f"{column.at(*proved.values())} does not fit decimal={self.decimal!r}. Check that setting."
            )
        mark = self.decimal or next(iter(proved), None)
        if mark is None:
            mark = self._doubt(column, doubtful) if doubtful else "."
        if mark == ",":
            self.notes.append("The comma is the decimal mark.")
        if any(OTHER[mark] in column.cells[i] for i in doubtful):
            self.notes.append(f"In {column.name!r}, {OTHER[mark]!r} separates thousands.")
        return mark

    def _doubt(self, column: Column, doubtful: list[int]) -> str:
        """The decimal mark of a column whose only marks are followed by exactly three digits."""
        seen = {_bare(column.cells[i])[-4] for i in doubtful}
        if len(self.elsewhere) == 1:
            return next(iter(self.elsewhere))
        hundreds = any(len(cell) == 3 and cell.isdigit() for cell in column.cells)
        # Such as 987 beside 1.012, which would be a strange leap if the mark were a decimal point.
        leap = hundreds and all(len(_bare(column.cells[i])) < 7 for i in doubtful)
        if seen == {"."} and self.sep != ";" and not (leap and self.sep != ","):
            if self.sep != ",":
                self.notes.append(
                    f"In {column.name!r}, the point in {column.cells[doubtful[0]]} is a decimal point."
                )
            return "."
        if len(seen) == 1 and hundreds and (leap or self.sep == ",") and len(doubtful) > 2:
            return OTHER[seen.pop()]  # 987 beside 1,012, 1,230 and 1,107.
        cell = _bare(column.cells[doubtful[0]])
        raise DataError(
            f"{column.at(doubtful[0])} could be {cell.replace(cell[-4], '')} or {cell.replace(',', '.')}. Give "
            f"decimal={OTHER[cell[-4]]!r} for the first, or decimal={cell[-4]!r} for the second."
        )

    def _value(self, column: Column, i: int, mark: str) -> float:
        cell = column.cells[i]
        if isinstance(cell, Exact):
            return float(cell)
        plain = re.sub(r"[ '’]", "", _bare(cell).replace(OTHER[mark], "")).replace(mark, ".")
        grouped = re.fullmatch(rf"[^.,]*([{OTHER[mark]}]\d{{3}})*([{mark}]\d*)?([eE].*)?", _bare(cell))
        if not is_number(_bare(cell)) or not grouped:
            raise DataError(
                f"{column.at(i)} is not a number. Correct it, give missing={[cell[:40]]!r} if it means no value, "
                "or name the columns you need with columns=."
            )
        value = float(plain.replace("−", "-").replace("–", "-"))
        if not np.isfinite(value):
            raise DataError(
                f"{column.at(i)} is too large to be a measurement. Correct it, or give missing={[cell]!r}."
            )
        if not cell.startswith(LIMITS):
            return value
        if self.censored is None or (cell[0] in ">≥" and self.censored in ("half", "zero")):
            choices = list(CENSORED) if cell[0] in "<≤" else ["limit", "missing"]
            raise DataError(
                f"{column.at(i)} is a limit, not a value. Say how to read it with censored=: {listing(map(repr, choices))}."
            )
        return value * CENSORED[self.censored]

    def _refuse_codes(self, column: Column, values: Floats) -> None:
        """Values such as −999 that lie far from the rest."""
        suspect = np.isin(values, CODES) & ~np.isin(values, list(self.keep))
        rest = values[~suspect & ~np.isnan(values)]
        if not len(rest):
            return
        low, high = rest.min(), rest.max()
        far = (values > high + 2 * (high - low)) | (values < low - (high - low) / 2)
        only_negative = (values < 0) & (low >= 0)
        if (coded := suspect & (far | only_negative)).any():
            i = int(coded.argmax())
            raise DataError(
                f"{column.at(i)} looks like a missing-value code: the other values run from {low:g} to {high:g}. "
                f"Give missing=[{values[i]:g}] if it is one, or keep=[{values[i]:g}] if it is real."
            )
