"""`analyse`: every choice is made on the early part of a series, and scored on the rest."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Seed, Table
from edmviz.basics.checks import any_names_of, generator, one_of, whole
from edmviz.basics.errors import DataError, listing, quiet
from edmviz.basics.text import when
from edmviz.core.metrics import score
from edmviz.core.simplex import Simplex
from edmviz.core.smap import SMap
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import Forward, LeaveOneOut, Rule
from edmviz.inputs.embedding import embed, target_of
from edmviz.inputs.tables import Names, prepare
from edmviz.results import guards
from edmviz.results.fit import Fit
from edmviz.results.forecast import MOST_STEPS, forecast
from edmviz.results.intervals import check_level
from edmviz.results.paths import unused_drivers
from edmviz.results.simplex import SimplexFit
from edmviz.results.smap import SMapFit
from edmviz.times.calendar import Step

from .analysis import ALPHA, Analysis
from .checkup import Checkup, checkup
from .drivers import DriverTest, driver_test
from .ensemble.fit import ensemble
from .ensemble.record import TooManyForecasts
from .nonlinearity import nonlinearity_test
from .nulls import MOST_SURROGATES
from .scans import scan_E
from .training import can_be_tested, scale_options, split, stray_zeros, without

THETAS = (0, 0.1, 0.3, 0.5, 1, 2, 3, 4, 6, 8)


@checks_names
def analyse(
    data: Table,
    *,
    target: Hashable = None,
    drivers: Sequence[Hashable] | None = (),
    steps: int = 3,
    level: float = 0.9,
    method: str = "ensemble",
    transform: str | None = "auto",
    period: int | None = None,
    time: Names = None,
    group: Names = None,
    step: Step | None = None,
    n: int = 199,
    rng: Seed = 0,
) -> Analysis:
    """Check a series, forecast it, and give a verdict on whether EDM beats the simple forecasts.

    The last 40% of the values (at most 500) are held out. For the verdict, one EDM model (its transform, E, θ,
    method and any driver) is chosen on the 300 values before them, or as many as there are. Each held-out
    value is then forecast from its past alone.

    Args:
        data: As for `embed`, like `target`, `time`, `group` and `step`. At least 20 values. Groups are
            pooled, each standardised on its own.
        drivers: Columns that might help. The best is used only if its adjusted p-value is 0.05 or less.
        steps: How far to forecast; `level` is the intervals' coverage.
        method: What makes the forecast: an `ensemble`, or the "single" model that the verdict is about.
        transform: For the single model, as for `embed`. "auto" logs a skewed series, or takes its root if it has
            many zeros, and differences one with a trend.
        period: Steps in a seasonal cycle; with dates, a year. A clear season is removed, and put back.
        n: Surrogates for each test.
        rng: Fixed by default, so that the same file gives the same report.

    >>> from edmviz import data
    >>> analyse(data.ricker(noise=0.1)).favours_edm, analyse(data.linear()).favours_edm
    (True, False)
    """
    (frame, group), random = prepare(data, time, group), generator(rng)
    target = target_of(frame, target)
    offered = any_names_of("drivers", drivers)
    steps, level = whole("steps", steps, 1, MOST_STEPS), check_level(level)
    n, method = whole("n", n, 1, MOST_SURROGATES), one_of("method", method, ["ensemble", "single"])

    # 1. Set the later years aside, and settle the scale and season on the earlier ones.
    whole_series = checkup(frame, target=target, period=period, step=step)
    training, start = split(frame, target, offered, step)
    try:
        early = checkup(training, target=target, period=whole_series.period, step=step)
    except DataError as error:
        raise DataError(f"In the years before {when(start)}, on which the model is chosen: {error}") from None
    options: dict[str, Any] = {"target": target, "step": step} | scale_options(transform, early, whole_series)
    if group is not None:
        options["scale"] = "group"
    if early.season:
        options |= {"remove": "season", "period": early.period}
    testable = [name for name in offered if can_be_tested(training, target, name)]
    stray = stray_zeros(whole_series, options.get("zeros"))
    training = without(training, target, stray)

    # 2. Choose E, any driver, and the method, on those years alone.
    cv = _rule_for_choosing(early, options["transform"], len(training))
    with quiet():
        scan = scan_E(training, by="mae", on="transformed", cv=cv, **options)
        test = nonlinearity_test(scan, n=n, theta=THETAS, cv=cv, rng=random)
        driven = None
        if testable:
            options_of_test: dict[str, Any] = options | {"n": n, "on": "transformed", "cv": cv, "rng": random}
            driven = driver_test(training, drivers=testable, E=scan.best, **options_of_test)
    helpful = _helpful(driven)
    lags = {target: list(range(scan.best))} | {name: [0] for name in helpful}
    best = _best_method(embed(training, lags=lags, **options), cv)

    # 3. Test that model on the later years, and forecast.
    fit = replace(best, space=embed(without(frame, target, stray), lags=lags, **options), cv=Forward(start))
    combined = None
    if method == "ensemble":
        with quiet(), suppress(TooManyForecasts):
            combined = ensemble(
                frame,
                target=target,
                drivers=helpful,
                period=whole_series.period,
                step=step,
                cv=Forward(start),
            )
    table, notes = forecast(combined or fit, steps, level)

    if method == "ensemble" and combined is None:
        notes.append("There are too many values for an ensemble, so the one chosen model made the forecast.")
    notes += unused_drivers(fit.space, steps) + _below_zero(table, whole_series)
    notes += _set_aside(target, stray, [name for name in offered if name not in testable], start)
    settings = {
        "target": target,
        "group": group,
        "transform": options["transform"],
        "zeros": options.get("zeros"),
        "season removed": options.get("period"),
        "E": scan.best,
        "method": str(fit.method),
        "theta": getattr(fit.method, "theta", None),
        "driver": helpful[0] if helpful else None,
        "training ends": when(start),
        "steps": steps,
        "level": level,
        "surrogates": n,
        "forecast by": "single" if combined is None else "ensemble",
    }
    return Analysis(whole_series, scan, test, driven, fit, table, settings, notes, combined)


def _rule_for_choosing(early: Checkup, transform: str | None, rows: int) -> Rule:
    """Leave-one-out. In a long, smooth series, the times around each prediction are left out too."""
    smooth = early.smoothness > 0.9 and "diff" not in str(transform)
    if smooth and rows > 100:
        return LeaveOneOut(max(10, guards.memory(early.adjusted)))
    return LeaveOneOut("strict")


def _helpful(driven: DriverTest | None) -> list[Hashable]:
    """The best driver, if it helps by more than chance; otherwise none."""
    if driven is None or driven.table["p_adjusted"].min() > ALPHA or driven.table["delta_rho"].max() <= 0:
        return []
    return [driven.table["delta_rho"].idxmax()]


def _best_method(space: StateSpace, cv: Rule) -> Fit:
    """The S-map or simplex with the least held-out error."""
    fits = [*(SMapFit(space, cv, SMap(theta)) for theta in THETAS), SimplexFit(space, cv, Simplex())]
    return min(fits, key=lambda fit: score(*fit.pairs("transformed")).mae)


def _below_zero(forecasts: pd.DataFrame, series: Checkup) -> list[str]:
    if np.nanmin(series.values) < 0 or not (forecasts["lower"] < 0).any():
        return []
    target = series.space.target
    return [f"An interval reaches below zero, which {target} never has. Read that end as 'close to zero'."]


def _set_aside(target: Hashable, stray: pd.Index, untested: list[Hashable], start: Any) -> list[str]:
    """Notes on the zeros and the drivers that the chosen model never saw."""
    notes = []
    if len(stray):
        notes.append(
            f"{target} is zero at {listing(map(when, stray))}, far below the values on either side. On a log scale "
            "that would outweigh all the rest, so the single model treats it as missing. If it is real, give transform='sqrt'."
        )
    if untested:
        notes.append(
            f"{listing(untested)} had too few values up to {when(start)}, the years on which the model is "
            "chosen, and so went unused. edm.driver_test can test a driver on all the years that it has."
        )
    return notes
