"""The mirage correlation explorer."""

from collections.abc import Hashable
from functools import cache

import numpy as np

from edmviz import data as datasets
from edmviz.basics.arrays import Floats, Table
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError
from edmviz.basics.text import when
from edmviz.inputs.tables import Names, prepare
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import offer, slider
from edmviz.show.scene import Scene
from edmviz.times.timeline import Columns, lay_out

from .mirage_picture import mirage, windowed
from .two_series import coupling_control, two_columns

WIDTHS = (5, 10, 15, 20, 30, 50, 100, 200, 500)


class Mirage(Explorer):
    """Slide a window along two series, and watch their correlation change.

    Args:
        data: A DataFrame. By default, two simulated species.
        x: One column. Needed if there are more than two.
        y: The other.
        window: Time steps in the window. By default 20, or half of a short series.
        coupling: The first effect of x on y shown, for the simulated species only.
        t: The time at which the first window ends. By default, where the correlation is highest.
        time: The column that holds the time, as in `embed`.
    """

    plays = "t"

    def __init__(
        self,
        data: Table | None = None,
        *,
        x: Hashable = None,
        y: Hashable = None,
        window: int | None = None,
        coupling: float | None = None,
        t: Hashable = None,
        time: Names = None,
    ) -> None:
        extra = coupling_control(data, coupling)
        frame, group = prepare(datasets.coupled() if data is None else data, time)
        if group is not None or frame.index.has_duplicates:
            raise DataError(
                "The window slides along one record. Give one stock or site, with one row per time."
            )
        self._names = two_columns(frame, x=x, y=y)
        self._timeline, self._given = lay_out(frame, self._names, None)
        self._slid, length = cache(self._slide), len(self._timeline)
        window = max(3, min(20, length // 2)) if window is None else whole("window", window, 3)
        if window > length:
            raise DataError(
                f"A window of {window} needs as many times, and there are {length}. Use a shorter window or a longer series."
            )
        rhos = self._slid(window, extra["coupling"].value if extra else None)[1]
        end = int(np.nanargmax(rhos)) if t is None else self._timeline.row(t)
        if end < window - 1:
            raise DataError(
                f"No window of {window} ends as early as {when(t)}. Choose a later t or a shorter window."
            )
        super().__init__(
            window=slider("window", sorted({window, *(w for w in WIDTHS if w < length)}), window),
            t=slider("ending at", self._ends(window), self._timeline.label(end)),
            **extra,
        )

    def _slide(self, window: int, coupling: float | None) -> tuple[Columns, Floats]:
        columns = self._given
        if coupling is not None:
            columns = lay_out(datasets.coupled(x_on_y=coupling), self._names, None)[1]
        rhos = windowed(columns, window)
        if np.isnan(rhos).all():
            raise DataError(
                f"No window of {window} holds enough times with both series known and varying. "
                "Try another window, or check that the series overlap."
            )
        return columns, rhos

    def _ends(self, window: int) -> list[Hashable]:
        """The times at which a whole window can end."""
        return self._timeline.labels().tolist()[window - 1 :]

    def adjust(self) -> None:
        offer(self.controls["t"], self._ends(self.settings["window"]))

    def clicked(self, point: int) -> None:
        self.set(t=self._timeline.label(max(point, self.settings["window"] - 1)))

    def scene(self, window: int, t: Hashable, coupling: float | None = None) -> Scene:
        end = self._timeline.row(t)
        return mirage(self._timeline, *self._slid(window, coupling), end, window)
