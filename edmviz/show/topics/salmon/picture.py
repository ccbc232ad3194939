"""Forecasts of salmon returns: through time, beside naive forecasts, and opened to their neighbours."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from edmviz.basics.errors import listing
from edmviz.basics.text import fixed, num
from edmviz.core.metrics import score
from edmviz.core.trace import Trace
from edmviz.fisheries.returns import ReturnsFit, Search, label
from edmviz.show.marks import one_to_one, whiskers
from edmviz.show.ranking import ranking
from edmviz.show.scene import Axis, Mark, Panel, Scene, broken, limits
from edmviz.show.views import PICTURES

EDM, RICKER = "predicted", "rival"
ROLES = {"edm": EDM, "ricker": RICKER, "cycle mean": "baseline"}


def name_of(fit: ReturnsFit) -> str:
    """The paper's name for a fit's model."""
    plain, extended = {
        "edm": ("simple EDM", "multivariate EDM"),
        "ricker": ("Ricker", "extended Ricker"),
    }.get(fit.model, (fit.model, fit.model))
    return extended if fit.variables or fit.tried is not None else plain


def provenance(fit: ReturnsFit) -> str:
    """What the fit used, and what it was allowed to see."""
    if isinstance(fit.variables, Search):
        said = f"Tested by {fit.cv}, with variables chosen afresh without each set of test years."
    elif fit.tried is not None:
        said = (
            f"Tested by {fit.cv}, but the variables ({label(fit.variables)}) were chosen on the years that "
            "are scored, so the skill is too high."
        )
    else:
        said = f"Tested by {fit.cv}, using {label(fit.variables)}."
    if fit.broods.as_published:
        said += " As published, the scaling and the cycle mean have seen the test years."
    return said


@PICTURES.of(ReturnsFit)
def overview(fit: ReturnsFit, *, se: bool = False) -> Scene:
    """Held-out forecasts of returns and their skill; with `se`, one standard error either side of each."""
    table, role = fit.table, ROLES[fit.model]
    observed, predicted, spread = table.to_numpy().T
    title, under = f"Held-out forecasts miss by {num(fit.skill.mae)} on average", []
    if se:
        inside = (np.abs(observed - predicted) <= spread).sum()
        title = f"{inside} of {len(table)} returns lie within one standard error of their forecast"
        under = [whiskers(role, table.index, np.c_[predicted - spread, predicted + spread], size=0.6)]
    finding = f"Forecast against observed: ρ = {fixed(fit.skill.rho)}"
    dots = Mark("points", role, observed, predicted, label="")
    against = one_to_one(finding, "observed returns", "forecast returns", dots, "perfect forecast")
    panels = [through_time(title, [fit], under), skills({name_of(fit): fit}), replace(against, folded=True)]
    alt = "Observed and forecast returns through time and against each other, and errors beside naive forecasts."
    return Scene(panels, alt=alt, caption=provenance(fit), columns=1, height=250)


def opened(models: Mapping[str, ReturnsFit], edm: ReturnsFit, year: int, note: str = "") -> Scene:
    """Several `models` of one stock, with the neighbours behind `edm`'s forecast for `year`."""
    traces, broods, table = edm.trace(year), edm.broods, edm.table
    age = broods.ages[int(np.nanmean(broods.recruits, axis=1).argmax())]
    trace = traces[age]
    observed, predicted = table["observed"].loc[year], table["predicted"].loc[year]
    returned = pd.Series(broods.returns(broods.recruits), broods.years + broods.ages[0])
    near = returned.reindex(np.array(trace.neighbours) + age)
    over = [
        Mark("points", "neighbour", near.index, near, size=1.1),
        Mark("points", "focal", year, observed, label=str(year)),
    ]
    rivals = [fit for fit in models.values() if fit.model == "ricker"][-1:]
    title = f"For {year} EDM forecast {num(predicted)}, and {num(observed)} returned"
    time = through_time(title, [*rivals, edm])
    panels = [replace(time, marks=[*time.marks, *over]), skills(models), _states(edm, trace, age)]
    alt = (
        "Observed and forecast returns through time; the errors of Ricker models, EDM and naive forecasts; and "
        f"the neighbours behind the forecast for {year}, which are the broods of {listing(trace.neighbours)}."
    )
    return Scene(panels, alt=alt, caption=f"{provenance(edm)} {note}".strip(), columns=1, height=260)


