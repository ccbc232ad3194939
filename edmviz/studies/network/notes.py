"""The guards of a cross map, gathered so that each speaks once for the whole network."""

from collections.abc import Callable, Hashable
from contextlib import suppress

from edmviz.basics.errors import DataError, listing
from edmviz.core.state import StateSpace
from edmviz.inputs.cv import library_of
from edmviz.inputs.embedding import own_lags, vary
from edmviz.results import guards
from edmviz.studies.nulls import null_for

from .links import Links
from .pairs import Pairs

Guard = Callable[[StateSpace, Hashable, list[Hashable]], list[str]]


def trends(pairs: Pairs) -> list[str]:
    """The series that trend together."""
    return _shared(guards.shared_trend, pairs.whole, pairs.names)


def seasons(pairs: Pairs, null: str | None) -> list[str]:
    """The series that share a season which their surrogates do not keep."""
    unkept = []
    for name in pairs.names:
        with suppress(DataError):  # If it can have no null, its pairs say so.
            if not null_for(pairs.whole, [name], null, pairs.period).period:
                unkept.append(name)
    return _shared(guards.shared_season, pairs.whole, unkept)


def _shared(guard: Guard, whole: StateSpace, names: list[Hashable]) -> list[str]:
    """What a guard says of the series that share a trend, or a season."""
    marked = [name for name in names if guard(whole, name, [name])]
    for one in marked:
        if others := [other for other in marked if other != one and guard(whole, one, [other])]:
            return guard(whole, one, others)
    return []


def leaks(pairs: Pairs, links: Links) -> list[str]:
    """The effects whose estimates come too close to their own answers, each judged by its best cross map."""
    by_skill = sorted((item for item in links.items() if item[1].E), key=lambda item: item[1].rho)
    best = {effect: (cause, link) for (cause, effect), link in by_skill}
    said: dict[Hashable, str] = {}
    for effect in filter(best.__contains__, pairs.names):
        cause, link = best[effect]
        coordinates = own_lags(effect, link.E or 1, link.tau or 1)
        with suppress(DataError):
            library = library_of(vary(pairs.space(cause, effect), coordinates=coordinates), pairs.cv)
            if found := guards.leaks(library, pairs.cv):
                said[effect] = found[0]
    if not said:
        return []
    first, *others = said
    if guards.excludes_nothing(pairs.cv):
        return [said[first]]
    also = f" The same goes for {listing(others)}." if others else ""
    return [f"{first}: {said[first]}{also}"]


def unmapped(links: Links) -> list[str]:
    """The pairs that could not be cross-mapped at all."""
    failed = {f"{cause} → {effect}": link for (cause, effect), link in links.items() if link.E is None}
    if not failed:
        return []
    first = next(iter(failed))
    return [
        f"{len(failed)} of the {len(links):,} pairs could not be cross-mapped, and have no ρ: {listing(failed, 4)}. "
        f"For {first}: {failed[first].reason}"
    ]


def not_numbers(names: list[Hashable]) -> list[str]:
    """The columns that were passed over."""
    if not names:
        return []
    return [
        f"Left out for holding something other than numbers: {listing(map(repr, names))}. "
        "Name the series with columns=, and any sites with group=."
    ]
