"""Whether one set of forecasts beats another, pooled over stocks."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
import scipy

from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.checks import generator, whole
from edmviz.core.metrics import correlation


def pooled(tables: Sequence[pd.DataFrame], returns: Sequence[Floats], *, as_published: bool) -> pd.DataFrame:
    """Stocks' tables end to end, each scaled by its own observed returns.

    The paper's text describes z-scores. Its numbers come from (x − SD) / mean, which `as_published` gives.
    """
    scaled = []
    for table, observed in zip(tables, returns, strict=True):
        mean, sd = float(np.nanmean(observed)), float(np.nanstd(observed, ddof=1))
        scaled.append((table - sd) / mean if as_published else (table - mean) / sd)
    return pd.concat(scaled)


def mae_test(observed: Floats, a: Floats, b: Floats) -> tuple[float, int, float]:
    """t, degrees of freedom and one-sided p that `a` has the lower absolute error, from a paired t test."""
    test = scipy.stats.ttest_rel(np.abs(a - observed), np.abs(b - observed), alternative="less")
    return float(test.statistic), int(test.df), float(test.pvalue)


def rho_test(observed: Floats, a: Floats, b: Floats) -> tuple[float, int, float]:
    """t, degrees of freedom and one-sided p that `a` has the higher correlation, with HC4 standard errors."""
    r1, r2, r12 = (float(correlation(*pair)) for pair in ((observed, a), (observed, b), (a, b)))
    s1, s2 = _hc4(observed, a), _hc4(observed, b)
    shared = ((r12 - r1 * r2 / 2) * (1 - r1**2 - r2**2 - r12**2) + r12**3) / ((1 - r1**2) * (1 - r2**2))
    t = (r1 - r2) / np.sqrt(s1**2 + s2**2 - 2 * shared * s1 * s2)
    return float(t), len(observed) - 2, float(scipy.stats.t.sf(t, len(observed) - 2))


def _hc4(observed: Floats, predicted: Floats) -> float:
    """The standard error of the standardised slope, allowing for unequal variances and high leverage."""
    x, y, n = scipy.stats.zscore(predicted), scipy.stats.zscore(observed), len(observed)
    leverage, residuals = (1 + x**2) / n, y - x * (x @ y) / n
    return float(np.sqrt((x**2 * residuals**2 / (1 - leverage) ** np.minimum(4, n * leverage / 2)).sum()) / n)


def error_ratio(
    errors: pd.DataFrame, rival: pd.DataFrame, *, block: int = 4, n: int = 2000, rng: Seed = None
) -> tuple[float, float, float]:
    """MAE over the rival's, as a geometric mean over stocks, with a 90% bootstrap interval.

    Both tables hold absolute errors, a row for each year and a column for each stock. Whole years are
    resampled, in runs of `block`, because stocks share their ocean and years share their cycle. The limits
    are 100,000 for `n` and 100 for `block`.
    """
    n, block = whole("n", n, 1, 100_000), whole("block", block, 1, 100)
    rival = rival.reindex_like(errors)
    both = errors.notna() & rival.notna()
    ours, theirs = np.where(both, errors, 0), np.where(both, rival, 0)
    starts = generator(rng).integers(len(ours), size=(n, math.ceil(len(ours) / block), 1))
    years = (starts + np.arange(block)).reshape(n, -1) % len(ours)
    our_sums, their_sums = ours[years].sum(axis=1), theirs[years].sum(axis=1)
    kept = (our_sums > 0).all(axis=1) & (their_sums > 0).all(axis=1)
    lower, upper = np.exp(np.quantile(np.log(our_sums[kept] / their_sums[kept]).mean(axis=1), [0.05, 0.95]))
    return float(np.exp(np.log(ours.sum(axis=0) / theirs.sum(axis=0)).mean())), float(lower), float(upper)
