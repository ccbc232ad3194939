"""`fishery`: a model fitted to a catch and an abundance index, and the table that compares Tsai's variants."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.checks import number, one_of, several, values_of, whole
from edmviz.basics.errors import DataError, listing
from edmviz.core.metrics import score
from edmviz.inputs.cv import LeaveOneOut, Rule
from edmviz.inputs.embedding import checked
from edmviz.inputs.tables import Names

from .escapement import MOST_E, TRANSFORMS, Stock, stock_of
from .growth import MOST_LAGS, Growth
from .growth_fit import GrowthFit
from .tsai_fit import FisheryFit, OnEscapement

AS_IN_THE_PAPER = LeaveOneOut("self")


def fit_stock(stock: Stock, q: float | None = None, cv: Rule = AS_IN_THE_PAPER) -> FisheryFit:
    """Fit Tsai's model to a checked stock, quietly."""
    _check_q(stock, q)
    estimate = stock.estimate(q)
    method = OnEscapement(stock.prior, estimate.hyper, stock=stock, q=q)
    return FisheryFit(stock.space(estimate.q), cv, method, stock, q is not None, estimate)


def fit_growth(stock: Stock, q: float | None = None, cv: Rule = AS_IN_THE_PAPER) -> GrowthFit:
    """Fit the growth model to a checked stock, quietly."""
    if stock.transform is not None or stock.as_published:
        raise DataError(
            "transform= and as_published= belong to Tsai's model. The growth model always predicts log growth, "
            "so leave them out."
        )
    whole("For the growth model, E", stock.E, 1, MOST_LAGS)
    _check_q(stock, q)
    stock.require(int(checked(stock.space(0)).usable.sum()))
    return GrowthFit(stock.records, cv, Growth(q), stock, q is not None)


def _check_q(stock: Stock, q: float | None) -> None:
    if q is None:
        return
    if number("q", q) == 0:
        raise DataError("With q=0 the catch has no effect on the stock. Give a q above 0, or leave it out.")
    if q >= stock.q_max and not (stock.as_published and stock.transform != "type2"):
        over = listing(stock.data.timeline.labels(np.flatnonzero(q * stock.pressure >= 1 - 1e-12)))
        raise DataError(
            f"With q={q:g} the catch takes the whole stock, or more, at {over}. Check the units, use a q below "
            f"{stock.q_max:.4g}, or leave q out to estimate it."
        )


@checks_names
def fishery(
    data: Any,
    *,
    index: Hashable,
    catch: Hashable,
    E: int = 1,
    model: str = "tsai",
    cv: Rule = AS_IN_THE_PAPER,
    transform: str | None = None,
    q: float | None = None,
    as_published: bool = False,
    time: Names = None,
) -> FisheryFit | GrowthFit:
    """Fit next year's index to `E` lags of escapement, index − q·catch.

    Missing years are left out, never filled in.

    Args:
        data: A DataFrame of one stock, by year.
        index: The column of abundance before the harvest, in any units.
        catch: The column of catch, in any units. Yields come back in the same. It may be constant.
        E: The number of lags: at most 100, or 10 for the growth model.
        model: "tsai", the GP of Tsai et al. (2024); or "growth", a GP around a density-dependent trend.
            Only the second can be fished out, and carries its doubts into the yield, so use it for advice.
        cv: How skill is tested. By default, plain leave-one-out, as in the paper. Under `Forward`, q and
            the hyperparameters too are learnt from the past alone.
        transform: What Tsai's model predicts: None, the index; "log", its log; "type1", the log of its
            ratio to this year's index; "type2", the log of its ratio to this year's escapement.
        q: Catchability. By default it is estimated, below the value at which some year's catch would
            take the whole stock.
        as_published: Follow Tsai's practice: nothing standardised, their priors, and no bound on
            q. The result then depends on the units. The default follows the R package GPEDM.
        time: The column that holds the year, as in `embed`. It is found if the index only numbers the rows.

    >>> from edmviz import data
    >>> fit = fishery(data.harvested(100, system="prey-predator"), index="index", catch="catch", model="growth")
    >>> round(fit.msy(rng=0).advice, 1)
    1.0
    """
    stock = stock_of(data, index, catch, E, transform, as_published, time)
    if one_of("model", model, ["tsai", "growth"]) == "growth":
        return fit_growth(stock, q, cv).checked()
    return fit_stock(stock, q, cv).checked()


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
    """A row for each E and transform of Tsai's model, like Table 1 of Tsai et al. (2024).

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
