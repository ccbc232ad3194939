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
from edmviz.show.player.axes import MOST_DOTS, about_the_data, is_logged, read_off
from edmviz.show.player.script import Beat, Dial, Layer, Script, Shot
from edmviz.show.player.shapes import LEFT, WHOLE, Panel
from edmviz.show.player.words import COMMA, as_text, aside, sub, sup, tint
from edmviz.show.theme import BLUE, GOLD, GREEN, ORANGE, PURPLE
from edmviz.show.views import STORIES

from . import stretches, triangles
from .neighbourhood import Neighbourhood

MOST_TERMS = 5  # Written out in a sum.
NUMBERS = {1: "one", 2: "two", 3: "three", 4: "four", 5: "five", 6: "six"}


def focal_row(fit: Fit, t: Hashable) -> int:
    """The row for `t`. By default, whichever of the latest few lies furthest from the crowd."""
    if t is not None:
        row = int(library_at(fit.library, t).focal[0])
        if not fit.space.usable[row]:
            raise DataError(
                f"What followed t={t!r} is unknown, so it cannot be uncovered. Pick an earlier t."
            )
        return row
    return out_of_the_crowd(fit.space, fit.library.focal[-12:])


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
    space, row, step = case.space, case.row, case.unit
    trace, count = case.told, NUMBERS.get(len(case.near), str(len(case.near)))
    now, then = case.time(row), as_text(case.time_predicted(row))
    shape = "triangle" if len(case.near) == 3 else "cluster"

    library = trace.library.rows()
    slides = np.union1d(np.intersect1d(library, case.strip.rows), case.near[:8])
    slides = slides[~np.isnan(case.strip.x[slides + case.offsets[0]])]
    apart = case.distances(library)
    radii = (case.enough * np.arange(0, 25) / 15).tolist()
    guess = min(case.guesses, key=lambda each: abs(each - np.nan_to_num(case.series[row])))

    def reading(value: float) -> str:
        return read_off(space, space.target, value)

    def state(colour: str, of: int) -> str:
        return f"𝐱{sub(case.time(of))} = " + tint(colour, f"({COMMA.join(map(num, space.X[of]))})")

    def guessing(guess: float) -> str:
        known, asked = f"N{sub(now)} = {reading(case.series[row])}", f"N{sub(then)} = {reading(guess)} ?"
        return f"{tint(BLUE, known)},  {tint(GOLD, asked)}"

    def mismatch(slide: int) -> str:
        gaps = (space.X[row] - space.X[slide]) / trace.library.spread[0]
        squares = added([f"{num(abs(gap))}{sup(2)}" for gap in gaps])
        colour = ORANGE if slide in case.near else BLUE
        return f"d{sub(case.time(slide))} = √({squares}) = {tint(colour, num(float(np.linalg.norm(gaps))))}"

    def held(radius: float) -> str:
        return f"radius {tint(ORANGE, num(radius))} holds {counted(int((apart <= radius).sum()), 'point')}"

    def misses(guess: float) -> str:
        truth, scale = space.y[row], " in logs" if is_logged(space, space.target) else ""
        return (
            f"{tint(GREEN, f'N{sub(then)} = {num(truth)}')}{scale}: simplex missed by "
            f"{tint(PURPLE, num(abs(trace.prediction - truth)))}, and you by {tint(GOLD, num(abs(guess - truth)))}"
        )

    def averaged(trace: Trace) -> str:
        terms = [
            f"{tint(ORANGE, f'{w:.2f}')} × {tint(PURPLE, num(y))}"
            for w, y in zip(trace.weights, trace.outcomes, strict=True)
        ]
        return f"N̂{sub(as_text(case.time_predicted(trace.row)))} = {added(terms)} = {tint(PURPLE, num(trace.prediction))}"

    def averaged_at(focal: int) -> str:
        return averaged(case.trace(focal)) + aside(f"What happened: {num(space.y[focal])}.")

    def series(paper: Panel, covered: bool = True) -> list[Layer]:
        return [
            stretches.record(case, paper, covered=covered, ends=not covered),
            stretches.present(case, paper),
        ]

    lately, left, latest = case.paper(WHOLE, 24), case.paper(LEFT), case.paper(LEFT, 9)
    beside: list[Layer] = [*series(left), stretches.matches(case)]
    whole, close, both = triangles.points(case, case.room), case.close_up(), case.close_up(moved=True)
    near = [*beside, triangles.points(case, close)]
    asking = [*series(lately), partial(stretches.guessed, case, lately)]
    sliding = [*series(case.paper(WHOLE)), stretches.sliding(case, slides)]
    growing = [*near, triangles.circle(case, close)]
    moved = [triangles.points(case, both), triangles.triangle(case, both, trace, moved=True)]
    answer = [*moved, triangles.carried(case, latest, both)]
    revealed = [*series(latest, covered=False), *answer, partial(stretches.uncovered, case, latest)]
    roaming: list[Layer] = [stretches.record(case, left, covered=False), partial(triangles.anywhere, case)]
    focal = case.focal.tolist()
    steps_away = np.abs(np.arange(len(focal)) - focal.index(row))
    within_reach = (steps_away <= 15) & (steps_away >= min(8, steps_away.max()))
    finish = out_of_the_crowd(space, case.focal[within_reach])
    listed = ", ".join(tint(ORANGE, num(each)) for each in trace.distances[:MOST_TERMS])
    weight = f"{tint(ORANGE, 'w' + sub('i'))} ∝ exp(−d{sub('i')} / d{sub(1)})"
    weight += aside("The weights add up to 1.")
    states = [state(BLUE, row), *(state(ORANGE, each) for each in case.near[:3])]
    onward = "one step" if space.horizon == 1 else counted(space.horizon, step)
    beats = [
        Beat(
            "What happens next?",
            f"It is {tint(BLUE, now)}, and the answer is hidden. What will {as_text(space.symbol(space.target))} be in {then}?",
            [guessing],
            [Shot(asking, 1.5)],
            "Drag in your guess, then press Play.",
        ),
        Beat(
            "When else has it looked like this?",
            f"Slide {tint(BLUE, 'the latest stretch')} along the record. Mostly it fits badly, but "
            f"{tint(ORANGE, f'{count} stretches')} match it best of all.",
            [f"d = √Σ (now − then){sup(2)}" + aside("The mismatch, over the values in a stretch."), mismatch],
            [
                Shot(sliding, 1.3, start={"slide": slides[-1]}, glide=1.3),
                Shot(sliding, 7, end={"slide": slides[np.isin(slides, case.near)][0]}, glide=0, steady=True),
            ],
            "Drag the copy yourself.",
        ),
        Beat(
            "Each stretch is one point",
            f"A stretch is {counted(space.E, 'number')}, so it can be drawn as a single dot. Stretches that match "
            f"become dots that lie close together: {tint(ORANGE, 'neighbours')}.",
            states,
            [
                Shot([*beside, stretches.loose_stretches(case)], 1.2, glide=1.2),
                Shot([*beside, whole], 3.2, glide=2.4),
            ],
        ),
        Beat(
            f"Keep the nearest {count}",
            f"Move in close, and grow a circle round {tint(BLUE, now)} until it holds {tint(ORANGE, count)}. "
            "The nearer a neighbour is, the larger its share of the vote.",
            [held, f"d = {listed}" + aside("The neighbours’ distances, nearest first.")],
            [
                Shot(near, 1.4, glide=1.4, start={"radius": radii[0]}),
                Shot(growing, 3.5, end={"radius": radii[15]}, glide=0.3, steady=True),
            ],
            "Drag the rim.",
        ),
        Beat(
            f"Follow them {onward} on",
            f"The neighbours make {tint(ORANGE, f'a {shape}, or simplex')}, which gives the method its name. We know where each "
            f"went next. The weighted average of those futures is {tint(PURPLE, 'the prediction')}.",
            [weight, averaged(trace)],
            [
                Shot([*near, triangles.triangle(case, close, trace)], 1.2),
                Shot([*beside, moved[0], triangles.triangle(case, both, trace)], 1.3, glide=1.3),
                Shot([*beside, *moved, triangles.carried(case, left, both)], 3, glide=2.4),
            ],
        ),
        Beat(
            "Lift the cover",
            f"The truth was {tint(GREEN, reading(space.y[row]))}. Simplex said {tint(PURPLE, reading(trace.prediction))}, "
            f"using no equation. How did {tint(GOLD, 'your guess')} do?",
            [misses],
            [Shot([*series(latest), *answer], 1.4, glide=1.4), Shot(revealed, 1.6, glide=1.2)],
        ),
        Beat(
            "One try proves nothing",
            f"From each {step} there are {tint(ORANGE, 'other neighbours')}. Sometimes {tint(PURPLE, 'the prediction')} lands "
            f"near {tint(GREEN, 'the truth')}, and sometimes it does not.",
            [weight, averaged_at],
            [
                Shot(roaming, 0.8, start={"focal": row}),
                Shot(roaming, 8, end={"focal": finish}, glide=0, steady=True),
            ],
            "Drag either blue handle.",
        ),
        Beat(
            "Is it any good?",
            f"Score {tint(PURPLE, f'all {fit.skill.n:,} predictions')} beside {tint(GOLD, 'simple rivals')}. {_record(fit)}",
            [
                f"mean |truth − prediction| = {tint(PURPLE, num(fit.skill.mae))}"
                + aside("The mean absolute error, or MAE.")
            ],
            [Shot([roaming[0], stretches.scores(case)], 2.5, glide=1.2)],
        ),
    ]
    dials = {
        "guess": Dial("Your guess", case.guesses, guess, [reading(each) for each in case.guesses]),
        "slide": Dial("Place of the copy", slides.tolist(), slides[-1], case.times(slides)),
        "radius": Dial("Radius", radii, radii[0], [num(each) for each in radii]),
        "focal": Dial("Focal time", focal, row, case.times(case.focal)),
    }
    return Script(
        f"How simplex forecasts {as_text(space.target)}",
        dials,
        beats,
        alt=f"A series with its latest stretch and {count} matching ones marked, beside the same stretches as "
        "neighbouring points, which move on together to give a prediction.",
        poster=4,
        notes=_notes(case),
    )


def added(terms: list[str]) -> str:
    """A sum, cut short if it is long."""
    return " + ".join(terms if len(terms) <= MOST_TERMS else [*terms[: MOST_TERMS - 1], "…"])


def _record(fit: Fit) -> str:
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
