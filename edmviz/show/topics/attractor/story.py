"""Attractor reconstruction: on a simulated food chain whose truth is known, or on the reader's own series."""

import inspect
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from edmviz.basics.arrays import Floats, Table
from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError
from edmviz.basics.text import num
from edmviz.core.state import Coordinate, StateSpace
from edmviz.data.interacting import food_chain
from edmviz.inputs.embedding import embed, own_lags, spacing
from edmviz.show.marks import counted
from edmviz.show.player.axes import about_the_data
from edmviz.show.player.script import Beat, Layer, Script, Shot
from edmviz.show.player.shapes import (
    FIRST_HALF,
    LEFT,
    RIGHT_SQUARE,
    SECOND_HALF,
    UP_LEFT,
    UP_RIGHT,
    WHOLE,
    Options,
    Panel,
    Scale,
    Shape,
    by_stop,
)
from edmviz.show.player.words import as_text, aside, sub, tint
from edmviz.show.scene import limits
from edmviz.show.theme import BLUE, GREEN, INK, ORANGE, PALE
from edmviz.show.views import SERIES, STORIES

from .story_fold import Fold, travelled
from .story_folding import fold_dials, folding, formula, in_numbers, value_now
from .story_forecast import forecasts_of
from .story_layers import room, traced, trail

TURNED = (26.0, 19.0)


def true_frame(panel: Panel, path: Floats) -> list[Shape]:
    """The true state space's axes, with the shadow of the path on their floor."""
    x, _, z = path
    return [*panel.corner(), panel.line("true shadow", PALE, x, panel.y.low, z=z, size=1, opacity=0.35)]


def orbit(panel: Panel, path: Floats) -> list[Shape]:
    """The true path as far as now, and the height of its point."""
    x, y, z = path
    return [
        *true_frame(panel, path),
        panel.line("orbit to come", GREEN, x, y, z=z, size=1, opacity=0.16),
        panel.line("orbit", GREEN, x, y, z=z, last=by_stop(np.arange(len(x))), along="t"),
        panel.line("height", BLUE, by_stop(x), by_stop(panel.y.low, y), z=by_stop(z), size=4, along="t"),
        panel.dots("true point", BLUE, by_stop(x), by_stop(y), z=by_stop(z), size=7, along="t"),
    ]


def both_shapes(fold: Fold, truth: Panel, true_path: Floats) -> list[Layer]:
    """The true shape beside the rebuilt one, with the present and the same neighbours on each."""
    near, rebuilt, (x, y, z) = fold.nearest(6), room(fold, SECOND_HALF), true_path

    def neighbours(panel: Panel, path: Floats, key: str, colour: str, words: str) -> list[Shape]:
        heading = Panel("heading", panel.place, Scale("", 0, 1), Scale("", 0, 1))
        across, up, deep = map(by_stop, path)
        lit = np.where(near >= 0, path[:, near], np.nan)
        beside = Options(z=deep, bold=True, gap=16, along="t")
        return [
            heading.label(f"{key} heading", colour, 1.04, 1, words, UP_LEFT, gap=2, size=16, bold=True),
            panel.dots(f"{key} near", ORANGE, lit[0], lit[1], z=lit[2], size=4.5, along="t"),
            panel.label(f"{key} near", ORANGE, across, up, "neighbours", UP_RIGHT, **beside),
            panel.dots(f"{key} now", BLUE, across, up, z=deep, size=6, along="t"),
            panel.handle(key, BLUE, across, up, "t", "freely", z=deep, along="t", pointed=True),
        ]

    return [
        [*true_frame(truth, true_path), truth.line("orbit", GREEN, x, y, z=z, size=1.3, opacity=0.8)],
        neighbours(truth, true_path, "orbit", GREEN, "The truth"),
        rebuilt.corner() + neighbours(rebuilt, np.array(fold.states(3)), "trail", INK, "From hares alone"),
        partial(trail, count=3, place=SECOND_HALF),
    ]


def of_food_chain() -> Script:
    """Three species, one of them counted."""
    counts = food_chain()[["plants", "hares", "lynx"]]
    fold = Fold(embed(counts["hares"], E=3, tau=8, transform="log"), 8, [1, 2, 3, 4, 6, 8, 10, 12, 14, 16])
    path, last = np.log(counts.to_numpy()).T, int(fold.steps[-1])
    across, deep = Scale("plants", *limits(path[0], pad=0)), Scale("lynx", *limits(path[2], pad=0))
    truth = Panel("truth", RIGHT_SQUARE, across, replace(fold.scales[0], ticks={}), z=deep)

    def true_state(t: int) -> str:
        plants, hares, lynx = map(num, counts.iloc[t])
        return f"true state at {fold.times[t]} = ({plants}, {tint(BLUE, hares)}, {lynx})"

    counts_alone = traced(fold, LEFT, unseen=True)
    opening, both = (
        [counts_alone, orbit(truth, path)],
        both_shapes(fold, replace(truth, place=FIRST_HALF), path),
    )
    beats = [
        Beat(
            "Three species, one path",
            f"Plants, hares and lynx drive one another, tracing {tint(GREEN, 'one path')}. Suppose we count only "
            f"the hares: the {tint(BLUE, 'height of the point')} is all that we write down.",
            [f"state = (plants, {tint(BLUE, 'hares')}, lynx)", true_state],
            [Shot(opening, 8, start={"t": 84}, end={"t": last}, view=TURNED, glide=0)],
            "Drag the blue handle, or turn the shape.",
        ),
        Beat(
            "This is all we get",
            "The plants and the lynx were never counted. Can the lost shape be rebuilt from the hares alone?",
            [tint(BLUE, "N" + sub("t")) + aside("The count of hares at time t."), value_now],
            [
                Shot([counts_alone], 1.2, start={"t": last}, glide=1.2),
                Shot([traced(fold, WHOLE, unseen=True)], 1.4, glide=1.4),
            ],
        ),
        *folding(fold),
        Beat(
            "Both shapes agree on neighbours",
            f"The rebuilt shape is bent, but it has the same loops. {tint(ORANGE, 'Moments near')} {tint(BLUE, 'now')} on it "
            "are mostly near on the true one too. So one series can say when the whole system has looked like this.",
            [formula(fold, 3), partial(in_numbers, count=3), true_state],
            [
                Shot(both, 1.6, start={"t": 200, "fold": fold}, view=TURNED, glide=1.6),
                Shot(both, 7, end={"t": 270}, glide=0, steady=True),
            ],
            "Point at either shape.",
        ),
    ]
    return Script(
        "How one series rebuilds an attractor",
        fold_dials(fold, 84),
        beats,
        alt="A series of hare counts under two coloured pins, whose heights are the coordinates of a point on a "
        "looping shape.",
        poster=3,
        notes=[
            "Simulated, after the food chain of Blasius, Huppert and Stone (1999). Counts are on log scales."
        ],
    )


