"""Exercises in judgement: sketch a forecast, pick the neighbours, match series to shapes.

The first two are stories, so they need no kernel.
"""

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from itertools import cycle

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.checks import one_of, whole
from edmviz.basics.errors import DataError, listing
from edmviz.basics.text import capital, num
from edmviz.results.fit import Fit
from edmviz.show.player.axes import Strip, time_names
from edmviz.show.player.script import Beat, Dial, Layer, OnDials, Script, Shot
from edmviz.show.player.shapes import ABOVE, LEFT, RIGHT_OF, RIGHT_SQUARE, WHOLE, Panel, Scale, Shape
from edmviz.show.player.story import Story
from edmviz.show.player.words import short, tint
from edmviz.show.render import mpl
from edmviz.show.scene import Axis, Mark, Scene, limits
from edmviz.show.scene import Panel as StillPanel
from edmviz.show.theme import BLUE, GOLD, GREEN, GREY, INK, ORANGE, PURPLE

HEIGHTS = 25  # Stops of each handle in a sketch.
PICKS = ("first", "second", "third")  # The dials for picking neighbours.


def sketch(fit: Fit, t: Hashable, *, steps: int = 5, history: int = 24) -> Story:
    """Draw the `steps` values after time `t`; then see the fit's forecast, and the truth."""
    game = Sketch(fit, t, whole("steps", steps), whole("history", history))
    alt = f"A series of {fit.space.target} that stops, with {steps} handles for sketching what comes next."
    return Story(Script("Sketch the forecast", game.dials(), game.beats(), alt=alt, poster=0))


