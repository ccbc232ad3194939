"""One harvest rate: on the fitted rule, on the yield curve, and through time."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from edmviz.basics.errors import listing
from edmviz.basics.text import capital, num
from edmviz.fisheries.msy import YieldCurve
from edmviz.fisheries.production import Schaefer
from edmviz.show.marks import bundle, hover, time_scale
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits

from .yields import (
    RATE,
    average_name,
    axis_top,
    banded,
    capped,
    model_name,
    upward,
    yield_band,
    yield_name,
    yield_top,
)

PATHS, YEARS = 10, 40  # Drawn through time.


class Case(NamedTuple):
    """A model's yield curve, a rival, and for a simulated fishery its `data.true_yield`."""

    curve: YieldCurve
    rival: Schaefer
    truth: pd.DataFrame | None = None


def harvest(case: Case, u: float) -> Scene:
    """A model's stock and yield at the rate `u`, beside the rival's yields and the truth.

    Each model has its own q, so the other curves are drawn at the fit's rate for the same catch ÷ index.
    """
    curve, fit = case.curve, case.curve.fit
    usual = np.quantile(curve.projection.paths, 0.6 if fit.carries_doubt else 0.99, axis=(1, 2))
    stock_top, top = 1.05 * axis_top(usual, fit.stock.index), yield_top(fit, curve.table)
    if case.truth is not None:
        most = case.truth["yield"].max()
        top = 1.2 * float(np.clip(curve.table["upper"].max(), most, 1.6 * most))
    return Scene(
        [_rule(curve, u, stock_top), _yields(case, u, top), _paths(curve, u, stock_top)],
        alt="The fitted rule crossed by a harvest line; the yield curve traced up to that harvest rate, beside "
        "those it is compared with; and paths projected at that rate.",
        caption=f"{_peaks(case, top)} {_advice(curve)}",
        height=380,
    )


def _advice(curve: YieldCurve) -> str:
    """Whether the peak may be quoted, and every caveat in a few words."""
    caveats = list(curve.doubts)
    if not curve.fit.carries_doubt:
        caveats.append("the 90% band understates the uncertainty")
    if curve.reason:
        return f"No MSY should be quoted: {'; '.join(caveats)}."
    if caveats:
        return f"The model's MSY may be quoted, though {listing(caveats)}."
    return "The model's MSY may be quoted."


def _peaks(case: Case, top: float) -> str:
    """Each model's MSY, in a sentence."""
    (curve, rival, truth), fit = case, case.curve.fit
    text = f"{capital(model_name(fit))} (q = {num(fit.q)}) peaks at {num(curve.msy)}, at u = {curve.u:g}"
    if fit.carries_doubt:
        text += " (90% range {} to {})".format(*map(num, curve.interval))
    if curve.msy > top:
        text += ", off the chart"
    if curve.u != curve.u_capped and not curve.table["extrapolated"].all():
        text += f", or at {num(curve.msy_capped)} (u = {curve.u_capped:g}) within the rates fished"
    text += f"; Schaefer at {num(rival.msy)}"
    doubts = []
    if not fit.fished[0] <= rival.u / rival.q * fit.q <= fit.fished[1]:
        doubts.append("an extrapolation")
    if rival.at_bound:
        doubts.append("a parameter is at a bound")
    if doubts:
        text += f" ({listing(doubts)})"
    if truth is not None:
        peak = truth.iloc[truth["yield"].argmax()]
        text += f"; the truth at {num(peak['yield'])}"
        if fit.q * peak["pressure"] > 1:
            text += ", which this q puts beyond u = 1"
    return f"{text}."


def _rule(curve: YieldCurve, u: float, top: float) -> Panel:
    """The model along the steady states, where every lag of escapement is the same."""
    fit = curve.fit
    space, rows = fit.space, np.flatnonzero(fit.space.usable)
    left, (middle, low, high) = fit.regrowth
    right, seen = left[-1], (fit.escapement[rows], space.observed[rows])
    name = "fitted rule" if fit.stock.E == 1 else "fitted rule, with all lags equal"
    reached = float(min(1.04 * top, right / (1 - u)))  # Where the harvest line leaves the panel.
    x, y = [0, (1 - u) * reached], [0, reached]
    marks = [
        *banded(left, middle, np.c_[low, high], top, name),
        Mark("points", "data", *seen, text=hover(space.timeline, rows), size=1.15),
        Mark("line", "harvest", x, y, label="harvest line", label_at=(0.9 * x[-1], 0.9 * y[-1])),
    ]
    title = f"At u = {u:g}, the stock averages {num(curve.table['abundance'].loc[u])}"
    across = Axis("escapement", limits(0, right, seen[0], pad=0.02))
    return Panel(title, across, upward(f"next {space.target}", top), marks)


def _yields(case: Case, u: float, top: float) -> Panel:
    curve, rival, truth = case
    fit, table = curve.fit, curve.table
    traced, here = table["yield"].loc[:u], table["yield"].loc[u]
    marks = yield_band(fit, table, top, model_name(fit), size=0.5)
    if truth is not None:
        marks.append(Mark("line", "rule", fit.q * truth["pressure"][::5], truth["yield"][::5], label="truth"))
    rates = np.linspace(0, 1, 201)
    yields = capped(rival.yields(rates * rival.q / fit.q), top)
    marks += [
        Mark("line", "rival", rates, yields, label="Schaefer"),
        Mark("line", "prediction", traced.index, capped(traced, top), label="", size=1.7, key="traced"),
        Mark("points", "setting", u, min(here, top)),
    ]
    title = f"The model's yield there is {num(here)}"
    if here > top:
        title += ", off the chart"
    elif table["extrapolated"].loc[u]:
        title += ", by extrapolation"
    return Panel(title, RATE, upward(yield_name(fit), top), marks)


def _paths(curve: YieldCurve, u: float, top: float) -> Panel:
    fit, projection, row = curve.fit, curve.projection, curve.table.index.get_loc(u)
    time, years = time_scale(fit.space.timeline), min(YEARS, projection.mean.shape[1])
    latest = np.flatnonzero(fit.space.complete)[-1]
    ahead, across = time.onward(latest, years)
    start = fit.stock.index[latest]
    paths = np.insert(projection.paths[row, :years, :PATHS].T, 0, start, axis=1)
    mean = capped(np.r_[start, projection.mean[row, :years]], top)
    marks = [
        bundle("path", ahead, capped(paths, top), label="possible futures"),
        Mark("line", "data", time.x, fit.stock.index, label="observed"),
        Mark("line", "prediction", ahead, mean, label=f"{average_name(fit)} future", size=1.3),
    ]
    title = f"Fished at u = {u:g}, the stock heads for {num(curve.table['abundance'].loc[u])}"
    return Panel(title, across, upward(str(fit.space.target), top), marks, folded=True)
