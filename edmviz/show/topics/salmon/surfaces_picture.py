"""Recruits over spawners and one variable, by the Ricker equation and by EDM (Ye et al. 2015, Figure 1)."""

import numpy as np

from edmviz.basics.text import capital, num
from edmviz.fisheries.surfaces import Surfaces, ricker_by_period
from edmviz.show.scene import Axis, Mark, Panel, Scene, limits

from .picture import EDM, RICKER


def recruitment(found: Surfaces, name: str, cut: int) -> Scene:
    """Both surfaces, a cut through them at `found.variable[cut]`, and the Ricker curve of each period."""
    data, level = found.data, found.variable[cut]
    across, deep = Axis("spawners", limits(0, found.spawners)), Axis(name, limits(found.variable))
    up = Axis("recruits", limits(0, found.ricker, data["recruits"]))
    cut_line = found.spawners, np.full(len(found.spawners), level)
    years = [f"brood of {year}" for year in data.index]
    solids, section = [], []
    for title, role, height in [("extended Ricker", RICKER, found.ricker), ("EDM", EDM, found.edm)]:
        marks = [
            Mark("surface", role, found.spawners, found.variable, height, label=""),
            Mark("line", "setting", *cut_line, height[cut], label="the cut", size=1.8),
            Mark("points", "data", *data.to_numpy().T, label="", text=years),
        ]
        heading = f"{capital(title)} promises up to {num(height.max())}"
        solids.append(Panel(heading, across, deep, marks, z=up, view=(20, 140)))
        section.append(Mark("line", role, found.spawners, height[cut], label=title, size=1.4))
    near = data[(data["variable"] - level).abs() <= 1.5 * (found.variable[1] - found.variable[0])]
    broods = Mark("points", "data", near["spawners"], near["recruits"], label="broods near the cut", size=1.2)
    apart = np.abs(found.ricker[cut] - found.edm[cut]).max()
    title = f"At {name} = {num(level)}, they differ by up to {num(apart)}"
    panels = [*solids, Panel(title, across, up, [*section, broods], folded=True), _periods(found)]
    caption = (
        f"The dots are all {len(data)} broods, whose record is {num(data['recruits'].max())} recruits, and the cut "
        f"is at {name} = {num(level)}. Both models have seen every brood, so this shows shape, not skill."
    )
    alt = (
        f"Recruits against spawners and {name}: a smooth Ricker surface, a rough EDM surface that stays within "
        "the data, a cut through both, and Ricker curves for the early and late halves of the record."
    )
    return Scene(panels, alt=alt, caption=caption, height=330)


def _periods(found: Surfaces) -> Panel:
    spawners, marks = np.linspace(0, found.spawners[-1], 50), []
    curves = ricker_by_period(found.data, spawners)
    roles = ["second", "third", RICKER]  # The early half, the late half, and the whole record.
    for ((first, last), curve), role in zip(curves.items(), roles, strict=True):
        marks.append(Mark("line", role, spawners, curve, label=f"{first}–{last}", size=1.4))
        if role != RICKER:
            part = found.data.loc[first:last]
            marks.append(Mark("points", role, part["spawners"], part["recruits"], size=0.8))
    up = Axis("recruits", limits(*(mark.y for mark in marks)))
    early, late, _ = (curve.max() for curve in curves.values())
    title = f"Plain Ricker reaches {num(early)} early, {num(late)} late"
    return Panel(title, Axis("spawners", limits(spawners)), up, marks, folded=True)
