"""Forecasts of salmon returns: through time, beside naive forecasts, and opened to their neighbours."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from edmviz.basics.errors import DataError, listing
from edmviz.basics.text import capital, fixed, num
from edmviz.core.metrics import score
from edmviz.fisheries.outlook import TOTAL
from edmviz.fisheries.returns import LEVEL, ReturnsFit, Search
from edmviz.results.skills import against_baselines
from edmviz.results.trace import Trace
from edmviz.show.marks import crossbars, one_to_one, whiskers
from edmviz.show.ranking import GAP, ranking, rows_axis
from edmviz.show.scene import Axis, Mark, Panel, Scene, broken, limits
from edmviz.show.views import PICTURES

EDM, RICKER = "predicted", "rival"
ROLES = {"edm": EDM, "ricker": RICKER, "sibling": RICKER, "cycle mean": "baseline"}
SHOWN = 4  # Of an S-map's broods, which all count, the nearest few are marked.


def name_of(fit: ReturnsFit) -> str:
    """The paper's name for a fit's model."""
    if fit.broods.siblings:
        return f"extended {fit.name}" if fit.variables else fit.name
    if fit.variables or fit.tried is not None:
        return {"edm": "multivariate EDM", "ricker": "extended Ricker"}.get(fit.model, fit.model)
    return {"edm": "simple EDM", "ricker": "Ricker"}.get(fit.model, fit.model)


def provenance(fit: ReturnsFit) -> str:
    """What the fit used, and what it was allowed to see."""
    if isinstance(fit.variables, Search):
        said = f"Tested by {fit.cv}, with variables chosen afresh without each set of test years."
    elif fit.tried is not None:
        said = (
            f"Tested by {fit.cv}, but the variables ({fit.predictors(fit.variables)}) were chosen on the years that "
            "are scored, so the skill is too high."
        )
    else:
        said = f"Tested by {fit.cv}, using {fit.predictors(fit.variables)}."
    if fit.broods.as_published:
        said += " As published, the scaling and the cycle mean have seen the test years."
    return said


@PICTURES.of(ReturnsFit)
def overview(fit: ReturnsFit, *, se: bool = False) -> Scene:
    """Held-out forecasts of returns and their skill, and any forecast of the years to come.

    With `se`, one standard error either side of each held-out forecast, in place of those years.
    """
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
    time, skill = through_time(title, [fit], under), skills({name_of(fit): fit})
    panels, caption = [time, skill], provenance(fit)
    alt = "Observed and forecast returns through time and against each other, and errors beside naive forecasts."
    if not se and (coming := fit.outlook()):
        totals = pd.DataFrame(coming.table.xs(TOTAL, level="age"))
        time = _with_years_to_come(time, totals, role)
        panels = [time, _by_age(coming.table, role), replace(skill, folded=True)]
        verdict = against_baselines(fit.skill, fit.baselines)
        caption = " ".join([caption, capital(verdict), *coming.notes])
        alt += " The forecast for next year is shown by age and in total, with intervals."
    return Scene([*panels, replace(against, folded=True)], alt=alt, caption=caption, columns=1, height=250)


def _with_years_to_come(time: Panel, totals: pd.DataFrame, role: str) -> Panel:
    """The record, and after it each forecast of the whole run with its interval."""
    years, predicted, ends = totals.index, totals["predicted"], totals[["lower", "upper"]].to_numpy()
    marks = [
        whiskers(role, years, ends, size=1.3),
        Mark("points", role, years, predicted, label="to come", size=1.6, key="to come", formal="forecast"),
    ]
    assert time.x.limits and time.y.limits
    across, (_, top) = replace(time.x, limits=limits(time.x.limits, years + 1, pad=0.01)), time.y.limits
    up = replace(time.y, limits=(-0.06 * max(top, ends.max()), max(top, 1.06 * ends.max())))
    return replace(time, x=across, y=up, marks=[*time.marks, *marks])


def _by_age(coming: pd.DataFrame, role: str) -> Panel:
    """The first year's forecast: a row for each age and for the total, with its interval."""
    year = coming.index[0][0]
    table = pd.DataFrame(coming.loc[year])
    predicted, lower, upper = table.to_numpy().T
    y, right = np.arange(len(table)), 1.55 * upper.max()
    said = [f"{num(p)} ({num(low)} to {num(high)})" for p, low, high in table.to_numpy()]
    marks = [
        crossbars(role, np.c_[lower, upper], y, label="", size=1.3, key="intervals"),
        Mark("points", role, predicted, y, label="", size=np.where(table.index == TOTAL, 2, 1.4)),
        Mark("text", "note", upper + GAP * right, y, text=said, anchor="right"),
    ]
    names = [name.replace("age", "age ") for name in table.index]
    across = Axis(f"returns, with {LEVEL:.0%} interval", (-0.01 * right, right))
    title = f"The forecast for {year} is {num(predicted[-1])}"
    return Panel(title, across, rows_axis(names), marks, name="forecast", heading=str(year))


