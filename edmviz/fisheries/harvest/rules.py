"""Harvest rules, compared on the same futures: what each catches, how steadily, and at what risk."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats, Seed
from edmviz.basics.checks import number, several, values_of
from edmviz.basics.errors import DataError, listing
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import num, when

from .futures import SHOWN, Futures, futures_of
from .stock_fit import NO_SKILL, StockFit

KINDS = ("catch", "rate", "escapement")
MOST_RULES = 200
RECENT = 5  # The years whose fishing the default rules carry on.
LIMIT = 0.2  # The default limit, as a share of the largest index observed.
UNSEEN = 0.5  # A rule extrapolates if it spends over this share of its years at escapements never seen.

Levels = float | Iterable[float] | None
OwnRule = Callable[[float], float]


class HarvestRule(NamedTuple):
    """A way to set each year's catch from that year's index. It works on arrays."""

    name: str
    kind: str  # One of KINDS, or "own".
    wanted: Callable[[Floats], Floats]


def constant(kind: str, level: float, q: float) -> HarvestRule:
    """The rule that holds the catch, the rate or the escapement at `level`, as far as a manager with this q can tell."""

    def wanted(index: Floats) -> Floats:
        if kind == "catch":
            return np.full(index.shape, level)
        if kind == "rate":
            return level * index / q
        return np.maximum(index - level, 0) / q

    shown = f"{level:.3g}" if kind == "rate" else num(level)
    return HarvestRule(f"{kind} {shown}", kind, wanted)


def recent_levels(fit: StockFit) -> dict[str, float]:
    """The mean catch, rate and escapement of the last few years."""
    rows = np.flatnonzero(~np.isnan(fit.stock.pressure))[-RECENT:]
    return {
        "catch": float(fit.stock.catch[rows].mean()),
        "rate": float(np.minimum(fit.q * fit.stock.pressure[rows], 1).mean()),
        "escapement": float(np.maximum(fit.escapement[rows], 0).mean()),
    }


def rules_of(fit: StockFit, levels: dict[str, Levels], own: object) -> list[HarvestRule]:
    """Check what the user asked for."""
    asked = {kind: given for kind, given in levels.items() if given is not None}
    rules = []
    for kind, given in (asked or recent_levels(fit)).items():
        most = 1 if kind == "rate" else math.inf
        for level in values_of(kind, several(given, kind, MOST_RULES)):
            rules.append(constant(kind, number(kind, level, 0, most), fit.q))
    for name, function in _named(own):
        rules.append(HarvestRule(name, "own", partial(_one_by_one, name, function)))
    names = pd.Index([rule.name for rule in rules])
    if names.has_duplicates:
        raise DataError(
            f"More than one rule would be called {names[names.duplicated()][0]!r}. Give levels that differ "
            "in their first three figures, and a name of its own to each function."
        )
    return rules


def _named(own: object) -> list[tuple[str, OwnRule]]:
    if own is None:
        return []
    if callable(own):
        return [("own rule", own)]
    if not isinstance(own, Mapping) or not 0 < len(own) <= MOST_RULES or not all(map(callable, own.values())):
        raise DataError(
            "own must be a function from the index to a catch, such as lambda index: 0.3 * index, or a "
            f"dictionary of up to {MOST_RULES} of them by name."
        )
    return [(str(name), function) for name, function in own.items()]


def _one_by_one(name: str, function: OwnRule, index: Floats) -> Floats:
    """Call a user's function on each number in turn, so that it may use `if`."""
    catches = []
    for value in index.ravel().tolist():
        try:
            catch = function(value)
        except (TypeError, ValueError, ArithmeticError) as error:
            raise DataError(
                f"The rule {name!r} failed at an index of {value:g}: {error}. It must take one number, the "
                "index, which may be 0, and return a catch."
            ) from error
        if isinstance(catch, np.ndarray) and catch.size == 1:  # As from np.where.
            catch = catch.item()
        if not isinstance(catch, float | Real) or not 0 <= catch < math.inf:
            raise DataError(
                f"At an index of {value:g}, the rule {name!r} gives {catch!r}. It must return one catch, 0 or "
                "more, as in max(0, ...)."
            )
        catches.append(catch)
    return np.array(catches, dtype=float).reshape(index.shape)


@dataclass(frozen=True, eq=False)
class Trial:
    """How one rule fared."""

    name: str
    kind: str
    shape: Floats  # The catch that it asks for at each of `index_grid`.
    catches: Floats  # Each path's mean catch.
    variation: float
    lowest: Floats  # Each path's lowest index.
    band: Floats  # The median index in each year, then the ends of its 90% band: (3, years).
    paths: Floats  # The index along the first few paths, (years, paths).
    unseen: float  # The share of years that left an escapement outside those in the data.

    def row(self, limit: float) -> dict[str, float]:
        """Its line in the table."""
        lower, upper = np.quantile(self.catches, [0.05, 0.95])
        return {
            "mean catch": float(self.catches.mean()),
            "lower": lower,
            "upper": upper,
            "variation": self.variation,
            "risk": self.risk(limit),
        }

    def risk(self, limit: float) -> float:
        """The share of paths whose index ever falls below the limit."""
        return float((self.lowest < limit).mean())


def index_grid(fit: StockFit) -> Floats:
    """The values of the index at which a rule is drawn."""
    return np.linspace(0, 1.25 * fit.stock.largest, 126)


