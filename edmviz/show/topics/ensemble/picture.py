"""An ensemble's members: what each forecasts, what it weighs, and how the weight has moved."""

from dataclasses import replace

import numpy as np
import pandas as pd

from edmviz.basics.text import num, when
from edmviz.show.explanation import spread_of
from edmviz.show.marks import GOLDEN, focal_choices, some, time_scale
from edmviz.show.ranking import rows_axis
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.topics.fit import picture as fit_picture
from edmviz.show.views import PICTURES
from edmviz.studies.ensemble.fit import EnsembleFit, EnsembleTrace
from edmviz.studies.ensemble.members import FAMILIES, SIMPLE

SHOWN = 0.98  # The share of the weight that the axis must hold. A wild member should not squash the rest.


@PICTURES.of(EnsembleFit)
def overview(fit: EnsembleFit, *, steps: int = 0, level: float = 0.9) -> Scene:
    """Held-out predictions, or with `steps` a forecast; and the members behind the next value."""
    scene = fit_picture.overview(fit, steps=steps, level=level)
    trace = fit.trace(fit.space.timeline.label(fit.ends[-1]))
    if fit.space.timeline.groups is not None:  # Each group has a panel.
        return replace(scene, panels=[*scene.panels, replace(votes(trace), span=scene.columns, folded=True)])
    record, scatter, bars = scene.panels
    panels = [
        replace(record, span=3),
        replace(votes(trace), span=3),
        replace(through_time(trace), span=2, folded=True),
        replace(scatter, span=1, folded=True),
        replace(bars, span=3, folded=True),
    ]
    alt = f"{scene.alt} Below, each member's next forecast, sized by its weight."
    return replace(scene, panels=panels, alt=alt, columns=3, height=290)


def opened(trace: EnsembleTrace) -> Scene:
    """One forecast's members, and the weights that led up to it."""
    alt = (
        f"Each member's forecast from {when(trace.focal)}, sized by its weight, with their weighted median; and "
        "the share of the weight that EDM has held through time."
    )
    panels = [replace(votes(trace), span=3), replace(through_time(trace), span=2)]
    return Scene(panels, alt=alt, columns=5, height=340)


def votes(trace: EnsembleTrace) -> Panel:
    """A row for each family, and a dot for each member, sized by its weight."""
    table, bottom = trace.table, len(FAMILIES) - 0.4
    heavy = table[table["weight"].cumsum() - table["weight"] < SHOWN]
    ends = limits(heavy["forecast"], trace.predicted, trace.observed, pad=0.1)
    marks = [
        *_members(table[table["forecast"].between(*ends)]),
        Mark("line", "prediction", [trace.predicted] * 2, [-0.9, bottom], label=""),
        Mark("points", "prediction", trace.predicted, -0.9, label="ensemble"),
        Mark("points", "truth", trace.observed, -0.9).hidden(bool(np.isnan(trace.observed))),
    ]
    shares = table.groupby("family")["weight"].sum()
    names = [f"{family}  {shares.get(family, 0):.0%}" for family in FAMILIES]
    label = f"forecast of {trace.space.target} at {when(trace.time)}"
    across = Axis(f"{label}; larger dots weigh more", ends, formal=label)
    title = f"Half the weight lies on each side of {num(trace.predicted, spread=spread_of(trace.space))}"
    return Panel(title, across, rows_axis(names, headroom=1), marks, name="members")


def _members(table: pd.DataFrame) -> list[Mark]:
    """The simple members and the EDM members, each spread across its family's row."""
    row = table["family"].map(list(FAMILIES).index).to_numpy(float)
    place = table.groupby("family").cumcount().to_numpy()
    height = row + 0.64 * ((place * GOLDEN + 0.5) % 1 - 0.5)
    size = 0.4 + 2.6 * np.sqrt(table["weight"].to_numpy() / max(table["weight"].max(), 0.1))
    text = [f"{name}: weight {weight:.1%}" for name, weight in table["weight"].items()]
    dots = Mark("points", "predicted", table["forecast"], height, size=size, text=text, label="")
    simple = table["family"].isin(SIMPLE).to_numpy()
    return [
        some(dots, simple, role="rival", formal="simple member"),
        some(dots, ~simple, formal="EDM member"),
    ]


def through_time(trace: EnsembleTrace) -> Panel:
    """The share of the weight that EDM members hold, in the trace's own group."""
    record, timeline = trace.record, trace.space.timeline
    own = timeline.group[record.origins] == timeline.group[trace.row]
    rows, share = record.origins[own], record.edm_share[own]
    time = time_scale(timeline.of_group(slice(rows[0], rows[-1] + 1)))
    x, now = time.x[rows - rows[0]], int(np.searchsorted(rows, trace.row))
    middle, chosen = float(np.median(x)), np.isin(rows, trace.library.focal)
    marks = [
        Mark("band", "predicted", x, [(0, each) for each in share], label="EDM", label_at=(middle, 0)),
        Mark("band", "rival", x, [(each, 1) for each in share], label="simple", label_at=(middle, 1)),
        Mark("line", "predicted", x, share, label=""),
        replace(focal_choices(timeline, rows[chosen], x[chosen], share[chosen]), role="predicted", size=0.4),
        Mark("points", "focal", x[now], share[now], label=""),
    ]
    up = Axis("share of the weight", (-0.12, 1.12), ticks={0: "0", 0.5: "50%", 1: "100%"})
    return Panel(f"EDM has earned {share[now]:.0%} of the weight", time.axis(), up, marks, name="weight")
