"""Choosing a null for a test, and `surrogates`, which shows what one looks like."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Seed, Table, chunks
from edmviz.basics.checks import generator, one_of, whole
from edmviz.basics.errors import DataError, warn
from edmviz.core.metrics import correlation, skewness
from edmviz.core.season import Removal
from edmviz.core.state import StateSpace
from edmviz.core.surrogates import KEEPS, Null
from edmviz.inputs.embedding import period_of, target_of
from edmviz.inputs.tables import Names, prepare
from edmviz.results import guards
from edmviz.times.timeline import Timeline, lay_out

MOST_SURROGATES = 1_000_000
MOST_VALUES = 20_000_000  # In the table that `surrogates` returns.
CLEAR_TREND = {1: 0.15, 3: 0.3}  # A default null keeps the trend if a line, or a cubic, explains so much.


def null_of(
    kind: str | None, period: int | None, timeline: Timeline, default: str, columns: Iterable[Floats] = ()
) -> Null:
    """The null that was asked for. By default, one that keeps whatever the `columns` plainly have."""
    if kind is not None and not isinstance(kind, str):
        raise DataError(
            f"null names a kind of surrogate, such as 'phase'; got a {type(kind).__name__}. To use surrogates "
            "of your own, run the test on each with the fewest n, and compare the statistics yourself."
        )
    if kind is not None and one_of("null", kind, KEEPS) != "seasonal":
        if period is not None:  # Not an error, since released programs pass it.
            warn(f"period= has no effect on {kind} surrogates. Use null='seasonal', or leave it out.")
        return Null(kind)
    null, columns = Null(default), list(columns)
    if kind or period is not None or _repeats(timeline, timeline.per_year, columns, 3):
        period = period_of(period, timeline)
        if not _repeats(timeline, period, columns, 2):
            raise DataError(
                f"Seasonal surrogates need two whole cycles of {period} steps. Check period=, or use 'phase'."
            )
        null = Null("seasonal", period)
    if kind is not None:
        return null
    shares = (
        guards.trend_in_groups(timeline, values, null.period or 1, degree) > clear
        for values in columns
        for degree, clear in CLEAR_TREND.items()
    )
    null = replace(null, trend=any(shares))
    could_log = null.trend and default == "phase"
    if could_log and all(_grows_by_shares(null, timeline, values) for values in columns):
        null, columns = replace(null, logged=True), [np.log(values) for values in columns]
    if default == "reflected" or any(_uneven(null, timeline, values) for values in columns):
        return replace(null, skewed=True) if null.period else replace(null, kind="reflected")
    return null


def null_for(space: StateSpace, columns: list[Hashable], kind: str | None, period: int | None) -> Null:
    """The null for a test that randomises some of a space's columns. Its `period` may have served a removal."""
    if isinstance(kind, str) and kind != "seasonal" and space.removal and space.removal.period > 1:
        period = None
    return null_of(kind, period, space.timeline, "phase", [space.levels[name] for name in columns])


def linear_twin(space: StateSpace) -> StateSpace:
    """The space on a phase-randomised copy of its data: the same autocorrelation, and nothing nonlinear."""
    drawn = Null("phase").draw(space.timeline, space.levels, 1, 0)
    logged = {name: space.transform(name).log for name in drawn}
    values = {name: np.exp(each[0]) if logged[name] else each[0] for name, each in drawn.items()}
    plain = space.on_levels(values)
    return replace(plain, transforms=plain.transforms | {k: space.transforms[k] for k in logged if logged[k]})


def weakened(null: Null, space: StateSpace) -> str:
    """Advice for a test that found nothing, if a season or trend that its null keeps was left in the data."""
    left = null.patterns
    if not left or space.removal or space.transform(space.target).difference:
        return ""
    option = left[0] if len(left) == 1 else left
    return (
        f"With the {' and '.join(left)} left in the data, this test has little power: try remove={option!r}."
    )


def _repeats(timeline: Timeline, period: int | None, columns: list[Floats], times: int) -> bool:
    """Whether some group has been through the cycle so many times."""
    groups = (rows for values in columns or [timeline.slot * 1.0] for rows in timeline.seen(values))
    return period is not None and any(Removal(period).repeats(timeline, rows, times) for rows in groups)


def _grows_by_shares(null: Null, timeline: Timeline, values: Floats) -> bool:
    """Whether a positive series scatters more where its trend is higher, as a population does."""
    links = [correlation(np.abs(part.rest), part.curve) for part in null.parts(timeline, values)]
    return bool(np.nanmin(values) > 0 and links and np.mean(links) > 0.25)


def _uneven(null: Null, timeline: Timeline, values: Floats) -> bool:
    """Whether the values are too skewed, too often equal or too gappy to pass for one Gaussian series."""
    parts = null.parts(timeline, values)
    if not parts:
        return False
    rest = np.concatenate([part.rest / (part.rest.std() or 1) for part in parts])
    commonest = sum(np.unique(part.values, return_counts=True)[1].max() - 1 for part in parts)
    gaps = sum(int(np.ptp(part.slots)) + 1 for part in parts) - len(rest)
    return bool(abs(skewness(rest)) > 1 or commonest > 0.2 * len(rest) or gaps > 0.1 * len(rest))


@checks_names
def surrogates(
    data: Table,
    *,
    null: str | None = None,
    n: int = 100,
    period: int | None = None,
    target: Hashable = None,
    time: Names = None,
    group: Names = None,
    rng: Seed = None,
) -> pd.DataFrame:
    """`n` surrogates of a series, one in each column. Groups are drawn together, and keep their synchrony.

    Args:
        data: A series; or a DataFrame, with `target` and perhaps `time` and `group`, as for `embed`.
        null: "shuffle" keeps the values and nothing else. "phase" keeps the autocorrelation (Ebisuzaki
            1997). "aaft", amplitude-adjusted, keeps the values too (Theiler et al. 1992).
            "reflected" iterates "aaft" on the series followed by its mirror image, which keeps more of a
            short series' autocorrelation. "seasonal" keeps each season's mean and phase-randomises the rest.
            The default is "reflected", or "seasonal" if `period` is given.
        period: Steps in a seasonal cycle. With dates, the default is a year.

    >>> sorted(surrogates([3, 1, 4, 1, 5], n=2, rng=0)[0].tolist())
    [1.0, 1.0, 3.0, 4.0, 5.0]
    """
    frame, member = prepare(data, time, group)
    timeline, columns = lay_out(frame, [target_of(frame, target)], member)
    count = whole(f"For {len(timeline):,} times, n", n, 1, min(MOST_SURROGATES, MOST_VALUES // len(timeline)))
    if null is None:
        null = "reflected" if period is None else "seasonal"
    kind, random = null_of(null, period, timeline, "phase", columns.values()), generator(rng)
    drawn = np.empty((count, len(timeline)))
    for part in chunks(count, len(timeline), 1_000_000):
        (drawn[part],) = kind.draw(timeline, columns, part.stop - part.start, random).values()
    return pd.DataFrame(drawn.T, timeline.labels(), copy=False)
