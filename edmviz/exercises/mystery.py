"""The capstone's four mystery series, and the marking of a learner's answers."""

import itertools
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from IPython.display import display

from edmviz.basics.arrays import Floats
from edmviz.basics.checks import one_of, whole
from edmviz.basics.errors import DataError, listing, quiet
from edmviz.basics.text import escape, num, paragraphs
from edmviz.inputs.embedding import embed
from edmviz.results.smap import smap
from edmviz.show.scene import Scene
from edmviz.show.topics.analysis.capstone_picture import mystery, revealed
from edmviz.show.verbs import plot

from .mystery_series import DRIVERS, FUTURE, HIDDEN, KINDS, KNOWN, PAST, TARGET, Secret, four_secrets
from .question import card

OTHER_WORDS = {"chaos": "chaotic", "noisy": "noise", "random": "noise", "driver": "driven"}
TIE = 0.005  # A smaller share of the error than this would print as 0%.

CLUES = {  # By the truth, then by the wrong answer.
    "noise": {
        "linear": "A little autocorrelation turns up by chance. Did any forecast clearly beat the average?",
        "chaotic": "Chaos can be predicted a step ahead, and this cannot. A test can also raise a false alarm.",
        "driven": "Three candidates give luck three chances. Even allowing for that, one test in twenty is a false alarm.",
    },
    "linear": {
        "noise": "Its cycles are irregular, but a regression on its past is well ahead of the average.",
        "chaotic": "Irregular cycles and fading skill are not enough. Did local fits clearly beat θ = 0?",
        "driven": "Two series with long runs often agree by chance. Did the driver improve on the lags alone?",
    },
    "chaotic": {
        "noise": "It looks erratic through time, but next year against this year is a hump.",
        "linear": "A line catches the fall after a high year, but local fits follow the whole hump.",
        "driven": "Its own past already predicts it closely, which leaves a driver little to add.",
    },
    "driven": {
        "noise": "Its own past says little, but one of the other columns says a lot.",
        "linear": "It borrows the driver's memory, so alone it can look linear. Test the other columns.",
        "chaotic": "The surprises come from outside, and not from a curved rule. Test the other columns.",
    },
}


class Slip(DataError):
    """An answer that cannot be marked as it stands."""

    def _render_traceback_(self) -> list[str]:
        """A notebook shows these lines in place of a traceback."""
        return [str(self), "Nothing was revealed, so you still have your first try."]


@contextmanager
def forgiving() -> Iterator[None]:
    """Turn a DataError into a `Slip`, which has no traceback."""
    try:
        yield
    except DataError as error:
        raise Slip(str(error)) from None


@forgiving()
def mysteries(seed: int) -> "Mysteries":
    """Four simulated series, A to D: one each of noise, linear, chaotic and driven.

    The seed sets their order, parameters and units, and gives the same series on every machine.

    >>> mysteries(0)["A"].shape
    (100, 4)
    """
    return Mysteries(seed, four_secrets(whole("The seed", seed, 0)))


