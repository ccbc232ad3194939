"""A fished stock's record: an index x, a catch c, and for any catchability q the escapement, x − q·c."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edmviz.basics.arrays import Bools, Floats, Ints, Table
from edmviz.basics.checks import one_of, whole
from edmviz.basics.errors import DataError, listing
from edmviz.core.fast.hyper import check_size
from edmviz.core.state import StateSpace
from edmviz.fisheries.tables import one_stock
from edmviz.inputs.embedding import checked, own_lags
from edmviz.inputs.space import Space
from edmviz.inputs.tables import Names, prepare
from edmviz.times.timeline import lay_out

ESCAPEMENT = "escapement"
MOST_E = 100
TRANSFORMS = {None: None, "log": "log", "type1": "log_diff", "type2": "log"}  # As `embed` knows them.


@dataclass(frozen=True, eq=False, repr=False)
class PerEscapement(Space):
    """The type-II space: the outcome is the log of next year's index over this year's escapement."""

    @cached_property
    def start(self) -> Floats:
        return np.log(self.values[ESCAPEMENT])

    @property
    def start_name(self) -> str:
        return f"latest log {ESCAPEMENT}"

    @property
    def outcome_name(self) -> str:
        return f"{super().outcome_name} − log {ESCAPEMENT}(t)"


@dataclass(frozen=True, eq=False)
class Stock:
    """An index and a catch on one timeline, with the choices that make them a model."""

    data: StateSpace  # Both columns, with next year's index as the outcome.
    catch_name: Hashable
    E: int
    transform: str | None
    as_published: bool
    learnt: Ints | None = None  # The rows that q and the hyperparameters may learn from. By default, all.

    @property
    def index(self) -> Floats:
        """The abundance index."""
        return self.data.values[self.data.target]

    @property
    def catch(self) -> Floats:
        """The catch."""
        return self.data.values[self.catch_name]

    @cached_property
    def pressure(self) -> Floats:
        """Catch over index in each year. Times q, it is the harvest rate."""
        return self.catch / self.index

    @property
    def largest(self) -> float:
        """The largest index observed."""
        return float(np.nanmax(self.index))

    @property
    def constant_catch(self) -> bool:
        """Whether the catch never changes, as under a quota."""
        return bool(np.nanmin(self.catch) == np.nanmax(self.catch))

    def years_when(self, condition: Bools) -> str:
        """The years in which something holds, for a sentence."""
        return listing(self.data.timeline.labels(np.flatnonzero(condition)))

    @property
    def years_learnt(self) -> Ints:
        """The rows that are `learnt` from, with those that hold their lags."""
        if self.learnt is None:
            return np.arange(len(self.index))
        return np.unique(self.learnt[:, None] - np.arange(self.E))

    @cached_property
    def q_max(self) -> float:
        """The largest catchability that leaves some escapement in every year."""
        hardest = float(np.nanmax(self.pressure[self.years_learnt]))
        if hardest == 0:
            raise DataError(
                "Nothing was caught in the years that q is to be learnt from. Change cv=, or give q=."
            )
        return 1 / hardest

    @property
    def q_is_bounded(self) -> bool:
        """The authors let q pass `q_max`, though their paper states a bound. Type II cannot exist beyond it."""
        return not self.as_published or self.transform == "type2"

    @cached_property
    def records(self) -> StateSpace:
        """The state space that needs no q: lags of the log index, then of the catch."""
        target = self.data.target
        lags = own_lags(target, self.E) + own_lags(self.catch_name, self.E)
        return replace(self.data, coordinates=lags, transforms={target: "log"})

    def rows_to_learn_from(self) -> Ints:
        """Those that are `learnt`, or else all that are usable. Too few are refused, and so are too many."""
        usable = checked(self.space(0)).usable
        rows = np.flatnonzero(usable) if self.learnt is None else self.learnt
        check_size(len(rows))
        if len(rows) >= self.E + 6:
            return rows
        if self.learnt is None:
            found, remedy = self.records.usage, "Lower E."
        else:
            found, remedy = f"cv= leaves {len(rows)} rows to learn from.", "Lower E, or leave it more."
        raise DataError(f"The series is too short for E={self.E}: {found} It needs {self.E + 6}. {remedy}")

    def space(self, q: float) -> StateSpace:
        """The state space at this catchability."""
        target, left = self.data.target, self.index - q * self.catch
        if self.transform == "type2":  # A q learnt from other years may leave nothing to take the log of.
            left = np.where(left <= 0, 1e-3 * self.index, left)
        values = {target: self.index, ESCAPEMENT: left}
        kind = PerEscapement if self.transform == "type2" else Space
        transforms: dict[Hashable, str | None] = {target: TRANSFORMS[self.transform]}
        return kind(
            self.data.timeline, values, target, own_lags(ESCAPEMENT, self.E), 1, transforms, scale=False
        )


def stock_of(
    data: Table,
    index: Hashable,
    catch: Hashable,
    E: int = 1,
    *,
    transform: str | None = None,
    as_published: bool = False,
    time: Names = None,
) -> Stock:
    """Check a user's index and catch."""
    space = _laid_out(data, index, catch, time)
    if one_of("transform", transform, [*TRANSFORMS, "none"]) == "none":
        transform = None
    stock = Stock(space, catch, whole("E", E, 1, MOST_E), transform, bool(as_published))
    for name, bad, fault in (
        (index, stock.index <= 0, "zero or negative"),
        (catch, stock.catch < 0, "negative"),
    ):
        if bad.any():
            raise DataError(
                f"{name!r} is {fault} at {stock.years_when(bad)}, which leaves no sensible escapement. "
                "Correct it, or leave the cell blank to treat that year as missing."
            )
    if not (stock.pressure > 0).any():
        raise DataError(
            f"No year has both {index!r} and a {catch!r} above zero. Check that their years match."
        )
    return stock


def _laid_out(data: Table, index: Hashable, catch: Hashable, time: Names) -> StateSpace:
    """Both columns on one timeline. The catch is only subtracted, so it may be constant, as a quota is."""
    one_stock(data, time)
    frame, _ = prepare(data, time, False)
    index, catch = (one_of("column", name, frame.columns) for name in (index, catch))
    if index in (catch, ESCAPEMENT):
        raise DataError(
            f"The index must be a column of its own, not called {index!r}. Check index= and catch=."
        )
    timeline, values = lay_out(frame, [index, catch], may_be_constant=True)
    if frame[index].nunique() == 1:
        lay_out(frame, [index])  # Refuses a constant index.
    return checked(Space(timeline, values, index, own_lags(index, 1), 1, {}, scale=False))
