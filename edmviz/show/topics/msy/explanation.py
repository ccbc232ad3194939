"""A prediction of the growth model, opened."""

import numpy as np

from edmviz.basics.text import num, when
from edmviz.fisheries.growth import GrowthTrace, escapements, regrowth
from edmviz.show.explanation import Equation, Explanation, explained, term
from edmviz.show.marks import hover
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits
from edmviz.show.views import EXPLANATIONS

from .yields import banded, upward


@EXPLANATIONS.of(GrowthTrace)
def explain(trace: GrowthTrace) -> Explanation:
    """Words, picture and equations for one prediction."""
    space, model = trace.library.space, trace.posterior
    state, q = space.X[trace.library.focal], model.median_q
    log_left, trend, bend = (float(part[0]) for part in model.parts(state))
    index, catch = np.exp(state[0, 0]), state[0, space.E // 2]
    if len(model.q) > 1:
        doubt = f"They put catchability q between {num(model.q_quantile(0.05))} and {num(model.q_quantile(0.95))} (90%)."
        averaged = "Each term is averaged over q, φ and the size of g, by how well they fit"
    else:
        doubt, averaged = f"Catchability q is {num(q)}.", "Each term is averaged over φ and the size of g"
    words = (
        f"{doubt} So the catch left about {num(np.exp(log_left))} to breed. By the trend, in which crowding slows "
        f"growth, that is multiplied by {num(np.exp(trend))}; and by the Gaussian process, which bends the trend "
        f"towards the data, by a further {num(np.exp(bend))}."
    )
    at_median = (
        f"At the median q, e = {num(index, 4)} − {num(q, 4)} × {num(catch, 4)} = {num(index - q * catch, 4)}"
    )
    total = f"ŷ = {term(log_left)} + {term(trend)} + {term(bend)} = {num(trace.prediction, 4)}"
    working = [
        Equation("Escapement", f"e = {space.target} − q × {space.coordinates[-1].column}", [at_median]),
        Equation("Prediction", "ŷ = ln e + (a − b e) + g(e)", [total, averaged]),
    ]
    return explained(trace, words, _picture(trace), working)


def _picture(trace: GrowthTrace) -> Scene:
    space, model = trace.library.space, trace.posterior
    rows = np.r_[trace.row, trace.rows]
    lefts = escapements(space.X[rows], np.array([model.median_q]))[0, :, 0]
    here, left, after = lefts[0], lefts[1:], space.observed[trace.rows]
    grid, years = np.linspace(0, 1.15 * lefts.max(), 100), hover(space.timeline, trace.rows)
    middle, *band = regrowth(model, grid)
    top = 1.2 * float(np.nanmax([*after, trace.predicted, trace.observed]))
    name = "fitted rule" if space.E == 2 else "with all lags equal"
    curve = [
        *banded(grid, middle, np.transpose(band), top, name),
        Mark("points", "data", left, after, text=years, size=1.2),
        Mark("line", "guide", [here, here], [0, trace.predicted]),
        Mark("points", "focal", here, 0.02 * top),
        Mark("points", "truth", here, trace.observed).hidden(np.isnan(trace.observed)),
        Mark("points", "prediction", here, trace.predicted),
    ]
    weights = [
        Mark("line", "guide", [0, grid[-1]], [0, 0]),
        Mark("points", "neighbour", left, trace.weights, label="", text=years, size=0.65),
        Mark("points", "focal", here, 0),
    ]
    across = Axis("escapement", limits(grid, pad=0.02))
    title = f"An escapement of {num(here)} regrows to {num(trace.predicted)}"
    weight = Axis("weight", limits(0, trace.weights))
    panels = [
        Panel(title, across, upward(f"{space.target} at t+{space.horizon}", top), curve, name="regrowth"),
        Panel("How much each year's growth counts", across, weight, weights, name="weights"),
    ]
    alt = f"The growth model's prediction from focal time {when(trace.focal)}: its regrowth curve, and each year's weight."
    return Scene(panels, alt=alt, height=350)
