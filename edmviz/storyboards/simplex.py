"""Simplex projection: matching stretches become neighbours, and the neighbours carry the forecast."""

from typing import Any

import numpy as np

from ..core.arrays import Ints
from ..core.errors import DataError
from ..core.fit import Fit
from ..core.space import Space
from ..core.text import num
from ..core.trace import Trace
from ..player.script import Beat, Dial, Layer, Script, Shot
from ..player.shapes import LEFT, WHOLE, Panel
from ..player.words import COMMA, as_text, aside, sub, sup, tint
from ..theme import BLUE, GOLD, GREEN, ORANGE, PURPLE
from .common import MOST_DOTS, about_the_data, counted, evenly, is_logged, read_off
from .neighbourhood import Neighbourhood

MOST_TERMS = 5  # Written out in a sum.
NUMBERS = {1: "one", 2: "two", 3: "three", 4: "four", 5: "five", 6: "six"}


def focal_row(fit: Fit, t: Any) -> int:
    """The row for `t`. By default, whichever of the latest few lies furthest from the crowd."""
    if t is not None:
        row = int(fit.library.at(t).focal[0])
        if not fit.space.usable[row]:
            raise DataError(
                f"What followed t={t!r} is unknown, so it cannot be uncovered. Pick an earlier t."
            )
        return row
    return out_of_the_crowd(fit.space, fit.library.focal[-12:])


def out_of_the_crowd(space: Space, rows: Ints) -> int:
    """Whichever of the rows lies furthest from the middle, where its neighbours can be told apart."""
    values = space.X[:, 0]
    return int(rows[np.argmax(np.abs(values[rows] - np.nanmedian(values)))])


