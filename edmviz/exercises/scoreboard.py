"""A fit beside the strongest simple rival. Every claim of a win or a loss in the course rests on this."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError
from edmviz.basics.text import capital, num
from edmviz.results.fit import Fit
from edmviz.show.marks import time_scale
from edmviz.show.render import mpl
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.topics.fit.picture import error_bars
from edmviz.studies.rivals import advantage, best_regression

TIE = 0.03  # A smaller difference than this is called a tie.
EXACT = 1e-5  # An error below this share of the series' spread is only rounding.
RECENT = 70  # Forecasts drawn.


@dataclass(frozen=True, eq=False, repr=False)
class Scoreboard:
    """The errors of a fit and of its rivals. It shows itself as a picture."""

    fit: Fit

    @cached_property
    def rivals(self) -> dict[str, Floats]:
        """Each rival's forecasts."""
        best, naive = best_regression(self.fit), self.fit.naive
        return {"best regression": best, "last value": naive["last value"], "average": naive["mean"]}

    @cached_property
    def errors(self) -> dict[str, float]:
        """The rivals' mean absolute errors."""
        observed = self.fit.pairs()[0]
        return {name: float(np.abs(predicted - observed).mean()) for name, predicted in self.rivals.items()}

    @property
    def strongest(self) -> str:
        """The rival with the smallest error."""
        return min(self.errors, key=lambda name: self.errors[name])

    @property
    def gain(self) -> float:
        """By what share the fit's error is below the strongest rival's. A loss is negative: −∞ to an exact rival."""
        own, rival = self.fit.skill.mae, self.errors[self.strongest]
        rounding = EXACT * np.nanstd(self.fit.space.values[self.fit.space.target])
        if rival <= rounding:
            return 0 if own <= rounding else -np.inf
        return 1 - own / rival

    @property
    def p_value(self) -> float:
        """How often luck alone would give such a lead."""
        observed, predicted = self.fit.pairs()
        return advantage(np.abs(predicted - observed), np.abs(self.rivals[self.strongest] - observed))

    @property
    def method(self) -> str:
        """'simplex' or 'S-map'."""
        return self.fit.method.name

    @property
    def finding(self) -> str:
        """Who won, and by how much."""
        if abs(self.gain) < TIE:
            return f"{capital(self.method)} ties with the {self.strongest}"
        if self.gain == -np.inf:
            return f"{capital(self.method)} misses, and the {self.strongest} is exact"
        more_or_less = "less" if self.gain > 0 else "more"
        margin = f"{abs(self.gain):.0%} {more_or_less}"
        return f"{capital(self.method)} misses by {margin} than the {self.strongest}"

    @property
    def scene(self) -> Scene:
        """The latest forecasts through time, beside the average size of every miss."""
        name = str(self.fit.space.target)
        alt = f"Forecasts of {name} beside what was observed, and a bar for each method's error. {self.finding}."
        return Scene([self._forecasts(name), self._misses(name)], alt=alt, columns=5, height=320)

    def _forecasts(self, name: str) -> Panel:
        space, count = self.fit.space, self.fit.skill.n
        time, rows = time_scale(space.timeline), self.fit.library.focal[-RECENT:] + space.ahead
        span, predicted = slice(rows[0], rows[-1] + 1), self.fit.pairs()[1][-RECENT:]
        rival = self.rivals[self.strongest][-RECENT:]
        marks = [
            Mark("line", "data", time.x[span], space.values[space.target][span], in_legend=True),
            Mark("points", "rival", time.x[rows], rival, label=self.strongest, size=0.7, in_legend=True),
            Mark("points", "predicted", time.x[rows], predicted, label=self.method, in_legend=True),
        ]
        across = time.between(limits(time.x[span], pad=0.02))
        up = Axis(name, limits(*(mark.y for mark in marks)))
        which = f"The last {RECENT} of {count}" if count > RECENT else f"All {len(rows)}"
        return Panel(f"{which} forecasts", across, up, marks, span=3)

    def _misses(self, name: str) -> Panel:
        bars = error_bars({self.method: self.fit.skill.mae, **self.errors}, name)
        title = f"{capital(self.method)} {'wins' if self.gain > 0 else 'loses'} by {abs(self.gain):.0%}"
        if abs(self.gain) < TIE:
            title = "A tie"
        elif self.gain == -np.inf:
            title = f"{capital(self.method)} loses"
        return replace(bars, title=title, y=replace(bars.y, label="average miss"), span=2)

    def __repr__(self) -> str:
        errors = {self.method: self.fit.skill.mae, **self.errors}
        return f"{self.finding}. Average miss: {', '.join(f'{name} {num(error)}' for name, error in errors.items())}."

    def _repr_mimebundle_(self, **_: object) -> tuple[Mapping[str, object], Mapping[str, object]]:
        data, metadata = mpl.figure(self.scene)._repr_mimebundle_()
        return {**data, "text/plain": repr(self)}, metadata


def scoreboard(fit: Fit) -> Scoreboard:
    """Score the forecasts of one series beside the average, the last value and the best of many regressions."""
    if not isinstance(fit, Fit):
        raise DataError(f"scoreboard takes a fit, such as edm.simplex(space); got a {type(fit).__name__}.")
    if fit.space.timeline.groups is not None or fit.space.horizon < 1:
        raise DataError("scoreboard is for forecasts of one series. Print the fit to see its baselines.")
    return Scoreboard(fit)
