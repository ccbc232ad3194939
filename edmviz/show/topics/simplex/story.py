"""Simplex projection: matching stretches become neighbours, and the neighbours carry the forecast."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np

from edmviz.basics.arrays import Ints
from edmviz.basics.errors import DataError
from edmviz.basics.text import num
from edmviz.core.simplex import Simplex
from edmviz.core.state import StateSpace
from edmviz.data.bundled import lynx
from edmviz.inputs.cv import Forward, library_at
from edmviz.inputs.embedding import embed
from edmviz.results.fit import Fit
from edmviz.results.trace import Trace
from edmviz.show.marks import counted, only_own_lags
from edmviz.show.player.axes import MOST_DOTS, about_the_data, is_logged
from edmviz.show.player.script import Beat, Dial, Layer, Script, Shot
from edmviz.show.player.shapes import LEFT, WHOLE, Panel, Shape
from edmviz.show.player.words import COMMA, as_text, aside, sub, sup, tint
from edmviz.show.theme import BLUE, GOLD, GREEN, ORANGE, PURPLE
from edmviz.show.views import STORIES

from . import stretches, triangles
from .neighbourhood import Neighbourhood

MOST_TERMS = 5  # Written out in a sum.
NUMBERS = {1: "one", 2: "two", 3: "three", 4: "four", 5: "five", 6: "six"}
WEIGHT = f"{tint(ORANGE, 'w' + sub('i'))} ∝ exp(−d{sub('i')} / d{sub(1)})" + aside("The weights add up to 1.")


def focal_row(fit: Fit, t: Hashable) -> int:
    """The row for `t`. By default, whichever of the latest few lies furthest from the crowd."""
    if t is None:
        return out_of_the_crowd(fit.space, fit.library.focal[-12:])
    row = int(library_at(fit.library, t).focal[0])
    if not fit.space.usable[row]:
        raise DataError(f"What followed t={t!r} is unknown, so it cannot be uncovered. Pick an earlier t.")
    return row


def out_of_the_crowd(space: StateSpace, rows: Ints) -> int:
    """Whichever of the rows lies furthest from the middle, where its neighbours can be told apart."""
    values = space.X[:, 0]
    return int(rows[np.argmax(np.abs(values[rows] - np.nanmedian(values)))])


def of_lynx() -> Script:
    """The lynx, each year forecast from its past."""
    fit = Fit(embed(lynx(), E=2), Forward(1865), Simplex())
    script = of_fit(fit, t=1907)  # A year whose neighbours lie far enough apart to see.
    return replace(script, notes=["Lynx trapped in Canada (Elton and Nicholson 1942).", *script.notes])


@STORIES.of(Simplex)
def of_fit(fit: Fit, *, t: Hashable = None) -> Script:
    """One prediction of a simplex fit, from focal time `t`, and then all the others."""
    case = Neighbourhood(fit, focal_row(fit, t))
    guesses = case.values.at(np.linspace(0.04, 0.94, 46)).tolist()
    guess = min(guesses, key=lambda each: abs(each - np.nan_to_num(case.series[case.row])))
    slides = np.union1d(np.intersect1d(case.pool, case.strip.rows), case.near[:8])
    slides = slides[~np.isnan(case.strip.x[slides + case.offsets[0]])]
    radii = (case.enough * np.arange(0, 25) / 15).tolist()
    dials = {
        "guess": Dial("Your guess", guesses, guess, [case.reading(each) for each in guesses]),
        "slide": Dial("Place of the copy", slides.tolist(), slides[-1], case.times(slides)),
        "radius": Dial("Radius", radii, radii[0], [num(each) for each in radii]),
        "focal": Dial("Focal time", case.focal.tolist(), case.row, case.times(case.focal)),
    }
    return Script(
        f"How simplex forecasts {as_text(fit.space.target)}",
        dials,
        [asking(case), matching(case, slides), *predicting(case, enough=radii[15]), *judging(case)],
        alt=f"A series with its latest stretch and {_how_many(case)} matching ones marked, beside the same stretches "
        "as neighbouring points, which move on together to give a prediction.",
        poster=4,
        notes=_notes(case),
    )


def _how_many(case: Neighbourhood) -> str:
    return NUMBERS.get(len(case.near), str(len(case.near)))


def _series(case: Neighbourhood, paper: Panel, *, covered: bool = True) -> list[Shape]:
    return stretches.record(case, paper, covered=covered, ends=not covered) + stretches.present(case, paper)


def asking(case: Neighbourhood) -> Beat:
    """The reader guesses."""
    paper, now, then = case.paper(WHOLE, 24), case.time(case.row), case.time_predicted(case.row)

    def guessing(guess: float) -> str:
        known = tint(BLUE, f"N{sub(now)} = {case.reading(case.series[case.row])}")
        return f"{known},  {tint(GOLD, f'N{sub(then)} = {case.reading(guess)} ?')}"

    name = as_text(case.space.symbol(case.space.target))
    return Beat(
        "What happens next?",
        f"It is {tint(BLUE, now)}, and the answer is hidden. What will {name} be in {then}?",
        [guessing],
        [Shot([_series(case, paper), partial(stretches.guessed, case, paper)], 1.5)],
        "Drag in your guess, then press Play.",
    )


def matching(case: Neighbourhood, slides: Ints) -> Beat:
    """A copy of the latest stretch slides back, as far as the earliest match."""
    layers = [_series(case, case.paper(WHOLE)), stretches.sliding(case, slides)]

    def mismatch(slide: int) -> str:
        gaps = (case.space.X[case.row] - case.space.X[slide]) / case.trace.library.spread[0]
        squares = added([f"{num(abs(gap))}{sup(2)}" for gap in gaps])
        colour = ORANGE if slide in case.near else BLUE
        return f"d{sub(case.time(slide))} = √({squares}) = {tint(colour, num(float(np.linalg.norm(gaps))))}"

    return Beat(
        "When else has it looked like this?",
        f"Slide {tint(BLUE, 'the latest stretch')} along the record. Mostly it fits badly, but "
        f"{tint(ORANGE, f'{_how_many(case)} stretches')} match it best of all.",
        [f"d = √Σ (now − then){sup(2)}" + aside("The mismatch, over the values in a stretch."), mismatch],
        [
            Shot(layers, 1.3, start={"slide": slides[-1]}, glide=1.3),
            Shot(layers, 7, end={"slide": np.intersect1d(slides, case.near)[0]}, glide=0, steady=True),
        ],
        "Drag the copy yourself.",
    )


def predicting(case: Neighbourhood, enough: float) -> list[Beat]:
    """Stretches become points, those within the radius `enough` move on, and the answer is uncovered."""
    space, trace, count, truth = case.space, case.trace, _how_many(case), case.space.y[case.row]
    left, latest = case.paper(LEFT), case.paper(LEFT, 9)
    close, wider = case.close_up(), case.close_up(moved=True)
    series, near = _series(case, left) + stretches.matches(case), triangles.points(case, close)
    further, moved = triangles.points(case, wider), triangles.triangle(case, wider, trace, moved=True)
    answer = [further, moved, triangles.carried(case, latest, wider)]
    revealed: list[Layer] = [
        _series(case, latest, covered=False),
        *answer,
        partial(stretches.uncovered, case, latest),
    ]
    growing: list[Layer] = [series, near, partial(triangles.circle, case, close)]

    def state(colour: str, row: int) -> str:
        return f"𝐱{sub(case.time(row))} = " + tint(colour, f"({COMMA.join(map(num, space.X[row]))})")

    def held(radius: float) -> str:
        return (
            f"radius {tint(ORANGE, num(radius))} holds {counted(int((case.apart <= radius).sum()), 'point')}"
        )

    listed = ", ".join(tint(ORANGE, num(each)) for each in trace.distances[:MOST_TERMS])
    onward = "one step" if space.horizon == 1 else counted(space.horizon, case.unit)
    shape = "triangle" if len(case.near) == 3 else "cluster"
    return [
        Beat(
            "Each stretch is one point",
            f"A stretch is {counted(space.E, 'number')}, so it can be drawn as a single dot. Stretches that match "
            f"become dots that lie close together: {tint(ORANGE, 'neighbours')}.",
            [state(BLUE, case.row), *(state(ORANGE, row) for row in case.near[:3])],
            [
                Shot([series, stretches.loose_stretches(case)], 1.2, glide=1.2),
                Shot([series, triangles.points(case, case.room)], 3.2, glide=2.4),
            ],
        ),
        Beat(
            f"Keep the nearest {count}",
            f"Move in close, and grow a circle round {tint(BLUE, case.time(case.row))} until it holds "
            f"{tint(ORANGE, count)}. The nearer a neighbour is, the larger its share of the vote.",
            [held, f"d = {listed}" + aside("The neighbours’ distances, nearest first.")],
            [
                Shot([series, near], 1.4, glide=1.4, start={"radius": 0}),
                Shot(growing, 3.5, end={"radius": enough}, glide=0.3, steady=True),
            ],
            "Drag the rim.",
        ),
        Beat(
            f"Follow them {onward} on",
            f"The neighbours make {tint(ORANGE, f'a {shape}, or simplex')}, which gives the method its name. We know where each "
            f"went next. The weighted average of those futures is {tint(PURPLE, 'the prediction')}.",
            [WEIGHT, averaged(case, trace)],
            [
                Shot([series, near, triangles.triangle(case, close, trace)], 1.2),
                Shot([series, further, triangles.triangle(case, wider, trace)], 1.3, glide=1.3),
                Shot([series, further, moved, triangles.carried(case, left, wider)], 3, glide=2.4),
            ],
        ),
        Beat(
            "Lift the cover",
            f"The truth was {tint(GREEN, case.reading(truth))}. Simplex said {tint(PURPLE, case.reading(trace.prediction))}, "
            f"using no equation. How did {tint(GOLD, 'your guess')} do?",
            [partial(misses, case)],
            [Shot([_series(case, latest), *answer], 1.4, glide=1.4), Shot(revealed, 1.6, glide=1.2)],
        ),
    ]


def judging(case: Neighbourhood) -> list[Beat]:
    """Predictions from other times, and the score of them all."""
    skill, record = case.fit.skill, stretches.record(case, case.paper(LEFT), covered=False)
    roaming: list[Layer] = [record, partial(triangles.anywhere, case)]
    stops_away = np.abs(np.arange(len(case.focal)) - np.searchsorted(case.focal, case.row))
    within_reach = (stops_away <= 15) & (stops_away >= min(8, stops_away.max()))
    finish = out_of_the_crowd(case.space, case.focal[within_reach])

    def averaged_at(focal: int) -> str:
        return averaged(case, case.trace_from(focal)) + aside(f"What happened: {num(case.space.y[focal])}.")

    error = f"mean |truth − prediction| = {tint(PURPLE, num(skill.mae))}"
    return [
        Beat(
            "One try proves nothing",
            f"From each {case.unit} there are {tint(ORANGE, 'other neighbours')}. Sometimes {tint(PURPLE, 'the prediction')} "
            f"lands near {tint(GREEN, 'the truth')}, and sometimes it does not.",
            [WEIGHT, averaged_at],
            [
                Shot(roaming, 0.8, start={"focal": case.row}),
                Shot(roaming, 8, end={"focal": finish}, glide=0, steady=True),
            ],
            "Drag either blue handle.",
        ),
        Beat(
            "Is it any good?",
            f"Score {tint(PURPLE, f'all {skill.n:,} predictions')} beside {tint(GOLD, 'simple rivals')}. {_finding(case.fit)}",
            [error + aside("The mean absolute error, or MAE.")],
            [Shot([record, stretches.scores(case)], 2.5, glide=1.2)],
        ),
    ]


def averaged(case: Neighbourhood, trace: Trace) -> str:
    """A prediction, as the sum that gives it."""
    parts = zip(trace.weights, trace.outcomes, strict=True)
    terms = [f"{tint(ORANGE, f'{weight:.2f}')} × {tint(PURPLE, num(outcome))}" for weight, outcome in parts]
    return f"N̂{sub(case.time_predicted(trace.row))} = {added(terms)} = {tint(PURPLE, num(trace.prediction))}"


def misses(case: Neighbourhood, guess: float) -> str:
    """How far simplex and the reader were from the truth."""
    truth, scale = case.space.y[case.row], " in logs" if is_logged(case.space, case.space.target) else ""
    return (
        f"{tint(GREEN, f'N{sub(case.time_predicted(case.row))} = {num(truth)}')}{scale}: simplex missed by "
        f"{tint(PURPLE, num(abs(case.trace.prediction - truth)))}, and you by {tint(GOLD, num(abs(guess - truth)))}"
    )


def added(terms: list[str]) -> str:
    """A sum, cut short if it is long."""
    return " + ".join(terms if len(terms) <= MOST_TERMS else [*terms[: MOST_TERMS - 1], "…"])


def _finding(fit: Fit) -> str:
    gain = 1 - fit.skill.mae / max(fit.baselines["mae"].min(), 1e-300)
    if gain < 0.005:
        return "Here simplex does no better than the best of them."
    return f"Here simplex misses by {gain:.0%} less than the best of them."


def _notes(case: Neighbourhood) -> list[str]:
    space, fit = case.space, case.fit
    notes = about_the_data(space)
    if fit.library.past_only:
        notes.append("Each prediction uses only its own past.")
    else:
        notes.append(f"Tested by {fit.cv}, so a neighbour may come from a later time.")
    if space.E > 2:
        notes.append(
            f"Only 2 of the {space.E} coordinates are drawn, so a dot that looks near may not be a neighbour."
        )
    if not only_own_lags(space):
        notes.append("The stretches show only the target; the other columns count towards a match too.")
    if len(case.strip.rows) < len(space.timeline):
        notes.append(f"The series shows {len(case.strip.rows):,} of its {len(space.timeline):,} times.")
    if len(fit.library.pool) > MOST_DOTS:
        notes.append(f"{MOST_DOTS:,} of the {len(fit.library.pool):,} states are drawn.")
    return notes
