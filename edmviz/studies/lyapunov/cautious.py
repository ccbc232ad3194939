"""The default recipe. It fits the same three forms as the paper, but skew alone cannot make it find chaos.

1. Models are scored by how far they miss in rank, so that a few peaks cannot choose one.
2. A gap is measured on the scale that the model predicts, where noise does not pass for stretching.
3. Chaos needs a nonlinear rule, so the model must predict better than a linear one on any scale.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from edmviz.basics.arrays import Floats, Ints
from edmviz.core.library import Library
from edmviz.core.metrics import autocorrelation
from edmviz.core.smap import SMap
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import LeaveOneOut
from edmviz.inputs.embedding import own_lags
from edmviz.results.guards import season_strength

from .estimate import FEWEST, THRESHOLD, Estimate, r_squared, too_short
from .forms import MOST_LAGS, Fixed, Form, suitable
from .nudges import follow
from .rivals import Ranks, exact_cycle, linear_misses, unskewed

THETAS = [0, 0.5, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32]
TOLERANCE = 0.1  # Fewer lags are preferred if their mean squared miss is within this share of the best.
CLOSE_ENOUGH = 0.02  # A miss in rank this small is as good as none.
CLEAR_LEAD = 2  # In standard errors.
RIDGE = 1e-8  # Enough to steady the slopes where the states repeat exactly.
MOST_JUDGED = 500  # Predictions that the models are compared on.
DRAWS = 200
LEVEL = 0.9


@dataclass(frozen=True, eq=False)
class Cautious(Estimate):
    """The exponent is the mean growth of a nudge along the whole record."""

    exponent: float
    spread: tuple[float, float]
    lead: float  # Over the linear rival, in standard errors.
    cycle: int | None  # The length of a cycle that the record repeats exactly.

    @property
    def relative(self) -> bool:
        """Whether a gap is measured as a proportion."""
        return self.form.logged

    @property
    def nonlinear(self) -> bool:
        """Whether the model clearly beats the linear rival."""
        return self.lead > CLEAR_LEAD

    @property
    def chaotic(self) -> bool:
        """Whether the rule is nonlinear, and nearly all the sampling spread is above the threshold."""
        return self.nonlinear and self.spread[0] > THRESHOLD and self.cycle is None


class Candidate(NamedTuple):
    """A model, with its squared held-out misses in rank, at the rows that all are judged on."""

    form: Form
    theta: float
    misses: Floats


def estimate(series: StateSpace, fixed: Fixed, period: int, rng: np.random.Generator) -> Cautious:
    """Choose a model, compare it with the linear rival, and follow a nudge along the record."""
    tau = fixed.tau or _spacing(series)
    libraries = _libraries(series, fixed.E, tau)
    form, theta, misses = _simplest_good(_candidates(series, libraries, fixed, period))
    gains = linear_misses(series, libraries.values(), period) - misses
    lead = float(gains.mean() / (gains.std() + 1e-9) * np.sqrt(len(gains) / tau))  # τ forecasts overlap.

    rows, method = libraries[form.E].pool, SMap(theta, ridge=RIDGE)
    held_out = method.held_out(replace(libraries[form.E], space=form.space, focal=rows))
    r2 = float(r_squared(series.values[series.target][rows + tau], form.restore(held_out, rows)))

    slopes = _redrawn_slopes(form, method, rows, held_out, rng)
    _, growth = follow(slopes, rows, tau)
    exponent = float(growth[0].mean())
    spread = _spread(exponent, growth[1:], rng)
    return Cautious(form, theta, r2, rows, slopes[0].copy(), exponent, spread, lead, exact_cycle(series))


def _spacing(series: StateSpace) -> int:
    """1, unless the series is oversampled. Then the first lag with an autocorrelation of 0.7 or less.

    A random walk is as like its last value as an oversampled series is, but its changes are not smooth.
    """
    level = unskewed(series.values[series.target])
    changes = level - series.timeline.shift(level, -1)
    if autocorrelation(level) < 0.9 or autocorrelation(changes) < 0.35:
        return 1
    tau, most = 1, series.usable.sum() // (50 * len(series.timeline.spans()))
    while tau < most and autocorrelation(level, tau) > 0.7:
        tau += 1
    return tau


def _libraries(series: StateSpace, fixed_E: int | None, tau: int) -> dict[int, Library]:
    """A library for each E that the data can bear. All predict from the same rows, so that they can be compared."""
    found: dict[int, Library] = {}
    for E in [fixed_E] if fixed_E else range(1, MOST_LAGS + 1):
        space = replace(series, coordinates=own_lags(series.target, E, tau), horizon=tau)
        rows = np.flatnonzero(space.usable)
        if len(rows) < max(FEWEST, 3 * E + 3):
            break
        if found and len(rows) < max(8 * E, len(found[1].pool) / 2):
            break
        library = LeaveOneOut("target" if tau == 1 else E * tau).within(space, rows)
        if library.sizes().min() < max(E + 4, len(rows) / 3):
            break
        found[E] = library
    if not found:
        raise too_short(series, f"at least {FEWEST} usable times, and three for each lag")
    shared = found[max(found)].focal
    if len(shared) > MOST_JUDGED:  # In runs, since every so-many-th row could fall in step with a cycle.
        runs = np.array_split(shared, len(shared) // 25)
        shared = np.concatenate(runs[:: math.ceil(len(shared) / MOST_JUDGED)])
    return {E: replace(library, focal=shared) for E, library in found.items()}


def _candidates(
    series: StateSpace, libraries: dict[int, Library], fixed: Fixed, period: int
) -> list[Candidate]:
    """Every form at every θ, with more and more lags until one is as good as perfect."""
    thetas = THETAS if fixed.theta is None else [fixed.theta]
    values = series.values[series.target]
    ranks, season = Ranks(values), period if _is_seasonal(series, period) else 1
    candidates: list[Candidate] = []
    for E, library in libraries.items():
        for name in suitable(series, fixed.form):
            form, rows = Form(name, series, E, library.space.horizon, season), library.focal
            changes, _ = SMap(0).sweep(replace(library, space=form.space), thetas)
            misses = ranks.misses(form.restore(changes, rows), values[rows + form.tau])
            candidates += [Candidate(form, *pair) for pair in zip(thetas, misses, strict=True)]
        if min(each.misses.mean() for each in candidates) <= CLOSE_ENOUGH**2:
            break
    return candidates


def _is_seasonal(series: StateSpace, period: int) -> bool:
    """Whether the series has a season that is still in it."""
    if period == 1 or (series.removal and series.removal.period > 1):
        return False
    level = unskewed(series.values[series.target])
    _, p = season_strength(series.timeline, max(series.timeline.seen(level), key=len), level, period)
    return p < 0.01


def _simplest_good(candidates: list[Candidate]) -> Candidate:
    """The best model with the fewest lags that will do. Needless lags add directions that seem to stretch."""
    enough = min(each.misses.mean() for each in candidates) * (1 + TOLERANCE) + CLOSE_ENOUGH**2
    good = [each for each in candidates if each.misses.mean() <= enough]
    return min(good, key=lambda each: (each.form.E, round(each.misses.mean(), 12), each.theta))


def _redrawn_slopes(
    form: Form, method: SMap, rows: Ints, held_out: Floats, rng: np.random.Generator
) -> Floats:
    """The record's slopes, then those of each draw, which adds the held-out errors again with random signs."""
    X, y = form.space.X[rows], form.space.y[rows]
    signs = np.vstack([np.zeros(len(rows)), rng.choice([-1, 1], (DRAWS, len(rows)))])
    outcomes, unit = y + signs * (y - held_out), X.std(axis=0).max() or 1
    model = method.train((X - X.mean(axis=0)) / unit, y)
    coefficients = np.stack([outcomes @ model.local_fit(state)[1].T for state in model.X], axis=1)
    return form.slopes(coefficients / unit, rows)


def _spread(exponent: float, growth: Floats, rng: np.random.Generator) -> tuple[float, float]:
    """The middle 90% of the draws' exponents, centred on the estimate. Times are resampled in blocks of √n."""
    draws, n = growth.shape
    block = round(np.sqrt(n))
    starts = rng.integers(n, size=(draws, n // block + 1, 1))
    times = (starts + np.arange(block)).reshape(draws, -1)[:, :n] % n
    means = np.take_along_axis(growth, times, axis=1).mean(axis=1)
    low, middle, high = np.quantile(means, [(1 - LEVEL) / 2, 0.5, (1 + LEVEL) / 2])
    return float(exponent + low - middle), float(exponent + high - middle)
