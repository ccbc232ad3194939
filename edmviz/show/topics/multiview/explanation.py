"""A multiview prediction, opened."""

from edmviz.basics.errors import listing
from edmviz.basics.text import num, when
from edmviz.results.simplex import SimplexTrace
from edmviz.results.trace import Trace
from edmviz.show.explanation import Equation, Explanation, closing, sub, term, undoing
from edmviz.show.views import EXPLANATIONS
from edmviz.studies.choice import AverageTrace

from .picture import averaged

SHOWN = 12  # Views worked in full.


@EXPLANATIONS.of(AverageTrace)
def explain(trace: AverageTrace) -> Explanation:
    """Words, picture and equations for the mean of several views' predictions."""
    space, count = trace.library.space, len(trace.parts)
    shown = list(trace.parts.items())[:SHOWN]
    (name, best), heaviest = shown[0], int(trace.weights.argmax())
    words = (
        f"We stand at {when(trace.focal)}, and ask the {count} best-ranked views each for a prediction. "
        f"A view is one choice of coordinates, and finds its own neighbours among the "
        f"{len(trace.library.rows())} states in the library. The best view is [{name}], where the nearest are "
        f"those of times {listing(map(when, best.neighbours))}. The views’ predictions of {space.outcome_name} "
        f"are {listing((num(part.prediction) for part in trace.parts.values()), SHOWN)}, and their mean is "
        f"{num(trace.prediction)}. Together they draw on {len(trace.rows)} times, of which "
        f"{when(trace.neighbours[heaviest])} counts most ({trace.weights[heaviest]:.0%}). {closing(trace)}"
    )
    neighbours = [
        f"View {i}, [{label}]: times {listing(map(when, part.neighbours), SHOWN)}"
        for i, (label, part) in enumerate(shown, 1)
    ]
    each = [f"ŷ{sub(i)} = {_working(part)}{num(part.prediction, 4)}" for i, (_, part) in enumerate(shown, 1)]
    total = _sum([term(part.prediction) for part in trace.parts.values()])
    rule = "ŷᵥ = Σ wᵢ yᵢ, over the neighbours in view v, with weights that sum to 1"
    if not isinstance(best, SimplexTrace):
        rule = "ŷᵥ = the prediction of view v"
    mean = f"ŷ = [{total}] / {count} = {num(trace.prediction, 4)}"
    equations = [
        Equation("Neighbours", "the nearest library states, by distance within each view", neighbours),
        Equation("Each view", rule, each),
        Equation("Prediction", "ŷ = Σ ŷᵥ / m, the plain mean of the m views", [mean]),
        *undoing(trace),
    ]
    return Explanation(words, averaged(trace), equations)


def _working(part: Trace) -> str:
    """The sum behind a simplex prediction. Other methods' predictions are not such sums."""
    if not isinstance(part, SimplexTrace):
        return ""
    products = [f"{num(w, 4)} × {term(y)}" for w, y in zip(part.weights, part.outcomes, strict=True)]
    return f"{_sum(products)} = "


def _sum(terms: list[str]) -> str:
    return " + ".join(terms if len(terms) <= SHOWN else [*terms[:SHOWN], "…"])
