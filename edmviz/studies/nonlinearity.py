"""Is the series nonlinear? The S-map's gain from θ > 0, against the gains on surrogates."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.checks import values_of, whole
from edmviz.basics.errors import DataError, warn
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import fixed, num
from edmviz.core.fast.stacks import smap_errors_on_stack
from edmviz.core.library import Library
from edmviz.core.state import StateSpace
from edmviz.core.surrogates import Null
from edmviz.inputs.cv import DEFAULT, Rule
from edmviz.inputs.embedding import as_space

from . import repeat
from .dimension import gains_at_own_choice, scan_that_chose
from .nulls import MOST_SURROGATES, null_of
from .scans import THETAS, Scan, scan_theta

HOPELESS = 0.2  # Above this p, allowing for the choice of E could change no conclusion, and is skipped.


@dataclass(frozen=True, eq=False, repr=False)
class SurrogateTest(Result):
    """The result of `nonlinearity_test`.

    Attributes:
        statistic: MAE at θ = 0 less MAE at the best θ, on the modelled scale.
        null: The same for each surrogate.
        scan: The data's scan of θ.
        errors: Each surrogate's MAE at each θ, (n, θ).
        chosen: If E was chosen on these data, the gain of each surrogate at its own choice; otherwise empty.
    """

    statistic: float
    null: Floats
    scan: Scan
    errors: Floats
    kind: Null
    batches: list[tuple[int, np.random.SeedSequence]]
    chosen: Floats

    @property
    def p_value(self) -> float:
        """The chance of a gain this large if the null is true: the larger of those from `null` and `chosen`."""
        return max(
            float(repeat.p_value(self.statistic, each)) for each in (self.null, self.chosen) if len(each)
        )

    def surrogate(self, i: int) -> pd.Series:
        """The series behind `null[i]`, on the modelled scale."""
        space, size = self.scan.fit.library.space, self.batches[0][0]
        batch, place = divmod(range(len(self.null))[i], size)
        stack = self.kind.stack(space, space.values, *self.batches[batch])
        return pd.Series(stack.modelled[space.target][place], space.timeline.labels())

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting this test."""
        notes = self.scan.leaks + repeat.too_few(len(self.null))
        if self.kind.kind == "shuffle":
            notes.append("Shuffles destroy autocorrelation too, so a linear series can fail this null.")
        return notes

    @property
    def conclusion(self) -> str:
        """What was found, in a sentence."""
        found = "Evidence" if self.p_value <= 0.05 else "No clear evidence"
        return f"{found} of nonlinearity at the 0.05 level."

    @property
    def evidence(self) -> str:
        """The numbers behind that."""
        allowing = ", allowing for the choice of E" if len(self.chosen) else ""
        return (
            f"Local fits (θ = {self.scan.best:g}) lower the MAE by {num(self.statistic)} on the modelled scale. "
            f"Against {len(self.null)} {self.kind}, p = {fixed(self.p_value, 3)}{allowing}."
        )

    def _summary(self) -> Summary:
        falls = {
            "the data": self.statistic,
            "the median surrogate": np.median(self.null),
            "95% of surrogates, at most": np.quantile(self.null, 0.95),
        }
        return Summary(self.conclusion, self.evidence, pd.DataFrame({"fall in MAE": falls}))


def _errors(library: Library, thetas: list[float], null: Null, n: int, seed: Seed) -> Floats:
    return smap_errors_on_stack(library, null.stack(library.space, library.space.values, n, seed), thetas)


@checks_names
def nonlinearity_test(
    space: StateSpace | Scan,
    *,
    null: str | None = None,
    n: int = 1000,
    theta: Iterable[float] = THETAS,
    period: int | None = None,
    cv: Rule = DEFAULT,
    rng: Seed = None,
    executor: Executor | None = None,
) -> SurrogateTest:
    """Test whether local S-map fits (θ > 0) beat one linear fit by more than chance allows.

    The null hypothesis is a linear random process, perhaps seen through a skewing such as exp.

    Args:
        space: A state space from `embed`. Surrogates go through the same lags and differences. Or a
            scan of E or τ, to test its winner: each surrogate then makes that choice too. With the default
            null, the same is done for a space whose E is the one that `scan_E` picks.
        null: A kind of `surrogates`. The default is "reflected", or "seasonal" for a series with a
            period; either keeps the values, and any clear trend.
            "shuffle" is the null of Ye et al. (2015) and Harford et al. (2017).
        n: The number of surrogates.
        theta: The values among which the best is found. 0 is always included.
        period: Steps in a seasonal cycle.
        executor: Spreads the work, and changes no number.

    >>> from edmviz import data, embed
    >>> nonlinearity_test(embed(data.logistic(), E=1), n=99, rng=0).p_value
    0.01
    """
    n = whole("n", n, 1, MOST_SURROGATES)
    choice = None
    if isinstance(space, Scan) and space.setting in ("E", "tau"):
        choice, space = space, space.fit.space
    space = as_space(space)
    scan = scan_theta(space, theta=[0, *values_of("theta", theta)], by="mae", on="transformed", cv=cv)
    if len(scan.fits) < 2:
        raise DataError("The test compares θ = 0 with larger values. Include some in theta=.")
    library = scan.fit.library
    kind = null_of(null, period, space.timeline, "reflected", library.space.levels.values())
    kind = replace(kind, apart=library.own_group and space.timeline.groups is not None)
    size = repeat.batch_size(len(library.focal) * len(library.pool), len(space.timeline))
    jobs = repeat.batches(n, size, rng)
    work = partial(_errors, library, list(scan.fits), kind)
    errors, mae = np.concatenate(repeat.run(work, jobs, executor, "surrogates")), scan.table["mae"].to_numpy()
    warn(*repeat.too_few(n))
    gains = errors[:, 0] - errors.min(axis=1)
    test = SurrogateTest(float(mae[0] - mae.min()), gains, scan, errors, kind, jobs, np.empty(0))
    if test.p_value > HOPELESS:
        return test
    if choice is None and null is None:
        choice = scan_that_chose(space, cv)
    if choice is None:
        return test
    choosing = partial(gains_at_own_choice, choice, cv, list(scan.fits), kind)
    return replace(test, chosen=np.concatenate(repeat.run(choosing, jobs, executor, "choices of E")))
