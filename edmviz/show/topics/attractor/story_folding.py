"""The beats in which a series folds into its attractor: pins, axes, τ, and a third pin if there is one."""

from functools import partial
from itertools import pairwise

import numpy as np

from edmviz.show.marks import counted
from edmviz.show.player.script import FLAT, Beat, Dial, Layer, Shot, Words
from edmviz.show.player.shapes import WHOLE
from edmviz.show.player.words import COMMA, aside, sub, tint
from edmviz.show.theme import BLUE, ORANGE

from .story_fold import Fold
from .story_layers import PINS, comet, direction, frame, gap, legs, loose_legs, pins, strands, trail

SIDEWAYS = (62.0, 24.0)


def fold_dials(fold: Fold, t: int) -> dict[str, Dial]:
    """The time, which starts at `t`, and the gap between the pins."""
    gaps = [counted(tau or 1, fold.unit) for tau in fold.taus]
    return {
        "t": Dial("Now", fold.steps.tolist(), t, fold.times),
        "fold": Dial("Gap between the pins, τ", fold.at_each_gap, fold, gaps),
    }


def value_now(t: int, fold: Fold) -> str:
    """The value under the first pin."""
    return tint(BLUE, f"N{sub(fold.times[t])} = {fold.reading(0, t)}")


def formula(fold: Fold, count: int = 2) -> str:
    """The state, in symbols."""
    names = fold.space.names if fold.tau is None else [f"N{sub(lag)}" for lag in ("t", "t−τ", "t−2τ")]
    terms = [tint(PINS[j], names[j]) for j in range(count)]
    return f"𝐱{sub('t')} = ({', '.join(terms)})" + aside("The state: one number from each pin.")


def in_numbers(t: int, fold: Fold, count: int = 2) -> str:
    """The state on show."""
    terms = [tint(PINS[j], fold.reading(j, t)) for j in range(count)]
    spacing = "" if fold.tau is None else aside(f"τ = {counted(fold.tau, fold.unit)}")
    return f"𝐱{sub(fold.times[t])} = ({COMMA.join(terms)}){spacing}"


def folding(fold: Fold) -> list[Beat]:
    """All the beats, starting from this fold."""
    complete, swing = fold.complete.tolist(), fold.telling_moment()
    later = complete[min(complete.index(swing) + fold.visible // 2, len(complete) - 1)]
    now, before = (tint(PINS[j], fold.pin_name(j)) for j in (0, 1))
    maths: list[Words] = [formula(fold), in_numbers]
    reading: list[Layer] = [partial(pins, place=WHOLE), direction]
    drawing: list[Layer] = [pins, frame, partial(trail, since=swing), partial(comet, since=swing), legs]
    beats = [
        Beat(
            "Read it with two pins",
            f"One value cannot say where things are heading. Two say much more: {now} and {before}.",
            maths,
            [
                Shot(reading, 1.3, start={"t": complete[0], "fold": fold}, glide=1.3, view=FLAT),
                Shot(reading, 3.5, end={"t": swing}, glide=0),
            ],
            "Drag the pins along.",
        ),
        Beat(
            "Two heights make one point",
            f"Plot {before} across, and {now} up. As the pins slide on, the point leaves a trail. The series "
            "folds into a shape that it keeps coming back to: its attractor.",
            maths,
            [
                Shot([pins, frame, loose_legs], 1.1, start={"t": swing}, glide=1.1),
                Shot([pins, frame, legs], 2.2, glide=1.6),
                Shot(drawing, 4.5, end={"t": later}, glide=0.2, steady=True),
                Shot(drawing, 4.5, end={"t": complete[-1]}, glide=0),
                Shot([pins, frame, trail, comet, legs], 0.8),
            ],
            "Drag the pins along.",
        ),
    ]
    if len(fold.taus) > 1:
        beats.append(the_gap(fold, later))
    if fold.count == 3:
        beats.append(third_pin(fold))
    return beats


def the_gap(fold: Fold, near: int) -> Beat:
    """τ goes to its narrowest, to its widest, and home. The pins stand as `near` that stop as they can."""
    narrowest, *_, widest = fold.at_each_gap
    layers: list[Layer] = [partial(pins, drags="fold"), gap, frame, trail, legs]
    shots = [Shot(layers, 1, start={"t": int(widest.complete[np.abs(widest.complete - near).argmin()])})]
    for before, after in pairwise([fold, narrowest, widest, fold]):
        if after is not before:
            shots += [Shot(layers, 2, end={"fold": after}, glide=0), Shot(layers, 0.9, glide=0)]
    return Beat(
        "The gap sets the shape",
        "The gap between the pins is τ (tau). Too small, and they read much the same value: the shape flattens, "
        "until rising looks like falling. Too large, and it tangles.",
        [formula(fold), in_numbers],
        shots,
        "Drag the pins apart.",
    )


def third_pin(fold: Fold) -> Beat:
    """Two moments that look alike with two pins, and not with three."""
    pair, faint = fold.false_neighbours(), partial(trail, faint=True)
    flat: list[Layer] = [frame, faint, strands(fold, pair, 2)]
    solid: list[Layer] = [partial(frame, count=3), partial(faint, count=3), strands(fold, pair, 3)]
    two, three = partial(pins, drags=None), partial(pins, count=3, drags=None)
    return Beat(
        "A third pin tells look-alikes apart",
        f"Where the path crosses itself, {tint(BLUE, 'one moment')} looks like {tint(ORANGE, 'another')} that got "
        f"there by a different route. The pin for {tint(PINS[2], fold.pin_name(2))} adds depth, and parts them.",
        [formula(fold, 3) + aside("The number of pins is called E."), partial(in_numbers, count=3)],
        [
            Shot([two, *flat], 3, start={"t": pair[0], "fold": fold}),
            Shot([three, *flat], 1.2),
            Shot([three, *solid], 4, view=SIDEWAYS, glide=2.5),
        ],
        "Drag the shape to turn it.",
    )