def opened(models: Mapping[str, ReturnsFit], edm: ReturnsFit, year: int, note: str = "") -> Scene:
    """Several `models` of one stock, with the neighbours behind `edm`'s forecast for `year`."""
    traces, broods, table = edm.trace(year), edm.broods, edm.table
    if not traces:
        raise DataError(f"Too few broods came before {year} to give it neighbours. Start the test later.")
    age = max(traces, key=lambda age: np.nanmean(broods.space.values[f"age{age}"]))
    trace = traces[age]
    if broods.siblings:
        trace = replace(trace, rows=trace.rows[:SHOWN])
    observed, predicted = table["observed"].loc[year], table["predicted"].loc[year]
    returned = pd.Series(broods.returns(broods.recruits), broods.return_years)
    near = returned.reindex(np.array(trace.neighbours) + age)
    over = [
        Mark("points", "neighbour", near.index, near, size=1.1),
        Mark("points", "focal", year, observed, label=str(year)),
    ]
    rivals = [fit for fit in models.values() if fit.model != "edm"][-1:]
    title = f"For {year} EDM forecast {num(predicted)}, and {num(observed)} returned"
    time = through_time(title, [*rivals, edm])
    panels = [replace(time, marks=[*time.marks, *over]), skills(models), _states(edm, trace, age)]
    alt = (
        "Observed and forecast returns through time; the errors of equations, EDM and naive forecasts; and "
        f"the neighbours behind the forecast for {year}, which are the broods of {listing(trace.neighbours)}."
    )
    return Scene(panels, alt=alt, caption=f"{provenance(edm)} {note}".strip(), columns=1, height=260)


def through_time(title: str, fits: list[ReturnsFit], under: Sequence[Mark] = ()) -> Panel:
    """Observed returns and each fit's forecasts. A click sends the year."""
    broods, table = fits[-1].broods, fits[-1].table
    years, observed = broods.return_years, broods.returns(broods.recruits)
    ids = table.index.tolist()
    hover = [str(year) for year in ids]
    marks = [
        *under,
        Mark("line", "data", years, observed, label="observed", size=0.9),
        Mark("points", "data", ids, table["observed"], label="", ids=ids, text=hover, size=0.8),
    ]
    for fit in fits:
        each = fit.table["predicted"].reindex(ids)
        mark = Mark("points", ROLES[fit.model], ids, each, ids=ids, text=hover)
        marks.append(replace(mark, label=name_of(fit), label_at=(ids[each.argmax()], each.max())))
    across = Axis("year of return", limits(years[~np.isnan(observed)], pad=0.02), time="steps")
    up = Axis("returns", limits(0, 1.1 * np.nanmax(observed), *(mark.y for mark in marks)))
    return Panel(title, across, up, marks, name="series")


def skills(models: Mapping[str, ReturnsFit]) -> Panel:
    """Each model's MAE and ρ beside the naive forecasts', on the years that all of them predict."""
    first = next(iter(models.values()))
    forecasts = {name: fit.table["predicted"] for name, fit in models.items()}
    forecasts |= {str(name): column for name, column in first.naive.items()}
    if "sibling regression" in models:
        forecasts.pop("sibling", None)
    table = pd.DataFrame({"observed": first.table["observed"], **forecasts}).dropna()
    found = {name: score(table["observed"].to_numpy(), table[name].to_numpy()) for name in forecasts}
    errors = [each.mae for each in found.values()]
    winners = [name for name, each in found.items() if num(each.mae) == num(min(errors))]
    return ranking(
        f"The least error over {len(table)} years: {listing(winners)}",
        Axis("MAE of returns: lower is better", (0, 1.45 * max(errors) or 1), formal="MAE of returns"),
        names=list(found),
        values=errors,
        roles=[ROLES[models[name].model] if name in models else "baseline" for name in found],
        text=[f"{num(each.mae)} (ρ {fixed(each.rho)})" for each in found.values()],
        name="errors",
    )


def _states(fit: ReturnsFit, trace: Trace, age: int) -> Panel:
    """The scaled broods. With spawners alone, their recruits go up the page."""
    space, pool = trace.library.space, trace.library.rows()
    names = [each.column for each in space.coordinates][:3]
    if space.E == 1:
        names.append(space.target)
    points = np.array([space.values[name] for name in names])
    drawn = np.r_[pool, trace.row]  # Another fold's scaling can be many times as wide.
    axes = [Axis(f"{name} (scaled)", limits(space.values[name][drawn], pad=0.08)) for name in names]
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
