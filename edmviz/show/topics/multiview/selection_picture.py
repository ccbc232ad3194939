"""A greedy search at a glance: the best sets of coordinates, and what is left of the winner's skill."""

from dataclasses import replace

import numpy as np

from edmviz.basics.checks import whole
from edmviz.core.metrics import score
from edmviz.show.ranking import ranking
from edmviz.show.scene import Axis, Panel, Scene, limits
from edmviz.show.topics.scan.picture import MEASURES, written
from edmviz.show.views import PICTURES
from edmviz.studies.selection import Selection


@PICTURES.of(Selection)
def overview(selection: Selection, *, top: int = 10, nested: bool = True) -> Scene:
    """The `top` sets tried, named by what they add to the base; with `nested`, the search's honest skill."""
    by, table = selection.method.by, selection.table[selection.method.by]
    base = min(table.index, key=len)
    shown = table[(np.arange(len(table)) < whole("top", top)) | (table.index == base)]
    names = ["nothing" if name == base else name.removeprefix(f"{base} + ") for name in shown.index]
    roles = ["predicted", *("baseline" if name == base else "library" for name in shown.index[1:])]
    verdict = {"base alone": table[base], "winner, as scored": table.iloc[0]}
    claim = f"Claimed: {written(by, table.iloc[0])}"
    caption = "The winner was chosen on the times it is scored on, so its skill is too high"
    if nested:
        verdict["search, nested"] = score(*selection.nested().pairs(selection.method.on))[by]
        claim += f"; delivered: {written(by, verdict['search, nested'])}"
        caption += "; the nested search chooses without them"
    low, high = limits(0, shown, list(verdict.values()))
    ends = (low, high + 0.25 * (high - low))
    across = Axis(f"{MEASURES[by]}: lower is better", ends, formal=MEASURES[by])
    if by == "rho":
        across = Axis("ρ: higher is better", ends, formal="forecast skill ρ")

    def panel(title: str, names: list[str], values: list[float], roles: list[str]) -> Panel:
        short = [name if len(name) < 32 else f"{name[:30]}…" for name in names]
        text = [written(by, value) for value in values]
        rows = ranking(title, across, names=short, values=values, roles=roles, text=text)
        return replace(rows, y=replace(rows.y, formal_ticks=dict(enumerate(names))))

    sets = panel(f"Of {len(table)} sets, these add most to the base", names, shown.tolist(), roles)
    roles = ["baseline" if name == "base alone" else "predicted" for name in verdict]
    skill = panel(claim, list(verdict), list(verdict.values()), roles)
    panels = [replace(sets, name="sets", heading="added to the base"), replace(skill, name="skill")]
    alt = "The skill of the best sets of coordinates, and the winner's skill beside that of the base alone."
    caption = f"The base is {base}, and the test is {selection.fit.cv}. {caption}."
    return Scene(panels, alt=alt, caption=caption, height=330)
