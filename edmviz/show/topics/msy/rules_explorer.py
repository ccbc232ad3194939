"""The explorer of harvest rules."""

import numpy as np

from edmviz.basics.arrays import Seed
from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError, listing
from edmviz.basics.text import num
from edmviz.data import fished
from edmviz.fisheries import harvest
from edmviz.fisheries.advice import Fishery
from edmviz.fisheries.escapement import stock_of
from edmviz.fisheries.fishery import fit_growth
from edmviz.show.explorer.base import Explorer
from edmviz.show.explorer.controls import menu, offer, slider
from edmviz.show.scene import Scene
from edmviz.show.views import EXPLORERS

from .rules_picture import one_rule

STOPS = 41
MOST_SHOCKS = 200_000  # Years × draws. Every stop of every rule is simulated before the first picture.


@EXPLORERS.of(harvest.HarvestRules)
class HarvestRules(Explorer):
    """Drag a harvest rule from light fishing to hard, and watch catch trade against risk.

    Every setting fishes the same futures.

    Args:
        subject: A fit from `fishery`, or its `harvest_rules`, whose futures, limit and own rules are kept.
            By default, a simulated stock.
        rule: What is first held constant: "catch", "rate" or "escapement".
        limit: With `years`, `draws` and `rng`, as in `harvest_rules`; but by default 400 draws, from seed 0.
    """

    plays, interval = "level", 200

    def __init__(
        self,
        subject: Fishery | harvest.HarvestRules | None = None,
        *,
        rule: str = "catch",
        limit: float | None = None,
        years: int | None = None,
        draws: int | None = None,
        rng: Seed = None,
    ) -> None:
        one_of("rule", rule, harvest.KINDS)
        compared = _compared(subject, limit=limit, years=years, draws=draws, rng=rng)
        fit, self._futures = compared.fit, compared.futures
        if self._futures.shocks.size > MOST_SHOCKS:
            raise DataError(
                f"To be explored, years × draws is limited to {MOST_SHOCKS:,}. Ask for fewer draws."
            )
        self._doubts, most = harvest.doubts_of_model(fit), float(np.nanmax(fit.stock.index))
        self._own = [trial for trial in compared.trials if trial.kind == "own"]
        levels = {  # Each runs from light fishing to hard.
            "catch": np.linspace(0, np.nanmax(fit.stock.catch), STOPS),
            "rate": np.linspace(0, min(1, 1.5 * fit.fished[1]), STOPS),
            "escapement": np.linspace(0.8 * most, 0, STOPS),
        }
        self._levels, self._sweeps = {}, {}
        for kind, stops in levels.items():
            self._levels[kind] = {num(level): i for i, level in enumerate(stops)}
            rules = [harvest.constant(kind, level, fit.q) for level in stops]
            self._sweeps[kind] = [harvest.tried(each, self._futures) for each in rules]
        twentieths = [most * i / 20 for i in range(1, 11)]
        lines = {num(each): each for each in sorted([*twentieths, compared.limit])}
        lines[num(compared.limit)] = compared.limit  # It wins over any that reads the same.
        super().__init__(
            rule=menu("hold constant the", harvest.KINDS, rule),
            level=slider("at", self._levels[rule], STOPS // 2),
            limit=slider("limit", lines, compared.limit),
        )

    def adjust(self) -> None:
        offer(self.controls["level"], self._levels[self.controls["rule"].value])

    def scene(self, rule: str, level: int, limit: float) -> Scene:
        trial, (years, draws) = self._sweeps[rule][level], self._futures.shocks.shape
        said = (
            f"Over {years} years, the catch varies by {trial.variation:.0%} among years. Each curve runs from "
            f"light fishing to hard, on the same {draws:,} futures: higher and further left is better."
        )
        return Scene(
            one_rule(self._futures, trial, self._sweeps, self._own, limit),
            alt="A harvest rule's catch against the index; mean catch against risk for every constant catch, "
            "rate and escapement, with this rule marked; and the futures under it.",
            caption=" ".join([said, *self._doubts]),
            height=380,
        )


def _compared(
    subject: object, *, limit: float | None, years: int | None, draws: int | None, rng: Seed
) -> harvest.HarvestRules:
    """The comparison that supplies the futures."""
    if isinstance(subject, harvest.HarvestRules):
        given = {"limit": limit, "years": years, "draws": draws, "rng": rng}
        if extra := [name for name, value in given.items() if value is not None]:
            raise DataError(f"Leave out {listing(extra)}: these rules have been simulated already.")
        return subject
    if subject is None:
        subject = fit_growth(stock_of(fished.harvested(60, system="beverton-holt"), "index", "catch"))
        limit = 150 if limit is None else limit  # About the lowest on its record.
    if not isinstance(subject, Fishery):
        raise DataError(
            f"This explorer needs a fitted fishery; got a {type(subject).__name__}. Give it "
            "edm.fishery(data, index=..., catch=..., model='growth')."
        )
    years = 30 if years is None else years
    draws = 400 if draws is None else draws
    no_fishing = [harvest.constant("catch", 0, subject.q)]
    return harvest.compare_rules(subject, no_fishing, limit, years, draws, 0 if rng is None else rng)
