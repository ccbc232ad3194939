"""The result of `fishery(..., model="growth")`."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.text import num
from edmviz.core.library import forecasting
from edmviz.core.model import Model

from .advice import Fishery
from .growth import Growth, GrowthPosterior, check_library, grown, regrowth
from .msy import YieldCurve
from .projection import RATES, Projection

# Near 1, a small step in the rate is a large one in escapement.
FINER_RATES = tuple(sorted([*RATES, 0.91, 0.93, 0.95, 0.97, 0.99]))


@dataclass(frozen=True, eq=False, repr=False)
class GrowthFit(Fishery):
    """The growth model, fitted. Each held-out prediction learns q and the hyperparameters afresh."""

    method: Growth

    carries_doubt = True

    @cached_property
    def model(self) -> GrowthPosterior:
        """The map learnt from every usable row. Its q leaves some escapement in the latest year too."""
        latest = np.flatnonzero(self.space.complete & ~self.space.usable)
        return self.method.learn_from(forecasting(self.space, latest))

    @property
    def q(self) -> float:
        """Catchability, the index units for each unit of catch: its posterior median."""
        return self.model.median_q

    @property
    def q_range(self) -> tuple[float, float]:
        """The range that holds 90% of q's posterior."""
        return self.model.q_quantile(0.05), self.model.q_quantile(0.95)

    @checks_names
    def project(
        self, *, rates: Iterable[float] = FINER_RATES, years: int = 100, draws: int = 1000, rng: Seed = None
    ) -> Projection:
        """The futures behind `msy`, without looking for a peak."""
        return super().project(rates=rates, years=years, draws=draws, rng=rng)

    @checks_names
    def msy(
        self, *, rates: Iterable[float] = FINER_RATES, years: int = 100, draws: int = 1000, rng: Seed = None
    ) -> YieldCurve:
        """As for Tsai's model, but each path is another plausible stock, and the curve is their median.

        The paths are longer, so that the band shows doubt about the stock more than luck.
        """
        return super().msy(rates=rates, years=years, draws=draws, rng=rng)

    def plausible(self, draws: int, random: np.random.Generator) -> tuple[Model, Floats]:
        stocks = self.model.draw(draws, random)
        return stocks, stocks.q

    def next_index(self, outcome: Floats, index: Floats, escapement: Floats) -> Floats:
        return grown(escapement, outcome)

    def regrown(self, escapement: Floats) -> Floats:
        return regrowth(self.model, escapement)

    def _own_notes(self) -> list[str]:
        check_library(self.library)
        if self.q_given or not self.stock.constant_catch:
            return []
        return [
            "The catch never changes, so only the shape of the growth curve says anything about q. Give q= if "
            "it is known."
        ]

    def _how_q_is_known(self) -> str:
        least, most = self.q_range
        return f"90% range {num(least)} to {num(most)}"
