"""`network`: who drives whom, among many series."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from itertools import permutations
from typing import Any

import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Seed
from edmviz.basics.checks import generator, names_of, several, whole
from edmviz.basics.errors import DataError, listing, warn
from edmviz.inputs.cv import DEFAULT, Rule
from edmviz.inputs.tables import measured, prepare
from edmviz.studies import repeat
from edmviz.studies.nulls import MOST_SURROGATES

from . import notes
from .links import Links
from .pairs import Pairs
from .result import Network, tabulate
from .tested import Tester
from .untested import score_causes

MOST_SERIES = 500
MOST_NUMBERS = 50_000_000  # Surrogates × pairs, and surrogates × times.


@checks_names
def network(
    data: Any,
    *,
    columns: Sequence[Hashable] | None = None,
    E: Iterable[int] | int | None = None,
    tau: Iterable[int] | int | None = 1,
    lag: int = 0,
    null: str | None = None,
    period: int | None = None,
    n: int = 1000,
    cv: Rule = DEFAULT,
    rng: Seed = None,
    executor: Executor | None = None,
    **embed_options: Any,
) -> Network:
    """Test whether each series drives each other, as `ccm` would, and allow for making so many tests.

    A supported link may be indirect. Each pair uses all the times that its two series share.

    Args:
        data: A DataFrame. Further options go to `embed`; one `transform` applies to every column.
        columns: The series. By default, every column of numbers but the time and the group.
        E: A number, or several for each pair to choose among; by default 1 to √T, at most 10. Each surrogate
            makes the same choice.
        tau: Steps between the lags, or several to choose among. `None` tries 1 to 4.
        lag: Steps by which each cause comes before its effect, for `rho` and its test. Try 1 if a cause has
            little memory of its own, as weather has.
        null: A kind of `surrogates`. By default each cause gets the one that `ccm` would give it.
        period: Steps in a seasonal cycle. With dates, the default is a year.
        n: The number of surrogates of each series; it need not grow with their number. 0 gives just ρ, quickly.
        executor: Where to do the work, one series at a time. It changes no number.

    >>> from edmviz import data
    >>> table = network(data.food_web(), E=2, n=99, rng=0).table
    >>> table.loc[("algae", "daphnia"), "evidence"], table.loc[("algae", "mussels"), "evidence"]
    ('supported', 'unsupported')
    """
    frame, group = prepare(data, embed_options.pop("time", None), embed_options.pop("group", None))
    names, left_out = _series(frame, columns)
    options = embed_options | {"group": False if group is None else group}
    lag, random = whole("lag", lag, None), generator(rng)
    pairs = Pairs(
        frame=frame, names=names, E=_kept(E), tau=_kept(tau), lag=lag, cv=cv, period=period, options=options
    )
    size = max(len(names) * (len(names) - 1), len(pairs.whole.timeline))
    n = whole("n", n, 0, min(MOST_SURROGATES, MOST_NUMBERS // size))

    cautions = notes.not_numbers(left_out) + notes.trends(pairs)
    if n:
        cautions += notes.seasons(pairs, null) + repeat.too_few(n)
        jobs = list(zip(names, random.integers(2**63, size=len(names)).tolist(), strict=True))
        parts = repeat.run(
            Tester(pairs, null, n, pairs.shortlists()), jobs, executor, "causes", unit="series"
        )
    else:
        if null is not None:
            warn("null= has no effect with n=0, which skips the test. Raise n, or leave null= out.")
        with ThreadPoolExecutor(repeat.threads()) as threads:
            effects = [(name,) for name in names]
            parts = repeat.run(
                partial(score_causes, pairs), effects, executor or threads, "effects", unit="series"
            )

    links = _gathered(parts, names)
    cautions += notes.unmapped(links) + notes.leaks(pairs, links)
    return Network(*tabulate(links), names, n, cautions).checked()


def _kept(choices: Any) -> Any:
    """The values to try, in a form that every pair can read afresh."""
    return several(choices) if isinstance(choices, Iterator) else choices


def _series(frame: pd.DataFrame, columns: Sequence[Hashable] | None) -> tuple[list[Hashable], list[Hashable]]:
    """The names of the series, and of the columns that were passed over for not being numbers."""
    if columns is None:
        names = [name for name in measured(frame) if frame[name].dtype.kind in "iufb"]
        left_out = [name for name in measured(frame) if name not in names]
    else:
        names, left_out = names_of("columns", columns), []
    if frame.attrs["group"] is not None and frame.attrs["group"] in names:
        raise DataError(f"{frame.attrs['group']!r} tells the groups apart. Leave it out of columns=.")
    if len(names) < 2:
        raise DataError(
            f"A network needs two or more columns of numbers; got {listing(map(repr, names)) or 'none'}. Give each "
            "series a column of its own: DataFrame.pivot does that for a table with one row a species and time."
        )
    if len(names) > MOST_SERIES:
        raise DataError(
            f"A network is limited to {MOST_SERIES} series; got {len(names):,}. Choose some with columns=."
        )
    return names, left_out


def _gathered(parts: list[Links], names: list[Hashable]) -> Links:
    """Every job's links, in the order of the columns. If no pair could be cross-mapped, that is an error."""
    found = {pair: link for part in parts for pair, link in part.items()}
    links = {(cause, effect): found[cause, effect] for cause, effect in permutations(names, 2)}
    if all(link.E is None for link in links.values()):
        raise DataError(links[names[0], names[1]].reason)
    return links
