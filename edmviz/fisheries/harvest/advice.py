"""The questions that a manager may put to a fitted fishery, whatever its model."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Seed
from edmviz.basics.errors import listing, warn

from .msy import YieldCurve
from .projection import RATES, Projection, project
from .rules import HarvestRules, Levels, OwnRule, compare_rules, rules_of
from .stock_fit import StockFit


@dataclass(frozen=True, eq=False, repr=False)
class Fishery(StockFit):
    """A fitted stock that can be fished into the future."""

    @checks_names
    def project(
        self, *, rates: Iterable[float] = RATES, years: int = 40, draws: int = 1000, rng: Seed = None
    ) -> Projection:
        """Simulate each constant harvest rate forward from the latest state, without looking for a peak.

        The arguments and their limits are those of `msy`.
        """
        return project(self, rates, years, draws, rng)

    @checks_names
    def msy(
        self, *, rates: Iterable[float] = RATES, years: int = 40, draws: int = 1000, rng: Seed = None
    ) -> YieldCurve:
        """The yield curve, its peak, and whether that may be quoted.

        Each rate u is held for `years`, along `draws` random paths that all rates share. Yield is u·x/q,
        averaged over the last quarter of the years.

        The limits are 2,000 rates, 1,000 years and 100,000 draws; and 10 million for years × draws, and
        200 million for rates × years × draws.
        """
        curve = YieldCurve(self, project(self, rates, years, draws, rng))
        if curve.doubts:
            warn(f"Do not quote this MSY without its .caveats: {listing(curve.doubts)}.")
        return curve

    @checks_names
    def harvest_rules(
        self,
        *,
        catch: Levels = None,
        rate: Levels = None,
        escapement: Levels = None,
        own: OwnRule | Mapping[str, OwnRule] | None = None,
        limit: float | None = None,
        years: int = 30,
        draws: int = 1000,
        rng: Seed = None,
    ) -> HarvestRules:
        """Compare ways of setting the catch, on the same random futures.

        A rule sees each year's index before the harvest, and knows only this fit's `q`. If it asks for more
        than there is, it takes the whole stock. If no catch, rate or escapement is given, the mean of
        each over the last five years is carried on.

        Args:
            catch: A constant catch, in its own units. Like the next two, one number or up to 200.
            rate: A constant share of the stock, from 0 to 1: the catch is rate·index/q.
            escapement: The index to leave each year. All above it is caught.
            own: A function from one year's index to its catch, or a dictionary of them by name.
            limit: The index that the stock should not fall below. By default, a fifth of the largest observed.
            years: How long each rule is kept. With `draws`, it is limited as in `msy`.
        """
        rules = rules_of(self, {"catch": catch, "rate": rate, "escapement": escapement}, own)
        compared = compare_rules(self, rules, limit, years, draws, rng)
        warn(*compared.doubts)
        return compared
