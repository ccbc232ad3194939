"""A hierarchical GP: each group's curve beside the others', and what borrowing from them is worth."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Ints
from edmviz.basics.checks import one_of
from edmviz.basics.text import fixed, num, when
from edmviz.results.responses import Curve, Responses, response
from edmviz.show.marks import clickable, counted, evenly, unnamed
from edmviz.show.scene import Axis, Mark, Panel, Scene, broken, limits
from edmviz.show.views import PICTURES

from .picture import FLAT, relevance

BAND = "The 90% band is doubt about the curve, and leaves out the noise."
GRID = 80
MOST_CURVES = 30  # Of other groups, in the background.


@PICTURES.of(Responses)
def conditional_responses(responses: Responses, *, group: Hashable = None) -> Scene:
    """A panel for each coordinate, the most relevant first. One `group` is in colour: by default, the first."""
    space, phi = responses.space, relevance(responses.posterior)
    name = next(iter(responses.groups)) if group is None else one_of("group", group, responses.groups)
    drawn = {}
    for along in np.argsort(-phi, kind="stable").tolist():
        own = responses.curve(responses.groups[name], along, GRID)
        drawn[along] = [_other_curves(responses, name, along), *_own_curve(own, name)]
    up = Axis(space.outcome_name, limits(*(mark.y for marks in drawn.values() for mark in marks), pad=0.1))
    panels = []
    for place, (along, marks) in enumerate(drawn.items()):
        across = Axis(space.names[along], limits(*(mark.x for mark in marks), pad=0.03))
        title = f"The response to {across.label} (φ = {fixed(phi[along])})"
        if phi[along] < FLAT:
            title = f"{across.label} is all but ignored"
        if place:
            marks = unnamed(marks)
        panels.append(Panel(title, across, up, marks, folded=place >= 2, name=across.label))
    caption = f"The groups' dynamics have a similarity of {fixed(responses.posterior.similarity)}. "
    if space.E > 1:
        caption += "In each panel the other coordinates are held at their means. "
    alt = f"Each group's predicted {up.label} against each coordinate, with a band for {when(name)}."
    return Scene(panels, alt=alt, caption=caption + BAND, height=350)


def _own_curve(curve: Curve, name: Hashable) -> list[Mark]:
    x, top = curve.x, (float(curve.x[curve.mean.argmax()]), float(curve.mean.max()))
    return [
        Mark("band", "interval", x, np.column_stack([curve.lower, curve.upper]), label=""),
        Mark("line", "prediction", x, curve.mean, label=when(name), label_at=top, key="curve", size=1.5),
    ]


def _other_curves(responses: Responses, name: Hashable, along: int) -> Mark:
    others = [other for other in responses.groups if other != name]
    places = evenly(np.array([responses.groups[other] for other in others]), MOST_CURVES)
    curves = [responses.curve(place, along, GRID) for place in places]
    label = when(others[0]) if len(others) == 1 else "other groups"
    x, y = broken([each.x for each in curves]), broken([each.mean for each in curves])
    return Mark("line", "library", x, y, label=label, key="others")


def borrowing_panel(responses: Responses, name: Hashable, along: int) -> Panel:
    """One group's curve across the range of all the groups, with its own points and those it borrows."""
    space, group = responses.space, responses.groups[name]
    model, rows = responses.posterior.for_group(group), np.flatnonzero(space.usable)
    ends = limits(space.X[rows, along], pad=0.04)
    band, curve = _own_curve(response(model, along, np.linspace(*ends, GRID)), name)

    def points(role: str, these: Ints, label: str, size: float) -> Mark:
        mark = Mark("points", role, space.X[these, along], space.y[these], label=label, size=size)
        return clickable(mark, space.timeline, these)

    own, borrowed = rows[model.member == group], rows[model.member != group]
    marks = [
        band,
        points("library", borrowed, "other groups", 0.45 + 0.55 * model.similarity),
        replace(curve, label="its curve", label_at=None),
        points("data", own, when(name), 1.9 if len(own) < 60 else 1.2),
    ]
    lent = f"borrows from {len(borrowed)} more" if model.similarity else "borrows nothing"
    title = f"{when(name)} has {counted(len(own), 'point')} of its own, and {lent}"
    heights = limits(space.y[rows], pad=0.15)
    return Panel(title, Axis(space.names[along], ends), Axis(space.outcome_name, heights), marks, span=3)


def error_panel(
    errors: dict[float, float], source: str, fitted: float, now: float, target: Hashable
) -> Panel:
    """The held-out error at each similarity, with the fit's own (called `source`) and the one on show marked."""
    top = 1.2 * max(errors.values()) or 1
    stalk = [fitted, fitted], [0, errors[fitted]]
    marks = [
        Mark("line", "guide", *stalk, label=source, label_at=(fitted, 0.1 * top)),
        Mark("line", "predicted", list(errors), list(errors.values()), label=""),
        Mark("points", "setting", now, errors[now]),
    ]
    across = Axis("similarity", (-0.08, 1.08), ticks={0.0: "0\nseparate", 0.5: "0.5", 1.0: "1\nidentical"})
    title = f"Over all groups, the error is {num(errors[now])}"
    return Panel(title, across, Axis(f"held-out MAE of {target}", (0, top)), marks, span=2)
