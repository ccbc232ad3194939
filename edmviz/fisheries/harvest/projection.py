"""Constant harvest rates, projected forward."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Seed, chunks
from edmviz.basics.checks import number, values_of
from edmviz.basics.errors import listing
from edmviz.basics.result import Result, Summary

from .futures import SHOWN, futures_of
from .stock_fit import StockFit

RATES = tuple(i / 50 for i in range(50))
EXPLODED = 10  # Times the largest index observed.


@dataclass(frozen=True, eq=False, repr=False)
class Projection(Result):
    """The future under each harvest rate.

    Averages over paths are means for Tsai's model. For the growth model they are medians, since a few of its
    plausible stocks are enormous.

    Attributes:
        table: By rate `u`: the average long-run `yield`; `lower` and `upper`, which hold 90% of the paths;
            the average index, `abundance`; and whether the rate is `extrapolated`, outside those fished.
        paths: The index along the first few paths, (rates, years, paths).
        mean: The average index over all paths, (rates, years).
        settled: The long-run index along every path, (rates, draws).
    """

    table: pd.DataFrame
    paths: Floats
    mean: Floats
    settled: Floats
    fit: StockFit

    @property
    def exploded(self) -> list[float]:
        """The rates at which the stock grows beyond belief."""
        return self.table.index[self.table["abundance"] > EXPLODED * self.fit.stock.largest].tolist()

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting these futures."""
        if not self.exploded:
            return self.fit.notes
        rates = listing((f"{u:g}" for u in self.exploded), 3)
        explodes = f"At u = {rates}, the projected stock is over {EXPLODED} times the largest ever observed."
        return [explodes, *self.fit.notes]

    def _summary(self) -> Summary:
        low, high = self.fit.fished
        stride, remarks = max(1, len(self.table) // 10), []
        if stride > 1:
            remarks.append(f"One rate in {stride} is shown; .table has all {len(self.table)}.")
        return Summary(
            f"Of the harvest rates tried, u = {peak_rate(self.table):g} gives the largest long-run yield.",
            f"The stock was fished at {low:.2f} to {high:.2f}; other rates are extrapolated. Yield is in the "
            f"units of {self.fit.stock.catch_name}, with its 90% band:",
            self.table.iloc[::stride],
            remarks,
        )


def project(fit: StockFit, rates: Iterable[float], years: int, draws: int, rng: Seed) -> Projection:
    """Draw each year's index from the fitted process, and take the same share of it every year."""
    u = np.array([number("A harvest rate", rate, 0, 0.999) for rate in values_of("rates", rates)])
    futures = futures_of(fit, len(u), "rates", years=years, draws=draws, rng=rng)
    average = np.median if fit.carries_doubt else np.mean
    settled, paths, means = [], [], []
    for part in chunks(len(u), draws * int(fit.space.usable.sum()), 100_000):
        spared = 1 - u[part, None]
        by_year = futures.fished(partial(np.multiply, spared), len(spared))
        index = by_year.swapaxes(0, 1)  # (rates, years, draws).
        settled.append(index[:, -(years // 4) :].mean(axis=1))
        paths.append(index[..., :SHOWN].copy())
        means.append(average(index, axis=2))
    abundance = np.concatenate(settled)
    yields = u[:, None] * abundance / futures.q
    lower, upper = np.quantile(yields, [0.05, 0.95], axis=1)
    low, high = fit.fished
    columns = {
        "yield": average(yields, axis=1),
        "lower": lower,
        "upper": upper,
        "abundance": average(abundance, axis=1),
        "extrapolated": (u < low - 1e-9) | (u > high + 1e-9),
    }
    table = pd.DataFrame(columns, pd.Index(u, name="u"))
    return Projection(table, np.concatenate(paths), np.concatenate(means), abundance, fit)


def peak_rate(table: pd.DataFrame) -> float:
    """The rate with the largest yield in a projection's table."""
    return float(table.index[int(table["yield"].argmax())])
