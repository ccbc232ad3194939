"""Signs that a result may mislead, each as a sentence with a remedy."""

import math
from collections.abc import Hashable

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import listing
from edmviz.core.fast.neighbours import nearest
from edmviz.core.library import Library
from edmviz.core.metrics import autocorrelation, correlation
from edmviz.core.rules import Rule
from edmviz.core.state import StateSpace


def review(library: Library, cv: Rule, predicted: Floats) -> list[str]:
    """Everything to say about a fit's predictions, which are in the user's units."""
    space, notes = library.space, []
    if (predicted < 0).any():
        notes += negative(space, predicted, space.timeline.labels(library.focal, space.ahead))
    return notes + leaks(library, cv)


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


def season_strength(series: Floats, period: int) -> tuple[float, float]:
    """The share of the detrended variance that seasonal means explain, and the p-value of that F test."""
    seen = np.flatnonzero(~np.isnan(series))
    if len(seen) < 2 * period + 2:
        return 0.0, 1.0
    rest = series[seen] - np.polyval(np.polyfit(seen, series[seen], 1), seen)
    season = seen % period
    means = np.bincount(season, rest, period) / np.maximum(1, np.bincount(season, minlength=period))
    share = min(float((means[season] ** 2).sum() / max(rest @ rest, 1e-300)), 1 - 1e-12)
    free = len(seen) - period - 1
    return share, float(fdtrc(period - 1, free, share / (1 - share) * free / (period - 1)))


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
    for period in (12, 52, 24):  # Shorter cycles are as likely to be the dynamics themselves.
        strengths = [season_strength(_longest(space, name), period) for name in (one, *others)]
        short = season_strength(_longest(space, one), 4)[0]
        if all(share > 0.3 and p < 1e-4 for share, p in strengths) and short < strengths[0][0] / 2:
            return [
                f"{listing([one, *others])} share a cycle of {period} steps. If it is a season, it can look "
                f"like a causal link: give period={period} and the seasonal null."
            ]
    return []
