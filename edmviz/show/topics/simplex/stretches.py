"""The simplex story's layers on the series: the cover, the guess, and the stretches that match."""

from functools import partial

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.text import num
from edmviz.results.trace import Trace
from edmviz.show.marks import evenly
from edmviz.show.player.axes import MOST_DOTS
from edmviz.show.player.shapes import (
    ABOVE,
    BELOW,
    LEFT,
    RIGHT_OF,
    RIGHT_SQUARE,
    UP_RIGHT,
    WHOLE,
    Options,
    Panel,
    Scale,
    Shape,
    boxes,
    by_stop,
    kept_apart,
    segments,
)
from edmviz.show.player.story_parts import beaded
from edmviz.show.player.words import short
from edmviz.show.theme import BLUE, GOLD, GREEN, GREY, INK, ORANGE, PURPLE

from .neighbourhood import MOST_NAMED, Neighbourhood

RIVALS = {
    "mean": "guess the mean",
    "last value": "repeat the last value",
    "linear AR": "regression on the same lags",
    "best-order AR": "regression on its best lags",
}
thick = partial(beaded, width=4.5, size=4.5)  # How a stretch is drawn.


def record(case: Neighbourhood, paper: Panel, *, covered: bool, ends: bool = False) -> list[Shape]:
    """The series. What is to be predicted may be `covered`, or be where the series `ends`."""
    values, x = case.series.copy(), case.strip.x[case.row]
    size = np.clip(240 / (paper.x.high - paper.x.low), 1.6, 3.2)
    right = np.inf if case.fit.library.past_only else x + case.space.horizon + 0.5
    if covered:
        values[(case.strip.x > x) & (case.strip.x < right)] = np.nan
    if ends:
        values[case.strip.x > x + case.space.horizon] = np.nan
    (line_x, line_y), right = case.strip.line(values), min(right, paper.x.high)
    shapes = [
        *paper.y_axis(),
        *paper.x_axis(clip=True),
        paper.line("series", INK, line_x, line_y, size=1.3, opacity=0.55, clip=True),
        paper.dots("series", INK, line_x, line_y, size=size, clip=True),
    ]
    if covered:
        cover = boxes(x + 0.3, paper.y.low, right, paper.y.high)
        shapes.append(paper.area("cover", GREY, *cover, opacity=0.13))
    if covered and right - x > 0.07 * (paper.x.high - paper.x.low):
        shapes.append(paper.label("cover", GREY, (x + right) / 2, paper.y.high, "hidden", BELOW, size=13))
    return shapes


def present(case: Neighbourhood, paper: Panel) -> list[Shape]:
    """The latest stretch."""
    x, y = case.stretch(case.row)
    name = paper.label("now", BLUE, x[-1], y[-1], case.time(case.row), _clear_of(y), bold=True, gap=9)
    return [*thick(paper, "now", BLUE, (x, y)), name]


def _clear_of(stretch: Floats) -> tuple[float, float]:
    """The side of a stretch's last point on which its label is clear of it."""
    return ABOVE if stretch[-1] == stretch.max() else (-1, -0.2)


def guessed(case: Neighbourhood, paper: Panel, guess: float) -> list[Shape]:
    """The reader's guess."""
    now, x = case.strip.x[case.row], case.next_x(case.row)
    words = f"your guess: {case.reading(guess)}"
    return [
        paper.line("guess", GOLD, [now, x], [case.series[case.row], guess], size=2, dashed=True),
        paper.handle("guess", GOLD, x, guess, "guess", "up"),
        paper.label("guess", GOLD, x, guess, words, RIGHT_OF, bold=True, gap=19),
    ]


def sliding(case: Neighbourhood, candidates: Ints) -> list[Shape]:
    """A copy of the latest stretch, laid on each earlier time, and the matches that it has passed."""
    paper, (_, heights) = case.paper(WHOLE), case.stretch(case.row)
    x = case.strip.x[candidates, None] + case.offsets
    theirs = case.series[candidates[:, None] + case.offsets]
    shapes = [
        paper.line("misfit", BLUE, *segments(x, heights, x, theirs), size=1, opacity=0.6, along="slide"),
        *thick(paper, "copy", BLUE, (x, heights), opacity=0.6, along="slide"),
        paper.handle("slide", BLUE, x[:, -1:], paper.y.low, "slide", along="slide"),
    ]
    for k, row in enumerate(case.near):
        shapes += _match(case, paper, k, opacity=by_stop(candidates <= row))
    return shapes


