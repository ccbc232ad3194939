"""The tables that the fisheries models take: one stock, with one row for each year."""

import pandas as pd

from edmviz.basics.arrays import Table
from edmviz.basics.errors import DataError, listing
from edmviz.inputs.reading.regular import by_time
from edmviz.inputs.tables import Names

ONE_STOCK = "This model is for one stock at a time, with one row for each year"


def one_stock(data: Table, time: Names) -> pd.DataFrame:
    """The table indexed by time. Several stocks are refused, since pooling them would mean nothing."""
    frame, group, _ = by_time(data, time, None)
    if group is not None and len(stocks := frame[group].unique().tolist()) > 1:
        raise DataError(
            f"{ONE_STOCK}, but {group!r} holds {listing(map(repr, stocks), 3)}. "
            f"Pick one, as in data[data[{group!r}] == {stocks[0]!r}]."
        )
    if frame.index.nlevels > 1:
        raise DataError(f"{ONE_STOCK}, but the index has several levels. Pick one stock, with data.xs().")
    if frame.index.has_duplicates:
        raise DataError(
            f"Duplicate times: {listing(frame.index[frame.index.duplicated()].unique(), 3)}. {ONE_STOCK}. "
            "Pick out one stock's rows, or merge the repeats with edm.regularise."
        )
    return frame
