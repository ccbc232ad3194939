"""An equation against EDM: the rule behind a simulated stock, and who predicts it better."""

import numpy as np
import pandas as pd

from edmviz.basics.text import fixed
from edmviz.data.brood_table import typical_recruits
from edmviz.show.marks import diagonal, dotted
from edmviz.show.scene import Axis, Mark, Panel, Scene

from .picture import EDM, RICKER

TOP = 1.4  # Of the error axes. A larger error is drawn at the edge.
ENDS = (-0.05, TOP + 0.05)
ERROR = "median MAE ÷ MAE of the mean"


def contest(errors: pd.DataFrame, example: pd.DataFrame, interaction: float) -> Scene:
    """`errors` from `fisheries.contest`, opened up at the length of the brood table `example`."""
    here = errors.loc[[len(example)]]
    ricker, edm = here.median()
    caption = (
        f"Over {len(here)} simulated stocks, the median error is {fixed(ricker)} for the extended Ricker and "
        f"{fixed(edm)} for EDM, where 1 is no better than the mean."
    )
    if beyond := int((here > TOP).any(axis=1).sum()):
        caption += f" Stocks off the scale, drawn at its edge: {beyond}."
    alt = (
        "Recruits per spawner against temperature for small and large broods; the errors of the extended Ricker "
        "model and of EDM against the length of the record; and the two errors for each simulated stock."
    )
    panels = [_rule(example, interaction), _by_length(errors, len(example)), _by_stock(here)]
    return Scene(panels, alt=alt, caption=caption, height=370)


def _rule(example: pd.DataFrame, interaction: float) -> Panel:
    warmth, marks = np.array([7.0, 13.0]), []
    each = (example["age4"] + example["age5"]) / example["spawners"]
    small = example["spawners"] < 1
    for role, rows, spawners, label in [
        ("second", small, np.array(0.5), "few spawners"),
        ("third", ~small, np.array(1.5), "many spawners"),
    ]:
        rule = typical_recruits(spawners, warmth, interaction) / spawners
        marks.append(Mark("points", role, example["temperature"][rows], each[rows], label=label, size=0.8))
        named = f"true rule for {label}"
        marks.append(Mark("line", "rule", warmth, rule, label=named, label_at=(warmth[0], rule[0])))
    up = Axis("recruits per spawner", (0.03, 100), log=True)
    title = "Warmth harms small broods most" if interaction else "Warmth harms all broods alike"
    return Panel(title, Axis("temperature (°C)", (5.8, 13.7)), up, marks)


def _by_length(errors: pd.DataFrame, length: int) -> Panel:
    groups = errors.clip(upper=TOP).groupby("length")
    middle, x = groups.median(), np.array(list(groups.groups))
    ends = (0.88 * x[0], 1.14 * x[-1])
    marks = [
        Mark("line", "baseline", ends, [1, 1], label="the mean"),
        Mark("line", "setting", [length, length], ENDS, size=0.6),
    ]
    sizes = np.where(x == length, 1.7, 1)
    for name, role, label in [("ricker", RICKER, "extended Ricker"), ("edm", EDM, "EDM")]:
        marks += dotted(role, x, middle[name], label, key=name, size=sizes)
    across = Axis("broods to learn from", ends, ticks={float(n): str(n) for n in x[::2]}, log=True)
    here = errors.loc[length]
    title = f"With {length} broods, EDM wins in {(here['edm'] < here['ricker']).sum()} of {len(here)} stocks"
    return Panel(title, across, Axis(ERROR, ENDS), marks)


def _by_stock(here: pd.DataFrame) -> Panel:
    marks = [
        diagonal(ENDS),
        Mark("text", RICKER, 0.05, 1.3, text=["Ricker wins"], anchor="right"),
        Mark("text", EDM, 1.35, 0.1, text=["EDM wins"], anchor="left"),
        Mark("points", "data", *here.clip(upper=TOP).to_numpy().T, label="one simulated stock", size=1.4),
    ]
    across, up = Axis("error of extended Ricker", ENDS), Axis("error of EDM", ENDS)
    title = f"{(here['edm'] < here['ricker']).sum()} of {len(here)} stocks lie on EDM's side"
    return Panel(title, across, up, marks, equal=True, folded=True)
