"""Convergent cross mapping (Sugihara et al. 2012): a cause leaves its mark in the history of its effect."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arrays import CELLS, Floats, Ints, Seed, chunks
from edmviz.basics.errors import DataError, generator, listing, warn, whole
from edmviz.basics.text import fixed, paragraphs
from edmviz.core.fast.neighbours import distances, nearest, rank
from edmviz.core.library import DEFAULT, Library, Rule
from edmviz.core.metrics import correlation
from edmviz.core.surrogates import Null, null_of
from edmviz.inputs.embedding import embed_with_period, own_lags
from edmviz.results import guards
from edmviz.results.simplex import Simplex, SimplexFit, average, closeness
from edmviz.times.timeline import names_of

from . import repeat
from .scans import values_of


@dataclass(frozen=True, eq=False, repr=False)
class CrossMap:
    """The result of `ccm`.

    Attributes:
        table: For each library size, the mean `rho` over the samples, and their 5% and 95% points.
        rho: The skill with the whole library, which is what is tested.
        null: That skill for each surrogate cause.
        fit: The estimates of the cause with the whole library; `explain` opens them.
    """

    table: pd.DataFrame
    rho: float
    null: Floats
    fit: SimplexFit
    kind: Null

    @property
    def cause(self) -> Hashable:
        """The column that is estimated."""
        return self.fit.space.target

    @property
    def effect(self) -> list[Hashable]:
        """The columns whose lags make the state space."""
        return list(dict.fromkeys(column for column, _ in self.fit.space.coordinates))

    @property
    def p_value(self) -> float | None:
        """The chance of this much skill if the null is true; None if the test was skipped."""
        return float(repeat.p_value(self.rho, self.null)) if len(self.null) else None

    def by_lag(self, lags: Iterable[int] = range(-4, 5)) -> pd.Series:
        """The whole-library skill at each `lag`. A true cause peaks at 0 or more: before its effect."""
        steps = [whole("lag", lag, None) for lag in values_of("lags", lags)]
        rhos = [self.fit.ahead(-lag).transformed.skill.rho for lag in steps]
        return pd.Series(rhos, pd.Index(steps, name="lag"), name="rho")

    @property
    def sentence(self) -> str:
        """The direction tested and what was found."""
        effect, lag, rhos = listing(self.effect), -self.fit.space.horizon, self.table["rho"]
        timing = f" {abs(lag)} step{'s' * (abs(lag) > 1)} {'earlier' if lag > 0 else 'later'}" if lag else ""
        said = f"Does {self.cause} drive {effect}? "
        said += f"The history of {effect} recovers {self.cause}{timing} with ρ = {fixed(self.rho)}"
        if len(rhos) > 1:
            said += f", against {fixed(rhos.iloc[0])} from a library of {rhos.index[0]}"
        if self.p_value is None:
            return f"{said}. No test was run."
        if self.p_value > 0.05 or self.rho <= 0:
            found = f"no clear evidence that {self.cause} drives {effect}"
        elif len(rhos) > 1 and self.rho <= rhos.iloc[0]:
            found = "more skill than chance, but it does not grow with the library, as a cause's would"
        else:
            found = f"evidence that {self.cause} drives {effect}"
        return f"{said}. Against {len(self.null)} {self.kind}, p = {fixed(self.p_value, 3)}: {found}."

    def __repr__(self) -> str:
        return paragraphs(self.sentence, self.table.map(fixed))


def _sampled(library: Library, members: list[np.ndarray], part: slice) -> Floats:
    """Estimates at the focal rows in `part` from every sampled library, (size, focal, sample).

    Each focal row's neighbours are ranked once. Walking down that ranking, a sample's neighbours are the
    first k rows that it holds, so no sample needs a search. `members` is (rows, sample) for each size.
    """
    k, y = library.space.E + 1, library.space.y
    rows, apart = rank(library, part, library.pool, distances(library, part), len(library.pool))
    outcomes, ranked = y[rows].ravel(), np.ascontiguousarray(rows.T)
    starts, levels = (
        rows.shape[1] * np.arange(len(rows))[:, None],
        np.arange(k, dtype=np.int16)[:, None, None],
    )
    estimates = []
    for member in members:
        held = np.zeros((len(rows), member.shape[1]), dtype=np.int16)
        place = np.zeros((k, *held.shape), dtype=np.int32)
        for depth in range(0, len(ranked), 16):
            # Few enough steps to count in single bytes, which is what makes the walk fast.
            if not (short := held.min(axis=1) < k).any():
                break
            left = slice(None) if short.mean() > 0.6 else np.flatnonzero(short)
            wanted = np.clip(levels + 1 - held[left], 0, 17).astype(np.uint8)
            count, steps = np.zeros(wanted.shape[1:], np.uint8), np.zeros(wanted.shape, np.uint8)
            for candidates in ranked[depth : depth + 16, left]:
                count += member.take(candidates, axis=0)
                steps += (count < wanted).view(np.uint8)
            held[left] += count
            place[:, left] += steps
        chosen = place + starts
        estimates.append(average(outcomes.take(chosen), apart.take(chosen), axis=0))
    return np.array(estimates)


def _convergence(
    library: Library, sizes: list[int], samples: int, rng: Seed, executor: Executor | None
) -> Floats:
    """ρ for each size and sample. Libraries are drawn without replacement."""
    random, members = generator(rng), []
    for size in sizes:
        member = np.zeros((len(library.space.timeline), samples), dtype=np.uint8)
        member[library.pool] = random.permuted(
            np.tile(np.arange(len(library.pool)) < size, (samples, 1)), axis=1
        ).T
        members.append(member)
    jobs = [(part,) for part in chunks(len(library.focal), max(len(library.pool), 10 * samples))]
    estimates = np.concatenate(
        repeat.run(partial(_sampled, library, members), jobs, executor, "libraries"), axis=1
    )
    return correlation(library.space.y[library.focal], np.ascontiguousarray(estimates.transpose(0, 2, 1)))


def _null_rho(library: Library, rows: Ints, weights: Floats, null: Null, n: int, seed: Seed) -> Floats:
    """Surrogate causes leave the effect's neighbours as they are, so none is searched for again."""
    y = null.stack(library.space, [library.space.target], n, seed).y
    return correlation(y[:, library.focal], (y[:, rows] * weights).sum(axis=-1))


