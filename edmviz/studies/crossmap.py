"""`ccm`: cross mapping as a study, with its convergence curve, its test and its verdict."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arrays import CELLS, Bools, Floats, Ints, Seed, chunks
from edmviz.basics.checks import generator, names_of, values_of, whole
from edmviz.basics.errors import DataError, listing
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import capital, fixed
from edmviz.core.ccm import convergence, cross_map_skill, draw_libraries
from edmviz.core.fast.crossmap import Samples, sampled_estimates
from edmviz.core.fast.neighbours import nearest
from edmviz.core.library import Library
from edmviz.core.metrics import correlation
from edmviz.core.model import Method
from edmviz.core.rules import DEFAULT, Rule
from edmviz.core.simplex import Simplex, average, closeness
from edmviz.core.surrogates import Null
from edmviz.inputs.embedding import embed_with_period, own_lags
from edmviz.results import guards
from edmviz.results.fit import Fit
from edmviz.results.simplex import SimplexFit

from . import repeat
from .nulls import null_of


@dataclass(frozen=True, eq=False, repr=False)
class CrossMap(Result):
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
    fit: Fit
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
        if self.p_value is None:
            return f"{self._evidence()}. No test was run."
        return f"{self._evidence()}: {self._conclusion()}."

    @cached_property
    def notes(self) -> list[str]:
        """What to know before reading this as a cause. Each note is also issued as a warning."""
        space, n = self.fit.space, len(self.null)
        notes = guards.shared_trend(space, self.cause, self.effect) + repeat.too_few(n)
        if n and not self.kind.period:
            notes += guards.shared_season(space, self.cause, self.effect)
        return notes + guards.leaks(self.fit.library, self.fit.cv)

    def _evidence(self) -> str:
        effect, rhos = listing(self.effect), self.table["rho"]
        said = f"Does {self.cause} drive {effect}? The history of {effect} recovers {self.cause}"
        if lag := -self.fit.space.horizon:
            steps = "step" if abs(lag) == 1 else "steps"
            said += f" {abs(lag)} {steps} {'earlier' if lag > 0 else 'later'}"
        said += f" with ρ = {fixed(self.rho)}"
        if len(rhos) > 1:
            said += f", against {fixed(rhos.iloc[0])} from a library of {rhos.index[0]}"
        if self.p_value is not None:
            said += f". Against {len(self.null)} {self.kind}, p = {fixed(self.p_value, 3)}"
        return said

    def _conclusion(self) -> str:
        link, rhos = f"{self.cause} drives {listing(self.effect)}", self.table["rho"]
        if self.p_value is None:
            return f"no test was run of whether {link}"
        if self.p_value > 0.05 or self.rho <= 0:
            return f"no clear evidence that {link}"
        if len(rhos) > 1 and self.rho <= rhos.iloc[0]:
            return "more skill than chance, but it does not grow with the library, as a cause's would"
        return f"evidence that {link}"

    def _summary(self) -> Summary:
        table = self.table.map(fixed).rename(columns={"rho": "ρ"})
        return Summary(f"{capital(self._conclusion())}.", f"{self._evidence()}.", table)


def _convergence(
    method: Method,
    library: Library,
    sizes: list[int],
    draw: Callable[[int], Bools],
    samples: int,
    executor: Executor | None,
) -> Floats:
    """ρ for each size and sample. `draw` makes the libraries of one size, and must be called in order."""
    if method != Simplex():
        jobs = [([draw(size)],) for size in sizes]
        return np.concatenate(repeat.run(partial(convergence, method, library), jobs, executor, "libraries"))
    with ThreadPoolExecutor(1) as drawer, ThreadPoolExecutor(repeat.threads()) as threads:
        # Our own threads start on the first size while the later ones are being drawn.
        coming = [drawer.submit(lambda size: Samples(library, draw(size)), size) for size in sizes]
        parts = []
        for part in chunks(len(library.focal), samples, 50_000):
            drawn = map(Future.result, coming)
            parts.append((drawn if executor is None else list(drawn), sizes[0], part))
        estimates = repeat.run(partial(sampled_estimates, library), parts, executor or threads, "libraries")
        causes = library.space.y[library.focal]
        by_size = zip(*estimates, strict=True)
        return np.array(list(threads.map(lambda each: correlation(causes, np.hstack(each)), by_size)))


def _null_rho(method: Method, library: Library, null: Null, n: int, seed: Seed) -> Floats:
    """ρ for each of `n` surrogate causes."""
    cause = library.space.target
    stack = null.stack(library.space, [cause], n, seed)
    spaces = (replace(stack, values=stack.values | {cause: values}) for values in stack.values[cause])
    return np.array([cross_map_skill(method, replace(library, space=space)) for space in spaces])


def _simplex_null_rho(
    library: Library, rows: Ints, weights: Floats, null: Null, n: int, seed: Seed
) -> Floats:
    """The same for simplex. Surrogate causes leave the effect's neighbours as they are."""
    y = null.stack(library.space, [library.space.target], n, seed).y
    return correlation(y[:, library.focal], (y[:, rows] * weights).sum(axis=-1))