def tried(rule: HarvestRule, futures: Futures) -> Trial:
    """Fish every future by the rule. Each path loses its own q times the catch, and at most all it has."""
    fit, q, taken = futures.fit, futures.q, []

    def leave(index: Floats) -> Floats:
        wanted = rule.wanted(index)
        taken.append(np.minimum(wanted, index / q)[0])
        return np.maximum(index - q * wanted, 0)

    index = futures.fished(leave)[:, 0]
    catch = np.array(taken)
    left = index - fit.q * catch
    unseen = (left < np.nanmin(fit.escapement)) | (left > np.nanmax(fit.escapement))
    spread = np.sqrt((catch - catch[0]).var(axis=0).mean())  # Exactly 0 for a catch that never changes.
    return Trial(
        rule.name,
        rule.kind,
        shape=rule.wanted(index_grid(fit)),
        catches=catch.mean(axis=0),
        variation=float(spread / catch.mean()) if spread else 0.0,
        lowest=index.min(axis=0),
        band=np.quantile(index, [0.5, 0.05, 0.95], axis=1),
        paths=index[:, :SHOWN].copy(),
        unseen=float(unseen.mean()),
    )


def doubts_of_model(fit: StockFit) -> list[str]:
    """Why no rule's figures from this fit should be trusted."""
    doubts = [] if fit.has_skill else [NO_SKILL]
    if not fit.carries_doubt:
        doubts.append(
            "Tsai's model cannot be fished out, and takes q as known, so it may understate the risk. Fit with "
            "model='growth'."
        )
    return doubts


@dataclass(frozen=True, eq=False, repr=False)
class HarvestRules(Result):
    """The result of a fishery's `harvest_rules`.

    Attributes:
        limit: The index that the stock should not fall below.
    """

    fit: StockFit
    limit: float
    trials: list[Trial]
    futures: Futures

    @property
    def table(self) -> pd.DataFrame:
        """A row for each rule.

        `mean catch` is over all years and futures, and `lower` and `upper` hold 90% of the futures' own means.
        `variation` is the catch's standard deviation among years, over its mean. `risk` is the share of
        futures in which the index falls below the limit at least once.
        """
        names = pd.Index([trial.name for trial in self.trials], name="rule")
        return pd.DataFrame([trial.row(self.limit) for trial in self.trials], names)

    @cached_property
    def doubts(self) -> list[str]:
        """The notes that are about these rules, and not about the fit."""
        doubts = doubts_of_model(self.fit)
        if self.fit.carries_doubt and any(trial.kind == "escapement" for trial in self.trials):
            least, most = self.fit.q_range
            if most > 2 * least:
                doubts.append(
                    f"An escapement rule needs q, which may be anything from {num(least)} to {num(most)}. If it is "
                    "at the top of that range or beyond, the rule overshoots, and is much riskier than shown."
                )
        if (latest := self.fit.stock.index[self.futures.start]) < self.limit:
            doubts.append(
                f"The index, at {num(latest)}, is below the limit already. Choose another with limit=."
            )
        if unseen := [repr(trial.name) for trial in self.trials if trial.unseen > UNSEEN]:
            doubts.append(
                f"Under {listing(unseen)}, most years leave an escapement outside those in the data, so the "
                "figures rest on the model's assumptions."
            )
        return doubts

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting this comparison."""
        return [*self.doubts, *self.fit.notes]

    def verdict(self) -> str:
        """Which rule catches most and which is safest, in a sentence."""
        table = self.table
        catch, risk = table["mean catch"], table["risk"]
        most, safest = catch.idxmax(), catch[risk == risk.min()].idxmax()
        outcome = f"{num(catch.at[most])} a year, at a risk of {risk.at[most]:.0%}"
        if len(table) == 1:
            return f"“{most}” catches {outcome}."
        if safest == most:
            return f"“{most}” catches most, {outcome}, and none is safer."
        return f"“{most}” catches most, {outcome}; “{safest}” is safest, with {num(catch.at[safest])} at {risk.min():.0%}."

    def _summary(self) -> Summary:
        stock, (years, draws) = self.fit.stock, self.futures.shocks.shape
        last = when(stock.data.timeline.label(self.futures.start))
        shown = self.table
        return Summary(
            self.verdict(),
            f"Each rule fishes the same {draws:,} futures, for the {years} years after {last}. Catch is in the "
            f"units of {stock.catch_name}, with the range of 90% of the futures:",
            shown.assign(**{name: shown[name].map("{:.0%}".format) for name in ("variation", "risk")}),
            [
                f"Risk is the chance that {stock.data.target} ever falls below {num(self.limit)}. Variation is "
                "the catch's standard deviation among years, over its mean."
            ],
        )


def compare_rules(
    fit: StockFit, rules: list[HarvestRule], limit: float | None, years: int, draws: int, rng: Seed
) -> HarvestRules:
    """Try each rule on one set of futures, quietly."""
    if fit.stock.transform == "type1":
        raise DataError(
            "Under the type-I transform a harder harvest only makes a bigger stock, so rules cannot be "
            "compared. Fit with model='growth'."
        )
    limit = LIMIT * fit.stock.largest if limit is None else number("limit", limit)
    futures = futures_of(fit, len(rules), "rules", years=years, draws=draws, rng=rng)
    return HarvestRules(fit, limit, [tried(rule, futures) for rule in rules], futures)
