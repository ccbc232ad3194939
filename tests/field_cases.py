"""Made-up field data, with and without anything to find. The tests and docs/measure/field.py both draw on it."""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import rdata
from scipy.signal import lfilter

import edmviz as edm

BURN_IN = 30


@dataclass(frozen=True)
class Case:
    """How a cause `x` and an effect `y` are sampled."""

    times: int
    sites: int = 1
    together: float = 0.8  # The correlation between sites' shocks.
    shared_cause: bool = False  # One index for all sites.
    unequal: bool = False  # Sites start at different times, and differ up to a hundredfold in size.
    every: str | None = None  # The spacing of the dates. With dates, both series have a yearly season.
    months: tuple[int, int] = (1, 12)
    zeros: bool = False  # Counts that are mostly zero, in runs.
    skewed: bool = False
    gaps: float = 0
    trend: str | None = None  # "straight", or "curved": a rise, fall or hump that levels off.
    memory: float = 0.6

    def draw(self, rng, nonlinear=False, link=0.0):
        """A table. `y` is linear and random, or a noisy Ricker map; x adds `link` to its next value."""
        x = self._series(rng, 1 if self.shared_cause else self.sites) * np.ones((1, self.sites))
        x = (x - x.mean()) / x.std()
        y, shocks = np.zeros(x.shape), self._shocks(rng, self.sites)
        for t in range(1, len(y)):
            if nonlinear:
                grown = y[t - 1] + 2.3 * (1 - np.exp(y[t - 1])) + 0.2 * shocks[t] + link * x[t - 1]
                y[t] = np.clip(grown, -4, 1.2)
            else:
                y[t] = self.memory * y[t - 1] + shocks[t]
        index = pd.RangeIndex(1950, 1950 + self.times, name="year")
        if self.every:
            index = pd.date_range("2000-01-01", periods=self.times, freq=self.every, name="date")
        x, y = (self._dressed(rng, each[BURN_IN:], index) for each in (x, y))
        sites = [self._site(rng, site, x[:, site], y[:, site], index) for site in range(self.sites)]
        return pd.concat(sites)

    @property
    def options(self):
        """What a user would tell edmviz about these data."""
        if self.sites == 1:
            return {}
        return {"group": "site", "scale": "group"} if self.unequal else {"group": "site"}

    def _shocks(self, rng, sites):
        common, own = (
            rng.normal(size=(self.times + BURN_IN, 1)),
            rng.normal(size=(self.times + BURN_IN, sites)),
        )
        return np.sqrt(self.together) * common + np.sqrt(1 - self.together) * own

    def _series(self, rng, sites):
        x = self._shocks(rng, sites) * np.sqrt(1 - self.memory**2)
        for t in range(1, len(x)):
            x[t] += self.memory * x[t - 1]
        return x

    def _dressed(self, rng, values, index):
        values = (values - values.mean()) / values.std()
        if self.every:  # A season with one sharp peak, at any time of year.
            wave = np.cos(2 * np.pi * (index.day_of_year.to_numpy() / 365.25 - rng.uniform()))
            values = values + (wave + 1)[:, None] ** 2 - 1.5
        time = np.linspace(-0.5, 0.5, self.times)[:, None]
        if self.trend == "straight":
            values = values + rng.uniform(-4, 4) * time
        elif self.trend == "curved":
            shape = np.tanh(6 * (time - rng.uniform(-0.2, 0.2))) if rng.uniform() < 0.5 else 8 * time**2
            values = values + rng.choice([-2.5, 2.5]) * shape
        if self.zeros:
            return np.ceil(5 * np.maximum(values - np.quantile(values, 0.65), 0) ** 1.5)
        return np.exp(0.6 * values) if self.skewed else values

    def _site(self, rng, site, x, y, index):
        table = pd.DataFrame({"x": x, "y": y}, index)
        if self.unequal and site:
            table["y"] *= 10 ** rng.uniform(-1, 1)
            table = table.iloc[rng.integers(int(0.6 * self.times)) :]
        if self.every:
            table = table[(table.index.month >= self.months[0]) & (table.index.month <= self.months[1])]
        table = table[rng.uniform(size=len(table)) >= self.gaps]
        return table.assign(site=f"site {site}") if self.sites > 1 else table


