"""Forecasts beyond the data, with intervals from ranked held-out errors."""

from typing import Protocol, Self

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError
from edmviz.basics.text import when
from edmviz.core.library import Library, forecasting
from edmviz.core.model import Method
from edmviz.core.state import StateSpace

from . import guards
from .intervals import check_level, half_widths

MOST_STEPS = 1000
COLUMNS = ["predicted", "lower", "upper"]


class Forecaster(Protocol):
    """What a forecast needs of a fit."""

    @property
    def space(self) -> StateSpace: ...
    @property
    def method(self) -> Method: ...
    @property
    def library(self) -> Library: ...
    def ahead(self, horizon: int) -> Self: ...
    def pairs(self, on: str) -> tuple[Floats, Floats]: ...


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


def horizons(space: StateSpace, origins: list[tuple[int, int]], steps: int) -> dict[int, list[int]]:
    """For each starting row, how far off lie the next `steps` times in seasons that are ever sampled."""
    timeline, (rows, late) = space.timeline, np.array(origins).T
    period = space.removal.period if space.removal and space.removal.period > 1 else timeline.per_year
    found: dict[int, list[int]] = {row: [] for row, _ in origins}
    horizon = 0
    while any(len(each) < steps for each in found.values()):
        horizon += 1
        sampled = timeline.sampled(period, space.values[space.target], space.lead + horizon)
        for row in rows[sampled[rows] & (horizon > late)]:
            if len(found[row]) < steps:
                found[row].append(horizon)
    return found


def forecast(fit: Forecaster, steps: int, level: float) -> tuple[pd.DataFrame, list[str]]:
    """The table that `Fit.forecast` returns, and what to warn about."""
    steps, level = whole("steps", steps, 1, MOST_STEPS), check_level(level)
    timeline, origins = fit.space.timeline, starts(fit.space)
    wanted = horizons(fit.space, origins, steps)
    parts, keys = [], []
    notes: list[str] = []
    # The farthest first, since it is the likeliest to be refused.
    for horizon in sorted({each for found in wanted.values() for each in found}, reverse=True):
        try:
            model = fit.ahead(horizon)
            widths, short = half_widths(model.library, np.subtract(*model.pairs("transformed")), level)
        except DataError as error:
            raise DataError(f"Cannot forecast {horizon} steps ahead; ask for fewer steps. {error}") from None
        rows = np.array([row for row, found in wanted.items() if horizon in found])
        centre = model.method.held_out(forecasting(model.space, rows))
        ends = model.space.restore(centre + np.array([[0], [-1], [1]]) * widths[rows], rows)
        parts.append(pd.DataFrame(ends.T, timeline.labels(rows, model.space.ahead), COLUMNS))
        keys += [(row, horizon) for row in rows]
        notes = notes or short
    notes += [
        f"The latest state has a missing lag, so the forecast starts {late} step(s) earlier, from focal "
        f"time {when(timeline.label(row))}. Lower E or fill the gap to use the latest values."
        for row, late in origins
        if late
    ]
    if skipped := max(wanted[row][-1] - late - steps for row, late in origins):
        notes.append(f"The forecast passes over {skipped} step(s) in a season that is never sampled.")
    table = pd.concat(parts).iloc[sorted(range(len(keys)), key=keys.__getitem__)]
    return table, notes + guards.negative(fit.space, table["predicted"].to_numpy(), table.index)
