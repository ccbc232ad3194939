"""When does an equation beat EDM?"""

from functools import cache

from edmviz.basics.checks import one_of
from edmviz.data.brood_table import temperature_stock
from edmviz.fisheries.salmon.contest import LENGTHS, contest
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import slider
from edmviz.show.scene import Scene

from . import contest_picture as pictures

INTERACTIONS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
NOISES = (0.0, 0.1, 0.2, 0.3, 0.5, 0.8)
_contest = cache(contest)


class EquationOrEDM(Explorer):
    """The extended Ricker model against EDM, on twelve stocks simulated by `edm.data.temperature_stock`.

    Args:
        length: The number of broods to learn from: 15, 20, 30, 40, 60, 100 or 200.
        noise: The process noise: 0, 0.1, 0.2, 0.3, 0.5 or 0.8.
        interaction: From 0 to 0.6, in tenths. At 0 the extended Ricker is the true model.
    """

    plays, interval = "length", 900

    def __init__(self, *, length: int = 60, noise: float = 0.2, interaction: float = 0.4) -> None:
        interaction = one_of("interaction of", interaction, INTERACTIONS)
        super().__init__(
            length=slider("length", LENGTHS, one_of("length of", length, LENGTHS)),
            noise=slider("noise", NOISES, one_of("noise of", noise, NOISES), live=False),
            interaction=slider("interaction", INTERACTIONS, interaction, live=False),
        )

    def scene(self, length: int, noise: float, interaction: float) -> Scene:
        example = temperature_stock(length, interaction=interaction, noise=noise)
        return pictures.contest(_contest(interaction, noise), example, interaction)
