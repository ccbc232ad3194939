"""Interactions through time, the stability that they add up to, and their means as a matrix."""

from collections.abc import Hashable

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.checks import one_of
from edmviz.basics.text import num
from edmviz.show.marks import heat_map, shading, time_scale, written_on_cells
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import PICTURES
from edmviz.studies.interactions import Interactions

ROLES = ("first", "second", "third")
RECENT = 100  # Times drawn. More would run together.
MOST_NAMED = 8  # Columns of a matrix whose numbers fit.


@PICTURES.of(Interactions)
def overview(result: Interactions, *, cause: Hashable = None, effect: Hashable = None) -> Scene:
    """The three strongest effects between columns, or of the `cause` or on the `effect` named; and stability."""
    pairs = list(result.strengths.abs().mean().sort_values(ascending=False, kind="stable").index)
    if cause is not None:
        pairs = [pair for pair in pairs if pair[0] == one_of("cause", cause, result.causes)]
    if effect is not None:
        pairs = [pair for pair in pairs if pair[1] == one_of("effect", effect, result.fits)]
    if len(result.fits) > 1:
        pairs = [pair for pair in pairs if pair[0] != pair[1]] or pairs
    window = Window(result)
    panels = [_effects(result, window, pairs[: len(ROLES)]), _stability(result, window), _matrix(result)]
    alt = "The strongest interactions through time, and below them the size of the dominant eigenvalue."
    return Scene(panels, alt=alt, caption=f"{result.units} {window.words}".rstrip(), columns=1, height=235)


class Window:
    """The latest times of the group that has most."""

    def __init__(self, result: Interactions) -> None:
        timeline, rows = result.space.timeline, result.rows
        own = rows[timeline.group[rows] == np.bincount(timeline.group[rows]).argmax()]
        self.rows, self.span = rows, slice(max(own[0], own[-1] + 1 - RECENT), own[-1] + 1)
        time = time_scale(timeline.of_group(self.span))
        self.x, self.axis = time.x, time.axis(len(time.x) // 8)
        parts = []
        if self.span.start > own[0]:
            parts.append(f"for the last {RECENT} steps")
        if timeline.groups is not None:
            parts.append(f"at {timeline.label(own[0])[0]}")
        self.words = f"They are drawn {' '.join(parts)}." if parts else ""

    def line(self, values: Floats) -> Floats:
        """One value for each of the result's times, as a line with gaps where there is none."""
        whole = np.full(max(self.span.stop, self.rows[-1] + 1), np.nan)
        whole[self.rows] = values
        return whole[self.span]


def _effects(result: Interactions, window: Window, pairs: list[tuple[Hashable, Hashable]]) -> Panel:
    x, marks = window.x, [Mark("line", "guide", window.axis.limits, [0, 0])]
    for role, (cause, effect) in zip(ROLES, pairs, strict=False):
        y = window.line(result.table[cause, effect].to_numpy())
        last = np.flatnonzero(~np.isnan(y))[-1]
        end = (x[last], y[last])
        marks.append(Mark("line", role, x, y, label=f"{cause} → {effect}", label_at=end, size=0.8))
    cause, effect = pairs[0]
    least, most = result.table[cause, effect].agg(["min", "max"])
    title = f"The effect of {cause} on {effect} runs from {num(least, 2)} to {num(most, 2)}"
    ends = limits(*(mark.y for mark in marks), pad=0.1)
    up = Axis("effect, one step on", ends, formal="interaction strength")
    return Panel(title, window.axis, up, marks, name="effects")


def _stability(result: Interactions, window: Window) -> Panel:
    x, y, across = window.x, window.line(result.stability.to_numpy()), window.axis
    top, grows = 1.12 * max(1.3, float(np.nanmax(y))), y > 1
    assert across.limits
    end, words = across.limits[1], ["a push grows", "it dies away"]
    marks = [
        shading(across.limits, (1, top), "locally unstable"),
        Mark("text", "note", [end, end], [(1 + top) / 2, 0.5], text=words, anchor="left", aside=True),
        Mark("line", "predicted", x, y, label="", size=0.6),
        Mark("points", "predicted", x[grows], y[grows], label="", size=0.8),
    ]
    title = f"A small push would grow at {(result.stability > 1).mean():.0%} of times"
    return Panel(title, across, Axis("dominant eigenvalue", (0, top)), marks, name="stability")


def _matrix(result: Interactions) -> Panel:
    causes, effects = [str(name) for name in result.causes], [str(name) for name in result.fits]
    means = result.strengths.mean().to_numpy().reshape(len(causes), len(effects)).T
    sizes = np.abs(means)
    most = float(sizes.max()) or 1
    marks = [heat_map("data", sizes, most, "size")]
    if len(causes) <= MOST_NAMED:
        marks += written_on_cells(
            np.vectorize(num)(means, 2), light=sizes < 0.6 * most, dark=sizes >= 0.6 * most
        )
    across = Axis("cause", (-0.5, len(causes) - 0.5), ticks=dict(enumerate(causes)))
    up = Axis("effect", (len(effects) - 0.5, -0.5), ticks=dict(enumerate(effects)))
    title = "Mean effects, in standard deviations"
    return Panel(title, across, up, marks, folded=True, name="matrix", heading="mean effect (s.d.)")
