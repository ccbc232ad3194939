"""The Schaefer explorer."""

from edmviz.basics.checks import number
from edmviz.fisheries.harvest import production
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import slider
from edmviz.show.scene import Scene

from .schaefer_picture import parabola


class Schaefer(Explorer):
    """Surplus production, and the yield that each harvest rate can sustain.

    Args:
        r: The first growth rate shown, from 0.05 to 2.
        K: The unfished stock, in tonnes; at least 100.
        u: The first harvest rate shown.
    """

    plays = "u"

    def __init__(self, *, r: float = 0.8, K: float = 1000, u: float = 0.2) -> None:
        r, u, self._K = number("r", r, 0.05, 2), number("u", u, 0, 1), number("K", K, 100)
        growth = sorted({0.2, 0.4, 0.6, 0.8, 1.0, r})
        self._most = production.Schaefer(growth[-1], self._K, 1).msy
        super().__init__(
            u=slider("harvest rate u", sorted({*(i / 50 for i in range(51)), u}), u),
            r=slider("growth rate r", growth, r),
        )

    def scene(self, u: float, r: float) -> Scene:
        return parabola(production.Schaefer(r, self._K, 1), u, self._most)
