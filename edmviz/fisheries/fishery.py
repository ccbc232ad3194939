"""`fishery`: GP-EDM fitted to a catch and an abundance index, and the table that compares its variants."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Seed
from edmviz.basics.checks import number, several, values_of, whole
from edmviz.basics.errors import DataError, listing, warn
from edmviz.core.gp import GP
from edmviz.core.metrics import score
from edmviz.core.rules import LeaveOneOut
from edmviz.inputs.tables import Names

from .escapement import MOST_E, TRANSFORMS, Stock, stock_of
from .msy import RATES, Projection, YieldCurve, project
from .stock_fit import StockFit


@dataclass(frozen=True, eq=False, repr=False)
class FisheryFit(StockFit):
    """The result of `fishery`: a GP fit, with its catchability and its yield curve."""

    @checks_names
    def project(
        self, *, rates: Iterable[float] = RATES, years: int = 40, draws: int = 1000, rng: Seed = None
    ) -> Projection:
        """Simulate each constant harvest rate forward from the latest state, without looking for a peak.

        The arguments and their limits are those of `msy`.
        """
        return project(self, rates, years, draws, rng)

    @checks_names
    def msy(
        self, *, rates: Iterable[float] = RATES, years: int = 40, draws: int = 1000, rng: Seed = None
    ) -> YieldCurve:
        """The yield curve, its peak, and the caveats that go with it.

        Each rate u is held for `years`, along `draws` random paths that all rates share. Yield is u·x/q,
        averaged over the last quarter of the years.

        The limits are 2,000 rates, 1,000 years and 100,000 draws; and 10 million for years × draws, and
        200 million for rates × years × draws.
        """
        curve = YieldCurve(self, self.project(rates=rates, years=years, draws=draws, rng=rng))
        if curve.doubts:
            warn(f"Do not quote this MSY without its .caveats: {listing(curve.doubts)}.")
        return curve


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


@checks_names
def fishery(
    data: Any,
    *,
    index: Hashable,
    catch: Hashable,
    E: int,
    transform: str | None = None,
    q: float | None = None,
    as_published: bool = False,
    time: Names = None,
) -> FisheryFit:
    """Fit next year's index to `E` lags of escapement, index − q·catch (Tsai et al. 2024).

    Skill is by plain leave-one-out, as in the paper. Missing years are left out, never filled in.

    Args:
        data: A DataFrame of one stock, by year.
        index: The column of abundance before the harvest, in any units.
        catch: The column of catch, in any units. Yields come back in the same. It may be constant.
        E: The number of lags, at most 100.
        transform: What is predicted: None, the index; "log", its log; "type1", the log of its ratio to
            this year's index; "type2", the log of its ratio to this year's escapement.
        q: Catchability. By default it is estimated, below the value at which some year's catch would
            take the whole stock.
        as_published: Follow the authors' practice: nothing standardised, their priors, and no bound on
            q. The result then depends on the units. The default follows the R package GPEDM.
        time: The column that holds the year, as in `embed`. It is found if the index only numbers the rows.
    """
    return fit_stock(stock_of(data, index, catch, E, transform, as_published, time), q).checked()


@checks_names
def compare_fisheries(
    data: Any,
    *,
    index: Hashable,
    catch: Hashable,
    E: Iterable[int] = range(1, 5),
    transforms: Iterable[str | None] = tuple(TRANSFORMS),
    q: float | None = None,
    as_published: bool = False,
    time: Names = None,
) -> pd.DataFrame:
    """A row for each E and transform of `fishery`, like Table 1 of Tsai et al. (2024).

    MAE, RMSE, rho and R2 are leave-one-out, on the log of the index, each over its own years; a prediction
    at or below zero counts as the smallest index observed. LL, AIC and BIC compare only within a transform.
    """
    kinds = [None] if transforms is None else several(transforms)
    if not kinds:
        raise DataError("transforms must list at least one, such as [None, 'log'].")
    rows = {}
    for lags in [whole("E", each, 1, MOST_E) for each in values_of("E", E)]:
        for transform in kinds:
            fit = fit_stock(stock_of(data, index, catch, lags, transform, as_published, time), q)
            observed, predicted = fit.pairs()
            logs = np.log(observed), np.log(np.where(predicted > 0, predicted, np.nanmin(fit.stock.index)))
            skill = score(*logs)
            fitness = (skill.mae, skill.rmse, skill.rho, 1 - skill.rmse**2 / logs[0].var())
            rows[lags, transform or "none"] = (fit.log_likelihood, fit.aic, fit.bic, *fitness, fit.q, fit.df)
    columns = ["LL", "AIC", "BIC", "MAE", "RMSE", "rho", "R2", "q", "df"]
    return pd.DataFrame(rows.values(), pd.MultiIndex.from_tuples(rows, names=["E", "transform"]), columns)
