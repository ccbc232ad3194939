"""What the cross mapping story says. Every heading is chosen by a measurement, and the last by the verdict."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from edmviz.basics.errors import listing
from edmviz.basics.text import fixed
from edmviz.core.simplex import Simplex
from edmviz.inputs.cv import DEFAULT
from edmviz.show.marks import counted
from edmviz.show.player.axes import is_logged, meaning_of, time_names, zeros_and_gaps
from edmviz.show.player.words import as_text, tint
from edmviz.show.theme import BLUE, ORANGE, PURPLE, TEAL

from .story_bridges import Bridge
from .story_numbers import Crossing, plain_correlation
from .story_sides import CROWDED, Side

LONGEST_NAME = 20  # Two names must fit on one line of a phone.
TIGHT, LOOSE = 0.4, 0.8  # The neighbours' distance, as a share of chance's.
GOOD, SOME = 0.7, 0.2  # In ρ. No verdict is "supported" with less than some skill.
SAMPLED = (
    "ρ scores every estimate, shown or not. Each curve is a mean over random libraries, 90% of which lie in its "
    "band; the dots follow just one."
)
VERDICTS = {
    "supported": "Evidence that",
    "doubtful": "It is doubtful that",
    "unsupported": "No clear evidence that",
    "untestable": "It is untestable whether",
}


class Caption(NamedTuple):
    """A beat's heading, and its sentence or two."""

    title: str
    sentence: str


def brief_names(cause: Hashable, effects: Sequence[Hashable]) -> tuple[str, str]:
    """Names that fit the picture and still differ. A long one loses its middle, since its end often tells."""
    names = [as_text(cause), as_text(listing(effects))]
    first, second = (name if len(name) <= LONGEST_NAME else f"{name[:11]}…{name[-8:]}" for name in names)
    return (first, second) if first != second else ("the cause", "the effect")


def named(side: Side) -> str:
    """A series' name, in its colour."""
    return tint(side.colour, side.name)


def gathering(crossing: Crossing) -> str:
    """What the neighbours do on the other shape. Where there is skill, they are not said to scatter."""
    spread, rho = crossing.spread(crossing.near), crossing.result.rho
    if spread < TIGHT and rho >= SOME:
        return "huddle"
    return "gather loosely" if spread < LOOSE or rho >= SOME else "scatter"


def closer(spread: float) -> str:
    """A spread, as a comparison with chance."""
    return "no closer" if spread > 0.995 else f"{min(1 - spread, 0.99):.0%} closer"


def _landing(bridge: Bridge) -> str:
    where = f"In {named(bridge.target)}, {bridge.delay}," if bridge.delay else f"In {named(bridge.target)}"
    spread = bridge.crossing.spread(bridge.crossing.near)
    return f"{where} they land {closer(spread)} to it than {_chance(bridge)}, on average."


def _within(bridge: Bridge, verb: str) -> str:
    """A small group's moments may scatter all over that group, and still look close on the pooled shape."""
    return " within groups" if verb == "scatter" and bridge.strip.timeline.groups is not None else ""


def _chance(bridge: Bridge) -> str:
    return "random ones" if bridge.strip.timeline.groups is None else "random ones of the same group"


def two_series(asked: Bridge) -> Caption:
    """Their plain correlation, and the question."""
    rho = plain_correlation(asked.source.folded, asked.target.folded)
    question = f"Could {named(asked.target)} drive {named(asked.source)}?"
    if np.isnan(rho):
        return Caption("Two series, counted at different times", question)
    if abs(rho) < 0.2:
        title, doubt = "Two series, hardly correlated", "That does not rule out a link."
    else:
        title = "Two series, loosely correlated" if abs(rho) < 0.6 else "Two series, strongly correlated"
        doubt = "That cannot say which drives which, or whether either does."
    return Caption(title, f"Over the whole record their correlation is {fixed(rho)}. {doubt} {question}")


def two_shapes(asked: Bridge) -> Caption:
    """How a series becomes a shape."""
    link = f"{tint(BLUE, f'the same {asked.moment}')} can be found on both shapes"
    if asked.delay:
        one = tint(BLUE, f"any {asked.moment}")
        link = f"{one} of {named(asked.source)} can be paired with {named(asked.target)} {asked.delay}"
    sentence = f"Plot each value, up, against an earlier one, across. Every dot has a date, so {link}."
    return Caption("Each folds into its own shape", sentence)


def one_way(asked: Bridge) -> Caption:
    """The effect's neighbours, on the cause's shape."""
    crossing, effect, cause = asked.crossing, named(asked.source), named(asked.target)
    verb, moral = gathering(crossing), ""
    if crossing.result.evidence == "supported":
        moral = f" So there is a record of {cause} in {effect}."
    elif verb != "scatter":
        moral = " That alone does not show a cause."
    return Caption(
        f"Neighbours in {asked.source.name} {verb} in {asked.target.name}{_within(asked, verb)}",
        f"Take {tint(BLUE, f'one {asked.moment}')}, and {tint(ORANGE, f'the {crossing.count} others')} when {effect} "
        f"looked most like it. {_landing(asked)}{moral}",
    )