@STORIES.of(*SERIES)
def of_series(series: Table, **embed_options: Any) -> Script:
    """The reader's own series: on two lags a natural gap apart, unless the options say otherwise."""
    for name in embed_options:
        one_of("option", name, list(inspect.signature(embed).parameters)[1:])
    if "lags" not in embed_options:
        embed_options.setdefault("E", 2)
        if "tau" not in embed_options:
            embed_options["tau"] = natural_spacing(embed(series, **embed_options))
    return of_space(embed(series, **embed_options))


@STORIES.of(StateSpace)
def of_space(space: StateSpace) -> Script:
    """The reader's own series, folded as `space` folds it, and forecast."""
    notes, drawn = about_the_data(space), space
    if space.E == 1:
        column, lag = space.coordinates[0]
        drawn = replace(space, coordinates=(Coordinate(column, lag), Coordinate(column, lag + 1)))
        notes.append("This space has one coordinate. The picture adds the value before it, to make a shape.")
    elif space.E > 3:
        notes.append(f"Only the first 3 of the {space.E} coordinates are drawn.")
    if not drawn.complete.any() or drawn.complete[travelled(drawn)].sum() < 4:
        raise DataError(
            f"Too few times in a row are known to draw a shape. {space.usage} Lower E or tau, or use a longer series."
        )
    tau = spacing(drawn)
    fold, name = Fold(drawn, tau, [None] if tau is None else _spacings(drawn, tau)), as_text(space.target)
    if len(fold.rows) < np.flatnonzero(~np.isnan(space.modelled[space.target])).size - space.E:
        notes.append(
            f"The pins travel from {fold.times[0]} to {fold.times[-1]} only: {len(fold.rows):,} of "
            f"{counted(len(space.timeline), 'time')}. The faint dots are {len(fold.others):,} of the other states."
        )

    first, last = int(fold.complete[len(fold.complete) // 4]), int(fold.complete[-1])
    opening = Beat(
        "One series, and no equation",
        f"This is the {name} series, from {fold.times[0]} to {fold.times[-1]}. Can its own past say what comes next?",
        [tint(BLUE, "N" + sub("t")) + aside("The value at time t."), value_now],
        [Shot([traced(fold, WHOLE, unseen=False)], 3, start={"t": first}, end={"t": last})],
        "Press Play, or drag the blue handle.",
    )
    beats, dials = [opening, *folding(fold)], fold_dials(fold, first)
    if forecasts := forecasts_of(fold, space):
        beats.append(forecasts.beat())
        dials |= forecasts.dials()
        notes.append("Each forecast uses only its own past, and is drawn without its interval.")
    else:
        notes.append(
            "No forecast is shown: it needs a longer past, and the target's latest value as a coordinate."
        )
    return Script(
        f"How {name} folds into an attractor",
        dials,
        beats,
        alt=f"The series {name} under coloured pins, whose heights are the coordinates of a point on its attractor.",
        poster=2,
        notes=notes,
    )


def _spacings(space: StateSpace, tau: int) -> list[int]:
    """The gaps on offer: the space's own, and up to ten others that leave enough of the series to draw."""
    rows, count = travelled(space), min(3, space.E)
    widest = min(max(5, 2 * tau), len(rows) // (4 * (count - 1)))
    taus = {tau}
    for each in np.linspace(1, max(1, widest), 10).round().astype(int).tolist():
        if replace(space, coordinates=own_lags(space.target, count, each)).complete[rows].sum() >= 4:
            taus.add(each)
    return sorted(taus)


def natural_spacing(space: StateSpace) -> int:
    """A gap for a series that came without one: the first at which it has begun to differ from itself."""
    series, widest = space.modelled[space.target], min(40, len(travelled(space)) // 12)
    for tau in range(1, widest + 1):
        earlier = space.timeline.shift(series, -tau)
        both = ~np.isnan(series + earlier)
        if both.sum() >= 8 and np.mean((series - earlier)[both] ** 2) > 0.35 * np.nanvar(series):
            return tau
    return 1