def through_time(title: str, fits: list[ReturnsFit], under: list[Mark] | None = None) -> Panel:
    """Observed returns and each fit's forecasts. A click sends the year."""
    broods, table = fits[-1].broods, fits[-1].table
    years, observed = broods.years + broods.ages[0], broods.returns(broods.recruits)
    ids = table.index.tolist()
    hover = [str(year) for year in ids]
    marks = [
        *(under or []),
        Mark("line", "data", years, observed, label="observed", size=0.9),
        Mark("points", "data", ids, table["observed"], label="", ids=ids, text=hover, size=0.8),
    ]
    for fit in fits:
        each = fit.table["predicted"].reindex(ids)
        mark = Mark("points", ROLES[fit.model], ids, each, ids=ids, text=hover)
        marks.append(replace(mark, label=name_of(fit), label_at=(ids[each.argmax()], each.max())))
    return Panel(
        title,
        Axis("year of return", limits(years[~np.isnan(observed)], pad=0.02)),
        Axis("returns", limits(0, 1.1 * np.nanmax(observed), *(mark.y for mark in marks))),
        marks,
    )


def skills(models: Mapping[str, ReturnsFit]) -> Panel:
    """Each model's MAE and ρ beside the naive forecasts', on the years that all of them predict."""
    first = next(iter(models.values()))
    forecasts = {name: fit.table["predicted"] for name, fit in models.items()}
    forecasts |= {str(name): column for name, column in first.naive.items()}
    table = pd.DataFrame({"observed": first.table["observed"], **forecasts}).dropna()
    found = {name: score(table["observed"].to_numpy(), table[name].to_numpy()) for name in forecasts}
    errors = [each.mae for each in found.values()]
    winners = [name for name, each in found.items() if num(each.mae) == num(min(errors))]
    return ranking(
        f"The least error over {len(table)} years: {listing(winners)}",
        Axis("MAE of returns: lower is better", (0, 1.45 * max(errors) or 1)),
        names=list(found),
        values=errors,
        roles=[ROLES[models[name].model] if name in models else "baseline" for name in found],
        text=[f"{num(each.mae)} (ρ {fixed(each.rho)})" for each in found.values()],
    )


def _states(fit: ReturnsFit, trace: Trace, age: int) -> Panel:
    """The scaled broods. With spawners alone, their recruits go up the page."""
    space, pool = trace.library.space, trace.library.rows()
    names = [each.column for each in space.coordinates][:3]
    if space.E == 1:
        names.append(f"age{age}")
    points = np.array([space.values[name] for name in names])
    drawn = points[:, np.r_[pool, trace.row]]  # Another fold's scaling can be many times as wide.
    axes = [
        Axis(f"{name} (scaled)", limits(values, pad=0.08)) for name, values in zip(names, drawn, strict=True)
    ]
    years = fit.broods.years[pool]
    spokes = np.stack(np.broadcast_arrays(points[:, [trace.row]], points[:, trace.rows]), axis=-1)
    broods = Mark("points", "library", *points[:, pool], label="broods learnt from")
    marks = [
        replace(broods, ids=(years + age).tolist(), text=[f"brood of {year}" for year in years]),
        Mark("line", "simplex", *map(broken, spokes), label=""),
        Mark("points", "neighbour", *points[:, trace.rows], label="neighbours"),
        Mark("points", "focal", *points[:, [trace.row]], label=f"brood of {trace.focal}"),
    ]
    title = f"Brood {trace.focal}, back at age {age}, is nearest to {listing(trace.neighbours)}"
    if space.E > 3:
        title += " (three coordinates shown)"
    z = axes[2] if len(axes) == 3 else None
    return Panel(title, axes[0], axes[1], marks, z=z, equal=True, folded=True)
