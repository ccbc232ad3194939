"""The analyses of Ye et al. (2015), each as a table shaped like `edm.data.printed("ye2015", …)`, and a harder test.

`as_published=True` keeps the quirks that the printed numbers depend on: a missing-value code read as a
temperature, scaling that has seen the held-out years, and variables chosen on the years they are scored on.
"""

from functools import cache
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Seed
from edmviz.basics.checks import generator, whole
from edmviz.basics.errors import DataError, listing
from edmviz.core.metrics import score
from edmviz.core.simplex import Simplex
from edmviz.data.fraser import STOCKS, VARIABLES, sockeye
from edmviz.data.papers import printed
from edmviz.inputs.cv import Forward, LeaveOneOut
from edmviz.inputs.embedding import embed
from edmviz.results.simplex import SimplexFit
from edmviz.studies.nonlinearity import SurrogateTest, nonlinearity_test
from edmviz.studies.nulls import MOST_SURROGATES
from edmviz.studies.scans import scan_E

from . import compare
from .returns import ReturnsFit, forecast_returns, search_returns
from .side_by_side import beside as beside

THETAS = (0, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8)
SELF = LeaveOneOut("self")
# The first brood forecast from the past alone; Weaver, the shortest, then has 15 behind it.
FORWARD_FROM = 1982
MOST_SHUFFLES = 10_000


@checks_names
def four_models(broods: pd.DataFrame, *, nested: bool | None = None, **options: Any) -> dict[str, ReturnsFit]:
    """Ricker, extended Ricker, simple EDM and multivariate EDM for one stock. Options go to `search_returns`."""
    if settled := [f"{name}=" for name in options if name in ("model", "variables", "candidates")]:
        raise DataError(f"four_models sets {listing(settled)} itself. Leave that out, or use search_returns.")
    search = {"candidates": list(VARIABLES), "nested": nested, **options}
    return {
        "ricker": forecast_returns(broods, model="ricker", **options),
        "extended_ricker": search_returns(broods, model="ricker", **search),
        "simple_edm": forecast_returns(broods, **options),
        "multivariate_edm": search_returns(broods, **search),
    }


@cache
def _fits(
    as_published: bool, nested: bool | None = None, forward: bool = False
) -> dict[str, dict[str, ReturnsFit]]:
    options: dict[str, Any] = {"as_published": as_published}
    if forward:
        options["cv"] = Forward(FORWARD_FROM)
    return {
        stock: four_models(sockeye(stock, as_published=as_published), nested=nested, **options)
        for stock in STOCKS
    }


@checks_names
def table1(*, as_published: bool = False) -> pd.DataFrame:
    """The skill of all four models for each stock. A nested search lists each set that it chose."""
    rows = [
        {"stock": stock, "model": model, "predictors": " / ".join(fit.choices.unique()), **dict(fit.skill)}
        for stock, fits in _fits(as_published).items()
        for model, fit in fits.items()
    ]
    return pd.DataFrame(rows)[["stock", "model", "predictors", "n", "rho", "mae"]]


@checks_names
def returns(stock: str) -> pd.Series:
    """A stock's observed returns by calendar year, in millions."""
    broods = sockeye(stock)
    total = (broods["age4"] + broods["age5"].shift()).dropna()
    return pd.Series(total.to_numpy(), pd.Index(total.index + 4, name="year"), name="returns")


