"""One simplex prediction laid out for its story: which rows are shown, and where each lies."""

from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.text import when
from edmviz.core.fast.neighbours import distances
from edmviz.results.fit import Fit
from edmviz.results.trace import Trace
from edmviz.show.marks import counted, evenly
from edmviz.show.player.axes import Strip, name_of, read_off, time_names, unit, value_scales
from edmviz.show.player.shapes import RIGHT_SQUARE, Panel, Place, Scale
from edmviz.show.player.words import as_text, short
from edmviz.show.scene import limits

from .picture import leads_to_a_state

MOST_FOCAL = 80  # Times that the focal point can be dragged to.
RECENT = 110  # Rows of the series on show, besides excerpts round earlier neighbours.
MOST_NAMED = 4  # Neighbours that get a label.


class Neighbourhood:
    """A fit, the focal row that its story dwells on, and the panels that show them."""

    def __init__(self, fit: Fit, row: int) -> None:
        self.fit, self.row = fit, row
        self.space = space = fit.library.space
        self.series, self.unit = space.modelled[space.target], unit(space.timeline)
        self.trace_from = cache(lambda row: fit.trace(space.timeline.label(row)))
        self.trace: Trace = self.trace_from(row)
        self.near, self.pool = self.trace.rows, self.trace.library.rows()
        self.apart = distances(replace(self.trace.library, pool=self.pool))[0]  # In all the coordinates.
        self.drawn = [1, 0] if space.E > 1 else [0, 0]  # The coordinates across and up.
        self.travels = space.E == 1 or leads_to_a_state(space)  # Whether a prediction is a point in the room.
        lags = [lag for column, lag in space.coordinates if column == space.target]
        self.offsets = -np.array(sorted(lags or [0], reverse=True))  # The steps of a stretch, oldest first.
        self.strip = Strip(space.timeline, self._rows_shown())
        self.focal = np.union1d(evenly(np.intersect1d(fit.library.focal, self.strip.rows), MOST_FOCAL), [row])

        columns = [space.coordinates[j].column for j in self.drawn]
        across, up, values = value_scales(space, [*columns, space.target])
        if space.target not in columns:
            (values,) = value_scales(space, [space.target])
        if np.nanmin(space.y) < values.low or np.nanmax(space.y) > values.high:  # Changes over several steps.
            low, high = limits(space.y, self.series)
            values = replace(values, low=low, high=high)
        # With one coordinate, the states lie on the floor, and rise to their outcomes.
        up = replace(values, label=f"{values.label} next") if space.E == 1 else self._named(up, 0)
        self.values, self.room = values, Panel("state", RIGHT_SQUARE, self._named(across, self.drawn[0]), up)

    def _rows_shown(self) -> Ints:
        """The latest rows of the focal row's group, and an excerpt round each neighbour outside them."""
        timeline, reach = self.space.timeline, int(-self.offsets[0])
        span = next(span for span in timeline.spans() if span.start <= self.row < span.stop)
        length = RECENT if len(timeline) <= RECENT + 10 else RECENT // 2
        stop = min(span.stop, max(self.row + self.space.horizon + length // 3, span.start + length + 10))
        rows = np.arange(max(span.start, min(stop - length - 10, self.row - reach)), stop)
        for near in self.near[:8]:
            excerpt = np.arange(max(0, near - reach - 5), min(len(timeline), near + self.space.horizon + 6))
            rows = np.union1d(rows, excerpt[timeline.group[excerpt] == timeline.group[near]])
        return rows

    def _named(self, scale: Scale, j: int) -> Scale:
        column, lag = self.space.coordinates[j]
        moment = f"{counted(lag, self.unit)} before" if lag else "now"
        return replace(scale, label=f"{name_of(self.space, column)} {moment}")

    def paper(self, place: Place, before: int | None = None) -> Panel:
        """The series' panel: all of it, or only from `before` steps ahead of the focal row."""
        scale = self.strip.scale(beyond=self.space.horizon + 2)
        if before is not None:
            now, before = self.strip.x[self.row], max(before, 2 - self.offsets[0])
            low, high = max(scale.low, now - before), now + self.space.horizon + 0.55 * before
            scale = replace(self.strip.scale(high - low), low=low, high=high)
        return Panel("series", place, scale, self.values)

    def times(self, rows: Ints) -> list[str]:
        """The rows' times, short enough for labels."""
        return [short(name) for name in time_names(self.space.timeline, rows)]

    def time(self, row: int) -> str:
        """The same for one row."""
        return self.times(np.array([row]))[0]

    def time_predicted(self, row: int) -> str:
        """The time of a row's outcome."""
        return as_text(when(self.space.timeline.label(row, self.space.horizon)))

    def reading(self, value: float) -> str:
        """A value of the target, as it is read off its axis."""
        return read_off(self.space, self.space.target, value)

    @cached_property
    def enough(self) -> float:
        """A radius that reaches past the last neighbour, and stops short of the next point."""
        last = float(self.trace.distances[-1])
        next_point = self.apart[self.apart > last * (1 + 1e-9)].min(initial=np.inf)
        if last:
            return float(min((last + next_point) / 2, 1.1 * last))
        return float(next_point / 2) if np.isfinite(next_point) else 1.0

    def point(self, rows: Ints | int) -> tuple[Floats, Floats]:
        """Rows as points in the state space."""
        X = self.space.X
        if self.space.E == 1:
            return X[rows, 0], np.full(np.shape(rows), self.room.y.at(0.02))
        return X[rows, 1], X[rows, 0]

    def stretch(self, row: int) -> tuple[Floats, Floats]:
        """The piece of the series that a row's state is read from."""
        return self.strip.x[row] + self.offsets, self.series[row + self.offsets]

    def next_x(self, rows: Ints | int) -> Floats:
        """Where on the series each row's outcome lies."""
        return self.strip.x[rows] + self.space.horizon

    def close_up(self, *, moved: bool = False) -> Panel:
        """The state space round the neighbours; if `moved`, round where they went as well."""
        (x, y), (near_x, near_y), room = self.point(self.row), self.point(self.near), self.room
        if moved and self.travels and self.space.E > 1:
            far_x, far_y = self.destinations(self.trace)
            near_x, near_y = np.r_[near_x, far_x], np.r_[near_y, far_y]
            x, y = np.array([limits(near_x), limits(near_y)]).mean(axis=1)
        apart = np.hypot(room.x.share(near_x) - room.x.share(x), room.y.share(near_y) - room.y.share(y))
        spread = self.trace.library.spread[0, self.drawn[0]]
        radius = self.enough * spread / (room.x.high - room.x.low)
        half = min(0.5, max(1.3 * np.nanmax(apart), 1.7 * radius, 1e-4))

        def narrowed(scale: Scale, centre: Floats) -> Scale:
            middle = np.clip(scale.share(centre), half, 1 - half)
            return replace(scale, low=scale.at(middle - half), high=scale.at(middle + half))

        return replace(room, x=narrowed(room.x, x), y=room.y if self.space.E == 1 else narrowed(room.y, y))

    def destinations(self, trace: Trace) -> tuple[Floats, Floats]:
        """Where the neighbours went: as high as their outcomes, and across as far as their next states."""
        space = self.space
        if space.E == 1:
            return space.X[trace.rows, 0], trace.outcomes
        later = space.timeline.shift(space.X[:, self.drawn[0]], space.horizon)
        return later[trace.rows], trace.outcomes
