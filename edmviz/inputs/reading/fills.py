"""Fill values: numbers such as −999 that stand for a missing measurement."""

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.unclear import Choice, Unclear

from .cells import Column
from .headings import words

# A run of nines, eights or sevens, or the limit of a computer's whole numbers.
CODE = re.compile(
    r"-([789])\1+(\.\1*)?|-9(\.9+)?|9{3,}(\.9*)?|99\.9+|([78])\5{2,}|-?9{3,}[0-8]|-?3276[78]|65535"
)
# Words that head a quantity which can truly be negative.
SIGNED = re.compile(
    r"temp\w*|t(min|max|mean|avg)|sst|anom\w*|change|diff\w*|growth|log\w?|ln|enso|nao|pdo|soi|phase"
)
ENOUGH = 8  # Other values, to judge a number that is not spelt like a code.


class Fill(NamedTuple):
    """A value that is far from the data, with the least and greatest of the rest."""

    value: float
    low: float
    high: float


def question_fills(
    column: Column, table: dict[str, Floats], series: Collection[Ints], real: Collection[float]
) -> None:
    """Ask about any value that looks like a code, and is not said to be `real`. `series` holds each group's rows."""
    values = table[column.name]
    describes_sites = len(series) > 1 and all(len(set(values[rows])) == 1 for rows in series)
    # A small site's 9999 can hide among a large site's counts.
    by_site = (_find_fill(values[rows], real, column.name) for rows in series if len(rows) > 20)
    hidden = (fill for fill in by_site if fill and abs(fill.value) > 998)
    found = _find_fill(values, real, column.name, codes_only=describes_sites) or next(hidden, None)
    if not found:
        return
    value, low, high = map(float, found)
    code = int(value) if value % 1 == 0 and abs(value) < 1e15 else value
    # The −1 that marks a lost count may be a true temperature in the next column.
    fills = [_find_fill(other, real, name) for name, other in table.items() if value in other]
    everywhere = all(fill and fill.value == value for fill in fills)
    places = np.flatnonzero(values == value).tolist()
    cell = column.cells[places[0]]
    rest = "there is no other value" if low == value else f"the other values run from {low:g} to {high:g}"
    choices = [
        Choice(f"{cell} means no value", {"missing": [code if everywhere else f"{column.name}: {code}"]}),
        Choice(f"{cell} is a real value", {"keep": [code]}),
    ]
    cause = f"{column.at(places[0])} looks like a missing-value code: {rest}."
    raise Unclear(cause, choices, column.lines_of(places))


@np.errstate(over="ignore", invalid="ignore")  # A range may be wider than the largest number.
def _find_fill(values: Floats, real: Collection[float], name: str, codes_only: bool = False) -> Fill | None:
    """First among the numbers that are spelt like codes, then among the rest. `name` heads the column."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    ends = {*distinct[:4], *distinct[-4:]} - set(real)
    coded = np.isin(distinct, [value for value in ends if _is_code(value)])
    rest = distinct[~coded]
    if not len(rest):
        return Fill(distinct[0], distinct[0], distinct[0]) if len(distinct) == 1 and distinct[0] < 0 else None
    low, high = rest[0], rest[-1]
    for value, repeats in zip(distinct[coded], counts[coded], strict=True):
        far = value < 0 <= low or value < low - (high - low) / 2 or value > high + 2 * (high - low)
        no_accident = abs(value) >= 9999 or (abs(value) >= 999 and repeats > 1)
        if far or (no_accident and not low < value < high):
            return Fill(value, low, high)
    if codes_only:
        return None
    for end, others in ((0, rest[1:]), (-1, rest[:-1])):
        value, repeats = rest[end], counts[~coded][end]
        if value in real or not len(others) or counts[~coded].sum() - repeats < ENOUGH:
            continue
        if _stands_apart(value, repeats, others, is_signed=any(map(SIGNED.fullmatch, words(name)))):
            return Fill(value, others[0], others[-1])
    return None


def _is_code(value: float) -> bool:
    return CODE.fullmatch(f"{value:.7g}") is not None or abs(value) >= 1e20


def _stands_apart(value: float, repeats: int, others: Floats, is_signed: bool) -> bool:
    """An outbreak may be huge, but it does not give the same number twice, and no count is negative."""
    low, high = others[0], others[-1]
    if value <= -1 and low >= 0 and value % 1 == 0 and not is_signed:
        is_phase = (value, high) == (-1, 1) and not (others % 1).any()  # Cold, neutral or warm.
        return not is_phase and bool(value == -1 or repeats > 1 or -value > high)
    if len(others) < 5 or round(value, 2) != value:
        return False  # No range to judge by, or too many digits to have been typed.
    distance = max(low - value, value - high) / (high - low)
    if value < 0:
        return bool(distance > (2 if repeats > 1 else 10))
    if value == 99:
        return bool(distance > (1 if repeats > 1 else 5))
    if value == 0:  # Among counts it is a closed season; among salinities, a dry probe.
        return bool(distance > 10 and (others % 1).any())
    if repeats > 1:
        return bool(distance > 10)
    is_round = re.fullmatch(r"10+|(\d)\1+", f"{value:.15g}") is not None
    return bool(distance > (1000 if is_round else 100_000))
