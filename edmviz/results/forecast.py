"""Forecasts beyond the data, with intervals from ranked held-out errors."""

import math
from typing import Protocol, Self

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.checks import number, whole
from edmviz.basics.errors import DataError
from edmviz.basics.text import when
from edmviz.core.library import forecasting
from edmviz.core.model import Method
from edmviz.core.state import StateSpace

from . import guards


class Forecaster(Protocol):
    """What a forecast needs of a fit."""

    @property
    def space(self) -> StateSpace: ...
    @property
    def method(self) -> Method: ...
    def ahead(self, horizon: int) -> Self: ...
    def pairs(self, on: str) -> tuple[Floats, Floats]: ...


def half_width(errors: Floats, level: float) -> tuple[float, list[str]]:
    """The error that a new one stays within with probability `level`; and a note if too few say.

    A new error is as likely to take any of the n + 1 places among n ranked ones.
    """
    n = len(errors)
    place = math.ceil(level * (n + 1) - 1e-9)
    ranked = np.sort(np.abs(errors))
    if place <= n:
        return float(ranked[place - 1]), []
    return float(ranked[-1]), [
        f"The series is too short for a {100 * level:g}% interval, which needs "
        f"{math.ceil(level / (1 - level) - 1e-9)} held-out errors. There are {n}, so this interval is the "
        f"widest they give, and covers about {n / (n + 1):.0%}. Lower level= or use a longer series."
    ]


def check_level(level: float) -> float:
    """An interval's level, strictly between 0 and 1."""
    return number("level (0.9 for 90%)", level, 0.001, 0.999999)


def starts(space: StateSpace) -> list[tuple[int, int]]:
    """For each group, the latest row with all its lags, and how many steps it trails the data's end."""
    found = []
    for span in space.timeline.spans():
        seen = span.start + np.flatnonzero(~np.isnan(space.values[space.target][span]))
        rows = span.start + np.flatnonzero(space.complete[span])
        if not len(seen) or not len(rows := rows[rows + space.lead <= seen[-1]]):
            raise DataError(
                f"The group that starts at {when(space.timeline.label(span.start))} never has all its lags, "
                "so it cannot be forecast. Lower E or leave that group out."
            )
        found.append((int(rows[-1]), int(seen[-1] - rows[-1] - space.lead)))
    return found


def forecast(fit: Forecaster, steps: int, level: float) -> tuple[pd.DataFrame, list[str]]:
    """The table that `Fit.forecast` returns, and what to warn about."""
    steps, level = whole("steps", steps), check_level(level)
    timeline, origins = fit.space.timeline, starts(fit.space)
    values, times = {}, {}
    notes: list[str] = []
    for horizon in sorted({late + step for _, late in origins for step in range(1, steps + 1)}):
        try:
            model = fit.ahead(horizon)
            width, short = half_width(np.subtract(*model.pairs("transformed")), level)
        except DataError as error:
            raise DataError(f"Cannot forecast {horizon} steps ahead; ask for fewer steps. {error}") from None
        rows = np.array([row for row, late in origins if late < horizon <= late + steps])
        centre = model.method.held_out(forecasting(model.space, rows))
        ends = model.space.restore(centre + np.array([[0], [-width], [width]]), rows)
        for row, triple in zip(rows, ends.T, strict=True):
            values[row, horizon] = triple
            times[row, horizon] = timeline.labels(np.array([row]), model.space.ahead)
        notes = short or notes
    notes += [
        f"The latest state has a missing lag, so the forecast starts {late} step(s) earlier, from focal "
        f"time {when(timeline.label(row))}. Lower E or fill the gap to use the latest values."
        for row, late in origins
        if late
    ]
    first, *rest = (times[key] for key in sorted(times))
    table = pd.DataFrame([values[key] for key in sorted(values)], first.append(rest))
    table.columns = ["predicted", "lower", "upper"]
    return table, notes + guards.negative(fit.space, table["predicted"].to_numpy(), table.index)
