"""The last beat of a series' own story: it forecasts itself, by following its nearest neighbours."""

from dataclasses import replace
from functools import partial

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.text import num
from edmviz.core.fast.neighbours import nearest
from edmviz.core.library import Library
from edmviz.core.simplex import average, closeness
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import Forward
from edmviz.show.marks import counted
from edmviz.show.player.axes import Strip, is_logged, read_off, time_names
from edmviz.show.player.script import Beat, Dial, Layer, Shot
from edmviz.show.player.shapes import LEFT, RIGHT_OF, UP_LEFT, Motion, Panel, Shape, by_stop
from edmviz.show.player.story_parts import beaded
from edmviz.show.player.words import aside, sub, tint
from edmviz.show.theme import BLUE, GREEN, INK, ORANGE, PALE, PURPLE

from .story_fold import JUMPY, Fold
from .story_layers import frame, room

MOST_DOTTED = 10  # A forecast of more steps than this is a bare line.


def past_only(space: StateSpace, origins: Ints, steps: int) -> Library:
    """For each origin with enough of a past, the earlier states whose next `steps` values had all been seen."""
    space = replace(space, horizon=steps, accumulate=False)
    series = space.modelled[space.target]
    followed = [~np.isnan(space.timeline.shift(series, step)) for step in range(1, steps + 1)]
    pool = np.flatnonzero(space.usable & np.all(followed, axis=0))
    library = replace(Forward(space.timeline.label(origins[0])).within(space, pool), focal=origins)
    return replace(library, focal=origins[library.sizes() >= max(8, 2 * (space.E + 1))])


