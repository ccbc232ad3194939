"""The guided analysis: every choice is made on the early part of a series, and scored on the rest."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import scipy

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.checks import any_names_of, generator, one_of, whole
from edmviz.basics.errors import DataError, listing, quiet
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import apart, when
from edmviz.core.metrics import autocorrelation, score
from edmviz.core.simplex import Simplex
from edmviz.core.smap import SMap
from edmviz.inputs.cv import Forward, LeaveOneOut
from edmviz.inputs.embedding import embed, own_lags, target_of
from edmviz.inputs.tables import Names, prepare
from edmviz.results import guards
from edmviz.results.baselines import BEST_ORDER, last_value
from edmviz.results.fit import Fit
from edmviz.results.forecast import MOST_STEPS, forecast
from edmviz.results.intervals import check_level
from edmviz.results.paths import unused_drivers
from edmviz.results.simplex import SimplexFit
from edmviz.results.smap import SMapFit

from . import repeat
from .checkup import Checkup, checkup
from .drivers import DriverTest, driver_test
from .ensemble.fit import EnsembleFit, ensemble
from .ensemble.record import TooManyForecasts
from .nonlinearity import SurrogateTest, nonlinearity_test
from .nulls import MOST_SURROGATES
from .rivals import BEST_SCALE, best_regression
from .scans import Scan, scan_E
from .training import can_be_tested, scale_options, split, stray_zeros, without

THETAS = (0, 0.1, 0.3, 0.5, 1, 2, 3, 4, 6, 8)
ALPHA = 0.05


def advantage(errors: Floats, rival: Floats) -> float:
    """The one-sided p that absolute `errors` are smaller than the rival's (a Diebold–Mariano test)."""
    gain = rival - errors
    if len(gain) < 3 or gain.mean() <= 1e-6 * rival.mean():
        return 1.0
    memory = min(max(autocorrelation(gain), 0), 0.9)  # Runs of good luck count as fewer years.
    n = len(gain) * (1 - memory) / (1 + memory)
    return float(
        scipy.special.stdtr(max(n - 1, 1), -gain.mean() / max(gain.std(ddof=1), 1e-300) * np.sqrt(n))
    )


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Result):
    """The result of `analyse`.

    Attributes:
        checkup: Of the whole series.
        scan: Simplex skill against E, on the training years.
        nonlinearity: The test on the training years; its `scan` is of θ.
        drivers: The test on the training years, if any driver was offered.
        fit: The one EDM model that was chosen, tested on the held-out years from their past alone. The
            verdict is about this.
        forecast: `predicted`, `lower` and `upper` for the times to come.
        settings: What was chosen.
        ensemble: What made the forecast, tested on the same years; None with `method="single"`.
    """

    checkup: Checkup
    scan: Scan
    nonlinearity: SurrogateTest
    drivers: DriverTest | None
    fit: Fit
    forecast: pd.DataFrame
    settings: dict[str, Any]
    _forecast_notes: list[str]
    ensemble: EnsembleFit | None = None

    @property
    def forecaster(self) -> Fit:
        """Whichever made the forecast: `ensemble` or `fit`. `explain` opens it."""
        return self.ensemble or self.fit

    @property
    def track_record(self) -> str:
        """Where the forecast comes from, and how that did on the held-out values."""
        if self.ensemble is None:
            return f"The forecast is that of the chosen model, {self.fit.method}."
        skill = self.ensemble.skill
        repeating = score(self.ensemble.pairs()[0], last_value(self.ensemble.library))
        own, last = apart(skill.mae, repeating.mae)
        return (
            f"The forecast is an ensemble's, which weighs {len(self.ensemble.members)} EDM models and simple ones by "
            f"their past errors. In {skill.n} one-step forecasts its mean error was {own}, against "
            f"{last} for repeating the last value."
        )

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """Each rival's held-out `mae` and `rmse`, and the `p_value` that EDM's errors are smaller.

        The rivals are the fit's baselines, and the best regression on any scale.
        """
        observed, predicted = self.fit.pairs()
        own, rows = self._by_time(predicted - observed), {}
        for name, rival in (self.fit.naive | {BEST_SCALE: best_regression(self.fit)}).items():
            skill, p = score(observed, rival), advantage(own, self._by_time(rival - observed))
            rows[name] = {"mae": skill.mae, "rmse": skill.rmse, "p_value": p}
        return pd.DataFrame.from_dict(rows, orient="index")

    def _by_time(self, errors: Floats) -> Floats:
        """The mean absolute error at each time. Groups share their luck, and each counts in its own size."""
        timeline, focal = self.fit.space.timeline, self.fit.library.focal
        if timeline.groups is None:
            return np.abs(errors)
        observed, predicted = self.fit.pairs()
        group, (_, time) = timeline.group[focal], np.unique(timeline.slot[focal], return_inverse=True)
        typical = np.mean([np.abs(each - observed) for each in (predicted, *self.fit.naive.values())], axis=0)
        size = np.bincount(group, typical)[group] / np.bincount(group)[group]
        return np.bincount(time, np.abs(errors) / np.where(size > 0, size, 1)) / np.bincount(time)

    @property
    def favours_edm(self) -> bool:
        """Whether EDM beat every baseline by more than chance, at the 0.05 level."""
        somewhere = self.fit.space.timeline.groups is None or self.fit.group_wins > 0
        pooled = self.fit.skill.mae < self.comparison["mae"].min()
        return bool(somewhere and pooled and (self.comparison["p_value"] < ALPHA).all())

    @property
    def verdict(self) -> str:
        """The conclusion, in plain words."""
        skill, errors = self.fit.skill, self.comparison["mae"]
        rival = f"the {errors.idxmin()}"
        if errors.idxmin() in ("linear AR", BEST_ORDER, BEST_SCALE):
            rival = "a linear autoregression"
        own, best = apart(skill.mae, errors.min())
        record = (
            f"In {skill.n} one-step forecasts made from the past alone, its mean error was {own}, in the "
            f"units of {self.fit.space.target}, against {best} for the best simple rival, {rival}."
        )
        if self.fit.space.timeline.groups is not None:
            record += f" It beat every rival in {self.fit.group_wins} of the {len(self.fit.by_group)} groups."
        if self.favours_edm:
            gain = 1 - skill.mae / errors.min()
            return f"EDM beats the simple forecasts here. {record} Its error is {gain:.0%} less, and more than luck explains."
        if skill.mae < 0.995 * errors.min():
            return (
                f"EDM is not clearly better than a simple forecast here. {record} "
                "A gap that size could be luck, so do not claim that EDM is needed."
            )
        if self.settings["theta"] == 0 and errors.idxmin() == "linear AR":
            advice = "The model chosen is that same linear one."
        elif skill.mae < 0.995 * errors.drop(BEST_SCALE).min():
            advice = (
                "EDM does beat the regressions that share its scale, so that scale may be what holds it back."
            )
        elif self.ensemble is not None:
            advice = "So there is no sign here that state dependence helps."
        else:
            advice = "Prefer the simple one to EDM's forecast."
        return f"EDM does no better than a simple forecast here. {record} {advice}"

    @property
    def choices(self) -> str:
        """What was chosen, and on which years."""
        opening = "Chosen" if self.ensemble is None else "The verdict is about one EDM model, chosen"
        return f"{opening} on the data up to {self.settings['training ends']}: {self.fit.method}, predicting {self.fit.space}."

    @cached_property
    def notes(self) -> list[str]:
        """What else to know: about the forecast, and about the tests behind the choices."""
        notes = self._forecast_notes + repeat.too_few(self.settings["surrogates"])
        if self.drivers is not None:
            space = self.drivers.fit.space
            notes += guards.shared_trend(space, space.target, list(self.drivers.fits))
        return notes

    def _summary(self) -> Summary:
        finding, _, record = self.verdict.partition(". ")
        context = f"{record} Forecast, with {100 * self.settings['level']:g}% intervals:"
        remarks = [self.choices] if self.ensemble is None else [self.track_record, self.choices]
        return Summary(f"{finding}.", context, self.forecast, remarks, attribute="forecast")


