"""The layers in which a series folds into its state space: pins slide along it, and become coordinates."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Unpack

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.fast.neighbours import nearest
from edmviz.core.state import Coordinate, StateSpace
from edmviz.inputs.cv import LeaveOneOut, library_of
from edmviz.inputs.embedding import own_lags
from edmviz.show.marks import counted, evenly
from edmviz.show.player.axes import MOST_DOTS, Strip, name_of, read_off, time_names, unit, value_scales
from edmviz.show.player.script import Dial, Layer
from edmviz.show.player.shapes import (
    ABOVE,
    LEFT,
    LEFT_OF,
    RIGHT_OF,
    RIGHT_SQUARE,
    WHOLE,
    Motion,
    Panel,
    Place,
    Shape,
    by_stop,
)
from edmviz.show.player.words import COMMA, aside, sub, tint
from edmviz.show.theme import BLUE, GREY, INK, ORANGE, PALE, PINK, TEAL

PINS = (BLUE, PINK, TEAL)
SMOOTH = 0.075  # With a shorter stride than this, only the path is drawn.
JUMPY = 0.35  # With a longer one, hardly any of it is.
MOST_ROWS = 400  # That the pins travel over.


def travelled(space: StateSpace) -> Ints:
    """The rows that the pins travel over: the latest of the group with the most complete states."""
    timeline = space.timeline
    span = max(timeline.spans(), key=lambda span: space.complete[span].sum())
    end = span.start + np.flatnonzero(space.complete[span])[-1] + 1
    return np.arange(max(span.start, end - MOST_ROWS), end)


class Fold:
    """A space's first two or three coordinates, at each spacing τ on offer.

    The dial `t` counts along the rows shown. `taus` is [None] where the space's own lags must be kept.
    """

    def __init__(self, space: StateSpace, taus: list[int] | list[None]) -> None:
        self.space, self.taus = space, taus
        self.count = min(3, space.E)
        self.rows = travelled(space)
        self.others = evenly(np.setdiff1d(np.flatnonzero(space.complete), self.rows), MOST_DOTS)
        self.strip, self.unit = Strip(space.timeline, self.rows), unit(space.timeline)
        self.columns = [column for column, _ in space.coordinates[: self.count]]
        self.several = len(set(self.columns)) > 1
        self.scales = value_scales(space, self.columns)
        self.heights = {tau: self._heights(tau) for tau in taus}
        self.smooth = self.stride(taus[0]) < SMOOTH
        self.times = time_names(space.timeline, self.rows)
        self.readings = {tau: self._readings(tau) for tau in taus}

        # Close up, the paper scrolls one way while the pins cross the panel the other.
        self.steps = np.arange(len(self.rows))
        last, reach = self.steps[-1], max(lag for _, lag in self.coordinates(taus[-1]))
        self.visible = min(last, max(22, 3 * reach))
        gone = np.clip((self.steps - reach) / max(1, last - reach), 0, 1)
        self.scroll = -gone * (last - self.visible)

    def coordinates(self, tau: int | None) -> tuple[Coordinate, ...]:
        """The coordinates drawn."""
        if tau is None:
            return self.space.coordinates[: self.count]
        return own_lags(self.space.target, self.count, tau)

    def _heights(self, tau: int | None) -> Floats:
        """Each coordinate at every row of the timeline, as a share of its axis: (coordinates, rows)."""
        states = replace(self.space, coordinates=self.coordinates(tau)).X
        return np.array([scale.share(values) for scale, values in zip(self.scales, states.T, strict=True)])

    def _readings(self, tau: int | None) -> list[list[str]]:
        parts = zip(self.columns, self.scales, self.heights[tau][:, self.rows], strict=True)
        return [
            [read_off(self.space, name, value) for value in scale.at(shares)] for name, scale, shares in parts
        ]

    def complete(self, tau: int | None) -> Ints:
        """The stops of `t` at which every pin has a value."""
        return np.flatnonzero(~np.isnan(self.heights[tau][:, self.rows]).any(axis=0))

    def stride(self, tau: int | None) -> float:
        """How far the point typically moves in a step, as a share of an axis."""
        moves = np.linalg.norm(np.diff(self.heights[tau][:2, self.rows]), axis=0)
        return float(np.nanmean(moves)) if np.isfinite(moves).any() else 1.0

    def dials(self, t: int, tau: int | None) -> dict[str, Dial]:
        """The two dials, starting at these stops."""
        spacings = [counted(each or 1, self.unit) for each in self.taus]
        return {
            "t": Dial("Now", self.steps.tolist(), t, self.times),
            "tau": Dial("Gap between the pins, τ", self.taus, tau, spacings),
        }

    def pin_name(self, j: int, tau: int | None) -> str:
        """'now', or '2 years ago', with the column's name if there are several."""
        column, lag = self.coordinates(tau)[j]
        moment = f"{counted(lag, self.unit)} ago" if lag else "now"
        return f"{name_of(self.space, column)} {moment}" if self.several else moment

    # The series

    def _paper(self, place: Place, visible: float | None = None) -> Panel:
        """The series' panel. Heights are shares of the axis, so that several columns can lie on it."""
        up = self.scales[0].in_shares()
        if self.several:
            up = replace(up, label="each series on its own scale", ticks={})
        return Panel("series", place, self.strip.scale(visible), up)

    def _shares(self, column: Hashable) -> Floats:
        return self.scales[self.columns.index(column)].share(self.space.modelled[column])

    def _lines(self, panel: Panel, visible: float, **moving: Unpack[Motion]) -> list[Shape]:
        shapes = []
        for number, column in enumerate(dict.fromkeys(self.columns)):
            colour = PINS[self.columns.index(column)] if number else INK
            x, y = self.strip.line(self._shares(column))
            sizes = self.strip.dot_sizes(self._shares(column), np.inf if self.smooth else visible)
            shapes.append(panel.line(f"series {number}", colour, x, y, size=1.7, **moving))
            shapes.append(panel.dots(f"samples {number}", colour, x, y, size=sizes, **moving))
        return shapes

    def traced(self, place: Place, unseen: bool) -> list[Shape]:
        """The series as far as now, drawn by a pen. The rest is `unseen`, or pale."""
        panel, y = self._paper(place), self._shares(self.columns[0])[self.rows]
        now = by_stop(self.steps)
        return [
            *panel.axes(),
            panel.line("to come", PALE, self.steps, y, opacity=0 if unseen else 1),
            *self._lines(panel, len(self.rows), last=now, along="t"),
            panel.line("pin 0", BLUE, now, by_stop(0, y), size=4, along="t"),
            panel.dots("head 0", BLUE, now, by_stop(y), size=6, along="t"),
            panel.handle("now", BLUE, now, 0, "t", along="t"),
        ]

    def pins(self, place: Place, count: int, *, handle: str | None = "t") -> Layer:
        """The series close up, under `count` pins. `handle` names the dial that can be dragged."""
        panel = self._paper(place, self.visible)
        scrolling: Motion = {"shift": by_stop(self.scroll), "along": "t", "clip": True}
        paper = [*panel.y_axis(), *panel.x_axis(**scrolling), *self._lines(panel, self.visible, **scrolling)]

        def layer(tau: int | None) -> list[Shape]:
            shapes = list(paper)
            for j in range(count):
                x, top = self._pin(j, tau)
                side = (RIGHT_OF, ABOVE, LEFT_OF)[j] if count == 3 else (RIGHT_OF, LEFT_OF)[j]
                name, flag = self.pin_name(j, tau), by_stop(np.where(np.isnan(top), np.nan, 0.985))
                shapes += [
                    panel.line(f"pin {j}", PINS[j], x, by_stop(0, top), size=4, along="t"),
                    panel.dots(f"head {j}", PINS[j], x, by_stop(top), size=6, along="t"),
                    panel.line(f"pole {j}", PINS[j], x, by_stop(top, 1.005), size=1, opacity=0.5, along="t"),
                    panel.label(f"pin {j}", PINS[j], x, flag, name, side, bold=True, along="t"),
                ]
            if handle == "t":
                shapes.append(panel.handle("now", BLUE, by_stop(self.steps + self.scroll), 0, "t", along="t"))
            elif handle == "tau":  # On the last pin.
                shapes.append(panel.handle("spacing", PINS[count - 1], x, 0, "tau", along="t"))
            return shapes

        return layer

    def direction(self, tau: int | None) -> list[Shape]:
        """What two pins on one series say, beside the first."""
        (x, now), (_, before) = self._pin(0, tau), self._pin(1, tau)
        words = np.select([now > before, now < before], ["higher than before", "lower than before"], "")
        panel = self._paper(WHOLE, self.visible)
        if self.several:
            return []
        return [panel.label("direction", INK, x, by_stop(now), words[:, None], RIGHT_OF, gap=12, along="t")]

    def gap(self, tau: int) -> list[Shape]:
        """A bracket between the first two pins."""
        panel, (now, _), (before, _) = self._paper(LEFT, self.visible), self._pin(0, tau), self._pin(1, tau)
        return [
            panel.line("gap", INK, np.hstack([before, now]), 0.08, size=2, along="t"),
            panel.label("gap", INK, now, 0.08, f"τ = {tau}", RIGHT_OF, bold=True, along="t"),
        ]

    def false_neighbours(self, tau: int | None) -> tuple[int, int]:
        """The two stops of `t` that two pins confuse most, and the third best tells apart."""
        stops = self.complete(tau)
        x, y, z = (values[stops] for values in self.states(tau, 3))
        on_the_wall = np.hypot(x[:, None] - x, y[:, None] - y)
        score = np.abs(z[:, None] - z) - 8 * on_the_wall
        score[np.triu_indices(len(stops))] = -np.inf  # Each pair once, the later first.
        first, second = np.unravel_index(score.argmax(), score.shape)
        return int(stops[first]), int(stops[second])

    def strands(self, tau: int | None, pair: tuple[int, int], count: int) -> list[Shape]:
        """The path through each of two moments."""
        panel, (x, y, z), reach = self.room(tau), self.states(tau, count), max(1, self.visible // 16)
        both = list(pair)
        shapes = [panel.line("apart", INK, x[both], y[both], z=z[both], dashed=True)]
        for stop, colour in zip(pair, (BLUE, ORANGE), strict=True):
            around = Motion(first=stop - reach, last=stop + reach)
            shapes.append(panel.line(f"strand {stop}", colour, x, y, z=z, size=3.5, arrow=True, **around))
            shapes.append(panel.dots(f"moment {stop}", colour, x[stop], y[stop], z=z[stop], size=6.5))
        words = "look alike" if count == 2 else "apart in depth"
        across, up, deep = (values[both].mean() for values in (x, y, z))
        return [*shapes, panel.label("apart", INK, across, up, words, (0, -1), z=deep, bold=True, gap=22)]

    def _pin(self, j: int, tau: int | None) -> tuple[Floats, Floats]:
        """Where pin `j` stands at each stop of `t`, and how high."""
        x = self.steps + self.scroll - self.coordinates(tau)[j].lag
        return by_stop(x), np.where(x >= 0, self.heights[tau][j, self.rows], np.nan)

    def loose_legs(self, tau: int | None) -> list[Shape]:
        """A copy of the first two pins, lying on them, ready to swing across to the state space."""
        panel, pins = self._paper(LEFT, self.visible), [self._pin(0, tau), self._pin(1, tau)]
        return [
            panel.line(f"leg {j}", PINS[j], x, by_stop(0, top), size=4, along="t")
            for j, (x, top) in enumerate(pins)
        ]

    # The state space

    def room(self, tau: int | None, place: Place = RIGHT_SQUARE, *, flat: bool = False) -> Panel:
        """The state space's panel: now is up, the second pin across and the third towards the reader."""
        scales = []
        for j, scale in enumerate(self.scales):
            name = self.pin_name(j, tau)
            if (flat or j == 0) and not self.several:
                name = f"{scale.label} {name}"
            scales.append(replace(scale.in_shares(), label=name, colour=PINS[j]))
        return Panel("state", place, scales[1], scales[0], z=scales[-1])

    def states(self, tau: int | None, count: int, rows: Ints | None = None) -> tuple[Floats, Floats, Floats]:
        """Each row's point: across, up and deep. With two pins, it lies on the back wall."""
        heights = self.heights[tau][:, self.rows if rows is None else rows]
        return heights[1], heights[0], heights[2] if count == 3 else np.zeros(heights.shape[1])

    def frame(self, count: int) -> Layer:
        """The state space's axes."""

        def layer(tau: int | None) -> list[Shape]:
            panel = self.room(tau, flat=count == 2)
            return panel.corner() if count == 3 else panel.axes()

        return layer

    def legs(self, tau: int | None) -> list[Shape]:
        """Two pins' heights laid end to end along the axes, and the point that they reach."""
        panel, (x, y, _) = self.room(tau), self.states(tau, 2)
        return [
            panel.line("leg 1", PINS[1], by_stop(0, x), 0, size=4, along="t"),
            panel.line("leg 0", BLUE, by_stop(x), by_stop(0, y), size=4, along="t"),
            panel.dots("point", BLUE, by_stop(x), by_stop(y), size=7, along="t"),
        ]

    def trail(
        self, count: int, since: int | None = None, place: Place = RIGHT_SQUARE, *, faint: bool = False
    ) -> Layer:
        """The path of the point: from the stop `since` up to now or, by default, all of it."""
        shown: Motion = {} if since is None else {"first": since, "last": by_stop(self.steps), "along": "t"}

        def layer(tau: int | None) -> list[Shape]:
            panel, (x, y, z) = self.room(tau, place), self.states(tau, count)
            far_x, far_y, far_z = self.states(tau, count, self.others)
            joined = 0.62 if self.smooth else 0.3
            if self.stride(self.taus[0]) > JUMPY:
                joined = 0.08
            if faint:
                joined /= 2
            backdrop = 0.35 if since is None else 0
            shadow = min(0.35, 2 * joined) if count == 3 else 0
            return [
                panel.dots("others", GREY, far_x, far_y, z=far_z, size=1.6, opacity=backdrop),
                panel.line("shadow", PALE, x, 0, z=z, size=1, opacity=shadow),
                panel.line("trail", INK, x, y, z=z, size=1.2, opacity=joined, **shown),
                panel.dots("states", INK, x, y, z=z, size=0 if self.smooth else 2.6, **shown),
            ]

        return layer

    def comet(self, tau: int | None, since: int = 0) -> list[Shape]:
        """The last few steps of the path, in bold."""
        x, y, z = self.states(tau, 2)
        first, last = by_stop(np.maximum(since, self.steps - max(2, self.visible // 7))), by_stop(self.steps)
        return [self.room(tau).line("comet", BLUE, x, y, z=z, size=2.4, first=first, last=last, along="t")]

    def nearest(self, tau: int | None, count: int) -> Ints:
        """For each stop of `t`, the rows of its nearest states, leaving aside its own lap; −1 if it has none."""
        space = replace(self.space, coordinates=self.coordinates(tau))
        library = library_of(space, LeaveOneOut(self.visible // 8))
        found = np.full((len(space.timeline), count), -1)
        found[library.focal] = nearest(library, count)[0]
        return found[self.rows]

    # The mathematics

    def formula(self, count: int) -> str:
        """The state, in symbols."""
        if self.taus == [None]:
            terms = [tint(PINS[j], name) for j, name in enumerate(self.space.names[:count])]
        else:
            terms = [tint(PINS[j], "N" + sub(lag)) for j, lag in enumerate(("t", "t−τ", "t−2τ")[:count])]
        return f"𝐱{sub('t')} = ({', '.join(terms)})" + aside("The state: one number from each pin.")

    def in_numbers(self, t: int, tau: int | None, count: int) -> str:
        """The state on show."""
        terms = [tint(PINS[j], self.readings[tau][j][t]) for j in range(count)]
        spacing = "" if tau is None else aside(f"τ = {counted(tau, self.unit)}")
        return f"𝐱{sub(self.times[t])} = ({COMMA.join(terms)}){spacing}"
