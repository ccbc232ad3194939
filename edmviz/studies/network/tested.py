"""Every effect of one cause, tested and judged as `ccm` would."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from edmviz.basics.arrays import CELLS, Floats, chunks
from edmviz.basics.errors import DataError
from edmviz.core.simplex import Simplex
from edmviz.core.state import StateSpace
from edmviz.core.surrogates import Null
from edmviz.results.fit import Done, Fit
from edmviz.studies import repeat
from edmviz.studies.convergence import Scorer, library_sizes, skill_by_size, skill_for
from edmviz.studies.evidence import ALPHA, Weighing
from edmviz.studies.nulls import null_for

from .links import Link, Links
from .neighbours import ShortlistedSimplex, Shortlists
from .pairs import Pairs

SAMPLES = 100  # Small libraries drawn to judge convergence, as in `ccm`.


@dataclass(frozen=True, eq=False)
class Tester:
    """Tests one cause at a time, against `n` surrogates that serve for all its effects."""

    pairs: Pairs
    null: str | None
    n: int
    shortlists: Shortlists

    def __call__(self, cause: Hashable, seed: int) -> Links:
        drawn: dict[tuple[int, float], tuple[Null, Floats]] = {}
        links: Links = {}
        for effect in self.pairs.names:
            if effect == cause:
                continue
            try:
                scorers = self.pairs.scorers(cause, effect, self.shortlists)
                space = next(iter(scorers.values())).library.space
                version = space.timeline.step, space.known_until  # Nearly always the same for every effect.
                if version not in drawn:
                    drawn = {version: self._surrogates(space, seed)}
                links[cause, effect] = self._test(scorers, *drawn[version], seed)
            except DataError as error:
                links[cause, effect] = Link(reason=str(error))
        return links

    def _surrogates(self, space: StateSpace, seed: int) -> tuple[Null, Floats]:
        """The null for the cause, and its surrogates' values at the rows where it is known."""
        cause, levels = space.target, space.levels[space.target]
        kind = null_for(space, [cause], self.null, self.pairs.period)
        batches = repeat.batches(self.n, max(1, CELLS // len(levels)), seed)
        drawn = [kind.draw(space.timeline, {cause: levels}, *batch)[cause] for batch in batches]
        return kind, np.vstack(drawn)[:, ~np.isnan(levels)]

    def _test(
        self, scorers: dict[tuple[int, int], Scorer], kind: Null, surrogates: Floats, seed: int
    ) -> Link:
        """The pair's skill, that of the surrogates, each with its own best E and τ, and `ccm`'s verdict."""
        (E, tau), best = max(scorers.items(), key=lambda item: item[1].rho)
        library, scoring = best.library, list(scorers.values())
        nulls = []
        for part in chunks(self.n, len(library.space.timeline), CELLS // 4):
            nulls.append(skill_for(scoring, _in_place_of_cause(library.space, surrogates[part])).max(axis=0))
        null = np.concatenate(nulls)

        sizes = [len(library.pool)]
        if repeat.p_value(best.rho, null) <= ALPHA:  # Only then does the verdict ask about convergence.
            sizes = library_sizes(library, None)[:1]
        random = np.random.default_rng(seed)
        rise = skill_by_size(Simplex(), library, best.rho, sizes, SAMPLES, random, None)["rho"]

        method = ShortlistedSimplex(shortlists=self.shortlists)
        fit = Fit(library.space, self.pairs.cv, method, done=Done(library))
        weighing = Weighing(fit, best.rho, rise, null, kind)
        lag, verdict = int(weighing.lags.index[int(weighing.lags.argmax())]), weighing.verdict
        return Link(best.rho, E, tau, lag, null, evidence=verdict.evidence, reason=verdict.reason)


def _in_place_of_cause(space: StateSpace, values: Floats) -> Floats:
    """Several series of `values`, set out on the rows at which the cause is known."""
    known = ~np.isnan(space.levels[space.target])
    if known.all():
        return values
    series = np.full((len(values), len(known)), np.nan)
    series[:, known] = values
    return series