def other_way(asked: Bridge, reverse: Bridge) -> Caption:
    """The cause's neighbours, on the effect's shape."""
    crossing, cause, effect = reverse.crossing, named(reverse.source), named(reverse.target)
    verb, moral = gathering(crossing), f"So there is little or no record of {effect} in {cause}."
    if verb != "scatter":
        moral = "A link this way can do that. So can strong forcing, or a shared driver."
    too = " too" if verb == gathering(asked.crossing) else ""
    return Caption(
        f"The other way, they {verb}{_within(reverse, verb)}{too}",
        f"Now take {tint(BLUE, f'one {asked.moment}')} and its {tint(ORANGE, 'neighbours')} in {cause}. "
        f"{_landing(reverse)} {moral}",
    )


def more_data(asked: Bridge) -> Caption:
    """Whether a larger library tightens the huddle."""
    crossing, verb = asked.crossing, gathering(asked.crossing)
    sizes = list(crossing.growing)
    before, after = (crossing.spread(crossing.growing[size]) for size in (sizes[0], sizes[-1]))
    if verb == "scatter":
        title = f"With more data, they still scatter{_within(asked, verb)}"
    elif after < 0.8 * before:
        title = "More data, a tighter huddle" if verb == "huddle" else "More data draw them closer"
    elif after < before - 0.02:
        title = "More data draw them a little closer"
    else:
        title = "More data draw them no closer"
    return Caption(
        title,
        f"With a {tint(BLUE, 'library')} of {counted(sizes[0], asked.moment)} to search, the {tint(ORANGE, 'neighbours')} "
        f"land {closer(before)} in {named(asked.target)} than {_chance(asked)}. With {sizes[-1]:,}, they land {closer(after)}.",
    )


def redrawn(bridges: Sequence[Bridge]) -> Caption:
    """How well each series is estimated from the other."""
    asked, result = bridges[0], bridges[0].crossing.result
    cause, effect, method = asked.target, asked.source, result.fit.method
    can = "roughly redraws" if result.rho < GOOD else "redraws"
    if result.rho < SOME:
        can = "cannot redraw"
    estimate = tint(PURPLE, "estimate")
    how = f"Use {method} to {estimate} {named(cause)} from each point on the shape of {named(effect)}."
    if isinstance(method, Simplex):
        how = f"To {estimate} {named(cause)}, average it over the nearest few neighbours in {named(effect)}."
    skill = f"The skill ρ is the estimates’ correlation with the truth: {fixed(result.rho)}"
    if len(bridges) > 1:
        skill += f", and {fixed(bridges[1].crossing.result.rho)} the other way"
    return Caption(f"The history of {effect.name} {can} {cause.name}", f"{how} {skill}.")


def verdict(bridges: Sequence[Bridge]) -> Caption:
    """The result's own verdict, with the ends of each curve."""

    def course(bridge: Bridge, colour: str) -> str:
        rhos = bridge.crossing.skill["rho"]
        ends = f"goes from {fixed(rhos.iloc[0])} to" if len(rhos) > 1 else "is"
        return f"{tint(colour, f'skill for {bridge.target.name}')} {ends} {fixed(rhos.iloc[-1])}"

    asked, result = bridges[0], bridges[0].crossing.result
    opening = "No test was run of whether" if result.p_value is None else VERDICTS[result.evidence]
    library = "As the library grows" if len(asked.crossing.skill) > 1 else "With the whole library"
    sentence = f"{library}, {course(asked, PURPLE)}"
    sentence += "." if result.p_value is None else f" (p = {fixed(result.p_value, 3)})."
    if len(bridges) > 1:
        sentence += f" The other way, which was not tested, {course(bridges[1], TEAL)}."
    return Caption(f"{opening} {asked.target.name} drives {asked.source.name}", sentence)


def last_hint(bridges: Sequence[Bridge]) -> str:
    """Where to turn after the verdict."""
    result = bridges[0].crossing.result
    if result.p_value is not None and result.evidence in ("doubtful", "untestable"):
        return "The note below says why."
    if len(bridges) > 1 and bridges[1].crossing.result.rho >= SOME:
        return "To test that way, swap cause= and effect=."
    return "Drag the blue handle." if len(bridges[0].crossing.skill) > 1 else ""


def left_out(asked: Bridge) -> list[str]:
    """What was done to the data, and what the picture does not show."""
    crossing, rows = asked.crossing, asked.strip.rows
    space, result, notes = crossing.library.space, crossing.result, []
    for column in (crossing.target.column, crossing.source.column):
        if is_logged(space, column):
            notes.append(f"The axes of {as_text(column)} are on a log scale.")
        elif (meaning := meaning_of(space, column)) != as_text(column):
            notes.append(f"What is drawn is {meaning}.")
    notes += zeros_and_gaps(space)
    if space.E == 1:
        notes.append(
            "With E = 1, neighbours are found by height alone; the earlier value only makes a shape."
        )
    elif space.E > 2 or len(result.effect) > 1:
        notes.append(
            f"Neighbours are nearest in all {space.E} coordinates, so they may not look nearest here."
        )
    if result.fit.cv != DEFAULT:
        notes.append(f"Neighbours are sought only among the times allowed by {as_text(result.fit.cv)}.")
    if len(rows) < len(space.timeline):
        first, last = time_names(space.timeline, rows[[0, -1]])
        notes.append(
            f"The series are shown from {first} to {last}: {len(rows)} of {len(space.timeline):,} times."
        )
    if space.timeline.groups is not None:
        notes.append("The shapes pool the groups. Correlation, skill and chance are measured within them.")
    if np.isfinite(crossing.here[0]).sum() > CROWDED:
        notes.append("The shapes’ dots are thinned, but neighbours are sought among them all.")
    return [*notes, SAMPLED]
