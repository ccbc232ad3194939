"""Fraser River sockeye and their environment, from Ye et al. (2015). Educational and non-profit use only."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.checks import one_of, whole
from edmviz.basics.errors import DataError
from edmviz.times.timeline import as_frame

from . import authors

STOCKS = (
    "Birkenhead", "Chilko", "Early Stuart", "Late Shuswap", "Late Stuart", "Quesnel", "Seymour", "Stellako", "Weaver",
)  # fmt: skip
VARIABLES = {
    **{f"D_{when}": f"m³/s, Fraser discharge at Hope ({when})" for when in ("max", "apr", "may", "jun")},
    **{f"ET_{when}": f"°C, sea at Entrance Island ({when})" for when in ("apr", "may", "jun")},
    **{f"PT_{when}": f"°C, sea at Pine Island ({when})" for when in ("apr", "may", "jun", "jul")},
    "PDO_win": "Pacific Decadal Oscillation index (November to March)",
}
_COLUMNS = {"eff": "spawners", "rec4": "age4", "rec5": "age5", "rec": "recruits", "juv": "smolts"}
_UNITS = {
    "spawners": "millions of effective female spawners",
    "age4": "millions of recruits at age 4",
    "age5": "millions of recruits at age 5",
    "recruits": "millions of recruits of all ages",
    "smolts": "millions of smolts",
}


@checks_names
def fraser_environment(*, as_published: bool = False) -> pd.DataFrame:
    """River discharge, sea temperature and the PDO by calendar year. Units are in `attrs["units"]`.

    The file gives Pine Island's July 2009 temperature as 99.9 °C, a missing-value code, which becomes NaN.
    `as_published` keeps it, and drops the years after 2011; the paper's tables need both.
    """
    table = pd.read_csv(authors.path("environment"), index_col="year")[list(VARIABLES)].astype(float)
    if as_published:
        table = table.loc[:2011]
    else:
        table["PT_jul"] = table["PT_jul"].replace(99.9, np.nan)
    table.attrs = {"units": dict(VARIABLES)}
    return table


def align(broods: pd.DataFrame, environment: pd.DataFrame, *, after: int | Mapping[str, int]) -> pd.DataFrame:
    """`edm.fisheries.align`, for two tables that are indexed by year."""
    environment = as_frame(environment)
    if shared := [name for name in environment if name in broods]:
        raise DataError(f"Both tables have a column {shared[0]!r}. Rename or drop one.")
    if environment.index.dtype.kind not in "iuf" or environment.index.has_duplicates:
        raise DataError(
            "The environment needs one row for each year, with the year as its index. Use set_index."
        )
    if broods.index.dtype.kind not in "iuf":
        raise DataError("The broods need the year as their index. Name its column with time=.")
    lags = after if isinstance(after, Mapping) else dict.fromkeys(environment.columns, after)
    for named in lags:
        one_of("column of the environment called", named, environment.columns)
    joined = broods.copy()
    for name in environment.columns:
        years = broods.index + whole(f"after, for {name!r},", lags.get(name), None, 1000)
        joined[name] = environment[name].reindex(years).to_numpy()
    return joined


@checks_names
def sockeye(stock: str = "Seymour", *, as_published: bool = False) -> pd.DataFrame:
    """One stock's brood table, with the environment that each brood met on entering the sea.

    Fish are in millions, and units are in `attrs["units"]`. Discharge and temperature are those of two
    years after spawning. The PDO comes from the file's row for one year after: the paper's text says two,
    but its tables need one. `as_published` is as in `fraser_environment`.
    """
    rows = pd.read_csv(authors.path("sockeye")).groupby("stk").get_group(one_of("stock", stock, STOCKS))
    broods = rows.set_index("yr").rename_axis("brood year")[list(_COLUMNS)].rename(columns=_COLUMNS)
    after = dict.fromkeys(VARIABLES, 2) | {"PDO_win": 1}
    environment = fraser_environment(as_published=as_published)
    table = align(broods.dropna(axis=1, how="all"), environment, after=after)
    units = _UNITS | VARIABLES
    table.attrs = {"stock": stock, "units": {name: units[name] for name in table.columns}}
    return table
