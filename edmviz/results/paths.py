"""Iterated forecasts: a model fed its own predictions, once as it stands and many times with its errors added."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Ints, Table
from edmviz.basics.errors import DataError, listing
from edmviz.basics.text import when
from edmviz.core.library import Library
from edmviz.core.model import Model, iterate
from edmviz.core.state import StateSpace
from edmviz.inputs.applied import applied, padded
from edmviz.inputs.newdata import drivers_of, with_drivers

from .forecast import COLUMNS, horizons, notes_on_starts, starts
from .intervals import half_width

MOST_DRAWS, MOST_STATES = 100_000, 2_000_000  # The second is steps × draws × groups.
OWN_ERRORS = 9  # A group with fewer held-out errors draws on those of all the groups.
# Beyond the data, in widths of their range: worth a note; and where a path is stopped.
FAR, FARTHEST = 0.5, 1000


class OneStep(Protocol):
    """What paths need of a fit."""

    @property
    def space(self) -> StateSpace: ...
    @property
    def library(self) -> Library: ...
    def pairs(self, on: str) -> tuple[Floats, Floats]: ...
    def model_for(self, group: int) -> Model: ...


@dataclass(frozen=True, eq=False)
class Reordered(Model):
    """A model that is asked with the target's lags first, as `iterate` gives them."""

    model: Model
    order: Ints

    def predict(self, states: Floats) -> Floats:
        return self.model.predict(states[:, self.order])


@dataclass(frozen=True, eq=False)
class Future:
    """A space with room for the times to come, and whatever is known of the drivers then.

    `wanted` has, for each row that a forecast starts from, how many steps on each forecast lies.
    """

    space: StateSpace
    wanted: dict[int, list[int]]

    @property
    def driving(self) -> list[int]:
        """Which coordinates are not the target's."""
        return [j for j, (column, _) in enumerate(self.space.coordinates) if column != self.space.target]

    def reach(self, row: int) -> int:
        """How many steps can be taken from a row before a driver's value is lacking."""
        known = ~np.isnan(self.space.X[row : row + self.wanted[row][-1], self.driving]).any(axis=1)
        return int(np.cumprod(known).sum())

    def within_reach(self) -> "Future":
        """Only those forecasts that the drivers allow."""
        wanted = {row: [h for h in found if h <= self.reach(row)] for row, found in self.wanted.items()}
        if not any(wanted.values()):
            self.require_drivers()
        return replace(self, wanted={row: found for row, found in wanted.items() if found})

    def require_drivers(self) -> None:
        """Refuse to go on without them."""
        for row, found in self.wanted.items():
            if (reach := self.reach(row)) < found[-1]:
                j = next(j for j in self.driving if np.isnan(self.space.X[row + reach, j]))
                (name, lag), timeline = self.space.coordinates[j], self.space.timeline
                first, last = (when(timeline.label(row, steps - lag)) for steps in (reach, found[-1] - 1))
                raise DataError(
                    f"To iterate that far, {name!r} must be known up to {last}, and it has no value at {first}. Give "
                    "the values to assume with drivers=, or leave iterate= out to forecast from the latest state alone."
                )


def future_of(space: StateSpace, steps: int, drivers: Table | None) -> Future:
    """The next `steps` times of a space, with the table `drivers` if there is one."""
    origins = starts(space)
    wanted, timeline = horizons(space, origins, steps), space.timeline
    longer, values = space, space.values
    if drivers is not None:
        ends = np.array([row + late + space.lead for row, late in origins])
        longer, values = with_drivers(space, drivers, ends)
    most = max(found[-1] for found in wanted.values())
    given, _ = padded(replace(longer, values=longer.values | values), 0, most)
    future = applied(padded(longer, 0, most)[0], given.values)
    return Future(future, {future.timeline.row(timeline.label(row)): found for row, found in wanted.items()})