class Forecasts:
    """A forecast from each of a library's focal rows, which are the stops of the dial `origin`."""

    def __init__(self, fold: Fold, library: Library) -> None:
        space, origins = library.space, library.focal.tolist()
        self.fold, self.steps, self.series = fold, space.horizon, space.modelled[space.target]
        self.ahead = np.arange(self.steps + 1)
        self.times = dict(zip(origins, time_names(space.timeline, library.focal), strict=True))
        self.tested = min(origins, key=lambda origin: abs(origins[-1] - self.steps - origin))
        self.neighbours, self.weights, self.predicted = {}, {}, {}
        for origin, near, apart in zip(origins, *nearest(library, space.E + 1), strict=True):
            onward = average(self.series[near + self.ahead[1:, None]], apart)
            self.neighbours[origin], self.predicted[origin] = near, np.r_[self.series[origin], onward]
            weights = closeness(apart)
            self.weights[origin] = weights / weights.sum()
        self.strip = strip = Strip(space.timeline, fold.rows[fold.rows >= origins[0] - 6])
        self.paper = Panel(
            "series", LEFT, strip.scale(beyond=self.steps + len(strip.rows) // 6), fold.scales[0]
        )
        self.room = room(fold)

    def _path(self, origin: int) -> tuple[Floats, Floats, Floats]:
        """The forecast as a path through the state space. Another column's future is unknown."""
        fold, known = self.fold, np.r_[self.series[:origin], self.predicted[origin]]
        heights = np.zeros((3, self.steps + 1))
        for j, (column, lag) in enumerate(fold.coordinates):
            own = column == fold.space.target
            heights[j] = fold.scales[j].share(known[origin + self.ahead - lag]) if own else np.nan
        return heights[1], heights[0], heights[2]

    def paler_trail(self) -> list[Shape]:
        """The shape, as a backdrop."""
        fold, (x, y, z) = self.fold, self.fold.states(self.fold.count)
        return [
            self.room.line(
                "trail", PALE, x, y, z=z, size=1, opacity=0.3 if fold.stride(fold.tau) > JUMPY else 1
            ),
            self.room.dots("states", PALE, x, y, z=z, size=2.6 if len(x) < 200 else 1.5),
        ]

    def present(self, origin: int) -> list[Shape]:
        """The series up to the origin, and the origin's point among its neighbours."""
        fold, paper, now, height = self.fold, self.paper, self.strip.x[origin], self.series[origin]
        across, up, deep = fold.states(fold.count, np.array([origin]))
        x, y, z = fold.states(fold.count, self.neighbours[origin])
        past, dots = self.strip.line(self.series), 2.4 if self.steps <= MOST_DOTTED else 0
        return [
            *paper.axes(),
            *beaded(paper, "past", INK, past, width=1.7, size=dots, last=now),
            paper.line("pin 0", BLUE, now, [paper.y.low, height], size=4),
            paper.dots("head 0", BLUE, now, height, size=6),
            paper.handle("origin", BLUE, now, paper.y.low, "origin"),
            self.room.dots("neighbours", ORANGE, x, y, z=z, size=6),
            self.room.dots("point", BLUE, across, up, z=deep, size=5),
            self.room.label(
                "neighbours", ORANGE, x.min(), y.max(), "neighbours", UP_LEFT, z=z.mean(), bold=True
            ),
        ]

    def future(self, origin: int) -> list[Shape]:
        """What followed the neighbours, and the forecast, as far as the dial `ahead`."""
        paper, later, predicted = self.paper, self.strip.x[origin] + self.ahead, self.predicted[origin]
        (x, y, z), tip = self._path(origin), (by_stop(later), by_stop(predicted))
        growing, dots = Motion(last=by_stop(self.ahead), along="ahead"), 4 if self.steps <= MOST_DOTTED else 0
        sequels = [
            paper.line(f"sequel {k}", ORANGE, later, self.series[row + self.ahead], opacity=0.4, **growing)
            for k, row in enumerate(self.neighbours[origin][:5])
        ]
        return [
            *sequels,
            paper.line("forecast", PURPLE, later, predicted, size=3.5, **growing),
            paper.dots("forecast", PURPLE, later, predicted, size=dots, **growing | {"first": 1}),
            paper.label("forecast", PURPLE, *tip, "forecast", RIGHT_OF, bold=True, gap=9, along="ahead"),
            self.room.line("onward", PURPLE, x, y, z=z, size=3.5, **growing),
            self.room.dots("onward", PURPLE, x, y, z=z, size=dots, **growing | {"first": 1}),
        ]

    def what_happened(self, origin: int) -> list[Shape]:
        """The series after the origin."""
        paper, now, (x, y) = self.paper, self.strip.x[origin], self.strip.line(self.series)
        tip = np.flatnonzero((x > now) & (x <= now + self.steps) & ~np.isnan(y))[-1:]
        end, apart = self.predicted[origin][-1], 0.06 * (paper.y.high - paper.y.low)
        rise = y[tip] - end  # Keep its label clear of the forecast's.
        height = end + np.where(np.abs(rise) < apart, np.copysign(apart, rise), rise)
        return [
            paper.line("later", PALE, x, y, first=now, opacity=0.6),
            paper.line("truth", GREEN, x, y, size=2.5, first=now, last=now + self.steps),
            paper.label("truth", GREEN, x[tip], height, "truth", RIGHT_OF, bold=True, gap=9),
        ]

    def arithmetic(self, origin: int) -> str:
        """The first step of the forecast, in numbers."""
        space, predicted = self.fold.space, self.predicted[origin][1]
        parts = zip(self.weights[origin], self.series[self.neighbours[origin] + 1], strict=True)
        terms = [f"{tint(ORANGE, f'{weight:.2f}')} × {num(outcome)}" for weight, outcome in parts]
        answer = num(predicted)
        if is_logged(space, space.target):
            answer += f" in logs, or {read_off(space, space.target, predicted)}"
        remark = aside(f"One {self.fold.unit} on from {self.times[origin]}.")
        return f"{' + '.join(terms)} = {tint(PURPLE, answer)}{remark}"

    def dials(self) -> dict[str, Dial]:
        """The two that the beat needs."""
        return {
            "origin": Dial("Forecast from", list(self.times), self.tested, list(self.times.values())),
            "ahead": Dial("Steps ahead", self.ahead.tolist(), 0),
        }

    def beat(self) -> Beat:
        """The neighbours, then the forecast, then the truth."""
        fold = self.fold
        backdrop: list[Layer] = [partial(frame, count=fold.count), self.paler_trail, self.present]
        formula = f"{tint(PURPLE, 'N̂' + sub('t+h'))} = Σ {tint(ORANGE, 'w' + sub('i'))} N{sub('i+h')}"
        return Beat(
            "The shape forecasts",
            f"Find {tint(ORANGE, 'the earlier moments nearest')} to {tint(BLUE, 'now')}, and take a weighted average of "
            f"what followed them: {tint(PURPLE, f'a forecast {counted(self.steps, fold.unit)} long')}, with no equation. "
            f"It can be well out, so judge it against {tint(GREEN, 'the truth')}.",
            [formula + aside("Each neighbour i, h steps on. The nearest weighs most."), self.arithmetic],
            [
                Shot(backdrop, 1.8, start={"origin": self.tested, "ahead": 0, "fold": fold}, glide=1.2),
                Shot([*backdrop, self.future], 4, end={"ahead": self.steps}, glide=0.4, steady=True),
                Shot([*backdrop, self.what_happened, self.future], 1.5, glide=1.5),
            ],
            "Drag the pin to another time.",
        )


def forecasts_of(fold: Fold, space: StateSpace) -> Forecasts | None:
    """None if the series is too short, or its target's latest value is not the first coordinate."""
    if space.coordinates[0] != (space.target, 0):
        return None
    stride = fold.stride(fold.tau)  # A smooth series is slow to go anywhere; a jumpy one is soon lost.
    longest = 3 if stride > JUMPY else min(40, 10 * max(1, round(0.15 / stride)))
    later = fold.rows[len(fold.rows) // 2 :][-max(16, int(2.6 * longest)) :]
    origins = later[space.complete[later] & fold.space.complete[later]]
    if not len(origins):
        return None
    for steps in (each for each in (longest, 10, 5, 3, 1) if each <= longest):
        library = past_only(space, origins, steps)
        if len(library.focal) >= max(2, min(steps + 2, len(origins) // 2)):
            return Forecasts(fold, library)
    return None
