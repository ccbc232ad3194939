"""Skill against a setting (E, τ, the horizon or θ), beside the baselines."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.text import fixed, num
from edmviz.core.metrics import score
from edmviz.results.baselines import BEST_ORDER
from edmviz.results.fit import Fit
from edmviz.show.marks import best_baseline, thin, ticks_at
from edmviz.show.scene import Axis, Kind, Mark, Panel, Scene, limits
from edmviz.show.topics.fit.picture import against_observed
from edmviz.show.views import PICTURES
from edmviz.studies.scans import Scan

MEASURES = {"rho": "ρ", "mae": "MAE", "rmse": "RMSE"}
AXES = {
    "E": "embedding dimension E",
    "tau": "τ (steps between lags)",
    "horizon": "horizon (steps ahead)",
    "theta": "θ (0 is a linear model)",
}
AT_END = "best, at the scan's end"
LINEAR = "best linear AR"
BASELINE_ROLES = {LINEAR: "baseline", "last value": "baseline 2", "mean": "baseline 3"}


@PICTURES.of(Scan)
def overview(scan: Scan) -> Scene:
    """Correlation and error at each value scanned, on the scale and the times that the scan scored."""
    error = "mae" if scan.by == "rho" else scan.by
    panels = [skill_panel(scan, measure, scan.best) for measure in ("rho", error)]
    alt = f"Correlation and error against {symbol(scan)}, beside those of the baselines."
    return Scene(panels, alt=alt, caption=_caption(scan, scan.best), height=340)


def opened(scans: Sequence[Scan], value: float) -> Scene:
    """A scan's skill curve, and the predictions behind one point of it. Any other scan of the fits is folded."""
    first, panels = scans[0], []
    for scan in scans:
        pair = [skill_panel(scan, scan.by, value), prediction_panel(scan, value)]
        panels += [replace(panel, folded=scan is not first) for panel in pair]
    alt = (
        f"Skill against {symbol(first)} beside the baselines, and predicted against observed values at "
        f"{_named(first, value)}."
    )
    return Scene(panels, alt=alt, caption=_caption(first, value))


def symbol(scan: Scan) -> str:
    """The setting, as it is written."""
    return {"theta": "θ", "tau": "τ"}.get(scan.setting, scan.setting)


def best_at_end(scan: Scan) -> bool:
    """Whether the best value is the first or last one tried, with untried values beyond it."""
    if scan.setting == "horizon" or len(scan.fits) == 1:
        return False
    least_possible = 0 if scan.setting == "theta" else 1
    return scan.best == max(scan.fits) or least_possible < scan.best == min(scan.fits)


def end_warning(scan: Scan) -> str:
    """A sentence to end a caption with, if the scan may have stopped short of the best value."""
    if not best_at_end(scan):
        return ""
    return f" The best {symbol(scan)}, {scan.best:g}, is at the end of the scan: a better one may lie beyond."


def scale_name(scan: Scan) -> str:
    """What is being scored, such as 'N' or 'ΔN'."""
    space = scan.fit.space
    return str(space.target) if scan.on == "original" else space.symbol(space.target)


def written(measure: str, value: float) -> str:
    """A correlation to two places, or an error to three figures."""
    return fixed(value) if measure == "rho" else num(value)


def skill_panel(scan: Scan, measure: str, value: float) -> Panel:
    """One measure against the setting, with `value` picked out. Points carry their position as an id."""
    x, skill = list(scan.fits), scan.table[measure]
    kind: Kind = "line" if len(x) > 1 else "points"
    marks = [
        Mark(kind, BASELINE_ROLES.get(baseline, "rival"), x, curve, label=baseline, key=baseline)
        for baseline, curve in baseline_curves(scan, measure).items()
    ]
    method = "S-map" if scan.setting == "theta" else str(scan.fit.method)
    chosen = "" if scan.setting == "horizon" else "chosen"
    hover = [f"{_named(scan, each)}: {MEASURES[measure]} = {written(measure, skill[each])}" for each in x]
    marks += [
        Mark("line", "predicted", x, skill, label=method),
        Mark("points", "setting", value, skill[value], size=1.1, formal=chosen),
        Mark("points", "predicted", x, skill, label="", key="skill", text=hover, ids=range(len(x))),
    ]
    if best_at_end(scan) and measure == scan.by:
        marks.append(Mark("points", "predicted", scan.best, skill[scan.best], label=AT_END))
    up = _skill_axis(scale_name(scan), measure, marks)
    return Panel(_finding(scan, measure), _setting_axis(scan), up, marks, name=measure)