@checks_names
def table_s1(*, as_published: bool = False, n: int = 500, rng: Seed = None) -> pd.DataFrame:
    """Nonlinearity in each stock's returns. `E_found` is the smaller of the best E by ρ and by MAE.

    As published, the test takes the printed E, uses shuffles, and does not count ties against the data,
    so that no gain at all gives P near 0.5. By default it takes `E_found` and the package's own null.
    `n` is at most a million.
    """
    n = whole("n", n, 1, MOST_SURROGATES)
    random, rows = generator(rng), []
    for stock, E in printed("ye2015", "table_s1")[["stock", "E"]].to_numpy():
        series = returns(stock)
        skill = scan_E(series, E=range(1, 9), common=False, cv=SELF).table
        found = int(skill.index[int(min(skill["rho"].argmax(), skill["mae"].argmin()))])
        E, null = (int(E), "shuffle") if as_published else (found, None)
        test = nonlinearity_test(embed(series, E=E), null=null, n=n, theta=THETAS, cv=SELF, rng=random)
        p = (1 + (test.null > test.statistic).sum()) / n if as_published else test.p_value
        rows.append((stock, found, E, test.scan.best, 0 - test.statistic, p))
    return pd.DataFrame(rows, columns=["stock", "E_found", "E", "theta", "delta_mae", "p"])


@checks_names
def pooled_nonlinearity(*, as_published: bool = False, n: int = 500, rng: Seed = None) -> SurrogateTest:
    """Figure S2: the nine stocks, standardised, as replicates of one series, with E from 1 to 6 chosen by ρ.

    `n` is at most a million.
    """
    n = whole("n", n, 1, MOST_SURROGATES)
    observed = {stock: returns(stock) for stock in STOCKS}
    scaled = {stock: (series - series.mean()) / series.std() for stock, series in observed.items()}
    cv = LeaveOneOut("self", groups="own") if as_published else SELF
    scan = scan_E(pd.concat(scaled, names=["stock"]), E=range(1, 7), common=False, cv=cv, group="stock")
    null = "shuffle" if as_published else None
    return nonlinearity_test(scan.fit.space, null=null, n=n, theta=THETAS, cv=cv, rng=rng)


@checks_names
def table_s2(*, as_published: bool = False) -> pd.DataFrame:
    """One-sided tests between models, on all the stocks' forecasts pooled."""
    fits = _fits(as_published).values()
    tables = [
        pd.DataFrame(
            {"observed": models["ricker"].table["observed"]}
            | {name: fit.table["predicted"] for name, fit in models.items()}
        )
        for models in fits
    ]
    broods = [models["ricker"].broods for models in fits]
    observed = [each.returns(each.recruits)[each.rows] for each in broods]  # Forecast or not.
    pool = compare.pooled(tables, observed, as_published=as_published).dropna()
    tests = {"rho": compare.rho_test, "mae": compare.mae_test}
    rows = [
        (model, versus, measure, *tests[measure](*pool[["observed", model, versus]].to_numpy().T))
        for model, versus, measure in printed("ye2015", "table_s2")[["model", "versus", "measure"]].to_numpy()
    ]
    return pd.DataFrame(rows, columns=["model", "versus", "measure", "t", "df", "p"])


@checks_names
def table_s3(*, as_published: bool = False) -> pd.DataFrame:
    """Cross mapping from each brood's cycle-scaled recruits and spawners to each variable."""
    rows = []
    for stock in STOCKS:
        broods = sockeye(stock, as_published=as_published)
        fish = pd.DataFrame({"R": broods["age4"] + broods["age5"], "S": broods["spawners"]})
        lines = fish.groupby(fish.index % 4)
        table = ((fish - lines.transform("mean")) / lines.transform("std")).join(broods[list(VARIABLES)])
        for name in VARIABLES:
            space = embed(table, target=name, lags={"R": [0], "S": [0]}, horizon=0, scale=False)
            skill = SimplexFit(space, SELF, Simplex()).skill
            rows.append((stock, name, skill.n, np.tanh(1.645 / np.sqrt(skill.n - 3)), skill.rho))
    return pd.DataFrame(rows, columns=["stock", "variable", "n", "rho_critical", "rho"])


@checks_names
def table_s4(*, as_published: bool = False) -> pd.DataFrame:
    """Every set of coordinates that the paper's search tries, scored on the years it chooses by."""
    fits = _fits(as_published, None if as_published else False)
    tried = pd.concat(
        {stock: models["multivariate_edm"].tried for stock, models in fits.items()}, names=["stock"]
    )
    return tried.reset_index()[["stock", "predictors", "n", "rho", "mae"]]


