"""Signs that a result may mislead, each as a sentence with a remedy."""

import math
from collections.abc import Hashable

import numpy as np
import pandas as pd
import scipy

from edmviz.basics.arrays import Floats, Ints
from edmviz.basics.errors import listing
from edmviz.core.fast.neighbours import nearest
from edmviz.core.library import Library
from edmviz.core.metrics import autocorrelation, centred, correlation
from edmviz.core.season import Removal
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import Rule
from edmviz.times.timeline import Timeline


def review(library: Library, cv: Rule, predicted: Floats) -> list[str]:
    """Everything to say about a fit's predictions, which are in the user's units."""
    space, notes = library.space, []
    if (predicted < 0).any():
        notes += negative(space, predicted, space.timeline.labels(library.focal, space.ahead))
    return notes + leaks(library, cv) + unequal_groups(space)


def unequal_groups(space: StateSpace) -> list[str]:
    """Groups so different in level that a pooled ρ mostly rewards telling them apart."""
    if space.timeline.groups is None or space.by_group or space.horizon < 1:
        return []
    outcomes, group = space.y[space.usable], space.timeline.group[space.usable]
    between = 1 - centred(outcomes, group).var() / (outcomes.var() or 1)
    if between < 0.5 or len(outcomes) < 5 * len(np.unique(group)) or not outcomes.var():
        return []
    return [
        f"The groups' means make up {between:.0%} of the variance, which flatters the pooled ρ, and the "
        "largest groups rule the pooled errors. Use scale='group', and read a fit's .by_group."
    ]


def excludes_nothing(cv: Rule) -> bool:
    """Whether each prediction may see its own answer."""
    return getattr(cv, "exclude", None) == "none"


def leaks(library: Library, cv: Rule) -> list[str]:
    """Ways in which the test lets a prediction see its answer, or nearly."""
    if excludes_nothing(cv):
        return ["With exclude='none' each point is its own neighbour, so this skill is false."]
    if isinstance(getattr(cv, "exclude", None), str):  # No radius, fold or past-only rule keeps times apart.
        return oversampled(library)
    return []


def negative(space: StateSpace, predicted: Floats, times: pd.Index) -> list[str]:
    """Negative predictions of something that is never negative; the remedies of Edwards et al. (2024)."""
    smallest = np.nanmin(space.values[space.target])
    if smallest < 0 or not (below := predicted < 0).any():
        return []
    transform = space.transform(space.target)
    last = "leave out the differencing" if transform.difference else "use simplex with no differencing"
    return [
        f"The prediction is negative at {listing(times[below])}, though {space.target} never is. Nothing "
        f"was clipped. You can replace such values with the smallest observed ({smallest:.3g}), model logs "
        f"(transform='log' or 'log_diff'), or {last}."
    ]


