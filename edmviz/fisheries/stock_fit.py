"""A GP fitted to a stock: its catchability, and what to know before trusting it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from edmviz.basics.errors import listing
from edmviz.basics.text import num
from edmviz.core.gp import GP
from edmviz.results import guards
from edmviz.results.gp import GPFit

from .escapement import Estimate, Stock

PLAUSIBLE = 1.92  # The drop in log posterior that bounds a 95% profile interval.


@dataclass(frozen=True, eq=False, repr=False)
class StockFit(GPFit):
    """A GP fit, with its catchability."""

    stock: Stock
    estimate: Estimate
    q_given: bool

    @property
    def q(self) -> float:
        """Catchability: index units for each unit of catch."""
        return self.estimate.q

    @property
    def fished(self) -> tuple[float, float]:
        """The lowest and highest harvest rate, q·catch/index, in the data."""
        return self.q * float(np.nanmin(self.stock.pressure)), self.q * float(np.nanmax(self.stock.pressure))

    @cached_property
    def q_profile(self) -> pd.Series:
        """The log posterior with q fixed across its range, less its peak. Within 1.92, the data cannot choose."""
        fixed = self.stock.q_max * np.r_[0.02, np.arange(1, 10) / 10, 0.999]
        profile = {float(q): self.stock.estimate(q).log_posterior for q in fixed}
        profile[self.q] = self.estimate.log_posterior
        below_peak = pd.Series(profile, name="log posterior") - max(profile.values())
        return below_peak.sort_index().rename_axis("q")

    @property
    def q_range(self) -> tuple[float, float]:
        """The lowest and highest q in `q_profile` that fit about as well as the best."""
        near = self.q_profile.index[self.q_profile >= -PLAUSIBLE]
        return float(near[0]), float(near[-1])

    @cached_property
    def notes(self) -> list[str]:
        stock, notes = self.stock, []  # The general guards suggest options that `fishery` does not have.
        labels, predicted = stock.data.timeline.labels, self.table["predicted"]
        if (predicted < 0).any():
            notes.append(
                f"The prediction is negative at {listing(predicted.index[predicted < 0])}. Projections stop "
                "at zero; transform='log' keeps predictions above it."
            )
        if guards.excludes_nothing(self.cv):
            notes += guards.leaks(self.library, self.cv)
        elif guards.oversampled(self.library):
            notes.append(
                "Escapement changes slowly, so each year is predicted largely from those beside it, which "
                "flatters the skill. To test it, fit the earlier years and forecast the next."
            )
        if len(gaps := np.flatnonzero(np.isnan(stock.pressure))):
            notes.append(
                f"The index or the catch is missing at {listing(labels(gaps))}. Nothing was filled in, and rows "
                f"that need those years were left out. {self.space.usage}"
            )
        if (
            not self.q_given
            and stock.transform != "type2"
            and np.nanmin(stock.catch) == np.nanmax(stock.catch)
        ):
            notes.append(
                "The catch never changes, so every q fits alike, and this one is arbitrary. The forecasts "
                "stand, but give q= before reading a harvest rate or an MSY."
            )
        if stock.as_published and self.df < 1.5:
            notes.append(
                "This fit is flat: it ignores escapement. The published priors depend on the units, and may "
                "not suit these. Leave out as_published."
            )
        if len(over := np.flatnonzero(self.q * stock.pressure > 1)):
            notes.append(f"With q = {num(self.q)}, the catch exceeds the stock at {listing(labels(over))}.")
        return notes

    def ahead(self, horizon: int) -> Self:
        other = super().ahead(horizon)
        return other if other is self else replace(other, method=GP(self.method.prior))

    def _remarks(self) -> list[str]:
        low, high = self.fished
        source = (
            "given" if self.q_given else f"estimated; at most {num(self.stock.q_max)} leaves any escapement"
        )
        return [
            *super()._remarks(),
            f"Catchability q = {num(self.q)} ({source}), so harvest rates ran from {low:.2f} to {high:.2f}.",
            "The hyperparameters and q were fitted to all the years, which flatters this skill.",
        ]
