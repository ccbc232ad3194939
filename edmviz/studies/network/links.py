"""What is found for each pair of series: alone, and then as one among many."""

from collections.abc import Hashable
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import listing
from edmviz.basics.text import fixed
from edmviz.studies import repeat
from edmviz.studies.evidence import ALPHA

from .adjust import adjusted_p

# Many tests reach far into the null's tail, where surrogates understate how well unlinked chaotic series can match.
CLEAR_PASS = 0.025


class Link(NamedTuple):
    """One pair, judged on its own. If it could not be cross-mapped, `rho` is NaN and `reason` says why."""

    rho: float = np.nan
    E: int | None = None
    tau: int | None = None
    lag: int | None = None
    null: Floats = np.empty(0)
    evidence: str = "untestable"
    reason: str = "No test was run."


Pair: TypeAlias = tuple[Hashable, Hashable]  # A cause and an effect.
Links: TypeAlias = dict[Pair, Link]


def tabulate(links: Links) -> tuple[pd.DataFrame, pd.Series]:
    """The table of a network and the reasons for its verdicts, from pairs that were each judged alone."""
    p, adjusted = np.full((2, len(links)), np.nan)
    if tested := [link for link in links.values() if len(link.null)]:
        rho, null = np.array([link.rho for link in tested]), np.column_stack([link.null for link in tested])
        places = [len(link.null) > 0 for link in links.values()]
        p[places], adjusted[places] = repeat.p_value(rho, null), adjusted_p(rho, null)
    judged = {pair: _among_many(link, p[i], adjusted[i]) for i, (pair, link) in enumerate(links.items())}
    for pair, via in go_betweens([pair for pair in judged if judged[pair].evidence == "supported"]).items():
        reason = f"{judged[pair].reason} The link may be indirect, by way of {listing(via)}."
        judged[pair] = judged[pair]._replace(reason=reason)

    table = pd.DataFrame(judged.values(), pd.MultiIndex.from_tuples(judged, names=["cause", "effect"]))
    table = table.assign(p_value=p, p_adjusted=adjusted).astype(dict.fromkeys(["lag", "E", "tau"], "Int64"))
    return table[["rho", "lag", "p_value", "p_adjusted", "evidence", "E", "tau"]], table["reason"]


def _among_many(link: Link, p: float, adjusted: float) -> Link:
    """A pair's verdict, with the adjusted p in place of its own."""
    if link.evidence == "untestable":
        return link
    if link.evidence == "unsupported":
        if link.rho <= 0:
            said = "The skill is not positive."
        else:
            said = f"Surrogates often do as well (p = {fixed(p, 3)})."
        return link._replace(reason=f"{said} {link.reason}".rstrip())
    if adjusted > ALPHA:
        reason = (
            f"Alone it beats the surrogates (p = {fixed(p, 3)}), but among so many pairs one often does as well "
            f"by chance (adjusted p = {fixed(adjusted, 3)})."
        )
        return link._replace(evidence="unsupported", reason=reason)
    if link.evidence == "supported" and adjusted > max(CLEAR_PASS, 1 / (len(link.null) + 1)):
        reason = (
            f"It only just passes (adjusted p = {fixed(adjusted, 3)}), and among many series some keep step by "
            "chance more often than surrogates do."
        )
        return link._replace(evidence="doubtful", reason=reason)
    return link


def go_betweens(links: list[Pair]) -> dict[Pair, list[Hashable]]:
    """For each link from a to c that has any, the series b with links from a to b and from b to c."""
    effects: dict[Hashable, list[Hashable]] = {}
    for cause, effect in links:
        effects.setdefault(cause, []).append(effect)
    linked = set(links)
    routes = {(a, c): [b for b in effects[a] if (b, c) in linked] for a, c in links}
    return {link: via for link, via in routes.items() if via}
