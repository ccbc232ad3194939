"""Yield curves: one with its peaks and caveats, or several compared."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from edmviz.basics.errors import DataError, listing
from edmviz.basics.text import num
from edmviz.fisheries.msy import YieldCurve
from edmviz.fisheries.projection import Projection
from edmviz.show.marks import whiskers
from edmviz.show.scene import Mark, Panel, Scene
from edmviz.show.views import PICTURES

from .yields import (
    RATE,
    ROOM,
    average_name,
    axis_top,
    banded,
    capped,
    fished_band,
    upward,
    yield_band,
    yield_name,
    yield_top,
)

SERIES = ("first", "second", "third", "fourth", "fifth")
FEW = 5  # Harvest rates.
ALT = "Long-run abundance and yield against harvest rate, with the range of rates fished shaded."


@PICTURES.of(YieldCurve)
def overview(curve: YieldCurve) -> Scene:
    """Long-run abundance and yield at each harvest rate, with both peaks and every caveat."""
    yields, opening = _yields(curve), f"{curve.verdict()} The model has q = {num(curve.fit.q)}"
    if not yields["peak"].x.size:
        opening += ", and its peak is off the chart"
    stock = _abundance(curve.projection, f"At peak yield the stock averages {num(curve.abundance)}")
    return Scene([stock, yields], alt=ALT, caption=" ".join([f"{opening}.", *curve.caveats]), height=340)


@PICTURES.of(Projection)
def projected(projection: Projection) -> Scene:
    """Long-run abundance and yield at each harvest rate that was tried."""
    fit, top = projection.fit, yield_top(projection.fit, projection.table)
    marks = yield_band(fit, projection.table, top)
    yields = Panel("Its yield", RATE, upward(yield_name(fit), top), marks, name="yield")
    panels = [_abundance(projection, "The stock in the long run"), yields]
    if len(projection.table) <= FEW:  # A line through one rate would not show.
        panels = [_with_dots(panel) for panel in panels]
    return Scene(panels, alt=ALT, caption=" ".join(projection.notes), height=340)


def _with_dots(panel: Panel) -> Panel:
    band = panel["interval"]
    dots = [whiskers("prediction", band.x, band.y, size=0.5), replace(panel["mean"], kind="points", size=0.7)]
    return replace(panel, marks=[*panel.marks, *dots])


def _abundance(projection: Projection, title: str) -> Panel:
    fit, table = projection.fit, projection.table
    band = np.quantile(projection.settled, [0.05, 0.95], axis=1).T
    top = 1.1 * axis_top(np.minimum(band, 1.5 * table["abundance"].max()), fit.stock.index)
    label = f"{average_name(fit)}, in its 90% band"
    marks = [*fished_band(fit, top), *banded(table.index, table["abundance"], band, top, label)]
    return Panel(title, RATE, upward(str(fit.space.target), top), marks, name="abundance")


def _yields(curve: YieldCurve) -> Panel:
    top = yield_top(curve.fit, curve.table)
    name = "peak over all rates" if curve.reason else "MSY"
    peak = Mark("points", "prediction", curve.u, curve.msy, label=name, key="peak")
    marks = [*yield_band(curve.fit, curve.table, top), peak.hidden(curve.msy > top)]
    if curve.u_capped != curve.u and not curve.table["extrapolated"].all():
        name = f"within rates fished: {num(curve.msy_capped)}"
        height = min(curve.msy_capped, top)
        marks.append(Mark("points", "predicted", curve.u_capped, height, label=name, key="capped", size=1.8))
    title = f"Yield peaks at {num(curve.msy)}, at u = {curve.u:g}"
    return Panel(title, RATE, upward(yield_name(curve.fit), top), marks, name="yield")


def compared(groups: Mapping[str, Mapping[str, YieldCurve]]) -> Scene:
    """Yield curves laid over each other: a panel for each title, and a line for each label within it."""
    curves = [curve for group in groups.values() for curve in group.values()]
    if not curves or any(not 0 < len(group) <= len(SERIES) for group in groups.values()):
        raise DataError(f"Give each panel from 1 to {len(SERIES)} yield curves.")
    most = max(np.nanmax(curve.fit.stock.catch) for curve in curves)
    top = axis_top(np.concatenate([curve.table["yield"] for curve in curves]), [1.4 * most])
    up, panels = upward(yield_name(curves[0].fit), top), []
    for title, group in groups.items():
        marks = []
        for role, (label, curve) in zip(SERIES, group.items(), strict=False):
            rates, yields = curve.table.index, capped(curve.table["yield"], top)
            end = (1, min(yields[-1], top))
            marks.append(Mark("line", role, rates, yields, label=label, key=label, label_at=end))
        found = _range_of_peaks([curve.msy for curve in group.values()], top)
        panels.append(Panel(f"{title}: {found}", RATE, up, marks, name=title, heading=title))
    caption = "Average yields, without their bands"
    caption += "; some peaks are off the chart." if any(curve.msy > 1.04 * top for curve in curves) else "."
    if doubts := dict.fromkeys(doubt for curve in curves for doubt in curve.doubts):
        caption += f" Caveats for one or more: {'; '.join(doubts)}."
    alt = f"Yield against harvest rate for several fits, in panels titled {listing(groups)}."
    return Scene(panels, alt=alt, caption=caption, columns=min(3, len(panels)), height=340)


def _range_of_peaks(peaks: list[float], top: float) -> str:
    if max(peaks) > ROOM * top:
        return "a curve explodes"
    if len(peaks) == 1:
        return f"peak {num(peaks[0])}"
    return f"peaks {num(min(peaks))} to {num(max(peaks))}"
