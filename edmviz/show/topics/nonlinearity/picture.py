"""A surrogate test: the data's gain from local fits, among the gains of series made under the null."""

from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.text import fixed, num
from edmviz.core.state import StateSpace
from edmviz.show.marks import bundle, dot_size, histogram, series_line, thin, time_scale
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.topics.scan.picture import best_at_end, end_warning
from edmviz.show.views import PICTURES
from edmviz.studies.nonlinearity import SurrogateTest
from edmviz.studies.repeat import p_value

BINS = 30
CURVES = 60  # The most surrogates' curves drawn at once.


@PICTURES.of(SurrogateTest)
def overview(test: SurrogateTest) -> Scene:
    """The error saved at each θ, and the best saving, for the data and for its surrogates."""
    n = len(test.null)
    alt = (
        "The error saved by local fits against θ, and a histogram of the surrogates' gains beside the data's."
    )
    return Scene([curve_panel(test, n), null_panel(test, n)], alt=alt, caption=_caption(test, n), height=330)


def filling(test: SurrogateTest, count: int) -> Scene:
    """The test after `count` surrogates, with the latest drawn among the data."""
    space = test.scan.fit.library.space
    data, latest = space.modelled[space.target], test.surrogate(count - 1).to_numpy()
    # Phase surrogates, and the differences of any surrogate, roam beyond the data's range.
    spread = np.nanmean(data) + 3.5 * np.nanstd(data) * np.array([-1, 1])
    steady = test.kind.keeps_values and not space.transform(space.target).difference
    ends = limits(data) if steady else limits(data, spread)
    panels = [
        _next_against_now(space, data, latest, ends),
        null_panel(test, count, latest=True),
        _in_time(space, data, ends, "The data", "data"),
        _in_time(space, latest, ends, f"Surrogate {count}", "second"),
        replace(curve_panel(test, count, latest=True), folded=True),
    ]
    alt = (
        "The data and one surrogate, as next value against present value, and a histogram of the surrogates' "
        "gains from local fits beside the data's."
    )
    return Scene(panels, alt=alt, caption=_caption(test, count), columns=3, height=250)


def _next_against_now(space: StateSpace, data: Floats, latest: Floats, ends: tuple[float, float]) -> Panel:
    name, rows = space.symbol(space.target), thin(np.arange(len(data)), 1000)

    def dots(role: str, values: Floats, label: str, size: float) -> Mark:
        # Each surrogate lies somewhere new, so a label beside it would never hold still.
        now, later = values[rows], space.timeline.shift(values, 1)[rows]
        return Mark("points", role, now, later, label=label, in_legend=True, size=size * dot_size(len(rows)))

    marks = [dots("fifth", latest, "this surrogate", 0.8), dots("data", data, "the data", 1.7)]
    across, up = Axis(f"{name}(t)", ends), Axis(f"{name}(t+1)", ends)
    return Panel("Does the surrogate have the same shape?", across, up, marks, equal=True)


def _in_time(space: StateSpace, values: Floats, ends: tuple[float, float], title: str, role: str) -> Panel:
    time = time_scale(space.timeline)
    line = series_line(space.timeline, time.x, values, role, label="")
    up = Axis(space.symbol(space.target), ends)
    return Panel(title, time.axis(), up, [line], folded=True, heading=title)


def _largest(test: SurrogateTest) -> float:
    """The largest gain or, if there is none to speak of, a small share of the error."""
    return max(test.statistic, test.null.max(), 0.01 * test.scan.fits[0].transformed.skill.mae) or 1


def curve_panel(test: SurrogateTest, count: int, *, latest: bool = False) -> Panel:
    """MAE at θ = 0 less MAE at each θ. The peak of a curve is its gain."""
    thetas, errors = list(test.scan.fits), test.scan.table["mae"].to_numpy()
    recent = test.errors[max(0, count - CURVES) : count]
    saved, top = recent[:, :1] - recent, _largest(test)
    peak, formal = "the data's gain", "largest gain"
    if best_at_end(test.scan):
        peak, formal = f"{peak}, but the scan ends here", f"{formal}, at the scan's end"
    marks = [
        bundle("path", thetas, saved, label="" if latest else "surrogates"),
        Mark("line", "second", thetas, saved[-1]).hidden(not latest),
        Mark("line", "data", thetas, errors[0] - errors, label="", size=2, formal="observed"),
        Mark("points", "highlight", test.scan.best, test.statistic, label=peak, size=0.8, formal=formal),
    ]
    across = Axis("θ", limits(thetas), formal="nonlinearity θ")
    up = Axis("MAE saved", (-0.7 * top, 1.25 * top), formal="reduction in MAE from θ = 0")
    return Panel("Error saved by local fits", across, up, marks, name="gain")


def null_panel(test: SurrogateTest, count: int, *, latest: bool = False) -> Panel:
    """A histogram of the first `count` surrogates' gains, and the data's."""
    edges, gain = np.linspace(0, _largest(test), BINS + 1), test.statistic
    heights, _ = np.histogram(test.null[:count], edges)
    top = 1.15 * np.histogram(test.null, edges)[0].max()
    marks = [
        histogram("null", heights, edges, 0.92, label_at=(edges[1], top)),
        Mark("line", "highlight", [gain, gain], [0, 0.93 * top]),
        Mark("points", "highlight", gain, 0.93 * top, label="the data's gain", size=0.8, formal="observed"),
        Mark("points", "second", test.null[count - 1], 0.03 * top, size=1.3).hidden(not latest),
    ]
    title = f"{_matched(test, count)} of {count} surrogates gain as much"
    heading = f"p = {fixed(test.p_value, 3)}" if count == len(test.null) else ""
    across = Axis("gain: most MAE saved", limits(edges), formal="largest reduction in MAE")
    up = Axis("surrogates", (0, top), formal="frequency", counts=True)
    return Panel(title, across, up, marks, name="test", heading=heading)


def _matched(test: SurrogateTest, count: int) -> int:
    """How many of the first `count` surrogates gain as much as the data."""
    return round(float(p_value(test.statistic, test.null[:count])) * (1 + count)) - 1


def _caption(test: SurrogateTest, count: int) -> str:
    p, null = float(p_value(test.statistic, test.null[:count])), test.kind.kind
    caption = (
        f"The data's gain is {num(test.statistic)} on the modelled scale, at θ = {test.scan.best:g}, and "
        f"p = {1 + _matched(test, count)}/{1 + count} = {fixed(p, 3)}. The {null} null keeps {test.kind.keeps}"
    )
    if null == "shuffle":
        caption += ", so a linear series with autocorrelation can fail it"
    if count == len(test.null) and test.p_value > p:
        caption += f". Allowing for the choice of E, p = {fixed(test.p_value, 3)}"
    return f"{caption}.{end_warning(test.scan)}"