def paths(
    fit: OneStep, future: Future, draws: int, random: np.random.Generator
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each time and a column for each path, in the user's units. Path 0 has no errors added."""
    space, parts, strayed = future.space, [], []
    future.require_drivers()
    if (size := draws * sum(found[-1] for found in future.wanted.values())) > MOST_STATES:
        raise DataError(
            f"Steps × draws × groups is limited to {MOST_STATES:,}; got {size:,}. Lower steps or draws=."
        )
    lags = [lag for column, lag in space.coordinates if column == space.target]
    order = np.argsort([j for j in range(space.E) if j not in future.driving] + future.driving)
    errors, error_groups = np.subtract(*fit.pairs("transformed")), fit.space.timeline.group[fit.library.focal]
    low, high = np.nanmin(fit.space.y), np.nanmax(fit.space.y)

    def kept_finite(outcomes: Floats, _: Floats) -> Floats:
        return np.clip(outcomes, low - FARTHEST * (high - low), high + FARTHEST * (high - low))

    for row, found in future.wanted.items():
        steps, group = found[-1], int(space.timeline.group[row])
        own = errors[error_groups == group]
        shocks = random.choice(own if len(own) >= OWN_ERRORS else errors, (steps, 1 + draws))
        shocks *= random.choice([-1, 1], shocks.shape)
        shocks[:, 0] = 0
        rows = row + np.arange(steps)
        past = space.modelled[space.target][row - np.arange(max(lags, default=0) + 1)]
        if np.isnan(past).any() and steps > 1 and lags:
            raise DataError(
                f"To iterate from {when(space.timeline.label(row))}, the {len(past)} latest values of {space.target} "
                "must all be known, and there is a gap among them. Use tau=1, or leave iterate= out."
            )
        model, known = Reordered(fit.model_for(group), order), space.X[rows][:, future.driving]
        past = np.tile(past, (1 + draws, 1))
        outcomes = iterate(model, past, steps, lags=lags, drivers=known, shocks=shocks, policy=kept_finite)
        strayed.append((np.abs(outcomes - (low + high) / 2) > (0.5 + FAR) * (high - low)).any(axis=0))
        chosen = np.array(found) - 1
        times = space.timeline.labels(rows[chosen], space.ahead)
        parts.append(pd.DataFrame(_in_units(space, outcomes, rows)[chosen], times))
    notes = notes_on_starts(fit.space)
    if (share := np.mean(strayed)) > 0.05:
        notes.append(
            f"{share:.0%} of the paths go far beyond anything in the data, where the model is only guessing. "
            "Ask for fewer steps, model logs, or use simplex, which stays within what it has seen."
        )
    return pd.concat(parts).rename_axis(columns="path"), notes


def _in_units(space: StateSpace, outcomes: Floats, rows: Ints) -> Floats:
    """Successive outcomes, (steps, paths), in the user's units. Differences are added up first."""
    transform = space.transform(space.target)
    levels = space.start[rows[0]] + outcomes.cumsum(axis=0) if transform.difference else outcomes
    return transform.undo(levels * space.unit[rows, None] + space.expected[rows, None])


def iterated(
    fit: OneStep, future: Future, level: float, draws: int, random: np.random.Generator
) -> tuple[pd.DataFrame, list[str]]:
    """The table of `Fit.forecast`: the path with no errors, and the middle `level` of those with them."""
    table, notes = paths(fit, future, draws, random)
    predicted, noisy = table[0].to_numpy(), table.to_numpy()[:, 1:]
    lower, upper = np.quantile(noisy, [(1 - level) / 2, (1 + level) / 2], axis=1)
    ends = np.column_stack([predicted, np.minimum(lower, predicted), np.maximum(upper, predicted)])
    _, too_few = half_width(np.subtract(*fit.pairs("transformed")), level)
    return pd.DataFrame(ends, table.index, COLUMNS), notes + too_few


def known_ahead(space: StateSpace) -> str:
    """The drivers that have values after the target's last, as words; empty if none has."""
    later = np.zeros(len(space.timeline), dtype=bool)
    for span in space.timeline.spans():
        seen = np.flatnonzero(~np.isnan(space.values[space.target][span]))
        if len(seen):
            later[span.start + seen[-1] + 1 : span.stop] = True
    return listing(name for name in drivers_of(space) if not np.isnan(space.values[name][later]).all())


def as_far_as_drivers_go(
    fit: OneStep,
    direct: pd.DataFrame,
    notes: list[str],
    steps: int,
    level: float,
    draws: int,
    random: np.random.Generator,
) -> tuple[pd.DataFrame, list[str]]:
    """A direct forecast, with the iterated one in its place at each time that the drivers' known values reach."""
    try:
        part, more = iterated(fit, future_of(fit.space, steps, None).within_reach(), level, draws, random)
    except DataError:  # The direct forecast still stands.
        return direct, notes + unused_drivers(fit.space, steps)
    table = direct.copy()
    table.loc[part.index] = part
    used = (
        f"There are values of {known_ahead(fit.space)} after the last of {fit.space.target}. To use them, the forecast "
        f"was iterated as far as {when(part.index[-1])}. iterate=False uses the latest state alone."
    )
    return table, [*dict.fromkeys(notes + more), used]


def unused_drivers(space: StateSpace, steps: int) -> list[str]:
    """A note, if a direct forecast passes over values of a driver that could have helped."""
    if steps == 1 or not (names := known_ahead(space)):
        return []
    return [
        f"The values of {names} after the last of {space.target} were not used. "
        "A single model's .forecast(iterate=True) can use them."
    ]
