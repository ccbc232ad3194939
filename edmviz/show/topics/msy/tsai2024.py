"""Figures 3 and 4 of Tsai et al. (2024), with the paper's panels and letters."""

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.text import fixed, num
from edmviz.core.metrics import score
from edmviz.fisheries.projection import Projection
from edmviz.fisheries.tsai_fit import FisheryFit
from edmviz.show.marks import dotted, one_to_one, ticks_at, time_scale, whiskers
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits

from .yields import RATE, upward, yield_name


def figure3(fit: FisheryFit, comparison: pd.DataFrame) -> Scene:
    """Held-out predictions, the catch, and skill against E, from a table by `compare_fisheries`."""
    skill = comparison.xs(fit.stock.transform or "none", level="transform")["R2"]
    return Scene(
        [_held_out(fit), _on_logs(fit), _catch(fit), _by_E(skill)],
        alt="The index with its held-out predictions through time, predicted against observed, the catch "
        "through time, and R² against the number of lags.",
        caption="The hyperparameters and q were fitted to all the years, which flatters this skill.",
        height=250,
    )


def _held_out(fit: FisheryFit) -> Panel:
    space, focal, time = fit.space, fit.library.focal, time_scale(fit.space.timeline)
    years = time.x[focal] + time.step
    bars = np.column_stack([space.restore(fit.predictions + z * fit.sd.to_numpy(), focal) for z in (-1, 1)])
    marks = [
        whiskers("interval", years, bars),
        Mark("line", "data", time.x, fit.stock.index),
        Mark("points", "data", time.x, fit.stock.index),
        Mark("points", "predicted", years, fit.pairs()[1], label="predicted ± 1 SD"),
    ]
    up = Axis(str(space.target), limits(bars, fit.stock.index))
    return Panel(f"(a) Each year left out, the MAE is {num(fit.skill.mae)}", time.axis(), up, marks)


def _on_logs(fit: FisheryFit) -> Panel:
    name, (observed, predicted) = fit.space.target, fit.pairs()
    positive = predicted > 0
    x, y = np.log(observed), np.log(np.where(positive, predicted, np.nan))
    title = f"(b) On a log scale, ρ = {fixed(score(x[positive], y[positive]).rho)}"
    dots = Mark("points", "predicted", x, y, label="")
    return one_to_one(title, f"observed log {name}", f"predicted log {name}", dots, "perfect prediction")


def _catch(fit: FisheryFit) -> Panel:
    time, catch = time_scale(fit.space.timeline), fit.stock.catch
    title = f"(c) The catch averages {num(float(np.nanmean(catch)))}"
    up = upward(str(fit.stock.catch_name), 1.05 * float(np.nanmax(catch)))
    marks = [Mark("line", "data", time.x, catch), Mark("points", "data", time.x, catch)]
    return Panel(title, time.axis(), up, marks)


def _by_E(skill: pd.Series) -> Panel:
    marks = dotted("predicted", skill.index, skill, size=1.3, text=[f"R² = {fixed(each)}" for each in skill])
    across = Axis("E", limits(skill.index), ticks=ticks_at(skill.index))
    up = Axis("leave-one-out R²", limits(skill, 0, 1))
    return Panel(f"(d) Skill is highest with E = {skill.idxmax()}", across, up, marks)


def figure4(
    fit: FisheryFit, projection: Projection, published: tuple[float, float, float] | None = None
) -> Scene:
    """The long-run index and yield on log axes, ± 2 standard errors of the mean over paths.

    `published` is a (harvest rate, index, yield) to mark beside them.
    """
    fished = projection.table.index.to_numpy() > 0
    u, settled = projection.table.index.to_numpy()[fished], projection.settled[fished]
    index_point = None if published is None else (published[0], published[1])
    yield_point = None if published is None else (published[0], published[2])
    caption = (
        "The vertical axes are logarithmic, and the standard errors measure only how many paths were run."
    )
    if fit.stock.transform == "type1":
        caption += " Under the type-I transform yield has no maximum."
    return Scene(
        [
            _long_run("(a) The stock", str(fit.space.target), u, settled, index_point),
            _long_run("(b) The yield", yield_name(fit), u, u[:, None] * settled / fit.q, yield_point),
        ],
        alt="Long-run abundance and yield against harvest rate, on log axes, with standard errors and the "
        "much wider spread of the paths.",
        caption=caption,
        height=350,
    )


def _long_run(
    subject: str, name: str, u: Floats, values: Floats, published: tuple[float, float] | None
) -> Panel:
    """`values` has a row for each rate and a column for each path."""
    mean, error = values.mean(axis=1), values.std(axis=1) / np.sqrt(values.shape[1])
    floor = 1e-3 * np.median(mean[mean > 0]) if (mean > 0).any() else 1e-3  # A log axis has no zero.
    band = np.maximum(np.quantile(values, [0.05, 0.95], axis=1).T, floor)
    bars = np.maximum(mean[:, None] + [-2, 2] * error[:, None], floor)
    marks = [
        Mark("band", "interval", u, band, label="90% of paths"),
        whiskers("predicted", u, bars, size=0.6),
        Mark("points", "predicted", u, np.maximum(mean, floor), label="mean ± 2 standard errors", size=0.7),
    ]
    if published is not None:
        marks.append(Mark("points", "rival", *published, label="published", size=1.6))
    low, high = np.exp(limits(*(np.log(mark.y) for mark in marks)))
    title = f"{subject} is highest at u = {u[mean.argmax()]:g}"
    if mean.argmax() == len(u) - 1:
        title = f"{subject} is still rising at u = {u[-1]:g}"
    return Panel(title, RATE, Axis(name, (low, high), log=True), marks)
