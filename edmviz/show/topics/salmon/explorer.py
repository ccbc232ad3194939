"""The explorer for forecasts of salmon returns."""

from collections.abc import Hashable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import pandas as pd

from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError
from edmviz.data.fraser import STOCKS, VARIABLES, sockeye
from edmviz.fisheries.ages import Ages
from edmviz.fisheries.brood_table import BroodTable, read_broods
from edmviz.fisheries.returns import ReturnsFit, forecast_returns, search_returns
from edmviz.inputs.tables import Names
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import menu, offer, slider, tick
from edmviz.show.scene import Scene
from edmviz.show.views import EXPLORERS

from .picture import name_of, opened

GIVEN, NESTED, SCORED, NOTHING = "as in the fit", "best in training years", "best in scored years", "nothing"


def check_source(subject: object, stock: str, columns: dict[str, Any]) -> None:
    """Refuse the names of `columns` without a brood table, and a `stock` with data of the user's own."""
    for option, value in columns.items():
        if value is not None and (subject is None or isinstance(subject, ReturnsFit)):
            raise DataError(
                f"{option}= names a column of your own brood table. Give the table, or leave it out."
            )
    if subject is not None and stock != "Seymour":
        raise DataError("stock= picks one of the nine Fraser stocks. With your own data, leave it out.")


@EXPLORERS.of(ReturnsFit)
class Sockeye(Explorer):
    """A stock's returns, four models and the naive forecasts. Click a year to see its neighbours.

    Given a fit that uses siblings, it compares the sibling regression with EDM with siblings.

    Args:
        subject: A result of `forecast_returns` or `search_returns`; a brood table; or None for the nine
            Fraser River stocks, which need the authors' data.
        stock: The first of the nine shown.
        year: The first year of return opened. By default, the largest.
        cycle: For a brood table, as in `forecast_returns`.
        as_published: Open as the paper does it: scaled with the test years, and variables chosen on them.
        time: For a brood table, the column that holds the brood year.
        spawners: For a brood table, as in `forecast_returns`.
        ages: Likewise.
    """

    needs_data = True
    plays, interval = "year", 700

    def __init__(
        self,
        subject: ReturnsFit | pd.DataFrame | None = None,
        *,
        stock: str = "Seymour",
        year: int | None = None,
        cycle: int | None = None,
        as_published: bool = False,
        time: Names = None,
        spawners: Hashable = None,
        ages: Ages = None,
    ) -> None:
        columns: dict[str, Any] = {"time": time, "spawners": spawners, "ages": ages}
        check_source(subject, stock, columns)
        if isinstance(subject, ReturnsFit) and cycle not in (None, 4, subject.broods.cycle):
            raise DataError("This fit has its cycle already. Give cycle= to forecast_returns instead.")
        self._options: dict[str, Any] = {"cycle": cycle}
        self._given, self._own, self._rival = None, None, "ricker"
        if isinstance(subject, ReturnsFit):
            self._given, broods = subject, subject.broods
            self._options = {"cycle": broods.cycle, "cv": subject.cv}
            as_published = broods.as_published
            if broods.siblings:
                self._options["siblings"], self._rival = True, "sibling"
            self._own = broods.as_table()
        elif subject is not None:
            self._own = read_broods(subject, **columns)
        self._table, self._fit = lru_cache(32)(self._load), lru_cache(256)(self._forecast)

        name = one_of("stock", stock, STOCKS) if subject is None else None
        offered = self._choices(name)
        first = SCORED if as_published and not self._given and SCORED in offered else offered[0]
        observed = self._fit("edm", name, as_published, first, NOTHING).table["observed"]
        years = observed.index.tolist()
        opened_year = observed.idxmax() if year is None else one_of("forecast for", year, years)
        stocks = {"stock": menu("stock", STOCKS, stock)} if subject is None else {}
        super().__init__(
            **stocks,
            first=menu("siblings and" if self._rival == "sibling" else "spawners and", offered, first),
            second=menu("and", [NOTHING]),
            as_published=tick("scale as published", bool(as_published)),
            year=slider("year", years, opened_year),
        )
        self.controls["as_published"].disabled = self._rival == "sibling"

    def _load(self, stock: str | None, as_published: bool) -> BroodTable:
        return self._own or read_broods(sockeye(str(stock), as_published=as_published))

    def _choices(self, stock: str | None) -> list[Hashable]:
        variables = self._table(stock, False).variables
        choices: list[Hashable] = [GIVEN] if self._given else []
        if variables and self._rival == "ricker":
            choices += [NESTED, SCORED]
        return [*choices, NOTHING, *variables]

    def _forecast(
        self, model: str, stock: str | None, as_published: bool, first: Hashable, second: Hashable
    ) -> ReturnsFit:
        as_published = as_published and self._rival == "ricker"  # The paper has no model with siblings.
        table = self._table(stock, as_published)
        options: dict[str, Any] = self._options | {"model": model, "as_published": as_published}
        if first == GIVEN and self._given:
            return self._given.redone(model, as_published)
        if first in (NESTED, SCORED):
            candidates = [*VARIABLES] if stock else table.variables
            return search_returns(table, candidates=candidates, nested=first == NESTED, **options)
        chosen = [name for name in (first, second) if name != NOTHING]
        return forecast_returns(table, variables=chosen, **options)

    def adjust(self) -> None:
        stock = self.settings.get("stock")
        self._offer_or_clear("first", self._choices(stock))
        first, variables = self.settings["first"], self._table(stock, False).variables
        others = [name for name in variables if name != first] if first in variables else []
        self._offer_or_clear("second", [NOTHING, *others])
        self.controls["second"].disabled = not others
        fit = self._fit("edm", stock, self.settings["as_published"], first, self.settings["second"])
        offer(self.controls["year"], fit.table.index.tolist())

    def _offer_or_clear(self, name: str, choices: list[Hashable]) -> None:
        """A variable that is no longer on offer gives way to nothing, and never to another."""
        if self.controls[name].value not in choices:
            self.controls[name].value = NOTHING
        offer(self.controls[name], choices)

    def clicked(self, point: int) -> None:
        if point in self._offered("year"):
            self.set(year=point)

    def scene(
        self, first: Hashable, second: Hashable, as_published: bool, year: int, stock: str | None = None
    ) -> Scene:
        def pair(model: str) -> list[ReturnsFit]:
            spawners_alone = self._fit(model, stock, as_published, NOTHING, NOTHING)
            return [spawners_alone, self._fit(model, stock, as_published, first, second)]

        fits = pair("edm")
        note = "The Ricker models cannot be fitted: a brood has zero fish, or there are too few."
        with suppress(DataError):
            fits, note = [*pair(self._rival), *fits], ""
        if first not in (GIVEN, NESTED, SCORED, NOTHING):
            note += " If you pick variables by these scores, you are choosing on the scored years."
        return opened({name_of(fit): fit for fit in fits}, fits[-1], year, note.strip())
