"""The object that `explain` returns, and the sentences and equations that every method shares."""

import html
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from edmviz.basics.errors import listing
from edmviz.basics.text import escape, num, paragraphs, when
from edmviz.core.library import Reason
from edmviz.core.state import StateSpace
from edmviz.results.trace import Trace

from .render import mpl, still
from .scene import Scene

UNDONE = {None: "{}", "log": "exp({})", "log1p": "exp({}) − 1", "sqrt": "({})²"}
SET_ASIDE = {  # Each follows a count, which may be 1.
    Reason.NO_LAGS: "with too little past to describe",
    Reason.NO_OUTCOME: "whose outcome we do not know",
    Reason.TARGET: "that would give the answer away",
    Reason.DERIVED: "worked out from the answer",
    Reason.WINDOW: "too close in time",
    Reason.OUTSIDE: "outside the period we learn from",
    Reason.FOLD: "in the block being tested",
    Reason.FUTURE: "still in the future",
}


class Equation(NamedTuple):
    """One step of the working: its name, the general formula, and lines with the numbers filled in."""

    name: str
    formula: str
    lines: list[str]


@dataclass(frozen=True, repr=False)
class Explanation:
    """Three views of one prediction. It displays all three; its `str` is the words."""

    words: str
    scene: Scene
    equations: list[Equation]

    def __str__(self) -> str:
        return self.words

    def __repr__(self) -> str:
        return paragraphs(self.words)

    def _repr_html_(self) -> str:
        # Plain HTML, not LaTeX: it reads the same on GitHub, offline and in a saved report.
        cell = 'style="text-align:left;vertical-align:top;padding:4px 14px 4px 0;line-height:1.5"'
        rows = "".join(
            f"<tr><th {cell}>{escape(name)}</th><td {cell}>"
            f'<span style="font:italic 1.15em Cambria,Georgia,serif">{escape(formula)}</span><br>'
            f"{'<br>'.join(map(escape, lines))}</td></tr>"
            for name, formula, lines in self.equations
        )
        return (
            f'<div style="max-width:960px;line-height:1.5"><p><b>In words.</b> {escape(self.words)}</p>'
            f"<p><b>In a picture.</b></p>{image(self.scene)}"
            f'<p><b>In equations.</b></p><table style="font-size:inherit;margin-left:0;table-layout:auto">{rows}</table></div>'
        )


def image(scene: Scene) -> str:
    """A scene as a self-contained <img>."""
    source = still.address(mpl.figure(scene).png())
    return f'<img style="max-width:100%" alt="{html.escape(scene.alt)}" src="{source}">'


def sub(index: int) -> str:
    """A subscript."""
    return str(index).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def term(value: float) -> str:
    """A number inside a formula: bracketed if negative."""
    return f"({num(value, 4)})" if value < 0 else num(value, 4)


def vector(values: Iterable[float]) -> str:
    """A point's coordinates."""
    return f"({'; '.join(num(value, 4) for value in values)})"


def neighbour_at(trace: Trace, i: int) -> str:
    """The state and time of the neighbour in place `i`."""
    return f"{vector(trace.library.space.X[trace.rows[i]])} at t = {when(trace.neighbours[i])}"


def explained(trace: Trace, words: str, scene: Scene, working: list[Equation]) -> Explanation:
    """A method's own words and working, after the focal point and before the result in the user's units."""
    equations = [focal_equation(trace), *working, *undoing(trace)]
    return Explanation(f"{opening(trace)} {words} {closing(trace)}", scene, equations)


def opening(trace: Trace) -> str:
    """The focal point and its library, in words."""
    space = trace.library.space
    state = listing(
        (f"{name} = {num(x)}" for name, x in zip(space.names, space.X[trace.row], strict=True)), 10
    )
    meanings = [f"′ means {space.adjustment}"] if space.adjusted else []
    if space.zeros:
        meanings.append(f"a zero counts as {num(space.zeros)} before the log")
    where = f", where {' and '.join(meanings)}" if meanings else ""
    return (
        f"We stand at {when(trace.focal)}, and want {space.target} at {when(trace.time)}. We describe this moment by "
        f"its state: {state}{where}. Our library holds {len(trace.library.rows())} other moments to learn from "
        f"({_set_aside(trace)})."
    )


