"""The model of Tsai et al. (2024), fitted and tested."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from scipy.special import ndtri

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import listing
from edmviz.basics.text import num
from edmviz.core.gp import GP, overlaps
from edmviz.core.library import Library
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import library_of
from edmviz.results.baselines import naive_forecasts
from edmviz.results.gp import GPFit
from edmviz.results.trace import Trace, trace_of
from edmviz.times.timeline import Columns, Timeline

from .advice import Fishery
from .escapement import Estimate, Stock
from .growth import grown
from .stock_fit import Plausible

PLAUSIBLE = 1.92  # The drop in log posterior that bounds a 95% profile interval.


@dataclass(frozen=True, eq=False, kw_only=True)
class OnEscapement(GP):
    """A GP whose coordinates depend on q. Where a period is held out, q is learnt again without it."""

    stock: Stock
    q: float | None  # If it was given.
    _estimates: dict[bytes, Estimate] = field(default_factory=dict, init=False)

    def _learnt_for(self, stage: Library) -> tuple[GP, StateSpace]:
        """The GP that serves a stage, and the space at that stage's own q."""
        if overlaps(stage) or len(rows := stage.rows()) == stage.space.usable.sum():
            return GP(self.prior, self.fixed), stage.space
        stock, key = replace(self.stock, learnt=rows[self.stock.records.usable[rows]]), rows.tobytes()
        if key not in self._estimates:
            self._estimates[key] = stock.estimate(self.q)
        q, hyper, _ = self._estimates[key]
        space = replace(stock.space(q), horizon=stage.space.horizon)
        return GP(stock.prior, hyper if self.fixed else None), space

    def distribution(self, library: Library) -> Floats:
        found = np.empty((2, len(library.space.timeline)))
        for stage in self.stages(library):
            method, space = self._learnt_for(stage)
            found[:, stage.focal] = method.distribution(replace(stage, space=space))
            found[0, stage.focal] += (space.start - library.space.start)[
                stage.focal
            ]  # Type II's depends on q.
        return found[:, library.focal]


@trace_of.register
def _trace(method: OnEscapement, library: Library, stage: Library | None = None) -> Trace:
    stage = stage or method.stages(library)[0]
    gp, space = method._learnt_for(stage)
    return trace_of(gp, replace(library, space=space), replace(stage, space=space))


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
        profile = {float(q): self.stock.estimate(q).log_posterior for q in fixed}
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
        quota = np.nanmin(self.stock.catch) == np.nanmax(self.stock.catch)
        return bool(quota) and not self.q_given and self.stock.transform != "type2"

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

    def plausible(self, draws: int, random: np.random.Generator) -> Plausible:
        return Plausible(self.posterior, np.full(draws, self.q))

    def next_index(self, outcome: Floats, index: Floats, escapement: Floats) -> Floats:
        if self.stock.transform is None:
            return np.maximum(outcome, 0)
        return grown({"log": np.ones(1), "type1": index, "type2": escapement}[self.stock.transform], outcome)

    def regrown(self, escapement: Floats) -> Floats:
        mean, sd = self.posterior.mean_and_sd(np.repeat(escapement[:, None], self.stock.E, axis=1))
        return self.next_index(mean + ndtri([[0.5], [0.05], [0.95]]) * sd, escapement, escapement)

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
        if len(over := np.flatnonzero(self.q * stock.pressure > 1)):
            years = listing(stock.data.timeline.labels(over))
            notes.append(f"With q = {num(self.q)}, the catch exceeds the stock at {years}.")
        return notes

    def _remarks(self) -> list[str]:
        low, high = self.fished
        source = (
            "given" if self.q_given else f"estimated; at most {num(self.stock.q_max)} leaves any escapement"
        )
        remarks = [
            *super()._remarks(),
            f"Catchability q = {num(self.q)} ({source}), so harvest rates ran from {low:.2f} to {high:.2f}.",
        ]
        if self.method.fixed and overlaps(self.library):
            remarks.append(
                "The hyperparameters and q were fitted to all the years, which flatters this skill."
            )
        return remarks
