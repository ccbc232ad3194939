"""Schaefer's parabola: where a sustainable yield comes from."""

from dataclasses import replace

import numpy as np

from edmviz.basics.text import num
from edmviz.fisheries.production import Schaefer
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import PICTURES

YEARS = 25


@PICTURES.of(Schaefer)
def overview(model: Schaefer) -> Scene:
    """A fitted model's surplus and its yield curve, in the units of the catch."""
    biomass, rates = np.linspace(0, model.K, 101), np.linspace(0, min(1, 2.2 * model.u), 201)
    stock, rate = Axis("stock B", limits(biomass)), Axis("harvest rate u", limits(rates))
    heights = (0, 1.15 * model.msy)
    peak = Mark("points", "highlight", model.K / 2, model.msy, label="MSY", size=0.8)
    surplus = [Mark("line", "rival", biomass, model.surplus(biomass)), peak]
    yields = [Mark("line", "rival", rates, model.yields(rates)), replace(peak, x=model.u)]
    best_stock = f"Surplus peaks at a stock of {num(model.K / 2)}"
    best_rate = f"Yield peaks at {num(model.msy)}, at u = {num(model.u)}"
    panels = [
        Panel(best_stock, stock, Axis("surplus production", heights), surplus, name="surplus"),
        Panel(best_rate, rate, Axis("long-run yield", heights), yields, name="yield"),
    ]
    alt = "Schaefer's model: surplus against the stock, and long-run yield against the harvest rate."
    return Scene(panels, alt=alt, caption=" ".join(model.notes), height=340)


def parabola(model: Schaefer, u: float, most: float) -> Scene:
    """Surplus against catch, the yield curve, and the stock through time, with yields shown up to `most`."""
    biomass, rates = np.linspace(0, model.K, 101), np.linspace(0, 1, 201)
    settled, harvest = model.K * max(0, 1 - u / model.r), float(model.yields(u))
    stock, traced = Axis("stock B (tonnes)", (-0.03 * model.K, 1.05 * model.K)), np.r_[rates[rates < u], u]
    yields = (-0.04 * most, 1.15 * most)
    growth, peak = model.surplus(biomass), (model.K / 2, model.msy)
    surplus = [
        Mark("line", "rival", biomass, growth, label="surplus, rB(1 − B/K)", label_at=peak, size=1.3),
        Mark("line", "harvest", biomass, u * biomass, label="catch, uB"),
        Mark("points", "setting", settled, harvest),
    ]
    curve = [
        Mark("line", "path", rates, model.yields(rates), size=1.5),
        Mark("line", "rival", traced, model.yields(traced), size=1.6),
        Mark("text", "note", model.u, 1.03 * model.msy, text=["MSY"], anchor="above"),
        Mark("points", "setting", u, harvest),
    ]
    years = [
        Mark("line", "guide", [0, YEARS], [settled, settled]),
        Mark("line", "rival", np.arange(YEARS + 1), model.run(u, YEARS), size=1.3),
        Mark("points", "setting", YEARS, settled),
    ]
    rate, time = Axis("harvest rate u", (-0.03, 1.03)), Axis("years of fishing", (-1, YEARS + 2))
    yearly, long_run = Axis("tonnes a year", yields), Axis("long-run yield (tonnes a year)", yields)
    panels = [
        Panel(f"Catch meets surplus at a stock of {settled:,.0f}", stock, yearly, surplus),
        Panel(f"That yields {harvest:,.0f} tonnes a year", rate, long_run, curve),
        Panel(f"The stock heads for {settled:,.0f}", time, stock, years, folded=True),
    ]
    if u >= model.r:
        verdict = "Catch exceeds surplus at every size: the stock collapses."
    elif np.isclose(u, model.u):
        verdict = "This is the peak."
    else:
        verdict = f"Fishing {'harder' if u < model.u else 'less hard'} would yield more in the long run."
    return Scene(
        panels,
        alt="Schaefer's model: a parabola of surplus crossed by a line of catch, the stock settling where "
        "they cross, and long-run yield rising and then falling with the harvest rate.",
        caption=f"{verdict} If the equation is right, MSY = {num(model.msy)}, at u = {model.u:g}.",
        height=360,
    )
