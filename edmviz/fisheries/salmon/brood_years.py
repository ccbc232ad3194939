"""Finding a table's years, and `align`, which gives each brood the environment that it met."""

import re
from collections.abc import Hashable, Mapping

import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Table
from edmviz.data import fraser
from edmviz.inputs.reading.headings import role
from edmviz.inputs.reading.regular import by_time
from edmviz.times.timeline import as_frame

BROOD_YEAR = re.compile(
    r"(b|br|brd|brood|cohort)[\W_]*(y|yr|year)|brood|cohort|year[\W_]*class", re.IGNORECASE
)


def years_of(index: pd.Index) -> pd.Index:
    """Yearly dates as whole years. Any other index stays as it is."""
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) and index.year.nunique() == index.nunique():
        return pd.Index(index.year, name=index.name)
    return index


def brood_year_column(data: Table) -> Hashable:
    """The column of brood years, if the index may only number the rows and `by_time` would not pick it.

    It is headed `byr`, `BY`, `BroodYear` or the like; or, where no heading names a time, it counts years.
    """
    frame = as_frame(data)
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        return None
    numbers = {name: pd.to_numeric(column, errors="coerce").dropna() for name, column in frame.items()}
    years = {name: each for name, each in numbers.items() if len(each) > 1 and each.between(1000, 3000).all()}
    if headed := [name for name in years if BROOD_YEAR.fullmatch(str(name).strip())]:
        return headed[0]
    if frame.index.min() >= 1000 or any(role(str(name)) for name in frame):
        return None
    counting = [name for name, each in years.items() if each.sort_values().diff().median() in (1, 2)]
    return counting[0] if len(counting) == 1 else None


@checks_names
def align(
    broods: pd.DataFrame, environment: pd.DataFrame, *, after: int | Mapping[str, int], time: Hashable = None
) -> pd.DataFrame:
    """Give each brood year the environment of `after` years later: one number, or one for each column.

    Args:
        after: At most 1,000 years, either way.
        time: The column that holds the year, in either table or both. As in `embed`, it is found if the
            index only numbers the rows. The result is indexed by brood year.
    """
    broods, environment = as_frame(broods), as_frame(environment)
    return fraser.align(_by_year(broods, time, environment), _by_year(environment, time, broods), after=after)


def _by_year(table: pd.DataFrame, time: Hashable, other: pd.DataFrame) -> pd.DataFrame:
    """The table indexed by year. If only the `other` has a column called `time`, this one's is found."""
    if time is None or (_has(other, time) and not _has(table, time)):
        time = brood_year_column(table)
    frame, _, found = by_time(table, time, False)
    frame = frame.drop(columns=found).set_axis(years_of(frame.index))
    frame.attrs = dict(table.attrs)
    return frame


def _has(table: pd.DataFrame, time: Hashable) -> bool:
    return isinstance(time, Hashable) and (time is False or time in (*table, table.index.name))