CASES = {
    "One clean series": Case(100),
    "5 sites, one shared index": Case(40, sites=5, shared_cause=True),
    "5 sites of white noise, correlated 0.95": Case(40, sites=5, together=0.95, memory=0),
    "6 sites of unequal length and size": Case(40, sites=6, unequal=True),
    "6 unequal sites, one shared index": Case(40, sites=6, unequal=True, shared_cause=True),
    "Season, every 7 days": Case(260, every="7D"),
    "Season, every 15 days": Case(200, every="15D"),
    "Season, every 30 days": Case(240, every="30D"),
    "Season, March to November": Case(240, every="MS", months=(3, 11)),
    "Season, weekly from May to September": Case(420, every="7D", months=(5, 9)),
    "Bursts of zeros": Case(150, zeros=True, memory=0.8),
    "A fifth of the times missing": Case(150, gaps=0.2, memory=0.8),
    "Trends": Case(100, trend="straight"),
    "Curved trends": Case(100, trend="curved"),
    "Exponential growth or decline": Case(60, trend="straight", skewed=True),
    "Random walks": Case(60, memory=0.999),
    "Skew, trend and a 15-day season": Case(200, every="15D", skewed=True, trend="straight"),
    "Zeros, gaps and a season": Case(240, every="MS", zeros=True, gaps=0.1),
    "3 unequal sites, skew, gaps, March to November": Case(
        120, sites=3, unequal=True, every="MS", months=(3, 11), skewed=True, gaps=0.1
    ),
}


def delayed(rng, lag, memory, response, noise, times=200):
    """y follows x after `lag` steps, as flow follows rain, and has no effect on it."""
    x = lfilter([1], [1, -memory], rng.normal(size=times + lag + BURN_IN))[BURN_IN:]
    x /= x.std()
    y = response(x[:times])
    return pd.DataFrame({"x": x[lag:], "y": y + noise * y.std() * rng.normal(size=times)})


DIRECTED = {  # How to draw each pair, and the lag from x to y.
    "`coupled()`": (lambda rng: edm.data.coupled(rng=rng), 0),
    "`coupled(x_on_y=0.4)`, with 5% noise": (
        lambda rng: edm.data.coupled(x_on_y=0.4, obs_noise=0.05, rng=rng),
        0,
    ),
    "`coupled(x_on_y=0.8)`": (lambda rng: edm.data.coupled(x_on_y=0.8, rng=rng), 0),
    "y(t) = x(t−2) + noise; x is white noise": (lambda rng: delayed(rng, 2, 0, np.positive, 0.5), 2),
    "y(t) = exp x(t−2) + noise; x is AR(0.7)": (lambda rng: delayed(rng, 2, 0.7, np.exp, 0.3), 2),
    "y(t) = tanh x(t−1) + noise; x is AR(0.9)": (lambda rng: delayed(rng, 1, 0.9, np.tanh, 0.3), 1),
}


def from_r(name):
    """The one table in an R file among the authors' data."""
    (table,) = rdata.read_rda(Path(os.environ["EDMVIZ_DATA"]) / name).values()
    return table.rename(columns=str)


def shrimp_zones():
    """Brown shrimp in nine zones of the Gulf of Mexico, from the R package GPEDM. `y` is log CPUE."""
    table = from_r("shrimp.rda")
    years = pd.Index(table["year"].astype(int), name="year")
    return pd.DataFrame({"zone": table["zone"].to_numpy(), "y": np.log(table["cpue"].to_numpy())}, years)
