"""What an analysis did, as a paragraph for a paper and as a table of settings."""

import numpy as np
import pandas as pd

from edmviz.basics.errors import listing
from edmviz.basics.text import fixed, num, when
from edmviz.basics.version import __version__
from edmviz.results.baselines import BEST_ORDER
from edmviz.results.forecast import SEASON_ALONE
from edmviz.studies.analysis import ALPHA, Analysis
from edmviz.studies.guided import THETAS
from edmviz.studies.rivals import BEST_SCALE

from .forecasts import coverage

SCALES = {"log": "log-transformed", "log1p": "transformed as log(1 + x)", "sqrt": "square-root-transformed"}
RIVALS = {
    "mean": "the mean",
    "last value": "the last value",
    "linear AR": "a linear regression on the same coordinates",
    BEST_ORDER: "an autoregression with its order chosen by BIC",
    BEST_SCALE: "the best such regression on the counts, their roots or their logs",
}


def methods(result: Analysis) -> str:
    """A paragraph for the methods section of a paper. `references.cited_in` lists its sources."""
    steps = (_data, _pooling, _dimension, _nonlinearity, _drivers, _model, _test, _forecast)
    return " ".join(filter(None, (step(result) for step in steps)))


def preparation(result: Analysis) -> str:
    """What was done to the series for the one model that the verdict is about."""
    return f"The series was {_treatment(result)}."


def settings_table(result: Analysis) -> pd.DataFrame:
    """What was chosen, under names that a reader would know."""
    settings = result.settings
    rows = {
        "Series": settings["target"],
        "Pooled by": settings["group"] if group_count(result) > 1 else None,
        "Preparation": _treatment(result),
        "Steps in a season": settings["season removed"],
        "Embedding dimension, E": settings["E"],
        "Model tested": settings["method"],
        "Driver": "none" if settings["driver"] is None else settings["driver"],
        "Chosen on data up to": settings["training ends"],
        "Surrogates": settings["surrogates"],
        "Forecast made by": "the model tested" if result.ensemble is None else "an ensemble",
        "Steps ahead": settings["steps"],
        "Interval": coverage(result),
    }
    return pd.DataFrame({"Value": {name: str(value) for name, value in rows.items() if value is not None}})


def group_count(result: Analysis) -> int:
    """How many series were pooled: 1 if there are no groups."""
    groups = result.fit.space.timeline.groups
    return 1 if groups is None else len(groups)


def _treatment(result: Analysis) -> str:
    """The steps, in the order that they were taken."""
    space = result.fit.space
    transform = space.transform(space.target)
    done = [SCALES[transform.scale]] if transform.scale else []
    if space.zeros:
        done[0] += f" (with zeros counted as {num(space.zeros)})"
    if space.removal:
        done.append("seasonally adjusted")
    if space.by_group:
        done.append("standardised within each group")
    if transform.difference:
        done.append("first-differenced")
    return listing(done) if done else "not transformed"


def _data(result: Analysis) -> str:
    rows = np.flatnonzero(~np.isnan(result.checkup.values))
    times = result.checkup.space.timeline.labels(rows).get_level_values(-1)
    said = (
        f"We forecast {result.settings['target']} ({len(rows)} values, {when(times.min())} to {when(times.max())}) "
        f"by empirical dynamic modelling (Edwards et al. 2024), using edmviz {__version__}. {preparation(result)}"
    )
    space = result.fit.space
    if set_aside := len(rows) - np.count_nonzero(~np.isnan(space.values[space.target])):
        said += f" Isolated zeros ({set_aside}) were treated as missing in choosing and testing the model."
    return said


def _pooling(result: Analysis) -> str:
    if group_count(result) < 2:
        return ""
    return (
        f"The {group_count(result)} groups ({result.settings['group']}) were pooled in one library (Hsieh et al. 2008); "
        "a time left out of one was left out of all, and their surrogates were drawn jointly."
    )


def _dimension(result: Analysis) -> str:
    tried, space = result.scan.table.index, result.scan.fits[result.scan.best].space
    first = space.timeline.labels(slice(None)).get_level_values(-1).min()
    years = f"from {when(first)} to {result.settings['training ends']}"
    if len(space.timeline.spans()) < group_count(result):
        years += f", in {len(space.timeline.spans())} of the groups"
    return (
        f"One model was chosen on the data {years}. We chose the "
        f"embedding dimension (E = {result.settings['E']}, from {tried.min()} to {tried.max()}) by the leave-one-out "
        "mean absolute error of simplex projection (Sugihara and May 1990)."
    )


def _nonlinearity(result: Analysis) -> str:
    test = result.nonlinearity
    return (
        f"Nonlinearity was tested by the fall in error of the S-map (Sugihara 1994) from θ = 0 to the best θ up to "
        f"{max(THETAS)}, against {result.settings['surrogates']} {test.kind} "
        f"(p = {fixed(test.p_value, 3)}; method of Theiler et al. 1992)."
    )


def _drivers(result: Analysis) -> str:
    if result.drivers is None:
        return ""
    names, used = result.drivers.table.index, result.settings["driver"]
    return (
        f"We screened {listing(names, len(names))} as {'a driver' if len(names) == 1 else 'drivers'} by the gain in "
        f"correlation (Harford et al. 2017), against the largest gain among {result.drivers.kind}, and retained "
        f"{'none' if used is None else used} at the {ALPHA} level."
    )


def _model(result: Analysis) -> str:
    method = result.fit.method
    return f"Of simplex and the S-maps, {method} had the least leave-one-out error, and was chosen."


def _test(result: Analysis) -> str:
    rivals = [RIVALS.get(name, f"the {name}") for name in result.comparison.index]
    said = (
        f"It forecast {result.fit.skill.n} later values, each one step ahead from earlier data alone. Its absolute errors were "
        f"compared with those of {listing(rivals)}, by one-sided paired tests that allow for autocorrelation (after "
        "Diebold and Mariano 1995)."
    )
    if group_count(result) > 1:
        said += " Errors were scaled within groups and averaged over them at each time before testing."
    return said


def _forecast(result: Analysis) -> str:
    if result.ensemble is None:
        said = "The same model made the forecast, from all the data."
    else:
        said = (
            f"The forecast itself was the weighted median of {len(result.ensemble.members)} models (simplex, S-maps, "
            "exponential smoothers and running medians, on several scales), each weighted by its earlier forecast errors."
        )
    said += f" The {coverage(result)} intervals come from the ranked held-out errors at each horizon."
    if SEASON_ALONE in result.notes:
        said += " Across a break between field seasons, we used the usual value for the time of year and its scatter."
    return said
