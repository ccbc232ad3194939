"""A fitted stock's futures: one set of random draws, which any number of harvests can share."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.checks import generator, whole
from edmviz.basics.errors import DataError
from edmviz.core.model import Model, iterate

from .stock_fit import StockFit

SHOWN = 20  # Paths kept for drawing.
MOST_YEARS, MOST_DRAWS = 1000, 100_000
MOST_SHOCKS = 10_000_000  # Years × draws, which are held in memory.
MOST_STEPS = 200_000_000  # Harvests × years × draws.


@dataclass(frozen=True, eq=False)
class Futures:
    """A plausible stock for each path, and its luck."""

    fit: StockFit
    stocks: Model  # Their maps, from lags of escapement.
    q: Floats  # Their catchabilities.
    shocks: Floats  # (years, draws).

    @property
    def start(self) -> int:
        """The latest row whose escapements are all known. The first simulated year follows it."""
        return int(np.flatnonzero(self.fit.stock.records.complete)[-1])

    def fished(self, leave: Callable[[Floats], Floats], harvests: int = 1) -> Floats:
        """The index before each year's harvest, (years, harvests, draws).

        `leave` turns one year's index, (harvests, draws), into its escapement.
        """
        stock, (years, draws) = self.fit.stock, self.shocks.shape
        lags = self.start - np.arange(stock.E)
        past = stock.index[lags] - self.q[:, None] * stock.catch[lags]
        history = [np.full(harvests * draws, stock.index[self.start])]
        ceiling = 1e9 * stock.largest  # An exploding model stays finite.

        def harvest(outcomes: Floats, states: Floats) -> Floats:
            index = np.minimum(self.fit.next_index(outcomes, history[-1], states[:, 0]), ceiling)
            history.append(index)
            return leave(index.reshape(harvests, draws)).ravel()

        shocks = np.tile(self.shocks, harvests)
        iterate(self.stocks, np.tile(past, (harvests, 1)), years, shocks=shocks, policy=harvest)
        return np.reshape(history[1:], (years, harvests, draws))


def futures_of(fit: StockFit, harvests: int, called: str, *, years: int, draws: int, rng: Seed) -> Futures:
    """Draw the futures for so many `harvests`, which the user knows as `called`."""
    if fit.space.horizon != 1:
        raise DataError(
            f"This fit looks {fit.space.horizon} steps ahead, and a harvest is simulated one year at a time. "
            "Use the fit from before .ahead()."
        )
    years = whole("years", years, 4, MOST_YEARS)
    most = min(MOST_DRAWS, MOST_SHOCKS // years, MOST_STEPS // (harvests * years))
    draws = whole(f"For {harvests:,} {called} and {years:,} years, draws", whole("draws", draws), 1, most)
    random = generator(rng)
    shocks = random.standard_normal((years, draws))
    stocks, q = fit.plausible(draws, random)
    return Futures(fit, stocks, q, shocks)
