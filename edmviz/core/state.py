"""The reconstructed state space: one point and one outcome for each time."""

import sys
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from edmviz.basics.arrays import Bools, Floats, Ints
from edmviz.times.timeline import Columns, Timeline

from .season import Removal
from .transforms import TRANSFORMS, Transform

BURN_IN = 5  # Values of a group that starts late, from which its level and spread are first estimated.


class Coordinate(NamedTuple):
    """One axis of a state space: a column, `lag` steps before the focal time."""

    column: Hashable
    lag: int


@dataclass(frozen=True, eq=False, repr=False)
class StateSpace:
    """A series as points, each with the outcome that followed it.

    The arrays have one entry for each row of `timeline`, NaN where unknown. Everything is derived from
    the fields, so `dataclasses.replace` gives the same space at another horizon or on other values. A
    leading axis on `values` holds a stack of surrogates.
    """

    timeline: Timeline
    values: Columns  # In the user's units.
    target: Hashable
    coordinates: tuple[Coordinate, ...]
    horizon: int
    transforms: dict[Hashable, str | None]
    scale: bool
    removal: Removal | None = None
    accumulate: bool = True  # Whether a differenced outcome is the whole change up to the horizon.
    known_until: float = np.inf  # Scaling, season and trend are estimated from ticks up to this one.
    by_group: bool = False  # Whether each group is standardised on its own.
    zeros: float | None = None  # What a zero counts as, before a log.
    ties: str = "lottery"  # Which of equally near rows is the neighbour; or "time", the nearer in time.

    @property
    def E(self) -> int:
        """The embedding dimension: the number of coordinates."""
        return len(self.coordinates)

    @property
    def usage(self) -> str:
        """How many rows are usable, in a sentence."""
        missing = int(np.isnan(list(self.values.values())).any(axis=0).sum())
        gaps = f" ({missing} with a missing value)" if missing else ""
        return f"{self.usable.sum()} of {len(self.timeline)} times{gaps} are usable: all lags and the outcome known."

    @property
    def adjusted(self) -> bool:
        """Whether a season, a trend or each group's own level and spread is taken out."""
        return self.by_group or self.removal is not None

    # Names

    @property
    def adjustment(self) -> str:
        """What was done to a column that is marked ′."""
        done = [f"{self.removal} removed"] if self.removal else []
        if self.by_group:
            done.append("standardised in each group")
        return ", and ".join(done)

    def symbol(self, column: Hashable) -> str:
        """What a column is called once transformed. Edwards' forward differences are Y; ′ marks an adjustment."""
        if column == self.target and self.lead and "Y" not in self.values:
            return "Y"
        pattern = self.transform(column).pattern + ("′" if self.adjusted else "")
        return pattern.format(column)

    @cached_property
    def names(self) -> list[str]:
        """The name of each coordinate, such as 'N(t−1)'."""
        return [f"{self.symbol(column)}({_when(-lag)})" for column, lag in self.coordinates]

    @property
    def outcome_name(self) -> str:
        """The name of the outcome."""
        since = "t+1…" if self.whole_change else ""
        return f"{self.symbol(self.target)}({since}{_when(self.horizon)})"

    # Which observations a row reads, in steps from its own time

    def transform(self, column: Hashable) -> Transform:
        """The transform of a column."""
        return TRANSFORMS[self.transforms.get(column)]

    @property
    def lead(self) -> int:
        """1 if the target is forward-differenced, so that row t already knows N(t+1); otherwise 0."""
        return self.transform(self.target).lead

    @property
    def ahead(self) -> int:
        """Steps from a row to the observation it predicts."""
        return self.lead + self.horizon

    @property
    def origin(self) -> int:
        """Steps from a row to the last observation that its prediction may know."""
        return self.lead + min(0, self.horizon - 1)

    @property
    def base(self) -> int:
        """Steps from a row to the observation that a differenced outcome is measured from."""
        return self.origin if self.accumulate else self.ahead - 1

    @property
    def whole_change(self) -> bool:
        """Whether the outcome is a change over several steps, and so not a later value of the modelled series."""
        return self.transform(self.target).difference and self.base < self.ahead - 1

    @property
    def everything_read(self) -> set[int]:
        """The observations of any column behind a row."""
        return {step for column in self.values for step in self.reads(column)}

    def reads(self, column: Hashable, *, outcome: bool = True) -> set[int]:
        """The observations of `column` behind a row's coordinates and, by default, its outcome."""
        transform = self.transform(column)
        steps = {step for name, lag in self.coordinates if name == column for step in transform.reads(-lag)}
        if outcome and column == self.target:
            steps |= {self.ahead, self.base} if transform.difference else {self.ahead}
        return steps

    # The numbers

    @cached_property
    def levels(self) -> Columns:
        """Each column after any log and any adjustment, before differencing."""
        if not self.adjusted:
            return {column: self._logged(column) for column in self.values}
        return {column: self._rests[column] / self._unit(column) for column in self.values}

    def on_levels(self, levels: Columns) -> Self:
        """The same lags and differences, on values that need no log or adjustment."""
        left = {name: "diff" if kind == "log_diff" else kind for name, kind in self.transforms.items()}
        left = {name: kind if TRANSFORMS[kind].difference else None for name, kind in left.items()}
        return replace(self, values=levels, transforms=left, removal=None, by_group=False)

    @cached_property
    def modelled(self) -> Columns:
        """Each column on the scale that is modelled."""
        shift, series = self.timeline.shift, dict(self.levels)
        for column, level in self.levels.items():
            if (transform := self.transform(column)).difference:
                series[column] = shift(level, transform.lead) - shift(level, transform.lead - 1)
        return series

    @cached_property
    def X(self) -> Floats:
        """The coordinates, (rows, E), unscaled."""
        return self._lagged(self.modelled)

    @cached_property
    def y(self) -> Floats:
        """The outcome of each row, on the modelled scale."""
        return self.timeline.shift(self.levels[self.target], self.ahead) - self.start

    @cached_property
    def start(self) -> Floats:
        """The level that each row's outcome is a change from; zero without differencing."""
        level = self.levels[self.target]
        differenced = self.transform(self.target).difference
        return self.timeline.shift(level, self.base) if differenced else np.zeros(level.shape)

    @cached_property
    def expected(self) -> Floats:
        """The season, trend or group mean taken out of each row's outcome; zero if none was."""
        return self._curve(self.target, self.ahead)

    @cached_property
    def unit(self) -> Floats:
        """What each row's outcome was divided by: its group's standard deviation, or 1."""
        return self._unit(self.target)

    @cached_property
    def observed(self) -> Floats:
        """The observation that each row predicts, in the user's units."""
        return self.timeline.shift(self.values[self.target], self.ahead)

    def restore(self, predicted: Floats, rows: Ints) -> Floats:
        """Undo the transform: predictions from `rows`, in the user's units."""
        level = (predicted + self.start[..., rows]) * self.unit[rows] + self.expected[..., rows]
        return self.transform(self.target).undo(level)

    @cached_property
    def complete(self) -> Bools:
        """Rows from which a prediction can be made."""
        return ~np.isnan(self.X.sum(axis=-1) + self.start)

    @cached_property
    def usable(self) -> Bools:
        """Complete rows whose outcome is known too."""
        return self.complete & ~np.isnan(self.y)

    @cached_property
    def rounding(self) -> Floats:
        """The rounding error of each coordinate, (rows, E). Distances that differ by less are equal."""
        size = {}
        for name in self.values:
            transform = self.transform(name)
            magnitude = (np.abs(self._logged(name)) + transform.log) / self._unit(name)
            size[name] = self.timeline.shift(magnitude, transform.lead)
        return 16 * sys.float_info.epsilon * (self._lagged(size) + np.abs(self.X))

    def spread(self, until: Floats) -> Floats:
        """What each coordinate is divided by, (len(until), E), knowing only the ticks up to `until`.

        It is the sample standard deviation of the coordinate's column, so lags of one column share it.
        """
        if not self.scale:
            return np.ones((len(until), self.E))
        spreads = {}
        for column in {name for name, _ in self.coordinates}:
            values = self.modelled[column]
            clock = self.timeline.clock + self.transform(column).lead * self.timeline.step
            order = np.argsort(clock, kind="stable")
            order = order[~np.isnan(values[order])]
            centred = values[order] - values[order[0]]
            n = np.maximum(1, np.searchsorted(clock[order], until, side="right"))
            squares = np.cumsum(centred**2)[n - 1] - np.cumsum(centred)[n - 1] ** 2 / n
            spreads[column] = np.sqrt(np.where(squares > 0, squares / np.maximum(1, n - 1), 1))
        return np.column_stack([spreads[name] for name, _ in self.coordinates])

    def _lagged(self, columns: Columns) -> Floats:
        """`columns` at each coordinate's lag."""
        shape = max((values.shape for values in columns.values()), key=len)
        lagged = np.empty((*shape, self.E))
        for j, (column, lag) in enumerate(self.coordinates):
            self.timeline.shift(columns[column], -lag, out=lagged[..., j])
        return lagged

    @cached_property
    def settled(self) -> Ints:
        """The tick by which each row's group has values enough to be adjusted: a few, and two cycles."""
        clock, settled = self.timeline.clock, self.timeline.clock.copy()
        cycles = 2 * self.removal.period - 1 if self.removal else 0
        for span in self.timeline.spans():
            rows = [0]
            for values in self.values.values():
                if len(seen := np.flatnonzero(~np.isnan(values[span]))):
                    rows.append(min(seen[-1], max(seen[:BURN_IN][-1], seen[0] + cycles)))
            settled[span] = clock[span.start + max(rows)]
        return settled

    @cached_property
    def _known(self) -> Bools:
        """The rows from which adjustments are estimated."""
        if self.known_until == np.inf:
            return np.ones(len(self.timeline), dtype=bool)
        return self.timeline.clock <= np.maximum(self.known_until, self.settled)

    def _logged(self, column: Hashable) -> Floats:
        values, transform = self.values[column], self.transform(column)
        if self.zeros and transform.log:
            values = np.where(values == 0, self.zeros, values)
        return transform.apply(values)

    def _curve(self, column: Hashable, steps: int) -> Floats:
        if not self.adjusted:
            return np.zeros(len(self.timeline))
        return (self.removal or Removal()).curve(self.timeline, self._logged(column), self._known, steps)

    @cached_property
    def _rests(self) -> Columns:
        return {column: self._logged(column) - self._curve(column, 0) for column in self.values}

    def _unit(self, column: Hashable) -> Floats:
        """Each row's group's standard deviation. A group that has not varied takes the smallest of the others'."""
        if not self.by_group:
            return np.ones(len(self.timeline))
        rest, group = self._rests[column], self.timeline.group
        used = self._known & ~np.isnan(rest)
        squares, counts = np.bincount(group, np.where(used, rest, 0) ** 2), np.bincount(group, used)
        size = np.bincount(group, np.where(used, np.abs(self._logged(column)), 0))
        sd = np.sqrt(squares / np.maximum(1, counts - 1))
        varies = sd > 1e-12 * size
        return np.where(varies, sd, sd[varies].min() if varies.any() else 1)[group]


def _when(steps: int) -> str:
    return "t" if steps == 0 else f"t{steps:+}".replace("-", "−")
