"""The MSY explorer."""

from functools import cache
from typing import Any

from edmviz.basics.arrays import Seed
from edmviz.basics.checks import generator, number, one_of, whole
from edmviz.basics.errors import DataError, listing
from edmviz.data import fished
from edmviz.fisheries.advice import Fishery
from edmviz.fisheries.escapement import stock_of
from edmviz.fisheries.fishery import fit_growth, fit_stock
from edmviz.fisheries.growth_fit import FINER_RATES
from edmviz.fisheries.msy import YieldCurve
from edmviz.fisheries.production import schaefer_of
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import Control, menu, slider
from edmviz.show.scene import Scene
from edmviz.show.views import EXPLORERS

from .harvest_picture import Case, harvest

SYSTEMS = {
    "Pella–Tomlinson": "pella-tomlinson",
    "prey and predator": "prey-predator",
    "chaotic Ricker": "ricker",
    "Beverton–Holt": "beverton-holt",
}
HISTORIES = {"up, then down": "up-down", "rising": "rising", "always light": "light"}
MODELS = {"growth": "growth", "Tsai's GP": "tsai"}
LENGTHS = (20, 32, 60, 100)


@EXPLORERS.of(Fishery, YieldCurve)
class MSY(Explorer):
    """Hold a harvest rate, watch the projected stock settle, and trace the yield curve.

    The harvest slider refits nothing. A simulated fishery is fitted when it is first chosen.

    Args:
        subject: A fit from `fishery`, or its yield curve. By default, simulated fisheries with their truth.
        u: The first harvest rate shown, to the nearest tried. By default, the peak in the fished range.
        system: The first simulated fishery shown, with `history` and `T`. See `data.harvested`.
        model: The first model fitted to a simulated fishery: "growth", the default, or "tsai".
        E: Lags of escapement in that fit; by default 1.
        draws: Paths projected at each rate, unless `subject` is already a yield curve.
        rng: The seed of those paths, and of a simulated fishery.
    """

    plays, interval = "u", 200

    def __init__(
        self,
        subject: Fishery | YieldCurve | None = None,
        *,
        u: float | None = None,
        system: str | None = None,
        history: str | None = None,
        T: int | None = None,
        model: str | None = None,
        E: int | None = None,
        draws: int = 200,
        rng: Seed = 0,
    ) -> None:
        self._seed = rng if isinstance(rng, int) else int(generator(rng).integers(2**32))
        given = {"system": system, "history": history, "T": T, "model": model, "E": E}
        if not isinstance(subject, Fishery | YieldCurve | None):
            raise DataError(
                f"The MSY explorer needs a fitted fishery; got a {type(subject).__name__}. Give it "
                "edm.fishery(data, index=..., catch=..., E=...)."
            )
        if subject is not None and (extra := [name for name, value in given.items() if value is not None]):
            raise DataError(f"Leave out {listing(extra)}: that is only for the simulated fisheries.")
        if isinstance(subject, Fishery):
            subject = YieldCurve(subject, subject.project(draws=draws, rng=self._seed))
        self._given = None if subject is None else Case(subject, schaefer_of(subject.fit.stock))
        self._E = 1 if E is None else E
        self._draws, self._cases = draws, cache(self._simulated)
        menus = {} if self._given else _menus(system, history, T, model)
        first = self._given or self._cases(**{name: control.value for name, control in menus.items()})
        rates = first.curve.table.index.tolist()
        wanted = first.curve.u_capped if u is None else number("u", u, 0, 1)
        nearest = min(rates, key=lambda rate: abs(rate - wanted))
        super().__init__(u=slider("harvest rate u", rates, nearest), **menus)

    def _simulated(self, system: str, history: str, T: int, model: str) -> Case:
        record = fished.harvested(T, system=system, history=history, rng=self._seed)
        fit_to = fit_growth if model == "growth" else fit_stock
        fit = fit_to(stock_of(record, "index", "catch", self._E))
        curve = YieldCurve(fit, fit.project(rates=FINER_RATES, draws=self._draws, rng=self._seed))
        return Case(curve, schaefer_of(fit.stock), fished.true_yield(system))

    def scene(self, u: float, **chosen: Any) -> Scene:
        return harvest(self._given or self._cases(**chosen), u)


def _menus(system: str | None, history: str | None, T: int | None, model: str | None) -> dict[str, Control]:
    """The controls that choose a simulated fishery and its model."""
    T = 32 if T is None else whole("T", T)
    return {
        "system": menu("system", SYSTEMS, one_of("system", system or "pella-tomlinson", SYSTEMS.values())),
        "history": menu("fishing", HISTORIES, one_of("history", history or "up-down", HISTORIES.values())),
        "T": menu("years of data", sorted({*LENGTHS, T}), T),
        "model": menu("model", MODELS, one_of("model", model or "growth", MODELS.values())),
    }