def _setting_axis(scan: Scan) -> Axis:
    values, label = list(scan.fits), AXES.get(scan.setting, scan.setting)
    if scan.setting == "theta":
        return Axis(label, limits(values), formal="nonlinearity θ")
    return Axis(label, limits(values), ticks=ticks_at(values[:: len(values) // 13 + 1]))


def _skill_axis(scored: str, measure: str, marks: list[Mark]) -> Axis:
    low, high = limits(*(mark.y for mark in marks), 0, pad=0.1)
    label = f"{MEASURES[measure]} of {scored}"
    if measure != "rho":
        return Axis(label, (-0.03 * high, high))
    bottom = low - 0.05 if low < -0.1 * high else 0
    return Axis(label, (bottom, 1.08), formal=f"forecast skill ρ, {scored}")


def prediction_panel(scan: Scan, value: float) -> Panel:
    """The scored predictions at one value, on axes that hold those at every value."""
    ends = limits(*(side for fit in scan.fits.values() for side in fit.pairs(scan.on)))
    observed, predicted = (side[scan.scored[value]] for side in scan.fits[value].pairs(scan.on))
    rows, skill = thin(np.arange(len(observed))), score(observed, predicted)
    panel = against_observed(observed[rows], predicted[rows], scale_name(scan), ends)
    title = f"{_named(scan, value)}: ρ = {fixed(skill.rho)}, MAE = {num(skill.mae)}, n = {skill.n}"
    return replace(panel, title=title, heading=title)


def baseline_curves(scan: Scan, measure: str) -> dict[str, list[float]]:
    """Each baseline's skill at every value, on the scan's own scale and times.

    The two autoregressions would tangle, so one curve takes the better of them at each value.
    """
    space, curves = scan.fit.space, {}
    # Every θ has the same baselines, and a horizon of 0 or less lacks one.
    fits = [scan.fit if scan.setting == "theta" else fit for fit in scan.fits.values()]
    for name in scan.fit.naive:
        curves[name] = [
            score(fit.pairs(scan.on)[0][rows], _naive(fit, name, scan.on)[rows])[measure]
            for fit, rows in zip(fits, scan.scored.values(), strict=True)
        ]
    both = [curves.pop(name) for name in ("linear AR", BEST_ORDER) if name in curves]
    better = np.fmax if measure == "rho" else np.fmin
    curves[LINEAR] = better.reduce(both).tolist()
    if measure == "rho":  # A flat prediction has no correlation: the mean of levels, or "no change".
        differences = scan.on == "transformed" and space.transform(space.target).difference
        del curves["last value" if differences else "mean"]
        if scan.on == "transformed" and not differences:
            curves.pop(f"{space.removal} alone", None)
    return curves


def _naive(fit: Fit, name: str, on: str) -> Floats:
    """A baseline's predictions; on the modelled scale, this is `Space.restore` in reverse."""
    space, focal, naive = fit.library.space, fit.library.focal, fit.naive.get(name, fit.naive["linear AR"])
    if on == "original":
        return naive
    transform = space.transform(space.target)
    if transform.log:
        naive = np.where(naive == 0, space.zeros or 1e-300, naive)
    return (transform.apply(naive) - space.expected[focal]) / space.unit[focal] - space.start[focal]


def _named(scan: Scan, value: float) -> str:
    return f"{symbol(scan)} = {value:g}"


def _finding(scan: Scan, measure: str) -> str:
    skill = scan.table[measure]
    if skill.isna().all():
        return "The predictions have no correlation"
    if scan.setting == "horizon":  # It is the question, not a choice.
        name = "Correlation" if measure == "rho" else "Error"
        return f"{name} goes from {written(measure, skill.iloc[0])} to {written(measure, skill.iloc[-1])}"
    if measure == "rho":
        return f"Correlation is highest at {_named(scan, skill.index[int(skill.argmax())])}"
    return f"Error is lowest at {_named(scan, skill.index[int(skill.argmin())])}"


def _caption(scan: Scan, value: float) -> str:
    fit, rows = scan.fits[value], scan.scored[value]
    observed, predicted = (side[rows] for side in fit.pairs())
    best, its_error = best_baseline(fit, rows)
    prime = f" The ′ means {fit.space.adjustment}." if fit.space.adjusted and scan.on == "transformed" else ""
    times = "the same times for every" if scan.common else "its own times for each"
    return (
        f"At {_named(scan, value)} the MAE of {fit.space.target} is {num(score(observed, predicted).mae)}, "
        f"against {num(its_error)} for the best baseline ({best}). "
        f"Tested by {scan.fit.cv}, on {times} {symbol(scan)}.{prime}{end_warning(scan)}"
    )
