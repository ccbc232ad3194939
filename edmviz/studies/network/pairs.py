"""A table of series, from which each pair is set up just as `ccm` would set it up."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Bools, Floats
from edmviz.core.simplex import Simplex
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import Rule, library_of
from edmviz.inputs.embedding import embed_with_period, own_lags
from edmviz.studies.convergence import Scorer
from edmviz.studies.crossmap import pair_space, spaces_to_try

from .neighbours import Shortlists


@dataclass(frozen=True, eq=False, kw_only=True)
class Pairs:
    """A prepared table, the `names` of its series, and the settings that every pair shares."""

    frame: pd.DataFrame
    names: list[Hashable]
    E: Any
    tau: Any
    lag: int
    cv: Rule
    period: int | None
    options: dict[str, Any]  # For `embed`.

    @cached_property
    def whole(self) -> StateSpace:
        """Every series on one timeline, checked and transformed. Its own target and coordinate are placeholders."""
        options = dict(self.options)
        transform = options.pop("transform", None)
        if not isinstance(transform, Mapping):
            transform = dict.fromkeys(self.names, transform)
        counts = self.frame.count().to_dict()
        fullest = max(self.names, key=lambda name: counts.get(name, 0))
        lags = {name: [0] if name == fullest else [] for name in self.names}
        settled = {"target": fullest, "lags": lags, "transform": transform, "horizon": -2}
        return embed_with_period(self.frame, self.period, options, **settled)

    @cached_property
    def known(self) -> dict[Hashable, Bools]:
        """The rows of `whole` at which each series has a value."""
        return {name: ~np.isnan(self.whole.values[name]) for name in self.names}

    @cached_property
    def alike(self) -> list[list[Hashable]]:
        """The series, in sets that have the same gaps and transform. As causes, those have the same library."""
        sets: dict[tuple[bytes, str | None], list[Hashable]] = {}
        for name, known in self.known.items():
            sets.setdefault((known.tobytes(), self.whole.transforms.get(name)), []).append(name)
        return list(sets.values())

    @cached_property
    def outcomes(self) -> list[Floats]:
        """For each set that is `alike`, the values to estimate on the timeline of `whole`: (rows, series)."""
        found = []
        for names in self.alike:
            stack = self.whole.on_levels({names[0]: np.array([self.whole.levels[name] for name in names])})
            as_causes = replace(stack, target=names[0], horizon=-self.lag, accumulate=False)
            found.append(np.ascontiguousarray(as_causes.y.T))
        return found

    def shortlists(self) -> Shortlists:
        """An empty store of neighbours, which allows for these series' gaps."""
        known = np.array(list(self.known.values()))
        return Shortlists(float(known.sum(axis=1).min() / known.any(axis=0).sum()))

    def space(self, cause: Hashable, effect: Hashable) -> StateSpace:
        """The cause, estimated from the latest value of the effect."""
        whole, pair = self.whole, (cause, effect)
        transforms = {name: whole.transforms.get(name) for name in pair}
        if self._fills_timeline(self.known[cause] | self.known[effect]):
            return replace(
                whole,
                values={name: whole.values[name] for name in pair},
                transforms=transforms,
                target=cause,
                coordinates=own_lags(effect, 1),
                horizon=-self.lag,
                accumulate=False,
            )
        options = self.options | {"transform": transforms}
        if not any(whole.transform(name).log for name in pair):
            options.pop("zeros", None)
        return pair_space(self.frame, cause, [effect], self.lag, self.period, options)

    def _fills_timeline(self, known: Bools) -> bool:
        """Whether a pair alone would have the whole table's timeline. The lots that settle ties depend on that."""
        same_step = 2 * (known[1:] & known[:-1]).sum() > known.sum()
        return bool(self.whole.timeline.groups is None and known[0] and known[-1] and same_step)

    def scorers(
        self, cause: Hashable, effect: Hashable, shortlists: Shortlists
    ) -> dict[tuple[int, int], Scorer]:
        """The cross map for each E and τ that is tried."""
        spaces = spaces_to_try(self.space(cause, effect), [effect], self.E, self.tau, self.cv)
        return {
            choice: Scorer(Simplex(), library_of(space, self.cv), shortlists.nearest)
            for choice, space in spaces.items()
        }
