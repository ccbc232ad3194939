"""A scenario: how the effect of a change depends on the state, and when it was felt."""

import numpy as np
import pandas as pd

from edmviz.basics.text import capital, num
from edmviz.show.marks import dot_size, evenly, hover, some, time_scale, whiskers
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.sites import span_of
from edmviz.show.views import PICTURES
from edmviz.studies.scenario import Scenario

RECENT = 40  # Times drawn one by one.


@PICTURES.of(Scenario)
def overview(result: Scenario) -> Scene:
    """The effect against the state, and the latest predictions with and without the change."""
    return compared(result, [])


def compared(result: Scenario, others: list[Scenario]) -> Scene:
    """The same, on axes that would hold some other scenarios too."""
    tables = [each.table for each in (result, *others)]
    name, _ = result.state
    alt = f"The effect of {result.change} on {result.fit.space.target}, against {name} and through time."
    caption = (
        f"Each dot is one time, predicted again after {result.change}. That holds only if it is a cause."
    )
    panels = [_against_state(result, tables), _through_time(result, tables)]
    return Scene(panels, alt=alt, caption=caption, height=330)


def _against_state(result: Scenario, tables: list[pd.DataFrame]) -> Panel:
    space, (name, state), effect = result.fit.space, result.state, result.table["difference"].to_numpy()
    shown = evenly(np.arange(len(effect)), 1000)
    text = hover(space.timeline, result.fit.library.focal[shown])
    outside = result.table["outside"].to_numpy()[shown]
    dots = Mark("points", "predicted", state[shown], effect[shown], text=text, size=dot_size(len(effect)))
    marks = [
        Mark("line", "guide", limits(state), [0, 0], label="no effect"),
        some(dots, ~outside, label="", formal=""),
        some(
            dots, outside, role="outside", label="unlike anything seen", formal="outside the observed states"
        ),
    ]
    title = f"The effect runs from {num(effect.min(), 2)} to {num(effect.max(), 2)}"
    up = Axis(f"change in predicted {space.target}", limits(0, *(each["difference"] for each in tables)))
    return Panel(title, Axis(name, limits(state)), up, marks, name="effect")


def _through_time(result: Scenario, tables: list[pd.DataFrame]) -> Panel:
    """The last group's latest times. A stroke joins each prediction to its changed twin."""
    space, focal, timeline = result.fit.space, result.fit.library.focal, result.fit.space.timeline
    span = span_of(timeline, focal[-1])
    own = np.flatnonzero(focal >= max(span.start, focal[-1] - RECENT))
    time, pairs = time_scale(timeline.of_group(span)), result.table[["baseline", "changed"]].to_numpy()[own]
    x, (before, after) = time.x[focal[own] - span.start] + space.ahead * time.step, pairs.T
    steps = focal[own] - focal[own[0]]
    line = np.full(steps[-1] + 1, np.nan)  # It breaks where there is no prediction.
    line[steps] = before
    marks = [
        Mark("line", "path", x[0] + time.step * np.arange(len(line)), line),
        whiskers("predicted", x, pairs, size=0.8),
        Mark("points", "library", x, before, label="as it was", size=0.8, in_legend=True, formal="unchanged"),
        Mark("points", "predicted", x, after, label="with the change", size=0.9, in_legend=True),
    ]
    heading = result.change
    if timeline.groups is not None:
        heading += f", at {timeline.label(focal[-1])[0]}"
    across = time.between(limits(x, pad=0.03))
    up = Axis(f"predicted {space.target}", limits(pairs, *(each["changed"].iloc[own] for each in tables)))
    return Panel(capital(heading), across, up, marks, name="series", heading=heading)
