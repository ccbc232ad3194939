"""Cross mapping: on a simulated pair whose link is known, or on the reader's own result."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from edmviz.basics.errors import DataError
from edmviz.basics.text import fixed
from edmviz.core.simplex import Simplex
from edmviz.data.simulate import logistic, portable, ricker_map
from edmviz.show.marks import counted
from edmviz.show.player.axes import Strip, read_off, time_names
from edmviz.show.player.script import Beat, Dial, Layer, Script, Shot, Words
from edmviz.show.player.shapes import WHOLE
from edmviz.show.player.words import COMMA, as_text, aside, sub, tint
from edmviz.show.theme import BLUE, INK, ORANGE, PURPLE, TEAL
from edmviz.show.views import STORIES
from edmviz.studies.crossmap import CrossMap, ccm

from . import story_words as words
from .story_bridges import STRIPS, Bridge, curves
from .story_numbers import Crossing, Folded
from .story_sides import Side, pen, rows_on_show

YEARS, SETTLING = 2000, 50
FAINT = 0.45  # A shape, behind its neighbours.


def plankton_and_cod() -> pd.DataFrame:
    """Chaotic plankton, and a Ricker stock that breeds better after a good year for them."""
    plankton, cod = logistic(SETTLING + YEARS, r=3.9).to_numpy(), [0.5]
    for food in plankton[:-1]:
        cod.append(portable(ricker_map(cod[-1], 2.3) * np.exp(0.5 * (food - 0.6))))
    years = pd.RangeIndex(1, YEARS + 1, name="year")
    return pd.DataFrame({"plankton": plankton[SETTLING:], "cod": cod[SETTLING:]}, years)


def of_plankton_and_cod() -> Script:
    """The story of a result like any other, told by someone who knows the truth."""
    result = ccm(plankton_and_cod(), cause="plankton", effect="cod", E=2, n=0, samples=30, rng=0)
    script = of_result(result)
    cod, plankton = tint(TEAL, "cod"), tint(INK, "plankton")
    year, others = tint(BLUE, "one year"), tint(ORANGE, "the years")
    first, shapes, huddle, scatter, more, redrawn, last = script.beats
    beats = [
        replace(first, title="Two series that look unrelated"),
        shapes,
        replace(
            huddle,
            sentence=f"Take {year}, and {others} when {cod} looked most like it. The {plankton} were alike in those "
            f"years too. So {cod} holds a record of {plankton}, as a tree’s rings do of the rain.",
        ),
        replace(
            scatter,
            sentence=f"Now take {year}, and {others} when {plankton} looked most like it. The {cod} were all over "
            f"the place. So {plankton} holds almost no record of {cod}.",
        ),
        replace(
            more,
            sentence=f"With a small {tint(BLUE, 'library')} of years to search, even the nearest "
            f"{tint(ORANGE, 'neighbours')} in {cod} are poor matches. As it grows they close in, and so do the "
            f"same years in {plankton}.",
        ),
        redrawn,
        replace(
            last,
            title="Skill rises one way only: plankton drives cod",
            sentence=f"As the library grows, {tint(PURPLE, 'skill for plankton')} climbs to {fixed(result.rho)}: that "
            f"is convergence. {tint(TEAL, 'Skill for cod')} stays low. It is the effect that remembers its cause.",
        ),
    ]
    about = (
        f"Simulated for {YEARS:,} years, with no noise: plankton follow a logistic map and feed a Ricker stock, "
        "which has no effect on them. The method is that of Sugihara et al. (2012)."
    )
    title = "How an effect gives away its cause"
    return replace(script, title=title, beats=beats, notes=[about, words.SAMPLED])


@STORIES.of(CrossMap)
def of_result(result: CrossMap) -> Script:
    """The reader's own cross map, and its reverse if it has one."""
    bridges, notes = bridges_of(result)
    asked = bridges[0]
    times = time_names(asked.strip.timeline, asked.strip.rows)
    libraries, sizes = list(asked.crossing.growing), asked.crossing.skill.index.tolist()
    dials = {
        "t": Dial("Now", range(len(times)), 0, times),
        "library": Dial("Library size", libraries, libraries[0], [counted(n, "moment") for n in libraries]),
        "size": Dial("Library size", sizes, sizes[-1], [counted(n, "moment") for n in sizes]),
    }
    for bridge in bridges:
        stops = range(len(bridge.times))
        dials[bridge.dial] = Dial(f"Moment in {bridge.source.name}", stops, 0, bridge.times)

    shapes: list[Layer] = [asked.source.shape(FAINT), asked.target.shape(FAINT)]
    beats = [opening(asked, times), folding(asked), carrying(asked, shapes, words.one_way(asked))]
    if len(bridges) > 1:
        beats.append(carrying(bridges[1], shapes, words.other_way(*bridges)))
    if len(libraries) > 1:
        beats.append(growing(asked))
    beats += [redrawing(bridges, times), converging(bridges)]
    cause, effect = asked.target.name, asked.source.name
    return Script(
        f"Cross mapping: could {cause} drive {effect}?",
        dials,
        beats,
        alt=f"The shapes of {effect} and {cause}, side by side. Threads join a few neighbours on the first to "
        f"their moments on the second, where they {words.gathering(asked.crossing)}.",
        poster=2,
        notes=[*map(as_text, [result.sentence, *result.notes]), *notes, *words.left_out(asked)],
    )


