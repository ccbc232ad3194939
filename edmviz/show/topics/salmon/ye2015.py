"""Pictures of the tables that `fisheries.ye2015` returns."""

import textwrap

import numpy as np
import pandas as pd

from edmviz.basics.text import fixed
from edmviz.show.marks import crossbars, histogram, whiskers
from edmviz.show.ranking import rows_axis
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits

from .picture import EDM, RICKER

MODELS = {  # The name shown, and the role.
    "ricker": ("Ricker", "baseline 3"),
    "extended_ricker": ("extended Ricker", RICKER),
    "simple_edm": ("simple EDM", "destination"),
    "multivariate_edm": ("multivariate EDM", EDM),
    "last cycle": ("last cycle", "baseline 2"),
}


def by_stock(table1: pd.DataFrame) -> Scene:
    """Figure 4: each stock's ρ for a Ricker model and its EDM counterpart."""
    rho = table1.pivot(index="stock", columns="model", values="rho")
    across, y, panels = Axis("ρ: higher is better", limits(rho, 1)), np.arange(len(rho)), []
    pairs = {
        "Spawners alone": ["ricker", "simple_edm"],
        "With the environment": ["extended_ricker", "multivariate_edm"],
    }
    for title, (ricker, edm) in pairs.items():
        first = rho.iloc[0]  # The labels go by the top row.
        marks = [
            crossbars("path", rho[[ricker, edm]], y, size=2.5),
            Mark("points", RICKER, rho[ricker], y, label="Ricker", label_at=(first[ricker], 0), size=1.3),
            Mark("points", EDM, rho[edm], y, label="EDM", label_at=(first[edm], 0), size=1.6),
        ]
        heading = f"{title}: EDM ahead in {(rho[edm] > rho[ricker]).sum()} of {len(rho)}"
        panels.append(Panel(heading, across, rows_axis(rho.index.tolist(), headroom=0.6), marks))
    alt = "For each stock, the correlation of Ricker and EDM forecasts with observed returns."
    return Scene(panels, alt=alt, height=330)


def harder_test(table: pd.DataFrame) -> Scene:
    """Each model's error over the cycle mean's, with its interval, as the test is made stricter."""
    tests = table.index.unique("test")
    steps, right = np.arange(len(tests)), len(tests) - 0.2
    marks = [Mark("line", "guide", [-0.3, right], [1, 1], label="cycle mean", size=1.5)]
    offsets = np.linspace(-0.1, 0.1, len(MODELS))
    for offset, (model, (name, role)) in zip(offsets, MODELS.items(), strict=True):
        part, x = table.xs(model, level=1).loc[tests], steps + offset
        y = part["ratio"].to_numpy()
        weight = 1.7 if model == "multivariate_edm" else 0.9
        marks += [
            whiskers("path", x, part[["lower", "upper"]], size=2.5),
            Mark("line", role, x, y, label=name, label_at=(x[-1], y[-1]), size=weight),
            Mark("points", role, x, y, label="", key=model, size=1.3),
        ]
    ticks = {float(step): textwrap.fill(f"{step + 1}. {test}", 18) for step, test in enumerate(tests)}
    first, *_, last = table.xs("multivariate_edm", level=1).loc[tests, "ratio"]
    title = f"As the test gets stricter, multivariate EDM goes from {fixed(first)} of the cycle mean's error to {fixed(last)}"
    up = Axis("MAE ÷ MAE of the cycle mean", limits(table[["lower", "upper"]]))
    panel = Panel(title, Axis("", (-0.3, right), ticks=ticks), up, marks)
    alt = (
        "Errors of four models and of repeating the last cycle, relative to the cycle mean, under four tests."
    )
    caption = "Below the level line is better than the cycle mean. Grey bars are 90% intervals."
    return Scene([panel], alt=alt, caption=caption, columns=1, height=420)


def shuffled_search(found: pd.Series, real: float) -> Scene:
    """The mean ρ of searches on shuffled environments, beside that on the `real` one."""
    counts, edges = np.histogram(found, 12)
    top = 1.15 * counts.max()
    name = f"real environment: {fixed(real, 3)}"
    marks = [
        histogram("null", counts, edges, 0.92, label="shuffled environment"),
        Mark("line", "highlight", [real, real], [0, top], label=name, label_at=(real, top)),
    ]
    title = f"{(found >= real).sum()} of {len(found)} shuffled environments do as well as the real one"
    across = Axis("mean ρ of the nine winners", limits(edges, real))
    panel = Panel(title, across, Axis("shuffles", (0, top)), marks)
    alt = "A histogram of the skill that the search finds in shuffled environments, with the real one marked."
    return Scene([panel], alt=alt, columns=1, height=270)
