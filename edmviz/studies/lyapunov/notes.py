"""Signs that a Lyapunov exponent may mislead, each as a sentence with a remedy."""

import numpy as np

from edmviz.basics.text import num
from edmviz.core.metrics import centred, skewness
from edmviz.results.guards import season_strength, trend_in_groups

from .estimate import Estimate
from .published import Published

SHORT = 40  # States.


def review(found: Estimate, period: int) -> list[str]:
    """Everything to say about an estimate."""
    notes = []
    if isinstance(found, Published) and found.chaotic and skewness(found.form.values) > 1:
        notes.append(
            "The series is skewed, and the published recipe often calls skewed noise chaotic. "
            "Compare the default, as_published=False."
        )
    if found.cycle:
        ending = "is constant" if found.cycle == 1 else f"repeats every {found.cycle} steps"
        notes.append(
            f"The later half of the record {ending}, so it cannot show what would follow a nudge. Do not quote "
            "the exponent unless the earlier half shows the approach."
        )
    return notes + _thin_data(found) + _patterns(found, period) + _groups(found)


def _thin_data(found: Estimate) -> list[str]:
    """Zeros, few states and many gaps."""
    form, values, notes = found.form, found.form.values, []
    zeros, seen = (values == 0).sum(), (~np.isnan(values)).sum()
    if form.offset:
        notes.append(
            f"Zeros make up {zeros} of the {seen} values, so {form.offset:.3g} was added to every value "
            "before taking logs. Add another amount yourself to see how much that matters."
        )
    elif zeros > seen / 5 and np.nanmin(values) == 0:
        notes.append(
            f"Zeros make up {zeros} of the {seen} values, and slopes among them mean little. "
            "Try a coarser time step."
        )
    if len(found.rows) < SHORT:
        notes.append(
            f"With only {len(found.rows)} states, the exponent is rough, and chaos is easily missed."
        )
    run = len(found.rows) / (1 + (np.diff(found.rows) > 1).sum())
    if form.E > 1 and run < 2 * form.E:
        notes.append(
            f"The unbroken stretches hold {num(run, 2)} states on average, too few for a nudge to settle on its "
            "direction. Compare a lower E."
        )
    return notes


def _patterns(found: Estimate, period: int) -> list[str]:
    """A season or a trend, either of which the exponent then describes."""
    timeline, level, notes = found.form.series.timeline, found.form.level, []
    if period > 1 and isinstance(found, Published):
        share, p = season_strength(timeline, max(timeline.seen(level), key=len), level, period)
        if share > 0.3 and p < 0.001:
            notes.append(
                f"The season makes up {share:.0%} of the variance, and the published recipe takes it for the "
                "population's own dynamics. The default, as_published=False, allows for it."
            )
    if (removal := found.form.series.removal) and removal.period > 1:
        notes.append(
            "Taking out the season blurs a nonlinear rule, and can hide chaos. Compare the result without "
            "remove='season': the default allows for a season by itself."
        )
    if found.exponent > -0.1 and (share := trend_in_groups(timeline, level, period, 1)) > 0.5:
        notes.append(
            f"A trend makes up {share:.0%} of the variance. Steady growth widens gaps with no chaos at all. "
            "Try remove='trend'."
        )
    return notes


def _groups(found: Estimate) -> list[str]:
    """Groups too unlike to share a rule, or too short to take part."""
    timeline = found.form.series.timeline
    notes: list[str] = []
    if timeline.groups is None:
        return notes
    level, group = found.form.level[found.rows], timeline.group[found.rows]
    if (between := 1 - centred(level, group).var() / (level.var() or 1)) > 0.3:
        notes.append(
            f"The groups' means make up {between:.0%} of the variance, so they may not share one rule. Use "
            "scale='group', or give each group alone."
        )
    if unused := len(timeline.groups) - len(np.unique(group)):
        notes.append(f"{unused} of the groups had too few values in a row to take part. See .by_group.")
    return notes
