"""The attractor story's layers: pins on the series, and the point that they make in the state space."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.show.player.shapes import (
    ABOVE,
    BELOW,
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
from edmviz.show.theme import BLUE, GREY, INK, ORANGE, PALE, PINK, TEAL

from .story_fold import Fold

PINS = (BLUE, PINK, TEAL)
SIDES = {2: (RIGHT_OF, LEFT_OF), 3: (RIGHT_OF, ABOVE, LEFT_OF)}  # Of the names of two pins, or three.


def paper(fold: Fold, place: Place, visible: float | None = None) -> Panel:
    """The series' panel. Heights are shares of the axis, so that several columns can lie on it."""
    up = fold.scales[0].in_shares()
    if fold.several:
        up = replace(up, label="each series on its own scale", ticks={})
    return Panel("series", place, fold.strip.scale(visible), up)


def _lines(fold: Fold, panel: Panel, visible: float, **moving: Unpack[Motion]) -> list[Shape]:
    shapes = []
    for number, column in enumerate(dict.fromkeys(fold.columns)):
        j = fold.columns.index(column)
        colour, shares = PINS[j] if j else INK, fold.scales[j].share(fold.space.modelled[column])
        x, y = fold.strip.line(shares)
        sizes = fold.strip.dot_sizes(shares, np.inf if fold.smooth else visible)
        shapes.append(panel.line(f"series {number}", colour, x, y, size=1.7, **moving))
        shapes.append(panel.dots(f"samples {number}", colour, x, y, size=sizes, **moving))
    return shapes


def _upright(panel: Panel, key: str, j: int, x: Floats, top: Floats) -> Shape:
    """A stroke from the floor, in the colour of pin `j`. It has an `x` and a `top` for each stop of `t`."""
    return panel.line(f"{key} {j}", PINS[j], by_stop(x), by_stop(0, top), size=4, along="t")


def traced(fold: Fold, place: Place, *, unseen: bool) -> list[Shape]:
    """The series as far as now, drawn by a pen. The rest is `unseen`, or pale."""
    panel, now = paper(fold, place), by_stop(fold.steps)
    y = fold.scales[0].share(fold.space.modelled[fold.columns[0]][fold.rows])
    return [
        *panel.axes(),
        panel.line("to come", PALE, fold.steps, y, opacity=0 if unseen else 1),
        *_lines(fold, panel, len(fold.rows), last=now, along="t"),
        _upright(panel, "pin", 0, now, y),
        panel.dots("head 0", BLUE, now, by_stop(y), size=6, along="t"),
        panel.handle("now", BLUE, now, 0, "t", along="t"),
    ]


def pins(fold: Fold, place: Place = LEFT, count: int = 2, drags: str | None = "t") -> list[Shape]:
    """The series close up, under `count` pins, with a handle for the dial that the reader `drags`."""
    panel = paper(fold, place, fold.visible)
    scrolling = Motion(shift=by_stop(fold.scroll), along="t", clip=True)
    shapes = [*panel.y_axis(), *panel.x_axis(**scrolling), *_lines(fold, panel, fold.visible, **scrolling)]
    for j, side in enumerate(SIDES[count]):
        x, top = map(by_stop, fold.pin(j))
        flag = np.where(np.isnan(top), np.nan, 0.985)
        shapes += [
            _upright(panel, "pin", j, x, top),
            panel.dots(f"head {j}", PINS[j], x, top, size=6, along="t"),
            panel.line(f"pole {j}", PINS[j], x, by_stop(top[:, 0], 1.005), size=1, opacity=0.5, along="t"),
            panel.label(f"pin {j}", PINS[j], x, flag, fold.pin_name(j), side, bold=True, along="t"),
        ]
    if drags == "t":
        shapes.append(panel.handle("now", BLUE, by_stop(fold.steps + fold.scroll), 0, drags, along="t"))
    elif drags:  # On the last pin.
        shapes.append(panel.handle("spacing", PINS[count - 1], x, 0, drags, along="t"))
    return shapes


def direction(fold: Fold) -> list[Shape]:
    """What two pins on one series say, beside the first."""
    if fold.several:
        return []
    (x, now), before = map(by_stop, fold.pin(0)), by_stop(fold.pin(1)[1])
    words = np.select([now > before, now < before], ["higher than before", "lower than before"], "")
    panel = paper(fold, WHOLE, fold.visible)
    return [panel.label("direction", INK, x, now, words, RIGHT_OF, gap=12, along="t")]


