"""Pictures of many series at once, for the case study of Rogers et al. (2022)."""

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.show.marks import GOLDEN, ticks_at
from edmviz.show.scene import Axis, Mark, Panel, Scene

from .picture import PARTING

REACH = 1.2  # Exponents beyond this are drawn at the edge.
EXPONENTS = {-REACH: f"≤ −{REACH}", -0.5: "−0.5", 0.0: "0", 0.5: "0.5", REACH: f"≥ {REACH}"}
ENDS = (-1.08 * REACH, 1.08 * REACH)


def census(table: pd.DataFrame) -> Scene:
    """Each series' `exponent`, in a row for its `taxon`, marked if it is `chaotic`."""
    counts = table.groupby("taxon")["chaotic"].agg(["sum", "size", "mean"]).sort_values("mean")
    place = table.groupby("taxon").cumcount().to_numpy()
    height = counts.index.get_indexer(pd.Index(table["taxon"])) + 0.6 * (place * GOLDEN % 1 - 0.5)
    names = [f"{taxon}: {found} of {size}" for taxon, found, size, _ in counts.itertuples(name=None)]
    label = "Lyapunov exponent per step: gaps close to the left of zero, and grow to the right"
    across = Axis(label, ENDS, ticks=EXPONENTS)
    up = Axis("", (-0.6, len(counts) - 0.4), ticks=dict(enumerate(names)))
    marks = [Mark("line", "guide", [0, 0], up.limits), *_dots(table, _within_reach(table), height)]
    title = f"{table['chaotic'].sum()} of {len(table)} series are called chaotic"
    alt = f"A dot for each series' exponent, in rows by taxon. {title}. {'; '.join(names)}."
    return Scene([Panel(title, across, up, marks)], alt=alt, columns=1, height=400)


def two_scales(counts: pd.DataFrame, logs: pd.DataFrame) -> Scene:
    """Each series' exponent on `counts` and on `logs`, against how far its values `swing`."""
    ticks = ticks_at([0.1, 0.3, 1, 3, 10])
    across = Axis("swing: standard deviation of log abundance", (0.08, 12), log=True, ticks=ticks)
    panels = []
    for name, table in {"counts": counts, "logs": logs}.items():
        swing = np.clip(table["swing"].to_numpy(), 0.09, 11)
        marks = [Mark("line", "guide", across.limits, [0, 0]), *_dots(table, swing, _within_reach(table))]
        title = f"On {name}: {table['chaotic'].sum()} called chaotic"
        panels.append(Panel(title, across, Axis("Lyapunov exponent per step", ENDS, ticks=EXPONENTS), marks))
    alt = f"Each series' exponent against the spread of its logs. {panels[0].title}. {panels[1].title}."
    return Scene(panels, alt=alt, height=380)


def _within_reach(table: pd.DataFrame) -> Floats:
    return np.clip(table["exponent"].to_numpy(), -REACH, REACH)


def _dots(table: pd.DataFrame, x: Floats, y: Floats) -> list[Mark]:
    chaotic = table["chaotic"].to_numpy(dtype=bool)
    return [
        Mark("points", "library", x[~chaotic], y[~chaotic], label="not called chaotic", in_legend=True),
        Mark("points", PARTING, x[chaotic], y[chaotic], label="called chaotic", in_legend=True),
    ]
