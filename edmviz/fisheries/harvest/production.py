"""The conventional rival: Schaefer's surplus-production model, fitted to the same index and catch."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Table
from edmviz.basics.checks import number, whole
from edmviz.basics.errors import DataError
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import num
from edmviz.inputs.tables import Names

from .stock import Stock, stock_of


@dataclass(frozen=True, repr=False)
class Schaefer(Result):
    """B′ = B + r·B·(1 − B/K) − catch, seen through an index q·B. K is in the units of the catch.

    With `harvest_first`, the catch is taken before the stock grows, so growth acts on the escapement.
    """

    r: float
    K: float
    q: float
    harvest_first: bool = False
    at_bound: bool = False

    @property
    def msy(self) -> float:
        """r·K/4."""
        return self.r * self.K / 4

    @property
    def u(self) -> float:
        """The harvest rate that gives it."""
        return self.r / (2 + self.r) if self.harvest_first else self.r / 2

    def surplus(self, biomass: ArrayLike) -> Floats:
        """What a stock of this size adds in a year."""
        biomass = np.asarray(biomass, dtype=float)
        return self.r * biomass * (1 - biomass / self.K)

    def run(self, u: float, years: int) -> Floats:
        """The biomass, from K, through `years` (at most 100,000) of harvest at rate `u`."""
        u, biomass = number("u", u), [self.K]
        for _ in range(whole("years", years, 0, 100_000)):
            left = (1 - u) * biomass[-1]
            growing = left if self.harvest_first else biomass[-1]
            biomass.append(max(0, left + float(self.surplus(growing))))
        return np.array(biomass, dtype=float)

    def yields(self, u: ArrayLike) -> Floats:
        """The equilibrium yield at harvest rates `u`: a parabola in catch over the stock that grows."""
        u = np.asarray(u, dtype=float)
        taken = u / np.maximum(1 - u, 1e-12) if self.harvest_first else u
        return np.maximum(taken * self.K * (1 - taken / self.r), 0)

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting this MSY."""
        return ["A parameter is at a bound, so the data do not determine this MSY."] if self.at_bound else []

    def _summary(self) -> Summary:
        values = {"growth rate, r": self.r, "unfished stock, K": self.K, "catchability, q": self.q}
        return Summary(
            f"Schaefer model: MSY = {num(self.msy)}, at a harvest rate of {num(self.u, 2)}.",
            "MSY and K are in the units of the catch.",
            pd.DataFrame({"value": values}, dtype=float),
        )


@checks_names
def surplus_production(data: Table, *, index: Hashable, catch: Hashable, time: Names = None) -> Schaefer:
    """Fit Schaefer's model by least squares on the log of each year's index, given the year before.

    Harvest before growth and harvest alongside it are both tried, and the closer fit is kept. The arguments
    are those of `fishery`.
    """
    return schaefer_of(stock_of(data, index, catch, time=time))


def schaefer_of(stock: Stock) -> Schaefer:
    """`surplus_production` for a checked stock."""
    size = float(np.nanmean(stock.index))
    now, after = stock.index[:-1] / size, stock.index[1:] / size
    taken = stock.catch[:-1] * stock.q_max / size
    known = ~np.isnan(now + taken + after)
    if known.sum() < 5:
        raise DataError(
            f"Only {known.sum()} pairs of successive years are complete, and the fit needs 5. Add years."
        )
    now, taken, after = now[known], taken[known], after[known]

    def errors(logs: Floats, harvest_first: bool) -> Floats:
        # The unfished index is `full` times the mean one, and q is a `share` of its bound.
        r, full, share = np.exp(logs)
        growing = now - share * taken if harvest_first else now
        return np.log(np.maximum(now + r * growing * (1 - growing / full) - share * taken, 0.01) / after)

    bounds = np.log([[0.01, 0.1, 0.01], [20.0, 50.0, 6.0]])
    fits = []
    for harvest_first in (False, True):
        for start in product((0.3, 2), (1.2, 4), (0.1, 0.8)):
            fit = scipy.optimize.least_squares(errors, np.log(start), bounds=bounds, args=(harvest_first,))
            fits.append((fit, harvest_first))
    best, harvest_first = min(fits, key=lambda pair: pair[0].cost)
    r, full, share = np.exp(best.x).tolist()
    q, at_bound = share * stock.q_max, bool((np.abs(best.x - bounds) < 0.01).any())
    return Schaefer(r, full * size / q, q, harvest_first, at_bound)
