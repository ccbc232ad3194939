"""A fitted space, applied to other values: new data, a scenario, or drivers yet to come."""

from collections.abc import Hashable
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.state import StateSpace
from edmviz.times.timeline import Columns


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Applied(StateSpace):
    """Other values on a space's own times. The season, trend and group scaling are still those of the `source`."""

    source: StateSpace

    def _curve(self, column: Hashable, steps: int) -> Floats:
        return self.source._curve(column, steps)

    def _unit(self, column: Hashable) -> Floats:
        return self.source._unit(column)


def applied(space: StateSpace, values: Columns) -> Applied:
    """The space with some of its columns replaced."""
    same: dict[str, Any] = {field.name: getattr(space, field.name) for field in fields(StateSpace)}
    same["values"] = space.values | values
    return Applied(**same, source=space)


def padded(space: StateSpace, before: Ints | int, after: Ints | int) -> tuple[StateSpace, Ints]:
    """The space with blank times added to each group, and the new place of each old row."""
    timeline, places = space.timeline.padded(before, after)
    values = {name: np.full(len(timeline), np.nan) for name in space.values}
    for name, column in space.values.items():
        values[name][places] = column
    return replace(space, timeline=timeline, values=values), places