def _match(case: Neighbourhood, paper: Panel, k: int, opacity: Floats | float = 1) -> list[Shape]:
    x, y = case.stretch(case.near[k])
    name = case.times(case.near[[k]]) if k < MOST_NAMED else ""
    named = Options(bold=True, gap=9, tick=True, opacity=opacity, along="slide")
    return [
        *thick(paper, f"match {k}", ORANGE, (x, y), opacity=opacity, along="slide"),
        paper.label(f"match {k}", ORANGE, x[-1], y[-1], name, _clear_of(y), **named),
    ]


def matches(case: Neighbourhood) -> list[Shape]:
    """The matching stretches, on the smaller panel."""
    return [shape for k in range(len(case.near)) for shape in _match(case, case.paper(LEFT), k)]


def loose_stretches(case: Neighbourhood) -> list[Shape]:
    """Copies of the stretches and the samples, ready to fly to the state space."""
    paper, rows = case.paper(LEFT), evenly(case.pool, MOST_DOTS)
    shapes = [paper.dots("library", GREY, case.strip.x[rows], case.series[rows], size=2)]
    for k, row in enumerate([case.row, *case.near]):
        shapes += thick(paper, f"flying {k}", ORANGE if k else BLUE, case.stretch(row))
    return shapes


def sequels(case: Neighbourhood, paper: Panel, trace: Trace) -> list[Shape]:
    """What followed each neighbour, and the prediction, on the series."""
    rows, row = trace.rows, trace.row
    x, y = segments(case.strip.x[rows], case.series[rows], case.next_x(rows), trace.outcomes)
    step = [case.strip.x[row], case.next_x(row)], [case.series[row], trace.prediction]
    return [
        paper.line("sequels", PURPLE, x, y, size=2.5, clip=True),
        paper.dots("sequels", PURPLE, case.next_x(rows), trace.outcomes, size=3.5, clip=True),
        paper.line("step", PURPLE, *step, size=3),
        paper.dots("predicted", PURPLE, case.next_x(row), trace.prediction, size=6.5),
    ]


def uncovered(case: Neighbourhood, paper: Panel, guess: float) -> list[Shape]:
    """What happened, beside the prediction and the guess."""
    x, truth, said = case.next_x(case.row), case.space.y[case.row], case.trace.prediction
    beside = x + 0.06 * (paper.x.high - paper.x.low)
    heights = paper.y.at(kept_apart(paper.y.share([truth, said, guess]), 0.1))
    shapes = [
        paper.dots("guess", GOLD, x, guess, size=5),
        paper.dots("truth", GREEN, x, truth, size=9, hollow=True),
    ]
    named = [("truth", GREEN, truth), ("prediction", PURPLE, said), ("guess", GOLD, guess)]
    for (name, colour, value), height in zip(named, heights, strict=True):
        words = f"{name}: {case.reading(value)}"
        shapes += [
            paper.line(f"leader {name}", colour, [x, beside], [value, height], size=1),
            paper.label(f"says {name}", colour, beside, height, words, RIGHT_OF, bold=True, gap=3),
        ]
    return shapes


def scores(case: Neighbourhood) -> list[Shape]:
    """Every prediction on show, beside the average miss of simplex and of each simple rival."""
    fit, paper = case.fit, case.paper(LEFT)
    predicted = np.full(len(case.series), np.nan)
    predicted[fit.library.focal] = fit.predictions
    x, y = case.strip.line(predicted)
    rivals = {RIVALS.get(str(name), str(name)): miss for name, miss in fit.baselines["mae"].items()}
    misses = {"simplex": fit.skill.mae} | rivals
    lines = np.arange(len(misses), 0, -1)
    across = Scale(f"average miss, in {short(case.space.target)}", 0, 1.25 * max(misses.values()) or 1)
    bars = Panel("scores", RIGHT_SQUARE, across, Scale("", 0.5, len(misses) + 0.6))
    shapes = [
        *bars.x_axis(),
        paper.line("all", PURPLE, x + case.space.horizon, y, size=2, opacity=0.85, clip=True),
    ]
    for line, (name, miss) in zip(lines, misses.items(), strict=True):
        colour = PURPLE if name == "simplex" else GOLD
        shapes += [
            bars.area(f"bar {name}", colour, *boxes(0, line - 0.25, miss, line + 0.1), opacity=0.85),
            bars.label(f"rival {name}", colour, 0, line + 0.1, name, UP_RIGHT, bold=True, gap=2),
            bars.label(f"miss {name}", INK, miss, line - 0.075, num(miss), RIGHT_OF),
        ]
    return shapes