@checks_names
def smolts(*, as_published: bool = False) -> pd.DataFrame:
    """Chilko with and without its smolt counts: the best of all sets of up to two variables."""
    broods, best = sockeye("Chilko", as_published=as_published), {}
    sets = [chosen for size in range(3) for chosen in combinations(VARIABLES, size)]
    for name, always in {"with smolts": ("smolts",), "without": ()}.items():
        fits = [
            forecast_returns(broods, variables=(*always, *chosen), as_published=as_published)
            for chosen in sets
        ]
        best[name] = max(fits, key=lambda fit: fit.skill.rho)
    rows = {name: {"predictors": fit.choices.iloc[0], **dict(fit.skill)} for name, fit in best.items()}
    same = best["without"].table.loc[best["with smolts"].table.index, ["observed", "predicted"]]
    rows["without, on the same years"] = rows["without"] | dict(score(*same.to_numpy().T))
    return pd.DataFrame(rows.values(), list(rows))[["predictors", "n", "rho", "mae"]]


@checks_names
def harder_test(*, rng: Seed = None) -> pd.DataFrame:
    """Each model's skill as the test is made stricter, one step at a time.

    `rho` and `mae` are means over the nine stocks. `ratio` is the MAE over that of the cycle line's mean,
    learnt from training years alone, with a 90% interval from `compare.error_ratio`.
    """
    designs = {
        "as published": _fits(True),
        "variables chosen without the test years": _fits(True, True),
        "and scaled without them": _fits(False),
        "and only the past used": _fits(False, None, True),
    }
    seed, rows = int(generator(rng).integers(2**32)), {}  # Every row is resampled by the same years.
    for design, fits in designs.items():
        naive = fits if "past" in design else _fits(False)
        forecasts = {
            stock: naive[stock]["ricker"].naive.assign(
                **{name: fit.table["predicted"] for name, fit in models.items()}
            )
            for stock, models in fits.items()
        }
        observed = pd.DataFrame(
            {stock: models["ricker"].table["observed"] for stock, models in fits.items()}
        ).sort_index()
        by_model = {
            name: pd.DataFrame({stock: table[name] for stock, table in forecasts.items()}).sort_index()
            for name in (*fits[STOCKS[0]], "cycle mean", "last cycle")
        }
        for name, predicted in by_model.items():
            skills = [
                score(*pd.concat([observed[s], predicted[s]], axis=1).dropna().to_numpy().T) for s in STOCKS
            ]
            ratio = compare.error_ratio(
                (predicted - observed).abs(), (by_model["cycle mean"] - observed).abs(), rng=seed
            )
            rows[design, name] = (*np.mean([(each.rho, each.mae) for each in skills], axis=0), *ratio)
    index = pd.MultiIndex.from_tuples(rows, names=["test", "model"])
    return pd.DataFrame(rows.values(), index, ["rho", "mae", "ratio", "lower", "upper"])


@checks_names
def shuffled_search(*, n: int = 60, rng: Seed = None) -> pd.Series:
    """The mean ρ that the published search reaches, `n` times over, when the environment's years are shuffled.

    `n` is at most 10,000.
    """
    n = whole("n", n, 1, MOST_SHUFFLES)
    tables = [sockeye(stock, as_published=True) for stock in STOCKS]
    names = list(VARIABLES)
    environment = max(tables, key=len)[names].dropna()
    random, found = generator(rng), []
    for _ in range(n):
        shuffled = environment.set_axis(random.permutation(environment.index))
        mixed = (table.drop(columns=names).join(shuffled) for table in tables)
        found.append(
            np.mean([search_returns(each, candidates=names, as_published=True).skill.rho for each in mixed])
        )
    return pd.Series(found, name="mean rho")