@checks_names
def analyse(
    data: Any,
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
    step: Any = None,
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
    whole_series = checkup(frame, target=target, period=period, step=step)
    training, start = split(frame, target, offered, step)
    try:
        early = checkup(training, target=target, period=whole_series.period, step=step)
    except DataError as error:
        raise DataError(f"In the years before {when(start)}, on which the model is chosen: {error}") from None
    untested = [name for name in offered if not can_be_tested(training, target, name)]
    offered = [name for name in offered if name not in untested]
    options: dict[str, Any] = {"target": target, "step": step} | scale_options(transform, early, whole_series)
    stray = stray_zeros(whole_series, options.get("zeros"))
    cleaned, training = without(frame, target, stray), without(training, target, stray)
    if group is not None:
        options["scale"] = "group"
    if early.season:
        options |= {"remove": "season", "period": early.period}
    smooth = early.smoothness > 0.9 and "diff" not in str(options["transform"])
    cv = LeaveOneOut(max(10, guards.memory(early.adjusted)) if smooth and len(training) > 100 else "strict")

    with quiet():
        scan = scan_E(training, by="mae", on="transformed", cv=cv, **options)
        test = nonlinearity_test(scan, n=n, theta=THETAS, cv=cv, rng=random)
        lags: dict[Hashable, list[int]] = {target: [each.lag for each in own_lags(target, scan.best)]}
        driven = driver = None
        if offered:
            driven = driver_test(
                training,
                drivers=offered,
                E=scan.best,
                n=n,
                on="transformed",
                cv=cv,
                rng=random,
                **options,
            )
            if driven.table["p_adjusted"].min() <= ALPHA and driven.table["delta_rho"].max() > 0:
                driver = driven.table["delta_rho"].idxmax()
                lags[driver] = [0]
    space = embed(training, lags=lags, **options)
    rivals = [*(SMapFit(space, cv, SMap(theta)) for theta in THETAS), SimplexFit(space, cv, Simplex())]
    best = min(rivals, key=lambda fit: fit.transformed.skill.mae)
    fit = replace(best, space=embed(cleaned, lags=lags, **options), cv=Forward(start))

    settings = {
        "target": target,
        "group": group,
        "transform": options["transform"],
        "zeros": options.get("zeros"),
        "season removed": early.period if early.season else None,
        "E": scan.best,
        "method": str(fit.method),
        "theta": getattr(fit.method, "theta", None),
        "driver": driver,
        "training ends": when(start),
        "steps": steps,
        "level": level,
        "surrogates": n,
        "forecast by": method,
    }
    combined = None
    if method == "ensemble":
        try:
            with quiet():
                combined = ensemble(
                    frame,
                    target=target,
                    drivers=list(lags)[1:],
                    period=whole_series.period,
                    step=step,
                    cv=Forward(start),
                )
            table, notes = forecast(combined, steps, level)
        except TooManyForecasts:
            combined, settings["forecast by"] = None, "single"
    if combined is None:
        table, notes = forecast(fit, steps, level)
    if settings["forecast by"] != method:
        notes.append("There are too many values for an ensemble, so the one chosen model made the forecast.")
    notes += unused_drivers(fit.space, steps)
    if (table["lower"] < 0).any() and np.nanmin(whole_series.values) >= 0:
        notes.append(
            f"An interval reaches below zero, which {target} never has. Read that end as 'close to zero'."
        )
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
    return Analysis(whole_series, scan, test, driven, fit, table, settings, notes, combined)