def memory(series: Floats) -> int:
    """The steps it takes for autocorrelation to fall to 1/e, up to a tenth of the series."""
    lag, most = 1, max(1, len(series) // 10)
    while lag < most and autocorrelation(series, lag) > np.exp(-1):
        lag = min(most, max(lag + 1, int(lag * 1.2)))
    return lag


def _plainly_rough(series: Floats) -> bool:
    """Whether autocorrelation is far below 0.9. Every scan asks, so this is quick; with gaps it says no."""
    n = len(series) - 1
    later, earlier = series[1:] - series[1:].sum() / n, series[:-1] - series[:-1].sum() / n
    return bool(later @ earlier < 0.8 * math.sqrt(later @ later) * math.sqrt(earlier @ earlier))


def oversampled(library: Library) -> list[str]:
    """Neighbours in space that are merely neighbours in time."""
    space = library.space
    series = space.modelled[space.coordinates[0].column]
    if _plainly_rough(series) or autocorrelation(series) < 0.9:
        return []
    rows, _ = nearest(library, min(2, int(library.sizes().min())))
    share = (np.abs(rows - library.focal[:, None]) <= 2).any(axis=1).mean()
    if share < 0.2:
        return []
    return [
        f"The series looks oversampled: for {share:.0%} of predictions a nearest neighbour lies within two "
        f"time steps, which flatters the skill. Use an exclusion radius, cv=LeaveOneOut(exclude="
        f"{memory(series)}), or a larger tau."
    ]


def trend_share(series: Floats) -> float:
    """The share of the variance that a straight line through time explains."""
    seen = np.flatnonzero(~np.isnan(series))
    return float(correlation(seen.astype(float), series[seen]) ** 2) if len(seen) > 2 else 0.0


def trend_in_groups(timeline: Timeline, values: Floats, period: int, degree: int) -> float:
    """The share of the variance about any season that a trend of some degree explains, in the average group."""
    shares, sizes = [], []
    for rows in timeline.seen(values):
        if len(rows) > 4 and Removal(period).repeats(timeline, rows):
            level, line = (_left(Removal(period, trend), timeline, rows, values) for trend in (0, degree))
            shares.append(1 - line / level if level > 1e-12 * values[rows].var() * len(rows) else 0)
            sizes.append(len(rows))
    return float(np.average(shares, weights=sizes)) if shares else 0.0


def season_strength(timeline: Timeline, rows: Ints, values: Floats, period: int) -> tuple[float, float]:
    """The share of one group's detrended variance that a season explains, and the p-value of that F test."""
    season = Removal(period, trend=True)
    if not len(rows) or not season.repeats(timeline, rows):
        return 0.0, 1.0
    sampled = len(np.unique(timeline.season_number(rows, period))) / period
    terms = max(2, round(season.knots(timeline, rows) * sampled))
    free = len(rows) - terms - 1
    if free <= terms:
        return 0.0, 1.0
    line = _left(Removal(trend=True), timeline, rows, values)
    share = float(np.clip(1 - _left(season, timeline, rows, values) / line, 0, 1 - 1e-12)) if line else 0.0
    return share, float(scipy.special.fdtrc(terms - 1, free, share / (1 - share) * free / (terms - 1)))


def _left(removal: Removal, timeline: Timeline, rows: Ints, values: Floats) -> float:
    """The sum of squares about a season or trend."""
    rest = values[rows] - removal.smoother(timeline, rows)(values[rows])
    return float(rest @ rest)


def _longest(space: StateSpace, column: Hashable) -> Floats:
    return space.modelled[column][max(space.timeline.spans(), key=lambda span: span.stop - span.start)]


def shared_trend(space: StateSpace, one: Hashable, others: list[Hashable]) -> list[str]:
    """Columns that trend together seem linked whether they are or not."""
    trending = [name for name in (one, *others) if trend_share(_longest(space, name)) > 0.3]
    if one not in trending or len(trending) < 2:
        return []
    return [
        f"{listing(trending)} each have a trend, which can look like a causal link. Take it out first, "
        "with remove='trend' or by differencing."
    ]


def shared_season(space: StateSpace, one: Hashable, others: list[Hashable]) -> list[str]:
    """Columns with one seasonal cycle seem linked whether they are or not."""

    def strength(column: Hashable, period: int) -> tuple[float, float]:
        values = space.modelled[column]
        return season_strength(space.timeline, max(space.timeline.seen(values), key=len), values, period)

    # Shorter cycles are as likely to be the dynamics themselves.
    for period in [space.timeline.per_year] if space.timeline.per_year else [12, 52, 24]:
        strengths = (strength(name, period) for name in (one, *others))
        if not all(share > 0.3 and p < 1e-4 for share, p in strengths):
            continue
        if space.timeline.per_year or strength(one, 4)[0] < strength(one, period)[0] / 2:
            return [
                f"{listing([one, *others])} share a cycle of {period} steps. If it is a season, it can look "
                f"like a causal link: give period={period} and the seasonal null."
            ]
    return []