def script(fit: Fit, t: Any = None) -> Script:
    """One prediction of a simplex fit, from focal time `t`, and then all the others."""
    layers = Neighbourhood(fit, focal_row(fit, t))
    space, row, step = layers.space, layers.row, layers.unit
    trace, count = layers.trace(row), NUMBERS.get(len(layers.near), str(len(layers.near)))
    now, then = layers.times(np.array([row]))[0], as_text(layers.time_predicted(row))
    shape = "triangle" if len(layers.near) == 3 else "cluster"

    library = trace.library.rows()
    slides = np.union1d(np.intersect1d(library, layers.strip.rows), layers.near[:8])
    slides = slides[~np.isnan(layers.strip.x[slides + layers.offsets[0]])]
    apart = layers.distances(library)
    last = float(trace.distances[-1])
    beyond = float(apart[apart > last * (1 + 1e-9)].min(initial=2 * last or apart.max() or 1))
    enough = min(
        (last + beyond) / 2, 1.1 * last or np.inf
    )  # Past the last neighbour, short of the next point.
    radii = (enough * np.arange(0, 25) / 15).tolist()
    guess = min(layers.guesses, key=lambda each: abs(each - np.nan_to_num(layers.series[row])))

    def reading(value: float) -> str:
        return read_off(space, space.target, value)

    def state(colour: str, of: int) -> str:
        return tint(colour, f"({COMMA.join(map(num, space.X[of]))})")

    def guessing(guess: float) -> str:
        return f"{tint(BLUE, f'N{sub(now)} = {reading(layers.series[row])}')},  " + tint(
            GOLD, f"N{sub(then)} = {reading(guess)} ?"
        )

    def mismatch(slide: int) -> str:
        gaps = (space.X[row] - space.X[slide]) / trace.library.spread[0]
        squares = added([f"{num(abs(gap))}{sup(2)}" for gap in gaps])
        colour = ORANGE if slide in layers.near else BLUE
        return f"d{sub(layers.times(np.array([slide]))[0])} = √({squares}) = {tint(colour, num(np.linalg.norm(gaps)))}"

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
        return f"N̂{sub(as_text(layers.time_predicted(trace.row)))} = {added(terms)} = {tint(PURPLE, num(trace.prediction))}"

    def averaged_at(focal: int) -> str:
        return averaged(layers.trace(focal)) + aside(f"What happened: {num(space.y[focal])}.")

    def series(paper: Panel, covered: bool = True) -> list[Layer]:
        return [layers.record(paper, covered=covered, ends=not covered), layers.present(paper)]

    lately, left, latest = layers.paper(WHOLE, 24), layers.paper(LEFT), layers.paper(LEFT, 9)
    beside = [*series(left), layers.matches]
    whole, close, both = layers.points(layers.room), layers.close_up(), layers.close_up(moved=True)
    near = [*beside, layers.points(close)]
    asking, sliding = (
        [*series(lately), layers.guessed(lately)],
        [*series(layers.paper(WHOLE)), layers.sliding(slides)],
    )
    growing, moved = [*near, layers.circle(close)], [layers.points(both), layers.triangle(both, moved=True)]
    answer = [*moved, layers.carried(latest, both)]
    roaming = [layers.record(left, covered=False), layers.anywhere]
    focal = layers.focal.tolist()
    steps_away = np.abs(np.arange(len(focal)) - focal.index(row))
    finish = out_of_the_crowd(
        space, layers.focal[(steps_away <= 15) & (steps_away >= min(8, steps_away.max()))]
    )
    listed = ", ".join(tint(ORANGE, num(each)) for each in trace.distances[:MOST_TERMS])
    weight = f"{tint(ORANGE, 'w' + sub('i'))} ∝ exp(−d{sub('i')} / d{sub(1)})" + aside(
        "The weights add up to 1."
    )
    beats = [
        Beat(
            "What happens next?",
            f"It is {tint(BLUE, now)}, and the answer is hidden. What will {as_text(space.symbol(space.target))} be in {then}?",
            [guessing],
            [Shot(asking, 1.5)],
            "Drag in your guess, then press Play.",
        ),
        Beat(
            "When did it last look like this?" if layers.past_only else "When else did it look like this?",
            f"Slide {tint(BLUE, 'the latest stretch')} along the record. Mostly it fits badly, but "
            f"{tint(ORANGE, f'{count} stretches')} match it best of all.",
            [f"d = √Σ (now − then){sup(2)}" + aside("The mismatch, over the values in a stretch."), mismatch],
            [
                Shot(sliding, 1.3, start={"slide": slides[-1]}, glide=1.3),
                Shot(sliding, 7, end={"slide": slides[0]}, glide=0, steady=True),
            ],
            "Drag the copy yourself.",
        ),
        Beat(
            "Each stretch is one point",
            f"A stretch is {counted(space.E, 'number')}, so it can be drawn as a single dot. Stretches that match "
            f"become dots that lie close together: {tint(ORANGE, 'neighbours')}.",
            [f"𝐱{sub(now)} = {state(BLUE, row)}"]
            + [
                f"𝐱{sub(name)} = {state(ORANGE, each)}"
                for each, name in zip(layers.near[:3], layers.times(layers.near[:3]), strict=True)
            ],
            [Shot([*beside, layers.loose_stretches], 1.2, glide=1.2), Shot([*beside, whole], 3.2, glide=2.4)],
        ),
        Beat(
            f"Keep the nearest {count}",
            f"Move in close, and grow a circle round {tint(BLUE, now)} until it holds {tint(ORANGE, count)}. "
            "The nearer a neighbour is, the more it will count.",
            [held, f"d = {listed}" + aside("The neighbours’ distances, nearest first.")],
            [
                Shot(near, 1.4, glide=1.4, start={"radius": radii[0]}),
                Shot(growing, 3.5, end={"radius": radii[15]}, glide=0.3, steady=True),
            ],
            "Drag the rim.",
        ),
        Beat(
            "Follow them one step on"
            if space.horizon == 1
            else f"Follow them {counted(space.horizon, step)} on",
            f"We know where the {tint(ORANGE, f'{shape} of neighbours')} went next. It carries the present with it, to "
            f"{tint(PURPLE, 'the prediction')}: the weighted average of their futures.",
            [weight, averaged(trace)],
            [
                Shot([*near, layers.triangle(close, moved=False)], 1.2),
                Shot([*beside, moved[0], layers.triangle(both, moved=False)], 1.3, glide=1.3),
                Shot([*beside, *moved, layers.carried(left, both)], 3, glide=2.4),
            ],
        ),
        Beat(
            "Lift the cover",
            f"{tint(GREEN, f'The truth was {reading(space.y[row])}')}. {tint(PURPLE, f'Simplex said {reading(trace.prediction)}')}, "
            f"using no equation. How did {tint(GOLD, 'your guess')} do?",
            [misses],
            [
                Shot([*series(latest), *answer], 1.4, glide=1.4),
                Shot([*series(latest, covered=False), *answer, layers.uncovered(latest)], 1.6, glide=1.2),
            ],
        ),
        Beat(
            "One try proves nothing",
            f"Do the same from every {step}, and compare {tint(PURPLE, 'prediction')} with {tint(GREEN, 'truth')}. "
            + _record(fit),
            [weight, averaged_at],
            [
                Shot(roaming, 0.8, start={"focal": row}),
                Shot(roaming, 8, end={"focal": finish}, glide=0, steady=True),
            ],
            "Drag either blue handle.",
        ),
    ]
    dials = {
        "guess": Dial("Your guess", layers.guesses, guess, [reading(each) for each in layers.guesses]),
        "slide": Dial("Place of the copy", slides.tolist(), slides[-1], layers.times(slides)),
        "radius": Dial("Radius", radii, radii[0], [num(each) for each in radii]),
        "focal": Dial("Focal time", focal, row, layers.times(layers.focal)),
    }
    return Script(
        f"How simplex forecasts {as_text(space.target)}",
        dials,
        beats,
        alt=f"A series with its latest stretch and {count} matching ones marked, beside the same stretches as "
        "neighbouring points, which move on together to give a prediction.",
        poster=4,
        notes=_notes(layers),
    )