def gap(fold: Fold) -> list[Shape]:
    """A bracket between the first two pins."""
    panel, now, before = paper(fold, LEFT, fold.visible), fold.pin(0)[0], fold.pin(1)[0]
    return [
        panel.line("gap", INK, by_stop(before, now), 0.08, size=2, along="t"),
        panel.label("gap", INK, by_stop(now), 0.08, f"τ = {fold.tau}", RIGHT_OF, bold=True, along="t"),
    ]


def loose_legs(fold: Fold) -> list[Shape]:
    """A copy of the first two pins, lying on them, ready to swing across to the state space."""
    return [_upright(paper(fold, LEFT, fold.visible), "leg", j, *fold.pin(j)) for j in (0, 1)]


def room(fold: Fold, place: Place = RIGHT_SQUARE, *, flat: bool = False) -> Panel:
    """The state space's panel: now is up, the second pin across and the third towards the reader."""
    scales = []
    for j, scale in enumerate(fold.scales):
        name = fold.pin_name(j)
        if (flat or j == 0) and not fold.several:
            name = f"{scale.label} {name}"
        scales.append(replace(scale.in_shares(), label=name, colour=PINS[j]))
    return Panel("state", place, scales[1], scales[0], z=scales[-1])


def frame(fold: Fold, count: int = 2) -> list[Shape]:
    """The state space's axes."""
    return room(fold).corner() if count == 3 else room(fold, flat=True).axes()


def legs(fold: Fold) -> list[Shape]:
    """Two pins' heights laid end to end along the axes, and the point that they reach."""
    panel, (x, y, _) = room(fold), fold.states(2)
    return [
        panel.line("leg 1", PINS[1], by_stop(0, x), 0, size=4, along="t"),
        _upright(panel, "leg", 0, x, y),
        panel.dots("point", BLUE, by_stop(x), by_stop(y), size=7, along="t"),
    ]


def trail(
    fold: Fold, count: int = 2, since: int | None = None, place: Place = RIGHT_SQUARE, faint: bool = False
) -> list[Shape]:
    """The path of the point: from the stop `since` up to now or, by default, all of it."""
    panel, (x, y, z) = room(fold, place), fold.states(count)
    far_x, far_y, far_z = fold.states(count, fold.others)
    shown = Motion() if since is None else Motion(first=since, last=by_stop(fold.steps), along="t")
    opacity = 0.62 if fold.smooth else 0.3
    if fold.jumpy:
        opacity = 0.08
    if faint:
        opacity /= 2
    return [
        panel.dots("others", GREY, far_x, far_y, z=far_z, size=1.6, opacity=0.35 if since is None else 0),
        panel.line("shadow", PALE, x, 0, z=z, size=1, opacity=min(0.35, 2 * opacity) if count == 3 else 0),
        panel.line("trail", INK, x, y, z=z, size=1.2, opacity=opacity, **shown),
        panel.dots("states", INK, x, y, z=z, size=0 if fold.smooth else 2.6, **shown),
    ]


def comet(fold: Fold, since: int = 0) -> list[Shape]:
    """The last few steps of the path, in bold."""
    x, y, z = fold.states(2)
    first, last = by_stop(np.maximum(since, fold.steps - max(2, fold.visible // 7))), by_stop(fold.steps)
    return [room(fold).line("comet", BLUE, x, y, z=z, size=2.4, first=first, last=last, along="t")]


def strands(fold: Fold, pair: list[int], count: int) -> list[Shape]:
    """The path through each of two moments."""
    panel, (x, y, z), reach = room(fold), fold.states(count), max(1, fold.visible // 16)
    shapes = [panel.line("apart", INK, x[pair], y[pair], z=z[pair], dashed=True)]
    for stop, colour in zip(pair, (BLUE, ORANGE), strict=True):
        around = Motion(first=stop - reach, last=stop + reach)
        shapes.append(panel.line(f"strand {stop}", colour, x, y, z=z, size=3.5, arrow=True, **around))
        shapes.append(panel.dots(f"moment {stop}", colour, x[stop], y[stop], z=z[stop], size=6.5))
    words = "look alike" if count == 2 else "apart in depth"
    across, up, deep = (values[pair].mean() for values in (x, y, z))
    return [*shapes, panel.label("apart", INK, across, up, words, BELOW, z=deep, bold=True, gap=22)]
