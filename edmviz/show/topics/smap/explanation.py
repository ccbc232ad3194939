"""An S-map prediction, opened."""

from edmviz.basics.errors import listing
from edmviz.basics.text import num, when
from edmviz.core.smap import SMapTrace
from edmviz.show.explanation import (
    Equation,
    Explanation,
    closing,
    focal_equation,
    opening,
    sub,
    term,
    undoing,
    vector,
)
from edmviz.show.views import EXPLANATIONS

from .picture import one_prediction

SHOWN = 3  # The nearest rows worked in full. The farthest is worked too.


@EXPLANATIONS.of(SMapTrace)
def explain(trace: SMapTrace) -> Explanation:
    """Words, picture and equations for one S-map prediction."""
    space, method, n = trace.library.space, trace.method, len(trace.rows)
    times, mean = [*map(when, trace.neighbours)], trace.distances.mean()
    intercept, slopes = trace.coefficients[0], trace.coefficients[1:]
    weighting = (
        f"With θ = {method.theta:g} nearer states count for more: the nearest, of time {times[0]}, has "
        f"weight {num(trace.closeness[0])} and the farthest {num(trace.closeness[-1])}, so the fit rests on "
        f"the equivalent of {trace.effective:.0f} of them."
        if method.theta
        else "With θ = 0 they count equally, so this is an ordinary linear regression."
    )
    parts = [f"an intercept of {num(intercept)}" if method.intercept else "no intercept"]
    parts += [f"a slope of {num(slope)} on {name}" for slope, name in zip(slopes, space.names, strict=True)]
    words = (
        f"{opening(trace)} The S-map uses them all. {weighting} The regression of {space.outcome_name} on the "
        f"state{', with a penalty on steep slopes,' * bool(method.ridge)} has {listing(parts, 11)}. At the "
        f"focal point it gives {num(trace.prediction)}. {closing(trace)}"
    )

    shown = sorted({*range(min(n, SHOWN)), n - 1})
    distances = [
        f"d{sub(i + 1)} = {num(trace.distances[i], 4)}, to {vector(space.X[trace.rows[i]])} at t = {times[i]}"
        for i in shown
    ]
    weights = [
        f"w{sub(i + 1)} = exp(−{method.theta:g} × {num(trace.distances[i], 4)} / {num(mean, 4)}) "
        f"= {num(trace.closeness[i], 4)}"
        for i in shown
    ]
    if not mean:
        weights = ["Every state matches the focal point exactly, so every weight is 1"]
    if n > SHOWN + 1:
        distances.insert(SHOWN, "…")
        weights[SHOWN:SHOWN] = ["…"] * bool(mean)
    first = 0 if method.intercept else 1
    model = " + ".join(["c₀", *(f"c{sub(j + 1)} {name}" for j, name in enumerate(space.names))][first:])
    penalty = f" + {method.ridge:g} w₁² Σ (cⱼ × the SD of coordinate j)²" * bool(method.ridge)
    fitted = ", ".join(f"c{sub(j)} = {num(c, 4)}" for j, c in list(enumerate(trace.coefficients))[first:])
    products = [f"{term(c)} × {term(x)}" for c, x in zip(slopes, space.X[trace.row], strict=True)]
    equations = [
        focal_equation(trace),
        Equation(
            "Distances",
            "dᵢ = ‖xᵢ − x*‖, the straight-line distance to library state i",
            [*distances, f"The mean of all {n} is D = {num(mean, 4)}"],
        ),
        Equation("Weights", "wᵢ = exp(−θ dᵢ / D)", weights),
        Equation(
            "Local fit",
            f"f(x) = {model}, chosen to minimise Σ [wᵢ (yᵢ − f(xᵢ))]²{penalty}, "
            f"where yᵢ is state i’s {space.outcome_name}",
            [fitted],
        ),
        Equation(
            "Prediction",
            "ŷ = f(x*)",
            [f"ŷ = {' + '.join([num(intercept, 4), *products][first:])} = {num(trace.prediction, 4)}"],
        ),
        *undoing(trace),
    ]
    return Explanation(words, one_prediction(trace), equations)
