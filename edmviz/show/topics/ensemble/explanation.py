"""An ensemble's forecast, opened."""

import math

from edmviz.basics.text import num, when
from edmviz.show.explanation import Equation, Explanation, closing_words, spread_of
from edmviz.show.views import EXPLANATIONS
from edmviz.studies.ensemble.fit import EnsembleTrace
from edmviz.studies.ensemble.members import SIMPLE
from edmviz.studies.ensemble.weights import DISCOUNT, POWER

from .picture import opened

SHOWN = 5  # Members whose numbers are given.


@EXPLANATIONS.of(EnsembleTrace)
def explain(trace: EnsembleTrace) -> Explanation:
    """Words, picture and equations for the weighted median of the members' forecasts."""
    table = trace.table
    simple, leader = table["family"].isin(SIMPLE), table.sort_values("error").iloc[0]
    says = num(leader["forecast"], spread=spread_of(trace.space))
    words = (
        f"We stand at {when(trace.focal)}, and ask {len(table)} members each for a forecast from the data so "
        f"far. {(~simple).sum()} are EDM models, which ask what followed similar states. The other {simple.sum()} are "
        "simple rules, such as averaging the recent values. The better a member has forecast so far, the more it "
        f"weighs, and the EDM models have earned {table['weight'][~simple].sum():.0%} of the weight (no proof of "
        f"nonlinearity, since those with θ = 0 are linear). The best record is that of [{leader.name}], which weighs "
        f"{leader['weight']:.1%} and says {says}. Line all the forecasts up, and take the one with half the weight "
        "on each side: unlike a mean, it cannot be dragged off by one wild member. "
        f"So {closing_words(trace.space, trace.time, trace.predicted, trace.observed)}"
    )
    return Explanation(words, opened(trace), _working(trace))


def _working(trace: EnsembleTrace) -> list[Equation]:
    table, spread = trace.table, spread_of(trace.space)
    members, errors, weights = [], [], []
    for i, (name, member) in enumerate(table.head(SHOWN).iterrows(), 1):
        members.append(f"Member {i}, [{name}]: ŷ = {num(member['forecast'], 4, spread=spread)}")
        errors.append(f"Member {i}: e = {num(member['error'])} × the last value's")
        weights.append(f"Member {i}: w = {num(member['weight'])}")
    if trace.space.timeline.groups is not None:
        errors.append(
            "Each is the geometric mean of the member's error in this group and its error in all the groups"
        )
    says = "Each family’s say is shared among its members. That of the last value, and of the smoothers, is double"
    below = math.fsum(table["weight"][table["forecast"] < trace.predicted])
    at = math.fsum(table["weight"][table["forecast"] <= trace.predicted])
    median = f"{below:.1%} of the weight lies below {num(trace.predicted, 4, spread=spread)}, and {at:.1%} at or below it"
    error = f"e ∝ (Σ a·√|miss|)², where a = {DISCOUNT}^age × the number of values known at the time"
    weight = f"w ∝ p / e^{POWER}, scaled to sum to 1, where p is a member’s say before any errors are known"
    return [
        Equation("Members", "ŷ = a member's own forecast", members),
        Equation("Past error", error, errors),
        Equation("Weight", weight, [*weights, says]),
        Equation("Prediction", "the lowest ŷ with half the weight at or below it", [median]),
    ]
