"""What every model of a fished stock offers to a simulation, and what to know before trusting it."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.text import num
from edmviz.core.model import Model
from edmviz.results import guards
from edmviz.results.fit import Fit

from .stock import Stock

NO_SKILL = "One year ahead, this model does no better than the mean or the last value."


@dataclass(frozen=True, eq=False, repr=False)
class StockFit(Fit):
    """A fit to a stock, with its catchability."""

    stock: Stock
    q_given: bool

    # Whether paths differ in their model, and not only in their luck.
    carries_doubt: ClassVar[bool]

    @property
    def q(self) -> float:
        """Catchability: index units for each unit of catch."""
        raise NotImplementedError

    @property
    def q_range(self) -> tuple[float, float]:
        """The lowest and highest q that the data support."""
        raise NotImplementedError

    def plausible(self, draws: int, random: np.random.Generator) -> tuple[Model, Floats]:
        """A stock for each path of a simulation: their map from lags of escapement, and each one's q."""
        raise NotImplementedError

    def next_index(self, outcome: Floats, index: Floats, escapement: Floats) -> Floats:
        """Next year's index from a `plausible` stock's outcome, given this year's index and escapement."""
        raise NotImplementedError

    def regrown(self, escapement: Floats) -> Floats:
        """Next year's index, then the ends of its 90% band, (3, n): at this fit's q, with all lags equal."""
        raise NotImplementedError

    @cached_property
    def regrowth(self) -> tuple[Floats, Floats]:
        """Escapements from zero to past the data, and what they are `regrown` to."""
        most = max(np.nanmax(self.escapement), np.nanmedian(self.stock.index))
        escapement = np.linspace(0, 1.1 * most, 100)
        return escapement, self.regrown(escapement)

    @property
    def fished(self) -> tuple[float, float]:
        """The lowest and highest harvest rate, q·catch/index, in the data."""
        return self.q * float(np.nanmin(self.stock.pressure)), self.q * float(np.nanmax(self.stock.pressure))

    @property
    def escapement(self) -> Floats:
        """What each year's catch left of its index."""
        return self.stock.index - self.q * self.stock.catch

    @property
    def q_is_arbitrary(self) -> bool:
        """Whether every q fits alike."""
        return False

    @cached_property
    def notes(self) -> list[str]:
        # The general guards suggest options that `fishery` does not have.
        notes = self._own_notes()
        if guards.excludes_nothing(self.cv):
            notes += guards.leaks(self.library, self.cv)
        elif guards.leaks(self.library, self.cv):
            notes.append(
                "Escapement changes slowly, so each year is predicted largely from those beside it, which "
                "flatters the skill. cv=edm.Forward() is a fair test."
            )
        if gaps := self.stock.years_when(np.isnan(self.stock.pressure)):
            notes.append(
                f"The index or the catch is missing at {gaps}. Nothing was filled in, and rows that need those "
                f"years were left out. {self.space.usage}"
            )
        return notes

    def _own_notes(self) -> list[str]:
        """The notes that are particular to one model."""
        raise NotImplementedError

    def _remarks(self) -> list[str]:
        low, high = self.fished
        source = "given" if self.q_given else self._how_q_is_known()
        return [
            *super()._remarks(),
            f"Catchability q = {num(self.q)} ({source}), so harvest rates ran from {low:.2f} to {high:.2f}.",
        ]

    def _how_q_is_known(self) -> str:
        """A few words on a q that was not given."""
        raise NotImplementedError
