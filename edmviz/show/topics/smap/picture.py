"""The S-map: one local fit, the weights behind it, and its error as θ grows."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.text import fixed, num, when
from edmviz.core.fast.regression import relative_distances
from edmviz.results.smap import SMapTrace
from edmviz.show.marks import best_baseline, clickable, state_axes, thin
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.topics.scan.picture import AT_END, best_at_end, end_warning
from edmviz.studies.scans import Scan

LIBRARY = "library, sized by weight"
NEAREST = 400  # These rows are always drawn, however long the series.


def one_prediction(trace: SMapTrace) -> Scene:
    """The weights and the local fit behind one prediction."""
    alt = (
        f"The S-map prediction from focal time {when(trace.focal)}: each library point's weight against its "
        "distance, and the weighted regression through the points."
    )
    return Scene([weight_panel(trace), local_panel(trace)], alt=alt, height=360)


def sweep(data: Scan, twin: Scan | None, theta: float, t: Hashable) -> Scene:
    """One local fit beside the error against θ. `twin` is the same scan of the data's linear twin."""
    trace = _trace(data, theta, t)
    panels = [local_panel(trace), replace(weight_panel(trace), folded=True), error_panel(data, theta, twin)]
    caption = f"At θ = {theta:g} the error is {_change(data, theta)}, tested by {data.fit.cv}."
    alt = "The S-map's local fit at one focal point, and the error of all its predictions against θ"
    if twin:
        local = local_panel(_trace(twin, theta, t))
        panels.append(replace(local, title=f"The linear twin. {local.title}", folded=True))
        caption += f" For the twin, a random linear series with the same autocorrelation, it is {_change(twin, theta)}."
        alt += ", for the data and for a linear series"
    if not theta:
        caption = f"At θ = 0 every point counts equally, so each fit is an ordinary linear regression. Tested by {data.fit.cv}."
    if theta == data.best:
        caption += end_warning(data)
    return Scene(panels, alt=f"{alt}.", caption=caption, height=390)


def _trace(scan: Scan, theta: float, t: Hashable) -> SMapTrace:
    trace = scan.fits[theta].trace(t)
    assert isinstance(trace, SMapTrace)
    return trace


def _change(scan: Scan, theta: float) -> str:
    linear, local = scan.fits[0].skill.mae, scan.fits[theta].skill.mae
    if abs(local - linear) <= 0.005 * linear + 1e-12 * np.abs(scan.fit.pairs()[0]).max():
        return "that of one linear fit"
    change = abs(local / linear - 1) if linear else 1
    return f"{change:.0%} {'below' if local < linear else 'above'} that of one linear fit"


def _library(trace: SMapTrace, *at: Floats, label: str) -> Mark:
    """The neighbours at `at`, sized by weight."""
    places = np.arange(len(trace.rows))
    places = np.flip(np.r_[places[:NEAREST], thin(places[NEAREST:], NEAREST)])  # The nearest lie on top.
    rows, share = trace.rows[places], trace.weights[places] / trace.weights.max()
    size = (0.5 + 1.4 * np.sqrt(share)) * (1 if len(rows) < 300 else 0.7)
    points = np.array(at)[:, places]
    farthest = tuple(points[:, 0])  # The fit leaves it alone, so the label holds still.
    mark = Mark("points", "library", *points, label=label, label_at=farthest, size=size)
    return clickable(mark, trace.library.space.timeline, rows)


def local_panel(trace: SMapTrace) -> Panel:
    """The local regression: a line for E = 1, a plane for E = 2, and seen edge-on beyond."""
    space, fit = trace.library.space, trace.coefficients
    X, here, guess = space.X[trace.rows], space.X[trace.row], trace.prediction
    low, high = limits(space.y, pad=0.14)
    heights = (low, high) if low < guess < high else limits(low, high, guess)
    up, axes = Axis(space.outcome_name, heights), state_axes(space)

    def marks(shape: Mark, points: list[Floats], spot: list[float], label: str, size: float) -> list[Mark]:
        """`points` and `spot` place the library and the focal point on every axis but the upright one."""
        floor = heights[0] + 0.04 * (heights[1] - heights[0])
        focal, truth, said = (np.r_[spot, height] for height in (floor, space.y[trace.row], guess))
        return [
            _library(trace, *points, trace.outcomes, label=label),
            shape,
            Mark("line", "guide", *np.column_stack([focal, said])),
            Mark("points", "focal", *focal),
            Mark("points", "truth", *truth).hidden(not space.usable[trace.row]),
            Mark("points", "prediction", *said, size=size),
        ]

    if space.E == 2:
        units = max(np.ptp(axis.limits or 0) / axis.unit for axis in axes)  # The height just fills the cube.
        z = replace(up, unit=float(np.ptp(heights) / units))
        solid = marks(_plane(trace, heights), [X[:, 1], X[:, 0]], [here[1], here[0]], label="", size=1.3)
        title = f"Here the slopes are {num(fit[1], 2)} and {num(fit[2], 2)}"
        return Panel(title, axes[0], axes[1], solid, z=z, view=(20, -28), equal=True, name="local fit")
    if space.E == 1:
        title, across = f"Here the slope is {num(fit[1], 2)}", axes[0]
        x, spot, line = X[:, 0], here[0], fit[0] + fit[1] * np.array(across.limits)
    else:  # Looking along a flat surface, in any number of dimensions, shows it as a line.
        title, across = "The fit, seen edge-on", Axis(f"fitted value (E = {space.E})", heights)
        x, spot, line = fit[0] + X @ fit[1:], guess, heights
    shape = Mark("line", "prediction", across.limits, line, label="local fit", key="fit", size=1.3)
    return Panel(title, across, up, marks(shape, [x], [spot], label=LIBRARY, size=1), name="local fit")


