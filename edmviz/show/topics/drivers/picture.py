"""A driver test at a glance: each gain beside its surrogates', and both p-values."""

import textwrap
from dataclasses import replace

import numpy as np
import pandas as pd

from edmviz.basics.errors import listing
from edmviz.basics.text import fixed
from edmviz.show.marks import counted, crossbars, ticks_at
from edmviz.show.ranking import rows_axis
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import PICTURES
from edmviz.studies.drivers import DriverTest

LEVEL = 0.05


def threshold(test: DriverTest) -> float:
    """The gain that a driver must exceed for p_adjusted ≤ 0.05; NaN if there are too few surrogates."""
    place = int(LEVEL * (len(test.null) + 1) + 1e-9)
    return float(np.sort(test.null.to_numpy().max(axis=1))[-place]) if place else np.nan


@PICTURES.of(DriverTest)
def overview(test: DriverTest) -> Scene:
    """A row for each driver: its gain in ρ against chance, then its raw and adjusted p-values."""
    table = test.table
    drivers = rows_axis([textwrap.fill(str(name), 24) for name in table.index], headroom=1)
    alone = listing(table.index[table["p_value"] <= LEVEL], 12) or "none"
    together = listing(table.index[table["p_adjusted"] <= LEVEL], 12) or "none"
    return Scene(
        [_gains(test, drivers), _p_values(test, drivers)],
        alt="Each driver's gain in forecast skill beside the gains of its surrogates, and its raw and adjusted p-values.",
        caption=f"Grey bars hold the middle 90% of {len(test.null)} {test.kind}. Raw p ≤ 0.05: {alone}; "
        f"adjusted p ≤ 0.05: {together}.",
        height=max(180, 100 + 22 * len(table)),
    )


def _gains(test: DriverTest, drivers: Axis) -> Panel:
    gain, rows, enough = test.table["delta_rho"].to_numpy(), np.arange(len(test.table)), threshold(test)
    spread = np.quantile(test.null.to_numpy(), [0.05, 0.95], axis=0).T
    needed = _needed(enough, len(rows), "5% threshold")
    surrogates = crossbars("path", spread, rows, size=7, label="surrogates", formal="90% of surrogates")
    marks = [
        Mark("line", "guide", [0, 0], needed.y),
        replace(surrogates, label_at=(spread[0, 0], 0)),
        needed.hidden(bool(np.isnan(enough))),
        Mark("points", "highlight", gain, rows, size=0.8, label="observed", text=[*map(fixed, gain)]),
    ]
    across = Axis("gain in ρ", limits(0, gain, spread, enough, pad=0.1))
    title = f"Raising the skill: {_which(test.table.index[gain > 0])}"
    return Panel(title, across, drivers, marks, name="gain")


def _p_values(test: DriverTest, drivers: Axis) -> Panel:
    raw, adjusted, rows = test.table["p_value"], test.table["p_adjusted"], np.arange(len(test.table))
    marks = [
        _needed(LEVEL, len(rows), "p = 0.05"),
        crossbars("path", np.column_stack([raw, adjusted]), rows, size=2),
        Mark("points", "highlight", adjusted, rows, size=1.05, label="adjusted", key="adjusted"),
        Mark("points", "second", raw, rows, size=0.85, label="raw", key="raw"),
    ]
    least = min(0.6 / (len(test.null) + 1), 0.03)
    ticks = ticks_at(p for p in (0.0001, 0.001, 0.01, LEVEL, 0.2, 1) if p > least)
    title = f"Beyond chance, once adjusted: {_which(test.table.index[adjusted <= LEVEL])}"
    return Panel(title, Axis("p-value", (least, 1.4), ticks=ticks, log=True), drivers, marks, name="p-value")


def _needed(x: float, rows: int, formal: str) -> Mark:
    """The line that a driver must pass, through all the rows."""
    y = (rows - 0.4, -0.6)
    return Mark("line", "fourth", [x, x], y, label="needed", key="needed", label_at=(x, -0.6), formal=formal)


def _which(drivers: pd.Index) -> str:
    """Some drivers: by name if that is short, and otherwise by number."""
    names = listing(drivers) or "no driver"
    return names if len(names) <= 12 else counted(len(drivers), "driver")
