"""A simplex prediction, opened."""

from dataclasses import replace

from edmviz.basics.errors import listing
from edmviz.basics.text import num, when
from edmviz.results.simplex import SimplexTrace
from edmviz.show.explanation import Equation, Explanation, explained, neighbour_at, sub, term
from edmviz.show.views import EXPLANATIONS

from .picture import simplex_step

SHOWN = 12  # Neighbours worked in full.


@EXPLANATIONS.of(SimplexTrace)
def explain(trace: SimplexTrace) -> Explanation:
    """Words, picture and equations for one simplex prediction."""
    space, k = trace.library.space, len(trace.rows)
    words = (
        f"Which of them look most like this one? The best {k} matches, its neighbours, are "
        f"{listing(map(when, trace.neighbours), SHOWN)}. And what came next, each time? "
        f"{space.outcome_name} was {listing(map(num, trace.outcomes), SHOWN)}. A closer match deserves more say, so "
        f"they get {listing((f'{weight:.0%}' for weight in trace.weights), SHOWN)} of the vote, which makes an "
        f"average of {num(trace.prediction)}."
    )
    shown, first = range(min(k, SHOWN)), trace.distances[0]
    distances = [f"d{sub(i + 1)} = {num(trace.distances[i], 4)}, to {neighbour_at(trace, i)}" for i in shown]
    if first > 0:
        rule = "wᵢ = exp(−dᵢ / d₁)"
        weights = [
            f"w{sub(i + 1)} = exp(−{num(trace.distances[i], 4)} / {num(first, 4)}) = {num(trace.closeness[i], 4)}"
            for i in shown
        ]
    else:
        rule = "d₁ = 0, so exact matches get wᵢ = 1 and the others 0"
        weights = [", ".join(f"w{sub(i + 1)} = {trace.closeness[i]:g}" for i in shown)]
    products = " + ".join(f"{num(trace.closeness[i], 4)} × {term(trace.outcomes[i])}" for i in shown)
    if k > SHOWN:
        products += " + …"
    average = f"ŷ = [{products}] / {num(trace.closeness.sum(), 4)} = {num(trace.prediction, 4)}"
    formula = f"ŷ = Σ wᵢ yᵢ / Σ wᵢ, where yᵢ is neighbour i’s {space.outcome_name}"
    equations = [
        Equation("Distances", "dᵢ = ‖xᵢ − x*‖, the straight-line distance to neighbour i", distances),
        Equation("Weights", rule, weights),
        Equation("Prediction", formula, [average]),
    ]
    return explained(trace, words, replace(simplex_step(trace), caption=""), equations)
