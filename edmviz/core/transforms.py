"""What is done to a column before it is lagged: logs, differences, removal of season and trend."""

from dataclasses import dataclass

import numpy as np

from edmviz.basics.arrays import Bools, Floats
from edmviz.basics.errors import DataError
from edmviz.times.timeline import Timeline


@dataclass(frozen=True)
class Transform:
    """An optional log, then an optional difference. `lead` is 1 for differences labelled a step early."""

    pattern: str = "{}"
    log: bool = False
    difference: bool = False
    lead: int = 0

    def reads(self, steps: int) -> set[int]:
        """The observations behind the transformed value labelled `steps` from now."""
        latest = steps + self.lead
        return {latest, latest - 1} if self.difference else {latest}


TRANSFORMS: dict[str | None, Transform] = {
    None: Transform(),
    "log": Transform("log {}", log=True),
    "diff": Transform("Δ{}", difference=True),
    "log_diff": Transform("Δlog {}", log=True, difference=True),
    "forward_diff": Transform("Δ{}", difference=True, lead=1),
}


@dataclass(frozen=True)
class Removal:
    """A mean for each of `period` seasons and, with `trend`, a straight line, fitted group by group."""

    period: int = 1
    trend: bool = False

    def __str__(self) -> str:
        if self.period > 1 and self.trend:
            return "season and trend"
        return "trend" if self.trend else "season"

    def curve(self, timeline: Timeline, values: Floats, known: Bools, steps: int = 0) -> Floats:
        """The curve fitted to the `known` rows, evaluated `steps` after each row."""
        curve = np.empty(values.shape)
        for span in timeline.spans():
            part, time = values[..., span], np.arange(span.stop - span.start)
            used = known[span] & ~np.isnan(part.reshape(-1, len(time))[0])
            if np.bincount(time[used] % self.period, minlength=self.period).min() < 2:
                raise DataError(
                    f"Removing the {self} needs two values or more in every season, before any held-out "
                    "period. Use a longer series, start the held-out period later, or leave remove= out."
                )
            fitted = np.linalg.lstsq(self._design(time[used]), part[..., used].T, rcond=None)[0]
            curve[..., span] = (self._design(time + steps) @ fitted).T
        return curve

    def _design(self, time: np.ndarray) -> Floats:
        seasons = np.eye(self.period)[time % self.period]
        return np.column_stack([seasons, time]) if self.trend else seasons
