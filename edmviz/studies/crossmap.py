"""`ccm`: cross mapping as a study, with its convergence curve, its test and its verdict."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import CELLS, Floats, Seed, Table
from edmviz.basics.checks import generator, names_of, values_of, whole
from edmviz.basics.errors import DataError, listing, warn
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import capital, fixed
from edmviz.core.model import Method
from edmviz.core.simplex import Simplex
from edmviz.core.state import Coordinate, StateSpace
from edmviz.core.surrogates import Null
from edmviz.inputs.cv import DEFAULT, Rule, library_of
from edmviz.inputs.embedding import embed_with_period, own_lags, vary
from edmviz.results import guards
from edmviz.results.fit import Done, Fit
from edmviz.results.simplex import SimplexFit

from . import repeat
from .convergence import Scorer, library_sizes, null_skill, skill_by_size
from .evidence import Weighing, skill_at
from .nulls import MOST_SURROGATES, null_for
from .scans import largest_E

TAUS = (1, 2, 3, 4)  # Tried when tau is None.
MOST_SPACES = 100
Choices: TypeAlias = Iterable[int] | int | None  # One value, several to choose among, or the usual ones.


@dataclass(frozen=True, eq=False, repr=False)
class CrossMap(Result):
    """The result of `ccm`.

    Attributes:
        table: For each library size, the mean `rho` over the samples, and their 5% and 95% points.
        rho: The skill with the whole library, which is what is tested. With groups, it is within them.
        null: That skill for each surrogate cause.
        fit: The estimates of the cause with the whole library; `explain` opens them.
        tried: The whole-library skill for each E and τ tried.
    """

    table: pd.DataFrame
    rho: float
    null: Floats
    fit: Fit
    kind: Null
    tried: pd.Series

    @property
    def cause(self) -> Hashable:
        """The column that is estimated."""
        return self.fit.space.target

    @property
    def effect(self) -> list[Hashable]:
        """The columns whose lags make the state space."""
        return list(dict.fromkeys(column for column, _ in self.fit.space.coordinates))

    @property
    def E(self) -> int:
        """The number of lags of each effect: as given, or as chosen."""
        return int(self.tried.index[int(self.tried.argmax())][0])

    @property
    def tau(self) -> int:
        """The steps between those lags."""
        return int(self.tried.index[int(self.tried.argmax())][1])

    @property
    def p_value(self) -> float | None:
        """The chance of this much skill if the null is true; None if the test was skipped."""
        return float(repeat.p_value(self.rho, self.null)) if len(self.null) else None

    def by_lag(self, lags: Iterable[int] = range(-4, 5)) -> pd.Series:
        """The whole-library skill at each `lag`. A true cause peaks at 0 or more: before its effect."""
        steps = [whole("lag", lag, None) for lag in values_of("lags", lags)]
        rhos = [skill_at(self.fit, lag) for lag in steps]
        return pd.Series(rhos, pd.Index(steps, name="lag"), name="rho")

    @property
    def lags(self) -> pd.Series:
        """`by_lag` either side of zero and of the lag tested, as far as the verdict looks."""
        return self._weighing.lags

    @cached_property
    def reverse(self) -> "CrossMap":
        """The other direction, with the same settings and no test. Run `ccm` the other way round to test it."""
        if len(self.effect) > 1:
            raise DataError("With several effects there is no one reverse. Run ccm with each as the cause.")
        space = vary(
            self.fit.space, target=self.effect[0], coordinates=own_lags(self.cause, self.E, self.tau)
        )
        spaces = {(self.E, self.tau): space}
        return _cross_map(spaces, self.fit.cv, self.fit.method, self.kind, None, 50, 0, generator(0), None)

    @cached_property
    def _weighing(self) -> Weighing:
        return Weighing(self.fit, self.rho, self.table["rho"], self.null, self.kind)

    @property
    def evidence(self) -> str:
        """One of "supported", "doubtful", "unsupported" or "untestable". `sentence` says why."""
        return self._weighing.verdict.evidence

    @property
    def sentence(self) -> str:
        """The direction tested, what was found, and why."""
        if self.p_value is None:
            return f"{self._numbers()}. No test was run."
        return (
            f"{self._numbers()}: {self._weighing.verdict.finding}. {self._weighing.verdict.reason}".rstrip()
        )

    @cached_property
    def notes(self) -> list[str]:
        """What to know before reading this as a cause. Each note is also issued as a warning."""
        space, n = self.fit.space, len(self.null)
        notes = guards.shared_trend(space, self.cause, self.effect) + repeat.too_few(n)
        if n and not self.kind.period:
            notes += guards.shared_season(space, self.cause, self.effect)
        return notes + guards.leaks(self.fit.library, self.fit.cv)

    def _numbers(self) -> str:
        effect, rhos = listing(self.effect), self.table["rho"]
        said = f"Could {self.cause} drive {effect}? The history of {effect} recovers {self.cause}"
        if lag := -self.fit.space.horizon:
            steps = "step" if abs(lag) == 1 else "steps"
            said += f" {abs(lag)} {steps} {'earlier' if lag > 0 else 'later'}"
        said += f" with ρ = {fixed(self.rho)}"
        if len(rhos) > 1:
            said += f", against {fixed(rhos.iloc[0])} from a library of {rhos.index[0]}"
        if self.p_value is not None:
            said += f". Against {len(self.null)} {self.kind}, p = {fixed(self.p_value, 3)}"
        return said

    def _summary(self) -> Summary:
        table, remarks = self.table.map(fixed).rename(columns={"rho": "ρ"}), []
        if len(self.tried) > 1:
            fair = " Each surrogate made the same choice, so p allows for it." if len(self.null) else ""
            remarks.append(f"E = {self.E} with τ = {self.tau} was the best of {len(self.tried)} tried.{fair}")
        context = f"{self._weighing.verdict.reason} {self._numbers()}.".lstrip()
        return Summary(f"{capital(self._weighing.verdict.finding)}.", context, table, remarks)


def spaces_to_try(
    first: StateSpace, effects: list[Hashable], E: Choices, tau: Choices, cv: Rule
) -> dict[tuple[int, int], StateSpace]:
    """The state space for each E and τ. Of those that nobody asked for, any too large for the series is left out."""
    dimensions = range(1, largest_E(first) + 1) if E is None else values_of("E", E)
    spacings = TAUS if tau is None else values_of("tau", tau)
    pairs = [(e, t) for e in dimensions for t in spacings if e != 1 or t == spacings[0]]
    if len(pairs) > MOST_SPACES:
        raise DataError(f"ccm is limited to {MOST_SPACES} choices of E and tau; got {len(pairs)}. Try fewer.")
    spaces: dict[tuple[int, int], StateSpace] = {}
    for e, t in pairs:
        coordinates = tuple(Coordinate(name, each.lag) for name in effects for each in own_lags(name, e, t))
        try:
            space = vary(first, coordinates=coordinates)
            if spaces:
                library_of(space, cv).require(space.E + 1)
        except DataError:
            if spaces and (E is None or tau is None):
                continue
            raise
        # Long lags lose rows, and a few rows can score well by luck.
        if not spaces or (E is not None and tau is not None) or 2 * space.usable.sum() > first.usable.sum():
            spaces[int(e), int(t)] = space
    return spaces


def pair_space(
    data: Table,
    cause: Hashable,
    effects: list[Hashable],
    lag: int,
    period: int | None,
    options: dict[str, Any],
) -> StateSpace:
    """The cause, estimated from the latest value of each effect. The `options` are for `embed`."""
    options = dict(options)
    transform = options.pop("transform", None)
    transform = transform if isinstance(transform, Mapping) else dict.fromkeys([cause, *effects], transform)
    settled = {"target": cause, "lags": dict.fromkeys(effects, 0), "transform": transform}
    first = embed_with_period(data, period, options, horizon=-whole("lag", lag, None), **settled)
    return replace(first, accumulate=False)  # So that every lag estimates the same one-step change.


def _cross_map(
    spaces: dict[tuple[int, int], StateSpace],
    cv: Rule,
    method: Method,
    kind: Null,
    sizes: Iterable[int] | None,
    samples: int,
    n: int,
    random: np.random.Generator,
    executor: Executor | None,
) -> CrossMap:
    scorers = [Scorer(method, library_of(space, cv)) for space in spaces.values()]
    tried = pd.Series([each.rho for each in scorers], pd.MultiIndex.from_tuples(spaces, names=["E", "tau"]))
    best, space = scorers[tried.argmax()], list(spaces.values())[tried.argmax()]
    fit = (SimplexFit if isinstance(method, Simplex) else Fit)(space, cv, method, done=Done(best.library))
    sizes = library_sizes(best.library, sizes)
    table = skill_by_size(method, best.library, best.rho, sizes, samples, random, executor)
    jobs = repeat.batches(n, int(np.clip(4 * CELLS // len(space.timeline), 1, 250)), random)
    drawn = repeat.run(partial(null_skill, scorers, kind), jobs, executor, "surrogates")
    return CrossMap(table, best.rho, np.concatenate([np.empty(0), *drawn]), fit, kind, tried.rename("rho"))


@checks_names
def ccm(
    data: Table,
    *,
    cause: Hashable,
    effect: Sequence[Hashable] | Hashable,
    E: Choices = None,
    tau: Choices = 1,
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

    Read `.evidence` and `.sentence`, which weigh the test, convergence, skill, plain correlation and the best
    lag. Skill is measured on the modelled scale, since undoing a difference would use the cause's own past.

    Args:
        data: A DataFrame. Further options go to `embed`; one `transform` applies to every column.
        effect: One column, or a list. Each gives `E` lags.
        E: A number, or several to choose among; by default 1 to √T, at most 10. Each surrogate makes the
            same choice, so the test allows for it.
        tau: Steps between the lags, or several to choose among. `None` tries 1 to 4.
        lag: Steps by which the cause comes before the effect. It is pyEDM's −Tp.
        sizes: Library sizes to sample. By default up to ten, ending with the whole library.
        samples: Random libraries of each size.
        null: A kind of `surrogates` of the cause. The default is "phase", or "seasonal" for a series with a
            period. It keeps any clear trend and, if the cause is skewed, tied or gappy, its values.
        period: Steps in a seasonal cycle. With dates, the default is a year.
        n: The number of surrogates; 0 skips the test.
        method: What makes the estimates, such as an S-map fit's `.method`. By default, simplex.

    >>> from edmviz import data
    >>> result = ccm(data.coupled(), cause="x", effect="y", n=99, rng=0)
    >>> result.p_value, result.evidence
    (0.01, 'supported')
    """
    effects, n = names_of("effect", effect), whole("n", n, 0, MOST_SURROGATES)
    if not isinstance(cause, Hashable):
        raise DataError(
            "cause= takes the name of one column. To test several, run ccm once for each, or use edm.network."
        )
    if cause in effects:
        raise DataError(f"{cause!r} is both cause and effect. Name two different columns.")
    if method is not None and not isinstance(method, Method):
        raise DataError(
            f"method must be a Method, such as a fit's .method; got {method!r}. Leave it out for simplex."
        )
    if not n and null is not None:
        warn("null= has no effect with n=0, which skips the test. Raise n, or leave null= out.")
    first = pair_space(data, cause, effects, lag, period, embed_options)
    spaces, kind = spaces_to_try(first, effects, E, tau, cv), null_for(first, [cause], null, period)
    return _cross_map(
        spaces, cv, method or Simplex(), kind, sizes, samples, n, generator(rng), executor
    ).checked()