def _sizes(library: Library, sizes: Iterable[int] | None) -> list[int]:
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
    method: Method | None = None,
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
        method: What makes the estimates, such as an S-map fit's `.method`. By default, simplex.

    >>> from edmviz import data
    >>> ccm(data.coupled(), cause="x", effect="y", E=2, n=99, rng=0).p_value
    0.01
    """
    effects = names_of("effect", effect)
    transform = embed_options.pop("transform", None)
    if cause in effects:
        raise DataError(f"{cause!r} is both cause and effect. Name two different columns.")
    steps = [each.lag for each in own_lags(cause, E, embed_options.pop("tau", 1))]
    transform = transform if isinstance(transform, Mapping) else dict.fromkeys([cause, *effects], transform)
    fixed_options = {"target": cause, "lags": dict.fromkeys(effects, steps), "transform": transform}
    space = embed_with_period(data, period, embed_options, horizon=-whole("lag", lag, None), **fixed_options)
    space = replace(space, accumulate=False)  # So that every lag estimates the same one-step change.
    if method is not None and not isinstance(method, Method):
        raise DataError(
            f"method must be a Method, such as a fit's .method; got {method!r}. Leave it out for simplex."
        )
    method, random = method or Simplex(), generator(rng)
    fit = SimplexFit(space, cv, method) if isinstance(method, Simplex) else Fit(space, cv, method)
    library, kind = fit.library, null_of(null, period, space.timeline, "phase")
    rows, apart = nearest(library, space.E + 1)
    if method == Simplex():
        rho = float(correlation(library.space.y[library.focal], average(library.space.y[rows], apart)))
        weights = closeness(apart)
        work = partial(_simplex_null_rho, library, rows, weights / weights.sum(axis=1, keepdims=True), kind)
    else:
        rho, work = cross_map_skill(method, library), partial(_null_rho, method, library, kind)

    sizes, most = _sizes(library, sizes), len(library.pool)
    rhos = np.full((len(sizes), whole("samples", samples)), rho)
    if smaller := [size for size in sizes if size < most]:
        draw = partial(draw_libraries, most, samples=samples, random=random)
        rhos[: len(smaller)] = _convergence(method, library, smaller, draw, samples, executor)
    columns = np.column_stack([rhos.mean(axis=1), *np.quantile(rhos, [0.05, 0.95], axis=1)])
    table = pd.DataFrame(columns, pd.Index(sizes, name="library size"), ["rho", "lower", "upper"])

    jobs = repeat.batches(whole("n", n, 0), int(np.clip(CELLS // rows.size, 1, 250)), random)
    drawn = np.concatenate([np.empty(0), *repeat.run(work, jobs, executor, "surrogates")])
    return CrossMap(table, rho, drawn, fit, kind).checked()