class Sketch:
    """A record that stops, and a dial for each step after it. Step 0 is the last known value."""

    def __init__(self, fit: Fit, t: Hashable, steps: int, history: int) -> None:
        space, row = fit.space, fit.space.timeline.row(t)
        values, ahead = space.values[space.target], np.arange(1, steps + 1)
        if row < history or row + steps >= len(values):
            raise DataError(f"A sketch needs {history} values before t and {steps} after it. Pick another t.")
        self.method, self.times = fit.method.name, time_names(space.timeline, row + ahead)
        self.now, self.truth = values[row], values[row + ahead]
        self.forecast = np.array([fit.ahead(int(step)).trace(t).predicted for step in ahead])
        strip = Strip(space.timeline, np.arange(row - history, row + steps + 1))
        past, self.x = strip.rows[: history + 1], strip.x[row : row + steps + 1]
        up = Scale(short(space.target), *limits(values, self.forecast))
        self.paper = Panel("sketch", WHOLE, strip.scale(beyond=history // 6), up)
        self.record = [
            *self.paper.axes(),
            self.paper.line("past", INK, strip.x[past], values[past]),
            self.paper.dots("past", INK, strip.x[past], values[past]),
            self.paper.dots("now", BLUE, self.x[0], self.now, size=6),
        ]

    def dials(self) -> dict[str, Dial]:
        """The handles start at two heights in turn, so that none hides the next on a narrow screen."""
        heights = np.linspace(*limits([self.paper.y.low, self.paper.y.high], pad=-0.04), HEIGHTS).tolist()
        starts, texts = cycle([heights[HEIGHTS // 2], heights[HEIGHTS // 2 + 3]]), list(map(num, heights))
        return {
            f"step{step}": Dial(f"Your value at {time}", heights, next(starts), texts)
            for step, time in enumerate(self.times, 1)
        }

    def stroke(self, step: int, before: float, height: float) -> list[Shape]:
        x = self.x[[step - 1, step]]
        return [self.paper.line(f"stroke {step}", GOLD, x, [before, height], size=2, dashed=True)]

    def handle(self, step: int, height: float) -> list[Shape]:
        return [self.paper.handle(f"point {step}", GOLD, self.x[step], height, f"step{step}", "up", size=8)]

    def point(self, step: int, height: float) -> list[Shape]:
        return [self.paper.dots(f"point {step}", GOLD, self.x[step], height, size=4)]

    def path(self, key: str, colour: str, later: Floats, name: str, upper: bool) -> list[Shape]:
        side = (1, 0.6 if upper else -0.6)
        return [
            self.paper.line(key, colour, self.x, [self.now, *later], size=2.5),
            self.paper.dots(key, colour, self.x[1:], later, size=4),
            self.paper.label(key, colour, self.x[-1], later[-1], name, side, bold=True, gap=14),
        ]

    def beats(self) -> list[Beat]:
        method, steps = self.method, range(1, len(self.truth) + 1)
        drawn: list[Layer] = [self.record, OnDials(partial(self.stroke, 1, self.now), "step1")]
        drawn += [OnDials(partial(self.stroke, n), f"step{n - 1}", f"step{n}") for n in steps[1:]]
        handles = [OnDials(partial(self.handle, n), f"step{n}") for n in steps]
        points = [OnDials(partial(self.point, n), f"step{n}") for n in steps]
        too_high = self.forecast[-1] > self.truth[-1]
        predicted = self.path("forecast", PURPLE, self.forecast, method, upper=too_high)
        happened = self.path("truth", GREEN, self.truth, "truth", upper=not too_high)
        misses = [tint(PURPLE, num(miss, 2)) for miss in np.abs(self.forecast - self.truth)]
        return [
            Beat(
                "Sketch what comes next",
                f"The record stops at {tint(BLUE, 'the blue dot')}. Draw {tint(GOLD, f'the next {len(steps)} values')}.",
                ["Look for earlier stretches like the latest one, and copy what followed them."],
                [Shot([*drawn, *handles], 1)],
                "Drag each gold handle up or down, then press Play.",
            ),
            Beat(
                f"What {method} says",
                f"Here is {tint(PURPLE, f'the forecast of {method}')}. Where do you disagree?",
                ["It has no equation: only the record."],
                [Shot([*drawn, *points, predicted], 2)],
            ),
            Beat(
                "What happened",
                f"Here is {tint(GREEN, 'the truth')}. How many steps did {tint(GOLD, 'your sketch')} stay close?",
                [f"{capital(method)} missed by {', '.join(misses)}"],
                [Shot([*drawn, *points, predicted, happened], 2)],
            ),
        ]


def pick_neighbours(fit: Fit, t: Hashable) -> Story:
    """Mark the three earlier times most like `t`; then see where they lie in a state space of two lags."""
    if fit.space.E != 2:
        raise DataError("Neighbours are picked in a plane. Give a fit with E=2.")
    game, name = Picking(fit, t), fit.space.target
    alt = f"A series of {name} with its latest stretch marked, and three handles for marking its matches."
    return Story(
        Script("Pick the neighbours", game.dials(), [game.picking(), game.judging()], alt=alt, poster=0)
    )


class Picking:
    """A record, and a dial for each of three picks among the library's rows."""

    def __init__(self, fit: Fit, t: Hashable) -> None:
        space, trace = fit.space, fit.trace(t)
        self.row, self.neighbours, self.library = trace.row, trace.rows, trace.library.rows()
        self.values, self.lag = space.modelled[space.target], space.coordinates[1].lag
        self.up, self.across = space.X.T
        distances = np.hypot(*(space.X[self.library] - space.X[self.row]).T)
        self.nearest_first = self.library[np.argsort(distances, kind="stable")].tolist()
        self.strip = Strip(space.timeline, np.arange(max(self.row, self.library.max()) + 1))
        rows = self.strip.rows
        self.times = time_names(space.timeline, rows)
        name, ends = short(space.symbol(space.target)), limits(self.values[rows], pad=0.08)
        self.wide = Panel("series", WHOLE, self.strip.scale(beyond=len(rows) // 8), Scale(name, *ends))
        self.left = Panel("series", LEFT, self.wide.x, self.wide.y)
        self.plane = Panel("plane", RIGHT_SQUARE, Scale(f"{name}, earlier", *ends), self.wide.y)

    def dials(self) -> dict[str, Dial]:
        """They start two, three and four fifths of the way along."""
        stops, texts = self.library.tolist(), [self.times[row] for row in self.library]
        starts = {pick: stops[fifths * len(stops) // 5] for fifths, pick in enumerate(PICKS, 2)}
        return {pick: Dial(f"Your {pick} pick", stops, starts[pick], texts) for pick in PICKS}

    def stretch(self, paper: Panel, key: str, colour: str, end: int) -> list[Shape]:
        rows = np.arange(end - self.lag, end + 1)
        x, y = self.strip.x[rows], self.values[rows]
        return [paper.line(key, colour, x, y, size=5), paper.dots(key, colour, x[-1], y[-1], size=5)]

    def record(self, paper: Panel) -> list[Shape]:
        x, y = self.strip.x[self.row], self.values[self.row]
        return [
            *paper.axes(),
            paper.line("record", GREY, *self.strip.line(self.values), size=1.2),
            paper.dots("record", GREY, *self.strip.line(self.values), size=2.2),
            *self.stretch(paper, "now", BLUE, self.row),
            paper.label("now", BLUE, x, y, self.times[self.row], RIGHT_OF, bold=True, gap=9),
        ]

    def states(self) -> list[Shape]:
        plane, across, up, row = self.plane, self.across, self.up, self.row
        return [
            *plane.axes(),
            plane.dots("library", GREY, across[self.library], up[self.library]),
            plane.dots("neighbours", ORANGE, across[self.neighbours], up[self.neighbours], size=5),
            plane.dots("focal", BLUE, across[row], up[row], size=6),
            plane.label("focal", BLUE, across[row], up[row], self.times[row], ABOVE, bold=True, gap=10),
        ]

    def chosen(self, paper: Panel, pick: str, row: int) -> list[Shape]:
        x, foot = self.strip.x[row], paper.y.low
        guide = paper.line(f"{pick} guide", GOLD, x, [foot, self.values[row]], size=1, dashed=True)
        return [guide, *self.stretch(paper, pick, GOLD, row), paper.handle(pick, GOLD, x, foot, pick)]

    def ringed(self, pick: str, row: int) -> list[Shape]:
        x, y, place = self.across[row], self.up[row], self.nearest_first.index(row) + 1
        return [
            self.plane.dots(f"{pick} ring", GOLD, x, y, size=9, hollow=True),
            self.plane.label(f"{pick} rank", GOLD, x, y, f"no. {place}", RIGHT_OF, bold=True, gap=13),
        ]

    def ranked(self, row: int) -> str:
        place = self.nearest_first.index(row) + 1
        verdict = tint(ORANGE, "a neighbour") if place <= len(PICKS) else "not a neighbour"
        return f"{tint(GOLD, self.times[row])} ranks {place} of {len(self.library)}: {verdict}"

    def picking(self) -> Beat:
        handles = [OnDials(partial(self.chosen, self.wide, pick), pick) for pick in PICKS]
        return Beat(
            "Pick the neighbours",
            f"Which {tint(GOLD, 'three earlier stretches')} start and end most like {tint(BLUE, 'the latest one')}?",
            ["The mismatch is √(gap at the start² + gap at the end²)."],
            [Shot([self.record(self.wide), *handles], 1)],
            "Drag the three gold handles, then press Play.",
        )

    def judging(self) -> Beat:
        answers = []
        for row in self.neighbours:
            answers += self.stretch(self.left, f"answer {row}", ORANGE, row)
        layers: list[Layer] = [self.record(self.left), self.states(), answers]
        for pick in PICKS:
            layers.append(OnDials(partial(self.chosen, self.left, pick), pick))
            layers.append(OnDials(partial(self.ringed, pick), pick))
        true = ", ".join(self.times[row] for row in self.neighbours)
        return Beat(
            "How close were you?",
            f"Each stretch is one dot. Yours are {tint(GOLD, 'ringed')}, with their rank by distance. "
            f"Simplex picks {tint(ORANGE, true)}.",
            [OnDials(self.ranked, pick) for pick in PICKS],
            [Shot(layers, 2, glide=1.6)],
            "You can still drag the handles.",
        )


def line_up(
    series: Mapping[str, pd.Series], *, shapes: bool | Sequence[str] = False, joined: bool = False
) -> mpl.Picture:
    """Named series in a row, and beneath them their `shapes`: each value against the one before.

    A list of names puts the shapes in that order, and numbers them. `joined` draws the path between the dots.
    """
    panels = []
    for name, each in series.items():
        marks = [Mark("line", "data", np.arange(1, len(each) + 1), each, label="", size=0.8)]
        panels.append(StillPanel(name, Axis("time"), _low_to_high("count", each), marks))
    alt = f"{listing(series)} against time"
    if shapes is True:
        panels += [_shape(f"{name}, folded", each, joined) for name, each in series.items()]
        alt += ", and each against its own previous value"
    elif shapes:
        for number, name in enumerate(shapes, 1):
            panels.append(_shape(f"Shape {number}", series[one_of("series", name, series)], joined))
        alt += ", and the same series, in another order, each against its own previous value"
    return mpl.figure(Scene(panels, alt=f"{alt}.", columns=len(series), height=190))


def _low_to_high(label: str, series: pd.Series) -> Axis:
    return Axis(label, limits(series), ticks={float(series.min()): "low", float(series.max()): "high"})


def _shape(title: str, series: pd.Series, joined: bool) -> StillPanel:
    before, now = series.to_numpy()[:-1], series.to_numpy()[1:]
    marks = [
        Mark("line", "path", before, now).hidden(not joined),
        Mark("points", "data", before, now, label=""),
    ]
    across, up = _low_to_high("the count before", series), _low_to_high("this count", series)
    return StillPanel(title, across, up, marks, equal=True)
