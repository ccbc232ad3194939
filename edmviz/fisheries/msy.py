"""Project constant harvest rates forward, and read maximum sustainable yield (MSY) off the result."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Seed, chunks
from edmviz.basics.checks import generator, number, values_of, whole
from edmviz.basics.errors import DataError, listing
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import num
from edmviz.core.model import iterate

from .stock_fit import StockFit

RATES = tuple(i / 50 for i in range(50))
EXPLODED = 10  # Times the largest index observed.
SHOWN = 20  # Paths kept for drawing.
MOST_YEARS, MOST_DRAWS = 1000, 100_000
MOST_SHOCKS = 10_000_000  # Years × draws, which are held in memory.
MOST_STEPS = 200_000_000  # Rates × years × draws: a hundred times the default.
BAND = (
    "The band takes q, E, the transform and the hyperparameters as known, so the real uncertainty is wider."
)


@dataclass(frozen=True, eq=False, repr=False)
class Projection(Result):
    """The future under each harvest rate.

    Attributes:
        table: By rate `u`: the mean long-run `yield`; `lower` and `upper`, which hold 90% of the paths;
            the mean index, `abundance`; and whether the rate is `extrapolated`, outside those fished.
        paths: The index along the first few paths, (rates, years, paths).
        mean: The mean index over all paths, (rates, years).
        settled: The long-run index along every path, (rates, draws).
    """

    table: pd.DataFrame
    paths: Floats
    mean: Floats
    settled: Floats
    fit: StockFit

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting these futures."""
        exploded = self.table.index[self.table["abundance"] > EXPLODED * np.nanmax(self.fit.stock.index)]
        if not len(exploded):
            return self.fit.notes
        rates = listing((f"{u:g}" for u in exploded), 3)
        explodes = f"At u = {rates}, the projected stock is over {EXPLODED} times the largest ever observed."
        return [explodes, *self.fit.notes]

    def _summary(self) -> Summary:
        low, high = self.fit.fished
        stride, remarks = max(1, len(self.table) // 10), []
        if stride > 1:
            remarks.append(f"One rate in {stride} is shown; .table has all {len(self.table)}.")
        return Summary(
            f"Of the harvest rates tried, u = {_peak_rate(self.table):g} gives the largest long-run yield.",
            f"The stock was fished at {low:.2f} to {high:.2f}; other rates are extrapolated. Yield is in the "
            f"units of {self.fit.stock.catch_name}, with its 90% band:",
            self.table.iloc[::stride],
            remarks,
        )


def next_index(fit: StockFit, outcome: Floats, index: Floats, escapement: Floats) -> Floats:
    """Undo the transform, given this year's index and escapement. The result is never below zero."""
    if (transform := fit.stock.transform) is not None:
        start = {"log": 1, "type1": index, "type2": escapement}[transform]
        outcome = np.exp(np.minimum(outcome, 300)) * start
    return np.clip(outcome, 0, 1e9 * np.nanmax(fit.stock.index))  # An exploding model stays finite.


class ConstantHarvest:
    """A policy for `iterate`: each path keeps its own share of every year's index.

    The index is written into `history`, which is (rates, years, draws).
    """

    def __init__(self, fit: StockFit, kept: Floats, index: float, history: Floats) -> None:
        self.fit, self.kept, self.history = fit, kept, history
        self.index, self.year = np.full(len(kept), index), 0

    def __call__(self, outcomes: Floats, states: Floats) -> Floats:
        self.index = next_index(self.fit, outcomes, self.index, states[:, 0])
        self.history[:, self.year] = self.index.reshape(len(self.history), -1)
        self.year += 1
        return self.kept * self.index


def project(fit: StockFit, rates: Iterable[float], years: int, draws: int, rng: Seed) -> Projection:
    """Draw each year's index from the fitted process, never below zero, and harvest it."""
    u = np.array([number("A harvest rate", rate, 0, 0.999) for rate in values_of("rates", rates)])
    years = whole("years", years, 4, MOST_YEARS)
    most = min(MOST_DRAWS, MOST_SHOCKS // years, MOST_STEPS // (len(u) * years))
    draws = whole(f"For {len(u):,} rates and {years:,} years, draws", whole("draws", draws), 1, most)
    shocks = generator(rng).standard_normal((years, draws))
    latest = np.flatnonzero(fit.space.complete)[-1]
    settled, paths, means = [], [], []
    parts = list(chunks(len(u), draws * len(fit.posterior.y), 100_000))
    together = len(u[parts[0]])  # Every part uses the same two arrays: fresh memory is slow to touch.
    shocks, histories = np.tile(shocks, together), np.empty((together, years, draws))
    for part in parts:
        history = histories[: len(u[part])]
        harvest = ConstantHarvest(fit, np.repeat(1 - u[part], draws), fit.stock.index[latest], history)
        past = np.tile(fit.space.X[latest], (len(harvest.kept), 1))
        iterate(fit.posterior, past, years, shocks=shocks[:, : len(past)], policy=harvest)
        settled.append(history[:, -(years // 4) :].mean(axis=1))
        paths.append(history[..., :SHOWN].copy())
        means.append(history.mean(axis=2))
    abundance = np.concatenate(settled)
    yields = u[:, None] * abundance / fit.q
    lower, upper = np.quantile(yields, [0.05, 0.95], axis=1)
    low, high = fit.fished
    columns = {
        "yield": yields.mean(axis=1),
        "lower": lower,
        "upper": upper,
        "abundance": abundance.mean(axis=1),
        "extrapolated": (u < low - 1e-9) | (u > high + 1e-9),
    }
    table = pd.DataFrame(columns, pd.Index(u, name="u"))
    return Projection(table, np.concatenate(paths), np.concatenate(means), abundance, fit)


@dataclass(frozen=True, eq=False, repr=False)
class YieldCurve(Result):
    """The result of `FisheryFit.msy`. Yields are in the units of the catch."""

    fit: StockFit
    projection: Projection

    def __post_init__(self) -> None:
        if self.fit.stock.transform == "type1":
            raise DataError(
                "Under the type-I transform yield has no maximum. The index stops changing only at one level of "
                "escapement, whatever the harvest rate u, so yield grows like u/(1 − u) without limit. Fit with "
                "transform=None or 'log' for an MSY; .project() shows the curve."
            )

    @property
    def table(self) -> pd.DataFrame:
        """`yield`, `lower`, `upper`, `abundance` and `extrapolated`, by harvest rate."""
        return self.projection.table

    @property
    def u(self) -> float:
        """The harvest rate at the peak over all rates."""
        return _peak_rate(self.table)

    @property
    def msy(self) -> float:
        """The peak yield over all rates."""
        return float(self.table["yield"].max())

    @property
    def abundance(self) -> float:
        """The long-run index at that peak."""
        return float(self.table["abundance"].at[self.u])

    @property
    def u_capped(self) -> float:
        """The harvest rate at the peak within the fished range; the nearest rate, if none lies within."""
        inside = self.table[~self.table["extrapolated"]]
        if len(inside):
            return _peak_rate(inside)
        return float(self.table.index[np.abs(self.table.index - np.mean(self.fit.fished)).argmin()])

    @property
    def msy_capped(self) -> float:
        """The peak yield within the fished range."""
        return float(self.table["yield"].at[self.u_capped])

    @cached_property
    def doubts(self) -> dict[str, str]:
        """The caveats particular to this fit, each under a few words."""
        fit, rates = self.fit, self.table.index
        low, high = fit.fished
        fished = rates[~self.table["extrapolated"]]
        doubts: dict[str, str] = {}
        if self.table["extrapolated"].at[self.u]:
            doubts["the peak is an extrapolation"] = (
                f"The peak, at u = {self.u:g}, is an extrapolation: the stock was fished at {low:.2f} to {high:.2f}. "
                "Far from its data a GP returns to the average, however hard the stock is fished."
            )
        if self.u in (rates[0], rates[-1]):
            doubts["it lies at the edge"] = (
                "The peak lies at the edge of the rates tried, so no true maximum was found."
            )
        elif len(fished) and self.u != self.u_capped and self.u_capped == fished[-1]:
            doubts["yield is still rising"] = "Yield is still rising at the edge of the fished range."
        if not len(fished):
            doubts["no rate tried was fished"] = (
                f"None of the rates tried lies in the fished range, {num(low, 2)} to {num(high, 2)}, so the "
                "peak given for that range is only the nearest rate. Give rates= within it."
            )
        if self.abundance > EXPLODED * np.nanmax(fit.stock.index):
            doubts["the projection explodes"] = (
                f"At the peak the projected stock is over {EXPLODED} times the largest ever observed."
            )
        if not fit.q_given:
            least, most = fit.q_range
            if most > 1.5 * least:
                doubts["q is poorly known"] = (
                    f"The data cannot pin down q: values from {num(least)} to {num(most)} fit about as well, and "
                    "each gives another MSY. Give q= if it is known."
                )
            if not 0.01 < fit.q / fit.stock.q_max < 0.99:
                doubts["q is at a bound"] = (
                    f"q = {num(fit.q)} lies at or past a bound of its range, 0 to {num(fit.stock.q_max)}. At the top, "
                    "some year's catch took the whole stock; at the bottom, fishing has no effect."
                )
        if fit.stock.transform == "type2":
            doubts["type II is unreliable"] = "The type-II transform often gives an MSY many times too large."
        if fit.skill.mae >= fit.baselines["mae"][["mean", "last value"]].min():
            doubts["the model has no skill"] = (
                "One year ahead, this model does no better than the mean or the last value."
            )
        return doubts

    @property
    def caveats(self) -> list[str]:
        """What must be said with these numbers."""
        return [*self.doubts.values(), BAND]

    @cached_property
    def notes(self) -> list[str]:
        """The doubts about this peak, then the notes of the fit behind it."""
        return [*self.doubts.values(), *self.fit.notes]

    def _summary(self) -> Summary:
        peaks = self.table.loc[[self.u, self.u_capped]].drop(columns="extrapolated").reset_index()
        return Summary(
            f"Yield peaks at {num(self.msy)}, at a harvest rate of {self.u:g}.",
            f"Maximum sustainable yield, in the units of {self.fit.stock.catch_name}, with its 90% band:",
            peaks.set_axis(["peak over all rates", "peak in the fished range"]),
            [BAND],
        )


def _peak_rate(table: pd.DataFrame) -> float:
    return float(table.index[int(table["yield"].argmax())])
