"""What a cross map shows, in the order that a careful reader would ask.

A small p says only that two series are related. It takes more to say that this one drives that one.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError, listing
from edmviz.basics.text import fixed
from edmviz.core.linear import Linear
from edmviz.core.model import Method
from edmviz.core.state import Coordinate
from edmviz.core.surrogates import Null
from edmviz.inputs.embedding import vary_lags
from edmviz.results.fit import Fit

from . import repeat
from .nulls import weakened

ALPHA = 0.05
LEAST_SKILL = 0.2
LEAST_RISE = 0.02  # From the smallest library to the whole.
CLEAR_LEAD = 0.1  # In ρ, of one lag over another.
NEARLY_ALL = 0.99  # If the null keeps this share of the cause's variance, its surrogates are the data.


class Verdict(NamedTuple):
    """One of four words, the same as a clause, and the reason in a sentence or two."""

    evidence: str
    finding: str
    reason: str = ""


def skill_at(fit: Fit, lag: int) -> float:
    """The whole-library skill of estimating the cause `lag` steps before the effect."""
    lagged = fit.ahead(-lag)
    return float(lagged.library.correlation(*lagged.pairs("transformed")))


def skill_by_lag(fit: Fit, lags: Iterable[int]) -> pd.Series:
    """`skill_at` each lag that the series is long enough for."""
    skill = {}
    for lag in lags:
        with suppress(DataError):
            skill[lag] = skill_at(fit, lag)
    return pd.Series(skill, name="rho", dtype=float).rename_axis("lag")


def _worse_before(skill: pd.Series) -> float:
    """The variance left unexplained at the best negative lag, over that at the best of the others."""
    before, after = (max(0, side.max()) for side in (skill[skill.index < 0], skill[skill.index >= 0]))
    return float((1 - before**2) / max(1 - after**2, 1e-9))


@dataclass(frozen=True, eq=False)
class Weighing:
    """The parts of a cross map that bear on its verdict."""

    fit: Fit
    rho: float
    rise: pd.Series  # The mean skill by library size.
    null: Floats
    kind: Null

    @cached_property
    def steps_back(self) -> list[int]:
        """The lags of the effect that are coordinates."""
        return sorted({lag for _, lag in self.fit.space.coordinates})

    @cached_property
    def lags(self) -> pd.Series:
        """The skill either side of zero and of the lag tested, beyond the reach of the coordinates."""
        lag, reach = -self.fit.space.horizon, self.steps_back[-1] + 2
        spread = np.linspace(min(-4, lag - reach), max(4, lag + reach), 25).round().astype(int)
        return skill_by_lag(self.fit, sorted({lag, -1, 0, 1, *spread.tolist()}))

    @property
    def cause(self) -> str:
        """The cause's name."""
        return str(self.fit.space.target)

    @property
    def effect(self) -> str:
        """The effects' names."""
        return listing(dict.fromkeys(column for column, _ in self.fit.space.coordinates))

    @cached_property
    def verdict(self) -> Verdict:
        """Can it be tested? Does it pass? And does it then look as a cause would?"""
        link = f"{self.cause} drives {self.effect}"
        if not len(self.null):
            return Verdict("untestable", f"no test was run of whether {link}")
        if obstacle := self._obstacle():
            return Verdict("untestable", f"it is untestable whether {link}", obstacle)
        if repeat.p_value(self.rho, self.null) > ALPHA or self.rho <= 0:
            return Verdict(
                "unsupported", f"no clear evidence that {link}", weakened(self.kind, self.fit.space)
            )
        doubts = [self._wrong_way() or self._only_correlation(), self._no_convergence(), self._weak()]
        if any(doubts):
            finding = f"more skill than chance, but it is doubtful that {link}"
            return Verdict("doubtful", finding, " ".join(filter(None, doubts)))
        grows = "grows with the library, " if self._spans_sizes() else ""
        reason = f"The skill {grows}beats plain correlation, and is best when {self.cause} comes no later than {self.effect}."
        return Verdict("supported", f"evidence that {link}", reason)

    def _obstacle(self) -> str:
        if 1 / (len(self.null) + 1) > ALPHA:
            return f"With {len(self.null)} surrogates, p cannot reach {ALPHA}."
        space = self.fit.library.space
        parts = replace(self.kind, skewed=False).parts(space.timeline, space.levels[space.target])
        free, whole = sum(part.rest.var() for part in parts), sum(part.scores.var() for part in parts)
        if free > (1 - NEARLY_ALL) * whole:
            return ""
        kept = " and ".join(self.kind.patterns)
        return (
            f"{self.cause} is almost nothing but its {kept or 'mean in each group'}, which the null keeps, so the "
            f"surrogates equal the data. Anything else with that {kept or 'pattern'} would be recovered as well."
        )

    def _spans_sizes(self) -> bool:
        return bool(2 * self.rise.index[0] <= len(self.fit.library.pool))

    def _no_convergence(self) -> str:
        if self._spans_sizes() and self.rho < self.rise.iloc[0] + LEAST_RISE:
            return "The skill does not grow with the library, as a cause's would."
        return ""

    def _weak(self) -> str:
        if self.rho < LEAST_SKILL:
            return f"The estimates explain only {self.rho**2:.1%} of the variance of {self.cause}."
        return ""

    def _wrong_way(self) -> str:
        """A cause is best recovered from what its effect did afterwards (Ye, Deyle, Gilarranz and Sugihara 2015)."""
        before, after = self.lags[self.lags.index < 0], self.lags[self.lags.index >= 0]
        if not len(before) or not len(after):
            return ""
        if before.max() <= after.max() and len(self.steps_back) > 2:
            # Many lags blur the timing, since some shift of them holds any nearby moment. Two are sharper.
            sharp = self._by_lag_with(self.steps_back[:2], self.fit.method)
            if sharp[sharp.index < 0].max() > sharp[sharp.index >= 0].max() + CLEAR_LEAD:
                before, after = sharp[sharp.index < 0], sharp[sharp.index >= 0]
        if before.max() > after.max():
            return (
                f"{self.cause} is recovered best from what {self.effect} did earlier, at a lag of "
                f"{fixed(before.index[int(before.argmax())], 0)}, so the influence may run the other way."
            )
        # In smooth series every lag does nearly as well. A regression is less noisy, so it settles a near tie.
        near_tie = before.max() > 0.9 * after.max() and _worse_before(self.lags) < 1.4
        wide = self.steps_back
        if len(wide) < 3:
            wide = [count * (wide[-1] or 1) for count in range(3)]
        if near_tie and _worse_before(self._by_lag_with(wide, Linear())) < 1.05:
            return (
                f"{self.cause} is recovered as well from what {self.effect} did earlier (ρ = "
                f"{fixed(before.max())}) as from what it did later, so the timing shows no direction."
            )
        return ""

    def _by_lag_with(self, steps_back: list[int], method: Method) -> pd.Series:
        """`lags`, from other lags of the effect or by another method."""
        columns = dict.fromkeys(column for column, _ in self.fit.space.coordinates)
        coordinates = tuple(Coordinate(column, lag) for column in columns for lag in steps_back)
        return skill_by_lag(Fit(vary_lags(self.fit.space, coordinates), self.fit.cv, method), self.lags.index)

    def _only_correlation(self) -> str:
        """A straight line from the effect's present or past shows a relation, and nothing of its direction."""
        library, best = self.fit.library, self.lags[self.lags.index >= 0].max()
        space, cause = library.space, library.space.y[library.focal]
        plain = [
            abs(float(library.correlation(cause, space.X[library.focal, j])))
            for j, (_, lag) in enumerate(space.coordinates)
            if lag >= -space.horizon
        ]
        if plain and max(plain) >= max(best, self.rho):
            return (
                f"Plain correlation with {self.effect} does as well ({fixed(max(plain))}), as it would if the "
                "influence ran the other way, or if both followed a third thing."
            )
        return ""
