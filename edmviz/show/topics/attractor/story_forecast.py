"""The last beat of a series' own story: it forecasts itself, by following its nearest neighbours."""

from dataclasses import replace
from typing import NamedTuple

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
from edmviz.show.player.shapes import LEFT, RIGHT_OF, Motion, Panel, Shape, by_stop
from edmviz.show.player.words import aside, sub, tint
from edmviz.show.theme import BLUE, GREEN, INK, ORANGE, PALE, PURPLE

from .story_fold import JUMPY, Fold


class Ending(NamedTuple):
    """A beat, with the dials that it brings."""

    beat: Beat
    dials: dict[str, Dial]


def past_only(space: StateSpace, origins: Ints, steps: int) -> Library:
    """For each origin with enough of a past, the earlier states whose next `steps` values had all been seen."""
    space = replace(space, horizon=steps, accumulate=False)
    series = space.modelled[space.target]
    followed = [~np.isnan(space.timeline.shift(series, step)) for step in range(1, steps + 1)]
    pool = np.flatnonzero(space.usable & np.all(followed, axis=0))
    library = replace(Forward(space.timeline.label(origins[0])).within(space, pool), focal=origins)
    return replace(library, focal=origins[library.sizes() >= max(8, 2 * (space.E + 1))])


def forecast_ending(fold: Fold, space: StateSpace, tau: int | None) -> Ending | None:
    """None if the series is too short, or its target's latest value is not the first coordinate."""
    if space.coordinates[0] != (space.target, 0):
        return None
    # A smooth series takes many steps to go anywhere; a jumpy one is soon lost.
    longest = 3 if fold.stride(tau) > JUMPY else min(40, 10 * max(1, round(0.15 / fold.stride(tau))))
    later = fold.rows[len(fold.rows) // 2 :][-max(16, int(2.6 * longest)) :]
    origins = later[space.complete[later] & fold.space.complete[later]]
    if not len(origins):
        return None
    for steps in (each for each in (longest, 10, 5, 3, 1) if each <= longest):
        library = past_only(space, origins, steps)
        if len(library.focal) >= max(2, min(steps + 2, len(origins) // 2)):
            return _ending(fold, library, steps, tau)
    return None


def _ending(fold: Fold, library: Library, steps: int, tau: int | None) -> Ending:
    space, origins, target = library.space, library.focal.tolist(), library.space.target
    series, ahead = space.modelled[target], np.arange(steps + 1)
    rows, distances = nearest(library, space.E + 1)
    neighbours = dict(zip(origins, rows, strict=True))
    weights = {origin: each / each.sum() for origin, each in zip(origins, closeness(distances), strict=True)}
    forecasts = {
        origin: np.r_[series[origin], average(series[near + ahead[1:, None]], apart)]
        for origin, near, apart in zip(origins, rows, distances, strict=True)
    }
    strip = Strip(space.timeline, fold.rows[fold.rows >= origins[0] - 6])
    paper = Panel("series", LEFT, strip.scale(beyond=steps + len(strip.rows) // 6), fold.scales[0])
    x, y = strip.line(series)
    beads = 4 if steps <= 10 else 0
    room, count = fold.room(tau), fold.count
    reached = by_stop(ahead)
    growing = Motion(last=reached, along="ahead")
    beaded = Motion(first=1, last=reached, along="ahead")
    times = dict(zip(origins, time_names(space.timeline, library.focal), strict=True))

    def path_of(origin: int) -> tuple[Floats, Floats, Floats]:
        """The forecast as a path through the state space. Another column's future is unknown."""
        known = np.r_[series[: origin + 1], forecasts[origin][1:]]
        heights = np.zeros((3, steps + 1))
        for j, (column, lag) in enumerate(fold.coordinates(tau)):
            heights[j] = fold.scales[j].share(known[origin + ahead - lag]) if column == target else np.nan
        return heights[1], heights[0], heights[2]

    def present(origin: int) -> list[Shape]:
        now, (across, up, deep) = strip.x[origin], fold.states(tau, count, np.array([origin]))
        near_x, near_y, near_z = fold.states(tau, count, neighbours[origin])
        corner = near_x.min(), near_y.max()
        return [
            *paper.axes(),
            paper.line("past", INK, x, y, size=1.7, last=now),
            paper.dots("past", INK, x, y, size=2.4 if beads else 0, last=now),
            paper.line("pin 0", BLUE, now, [paper.y.low, series[origin]], size=4),
            paper.dots("head 0", BLUE, now, series[origin], size=6),
            paper.handle("origin", BLUE, now, paper.y.low, "origin"),
            room.dots("neighbours", ORANGE, near_x, near_y, z=near_z, size=6),
            room.dots("point", BLUE, across, up, z=deep, size=5),
            room.label("neighbours", ORANGE, *corner, "neighbours", (-1, 1), z=near_z.mean(), bold=True),
        ]

    def future(origin: int) -> list[Shape]:
        later, predicted, near = strip.x[origin] + ahead, forecasts[origin], neighbours[origin]
        across, up, deep = path_of(origin)
        tip = by_stop(later), by_stop(predicted)
        sequels = [
            paper.line(f"sequel {k}", ORANGE, later, series[row + ahead], opacity=0.4, **growing)
            for k, row in enumerate(near[:5])
        ]
        return [
            *sequels,
            paper.line("forecast", PURPLE, later, predicted, size=3.5, **growing),
            paper.dots("forecast", PURPLE, later, predicted, size=beads, **beaded),
            paper.label("forecast", PURPLE, *tip, "forecast", RIGHT_OF, bold=True, gap=9, along="ahead"),
            room.line("onward", PURPLE, across, up, z=deep, size=3.5, **growing),
            room.dots("onward", PURPLE, across, up, z=deep, size=beads, **beaded),
        ]

    def what_happened(origin: int) -> list[Shape]:
        now = strip.x[origin]
        seen = np.flatnonzero((x > now) & (x <= now + steps) & ~np.isnan(y))
        tip, apart = seen[-1:], 0.06 * (paper.y.high - paper.y.low)
        rise = y[tip] - forecasts[origin][-1]  # Keep its label clear of the forecast's.
        height = forecasts[origin][-1] + np.where(np.abs(rise) < apart, np.copysign(apart, rise), rise)
        return [
            paper.line("later", PALE, x, y, first=now, opacity=0.6),
            paper.line("truth", GREEN, x, y, size=2.5, first=now, last=now + steps),
            paper.label("truth", GREEN, x[tip], height, "truth", RIGHT_OF, bold=True, gap=9),
        ]

    def arithmetic(origin: int) -> str:
        parts = zip(weights[origin], series[neighbours[origin] + 1], strict=True)
        terms = [f"{tint(ORANGE, f'{weight:.2f}')} × {num(outcome)}" for weight, outcome in parts]
        answer = num(forecasts[origin][1])
        if is_logged(space, target):
            answer += f" in logs, or {read_off(space, target, forecasts[origin][1])}"
        remark = aside(f"One {fold.unit} on from {times[origin]}.")
        return f"{' + '.join(terms)} = {tint(PURPLE, answer)}{remark}"

    def paler_trail() -> list[Shape]:
        x, y, z = fold.states(tau, count)
        joined = 0.3 if fold.stride(tau) > JUMPY else 1
        return [
            room.line("trail", PALE, x, y, z=z, size=1, opacity=joined),
            room.dots("states", PALE, x, y, z=z, size=2.6 if len(x) < 200 else 1.5),
        ]

    tested = min(origins, key=lambda origin: abs(origins[-1] - steps - origin))
    backdrop: list[Layer] = [fold.frame(count), paler_trail, present]
    sum_of = f"Σ {tint(ORANGE, 'w' + sub('i'))} N{sub('i+h')}"
    beat = Beat(
        "The shape forecasts",
        f"Find {tint(ORANGE, 'the earlier moments nearest')} to {tint(BLUE, 'now')}, and take a weighted average of what "
        f"followed them: {tint(PURPLE, f'a forecast {counted(steps, fold.unit)} long')}, with no equation. It can be well "
        f"out, so judge it against {tint(GREEN, 'the truth')}.",
        [
            f"{tint(PURPLE, 'N̂' + sub('t+h'))} = {sum_of}"
            + aside("Each neighbour i, h steps on. The nearest weighs most."),
            arithmetic,
        ],
        [
            Shot(backdrop, 1.8, start={"origin": tested, "ahead": 0, "tau": tau}, glide=1.2),
            Shot([*backdrop, future], 4, end={"ahead": steps}, glide=0.4, steady=True),
            Shot([*backdrop, what_happened, future], 1.5, glide=1.5),
        ],
        "Drag the pin to another time.",
    )
    dials = {
        "origin": Dial("Forecast from", origins, tested, list(times.values())),
        "ahead": Dial("Steps ahead", ahead.tolist(), 0),
    }
    return Ending(beat, dials)
