"""A series as a path that grows: against time, in a phase plane, and in three dimensions."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.text import when
from edmviz.core.state import StateSpace
from edmviz.show.marks import TimeScale, diagonal, hover, thin, time_scale
from edmviz.show.scene import Axis, Mark, Panel, limits

TRAIL = 300  # Steps of a path that are drawn; older ones would only fill the panel with grey.


def staircase(before: Floats, now: Floats) -> tuple[Floats, Floats]:
    """The path through the points (before, now): across to the 1:1 line, then up or down. Gaps break it."""
    joined = np.r_[False, ~np.isnan(before + now)][:-1]
    return np.repeat(before, 2), np.column_stack([np.where(joined, before, np.nan), now]).ravel()


@dataclass(frozen=True, eq=False)
class LaggedSeries:
    """The modelled target of a space, ready to be drawn up to any row: against time, or against its lag."""

    space: StateSpace

    @cached_property
    def lags(self) -> Floats:
        """The values at t, t−1 and t−2: one row each."""
        values = self.space.modelled[self.space.target]
        return np.array([self.space.timeline.shift(values, -lag) for lag in range(3)])

    @cached_property
    def axes(self) -> list[Axis]:
        """An axis for each of `lags`."""
        name, ends = self.space.symbol(self.space.target), limits(self.lags[0])
        return [Axis(f"{name}({time})", ends) for time in ("t", "t−1", "t−2")]

    @cached_property
    def time(self) -> TimeScale:
        """Each row's place along the time axis."""
        return time_scale(self.space.timeline)

    @cached_property
    def _drawn(self) -> tuple[Ints, list[str]]:
        rows = thin(np.arange(len(self.space.timeline)))
        return rows, hover(self.space.timeline, rows)

    def past(self, row: int) -> Ints:
        """The rows drawn once `row` is reached."""
        return self._drawn[0][self._drawn[0] <= row]

    def against_time(self, title: str, row: int, *extra: Mark) -> Panel:
        """The series up to `row`, and the rest of it in pale grey. A click sends the row."""
        x, (rows, text), values = self.time.x, self._drawn, self.lags[0]

        def line(role: str, rows: Ints, label: str | None = None) -> Mark:
            breaks = np.flatnonzero(np.diff(self.space.timeline.group[rows])) + 1
            return Mark("line", role, *(np.insert(v[rows], breaks, np.nan) for v in (x, values)), label=label)

        marks = [
            line("path", rows),
            Mark("points", "path", x[rows], values[rows], text=text, ids=rows.tolist()),
            line("data", self.past(row), label=""),
            *extra,
            *self._latest([x, values], row, named=False),
        ]
        return Panel(title, replace(self.time.axis(), limits=limits(x, pad=0.04)), self.axes[0], marks)

    def phase_plane(self, title: str, row: int, *extra: Mark) -> Panel:
        """Each value against the one before, up to `row`, joined by the cobweb."""
        now, before, _ = self.lags
        trail, past = _trail(row), self.past(row)
        x, y = staircase(before[trail], now[trail])
        marks = [
            diagonal(limits(now), "1:1 line"),
            Mark("line", "path", x, y),
            Mark("points", "data", before[past], now[past], label="", size=1.2),
            Mark("line", "focal", x[-3:], y[-3:], label="", key="move", size=0.7),
            *extra,
            *self._latest([before, now], row),
        ]
        return Panel(title, self.axes[1], self.axes[0], marks, equal=True)

    def three_lags(self, title: str, row: int) -> Panel:
        """The state space with E = 3, up to `row`."""
        at = np.flipud(self.lags)  # The oldest goes on x.
        corner = [limits(at[0])[0]] * 3  # With nothing at all to draw, plotly would drop the axes.
        marks = [
            Mark("points", "path", *corner, size=0.1),
            Mark("line", "path", *at[:, _trail(row)]),
            Mark("points", "data", *at[:, self.past(row)], label="", size=0.8),
            *self._latest(list(at), row),
        ]
        z, y, x = (replace(axis, ticks={0: "0"}) for axis in self.axes)  # More collide in a small cube.
        return Panel(title, x, y, marks, z=z, view=(10, -50), equal=True)

    def _latest(self, at: list[Floats], row: int, *, named: bool = True) -> list[Mark]:
        group = self.space.timeline.group
        earlier = [r for r in (row - 2, row - 1) if r >= 0 and group[r] == group[row]]
        rows = [row] if row >= 0 else []
        name = f"t = {when(self.space.timeline.label(row))}" if named and rows else ""
        return [
            Mark("points", "setting", *(v[earlier] for v in at), key="earlier", size=0.6),
            Mark("points", "focal", *(v[rows] for v in at), label=name, size=1.1),
        ]


def _trail(row: int) -> Ints:
    return np.arange(max(0, row - TRAIL), row + 1)
