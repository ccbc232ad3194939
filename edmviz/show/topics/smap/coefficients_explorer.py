"""The explorer of the S-map's local slopes."""

from functools import cache
from typing import Any

import numpy as np

from edmviz import data as datasets
from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError, listing
from edmviz.inputs.embedding import embed
from edmviz.results.smap import SMapFit
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import menu, slider
from edmviz.show.scene import Scene, limits
from edmviz.show.views import Subject

from .coefficients_picture import Case, slopes
from .explorer import as_smap, thetas_with

NOISES = (0.0, 0.05, 0.1, 0.2, 0.3)
SYSTEMS = {
    "Ricker: N on itself": "ricker",
    "two species: y on itself": "self",
    "two species: x on y": "rival",
}
R, RIVALRY = 3.0, 0.3


def simulated(system: str, obs_noise: float, theta: float | None = None) -> Case:
    """A simulator's record, and the derivative of its rule at the true states behind that record."""
    if system == "ricker":
        N, seen = (datasets.ricker(r=R, noise=0.1, obs_noise=each) for each in (0, obs_noise))
        return Case(as_smap(seen, theta, E=1), 0, ((1 - R * N) * np.exp(R * (1 - N))).to_numpy())
    true, pair = (datasets.coupled(100, x_on_y=RIVALRY, obs_noise=each) for each in (0, obs_noise))
    x, y = true.to_numpy().T
    fit = as_smap(embed(pair, target="y", lags={"y": [0], "x": [0]}), theta)
    return Case(fit, 0, 3.5 - 7 * y - RIVALRY * x) if system == "self" else Case(fit, 1, -RIVALRY * y)


class Coefficients(Explorer):
    """The S-map's local slopes through time. With no data, beside a simulator's true derivatives.

    Args:
        subject: An S-map fit, a state space, or a series with options for `embed`. By default, a choice of
            simulated systems, seen through more or less observation noise.
        theta: The first θ shown. By default the fit's own, or 4.
    """

    plays, interval = "theta", 600

    def __init__(self, subject: Subject = None, *, theta: float | None = None, **embed_options: Any) -> None:
        if subject is None and embed_options:
            raise DataError(
                f"The simulators set their own lags. Give a series, or drop {listing(embed_options)}."
            )
        self._own = None if subject is None else as_smap(subject, theta, **embed_options)
        first = self._own or simulated("ricker", 0, theta).fit
        self._thetas = thetas_with(first.method.theta)
        self._cases, self._sweeps = cache(self._estimate), cache(self._sweep)
        controls = {"theta": slider("θ", self._thetas, first.method.theta)}
        if self._own is None:
            controls |= {"noise": slider("observation noise", NOISES), "slope": menu("effect of", SYSTEMS)}
        else:
            controls["slope"] = menu("slope on", {name: j for j, name in enumerate(first.space.names)})
        super().__init__(**controls)

    def scene(self, theta: float, slope: int | str, noise: float = 0) -> Scene:
        case, estimates = self._cases(slope, noise)
        clean, spread = self._cases(slope, 0)  # The axes hold nearly all estimates from the clean record.
        bulk = np.nanpercentile(spread, [1, 99])
        widest = self._cases(slope, 0 if self._own else NOISES[-1])[0]
        ends = limits(bulk, 0 if case.truth is None else case.truth, 0, pad=0.2)
        states = limits(clean.fit.space.X[:, 0], widest.fit.space.X[:, 0])
        return slopes(case, theta, estimates[self._thetas.index(theta)], ends, states)

    def _estimate(self, slope: int | str, noise: float) -> tuple[Case, Floats]:
        case = Case(self._own, int(slope)) if self._own else simulated(str(slope), noise)
        return case, self._sweeps(case.fit)[..., 1 + case.coordinate]

    def _sweep(self, fit: SMapFit) -> Floats:
        """Every coefficient, (θ, row, 1 + E), with NaN at rows that are not predicted from."""
        found = np.full((len(self._thetas), len(fit.space.timeline), 1 + fit.space.E), np.nan)
        found[:, fit.library.focal] = fit.method.sweep(fit.library, self._thetas)[1]
        return found