def ccm(
    data: Any,
    *,
    cause: Hashable,
    effect: Sequence[Hashable] | Hashable,
    E: int,
    lag: int = 0,
    sizes: Iterable[int] | None = None,
    samples: int = 100,
    null: str | None = None,
    period: int | None = None,
    n: int = 1000,
    cv: Rule = DEFAULT,
    rng: Seed = None,
    executor: Executor | None = None,
    **embed_options: Any,
) -> CrossMap:
    """Test whether `cause` drives `effect`, by estimating the cause from the effect's state space.

    Skill is measured on the modelled scale, since undoing a difference would use the cause's own past.

    Args:
        data: A DataFrame. Further options go to `embed`; one `transform` applies to every column.
        effect: One column, or a list. Each gives `E` lags.
        lag: Steps by which the cause comes before the effect. It is pyEDM's −Tp.
        sizes: Library sizes to sample. By default up to ten, ending with the whole library.
        samples: Random libraries of each size.
        null: A kind of `surrogates` of the cause. The default is "phase", or "seasonal" for a series
            with a period.
        period: Steps in a seasonal cycle. With dates, the default is a year.
        n: The number of surrogates; 0 skips the test.

    >>> from edmviz import data
    >>> ccm(data.coupled(), cause="x", effect="y", E=2, n=99, rng=0).p_value
    0.01
    """
    effects, transform = names_of("effect", effect), embed_options.pop("transform", None)
    if cause in effects:
        raise DataError(f"{cause!r} is both cause and effect. Name two different columns.")
    steps = [each.lag for each in own_lags(cause, E, embed_options.pop("tau", 1))]
    transform = transform if isinstance(transform, Mapping) else dict.fromkeys([cause, *effects], transform)
    fixed_options = {"target": cause, "lags": dict.fromkeys(effects, steps), "transform": transform}
    space = embed_with_period(data, period, embed_options, horizon=-whole("lag", lag, None), **fixed_options)
    space = replace(space, accumulate=False)  # So that every lag estimates the same one-step change.
    fit, random, k = SimplexFit(space, cv, Simplex()), generator(rng), space.E + 1
    library, kind = fit.library, null_of(null, period, space.timeline, "phase")
    rows, apart = nearest(library, k)
    rho = float(correlation(library.space.y[library.focal], average(library.space.y[rows], apart)))

    most = len(library.pool)
    least = min(most, k + most - int(library.sizes().min()))
    if sizes is None:
        sizes = np.geomspace(max(least, min(2 * k, most), most / 100), most, 10).round().astype(int).tolist()
    sizes = [whole("A library size", size) for size in values_of("sizes", sizes)]
    if sizes[0] < least or sizes[-1] > most:
        raise DataError(
            f"Library sizes must lie between {least} and {most}, the usable rows; got {listing(sizes)}."
        )
    rhos, partial_sizes = (
        np.full((len(sizes), whole("samples", samples)), rho),
        [s for s in sizes if s < most],
    )
    if partial_sizes:
        rhos[: len(partial_sizes)] = _convergence(library, partial_sizes, samples, random, executor)
    columns = np.column_stack([rhos.mean(axis=1), *np.quantile(rhos, [0.05, 0.95], axis=1)])
    table = pd.DataFrame(columns, pd.Index(sizes, name="library size"), ["rho", "lower", "upper"])

    weights = closeness(apart)
    work = partial(_null_rho, library, rows, weights / weights.sum(axis=1, keepdims=True), kind)
    jobs = repeat.batches(whole("n", n, 0), int(np.clip(CELLS // rows.size, 1, 250)), random)
    drawn = np.concatenate([np.empty(0), *repeat.run(work, jobs, executor, "surrogates")])
    notes = guards.shared_trend(space, cause, effects) + repeat.too_few(n)
    if n and not kind.period:
        notes += guards.shared_season(space, cause, effects)
    warn(*notes, *guards.review(library, cv, np.zeros(1)))
    return CrossMap(table, rho, drawn, fit, kind)