def bridges_of(result: CrossMap) -> tuple[list[Bridge], list[str]]:
    """The direction asked about and then its reverse, or a note on why there is none."""
    space = result.fit.library.space
    effect, cause = (Folded(space, column, result.tau) for column in (result.effect[0], result.cause))
    crossing = Crossing(result, effect, cause)
    strip = Strip(space.timeline, rows_on_show(crossing))
    cause_name, effect_name = words.brief_names(result.cause, result.effect)
    _, first_effect = words.brief_names(result.cause, result.effect[:1])
    left = Side(effect, effect_name, first_effect, strip, first=True)
    right = Side(cause, cause_name, cause_name, strip, first=False)
    asked = Bridge(crossing, left, right, "asked")
    if len(result.effect) > 1:
        only = as_text(result.effect[0])
        return [asked], [f"Of the effects, only {only} is drawn, and there is no one reverse."]
    try:
        return [asked, Bridge(Crossing(result.reverse, cause, effect), right, left, "reverse")], []
    except DataError:
        return [asked], [f"Too few values of {as_text(result.cause)} follow one another to go the other way."]


def opening(asked: Bridge, times: Sequence[str]) -> Beat:
    """A pen draws both series."""
    sides, rows = [asked.source, asked.target], asked.strip.rows

    def readings(t: int) -> str:
        parts = [
            tint(side.colour, f"{side.label}{sub(times[t])} = {side.reading(rows[t])}") for side in sides
        ]
        return COMMA.join(parts)

    layers: list[Layer] = [*(side.series(WHOLE, pen=True) for side in sides), pen(sides)]
    shot = Shot(layers, 4, start={"t": 2 * len(rows) // 5}, end={"t": len(rows) - 1})
    return Beat(*words.two_series(asked), [readings], [shot], "Press Play, or drag the blue handle.")


def folding(asked: Bridge) -> Beat:
    """The dots leave their strips for their shapes, and the rest of the record joins them."""
    sides, tour = [asked.source, asked.target], asked.crossing.tour(4)
    shapes: list[Layer] = [side.shape(0.6) for side in sides]
    both = [*shapes, asked.one_moment()]

    def states(stop: int) -> str:
        row = asked.crossing.focal[stop]
        return f"{_state(asked.source, row)}{COMMA}{_state(asked.target, row - asked.crossing.lag)}"

    shots = [
        Shot([side.series(WHOLE) for side in sides], 0.5, start={"asked": tour[-1]}, glide=0.5),
        Shot([side.folded_up(joined=True) for side in sides], 2.8, glide=2.6),
        Shot([*shapes, *(side.folded_up(joined=False) for side in sides)], 2.2, glide=2),
        Shot(both, 1.3, glide=0.6),
        Shot(both, 1.2, start={"asked": tour[0]}),
    ]
    maths: list[Words] = ["point = (value before, value now)", turned_by(asked.dial, states)]
    return Beat(*words.two_shapes(asked), maths, shots, "Drag the blue ring.")


def carrying(bridge: Bridge, shapes: list[Layer], caption: words.Caption) -> Beat:
    """Neighbours light up on one shape and fly to the other; then the neighbourhood moves about."""
    crossing, tour = bridge.crossing, bridge.crossing.tour(4)
    apart = crossing.apart(crossing.near)
    found, carried = ([*shapes, bridge.neighbourhood(across=across)] for across in (False, True))
    shots = [Shot(found, 2, start={bridge.dial: tour[0]}), Shot(carried, 3, glide=1.8)]
    shots += [Shot(carried, 1.7, start={bridge.dial: stop}) for stop in reversed(tour[1:])]

    def moments(stop: int) -> str:
        times = time_names(bridge.strip.timeline, crossing.near[stop])
        return f"neighbours of {tint(BLUE, bridge.times[stop])}: {tint(ORANGE, ', '.join(times))}"

    def distance(stop: int) -> str:
        return (
            f"mean distance in {bridge.target.name} = {tint(ORANGE, fixed(apart[stop]))}{COMMA}by chance = "
            f"{fixed(crossing.by_chance[stop])}{aside('In lengths of an axis.')}"
        )

    maths = [turned_by(bridge.dial, moments), turned_by(bridge.dial, distance)]
    return Beat(*caption, maths, shots, "Drag the blue ring.")


def turned_by(dial: str, line: Callable[[int], str]) -> Words:
    """A line that follows one direction's dial. An argument's name is what ties it to a dial."""
    return (lambda asked: line(asked)) if dial == "asked" else (lambda reverse: line(reverse))


def growing(asked: Bridge) -> Beat:
    """The library empties, and fills again."""
    crossing, layers = asked.crossing, [asked.growing()]
    sizes = list(crossing.growing)

    def spread(library: int) -> str:
        share = tint(ORANGE, f"{crossing.spread(crossing.growing[library]):.0%}")
        remark = aside("Averaged over the shape. The moment drawn is a typical one.")
        return f"L = {tint(BLUE, f'{library:,}')}:  neighbours’ distance ÷ chance’s = {share}{remark}"

    shots = [
        Shot(layers, 2.2, start={"library": sizes[0]}),
        Shot(layers, 7, end={"library": sizes[-1]}, glide=0, steady=True),
    ]
    return Beat(*words.more_data(asked), [spread], shots, "Drag the slider.")


def redrawing(bridges: Sequence[Bridge], times: Sequence[str]) -> Beat:
    """Back on the strips, the pen draws each series as the other estimates it."""
    asked = bridges[0]
    sides, rows, crossing = [asked.source, asked.target], asked.strip.rows, asked.crossing
    estimates, method = crossing.estimates(len(crossing.library.pool), rows), crossing.result.fit.method

    def estimate(t: int) -> str:
        value = read_off(crossing.target.space, crossing.target.column, estimates[rows[t]])
        return f"{asked.target.name}{sub(times[t])} = {asked.target.reading(rows[t])}{COMMA}{tint(PURPLE, f'estimate = {value}')}"

    maths: list[Words] = [estimate]
    if isinstance(method, Simplex):
        w, count = tint(ORANGE, f"w{sub('i')}"), method.k or crossing.library.space.E + 1
        rule = f"{tint(PURPLE, 'estimate')} = Σ {w} × {asked.target.name}{sub('i')} ÷ Σ {w}"
        maths.insert(0, rule + aside(f"Over the nearest {count}; the nearer, the more weight."))
    layers: list[Layer] = [*(side.series(WHOLE, ribbon=True) for side in sides), pen(sides)]
    layers += [bridge.estimates(WHOLE, [len(bridge.crossing.library.pool)], "t") for bridge in bridges]
    shots = [
        Shot(layers, 1.2, start={"t": 0}),
        Shot(layers, 6, end={"t": len(rows) - 1}, glide=0, steady=True),
    ]
    return Beat(*words.redrawn(bridges), maths, shots, "Drag the blue handle.")


def converging(bridges: Sequence[Bridge]) -> Beat:
    """The estimates and their skill, from the smallest library to the whole."""
    asked = bridges[0]
    sizes = asked.crossing.skill.index.tolist()

    def skills(size: int) -> str:
        parts = []
        for bridge, colour in zip(bridges, (PURPLE, TEAL), strict=False):
            (own,) = bridge.nearest_sizes([size])
            rho = fixed(bridge.crossing.skill["rho"].loc[own])
            parts.append(tint(colour, f"ρ = {rho} for {bridge.target.name} at L = {own:,}"))
        return COMMA.join(parts) + aside("L is the size of the library.")

    layers: list[Layer] = [side.series(STRIPS, ribbon=True) for side in (asked.source, asked.target)]
    layers += [bridge.estimates(STRIPS, bridge.nearest_sizes(sizes), "size") for bridge in bridges]
    layers.append(curves(bridges))
    shots = [
        Shot(layers, 2.2, start={"size": sizes[0]}, glide=1.5),
        Shot(layers, 6.5, end={"size": sizes[-1]}, glide=0, steady=True),
    ]
    return Beat(*words.verdict(bridges), [skills], shots, words.last_hint(bridges))


def _state(side: Side, row: int) -> str:
    return tint(
        side.colour, f"{side.label}: ({side.reading(row - side.folded.gap)}{COMMA}{side.reading(row)})"
    )