@dataclass(frozen=True, eq=False, repr=False)
class Mysteries:
    """The result of `mysteries`. `["A"]` gives that series' known years, and `score` marks answers."""

    seed: int
    _secrets: dict[str, Secret]

    @forgiving()
    def __getitem__(self, name: str) -> pd.DataFrame:
        return self._secrets[one_of("series", name, self._secrets)].table.head(KNOWN).copy()

    def __iter__(self) -> Iterator[str]:
        return iter(self._secrets)

    @property
    def abundances(self) -> pd.DataFrame:
        """The four series side by side, without their candidate drivers."""
        return pd.DataFrame({name: self[name][TARGET] for name in self})

    @property
    def current(self) -> Scene:
        """Each series and its shape, for `edm.plot`."""
        panels = [panel for name in self for panel in mystery(name, self[name][TARGET])]
        alt = "Four mystery series against time, and each against its own previous value."
        return Scene(panels, alt=alt, columns=4, height=150)

    def __repr__(self) -> str:
        return paragraphs(
            f"Four mystery series from seed {self.seed}, known from {PAST[0]} to {PAST[-1]}.",
            f"Each has the columns {listing([TARGET, *DRIVERS])}.",
            f"Forecast {TARGET} from {FUTURE[0]} to {FUTURE[-1]}. Its units are:",
            *(f"  {name}: {secret.units}" for name, secret in self._secrets.items()),
        )

    @forgiving()
    def score(
        self, diagnoses: Mapping[str, object] | None = None, forecasts: Mapping[str, object] | None = None
    ) -> "Scorecard":
        """Mark the answers given. A diagnosis reveals that series' rule, and a forecast its future.

        An answer left out, or left as `...` or None, reveals nothing. Nor does anything if one is unreadable,
        or is a forecast that is outside its series' range or is given for two series.

        Args:
            diagnoses: For each series, "noise", "linear", "chaotic" or "driven": `{"A": "noise"}`.
            forecasts: For each series, five numbers, or the table from `fit.forecast(5)`.
        """
        diagnoses = self._given(diagnoses, "diagnoses", example='"noise"')
        forecasts = self._given(forecasts, "forecasts", example="fit.forecast(5)")
        kinds = {name: read_diagnosis(name, answer) for name, answer in diagnoses.items()}
        paths = {name: _read_forecast(name, answer, self[name][TARGET]) for name, answer in forecasts.items()}
        for first, second in itertools.combinations(paths, 2):
            if np.array_equal(paths[first], paths[second]):
                raise DataError(f"{first} and {second} have the very same forecast. Give each its own.")
        return Scorecard(
            {name: _diagnosis(self._secrets[name], kind) for name, kind in kinds.items()},
            {name: _outcome(self._secrets[name], path) for name, path in paths.items()},
            [name for name in self if name not in kinds or name not in paths],
        )

    def _given(self, answers: object, what: str, example: str) -> dict[str, object]:
        """The answers that are not blank, in the order of the series."""
        if is_blank(answers):
            return {}
        if not isinstance(answers, Mapping):
            raise DataError(f'Give the {what} by name, in curly brackets: {{"A": {example}, "B": ...}}.')
        for name in answers:
            one_of("series", name, self._secrets)
        return {name: answers[name] for name in self if not is_blank(answers.get(name))}


def is_blank(answer: object) -> bool:
    """Whether an answer is still to be given."""
    if isinstance(answer, str):
        return not answer.strip(" .…")
    if isinstance(answer, list | tuple):
        return all(map(is_blank, answer))
    return answer is None or answer is ...


def read_diagnosis(name: str, answer: object) -> str:
    """Which of `KINDS` the learner means."""
    if not isinstance(answer, str):
        raise DataError(f'The diagnosis of {name} must be one word in quotes, such as "noise".')
    word = answer.strip(" .!").lower()
    try:
        return one_of("diagnosis", OTHER_WORDS.get(word, word), KINDS)
    except DataError as error:
        raise DataError(f"For {name}: {error}") from None


def _read_forecast(name: str, answer: object, past: pd.Series) -> Floats:
    """A forecast's numbers, if they could be of this series."""
    values = _numbers(name, answer)
    middle, low, high = float(np.median(values)), past.min(), past.max()
    usual = f"but the series runs from {num(low)} to {num(high)}."
    if not low <= middle <= high:
        advice = "Is it of another series, or of logs or changes? Give it in the series' own units."
        raise DataError(f"The forecast of {name} is about {num(middle)}, {usual} {advice}")
    for year, value in zip(FUTURE, values, strict=True):
        if not low / 2 < value < 2 * high:
            raise DataError(f"The forecast of {name} for {year} is {num(value)}, {usual} Is it mistyped?")
    return values


