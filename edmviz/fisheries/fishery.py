"""`fishery`: GP-EDM fitted to a catch and an abundance index, and the table that compares its variants."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Seed
from edmviz.basics.errors import DataError, listing, number, warn
from edmviz.basics.text import num, paragraphs
from edmviz.core.library import LeaveOneOut
from edmviz.core.metrics import score
from edmviz.results.gp import GP, GPFit
from edmviz.results.guards import oversampled
from edmviz.studies.scans import values_of

from .escapement import TRANSFORMS, Estimate, Stock, stock_of
from .msy import RATES, Projection, YieldCurve, project

PLAUSIBLE = 1.92  # The drop in log posterior that bounds a 95% profile interval.


@dataclass(frozen=True, eq=False, repr=False)
class FisheryFit(GPFit):
    """The result of `fishery`: a GP fit, with its catchability and its yield curve."""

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
        profile = {float(q): self.stock.estimate(q).log_posterior for q in fixed} | {
            self.q: self.estimate.log_posterior
        }
        return (
            (pd.Series(profile, name="log posterior") - max(profile.values())).sort_index().rename_axis("q")
        )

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
        if oversampled(self.library):
            notes.append(
                "Escapement changes slowly, so each year is predicted largely from those beside it, which "
                "flatters the skill. To test it, fit the earlier years and forecast the next."
            )
        if len(gaps := np.flatnonzero(np.isnan(stock.pressure))):
            notes.append(
                f"The index or the catch is missing at {listing(labels(gaps))}. Nothing was filled in, and rows "
                f"that need those years were left out. {self.space.usage}"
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

    def project(
        self, *, rates: Iterable[float] = RATES, years: int = 40, draws: int = 1000, rng: Seed = None
    ) -> Projection:
        """Simulate each constant harvest rate forward from the latest state, without looking for a peak."""
        return project(self, rates, years, draws, rng)

    def msy(
        self, *, rates: Iterable[float] = RATES, years: int = 40, draws: int = 1000, rng: Seed = None
    ) -> YieldCurve:
        """The yield curve, its peak, and the caveats that go with it.

        Each rate u is held for `years`, along `draws` random paths that all rates share. Yield is u·x/q,
        averaged over the last quarter of the years.
        """
        curve = YieldCurve(self, self.project(rates=rates, years=years, draws=draws, rng=rng))
        if curve.doubts:
            warn(f"Do not quote this MSY without its .caveats: {listing(curve.doubts)}.")
        return curve

    def __repr__(self) -> str:
        low, high = self.fished
        source = (
            "given" if self.q_given else f"estimated; at most {num(self.stock.q_max)} leaves any escapement"
        )
        text = paragraphs(
            f"Catchability q = {num(self.q)} ({source}), so harvest rates ran from {low:.2f} to {high:.2f}.",
            "The hyperparameters and q were fitted to all the years, which flatters this skill.",
        )
        return f"{super().__repr__()}\n{text}"


def fit_stock(stock: Stock, q: float | None = None) -> FisheryFit:
    """Fit a checked stock, quietly."""
    if q is not None and number("q", q) == 0:
        raise DataError("With q=0 the catch has no effect on the stock. Give a q above 0, or leave it out.")
    if q is not None and q >= stock.q_max and not (stock.as_published and stock.transform != "type2"):
        over = listing(stock.data.timeline.labels(np.flatnonzero(q * stock.pressure >= 1 - 1e-12)))
        raise DataError(
            f"With q={q:g} the catch takes the whole stock, or more, at {over}. Check the units, use a q below "
            f"{stock.q_max:.4g}, or leave q out to estimate it."
        )
    estimate = stock.estimate(q)
    method = GP(stock.prior, estimate.hyper)
    return FisheryFit(stock.space(estimate.q), LeaveOneOut("self"), method, stock, estimate, q is not None)


def fishery(
    data: Any,
    *,
    index: Hashable,
    catch: Hashable,
    E: int,
    transform: str | None = None,
    q: float | None = None,
    as_published: bool = False,
) -> FisheryFit:
    """Fit next year's index to `E` lags of escapement, index − q·catch (Tsai et al. 2024).

    Skill is by plain leave-one-out, as in the paper. Missing years are left out, never filled in.

    Args:
        data: A DataFrame indexed by year.
        index: The column of abundance before the harvest, in any units.
        catch: The column of catch, in any units. Yields come back in the same.
        transform: What is predicted: None, the index; "log", its log; "type1", the log of its ratio to
            this year's index; "type2", the log of its ratio to this year's escapement.
        q: Catchability. By default it is estimated, below the value at which some year's catch would
            take the whole stock.
        as_published: Follow the authors' practice: nothing standardised, their priors, and no bound on
            q. The result then depends on the units. The default follows the R package GPEDM.
    """
    return fit_stock(stock_of(data, index, catch, E, transform, as_published), q).announce()


def compare_fisheries(
    data: Any,
    *,
    index: Hashable,
    catch: Hashable,
    E: Iterable[int] = range(1, 5),
    transforms: Iterable[str | None] = tuple(TRANSFORMS),
    q: float | None = None,
    as_published: bool = False,
) -> pd.DataFrame:
    """A row for each E and transform of `fishery`, like Table 1 of Tsai et al. (2024).

    MAE, RMSE, rho and R2 are leave-one-out, on the log of the index, each over its own years; a prediction
    at or below zero counts as the smallest index observed. LL, AIC and BIC compare only within a transform.
    """
    rows, kinds = {}, [transforms] if isinstance(transforms, str) else list(transforms)
    for lags in values_of("E", E):
        for transform in kinds:
            fit = fit_stock(stock_of(data, index, catch, lags, transform, as_published), q)
            observed, predicted = fit.pairs()
            logs = np.log(observed), np.log(np.where(predicted > 0, predicted, np.nanmin(fit.stock.index)))
            skill = score(*logs)
            fitness = (skill.mae, skill.rmse, skill.rho, 1 - skill.rmse**2 / logs[0].var())
            rows[lags, transform or "none"] = (fit.log_likelihood, fit.aic, fit.bic, *fitness, fit.q, fit.df)
    columns = ["LL", "AIC", "BIC", "MAE", "RMSE", "rho", "R2", "q", "df"]
    return pd.DataFrame(rows.values(), pd.MultiIndex.from_tuples(rows, names=["E", "transform"]), columns)
