"""The cells of the time columns to an index."""

import numpy as np
import pandas as pd

from edmviz.basics.errors import DataError, listing
from edmviz.basics.text import num
from edmviz.times.calendar import DAY, Months
from edmviz.times.questions import stray_end
from edmviz.times.spacing import loose_calendar

from .cells import Column, is_missing
from .dates import from_parts
from .doubts import are_few, short_months, with_month_first
from .joined import joined
from .numbered import numbered
from .questions import Told, leave_out
from .spellings import unmarked
from .times import holds_dates, holds_short_months, kind_of, parts_of


def index_of(parts: list[Column], told: Told) -> pd.Index:
    """Years and steps stay numbers. A part of a year makes dates."""
    for column in parts:
        if blank := column.lines_of(column.where(is_missing)):
            cause = f"{column.name!r} is blank on line {listing(blank)}. Fill in the time"
            if not are_few(blank, column) or (len(parts) > 1 and len(blank) > 1):
                raise DataError(f"{cause} on every row.")
            raise leave_out(f"{cause}, if it is known.", blank)
    column = with_month_first(parts[0], told)
    if not column.cells:
        raise DataError(f"{column.name!r} holds no times.")
    if marked := [c.lines[i] for c in parts for i in c.where(lambda cell: unmarked(cell) != cell)]:
        told.notes.append(f"A footnote's mark on the time was ignored on line {listing(marked)}.")
    if len(parts) > 1:
        index = joined(parts, told)
    elif holds_short_months(column):
        index = from_parts(column, short_months(column, told), told)
    elif holds_dates(column):
        index = from_parts(column, [parts_of(cell, column.name) for cell in column.cells], told)
    else:
        index = numbered(column, told)
    if stray := stray_end(index):
        row, nearest = stray
        column = next((part for part in parts if kind_of(part) == "year"), column)
        cause = f"{column.at(row)} is far from the nearest other time, which is in {nearest}."
        raise leave_out(f"{cause} If it is mistyped, correct it in the file.", [column.lines[row]])
    told.notes.extend(_loosely_even(index))
    return index.rename("date" if len(parts) > 1 else parts[0].name or "time")


def _loosely_even(index: pd.Index) -> list[str]:
    """A note for dates that will be taken as evenly spaced, though they are not quite."""
    if not isinstance(index, pd.DatetimeIndex) or index.day.nunique() == 1 or index.is_month_end.all():
        return []
    gaps = np.diff(np.unique(index.asi8))
    calendar = loose_calendar(index) if (gaps % gaps.min()).any() else None
    if isinstance(calendar, Months):
        return [f"There are {len(calendar.days)} samples to a month, which are taken as equal steps."]
    if calendar and calendar.ruler:
        days = calendar.ruler.pace / DAY
        step = f"{num(days)} days" if days > 2 else f"{num(24 * days)} hours"
        return [f"But for rounding, the times are even: one step is {step}."]
    return []
