"""Cross mapping: neighbours on the effect's manifold lit up on the cause's, convergence, lags and the test."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError, listing
from edmviz.basics.text import capital, fixed, num, when
from edmviz.results.trace import Trace
from edmviz.show.marks import NO_HEIGHT, clickable, counted, dotted, histogram, thin
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import PICTURES
from edmviz.studies.crossmap import CrossMap

ROLES = ("predicted", "second")  # The direction asked about, and its reverse.
ANSWERS = {
    "supported": "The evidence supports it",
    "doubtful": "It is doubtful, though the skill beats chance",
    "unsupported": "There is no clear evidence",
    "untestable": "It is untestable",
}


def question(result: CrossMap) -> str:
    """The direction tested."""
    return f"could {result.cause} drive {listing(result.effect)}?"


def directions(result: CrossMap) -> list[CrossMap]:
    """The result and its reverse, if it has one."""
    with suppress(DataError):
        return [result, result.reverse]
    return [result]


@PICTURES.of(CrossMap)
def overview(result: CrossMap) -> Scene:
    """Convergence and skill by lag, in both directions. Any test is folded."""
    results = directions(result)
    panels = skill_panels(results)
    alt = f"Cross-mapping skill against library size and against lag, asking: {question(result)}"
    answer = f"No test was run (ρ = {fixed(result.rho)})."
    if result.p_value is not None:
        panels.append(_test_panel(result))
        answer = f"{ANSWERS[result.evidence]} (ρ = {fixed(result.rho)}, p = {fixed(result.p_value, 3)})."
        if result.evidence in ("doubtful", "untestable"):
            answer += " The result's .sentence says why."
    if len(results) > 1:
        alt += " The reverse direction is drawn too."
    return Scene(panels, alt=alt, caption=f"{capital(question(result))} {answer}", height=350)


def skill_panels(results: Sequence[CrossMap], shown: int = 0, size: int | None = None) -> list[Panel]:
    """Skill against library size, and against lag. The titles are of `results[shown]`, as is any `size`."""
    lowest = limits(*(skill for each in results for skill in (each.table, each.lags)), pad=0)[0]
    up = Axis("skill ρ", (min(-0.3, lowest - 0.05), 1.05), formal="cross-map skill ρ")
    return [_convergence_panel(results, up, shown, size), _lag_panel(results, up, shown)]


def _curve(result: CrossMap, role: str, skill: pd.Series, label: str) -> list[Mark]:
    line, dots = dotted(role, skill.index, skill, label, size=0.8)
    return [replace(line, formal=f"{result.cause} → {listing(result.effect)}"), dots]


def _convergence_panel(results: Sequence[CrossMap], up: Axis, shown: int, size: int | None) -> Panel:
    across = limits(0, *(result.table.index for result in results), pad=0.04)
    marks = [Mark("line", "guide", across, [0, 0])]
    labels = [*map(question, results)]
    if len(results[0].null):
        labels = [f"{labels[0]} (tested)", "the reverse (not tested)"]
    for result, role, label in zip(results, ROLES, labels, strict=False):
        sizes, table = result.table.index, result.table
        shade = "interval" if role == "predicted" else role
        marks.append(Mark("band", shade, sizes, table[["lower", "upper"]], label=""))
        marks += _curve(result, role, table["rho"], label)
    rhos, name = results[shown].table["rho"], results[shown].cause
    if size:
        marks.append(Mark("points", "setting", size, rhos.loc[size], key="size"))
    title = f"Skill for {name} goes from {fixed(rhos.iloc[0])} to {fixed(rhos.iloc[-1])}"
    if len(rhos) == 1:
        title = f"With this one library size, ρ for {name} is {fixed(rhos.iloc[0])}"
    return Panel(title, Axis("library size", across), up, marks, name="convergence")


def _lag_panel(results: Sequence[CrossMap], up: Axis, shown: int) -> Panel:
    across, ends = limits(*(result.lags.index for result in results)), up.limits or (0, 1)
    marks = [
        Mark("band", "guide", [across[0], -0.5], [ends, ends]),
        Mark("text", "guide", (across[0] - 0.5) / 2, ends[0], text=["effect first"], anchor="above"),
        Mark("text", "guide", (across[1] - 0.5) / 2, ends[0], text=["cause first"], anchor="above"),
        Mark("line", "guide", across, [0, 0]),
    ]
    for result, role in zip(results, ROLES, strict=False):
        label = question(result) if len(results) > 1 else ""
        marks += _curve(result, role, result.lags, label)
    result = results[shown]
    best = result.lags.index[int(result.lags.argmax())]
    title = f"{result.cause} is best recovered at a lag of {fixed(best, 0)}"
    return Panel(title, Axis("lag from cause to effect", across, counts=True), up, marks, name="lag")


def _test_panel(result: CrossMap) -> Panel:
    ends = limits(result.null, result.rho, 0)
    counts, edges = np.histogram(result.null, 30, ends)
    top = 1.1 * counts.max()
    marks = [
        histogram("null", counts, edges, 0.9),
        Mark("line", "highlight", [result.rho] * 2, [0, top], label="observed", label_at=(result.rho, top)),
    ]
    as_good = int((np.asarray(result.null) >= result.rho).sum())
    p = f"p = {fixed(result.p_value or 0, 3)}"
    title = f"{as_good} of {len(result.null)} surrogates do as well: {p}"
    across = Axis("skill ρ, whole library", ends)
    up = Axis("surrogates", (0, top), formal="frequency", counts=True)
    return Panel(title, across, up, marks, span=2, folded=True, name="test", heading=p)


def cross_mapping(trace: Trace, results: Sequence[CrossMap], shown: int) -> Scene:
    """One estimate of the cause in the direction `results[shown]`, and the skill in every direction."""
    result, size = results[shown], len(trace.library.pool)
    effect, rho = listing(result.effect), result.table["rho"].loc[size]
    skills = [replace(panel, folded=True) for panel in skill_panels(results, shown, size)]
    panels = [_effect_panel(trace, effect), _cause_panel(trace), *skills]
    caption = (
        f"Could {result.cause} drive {effect}? With libraries of {size}, estimates like this one, for "
        f"t* = {when(trace.focal)}, have a skill of ρ = {fixed(rho)}."
    )
    alt = (
        f"Neighbours in the state space of {effect}, the same times in that of {result.cause}, and "
        "cross-mapping skill against library size and against lag."
    )
    return Scene(panels, alt=alt, caption=caption, height=320)


def _effect_panel(trace: Trace, effect: str) -> Panel:
    space = trace.library.space
    title = f"Neighbours are found in {effect}"
    if space.E == 1:
        points = np.column_stack([space.X, np.zeros(len(space.X))])
        across, up = Axis(space.names[0], limits(space.X)), NO_HEIGHT
    else:
        points, units = space.X[:, [1, 0]], space.spread(np.array([space.known_until]))[0]
        across, up = (Axis(space.names[j], limits(space.X[:, j]), unit=float(units[j])) for j in (1, 0))
    if space.E > 2:
        title += f" (2 of {space.E} axes)"
    return Panel(title, across, up, _neighbourhood(trace, points, "neighbours"), equal=space.E > 1)


def _cause_panel(trace: Trace) -> Panel:
    space, ends = trace.library.space, limits(trace.library.space.y)
    tau = max(1, space.coordinates[min(1, space.E - 1)].lag)
    points = np.column_stack([space.timeline.shift(space.y, -tau), space.y])
    others, library, *on_top = _neighbourhood(trace, points, "the same times")
    height = trace.prediction
    estimate = Mark("line", "prediction", ends, [height] * 2, label="estimate", label_at=(ends[0], height))
    marks = [others, library, estimate, *on_top]
    before = f"{space.symbol(space.target)}, {counted(tau, 'step')} earlier"
    title = f"They put {space.target} at {num(height)}; it was {num(space.y[trace.row])}"
    return Panel(title, Axis(before, ends), Axis(space.outcome_name, ends), marks, equal=True)


def _neighbourhood(trace: Trace, points: Floats, label: str) -> list[Mark]:
    timeline, pool = trace.library.space.timeline, trace.library.pool
    others = thin(np.setdiff1d(np.flatnonzero(trace.library.space.usable), pool), 1000)
    pool = thin(pool, 1000)
    return [
        clickable(Mark("points", "path", *points[others].T), timeline, others),
        clickable(Mark("points", "library", *points[pool].T, size=0.7), timeline, pool),
        Mark("points", "focal", *points[[trace.row]].T, size=1.3),
        Mark("points", "neighbour", *points[trace.rows].T, label=label, size=0.9),
    ]
