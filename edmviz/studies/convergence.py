"""The work behind a cross map: its skill from smaller libraries, and with surrogate causes."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import scipy

from edmviz.basics.arrays import Floats, Ints, Seed, chunks
from edmviz.basics.checks import values_of, whole
from edmviz.basics.errors import DataError, listing
from edmviz.core.ccm import convergence, cross_map_skill, draw_libraries
from edmviz.core.fast.crossmap import Samples, sampled_estimates
from edmviz.core.fast.neighbours import nearest
from edmviz.core.library import Library
from edmviz.core.model import Method
from edmviz.core.simplex import Simplex, closeness
from edmviz.core.surrogates import Null

from . import repeat

MOST_SAMPLES = 10_000
MOST_ESTIMATES = 50_000_000  # Sizes × samples × times.


def library_sizes(library: Library, sizes: Iterable[int] | None) -> list[int]:
    """The library sizes asked for; by default up to ten, from the smallest that works to the whole."""
    k, most = library.space.E + 1, len(library.pool)
    least = min(most, k + most - int(library.sizes().min()))
    if sizes is None:
        sizes = np.geomspace(max(least, min(2 * k, most), most / 100), most, 10).round().astype(int).tolist()
    sizes = [whole("A library size", size) for size in values_of("sizes", sizes)]
    if sizes[0] < least or sizes[-1] > most:
        raise DataError(
            f"Library sizes must lie between {least} and {most}, the usable rows; got {listing(sizes)}."
        )
    return sizes


def skill_by_size(
    method: Method,
    library: Library,
    rho: float,
    sizes: list[int],
    samples: int,
    random: np.random.Generator,
    executor: Executor | None,
) -> pd.DataFrame:
    """For each size, the mean ρ over random libraries, and its 5% and 95% points. `rho` is the whole library's."""
    smaller = [size for size in sizes if size < len(library.pool)]
    most = max(100, MOST_ESTIMATES // (len(library.pool) * max(1, len(smaller))))
    rhos = np.full((len(sizes), whole("With these data, samples", samples, 1, min(MOST_SAMPLES, most))), rho)
    if smaller:
        turns, standing = draw_libraries(len(library.pool), samples, random), library.space.timeline.standing
        if standing is not None:  # So that renaming the groups draws the same rows.
            turns = turns[:, np.argsort(np.argsort(standing[library.pool], kind="stable"))]
        if method == Simplex():
            turns = np.asfortranarray(turns)  # Row by row, as `Samples` stores them.
            drawn = [Samples(library, turns < size) for size in smaller]
            rhos[: len(smaller)] = _by_simplex(library, drawn, smaller[0], executor)
        else:
            jobs = [([turns < size],) for size in smaller]
            found = repeat.run(partial(convergence, method, library), jobs, executor, "libraries")
            rhos[: len(smaller)] = np.concatenate(found)
    columns = np.column_stack([rhos.mean(axis=1), *np.quantile(rhos, [0.05, 0.95], axis=1)])
    return pd.DataFrame(columns, pd.Index(sizes, name="library size"), ["rho", "lower", "upper"])


def _by_simplex(library: Library, drawn: list[Samples], smallest: int, executor: Executor | None) -> Floats:
    """ρ for each size and sample."""
    causes = library.space.y[library.focal]
    width = max(drawn[0].count, 100)  # However few the samples, each focal row has a long ranking.
    parts = [(part,) for part in chunks(len(library.focal), width, 50_000)]
    work = partial(sampled_estimates, library, drawn, smallest)
    with ThreadPoolExecutor(repeat.threads()) as threads:
        by_size = zip(*repeat.run(work, parts, executor or threads, "libraries"), strict=True)
        return np.array(list(threads.map(lambda each: library.correlation(causes, np.hstack(each)), by_size)))


class Scorer:
    """The whole-library skill of one state space, for the real cause and for surrogates."""

    def __init__(
        self,
        method: Method,
        library: Library,
        search: Callable[[Library, int], tuple[Ints, Floats]] = nearest,
    ) -> None:
        self.method, self.library, self.weights = method, library, None
        rows, apart = search(library, library.space.E + 1)
        if method == Simplex():  # Another cause leaves the effect's neighbours as they are.
            weights = closeness(apart)
            shares = (weights / weights.sum(axis=1, keepdims=True)).ravel()
            starts = np.arange(0, rows.size + 1, rows.shape[1])
            self.weights = scipy.sparse.csr_array(
                (shares, rows.ravel(), starts), (len(rows), len(library.space.timeline))
            )
        self.rho = float(
            self.skill(library.space.y[None], library.space.levels[library.space.target][None])[0]
        )

    def skill(self, y: Floats, levels: Floats) -> Floats:
        """ρ for each of several causes, given as outcomes and as levels, both (n, rows)."""
        library, space = self.library, self.library.space
        if self.weights is not None:
            return library.correlation(y[:, library.focal], (self.weights @ y.T).T)
        spaces = (space.on_levels(space.levels | {space.target: each}) for each in levels)
        return np.array([cross_map_skill(self.method, replace(library, space=each)) for each in spaces])


def skill_for(scorers: list[Scorer], causes: Floats) -> Floats:
    """ρ in each state space for other `causes`, given as levels with the real one's gaps: (spaces, causes)."""
    space = scorers[0].library.space
    outcomes = space.on_levels(space.levels | {space.target: causes}).y
    return np.array([each.skill(outcomes, causes) for each in scorers])


def null_skill(scorers: list[Scorer], null: Null, n: int, seed: Seed) -> Floats:
    """ρ for each of `n` surrogate causes. Each takes the best of the state spaces, as the real cause did."""
    space = scorers[0].library.space
    return skill_for(scorers, null.stack(space, [space.target], n, seed).values[space.target]).max(axis=0)
