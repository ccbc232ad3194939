"""The simplex story's layers in the state space: points, a circle round them, and where they went."""

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.results.trace import Trace
from edmviz.show.marks import evenly
from edmviz.show.player.axes import MOST_DOTS
from edmviz.show.player.shapes import ABOVE, BELOW, LEFT, Panel, Shape, away_from, boxes, pieces, segments
from edmviz.show.player.story_parts import beaded, headline
from edmviz.show.theme import BLUE, GREEN, GREY, ORANGE, PURPLE

from .neighbourhood import MOST_NAMED, Neighbourhood
from .picture import round_the_outline
from .stretches import sequels, thick


def dot_size(count: int) -> float:
    """Smaller dots for a larger crowd."""
    return 3 if count < 300 else 1.8


def points(case: Neighbourhood, room: Panel) -> list[Shape]:
    """Every stretch as one point. The ends of a stretch meet, so it shrinks as it flies."""
    rows, ends = evenly(case.pool, MOST_DOTS), np.ones(len(case.offsets))
    size, library = dot_size(len(rows)), case.point(rows)
    shapes = [*room.axes(), room.dots("library", GREY, *library, size=size, opacity=0.7, clip=True)]
    for k, row in enumerate([case.row, *case.near]):
        (x, y), colour = case.point(row), ORANGE if k else BLUE
        shapes += beaded(room, f"flying {k}", colour, (x * ends, y), width=4.5, size=5.5 if k else 6.5)
    return shapes


def circle(case: Neighbourhood, room: Panel, radius: float) -> list[Shape]:
    """A circle round the focal point, and how many library points it holds."""
    (x, y), (near_x, near_y) = case.point(case.row), case.point(case.near)
    reach, angles = radius * case.trace.library.spread[0, case.drawn], np.linspace(0, 2 * np.pi, 73)
    ring = x + reach[0] * np.cos(angles), y + reach[1] * np.sin(angles)
    if case.space.E == 1:
        ring = boxes(x - reach[0], room.y.low, x + reach[0], room.y.high)
    centre = float(room.x.share(x)), float(room.y.share(y))
    sides = away_from(centre, room.x.share(near_x), room.y.share(near_y))
    inside, names = case.pool[case.apart <= radius], case.times(case.near[:MOST_NAMED])
    if radius >= case.enough * 0.999:
        names = [f"{name}: {weight:.0%}" for name, weight in zip(names, case.trace.weights, strict=False)]
    return [
        room.area("circle", ORANGE, *ring, opacity=0.09, clip=True),
        room.line("circle", ORANGE, *ring, size=1.5, clip=True),
        room.dots("inside", ORANGE, *case.point(inside[:60]), size=8.5, hollow=True, clip=True),
        headline(room, "held", ORANGE, f"{len(inside)} inside", size=16),
        room.label("named", ORANGE, near_x, near_y, names, sides, bold=True, gap=10),
        room.label("now named", BLUE, x, y, case.time(case.row), BELOW, bold=True, gap=9, tick=True),
        _rim(case, room, reach),
    ]


def _rim(case: Neighbourhood, room: Panel, reach: Floats) -> Shape:
    """A handle on the circle, on the side with the most room and the fewest neighbours."""
    (x, y), (near_x, near_y) = case.point(case.row), case.point(case.near)
    angles = np.array([0, np.pi]) if case.space.E == 1 else np.arange(4) * np.pi / 2
    across, up = room.x.share(x) + 0.3 * np.cos(angles), room.y.share(y) + 0.3 * np.sin(angles)
    to_neighbours = np.hypot(across[:, None] - room.x.share(near_x), up[:, None] - room.y.share(near_y))
    to_middle = np.hypot(across - 0.5, up - 0.5)
    angle = angles[np.argmax(to_neighbours.min(axis=1) - to_middle)]
    at = x + reach[0] * np.cos(angle), y + reach[1] * np.sin(angle)
    return room.handle("radius", ORANGE, *at, "radius", "up" if abs(np.sin(angle)) > 0.5 else "across")


