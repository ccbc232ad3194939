"""The numbers printed by Edwards et al. (2024), as printed, and where.

Edwards, A. M., Rogers, L. A. and Holt, C. A. (2024). Explaining empirical dynamic modelling using verbal,
graphical and mathematical approaches. Ecology and Evolution 14, e10903. doi:10.1002/ece3.10903 (CC BY).
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from edmviz.basics.checks import one_of
from edmviz.basics.text import fixed


class Printed(NamedTuple):
    """A number, or a short list of them, with the decimal places and the part of the paper that give it."""

    what: str
    value: float | tuple[float, ...]
    places: int
    where: str


STEP_IX = "§4.1, step ix"
PRINTED = {
    "x4": Printed("state at t = 4, E = 4", (-4.854, 5.241, 0.059, -0.057), 3, "eq. 3"),
    "neighbours": Printed("neighbours of t* = 39, E = 2", (43, 11, 98), 0, "§4.1, step v"),
    "first_weight": Printed("raw weight of the nearest", 0.368, 3, "§4.1, step vi"),
    "best_E": Printed("best E", 3, 0, "Figure 3"),
    "rho_Y2": Printed("ρ of Y, E = 2", 0.70, 2, "§3.2"),
    "rho_Y3": Printed("ρ of Y, E = 3", 0.83, 2, STEP_IX),
    "rho_N2": Printed("ρ of N, E = 2", 0.28, 2, STEP_IX),
    "rho_N3": Printed("ρ of N, E = 3", 0.54, 2, STEP_IX),
    "Y100": Printed("forecast of Y(100)", -0.077, 3, STEP_IX),
    "N101": Printed("forecast of N(101)", -0.017, 3, STEP_IX),
    "negatives": Printed("negative predictions of N", 6, 0, STEP_IX),
    "C2": Printed("library size, E = 2: usual, t* = 47, 48", (44, 45, 46), 0, "eqs. 8–10"),
    "C3": Printed("library size, E = 3: usual, t* = 46, 47, 48", (42, 43, 44, 45), 0, "eqs. 8–10"),
    "C8": Printed("library size, E = 8: usual, t* = 41, 48", (32, 33, 40), 0, "Figure 4"),
    "differing": Printed("t* where the two rules differ", (75, 94), 0, STEP_IX),
    "pbsEDM": Printed("predictions there, paper's rule", (0.838, 0.412), 3, STEP_IX),
    "rEDM": Printed("predictions there, rEDM's rule", (1.368, 0.177), 3, STEP_IX),
}


def compare(**ours: ArrayLike) -> pd.DataFrame:
    """Our values, named as in `PRINTED`, beside the paper's. They agree if they round to the same digits.

    >>> compare(rho_Y3=0.8282)["agree"].tolist()
    ['yes']
    """
    rows = {}
    for name, value in ours.items():
        printed = PRINTED[one_of("published number called", name, PRINTED)]
        paper, mine = _rounded(printed.value, printed.places), _rounded(value, printed.places)
        rows[printed.what] = [paper, mine, "yes" if paper == mine else "no", printed.where]
    return pd.DataFrame.from_dict(rows, orient="index", columns=["paper", "ours", "agree", "where"])


def _rounded(values: ArrayLike, places: int) -> str:
    return ", ".join(fixed(each, places) for each in np.ravel(np.asarray(values, dtype=float)))
