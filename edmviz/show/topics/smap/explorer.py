"""The S-map explorer: a sweep of θ."""

from collections.abc import Hashable
from dataclasses import replace
from functools import cache
from typing import Any

from edmviz.basics.checks import number
from edmviz.basics.errors import quiet
from edmviz.core.smap import SMap as Method
from edmviz.results.fit import Fit
from edmviz.results.smap import SMapFit
from edmviz.show.explorer.controls import slider, tick
from edmviz.show.explorer.focal import FocalExplorer, as_fit, focal_slider, or_ricker
from edmviz.show.scene import Scene
from edmviz.show.views import EXPLORERS, Subject
from edmviz.studies.nulls import linear_twin
from edmviz.studies.scans import THETAS, Scan, scan_theta

from .picture import sweep


def as_smap(subject: Subject, theta: float | None = None, **embed_options: Any) -> SMapFit:
    """An S-map fit from any fit, a state space or a series. θ is `theta`, or the fit's own, or 4."""
    fit = as_fit(subject, **embed_options)
    method = fit.method if isinstance(fit.method, Method) else Method(4.0)
    if theta is not None:
        method = replace(method, theta=number("theta", theta))
    return SMapFit(fit.space, fit.cv, method)


def thetas_with(theta: float) -> list[float]:
    """The stops of a θ slider, `theta` among them."""
    return sorted({float(each) for each in THETAS if not 0 < each < 0.1} | {theta})


@EXPLORERS.of(SMapFit)
class SMap(FocalExplorer):
    """The S-map as θ grows: the local fit, its weights and its error. Click a point to choose t*.

    The fit is a line for E = 1 and a plane for E = 2. Beyond that it is shown edge-on: each point's
    outcome against the fit's value for it.

    Args:
        subject: An S-map fit, a state space, or a series with options for `embed`. By default, a
            simulated Ricker stock with E = 1.
        theta: The first θ shown. By default the fit's own, or 4.
        t: The first focal time shown.
        twin: Whether to start with a linear series' error drawn too, for contrast.
    """

    plays, interval = "theta", 600

    def __init__(
        self,
        subject: Subject = None,
        *,
        theta: float | None = None,
        t: Hashable = None,
        twin: bool = True,
        **embed_options: Any,
    ) -> None:
        if subject is None and t is None:
            t = 21
        subject, embed_options = or_ricker(subject, embed_options, E=1)
        self._first_fit = first = as_smap(subject, theta, **embed_options)
        method, thetas = first.method, thetas_with(first.method.theta)

        def scan(linear: bool) -> Scan:
            space = linear_twin(first.space) if linear else first.space
            with quiet():  # The fit has given its warnings already.
                return scan_theta(
                    space, theta=thetas, intercept=method.intercept, ridge=method.ridge, cv=first.cv, by="mae"
                )

        self._scans = cache(scan)
        super().__init__(
            theta=slider("θ", thetas, method.theta),
            t=focal_slider(first, t),
            twin=tick("show a linear twin", bool(twin)),
        )

    def fit(self) -> Fit:
        return self._first_fit

    def scene(self, theta: float, t: Hashable, twin: bool) -> Scene:
        return sweep(self._scans(linear=False), self._scans(linear=True) if twin else None, theta, t)
