"""Skill against one setting: E, τ, the horizon or θ."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Bools, Table
from edmviz.basics.checks import number, one_of, values_of, whole
from edmviz.basics.errors import DataError, warn
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import num
from edmviz.core.metrics import MEASURES, Skill, score
from edmviz.core.simplex import Simplex
from edmviz.core.state import Coordinate, StateSpace
from edmviz.inputs.cv import DEFAULT, FOUR_FOLDS, Rule, library_of
from edmviz.inputs.embedding import MOST_CELLS, as_space, embed, own_lags, vary
from edmviz.results import guards
from edmviz.results.fit import Done, Fit
from edmviz.results.simplex import SimplexFit
from edmviz.results.skills import for_display
from edmviz.results.smap import SMapFit, checked_smap

from .choice import Candidate, Choice, ChosenFit

THETAS = (0, 0.01, 0.1, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 6, 8, 10)


@dataclass(frozen=True, eq=False, repr=False)
class Scan(Result):
    """The skill of one fit for each value of a setting.

    Attributes:
        setting: "E", "tau", "horizon" or "theta".
        fits: The fit for each value.
        by: The measure that picks `best`.
        on: "original" for the user's units, "transformed" for the modelled scale.
        common: Whether all values are scored on the same times.
    """

    setting: str
    fits: dict[Any, Fit]
    by: str = "rho"
    on: str = "original"
    common: bool = True

    def __post_init__(self) -> None:
        one_of("measure", self.by, MEASURES)
        one_of("scale", self.on, ["original", "transformed"])
        self._skills  # noqa: B018  Do the work now, so that errors appear where the scan was asked for.

    @cached_property
    def scored(self) -> dict[Any, Bools]:
        """Which of each fit's predictions count."""
        times = {value: fit.library.focal + fit.space.ahead for value, fit in self.fits.items()}
        counts = np.bincount(np.concatenate(list(times.values())))
        if self.common and (counts == len(times)).sum() < 2:
            raise DataError(
                f"No times are predicted at every {self.setting}. Scan fewer, or use common=False."
            )
        needed = len(times) if self.common else 1
        return {value: counts[rows] >= needed for value, rows in times.items()}

    @cached_property
    def _skills(self) -> list[Skill]:
        return [
            score(*(side[self.scored[value]] for side in fit.pairs(self.on)))
            for value, fit in self.fits.items()
        ]

    @property
    def table(self) -> pd.DataFrame:
        """`rho`, `mae`, `rmse` and `n`, indexed by the value scanned."""
        columns = {
            name: np.array([getattr(skill, name) for skill in self._skills]) for name in (*MEASURES, "n")
        }
        return pd.DataFrame(columns, pd.Index(np.array(list(self.fits)), name=self.setting), copy=False)

    @cached_property
    def best(self) -> Any:
        """The value with the best skill; the smallest if several tie."""
        merits = [MEASURES[self.by] * getattr(skill, self.by) for skill in self._skills]
        return list(self.fits)[np.array(merits).argmax()]

    @property
    def fit(self) -> Fit:
        """The fit at the best value."""
        return self.fits[self.best]

    def nested(self, *, cv: Rule = FOUR_FOLDS) -> ChosenFit:
        """The honest skill of choosing: pick the value within each training set, then predict the rest."""
        if self.setting == "horizon":
            raise DataError(
                "The horizon is the question, not a choice to tune. Nest a scan of E, tau or theta."
            )
        candidates = tuple(
            Candidate(value, fit.space.coordinates, fit.method) for value, fit in self.fits.items()
        )
        every = dict.fromkeys(each for candidate in candidates for each in candidate.coordinates)
        widest = vary(self.fit.space, coordinates=tuple(every))
        name = f"{self.setting} chosen in training"
        return ChosenFit(widest, cv, Choice(name, candidates, by=self.by, on=self.on)).checked()

    @cached_property
    def leaks(self) -> list[str]:
        """The notes that make the skill misleading. They are also issued as warnings."""
        return guards.leaks(self.fit.library, self.fit.cv)

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting this scan."""
        return self.leaks + guards.unequal_groups(self.fit.space) + self._at_the_end()

    def checked(self) -> Self:
        warn(*self.leaks)
        return self

    def _at_the_end(self) -> list[str]:
        """A note if the best value may lie beyond those tried."""
        if self.setting == "horizon" or len(self.fits) == 1:
            return []
        said = f"The best {self.setting}, {self.best:g}, is the"
        lowest_possible = 0 if self.setting == "theta" else 1
        if self.best == min(self.fits) and self.best > lowest_possible:
            return [f"{said} smallest tried, so a smaller one may do better. Widen {self.setting}=."]
        if self.best < max(self.fits):
            return []
        if self.setting == "E" and self.best >= largest_E(self.fit.space):
            return [
                f"{said} largest tried, and a larger one is seldom reliable. Check the choice with .nested()."
            ]
        return [f"{said} largest tried, so a larger one may do better. Widen {self.setting}=."]

    def _summary(self) -> Summary:
        units = f"the units of {self.fit.space.target}"
        scale = units if self.on == "original" else "the modelled scale"
        times = "the same times for all" if self.common else "each on its own times"
        scored = self.scored[self.best]
        observed = self.fit.pairs()[0][scored]
        errors = [
            f"{name} {num(score(observed, naive[scored]).mae)}" for name, naive in self.fit.naive.items()
        ]
        remarks = [f"Baselines' MAE at {self.setting} = {self.best:g}, in {units}: {', '.join(errors)}."]
        if self.setting != "horizon":
            remarks.append(
                "The winner of a scan looks better than it is; .nested() scores the choice on unseen times."
            )
        return Summary(
            f"Best by {self.by}: {self.setting} = {self.best:g}.",
            f"Skill against {self.setting}, in {scale} ({times}; tested by {self.fit.cv}):",
            for_display(self.table).rename(index="{:g}".format),
            remarks,
        )


def largest_E(space: StateSpace) -> int:
    """The largest E worth trying: √T and at most 10 (Munch et al. 2020, as quoted by Edwards et al. 2024)."""
    return max(1, min(10, math.isqrt(int((~np.isnan(space.values[space.target])).sum()))))


@checks_names
def scan_E(
    data: Table,
    *,
    E: Iterable[int] | int | None = None,
    by: str = "rho",
    on: str = "original",
    common: bool = True,
    cv: Rule = DEFAULT,
    **embed_options: Any,
) -> Scan:
    """Simplex skill for each embedding dimension.

    Args:
        data: As for `embed`, which also takes any further options.
        E: The values to try. By default 1 to √T, at most 10, as far as the series allows.
        by: The measure that picks `.best`: "rho", "mae" or "rmse".
        on: Score in the user's units ("original") or on the modelled scale ("transformed").
        common: Score every E on the same times. Otherwise a larger E is spared the first few.
        cv: Which rows each prediction may use.

    >>> from edmviz import data
    >>> scan_E(data.logistic()).best
    1
    """
    if "lags" in embed_options:
        raise DataError("scan_E varies the lags itself. Leave out lags=, or compare sets with edm.select().")
    first = embed(data, E=1, **embed_options)
    return scan_of_E(first, E, embed_options.get("tau", 1), cv, by, on, common).checked()


def scan_of_E(
    space: StateSpace,
    E: Iterable[int] | int | None,
    tau: int,
    cv: Rule,
    by: str = "rho",
    on: str = "original",
    common: bool = True,
) -> Scan:
    """`scan_E` on the data of a state space."""
    values = range(1, largest_E(space) + 1) if E is None else values_of("E", E)
    lags = {value: own_lags(space.target, value, tau) for value in values}
    return Scan("E", _simplex_fits(space, lags, cv, asked=E is not None), by, on, common)


@checks_names
def scan_tau(
    data: Table,
    *,
    E: int = 2,
    tau: Iterable[int] | int | None = None,
    by: str = "rho",
    on: str = "original",
    common: bool = True,
    cv: Rule = DEFAULT,
    **embed_options: Any,
) -> Scan:
    """Simplex skill for each spacing τ between the lags.

    A τ above 1 helps when samples come much faster than the series changes, and shows best at a `horizon`
    of several steps.

    Args:
        data: As for `embed`, which also takes any further options.
        E: The number of lags, 2 or more.
        tau: The values to try. By default 1 to 10, as far as leaves two thirds of the series. The other
            options are as in `scan_E`.

    >>> from edmviz import data
    >>> scan_tau(data.lynx(), transform="log").best
    2
    """
    if "lags" in embed_options:
        raise DataError(
            "scan_tau varies the lags itself. Leave out lags=, or compare sets with edm.select()."
        )
    first, E = embed(data, E=1, **embed_options), whole("With one lag τ has no effect, so E", E, 2)
    longest = max(span.stop - span.start for span in first.timeline.spans())
    widest = int(np.clip(longest // 3 // (E - 1), 1, 10))
    values = range(1, widest + 1) if tau is None else values_of("tau", tau)
    lags = {value: own_lags(first.target, E, value) for value in values}
    return Scan("tau", _simplex_fits(first, lags, cv, asked=tau is not None), by, on, common).checked()


def _simplex_fits(
    first: StateSpace, lags: dict[int, tuple[Coordinate, ...]], cv: Rule, *, asked: bool
) -> dict[int, Fit]:
    """A fit on each set of lags. Unless they were `asked` for, stop where the series runs short."""
    if len(first.timeline) * sum(map(len, lags.values())) > 2 * MOST_CELLS:
        raise DataError(
            f"A scan is limited to {2 * MOST_CELLS:,} numbers in its state spaces, and {len(first.timeline):,} "
            "times make more. Try fewer or smaller values, or use part of the series."
        )
    fits: dict[int, Fit] = {}
    shared = np.ones(len(first.timeline), dtype=bool)
    for value, coordinates in lags.items():
        try:
            fit = SimplexFit(vary(first, coordinates=coordinates), cv, Simplex())
            fit.library.require(len(coordinates) + 1)
        except DataError:
            if fits and not asked:
                break
            raise
        # Each gap costs a row for every lag, and a choice made on a few rows is a lottery.
        shared &= fit.space.usable
        if fits and not asked and 2 * shared.sum() < next(iter(fits.values())).space.usable.sum():
            break
        fits[int(value)] = fit
    return fits


@checks_names
def scan_horizon(
    data: Table | StateSpace,
    *,
    horizon: Iterable[int] | int = range(1, 11),
    by: str = "rho",
    on: str = "original",
    common: bool = True,
    cv: Rule = DEFAULT,
    **embed_options: Any,
) -> Scan:
    """Simplex skill for each forecast horizon. In a chaotic series it decays.

    Args:
        data: A state space, or data with `E=` and other options as for `embed`.
        horizon: The steps ahead to try. The other options are as in `scan_E`.

    >>> from edmviz import data
    >>> scan_horizon(data.logistic(), E=1).best
    1
    """
    if isinstance(data, StateSpace) and embed_options:
        raise DataError(f"This is already a state space. Give {', '.join(embed_options)} to embed instead.")
    space = data if isinstance(data, StateSpace) else embed(data, **embed_options)
    fit = SimplexFit(space, cv, Simplex())
    steps = [whole("horizon", value, None) for value in values_of("horizon", horizon)]
    return Scan("horizon", {value: fit.ahead(value) for value in steps}, by, on, common).checked()


@checks_names
def scan_theta(
    space: StateSpace,
    *,
    theta: Iterable[float] | float = THETAS,
    by: str = "rho",
    on: str = "original",
    common: bool = True,
    intercept: bool = True,
    ridge: float = 0,
    cv: Rule = DEFAULT,
) -> Scan:
    """S-map skill for each θ. Skill that rises above θ = 0 suggests nonlinearity; `nonlinearity_test` tests it.

    The options are those of `smap` and `scan_E`. Every θ is scored on the same times.

    >>> from edmviz import data, embed
    >>> scan_theta(embed(data.logistic(), E=1)).best
    10.0
    """
    thetas = [number("theta", value) for value in values_of("theta", theta)]
    method = checked_smap(0, intercept, ridge)
    library = library_of(as_space(space), cv)
    fits: dict[float, Fit] = {
        value: SMapFit(space, cv, replace(method, theta=value), done=Done(library, predicted))
        for value, predicted in zip(thetas, method.sweep(library, thetas)[0], strict=True)
    }
    return Scan("theta", fits, by, on, common).checked()