def _numbers(name: str, answer: object) -> Floats:
    """One for each hidden year, from a list, a Series or the table of a forecast."""
    wanted = (
        f"Give {HIDDEN} numbers, for {FUTURE[0]} to {FUTURE[-1]}, or the table from fit.forecast({HIDDEN})."
    )
    if isinstance(answer, pd.DataFrame) and "predicted" in answer:
        answer = answer["predicted"]
    try:
        values = np.array(answer, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise DataError(f"The forecast of {name} is not a list of numbers. {wanted}") from None
    if values.ndim > 1:
        raise DataError(f"The forecast of {name} is a table with no column called 'predicted'. {wanted}")
    if len(values) != HIDDEN:
        raise DataError(f"The forecast of {name} has {len(values)} value(s). {wanted}")
    if isinstance(answer, pd.Series) and list(answer.index) not in (list(FUTURE), list(range(HIDDEN))):
        raise DataError(f"The forecast of {name} is for {listing(answer.index)}. {wanted}")
    if not np.isfinite(values).all():
        raise DataError(f"The forecast of {name} has a missing or infinite value. {wanted}")
    return values


class Diagnosis(NamedTuple):
    """A marked diagnosis."""

    correct: bool
    truth: str
    feedback: str


def _diagnosis(secret: Secret, answer: str) -> Diagnosis:
    if answer == secret.kind:
        return Diagnosis(True, secret.kind, f"Yes, it is {answer}. {secret.rule}")
    feedback = f"Not quite. It is {secret.kind}, not {answer}. {secret.rule} {CLUES[secret.kind][answer]}"
    return Diagnosis(False, secret.kind, feedback)


@dataclass(frozen=True, eq=False)
class Outcome:
    """A marked forecast. `table` holds what was `observed`, then `yours` and each baseline's forecast."""

    units: str
    past: pd.Series
    table: pd.DataFrame

    @property
    def errors(self) -> pd.Series:
        """The MAE of each forecast, in the series' units."""
        return self.table.drop(columns="observed").sub(self.table["observed"], axis=0).abs().mean()

    @property
    def saving(self) -> float:
        """The share of the best baseline's error that the forecast saved."""
        return 1 - self.errors["yours"] / self.errors.drop("yours").min()

    @property
    def feedback(self) -> str:
        """The errors and a verdict, in words."""
        rivals, saving = self.errors.drop("yours"), self.saving
        best = f"the best baseline ({rivals.idxmin()})"
        verdict = f"That is {abs(saving):.0%} {'better' if saving > 0 else 'worse'} than {best}."
        if abs(saving) <= TIE:
            verdict = f"That ties with {best}."
        return (
            f"Your forecast missed by {num(self.errors['yours'])} {self.units} on average (MAE). Baselines: "
            f"{', '.join(f'{name} {num(error)}' for name, error in rivals.items())}. {verdict}"
        )


def _outcome(secret: Secret, forecast: Floats) -> Outcome:
    past, future = secret.table[TARGET].head(KNOWN), secret.table[TARGET].tail(HIDDEN)
    with quiet():
        line = smap(embed(past, E=2), theta=0).forecast(HIDDEN)["predicted"]
    columns = {"yours": forecast, "mean": past.mean(), "last value": past.iloc[-1], "linear AR": line}
    return Outcome(secret.units, past, pd.DataFrame({"observed": future, **columns}))


@dataclass(frozen=True, eq=False, repr=False)
class Scorecard:
    """The result of `Mysteries.score`. It shows itself, with a picture of each future that was forecast."""

    diagnoses: dict[str, Diagnosis]
    forecasts: dict[str, Outcome]
    unfinished: list[str]

    @property
    def current(self) -> Scene:
        """The revealed futures, for `edm.plot`."""
        if not self.forecasts:
            raise DataError("There is nothing to draw yet. A future is revealed once you have forecast it.")
        panels = []
        for name, each in self.forecasts.items():
            title = f"Series {name}"
            if name in self.diagnoses:
                title += f": {self.diagnoses[name].truth}"
            errors = {str(method): error for method, error in each.errors.items()}
            panels += revealed(title, each.units, each.past, each.table, errors)
        names = listing(self.forecasts)
        alt = f"Forecasts of {names} beside what happened, and their errors beside baselines."
        return Scene(panels, alt=alt, height=220 if len(self.forecasts) > 1 else 300)

    def _lines(self) -> list[str]:
        """The feedback on each answer, then the totals."""
        if not self.diagnoses and not self.forecasts:
            return ["No answers yet, so nothing is revealed. Replace each ... and run the cell again."]
        lines, totals = [], []
        for name in sorted({*self.diagnoses, *self.forecasts}):
            for marked in (self.diagnoses, self.forecasts):
                if name in marked:
                    lines.append(f"Series {name}: {marked[name].feedback}")
        if self.diagnoses:
            right = sum(each.correct for each in self.diagnoses.values())
            totals.append(f"Diagnoses right: {right} of {len(self.diagnoses)}.")
        if self.forecasts:
            won = sum(each.saving > TIE for each in self.forecasts.values())
            totals.append(f"Forecasts that beat every baseline: {won} of {len(self.forecasts)}.")
        if self.unfinished:
            totals.append(f"Still to finish: {listing(self.unfinished)}.")
        return [*lines, " ".join(totals)]

    def __repr__(self) -> str:
        return paragraphs(*self._lines())

    def _ipython_display_(self) -> None:
        body = "".join(f"<p>{escape(line)}</p>" for line in self._lines())
        display({"text/plain": repr(self), "text/html": card(body)}, raw=True)
        if self.forecasts:
            display(plot(self))
