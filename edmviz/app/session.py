"""One visit to the workbench: the file, what has been said about it, and the results. It knows nothing of pages."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from edmviz.basics.errors import DataError, quiet
from edmviz.basics.unclear import Choice, Unclear
from edmviz.inputs.reading.headings import role
from edmviz.inputs.tables import prepare
from edmviz.show.explorer.focal import focal_times
from edmviz.studies.analysis import Analysis
from edmviz.studies.repeat import watched
from edmviz.times.timeline import lay_out

from .fields import ANALYSIS, DEFAULTS, FIELDS, PAGE, as_choice
from .recipe import Outcome, Progress, Recipe, given
from .sites import Scope, by_site, number_columns, own_names, site_columns

MOST_BYTES = 8_000_000  # Jupyter's server drops a message over 10 MiB.
TOO_LARGE = (
    f"It is too large to upload: the limit is {MOST_BYTES // 10**6} MB. "
    "Save only the rows and columns that you need."
)


@dataclass(eq=False)
class OnShow:
    """What an analysis gave, and the part of it that the reader is looking at.

    Attributes:
        site: Which of its results is on show.
        focal: The place, among that result's `times`, of the prediction that is opened. The last is the forecast.
    """

    outcome: Outcome
    site: str
    focal: int = -1

    @property
    def result(self) -> Analysis:
        """The analysis on show."""
        return self.outcome.results[self.site]

    @property
    def times(self) -> list[Hashable]:
        """The times that its predictions were made from."""
        return focal_times(self.result.forecaster)

    @property
    def opening_code(self) -> str:
        """Python that opens the same prediction."""
        return f"edm.explain(result, t={_literal(self.times[self.focal])!r})"

    @property
    def story_site(self) -> str:
        """The site whose story is told: this one, or of pooled sites the best recorded; "" if there are none."""
        target = self.outcome.recipe.options["target"]
        counts = {name: rows[target].count() for name, rows in by_site(self.outcome.table).items()}
        return self.site or max(counts, key=lambda name: counts[name], default="")


@dataclass(eq=False)
class Session:
    """A file and all that follows from it. A new file gets a new session, so nothing can carry over.

    Attributes:
        content: None if there is no file, or it did not arrive.
        answers: To questions, and reading options set by hand, oldest first.
        table: The file as those answers read it; None if they cannot.
        problem: What stands in the way, whether a question or not.
        shown: The latest analysis, which may be `old`.
        names: The user's own, for columns and sites.
    """

    name: str = ""
    content: bytes | None = None
    answers: list[Choice] = field(default_factory=list)
    table: pd.DataFrame | None = None
    problem: DataError | None = None
    target: str | None = None
    drivers: list[str] = field(default_factory=list)
    scope: Scope = field(default_factory=Scope)
    settings: dict[str, Any] = field(default_factory=lambda: dict(DEFAULTS))
    shown: OnShow | None = None
    names: list[str] = field(default_factory=list)
    sites: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def recipe(self) -> Recipe:
        """What the settings now ask for."""
        drivers = [name for name in self.drivers if name != self.target]
        options = given(target=self.target, drivers=drivers)
        for name, value in self.settings.items():
            if name in ("steps", "level") or value != DEFAULTS[name]:
                options[name] = value
        recipe = Recipe(self.name, options=options, scope=self.scope, content=self.content)
        return recipe.following(self.answers)

    @property
    def old(self) -> bool:
        """Whether the results came from other settings."""
        return self.shown is not None and self.shown.outcome.recipe != self.recipe

    def say(self, message: object) -> str:
        """A message in the words of the page."""
        return message.cause if isinstance(message, Unclear) else PAGE.say(message, self.names)

    def read(self) -> None:
        """Read the file afresh, keeping whichever choices of column and site it still allows."""
        self.table, self.problem = None, None
        if self.content is None:  # Its name alone would lead to a file in the working folder.
            self.problem = DataError(TOO_LARGE)
            return
        try:
            table = self.recipe.read()
        except DataError as error:
            self.problem = error
            return
        self.table, self.names, self.sites = table, own_names(table), by_site(table)
        columns = number_columns(table)
        if self.target not in columns:
            likely = [name for name in columns if table[name].nunique() > 1 and not role(name)]
            self.target = (likely or columns)[0]
        self.drivers = [name for name in self.drivers if name in columns]
        if len(self.sites) < 2 or self.scope.site not in (None, *self.sites):
            self.scope = Scope()
        self._check_times()

    def series(self) -> pd.DataFrame:
        """The chosen column, at the chosen site or at all of them."""
        assert self.table is not None
        if self.scope.site is None:
            return self.table[[*site_columns(self.table), self.target]]
        rows = self.sites[self.scope.site][[self.target]]
        rows.attrs["group"] = None
        return rows

    def _check_times(self) -> None:
        """Ask now what the analysis would ask, such as what to do about a repeated year."""
        if self.table is None:
            return
        self.problem = None
        try:
            with quiet():
                frame, group = prepare(self.series())
                lay_out(frame, [self.target], group, self.recipe.options.get("step"), may_be_constant=True)
        except DataError as error:
            # With each site on its own, one site's trouble need not stop the rest.
            if isinstance(error, Unclear) or not self.scope.each:
                self.problem = error

    def answer(self, label: str) -> None:
        """Follow the choice that has this label, if its question still stands."""
        offered = self.problem.choices if isinstance(self.problem, Unclear) else []
        if choice := next((each for each in offered if each.label == label), None):
            self.answers.append(choice)
            self.read()

    def undo(self, place: int) -> None:
        """Take back an answer. A later list holds the earlier ones, so any that built on it goes too."""
        undone = self.answers[place].options.keys()
        later = [each for each in self.answers[place + 1 :] if not each.options.keys() & undone]
        self.answers = self.answers[:place] + later
        self.read()

    def set(self, name: str, text: str) -> None:
        """Change a setting to what was typed or picked."""
        value = FIELDS[name].value_of(text)
        if name in ANALYSIS:
            self.settings[name] = value
            self._check_times()
            return
        rest = [replace(each, options=_without(each.options, name)) for each in self.answers]
        self.answers = [each for each in rest if each.options]
        if value is not None:
            self.answers.append(as_choice(name, value))
        self.read()

    def choose(self, *, target: str | None = None, scope: Scope | None = None) -> None:
        """Change the column to forecast, or the sites."""
        self.target, self.scope = target or self.target, scope or self.scope
        self._check_times()

    def toggle_driver(self, name: str) -> None:
        """Offer a column as a driver, or stop offering it."""
        assert self.table is not None
        wanted = {*self.drivers} ^ {name}
        self.drivers = [each for each in number_columns(self.table) if each in wanted]
        self._check_times()

    def analyse(self, progress: Progress) -> None:
        """Run the recipe. If that fails, any earlier results stay, marked as old."""
        if self.table is None:
            return

        def within(work: str, share: float) -> None:
            if not self.scope.each:  # Then the progress is counted in sites.
                progress(f"Analysing {self.target}: trying {work}", share)

        try:
            with quiet(), watched(within):
                outcome = self.recipe.run(self.table, progress)
        except DataError as error:
            self.problem = error
            return
        questions = [error for error in outcome.failures.values() if isinstance(error, Unclear)]
        self.problem = questions[0] if questions else None
        self.shown = OnShow(outcome, next(iter(outcome.results)))

    def show(self, site: str) -> None:
        """Put one site's result on show, opened at its forecast."""
        if self.shown:
            self.shown = OnShow(self.shown.outcome, site)

    def open(self, place: int | str) -> None:
        """Open another of its predictions."""
        if self.shown:
            self.shown.focal = int(place)


def _without(options: dict[str, Any], name: str) -> dict[str, Any]:
    return {each: value for each, value in options.items() if each != name}


def _literal(time: object) -> object:
    """A time as something that `repr` turns into runnable Python."""
    if isinstance(time, tuple):
        return time[0], _literal(time[1])
    return time if isinstance(time, int | float) else str(time)