def _plane(trace: SMapTrace, heights: tuple[float, float]) -> Mark:
    """The plane over the points that count, cut down to stay between `heights`."""
    space, slopes, share = trace.library.space, trace.coefficients[1:], trace.weights**2
    here, X = space.X[trace.row], space.X[trace.rows]
    reach = 2 * np.sqrt(share @ (X - here) ** 2 / share.sum()) + 0.06 * np.ptp(X, axis=0)
    ends = np.clip([here - reach, here + reach], np.nanmin(space.X, 0), np.nanmax(space.X, 0)) - here
    rise, fall = (ends * slopes).max(axis=0).sum(), -(ends * slopes).min(axis=0).sum()
    ends /= max(1, rise / (heights[1] - trace.prediction), fall / (trace.prediction - heights[0]))
    y, x = np.linspace(ends[0], ends[1], 5).T
    z = trace.prediction + slopes[0] * y[:, None] + slopes[1] * x
    return Mark("surface", "interval", here[1] + x, here[0] + y, z, label="local fit", key="fit")


def weight_panel(trace: SMapTrace) -> Panel:
    """Each library point's weight, against its distance from the focal point."""
    relative = relative_distances(trace.distances)
    end = max(4.0, float(np.ceil(relative.max())))
    x = end * np.linspace(0, 1, 60) ** 2
    marks = [
        Mark("line", "guide", x, np.exp(-trace.method.theta * x)),
        _library(trace, relative, trace.closeness, label=""),
    ]
    return Panel(
        f"In effect, {trace.effective:.0f} of {len(trace.rows)} points count",
        Axis("distance ÷ mean distance", (-0.04 * end, end)),
        Axis("weight", (-0.06, 1.08)),
        marks,
        name="weights",
    )


def error_panel(scan: Scan, theta: float, twin: Scan | None) -> Panel:
    """The error of all the held-out predictions, drawn as far as `theta`, beside the best baseline's."""
    thetas, errors, baseline = np.array(list(scan.fits)), _errors(scan), best_baseline(scan.fits[0])[1]
    so_far, skill = thetas <= theta, scan.fits[theta].skill
    top = max(min(errors.max(), 3 * errors[0]), baseline, skill.mae)  # A wild fit must not flatten the rest.
    ends, named_at = thetas[[0, -1]], (0.8 * thetas[-1], baseline)
    marks = [Mark("line", "baseline", ends, [baseline] * 2, label="best baseline", label_at=named_at)]
    if twin:
        others = _errors(twin)
        top, tip = max(top, min(others.max(), 2 * others[0])), (theta, others[so_far][-1])
        marks.append(Mark("line", "second", thetas[so_far], others[so_far], key="twin"))
        marks.append(Mark("points", "second", *tip, label="linear twin"))
    name = AT_END if best_at_end(scan) and theta == scan.best else "the data"
    marks.append(Mark("line", "predicted", thetas[so_far], errors[so_far], label="", key="error"))
    marks.append(Mark("points", "predicted", theta, skill.mae, label=name, size=1.7))
    return Panel(
        f"Over all times, the error is {num(skill.mae)} (ρ = {fixed(skill.rho)})",
        Axis("θ (0 is one linear fit)", limits(thetas)),
        Axis(f"MAE of {scan.fit.space.target}", (0, 1.15 * top or 1)),
        marks,
    )


def _errors(scan: Scan) -> Floats:
    return np.array([fit.skill.mae for fit in scan.fits.values()])