def added(terms: list[str]) -> str:
    """A sum, cut short if it is long."""
    return " + ".join(terms if len(terms) <= MOST_TERMS else [*terms[: MOST_TERMS - 1], "…"])


def _record(fit: Fit) -> str:
    errors = fit.baselines["mae"]
    rival = {"linear AR": "linear regression"}.get(errors.idxmin(), f"the {errors.idxmin()}")
    return (
        f"Over {fit.skill.n:,} tries simplex misses by {num(fit.skill.mae)} on average, and the best simple rival, "
        f"{rival}, by {num(errors.min())}."
    )


def _notes(layers: Neighbourhood) -> list[str]:
    space, fit = layers.space, layers.fit
    notes = about_the_data(space)
    if layers.past_only:
        notes.append("Each prediction uses only its own past.")
    else:
        notes.append(f"Tested by {fit.cv}, so a neighbour may come from a later time.")
    if space.symbol(space.target) != str(space.target):
        notes.append(f"The average misses are in the units of {as_text(space.target)}.")
    if space.E > 2:
        notes.append(
            f"Only 2 of the {space.E} coordinates are drawn, so a dot that looks near may not be a neighbour."
        )
    if len({column for column, _ in space.coordinates} | {space.target}) > 1:
        notes.append("The stretches show only the target; the other columns count towards a match too.")
    if len(layers.strip.rows) < len(space.timeline):
        notes.append(f"The series shows {len(layers.strip.rows):,} of its {len(space.timeline):,} times.")
    if len(fit.library.pool) > MOST_DOTS:
        notes.append(
            f"{len(evenly(fit.library.pool, MOST_DOTS)):,} of the {len(fit.library.pool):,} states are drawn."
        )
    return notes
