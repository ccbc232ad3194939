"""The explorer for Figure 1 of Ye et al. (2015)."""

from collections.abc import Hashable
from functools import cache

import pandas as pd

from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError
from edmviz.data.fraser import STOCKS, VARIABLES, sockeye
from edmviz.fisheries.ages import Ages
from edmviz.fisheries.brood_table import read_broods
from edmviz.fisheries.broods import broods_of
from edmviz.fisheries.surfaces import Surfaces, surfaces
from edmviz.inputs.tables import Names
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import menu, slider
from edmviz.show.scene import Scene

from .explorer import check_source
from .surfaces_picture import recruitment

SIZE = 16  # Grid lines each way, as in the paper.


class RecruitmentSurfaces(Explorer):
    """Recruits over spawners and one variable, by the extended Ricker model and by EDM. Drag to turn them.

    Args:
        broods: A brood table, as for `forecast_returns`; or None for the nine Fraser River stocks, which
            need the authors' data.
        variable: The first one shown. By default a table's first, or Pine Island's April temperature.
        stock: The first of the nine shown.
        time: For a brood table, the column that holds the brood year.
        spawners: For a brood table, as in `forecast_returns`.
        ages: Likewise.
    """

    needs_data = True
    plays, interval = "cut", 400

    def __init__(
        self,
        broods: pd.DataFrame | None = None,
        *,
        variable: Hashable = None,
        stock: str = "Seymour",
        time: Names = None,
        spawners: Hashable = None,
        ages: Ages = None,
    ) -> None:
        check_source(broods, stock, {"time": time, "spawners": spawners, "ages": ages})
        self._own, self._surfaces, stocks = None, cache(self._fit), {}
        offered: list[Hashable] = [*VARIABLES]
        usual: Hashable = "PT_apr"
        if broods is None:
            stocks = {"stock": menu("stock", STOCKS, one_of("stock", stock, STOCKS))}
        else:
            self._own = read_broods(broods, time=time, spawners=spawners, ages=ages)
            broods_of(self._own)  # Refuses a table without spawners.
            if not (offered := self._own.variables):
                raise DataError(
                    "A surface needs a variable beside spawners. Add one with edm.fisheries.align."
                )
            usual = offered[0]
        variable = one_of("variable", usual if variable is None else variable, offered)
        cut = slider("cut, from low to high", range(1, SIZE + 1))
        super().__init__(**stocks, variable=menu("variable", offered, variable), cut=cut)

    def _fit(self, stock: str | None, variable: Hashable) -> Surfaces:
        return surfaces(sockeye(stock) if stock else self._own, variable, size=SIZE)

    def scene(self, variable: Hashable, cut: int, stock: str | None = None) -> Scene:
        return recruitment(self._surfaces(stock, variable), str(variable), cut - 1)
