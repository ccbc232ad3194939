"""The mystery series, and a forecast beside the future that was hidden from it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from edmviz.basics.text import num
from edmviz.show.marks import dotted, ticks_at
from edmviz.show.scene import Axis, Mark, Panel, limits
from edmviz.show.topics.fit.picture import error_bars

RECENT = 15  # Years of the past that are drawn.
LABEL_ROOM = 5  # Years left empty on the right, for the names of the lines.


def mystery(name: str, past: pd.Series) -> list[Panel]:
    """Two panels: a series through time, and folded into its shape."""
    values = past.to_numpy()
    ends = {float(values.min()): "low", float(values.max()): "high"}
    before, now = (Axis(label, limits(values), ticks=ends) for label in ("last year", "this year"))
    line = Mark("line", "data", past.index, values, label="", size=0.9)
    dots = Mark("points", "data", values[:-1], values[1:], label="", size=0.7)
    years = Axis("", limits(past.index, pad=0.01), time="years")
    return [
        Panel(f"Series {name}", years, replace(now, label=""), [line], span=3),
        Panel(f"{name}, folded", before, now, [dots], equal=True),
    ]


def revealed(
    title: str, units: str, past: pd.Series, table: pd.DataFrame, errors: Mapping[str, float]
) -> list[Panel]:
    """Two panels: the years around the forecast, and its error beside the baselines'.

    `table` has the column "observed", and one for each key of `errors`, whose first is the forecast itself.
    """
    recent, years = past.iloc[-RECENT:], table.index.to_numpy()
    own, *baselines = errors
    best = min(baselines, key=errors.__getitem__)
    truth = np.r_[recent.index[-1], years], np.r_[recent.iloc[-1], table["observed"]]
    marks = [
        *dotted("data", recent.index, recent),
        Mark("line", "baseline", years, table[best], label=best),
        Mark("line", "truth", *truth, label="what happened", size=0.7),
        Mark("points", "truth", years, table["observed"], label="", size=0.6),
        Mark("line", "prediction", years, table[own], label="yours"),
        Mark("points", "predicted", years, table[own], label=""),
    ]
    ticks = ticks_at(year for year in [*recent.index, *years] if year % 5 == 0)
    time = Axis("year", (recent.index[0] - 0.5, years[-1] + LABEL_ROOM), ticks=ticks)
    bars = error_bars(dict(errors), units)
    found = f"You missed by {num(errors[own])}; the best baseline by {num(errors[best])}"
    return [
        Panel(title, time, Axis(units, limits(*(mark.y for mark in marks), pad=0.1)), marks),
        replace(bars, title=found, y=replace(bars.y, label=f"MAE, in {units}")),
    ]
