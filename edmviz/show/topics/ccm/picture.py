"""Cross mapping: neighbours on the effect's manifold lit up on the cause's, convergence, lags and the test."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError, listing
from edmviz.basics.text import fixed, num, when
from edmviz.core.trace import Trace
from edmviz.show.marks import NO_HEIGHT, counted, histogram, hover, thin
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import PICTURES
from edmviz.studies.crossmap import CrossMap

ROLES = ("predicted", "second")  # One for each direction.


def question(result: CrossMap) -> str:
    """The direction tested."""
    return f"does {result.cause} drive {listing(result.effect)}?"


def lag_skill(result: CrossMap) -> pd.Series:
    """The skill at lags either side of zero and of the one tested; NaN where the series is too short."""
    lag = -result.fit.space.horizon
    lags = np.linspace(min(-4, lag - 2), max(4, lag + 2), 25).round().astype(int)
    skill = pd.Series(np.nan, sorted({lag, 0, *lags.tolist()}))
    for each in skill.index.tolist():
        with suppress(DataError):
            skill[each] = result.by_lag([each]).iloc[0]
    return skill


@PICTURES.of(CrossMap)
def overview(result: CrossMap) -> Scene:
    """Convergence, skill by lag and, if it was run, the test.

    Beside a test the lags are folded away, unless they put the effect before its cause.
    """
    by_lag = lag_skill(result)
    ends = skill_limits(result.table, by_lag)
    panels = [convergence_panel([result], ends), lag_panel([result], [by_lag], ends)]
    alt = f"Cross-mapping skill against library size and against lag, asking: {question(result)}"
    if len(result.null):
        panels[1] = replace(panels[1], folded=best_lag(by_lag) >= 0)
        panels.append(_test_panel(result))
        alt += " A histogram sets that skill among its surrogates'."
    return Scene(panels, alt=alt, caption=result.sentence, columns=len(panels), height=320)


def best_lag(skill: pd.Series) -> int:
    """The lag at which `lag_skill` is highest."""
    return int(skill.index[int(skill.argmax())])


def skill_limits(*skills: pd.DataFrame | pd.Series) -> tuple[float, float]:
    """Limits for ρ, from a little below zero or the lowest of `skills`, to 1."""
    return min(-0.3, limits(*skills, pad=0)[0] - 0.05), 1.05


def convergence_panel(
    results: Sequence[CrossMap], ends: tuple[float, float], shown: int = 0, size: int | None = None
) -> Panel:
    """Skill against library size in each direction. The title is of `results[shown]`, as is any `size`."""
    across = limits(0, *(result.table.index for result in results), pad=0.04)
    marks = [Mark("line", "guide", across, [0, 0])]
    for result, role in zip(results, ROLES, strict=False):
        sizes, table = result.table.index, result.table
        shade = "interval" if role == "predicted" else role
        marks += [
            Mark("band", shade, sizes, table[["lower", "upper"]], label=""),
            Mark("line", role, sizes, table["rho"], label=question(result)),
            Mark("points", role, sizes, table["rho"], label="", size=0.8),
        ]
    rhos = results[shown].table["rho"]
    if size:
        marks.append(Mark("points", "setting", size, rhos.loc[size], key="size"))
    title = f"With more data, ρ goes from {fixed(rhos.iloc[0])} to {fixed(rhos.iloc[-1])}"
    if len(rhos) == 1:
        title = f"With this one library size, ρ = {fixed(rhos.iloc[0])}"
    return Panel(title, Axis("library size", across), Axis("skill ρ", ends), marks)


def lag_panel(
    results: Sequence[CrossMap], skills: Sequence[pd.Series], ends: tuple[float, float], shown: int = 0
) -> Panel:
    """Whole-library skill against the lag from cause to effect. The title is of `results[shown]`."""
    across = limits(*(skill.index for skill in skills))
    marks = [
        Mark("band", "guide", [across[0], -0.5], [ends, ends]),
        Mark("text", "guide", (across[0] - 0.5) / 2, ends[0], text=["effect first"], anchor="above"),
        Mark("line", "guide", across, [0, 0]),
    ]
    for result, skill, role in zip(results, skills, ROLES, strict=False):
        marks += [
            Mark("line", role, skill.index, skill, label=question(result) if len(results) > 1 else ""),
            Mark("points", role, skill.index, skill, label="", size=0.8),
        ]
    best, cause = best_lag(skills[shown]), results[shown].cause
    title = f"{cause} is best recovered at a lag of {fixed(best, 0)}"
    return Panel(title, Axis("lag from cause to effect", across), Axis("skill ρ", ends), marks)


def _test_panel(result: CrossMap) -> Panel:
    ends = limits(result.null, result.rho, 0)
    counts, edges = np.histogram(result.null, 30, ends)
    top = 1.1 * counts.max()
    marks = [
        histogram("null", counts, edges, 0.9),
        Mark("line", "highlight", [result.rho] * 2, [0, top], label="observed", label_at=(result.rho, top)),
    ]
    as_good = int((np.asarray(result.null) >= result.rho).sum())
    title = f"{as_good} of {len(result.null)} surrogates do as well: p = {fixed(result.p_value or 0, 3)}"
    return Panel(title, Axis("skill ρ, whole library", ends), Axis("surrogates", (0, top)), marks)


def cross_mapping(
    trace: Trace, results: Sequence[CrossMap], skills: Sequence[pd.Series], shown: int
) -> Scene:
    """One estimate of the cause in the direction `results[shown]`, and the skill in every direction."""
    result, size = results[shown], len(trace.library.pool)
    effect, rho = listing(result.effect), result.table["rho"].loc[size]
    ends = skill_limits(*(each.table for each in results), *skills)
    panels = [
        _effect_panel(trace, effect),
        _cause_panel(trace),
        replace(convergence_panel(results, ends, shown, size), folded=True),
        replace(lag_panel(results, skills, ends, shown), folded=True),
    ]
    caption = (
        f"Does {result.cause} drive {effect}? With libraries of {size}, estimates like this one, for "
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
    marks = _neighbourhood(trace, points, "the same times")
    height = trace.prediction
    marks.insert(
        2, Mark("line", "prediction", ends, [height] * 2, label="estimate", label_at=(ends[0], height))
    )
    before = f"{space.symbol(space.target)}, {counted(tau, 'step')} earlier"
    title = f"They put {space.target} at {num(height)}; it was {num(space.y[trace.row])}"
    return Panel(title, Axis(before, ends), Axis(space.outcome_name, ends), marks, equal=True)


def _neighbourhood(trace: Trace, points: Floats, label: str) -> list[Mark]:
    timeline, pool = trace.library.space.timeline, trace.library.pool
    others = thin(np.setdiff1d(np.flatnonzero(trace.library.space.usable), pool), 1000)
    pool = thin(pool, 1000)
    return [
        Mark("points", "path", *points[others].T, text=hover(timeline, others), ids=others.tolist()),
        Mark("points", "library", *points[pool].T, text=hover(timeline, pool), ids=pool.tolist(), size=0.7),
        Mark("points", "focal", *points[[trace.row]].T, size=1.3),
        Mark("points", "neighbour", *points[trace.rows].T, label=label, size=0.9),
    ]
