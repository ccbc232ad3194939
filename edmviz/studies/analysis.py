"""The result of the guided analysis: a forecast, and a verdict on whether EDM beat the simple rivals."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import apart
from edmviz.core.metrics import score
from edmviz.results import guards
from edmviz.results.baselines import BEST_ORDER, last_value
from edmviz.results.fit import Fit

from . import repeat
from .checkup import Checkup
from .drivers import DriverTest
from .ensemble.fit import EnsembleFit
from .nonlinearity import SurrogateTest
from .rivals import BEST_SCALE, advantage, best_regression
from .scans import Scan

ALPHA = 0.05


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
