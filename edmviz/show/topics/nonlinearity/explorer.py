"""The explorer of a surrogate test."""

from functools import partial
from typing import Any

from edmviz.basics.arrays import Seed
from edmviz.basics.errors import DataError, listing, quiet
from edmviz.core.surrogates import KEEPS
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import menu, slider
from edmviz.show.explorer.focal import or_ricker
from edmviz.show.scene import Scene
from edmviz.show.topics.smap.explorer import as_smap
from edmviz.show.views import EXPLORERS, Subject
from edmviz.studies.nonlinearity import SurrogateTest, nonlinearity_test
from edmviz.studies.nulls import null_of

from .picture import filling


@EXPLORERS.of(SurrogateTest)
class Surrogates(Explorer):
    """The null distribution of the nonlinearity test, filling in one surrogate at a time.

    Args:
        subject: The result of `nonlinearity_test`, a state space, or a series with options for `embed`. By
            default, 40 noisy counts of a simulated Ricker stock, with E = 1.
        **options: `null`, `n` (199 here), `period` and `rng` (0 here) as for `nonlinearity_test`, and any
            for `embed`.
    """

    plays, interval = "count", 200

    def __init__(self, subject: Subject | SurrogateTest = None, **options: Any) -> None:
        if isinstance(subject, SurrogateTest) and options:
            raise DataError(f"This test has been run. Give {listing(options)} to nonlinearity_test instead.")
        first = subject if isinstance(subject, SurrogateTest) else _test(subject, **options)
        fit, n, period = first.scan.fit, len(first.null), first.kind.period or options.get("period")
        self._tests = {first.kind.kind: first}
        thetas, rng = first.scan.fits, options.get("rng", 0)
        self._test_again = partial(
            nonlinearity_test, fit.space, n=n, theta=thetas, period=period, cv=fit.cv, rng=rng
        )
        nulls = list(KEEPS)
        try:
            null_of("seasonal", period, fit.space.timeline, "seasonal")
        except DataError:
            nulls.remove("seasonal")
        super().__init__(
            count=slider("surrogates", range(1, n + 1), n), null=menu("null", nulls, first.kind.kind)
        )

    def scene(self, count: int, null: str) -> Scene:
        if null not in self._tests:
            with quiet():  # The first test has given the same warnings.
                self._tests[null] = self._test_again(null=null)
        return filling(self._tests[null], count)


def _test(
    subject: Subject,
    *,
    null: str | None = None,
    n: int = 199,
    period: int | None = None,
    rng: Seed = 0,
    **embed_options: Any,
) -> SurrogateTest:
    subject, embed_options = or_ricker(subject, embed_options, E=1, T=40, obs_noise=0.3)
    if "season" in str(embed_options.get("remove")):
        embed_options["period"] = period
    fit = as_smap(subject, **embed_options)
    return nonlinearity_test(fit.space, null=null, n=n, period=period, cv=fit.cv, rng=rng)
