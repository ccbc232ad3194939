"""An S-map prediction, opened."""

from edmviz.basics.errors import listing
from edmviz.basics.text import num, when
from edmviz.results.smap import SMapTrace
from edmviz.show.explanation import Equation, Explanation, explained, neighbour_at, sub, term
from edmviz.show.views import EXPLANATIONS

from .picture import one_prediction

SHOWN = 3  # The nearest rows worked in full. The farthest is worked too.


@EXPLANATIONS.of(SMapTrace)
def explain(trace: SMapTrace) -> Explanation:
    """Words, picture and equations for one S-map prediction."""
    return explained(trace, _words(trace), one_prediction(trace), [*_weighing(trace), *_fitting(trace)])


def _words(trace: SMapTrace) -> str:
    space, method, (intercept, *slopes) = trace.library.space, trace.method, trace.coefficients
    weighting = "With θ = 0 they count equally, so this is an ordinary linear regression."
    if method.theta:
        weighting = (
            f"With θ = {method.theta:g}, those most like this moment get the most say: the best match, "
            f"{when(trace.neighbours[0])}, has weight {num(trace.closeness[0])} and the worst "
            f"{num(trace.closeness[-1])}, so in effect we listen to about {trace.effective:.0f} of them."
        )
    parts = [f"an intercept of {num(intercept)}" if method.intercept else "no intercept"]
    parts += [f"a slope of {num(slope)} on {name}" for slope, name in zip(slopes, space.names, strict=True)]
    penalised = ", with a penalty on steep slopes," if method.ridge else ""
    return (
        f"The S-map fits a regression to all of them. {weighting} The regression of {space.outcome_name} on the state{penalised} "
        f"has {listing(parts, 11)}. Put this moment’s state into it, and out comes {num(trace.prediction)}."
    )


def _weighing(trace: SMapTrace) -> list[Equation]:
    theta, n, mean = trace.method.theta, len(trace.rows), trace.distances.mean()
    shown = sorted({*range(min(n, SHOWN)), n - 1})
    distances = [f"d{sub(i + 1)} = {num(trace.distances[i], 4)}, to {neighbour_at(trace, i)}" for i in shown]
    weights = [
        f"w{sub(i + 1)} = exp(−{theta:g} × {num(trace.distances[i], 4)} / {num(mean, 4)}) = {num(trace.closeness[i], 4)}"
        for i in shown
    ]
    if n > SHOWN + 1:
        distances.insert(SHOWN, "…")
        weights.insert(SHOWN, "…")
    if not mean:
        weights = ["Every state matches the focal point exactly, so every weight is 1"]
    distances.append(f"The mean of all {n} is D = {num(mean, 4)}")
    return [
        Equation("Distances", "dᵢ = ‖xᵢ − x*‖, the straight-line distance to library state i", distances),
        Equation("Weights", "wᵢ = exp(−θ dᵢ / D)", weights),
    ]


def _fitting(trace: SMapTrace) -> list[Equation]:
    space, method, (intercept, *slopes) = trace.library.space, trace.method, trace.coefficients
    terms = [f"c{sub(j)} {name}" for j, name in enumerate(space.names, 1)]
    fitted = [f"c{sub(j)} = {num(slope, 4)}" for j, slope in enumerate(slopes, 1)]
    products = [f"{term(c)} × {term(x)}" for c, x in zip(slopes, space.X[trace.row], strict=True)]
    if method.intercept:
        terms.insert(0, "c₀")
        fitted.insert(0, f"c₀ = {num(intercept, 4)}")
        products.insert(0, num(intercept, 4))
    penalty = f" + {method.ridge:g} w₁² Σ (cⱼ × the SD of coordinate j)²" if method.ridge else ""
    regression = (
        f"f(x) = {' + '.join(terms)}, chosen to minimise Σ [wᵢ (yᵢ − f(xᵢ))]²{penalty}, "
        f"where yᵢ is state i’s {space.outcome_name}"
    )
    return [
        Equation("Local fit", regression, [", ".join(fitted)]),
        Equation("Prediction", "ŷ = f(x*)", [f"ŷ = {' + '.join(products)} = {num(trace.prediction, 4)}"]),
    ]
