"""The MSY explorer."""

from functools import cache
from typing import Any

import pandas as pd

from edmviz.basics.arrays import Seed
from edmviz.basics.checks import generator, number, one_of, whole
from edmviz.basics.errors import DataError, listing
from edmviz.data import fished
from edmviz.fisheries.harvest.advice import Fishery
from edmviz.fisheries.harvest.fishery import fit_growth, fit_stock
from edmviz.fisheries.harvest.growth_fit import FINER_RATES
from edmviz.fisheries.harvest.msy import YieldCurve
from edmviz.fisheries.harvest.production import Schaefer, schaefer_of
from edmviz.fisheries.harvest.stock import stock_of
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import menu, slider
from edmviz.show.scene import Scene
from edmviz.show.views import EXPLORERS

from .harvest_picture import harvest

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
        seed = rng if isinstance(rng, int) else int(generator(rng).integers(2**32))
        given = {"system": system, "history": history, "T": T, "model": model, "E": E}
        if not isinstance(subject, Fishery | YieldCurve | None):
            raise DataError(
                f"The MSY explorer needs a fitted fishery; got a {type(subject).__name__}. Give it "
                "edm.fishery(data, index=..., catch=..., E=...)."
            )
        if subject is not None and (extra := [name for name, value in given.items() if value is not None]):
            raise DataError(f"Leave out {listing(extra)}: that is only for the simulated fisheries.")

        @cache
        def case(model: str = "", **chosen: Any) -> tuple[YieldCurve, Schaefer, pd.DataFrame | None]:
            found, truth = subject, None
            if found is None:
                record = fished.harvested(**chosen, rng=seed)
                fit_to = fit_growth if model == "growth" else fit_stock
                fit = fit_to(stock_of(record, "index", "catch", 1 if E is None else E))
                found = YieldCurve(fit, fit.project(rates=FINER_RATES, draws=draws, rng=seed))
                truth = fished.true_yield(chosen["system"])
            if isinstance(found, Fishery):
                found = YieldCurve(found, found.project(draws=draws, rng=seed))
            return found, schaefer_of(found.fit.stock), truth

        self._case, menus = case, {}
        if subject is None:
            T = 32 if T is None else whole("T", T)
            system = one_of("system", system or "pella-tomlinson", SYSTEMS.values())
            history = one_of("history", history or "up-down", HISTORIES.values())
            menus = {
                "system": menu("system", SYSTEMS, system),
                "history": menu("fishing", HISTORIES, history),
                "T": menu("years of data", sorted({*LENGTHS, T}), T),
                "model": menu("model", MODELS, one_of("model", model or "growth", MODELS.values())),
            }
        curve = case(**{name: control.value for name, control in menus.items()})[0]
        rates = curve.table.index.tolist()
        wanted = curve.u_capped if u is None else number("u", u, 0, 1)
        nearest = min(rates, key=lambda rate: abs(rate - wanted))
        super().__init__(u=slider("harvest rate u", rates, nearest), **menus)

    def scene(self, u: float, **chosen: Any) -> Scene:
        curve, rival, truth = self._case(**chosen)
        return harvest(curve, u, rival, truth)
