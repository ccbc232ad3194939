"""The members of the ensemble, and what each would have forecast from each time, knowing only the past."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.library import Library
from edmviz.core.simplex import Simplex
from edmviz.core.smap import SMap
from edmviz.core.state import Coordinate, StateSpace
from edmviz.inputs.embedding import own_lags, vary_lags
from edmviz.inputs.newdata import drivers_of

from .views import View, is_amount, side_by_side

LAST, SMOOTHER, MEDIAN = SIMPLE = ("last value", "smoother", "median")  # The families that are not EDM.
SIMPLEX, CAUTIOUS, SHARP = "simplex", "cautious S-map", "sharp S-map"
# Each family's say before any errors are known. A short record cannot show that a population will leave the
# range it has kept to, so the members that would follow it there have more.
FAMILIES = {LAST: 2, SMOOTHER: 2, MEDIAN: 1, SIMPLEX: 1, CAUTIOUS: 1, SHARP: 1}
MOST_GROWTH = 1.5  # An S-map's line can shoot off, so it may pass an amount's record by only so much a step.
RIDGE = 0.3  # It holds back a cautious S-map's slopes. A sharp one has none, for series with little noise.


class Member(NamedTuple):
    """One forecaster. Its `rule` says what it does, in the `view` that it takes."""

    family: str
    rule: str
    view: View

    def __str__(self) -> str:
        return ", ".join([self.rule, *self.view.words])


# A family, a rule, the rows forecast from, and the forecasts on the library's scale.
Made: TypeAlias = Iterator[tuple[str, str, Ints, Floats]]
Maker: TypeAlias = Callable[[Library], Made]
Plan: TypeAlias = dict[str | None, list[Maker]]


def smoothers(library: Library) -> Made:
    """A fading average of the past, plus some of the latest value's lead over it. And running medians."""
    space, focal = library.space, library.focal
    table, steps = side_by_side(space.timeline, space.levels[space.target]), space.horizon

    def now(running: pd.DataFrame) -> Floats:
        return running.to_numpy()[space.timeline.slot[focal], space.timeline.group[focal]]

    latest = now(table)
    for memory in (1.5, 2.5, 5, 10, 20, 100):
        average = now(table.ewm(alpha=1 / memory).mean())
        name = f"average fading over {memory:g} steps"
        yield SMOOTHER, name, focal, average
        for kept in (0.25, 0.5, 0.75):
            lead = kept**steps * (latest - average)
            yield SMOOTHER, f"{name} + {kept:.0%} of the lead", focal, average + lead
    for memory in (3, 10, 50):
        slope = np.nan_to_num(now(table.diff().ewm(alpha=1 / memory).mean()))
        yield SMOOTHER, f"last value + slope fading over {memory} steps", focal, latest + steps * slope
    if space.removal and steps <= (cycle := space.removal.period):  # A season may change its shape.
        for years in (1, 3):
            earlier = [table.shift(year * cycle - steps) for year in range(1, years + 1)]
            lately = pd.DataFrame(np.mean(earlier, axis=0))
            for memory in (1, 2.5):
                ahead = now((table - lately.shift(steps)).ewm(alpha=1 / memory).mean())
                name = f"{years}-cycle mean for the season + lead fading over {memory:g} steps"
                yield SMOOTHER, name, focal, now(lately) + ahead
    for count in (3, 5, 10, 20):
        yield MEDIAN, f"median of the last {count}", focal, now(table.rolling(count, min_periods=1).median())


def _embeddings(library: Library, dimensions: tuple[int, ...]) -> Iterator[tuple[str, Library]]:
    """The library on each set of lags, for those focal rows that have the lags and two rows for every coefficient."""
    space = library.space
    lags = {f"E = {E}": own_lags(space.target, E) for E in dimensions}
    if space.removal and (cycle := space.removal.period) > 2:
        last_year = (Coordinate(space.target, cycle - 1), Coordinate(space.target, cycle))
        lags["E = 2 and last cycle"] = (*own_lags(space.target, 2), *last_year)
    for driver in drivers_of(space):
        lags = {f"E = {E}": (*own_lags(space.target, E), Coordinate(driver, 0)) for E in (1, 2, 3)}
    for name, coordinates in lags.items():
        lagged = vary_lags(space, coordinates)
        own = replace(library, space=lagged, pool=library.pool[lagged.usable[library.pool]])
        able = lagged.complete[own.focal] & (own.sizes() >= 2 * (lagged.E + 1))
        if able.any():
            yield name, replace(own, focal=own.focal[able])


