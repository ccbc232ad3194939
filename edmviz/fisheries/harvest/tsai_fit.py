"""The model of Tsai et al. (2024), fitted and tested."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import scipy

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import listing
from edmviz.basics.text import num
from edmviz.core.gp import overlaps
from edmviz.core.library import Library
from edmviz.core.model import Model
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import library_of
from edmviz.results.baselines import naive_forecasts
from edmviz.results.gp import GPFit
from edmviz.times.timeline import Columns, Timeline

from .advice import Fishery
from .growth import grown
from .tsai import Estimate, OnEscapement, TsaiPosterior

PLAUSIBLE = 1.92  # The drop in log posterior that bounds a 95% profile interval.


@dataclass(frozen=True, eq=False, repr=False)
class FisheryFit(Fishery, GPFit):
    """The result of `fishery`: a GP fit, with its catchability and its yield curve."""

    method: OnEscapement
    estimate: Estimate

    carries_doubt = False
    _cannot_iterate = "This model's future depends on what is caught. Use .project() or .harvest_rules()."

    @property
    def q(self) -> float:
        """Catchability: index units for each unit of catch."""
        return self.estimate.q

    @cached_property
    def q_profile(self) -> pd.Series:
        """The log posterior with q fixed across its range, less its peak. Within 1.92, the data cannot choose."""
        fixed = self.stock.q_max * np.r_[0.02, np.arange(1, 10) / 10, 0.999]
        posterior = TsaiPosterior(self.stock)
        profile = {float(q): posterior.peak(q).log_posterior for q in fixed}
        profile[self.q] = self.estimate.log_posterior
        below_peak = pd.Series(profile, name="log posterior") - max(profile.values())
        return below_peak.sort_index().rename_axis("q")

    @property
    def q_range(self) -> tuple[float, float]:
        """The lowest and highest q in `q_profile` that fit about as well as the best."""
        near = self.q_profile.index[self.q_profile >= -PLAUSIBLE]
        return float(near[0]), float(near[-1])

    @property
    def q_is_arbitrary(self) -> bool:
        return self.stock.constant_catch and not self.q_given and self.stock.transform != "type2"

    @cached_property
    def _without_q(self) -> Library:
        """The library on lags of the index and the catch, where `cv` can see which rows hold the answer."""
        return library_of(self._as_given, self.cv)

    @cached_property
    def library(self) -> Library:
        return replace(self._without_q, space=self.space)

    @cached_property
    def naive(self) -> dict[str, Floats]:
        """The space's q has seen every year, so where a period is held out the baselines do without it."""
        return naive_forecasts(self.library if overlaps(self.library) else self._without_q)

    @property
    def _as_given(self) -> StateSpace:
        return replace(self.stock.records, horizon=self.space.horizon)

    def _predict(self, timeline: Timeline, columns: Columns) -> tuple[Timeline, Ints, Floats]:
        stock = replace(self.stock, data=replace(self.stock.data, timeline=timeline, values=columns))
        return super()._predict(timeline, stock.space(self.q).values)

    def ahead(self, horizon: int) -> Self:
        other = super().ahead(horizon)
        return other if other is self else replace(other, method=replace(self.method, fixed=None))

    def plausible(self, draws: int, random: np.random.Generator) -> tuple[Model, Floats]:
        return self.posterior, np.full(draws, self.q)

    def next_index(self, outcome: Floats, index: Floats, escapement: Floats) -> Floats:
        if self.stock.transform is None:
            return np.maximum(outcome, 0)
        start = {"log": np.ones(1), "type1": index, "type2": escapement}
        return grown(start[self.stock.transform], outcome)

    def regrown(self, escapement: Floats) -> Floats:
        mean, sd = self.posterior.mean_and_sd(np.repeat(escapement[:, None], self.stock.E, axis=1))
        middle_and_ends = scipy.special.ndtri([[0.5], [0.05], [0.95]])
        return self.next_index(mean + middle_and_ends * sd, escapement, escapement)

    def _own_notes(self) -> list[str]:
        stock, predicted, notes = self.stock, self.table["predicted"], []
        if (predicted < 0).any():
            notes.append(
                f"The prediction is negative at {listing(predicted.index[predicted < 0])}. Projections stop "
                "at zero; transform='log' keeps predictions above it."
            )
        if self.q_is_arbitrary:
            notes.append(
                "The catch never changes, so every q fits alike, and this one is arbitrary. The forecasts "
                "stand, but give q= before reading a harvest rate or an MSY."
            )
        if stock.as_published and self.df < 1.5:
            notes.append(
                "This fit is flat: it ignores escapement. The published priors depend on the units, and may "
                "not suit these. Leave out as_published."
            )
        if years := stock.years_when(self.q * stock.pressure > 1):
            notes.append(f"With q = {num(self.q)}, the catch exceeds the stock at {years}.")
        return notes

    def _how_q_is_known(self) -> str:
        return f"estimated; at most {num(self.stock.q_max)} leaves any escapement"

    def _remarks(self) -> list[str]:
        remarks = super()._remarks()
        if self.method.fixed and overlaps(self.library):
            remarks.append(
                "The hyperparameters and q were fitted to all the years, which flatters this skill."
            )
        return remarks
