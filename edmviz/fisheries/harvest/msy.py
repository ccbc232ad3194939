"""Maximum sustainable yield (MSY), read off a projection, and whether it may be quoted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from edmviz.basics.errors import DataError, listing
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import num

from .projection import EXPLODED, Projection, peak_rate
from .stock_fit import NO_SKILL, StockFit

WIDE = 3  # A range is wide if its top is over this many times its bottom.
TOLERABLE = {"q is poorly known", "q is at a bound", "its range is wide"}  # Any other doubt rules out advice.
BAND = (
    "The band takes q, E, the transform and the hyperparameters as known, so the real uncertainty is wider."
)
GROWTH_BAND = (
    "The band allows for doubt about the hyperparameters, the curve and any q that was estimated. It takes the rule "
    "as never changing, and the index as proportional to the stock and exact: a noisy index makes the MSY too high."
)


@dataclass(frozen=True, eq=False, repr=False)
class YieldCurve(Result):
    """The result of a fishery's `msy`. Yields are in the units of the catch."""

    fit: StockFit
    projection: Projection

    def __post_init__(self) -> None:
        if self.fit.stock.transform == "type1":
            raise DataError(
                "Under the type-I transform yield has no maximum. The index stops changing only at one level of "
                "escapement, whatever the harvest rate u, so yield grows like u/(1 − u) without limit. Fit with "
                "transform=None or 'log' for an MSY; .project() shows the curve."
            )

    @property
    def table(self) -> pd.DataFrame:
        """`yield`, `lower`, `upper`, `abundance` and `extrapolated`, by harvest rate."""
        return self.projection.table

    @property
    def u(self) -> float:
        """The harvest rate at the peak over all rates."""
        return peak_rate(self.table)

    @property
    def msy(self) -> float:
        """The peak yield over all rates."""
        return float(self.table["yield"].max())

    @property
    def abundance(self) -> float:
        """The long-run index at that peak."""
        return float(self.table["abundance"].at[self.u])

    @cached_property
    def _fished_rows(self) -> pd.DataFrame:
        return self.table[~self.table["extrapolated"]]

    @property
    def u_capped(self) -> float:
        """The harvest rate at the peak within the fished range; the nearest rate, if none lies within."""
        if len(self._fished_rows):
            return peak_rate(self._fished_rows)
        return float(self.table.index[np.abs(self.table.index - np.mean(self.fit.fished)).argmin()])

    @property
    def msy_capped(self) -> float:
        """The peak yield within the fished range."""
        return float(self.table["yield"].at[self.u_capped])

    @property
    def interval(self) -> tuple[float, float]:
        """The MSY's 90% range: the highest yield that one rate gives along 95% of the paths, and along 5%."""
        return float(self.table["lower"].max()), float(self.table["upper"].max())

    @property
    def advice(self) -> float | None:
        """The MSY that may be quoted; or None, for the `reason` given."""
        return None if self.reason else self.msy

    @property
    def reason(self) -> str | None:
        """Why there is no advice, in a few words; None if there is. `caveats` says it in full."""
        grave = [doubt for doubt in self.doubts if doubt not in TOLERABLE]
        return listing(grave, len(grave)) if grave else None

    @cached_property
    def doubts(self) -> dict[str, str]:
        """The caveats particular to this fit, each under a few words."""
        doubts = self._doubts_of_the_peak()
        doubts |= self._doubts_of_the_range() if self.fit.carries_doubt else self._doubts_of_q()
        if self.fit.stock.transform == "type2":
            doubts["type II is unreliable"] = "The type-II transform often gives an MSY many times too large."
        if not self.fit.has_skill:
            doubts["the model has no skill"] = NO_SKILL
        return doubts

    def _doubts_of_the_peak(self) -> dict[str, str]:
        low, high = self.fit.fished
        rates, fished, doubts = self.table.index, self._fished_rows.index, {}
        if self.u not in fished:
            if self.fit.carries_doubt:
                beyond = "Other rates rest on the model's assumptions."
            else:
                beyond = "Far from its data a GP returns to the average, however hard the stock is fished."
            doubts["the peak is an extrapolation"] = (
                f"The peak, at u = {self.u:g}, is an extrapolation: the stock was fished at {low:.2f} to "
                f"{high:.2f}. {beyond}"
            )
        if self.u in (rates[0], rates[-1]):
            doubts["it lies at the edge"] = (
                "The peak lies at the edge of the rates tried, so no true maximum was found."
            )
        if not len(fished):
            doubts["no rate tried was fished"] = (
                f"None of the rates tried lies in the fished range, {num(low, 2)} to {num(high, 2)}, so the "
                "peak given for that range is only the nearest rate. Give rates= within it."
            )
        elif self.u_capped == fished[-1] and fished[-1] < rates[-1] and self.u >= self.u_capped:
            doubts["yield is still rising"] = "Yield is still rising at the edge of the fished range."
        elif self.u_capped == fished[0] and fished[0] > rates[0]:
            doubts["yield is already falling"] = "Yield is already falling at the lightest rate fished."
        if self.u in self.projection.exploded:
            doubts["the projection explodes"] = (
                f"At the peak the projected stock is over {EXPLODED} times the largest ever observed."
            )
        return doubts

    def _doubts_of_the_range(self) -> dict[str, str]:
        low, high = self.interval
        if high <= WIDE * low:
            return {}
        remedy = "" if self.fit.q_given else " Give q= if it is known."
        return {"its range is wide": f"The top of the 90% range is over {WIDE} times its bottom.{remedy}"}

    def _doubts_of_q(self) -> dict[str, str]:
        """For a model that takes its q as known."""
        fit = self.fit
        if fit.q_given:
            return {}
        if fit.q_is_arbitrary:
            return {"q is arbitrary": "This MSY rests on an arbitrary q."}
        (least, most), doubts = fit.q_range, {}
        if most > 1.5 * least:
            doubts["q is poorly known"] = (
                f"The data cannot pin down q: values from {num(least)} to {num(most)} fit about as well, and "
                "each gives another MSY. Give q= if it is known."
            )
        if not 0.01 < fit.q / fit.stock.q_max < 0.99:
            doubts["q is at a bound"] = (
                f"q = {num(fit.q)} lies at or past a bound of its range, 0 to {num(fit.stock.q_max)}. At the top, "
                "some year's catch took the whole stock; at the bottom, fishing has no effect."
            )
        return doubts

    @property
    def caveats(self) -> list[str]:
        """What must be said with these numbers."""
        return [*self.doubts.values(), GROWTH_BAND if self.fit.carries_doubt else BAND]

    @cached_property
    def notes(self) -> list[str]:
        """The doubts about this peak, then the notes of the fit behind it."""
        return [*self.doubts.values(), *self.fit.notes]

    def verdict(self) -> str:
        """The advice, or why there is none, in a sentence."""
        if self.reason:
            return f"No MSY should be quoted: {self.reason}."
        low, high = self.interval
        within = f" (90% range {num(low)} to {num(high)})" if self.fit.carries_doubt else ""
        return f"The MSY is {num(self.msy)}{within}, at a harvest rate of {self.u:g}."

    def _summary(self) -> Summary:
        peaks = self.table.loc[[self.u, self.u_capped]].drop(columns="extrapolated").reset_index()
        peaks.index = pd.Index(["peak over all rates", "peak in the fished range"])
        band = "its 90% band"
        if self.fit.carries_doubt:  # The band at one rate would be a second range, and another.
            low, high = self.interval
            peaks, band = peaks.drop_duplicates("u").assign(lower=low, upper=high), "the 90% range of the MSY"
        return Summary(
            self.verdict(),
            f"Long-run yield, in the units of {self.fit.stock.catch_name}, with {band}:",
            peaks,
            self.caveats[-1:],
        )