def simplexes(library: Library) -> Made:
    """Simplex projection, at several E."""
    for name, own in _embeddings(library, (1, 2, 3, 4, 6, 12)):
        yield SIMPLEX, f"simplex, {name}", own.focal, Simplex().held_out(own)


def _smaps(
    family: str, library: Library, dimensions: tuple[int, ...], thetas: list[float], ridge: float
) -> Made:
    for name, own in _embeddings(library, dimensions):
        predictions, _ = SMap(0, ridge=ridge).sweep(own, thetas)
        for theta, predicted in zip(thetas, predictions, strict=True):
            yield family, f"{family}, {name}, θ = {theta:g}", own.focal, predicted


def cautious_smaps(library: Library) -> Made:
    """S-maps for noisy series. With θ = 0 they are linear autoregressions."""
    return _smaps(CAUTIOUS, library, (1, 2, 3, 4, 6, 12), [0, 1, 2, 4], RIDGE)


def sharp_smaps(library: Library) -> Made:
    """S-maps for clean series."""
    return _smaps(SHARP, library, (1, 2, 3, 4, 5), [0, 2, 4, 8, 16], 0)


# Who works on which scale, while the series is an amount, and once it has been negative.
ON_AMOUNTS: Plan = {
    "log": [smoothers, simplexes, cautious_smaps, sharp_smaps],
    "sqrt": [cautious_smaps],
    None: [sharp_smaps],
}
ON_ANY_VALUES: Plan = {None: ON_AMOUNTS["log"]}
LAST_VALUE = Member(LAST, "last value", View(None))


def _tasks(plan: Plan, period: int | None, drivers: list[Hashable]) -> Iterator[tuple[View, list[Maker]]]:
    for cycle in [None, period] if period else [None]:
        for scale, makers in plan.items():
            yield View(scale, cycle), makers
            smaps: list[Maker] = [each for each in makers if each in (cautious_smaps, sharp_smaps)]
            for driver in drivers:
                yield View(scale, cycle, driver), smaps


def _made(
    space: StateSpace, origins: Ints, plan: Plan, period: int | None
) -> Iterator[tuple[Member, Ints, Floats]]:
    """Members, rows that they forecast from, and those forecasts in the user's units."""
    for view, makers in _tasks(plan, period, drivers_of(space)):
        for library in view.libraries(space, origins):
            for make in makers:
                for family, rule, focal, predicted in make(library):
                    yield Member(family, rule, view), focal, library.space.restore(predicted, focal)


def forecasts_of_members(space: StateSpace, origins: Ints, period: int | None) -> dict[Member, Floats]:
    """Each member's forecast from each of the rows `origins`; NaN where it cannot make one."""
    timeline, values, amount = space.timeline, space.values[space.target], is_amount(space)[origins]
    largest = side_by_side(timeline, values).cummax().to_numpy()[timeline.slot, timeline.group]
    ceiling = largest * MOST_GROWTH ** min(space.horizon, 10)
    found: dict[Member, Floats] = defaultdict(lambda: np.full(len(origins), np.nan))
    found[LAST_VALUE] = values[origins]
    for member, rows, made in _made(space, origins[amount], ON_AMOUNTS, period):
        if member.family in (CAUTIOUS, SHARP):
            made = np.minimum(made, ceiling[rows])
        found[member][np.searchsorted(origins, rows)] = np.maximum(made, 0)
    for member, rows, made in _made(space, origins[~amount], ON_ANY_VALUES, period):
        found[member][np.searchsorted(origins, rows)] = made
    return found
