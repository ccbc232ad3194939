"""The layers of the simplex story: stretches of a series, the same as points, and where those went."""

from dataclasses import replace
from functools import cache

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.fit import Fit
from ..core.library import Reason
from ..core.neighbours import distances
from ..core.text import when
from ..core.trace import Trace
from ..player.script import Layer
from ..player.shapes import (
    ABOVE,
    BELOW,
    LEFT,
    RIGHT_OF,
    RIGHT_SQUARE,
    WHOLE,
    Panel,
    Place,
    Scale,
    Shape,
    away_from,
    boxes,
    by_stop,
    kept_apart,
    pieces,
    segments,
)
from ..player.words import short
from ..scene import limits
from ..theme import BLUE, GOLD, GREEN, GREY, INK, ORANGE, PURPLE
from .common import (
    MOST_DOTS,
    Strip,
    counted,
    evenly,
    name_of,
    read_off,
    time_names,
    unit,
    value_scales,
)

MOST_FOCAL = 80  # Times that the focal point can be dragged to.
RECENT = 110  # Rows of the series on show, besides excerpts round earlier neighbours.
MOST_NAMED = 4  # Neighbours that get a label.


class Neighbourhood:
    """The layers of the story, for one fit and the focal row that it dwells on."""

    def __init__(self, fit: Fit, row: int) -> None:
        self.fit, self.row, self.space = fit, row, fit.library.space
        space, timeline = self.space, self.space.timeline
        self.series, self.unit = space.modelled[space.target], unit(timeline)
        self.trace = cache(self._trace)
        self.near = self.trace(row).rows
        self.past_only = fit.library.bar == Reason.FUTURE
        self.drawn = [1, 0] if space.E > 1 else [0, 0]  # The coordinates across and up.
        lags = [lag for column, lag in space.coordinates if column == space.target]
        self.offsets = -np.array(sorted(lags or [0], reverse=True))  # The steps of a stretch, oldest first.
        self.strip = Strip(timeline, self._rows_shown())
        shown = fit.library.focal[np.isin(fit.library.focal, self.strip.rows)]
        self.focal = np.union1d(evenly(shown, MOST_FOCAL), [row]) if len(shown) else np.array([row])

        columns = [space.coordinates[j].column for j in self.drawn]
        across, up, target = value_scales(space, [*columns, space.target])
        if space.target not in columns:
            (target,) = value_scales(space, [space.target])
        if np.nanmin(space.y) < target.low or np.nanmax(space.y) > target.high:  # Changes over several steps.
            low, high = limits(space.y, self.series)
            target = replace(target, low=low, high=high)
        self.values = target
        self.room = Panel("state", RIGHT_SQUARE, self._named(across, self.drawn[0]), self._named(up, 0))
        if space.E == 1:  # The states lie on the floor, and rise to their outcomes.
            self.room = replace(self.room, y=replace(target, label=f"{target.label} next"))
        self.guesses: list[float] = target.at(np.linspace(0.04, 0.94, 46)).tolist()

    def _trace(self, row: int) -> Trace:
        return self.fit.trace(self.space.timeline.label(row))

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

    def time_predicted(self, row: int) -> str:
        """The time of a row's outcome."""
        return when(self.space.timeline.label(row, self.space.horizon))

    def distances(self, rows: Ints) -> Floats:
        """From the focal point to each row, in all the coordinates."""
        library = replace(self.trace(self.row).library, pool=rows)
        return distances(library)[0]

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

    # On the series

    def record(self, paper: Panel, *, covered: bool, ends: bool = False) -> Layer:
        """The series. What is to be predicted may be `covered`, or be where the series `ends`."""
        values, x = self.series.copy(), self.strip.x[self.row]
        size = np.clip(240 / (paper.x.high - paper.x.low), 1.6, 3.2)
        right = np.inf if self.past_only else x + self.space.horizon + 0.5
        if covered:
            values[(self.strip.x > x) & (self.strip.x < right)] = np.nan
        if ends:
            values[self.strip.x > x + self.space.horizon] = np.nan
        (line_x, line_y), right = self.strip.line(values), min(right, paper.x.high)

        def layer() -> list[Shape]:
            shapes = [
                *paper.y_axis(),
                *paper.x_axis(clip=True),
                paper.line("series", INK, line_x, line_y, size=1.3, opacity=0.55, clip=True),
                paper.dots("series", INK, line_x, line_y, size=size, clip=True),
            ]
            if covered:
                shapes.append(
                    paper.area("cover", GREY, *boxes(x + 0.3, paper.y.low, right, paper.y.high), opacity=0.13)
                )
            if covered and right - x > 0.07 * (paper.x.high - paper.x.low):
                shapes.append(
                    paper.label("cover", GREY, (x + right) / 2, paper.y.high, "hidden", BELOW, size=13)
                )
            return shapes

        return layer

    def present(self, paper: Panel) -> Layer:
        """The latest stretch."""
        x, y = self.stretch(self.row)

        def layer() -> list[Shape]:
            return [
                paper.line("now", BLUE, x, y, size=4.5),
                paper.dots("now", BLUE, x, y, size=4.5),
                paper.label(
                    "now", BLUE, x[y.argmax()], y.max(), self.times(np.array([self.row])), (0.5, 1), bold=True
                ),
            ]

        return layer

    def guessed(self, paper: Panel) -> Layer:
        """The reader's guess."""
        x = self.next_x(self.row)

        def layer(guess: float) -> list[Shape]:
            words = f"your guess: {read_off(self.space, self.space.target, guess)}"
            return [
                paper.line(
                    "guess",
                    GOLD,
                    [self.strip.x[self.row], x],
                    [self.series[self.row], guess],
                    size=2,
                    dashed=True,
                ),
                paper.handle("guess", GOLD, x, guess, "guess", "up"),
                paper.label("guess", GOLD, x, guess, words, RIGHT_OF, bold=True, gap=19),
            ]

        return layer

    def sliding(self, candidates: Ints) -> Layer:
        """A copy of the latest stretch, laid on each earlier time, and the matches that it has passed."""
        paper, (_, heights) = self.paper(WHOLE), self.stretch(self.row)
        x = self.strip.x[candidates, None] + self.offsets
        theirs = self.series[candidates[:, None] + self.offsets]

        def layer() -> list[Shape]:
            shapes = [
                paper.line(
                    "misfit", BLUE, *segments(x, heights, x, theirs), size=1, opacity=0.6, along="slide"
                ),
                paper.line("copy", BLUE, x, heights, size=4.5, opacity=0.6, along="slide"),
                paper.dots("copy", BLUE, x, heights, size=4.5, opacity=0.6, along="slide"),
                paper.handle("slide", BLUE, x[:, -1:], paper.y.low, "slide", along="slide"),
            ]
            for k, row in enumerate(self.near):
                shapes += self._match(paper, k, opacity=by_stop(candidates <= row))
            return shapes

        return layer

    def _match(self, paper: Panel, k: int, opacity: Floats | float = 1) -> list[Shape]:
        x, y = self.stretch(self.near[k])
        name = self.times(self.near[[k]]) if k < MOST_NAMED else ""
        return [
            paper.line(f"match {k}", ORANGE, x, y, size=4.5, opacity=opacity, along="slide"),
            paper.dots(f"match {k}", ORANGE, x, y, size=4.5, opacity=opacity, along="slide"),
            paper.label(
                f"match {k}",
                ORANGE,
                x[y.argmax()],
                y.max(),
                name,
                bold=True,
                tick=True,
                opacity=opacity,
                along="slide",
            ),
        ]

    def matches(self) -> list[Shape]:
        """The matching stretches, on the smaller panel."""
        return [
            shape
            for k in range(len(self.near))
            for shape in self._match(self.paper(LEFT), k)
            if shape.kind != "label"
        ]

    def loose_stretches(self) -> list[Shape]:
        """Copies of the stretches and the samples, ready to fly to the state space."""
        paper, rows = self.paper(LEFT), self.library_rows(self.row)
        shapes = [paper.dots("library", GREY, self.strip.x[rows], self.series[rows], size=2)]
        for k, row in enumerate([self.row, *self.near]):
            x, y = self.stretch(row)
            colour = ORANGE if k else BLUE
            shapes += [
                paper.line(f"flying {k}", colour, x, y, size=4.5),
                paper.dots(f"flying {k}", colour, x, y, size=4.5),
            ]
        return shapes

    # In the state space

    def library_rows(self, row: int) -> Ints:
        """The rows that a prediction may use, or as many as are drawn."""
        return evenly(self.trace(row).library.rows(), MOST_DOTS)

    def close_up(self, *, moved: bool = False) -> Panel:
        """The state space round the neighbours; if `moved`, round where they went as well."""
        (x, y), (near_x, near_y), room = self.point(self.row), self.point(self.near), self.room
        if moved and self.travels and self.space.E > 1:
            far_x, far_y = self.destinations(self.trace(self.row))
            near_x, near_y = np.r_[near_x, far_x], np.r_[near_y, far_y]
            x, y = np.mean(limits(near_x)), np.mean(limits(near_y))
        apart = np.hypot(room.x.share(near_x) - room.x.share(x), room.y.share(near_y) - room.y.share(y))
        half = min(0.5, max(np.nanmax(apart) * (1.3 if moved else 1.7), 0.01))

        def narrowed(scale: Scale, centre: Floats) -> Scale:
            middle = np.clip(scale.share(centre), half, 1 - half)
            return replace(scale, low=scale.at(middle - half), high=scale.at(middle + half))

        if self.space.E == 1:
            return replace(room, x=narrowed(room.x, x))
        return replace(room, x=narrowed(room.x, x), y=narrowed(room.y, y))

    def points(self, room: Panel) -> Layer:
        """Every stretch as one point. The ends of a stretch meet, so it shrinks as it flies."""
        size, ends = 3 if len(self.library_rows(self.row)) < 300 else 1.8, np.ones(len(self.offsets))

        def layer() -> list[Shape]:
            library = self.point(self.library_rows(self.row))
            shapes = [*room.axes(), room.dots("library", GREY, *library, size=size, opacity=0.7, clip=True)]
            for k, row in enumerate([self.row, *self.near]):
                (x, y), colour = self.point(row), ORANGE if k else BLUE
                shapes.append(room.line(f"flying {k}", colour, x * ends, y, size=4.5))
                shapes.append(room.dots(f"flying {k}", colour, x * ends, y, size=5.5 if k else 6.5))
            return shapes

        return layer

    def circle(self, room: Panel) -> Layer:
        """A circle round the focal point, and how many library points it holds."""
        trace, (x, y) = self.trace(self.row), self.point(self.row)
        spread, angles = trace.library.spread[0, self.drawn], np.linspace(0, 2 * np.pi, 73)
        rows = trace.library.rows()
        apart = self.distances(rows)
        near_x, near_y = self.point(self.near)
        centre = room.x.share(x), room.y.share(y)
        sides = away_from(centre, room.x.share(near_x), room.y.share(near_y))
        names = self.times(self.near[:MOST_NAMED])

        def layer(radius: float) -> list[Shape]:
            ring = x + radius * spread[0] * np.cos(angles), y + radius * spread[1] * np.sin(angles)
            if self.space.E == 1:
                ring = boxes(x - radius * spread[0], room.y.low, x + radius * spread[0], room.y.high)
            inside = rows[apart <= radius]
            words = f"holds {len(inside)}"
            return [
                room.area("circle", ORANGE, *ring, opacity=0.09, clip=True),
                room.line("circle", ORANGE, *ring, size=1.5, clip=True),
                room.dots("inside", ORANGE, *self.point(inside[:60]), size=8.5, hollow=True, clip=True),
                room.label("held", ORANGE, room.x.high, room.y.high, words, (-1, 1), bold=True, size=16),
                room.label("named", ORANGE, near_x, near_y, names, sides, bold=True, gap=10),
                self._rim(room, radius * spread),
            ]

        return layer

    def _rim(self, room: Panel, reach: Floats) -> Shape:
        """A handle on the circle, on the side with the most room and the fewest neighbours."""
        (x, y), (near_x, near_y) = self.point(self.row), self.point(self.near)
        angles = np.array([0, np.pi]) if self.space.E == 1 else np.arange(4) * np.pi / 2
        here = room.x.share(x) + 1j * room.y.share(y)
        places = here + 0.3 * np.exp(1j * angles)
        clearance = np.abs(places[:, None] - (room.x.share(near_x) + 1j * room.y.share(near_y))).min(axis=1)
        angle = angles[np.argmax(clearance - np.abs(places - (0.5 + 0.5j)))]
        at = x + reach[0] * np.cos(angle), y + reach[1] * np.sin(angle)
        return room.handle("radius", ORANGE, *at, "radius", "up" if abs(np.sin(angle)) > 0.5 else "across")

    def destinations(self, trace: Trace) -> tuple[Floats, Floats]:
        """Where the neighbours went: as high as their outcomes, and across as far as their next states."""
        space = self.space
        if space.E == 1:
            return space.X[trace.rows, 0], trace.outcomes
        later = space.timeline.shift(space.X[:, self.drawn[0]], space.horizon)
        return later[trace.rows], trace.outcomes

    @property
    def travels(self) -> bool:
        """Whether the state space's upright axis is the outcome's, so that a prediction is a point in it."""
        space = self.space
        whole_change = space.transform(space.target).difference and space.horizon > 1
        return space.E == 1 or (space.coordinates[0] == (space.target, 0) and not whole_change)

    def triangle(self, room: Panel, *, moved: bool) -> Layer:
        """The neighbours' simplex with the focal point, or both as they are one step later."""
        trace = self.trace(self.row)

        def layer() -> list[Shape]:
            return self._triangle(room, trace, "carried", moved)

        return layer

    def _triangle(self, room: Panel, trace: Trace, key: str, moved: bool) -> list[Shape]:
        (x, y), colour, centre = self.point(trace.rows), ORANGE, self.point(trace.row)
        order = np.argsort(
            np.arctan2(
                room.y.share(y - y.mean()) - room.y.share(0), room.x.share(x - x.mean()) - room.x.share(0)
            )
        )
        order = np.r_[order, order[0]]
        if moved and self.travels:
            (x, y), colour = self.destinations(trace), PURPLE
            centre = trace.weights @ x, np.array(trace.prediction)
        return [
            room.area(key, colour, x[order], y[order], opacity=0.2),
            room.line(key, colour, x[order], y[order], size=1.5),
            room.dots(key, colour, x, y, size=3.5),
            room.dots(f"{key} centre", PURPLE if colour == PURPLE else BLUE, *centre, size=6.5),
        ]

    def _journeys(self, room: Panel, trace: Trace) -> list[Shape]:
        if not self.travels:
            return []
        start, end = np.array(self.point(trace.rows)), np.array(self.destinations(trace))
        x, y = segments(*start, *(start + 0.96 * (end - start)))  # The heads stop short of the dots.
        return [room.line("journeys", PURPLE, x, y, size=1.4, opacity=0.55, arrow=True)]

    def _sequels(self, paper: Panel, trace: Trace) -> list[Shape]:
        """What followed each neighbour, and the prediction, on the series."""
        rows, row = trace.rows, trace.row
        x, y = segments(self.strip.x[rows], self.series[rows], self.next_x(rows), trace.outcomes)
        return [
            paper.line("sequels", PURPLE, x, y, size=2.5, clip=True),
            paper.dots("sequels", PURPLE, self.next_x(rows), trace.outcomes, size=3.5, clip=True),
            paper.line(
                "step",
                PURPLE,
                [self.strip.x[row], self.next_x(row)],
                [self.series[row], trace.prediction],
                size=3,
            ),
            paper.dots("predicted", PURPLE, self.next_x(row), trace.prediction, size=6.5),
        ]

    def carried(self, paper: Panel, room: Panel) -> Layer:
        """The one prediction that the story dwells on, in both panels."""
        trace = self.trace(self.row)
        shapes = [*self._triangle(room, trace, "left behind", False), *self._journeys(room, trace)]
        words = f"prediction: {read_off(self.space, self.space.target, trace.prediction)}"
        if not self.travels:
            shapes.append(room.label("went", PURPLE, room.x.high, room.y.high, words, (-1, 1), bold=True))
        else:
            (x, y), (near_x, near_y) = self.destinations(trace), self.point(self.near)
            side, edge, near_edge = (
                (BELOW, np.min, np.max) if y.mean() < near_y.mean() else (ABOVE, np.max, np.min)
            )
            shapes += [
                room.label("went", PURPLE, np.mean(limits(x)), edge(y), words, side, bold=True, gap=10),
                room.label(
                    "were",
                    ORANGE,
                    near_x.mean(),
                    near_edge(near_y),
                    "neighbours",
                    (0, -side[1]),
                    bold=True,
                    gap=10,
                ),
            ]
        return lambda: [*shapes, *self._sequels(paper, trace)]

    def uncovered(self, paper: Panel) -> Layer:
        """What happened, beside the prediction and the guess."""
        x, truth, said = self.next_x(self.row), self.space.y[self.row], self.trace(self.row).prediction

        def layer(guess: float) -> list[Shape]:
            heights = paper.y.at(kept_apart(paper.y.share([truth, said, guess]), 0.085))
            shapes = [
                paper.dots("guess", GOLD, x, guess, size=5),
                paper.dots("truth", GREEN, x, truth, size=9, hollow=True),
            ]
            for name, colour, value, height in zip(
                ("truth", "simplex", "you"), (GREEN, PURPLE, GOLD), (truth, said, guess), heights, strict=True
            ):
                words = f"{name}: {read_off(self.space, self.space.target, value)}"
                shapes.append(
                    paper.label(f"says {name}", colour, x, height, words, RIGHT_OF, bold=True, gap=15)
                )
            return shapes

        return layer

    def anywhere(self, focal: int) -> list[Shape]:
        """The whole prediction, from any focal row."""
        paper, room, trace = self.paper(LEFT), self.room, self.trace(focal)
        rows = np.full(len(self.space.timeline), np.nan)
        rows[trace.library.rows()] = 1
        every = evenly(self.fit.library.pool, MOST_DOTS)
        x, y = self.point(every)
        stretches = np.array([self.stretch(row) for row in trace.rows])
        return [
            *room.axes(),
            room.dots(
                "pool",
                GREY,
                x,
                y,
                size=np.nan_to_num(rows[every]) * (3 if len(every) < 300 else 1.8),
                opacity=0.7,
            ),
            *self._triangle(room, trace, "left behind", False),
            *self._journeys(room, trace),
            *self._triangle(room, trace, "carried", True),
            paper.line("stretches", ORANGE, pieces(*stretches[:, 0].T), pieces(*stretches[:, 1].T), size=4.5),
            paper.dots("stretches", ORANGE, stretches[:, 0, -1], stretches[:, 1, -1], size=4.5),
            paper.line("now", BLUE, *self.stretch(focal), size=4.5),
            paper.dots("now", BLUE, *self.stretch(focal), size=4.5),
            paper.line("pole", BLUE, self.strip.x[focal], [paper.y.low, self.series[focal]], size=1),
            *self._sequels(paper, trace),
            paper.dots("truth", GREEN, self.next_x(focal), self.space.y[focal], size=8.5, hollow=True),
            paper.handle("focal", BLUE, self.strip.x[focal], paper.y.low, "focal"),
            room.handle("focal point", BLUE, *self.point(focal), "focal", "freely"),
        ]
