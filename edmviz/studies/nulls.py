"""Choosing a null for a test, and `surrogates`, which shows what one looks like."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from edmviz.basics.arrays import Seed
from edmviz.basics.checks import one_of, whole
from edmviz.basics.errors import DataError
from edmviz.core.surrogates import KEEPS, Null
from edmviz.inputs.embedding import period_of, target_of
from edmviz.times.timeline import Timeline, as_frame, lay_out


def null_of(kind: str | None, period: int | None, timeline: Timeline, default: str) -> Null:
    """The null that was asked for; by default "seasonal" if a period is given or the dates imply one."""
    if kind is None:
        yearly = timeline.calendar.per_year(timeline.step)
        repeats = yearly and all(span.stop - span.start >= 3 * yearly for span in timeline.spans())
        kind = "seasonal" if period is not None or repeats else default
    if one_of("null", kind, KEEPS) != "seasonal":
        return Null(kind)
    period = period_of(period, timeline)
    if min(span.stop - span.start for span in timeline.spans()) < 2 * period:
        raise DataError(
            f"Seasonal surrogates need two whole cycles of {period} steps. Check period=, or use 'phase'."
        )
    return Null(kind, period)


def surrogates(
    data: Any,
    *,
    null: str = "reflected",
    n: int = 100,
    period: int | None = None,
    target: Hashable = None,
    group: Hashable = None,
    rng: Seed = None,
) -> pd.DataFrame:
    """`n` surrogates of a series, one in each column.

    Args:
        data: A series; or a DataFrame, with `target` and perhaps `group`, as for `embed`.
        null: "shuffle" keeps the values and nothing else. "phase" keeps the autocorrelation (Ebisuzaki
            1997). "aaft", amplitude-adjusted, keeps the values too (Theiler et al. 1992).
            "reflected" iterates "aaft" on the series followed by its mirror image, which keeps more of a
            short series' autocorrelation. "seasonal" keeps each season's mean and phase-randomises the rest.
        period: Steps in a seasonal cycle. With dates, the default is a year.

    >>> sorted(surrogates([3, 1, 4, 1, 5], n=2, rng=0)[0].tolist())
    [1.0, 1.0, 3.0, 4.0, 5.0]
    """
    frame = as_frame(data)
    timeline, columns = lay_out(frame, [target_of(frame, target, group)], group)
    kind = null_of(null, period, timeline, "reflected")
    (drawn,) = kind.draw(timeline, columns, whole("n", n), rng).values()
    return pd.DataFrame(drawn.T, timeline.labels())
