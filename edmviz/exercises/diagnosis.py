"""The course's way of solving a mystery series: three questions, and a forecast to suit the answers."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from edmviz.basics.errors import DataError, listing, quiet
from edmviz.basics.text import escape, paragraphs
from edmviz.inputs.embedding import embed
from edmviz.results.fit import Fit
from edmviz.results.smap import smap
from edmviz.studies.drivers import driver_test
from edmviz.studies.nonlinearity import nonlinearity_test
from edmviz.studies.scans import scan_E, scan_theta

from .mystery import forgiving, is_blank, mysteries, read_diagnosis
from .mystery_series import DRIVERS, HIDDEN, TARGET
from .question import card

LEVEL = 0.05
CLEAR_GAIN = 0.1  # A smaller share of the average's error could come from having picked the best E and θ.
SURROGATES = 99
FEWEST = 20  # Years.


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    """What the three questions find in one series. It shows the findings, and keeps `diagnosis` to itself."""

    table: pd.DataFrame

    @cached_property
    @quiet()
    def E(self) -> int:
        """The best number of the series' own lags."""
        return int(scan_E(self.table[TARGET], E=range(1, 5)).best)

    @cached_property
    @quiet()
    def best_driver(self) -> pd.Series:
        """The driver test's row for the weather that helps most."""
        test = driver_test(self.table, target=TARGET, drivers=list(DRIVERS), E=self.E, n=SURROGATES, rng=0)
        return test.table.iloc[int(test.table["delta_rho"].argmax())]

    @cached_property
    @quiet()
    def best_smap(self) -> Fit:
        """The S-map on the series' own lags, at its best θ."""
        return scan_theta(embed(self.table[TARGET], E=self.E), by="mae").fit

    @property
    def share_of_error(self) -> float:
        """That S-map's error, as a share of the average's."""
        return float(self.best_smap.skill.mae / self.best_smap.baselines["mae"]["mean"])

    @cached_property
    @quiet()
    def p_nonlinear(self) -> float:
        """The p-value of the gain from looking nearby."""
        return nonlinearity_test(self.best_smap.space, n=SURROGATES, rng=0).p_value

    @property
    def diagnosis(self) -> str:
        """The answer of the first question that settles it."""
        if self.best_driver["delta_rho"] > 0 and self.best_driver["p_adjusted"] <= LEVEL:
            return "driven"
        if self.share_of_error > 1 - CLEAR_GAIN:
            return "noise"
        return "chaotic" if self.p_nonlinear <= LEVEL else "linear"

    @quiet()
    def forecast(self, kind: str) -> pd.Series:
        """The hidden years, by the model that suits a series of this kind."""
        if kind == "noise":
            past = self.table[TARGET]
            years = pd.RangeIndex(past.index[-1] + 1, past.index[-1] + 1 + HIDDEN, name=past.index.name)
            return pd.Series(past.mean(), years, name="predicted")
        if kind == "chaotic":
            return self.best_smap.forecast(HIDDEN)["predicted"]
        lags = {TARGET: list(range(self.E))}
        if kind == "driven":
            lags[str(self.best_driver.name)] = [0]
        return smap(embed(self.table, target=TARGET, lags=lags), theta=0).forecast(HIDDEN)["predicted"]

    def _findings(self) -> dict[str, str]:
        driver = self.best_driver
        weather = f"None of {listing(DRIVERS)} raises ρ."
        if driver["delta_rho"] > 0:
            weather = f"Adding {driver.name} raises ρ most, by {driver['delta_rho']:.2f}: p = {driver['p_adjusted']:.2f}."
        return {
            "1. Does the weather help?": weather,
            "2. Does its own past help?": (
                f"The best S-map, with E = {self.E}, has {self.share_of_error:.0%} of the average's error."
            ),
            "3. Is there a bend?": f"For the gain from looking nearby, p = {self.p_nonlinear:.2f}.",
        }

    def __repr__(self) -> str:
        return paragraphs(*(f"{question} {finding}" for question, finding in self._findings().items()))

    def _repr_html_(self) -> str:
        findings = self._findings().items()
        return card("".join(f"<p><b>{question}</b> {escape(finding)}</p>" for question, finding in findings))


@forgiving()
def evidence(table: pd.DataFrame) -> Evidence:
    """Put the three questions to one mystery series, such as `puzzle["A"]`."""
    if not isinstance(table, pd.DataFrame) or not {TARGET, *DRIVERS} <= set(table):
        raise DataError('Give the whole table of one series, such as puzzle["A"].')
    if len(table) < FEWEST:
        raise DataError(f"The three questions need at least {FEWEST} years, and this table has {len(table)}.")
    return Evidence(table)


@forgiving()
def forecast_as(diagnosis: object, table: pd.DataFrame) -> pd.Series | None:
    """Forecast a mystery's hidden years by the model that suits your diagnosis. A blank one gives None."""
    if is_blank(diagnosis):
        return None
    return evidence(table).forecast(read_diagnosis("one series", diagnosis))


def trial(seeds: Iterable[int]) -> pd.DataFrame:
    """How the three questions fare on each series from these seeds: the `truth`, the `answer`, and the errors."""
    rows = {}
    for puzzle in map(mysteries, seeds):
        for name in puzzle:
            found = evidence(puzzle[name])
            kind = found.diagnosis
            marked = puzzle.score({name: kind}, {name: found.forecast(kind)})
            outcome = marked.forecasts[name]
            row = {"truth": marked.diagnoses[name].truth, "answer": kind, "saving": outcome.saving}
            rows[puzzle.seed, name] = row | outcome.errors.to_dict()
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["seed", "series"])
