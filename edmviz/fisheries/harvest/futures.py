"""A fitted stock's futures: one set of random draws, which any number of harvests can share."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.checks import generator, whole
from edmviz.basics.errors import DataError
from edmviz.core.model import iterate

from .stock_fit import Plausible, StockFit

SHOWN = 20  # Paths kept for drawing.
MOST_YEARS, MOST_DRAWS = 1000, 100_000
MOST_SHOCKS = 10_000_000  # Years × draws, which are held in memory.
MOST_STEPS = 200_000_000  # Harvests × years × draws.


@dataclass(frozen=True, eq=False)
class Futures:
    """A stock for each path, and its luck in each year, (years, draws)."""

    fit: StockFit
    stocks: Plausible
    shocks: Floats

    @property
    def start(self) -> int:
        """The latest row whose escapements are all known. The first simulated year follows it."""
        return int(np.flatnonzero(self.fit.stock.records.complete)[-1])

    def fished(self, leave: Callable[[Floats], Floats], harvests: int = 1) -> Floats:
        """The index before each year's harvest, (years, harvests, draws).

        `leave` turns one year's index, (harvests, draws), into its escapement.
        """
        fit, (years, draws) = self.fit, self.shocks.shape
        lags = self.start - np.arange(fit.stock.E)
        past = fit.stock.index[lags] - self.stocks.q[:, None] * fit.stock.catch[lags]
        history = np.full((years + 1, harvests * draws), fit.stock.index[self.start])
        steps = pairwise(history)
        ceiling = 1e9 * np.nanmax(fit.stock.index)  # An exploding model stays finite.

        def harvest(outcomes: Floats, states: Floats) -> Floats:
            before, index = next(steps)
            np.minimum(fit.next_index(outcomes, before, states[:, 0]), ceiling, out=index)
            return leave(index.reshape(harvests, draws)).ravel()

        shocks = np.tile(self.shocks, harvests)
        iterate(self.stocks.model, np.tile(past, (harvests, 1)), years, shocks=shocks, policy=harvest)
        return history[1:].reshape(years, harvests, draws)


def futures_of(fit: StockFit, years: int, draws: int, rng: Seed, harvests: int, called: str) -> Futures:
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
    return Futures(fit, fit.plausible(draws, random), shocks)