def _set_aside(trace: Trace) -> str:
    """Which moments may not be learnt from, and why."""
    counts = trace.excluded.value_counts(sort=False)
    parts = ["this moment itself"] if Reason.FOCAL in counts else []
    for reason, why in SET_ASIDE.items():
        if count := counts.get(reason):
            parts.append(f"{count} {why}")
    said = f"we set aside {listing(parts, 10)}" if parts else "nothing is set aside, not even this moment"
    if elsewhere := counts.get(Reason.SAME_TIME):
        said += f"; groups may move together, so {elsewhere} more go from the same times in the others"
    return said


def closing(trace: Trace) -> str:
    """The prediction in the user's units beside what happened, in words."""
    space = trace.library.space
    opens = "So"
    if space.transforms.get(space.target) or space.adjusted:
        opens = "Back in your own units,"
    return f"{opens} {closing_words(space, trace.time, trace.predicted, trace.observed)}"


def spread_of(space: StateSpace) -> float:
    """The target's range, which says how many figures its values need."""
    values = space.values[space.target]
    return float(np.nanmax(values) - np.nanmin(values))


def closing_words(space: StateSpace, time: object, predicted: float, observed: float) -> str:
    """'we predict that N at 1987 is 4. It turned out to be 5, so we were 1 too low.'"""
    spread = spread_of(space)
    said = f"we predict that {space.target} at {when(time)} is {num(predicted, spread=spread)}."
    if math.isnan(observed):
        return f"{said} That value has not been observed."
    if predicted == observed:
        return f"{said} That is just what happened."
    miss = f"{num(abs(predicted - observed))} too {'high' if predicted > observed else 'low'}"
    return f"{said} It turned out to be {num(observed, spread=spread)}, so we were {miss}."


def focal_equation(trace: Trace) -> Equation:
    """The focal point, and any scaling of its coordinates."""
    space = trace.library.space
    lines = [f"x* = {vector(space.X[trace.row])} at t* = {when(trace.focal)}"]
    if space.scale:
        lines.append(
            f"Distances divide the coordinates by their standard deviations, {vector(trace.library.spread[0])}"
        )
    return Equation("Focal point", f"x* = ({'; '.join(space.names)})", lines)


def _start_name(space: StateSpace) -> str:
    """What a differenced outcome is a change from."""
    name = f"{space.target}′" if space.adjusted else str(space.target)
    return f"latest log {name}" if space.transform(space.target).log else f"latest {name}"


def undoing(trace: Trace) -> list[Equation]:
    """The step from the modelled scale to the user's units, if there is one."""
    space, row = trace.library.space, trace.row
    scale, level = space.transform(space.target).scale, trace.prediction + space.start[row]
    symbols, numbers = "ŷ", term(trace.prediction)
    differenced = space.transform(space.target).difference
    if differenced:
        symbols, numbers = f"ŷ + {_start_name(space)}", f"{numbers} + {term(space.start[row])}"
    if space.by_group:
        if differenced:
            symbols, numbers = f"({symbols})", f"({numbers})"
        symbols, numbers = f"{symbols} × the group’s SD", f"{numbers} × {term(space.unit[row])}"
    if space.adjusted:
        symbols += f" + {'its ' if space.by_group else ''}{space.removal or 'mean'}"
        numbers += f" + {term(space.expected[row])}"
    if symbols == "ŷ" and not scale:
        return []
    form, remarks = UNDONE[scale], []
    if scale in ("log1p", "sqrt") and level * space.unit[row] + space.expected[row] < 0:
        form = form.format("max(0; {})")
        remarks.append("Below zero, this scale stands for a count of none")
    if space.by_group and scale:
        name = space.transform(space.target).pattern.format(space.target).removeprefix("Δ")
        remarks.append(f"The SD and the {space.removal or 'mean'} are those of {name}")
    worked = f"{space.target} at {when(trace.time)} = {form.format(numbers)} = {num(trace.predicted, 4, spread=spread_of(space))}"
    return [Equation("Your units", f"predicted {space.target} = {form.format(symbols)}", [worked, *remarks])]