def triangle(
    case: Neighbourhood, room: Panel, trace: Trace, key: str = "carried", *, moved: bool = False
) -> list[Shape]:
    """The neighbours' simplex with the focal point or, if `moved`, both as they are one step later."""
    (x, y), colour, centre = case.point(trace.rows), ORANGE, case.point(trace.row)
    order = round_the_outline(x, y)
    order = np.r_[order, order[0]]
    if moved and case.travels:
        (x, y), colour = case.destinations(trace), PURPLE
        centre = trace.weights @ x, np.array(trace.prediction)
    return [
        room.area(key, colour, x[order], y[order], opacity=0.2),
        room.line(key, colour, x[order], y[order], size=1.5),
        room.dots(key, colour, x, y, size=3),
        room.dots(f"{key} centre", PURPLE if colour == PURPLE else BLUE, *centre, size=7),
    ]


def _left_behind(case: Neighbourhood, room: Panel, trace: Trace) -> list[Shape]:
    """The simplex where it was, with an arrow from each corner to where it went."""
    shapes = triangle(case, room, trace, "left behind")
    if case.travels:
        start, end = np.array(case.point(trace.rows)), np.array(case.destinations(trace))
        x, y = segments(*start, *(start + 0.96 * (end - start)))  # The heads stop short of the dots.
        shapes.append(room.line("journeys", PURPLE, x, y, size=1.4, opacity=0.55, arrow=True))
    return shapes


def carried(case: Neighbourhood, paper: Panel, room: Panel) -> list[Shape]:
    """The one prediction that the story dwells on, in both panels."""
    return [*_left_behind(case, room, case.trace), *_labels(case, room), *sequels(case, paper, case.trace)]


def _labels(case: Neighbourhood, room: Panel) -> list[Shape]:
    """The prediction's and the neighbours', each on the side away from the other."""
    trace, words = case.trace, f"prediction: {case.reading(case.trace.prediction)}"
    if not case.travels:
        return [headline(room, "went", PURPLE, words)]
    (x, y), (near_x, near_y) = case.destinations(trace), case.point(case.near)
    room_for_label = 0.04 * (room.y.high - room.y.low)
    if y.mean() < near_y.mean():
        went, were, side, other_side = y.min() - room_for_label, near_y.max(), BELOW, ABOVE
    else:
        went, were, side, other_side = y.max() + room_for_label, near_y.min(), ABOVE, BELOW
    return [
        room.line("leader", PURPLE, trace.weights @ x, [trace.prediction, went], size=1),
        room.label("went", PURPLE, trace.weights @ x, went, words, side, bold=True, gap=3),
        room.label("were", ORANGE, near_x.mean(), were, "neighbours", other_side, bold=True, gap=10),
    ]


def anywhere(case: Neighbourhood, focal: int) -> list[Shape]:
    """The whole prediction, from any focal row."""
    paper, room, trace = case.paper(LEFT), case.room, case.trace_from(focal)
    every = evenly(case.fit.library.pool, MOST_DOTS)
    sizes = np.where(np.isin(every, trace.library.rows()), dot_size(len(every)), 0)
    x, y = np.stack([case.stretch(row) for row in trace.rows], axis=-1)  # Each is (steps, neighbours).
    return [
        *room.axes(),
        room.dots("pool", GREY, *case.point(every), size=sizes, opacity=0.7),
        *_left_behind(case, room, trace),
        *triangle(case, room, trace, moved=True),
        paper.line("stretches", ORANGE, pieces(*x), pieces(*y), size=4.5),
        paper.dots("stretches", ORANGE, x[-1], y[-1], size=4.5),
        *thick(paper, "now", BLUE, case.stretch(focal)),
        paper.line("pole", BLUE, case.strip.x[focal], [paper.y.low, case.series[focal]], size=1),
        *sequels(case, paper, trace),
        paper.dots("truth", GREEN, case.next_x(focal), case.space.y[focal], size=8.5, hollow=True),
        paper.handle("focal", BLUE, case.strip.x[focal], paper.y.low, "focal"),
        room.handle("focal point", BLUE, *case.point(focal), "focal", "freely"),
    ]
