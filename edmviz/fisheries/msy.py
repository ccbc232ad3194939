"""Project constant harvest rates forward, and read maximum sustainable yield (MSY) off the result."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Seed, chunks
from edmviz.basics.checks import generator, number, values_of, whole
from edmviz.basics.errors import DataError
from edmviz.basics.text import num, paragraphs
from edmviz.core.model import iterate

from .stock_fit import StockFit

RATES = tuple(i / 50 for i in range(50))
EXPLODED = 10  # Times the largest index observed.
SHOWN = 20  # Paths kept for drawing.


@dataclass(frozen=True, eq=False, repr=False)
class Projection:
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

    def __repr__(self) -> str:
        return paragraphs(self.table.iloc[:: max(1, len(self.table) // 10)])


def next_index(fit: StockFit, outcome: Floats, index: Floats, escapement: Floats) -> Floats:
    """Undo the transform, given this year's index and escapement. The result is never below zero."""
    if (transform := fit.stock.transform) is not None:
        start = {"log": 1, "type1": index, "type2": escapement}[transform]
        outcome = np.exp(np.minimum(outcome, 300)) * start
    return np.clip(outcome, 0, 1e9 * np.nanmax(fit.stock.index))  # An exploding model stays finite.


class ConstantHarvest:
    """A policy for `iterate`: each path keeps its own share of every year's index, which is written down."""

    def __init__(self, fit: StockFit, kept: Floats, index: float) -> None:
        self.fit, self.kept, self.indices = fit, kept, [np.full(len(kept), index)]

    def __call__(self, outcomes: Floats, states: Floats) -> Floats:
        self.indices.append(next_index(self.fit, outcomes, self.indices[-1], states[:, 0]))
        return self.kept * self.indices[-1]


def project(fit: StockFit, rates: Iterable[float], years: int, draws: int, rng: Seed) -> Projection:
    """Draw each year's index from the fitted process, never below zero, and harvest it."""
    u = np.array([number("A harvest rate", rate, 0, 0.999) for rate in values_of("rates", rates)])
    shocks = generator(rng).standard_normal((whole("years", years, 4), whole("draws", draws)))
    latest = np.flatnonzero(fit.space.complete)[-1]
    settled, paths, means = [], [], []
    for part in chunks(len(u), draws * len(fit.posterior.y), 100_000):
        harvest = ConstantHarvest(fit, np.repeat(1 - u[part], draws), fit.stock.index[latest])
        past = np.tile(fit.space.X[latest], (len(harvest.kept), 1))
        iterate(fit.posterior, past, years, shocks=np.tile(shocks, len(u[part])), policy=harvest)
        history = np.ascontiguousarray(np.reshape(harvest.indices[1:], (years, -1, draws)).transpose(1, 0, 2))
        settled.append(history[:, -(years // 4) :].mean(axis=1))
        paths.append(history[..., :SHOWN].copy())
        means.append(history.mean(axis=2))
    abundance, (low, high) = np.concatenate(settled), fit.fished
    yields = u[:, None] * abundance / fit.q
    columns = dict(zip(("lower", "upper"), np.quantile(yields, [0.05, 0.95], axis=1), strict=True))
    columns = {"yield": yields.mean(axis=1), **columns, "abundance": abundance.mean(axis=1)}
    table = pd.DataFrame(
        columns | {"extrapolated": (u < low - 1e-9) | (u > high + 1e-9)}, pd.Index(u, name="u")
    )
    return Projection(table, np.concatenate(paths), np.concatenate(means), abundance)


@dataclass(frozen=True, eq=False, repr=False)
class YieldCurve:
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
        return float(self.table["yield"].idxmax())

    @property
    def msy(self) -> float:
        """The peak yield over all rates."""
        return float(self.table["yield"].max())

    @property
    def abundance(self) -> float:
        """The long-run index at that peak."""
        return float(self.table.loc[self.u, "abundance"])

    @property
    def u_capped(self) -> float:
        """The harvest rate at the peak within the fished range; the nearest rate, if none lies within."""
        inside = self.table.loc[~self.table["extrapolated"], "yield"]
        nearest = self.table.index[np.abs(self.table.index - np.mean(self.fit.fished)).argmin()]
        return float(inside.idxmax() if len(inside) else nearest)

    @property
    def msy_capped(self) -> float:
        """The peak yield within the fished range."""
        return float(self.table.loc[self.u_capped, "yield"])

    @cached_property
    def doubts(self) -> dict[str, str]:
        """The caveats particular to this fit, each under a few words."""
        fit, rates, (low, high), doubts = self.fit, self.table.index, self.fit.fished, {}
        if self.table.loc[self.u, "extrapolated"]:
            doubts["the peak is an extrapolation"] = (
                f"The peak, at u = {self.u:g}, is an extrapolation: the stock was fished at {low:.2f} to {high:.2f}. "
                "Far from its data a GP returns to the average, however hard the stock is fished."
            )
        if self.u in (rates[0], rates[-1]):
            doubts["it lies at the edge"] = (
                "The peak lies at the edge of the rates tried, so no true maximum was found."
            )
        elif self.u != self.u_capped and self.u_capped in rates[~self.table["extrapolated"]][-1:]:
            doubts["yield is still rising"] = "Yield is still rising at the edge of the fished range."
        if self.table["extrapolated"].all():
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
        if fit.skill.mae >= fit.baselines["mae"].iloc[:2].min():
            doubts["the model has no skill"] = (
                "One year ahead, this model does no better than the mean or the last value."
            )
        return doubts

    @property
    def caveats(self) -> list[str]:
        """What must be said with these numbers."""
        always = "The band takes q, E, the transform and the hyperparameters as known, so the real uncertainty is wider."
        return [*self.doubts.values(), always]

    def __repr__(self) -> str:
        peaks = self.table.loc[[self.u, self.u_capped]].drop(columns="extrapolated").reset_index()
        peaks.index = ["peak over all rates", "peak in the fished range"]
        heading = (
            f"Maximum sustainable yield, in the units of {self.fit.stock.catch_name}, with its 90% band:"
        )
        return paragraphs(heading, peaks, "Caveats:", *(f"- {caveat}" for caveat in self.caveats))
