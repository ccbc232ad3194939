"""The Jacobian method exactly as Rogers et al. (2022) give it."""

from itertools import product
from typing import NamedTuple

import numpy as np
import scipy

from edmviz.basics.arrays import Bools, Floats, Ints
from edmviz.core.library import forecasting
from edmviz.core.smap import SMap
from edmviz.core.state import StateSpace

from .estimate import FEWEST, Estimate, r_squared, too_short
from .forms import MOST_LAGS, Fixed, Form, suitable
from .nudges import by_qr

THETAS = [0, 0.1, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8]
TRIMS = (3, 4, 5, 6)  # The windows are this much shorter than the longest run of Jacobians.


class Published(Estimate):
    """The paper's `LEmean` is `exponent`, and its `LEmin` is `lower`."""

    relative = False  # Whatever the form, a gap is measured in the series' own units.


class Candidate(NamedTuple):
    """A model, with its held-out R²."""

    form: Form
    theta: float
    r2: float


def estimate(series: StateSpace, fixed: Fixed) -> Published:
    """Choose each form's best model, then the best form, and average its stretching over long windows."""
    finalists = [_best_of(name, series, fixed) for name in suitable(series, fixed.form)]
    form, theta, r2 = max(finalists, key=lambda candidate: candidate.r2)
    rows, slopes = _slopes(form, theta)
    exponent, lower = _over_windows(form, rows, slopes)
    return Published(form, theta, r2, rows, slopes, exponent, lower)


def run_lengths(present: Bools) -> Ints:
    """For each row, how many rows are present without a break, from it onward."""
    rows = np.arange(len(present))
    breaks = np.append(np.flatnonzero(~present), len(present))
    return breaks[np.searchsorted(breaks, rows)] - rows


def _grid(series: StateSpace, fixed: Fixed) -> list[tuple[int, int]]:
    """The pairs (E, τ) that the longest unbroken run allows. With either one given, only E² is limited."""
    longest = run_lengths(series.usable).max() + 1
    every = range(1, MOST_LAGS + 1)
    dimensions = [fixed.E] if fixed.E else [E for E in every if longest >= E**2]
    pairs = list(product(dimensions, [fixed.tau] if fixed.tau else every))
    if fixed.E or fixed.tau:
        return pairs
    return [(E, tau) for E, tau in pairs if E * tau / longest <= 0.2]


def _best_of(name: str, series: StateSpace, fixed: Fixed) -> Candidate:
    """The highest R², to two decimals. Ties go to the smallest τ, then θ, then E."""
    thetas = THETAS if fixed.theta is None else [fixed.theta]
    candidates = []
    for E, tau in _grid(series, fixed):
        form = Form(name, series, E, tau)
        # Each prediction learns from every row but its own.
        library = forecasting(form.space, np.flatnonzero(form.space.usable))
        if len(library.focal) < max(FEWEST, E + 3):
            continue
        changes, _ = SMap(0).sweep(library, thetas)
        scores = r_squared(form.values[library.focal + tau], form.restore(changes, library.focal))
        candidates += [Candidate(form, theta, float(r2)) for theta, r2 in zip(thetas, scores, strict=True)]
    if not candidates:
        raise too_short(series, f"{FEWEST} usable times and, as published, a long run with no gap")
    return min(candidates, key=lambda each: (-round(each.r2, 2), each.form.tau, each.theta, each.form.E))


def _slopes(form: Form, theta: float) -> tuple[Ints, Floats]:
    """Held-out slopes of the next value on each lag, unlogged. A state needs no outcome to have them."""
    timeline = form.space.timeline
    leads_into_record = ~np.isnan(timeline.shift(np.zeros(len(timeline)), form.tau))
    rows = np.flatnonzero(form.space.complete & leads_into_record)
    (change,), (coefficients,) = SMap(0).sweep(forecasting(form.space, rows), [theta])
    slopes = form.slopes(coefficients, rows)
    if form.logged:  # From logs to counts: times the predicted count, and divided by the lag's observed one.
        lags = form.level[rows[:, None] - form.tau * np.arange(form.E)]
        slopes *= np.exp(np.minimum((form.level[rows] + change)[:, None] - lags, 300))
    return rows, slopes


def _over_windows(form: Form, rows: Ints, slopes: Floats) -> tuple[float, float]:
    """Over the four lengths of window, the least mean exponent, and the least of its one-sided 95% t bounds."""
    by_row = np.full((len(form.level), form.E), np.nan)
    by_row[rows] = slopes
    runs, tau = run_lengths(~np.isnan(by_row[:, 0])), form.tau
    lengths = [runs.max() - trim for trim in TRIMS if runs.max() - trim >= tau]
    if not lengths:
        raise too_short(form.series, "as published a long run with no gap (the default does not)")
    windows = [(start, length) for length in lengths for start in np.flatnonzero(runs >= length)]
    starts, spans = np.transpose(windows)
    phases = np.arange(tau)  # Each window is τ interleaved chains.
    counts = np.ceil((spans[:, None] - phases) / tau).astype(int)
    chains = by_qr(by_row, (starts[:, None] + phases).ravel(), counts.ravel(), tau)
    exponents = chains.reshape(-1, tau).mean(axis=1)
    means, bounds = [], []
    for length in lengths:
        own = exponents[spans == length]
        means.append(own.mean())
        t = scipy.special.stdtrit(len(own) - 1, 0.95)
        bounds.append(own.mean() - t * own.std(ddof=1) / np.sqrt(len(own)))
    return float(min(means)), float(min(bounds))
