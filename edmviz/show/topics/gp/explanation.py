"""A Gaussian process's prediction, opened."""

from dataclasses import replace

import numpy as np

from edmviz.basics.errors import listing
from edmviz.basics.text import fixed, num, when
from edmviz.core.hierarchical import GroupPosterior
from edmviz.results.gp_fit import GPTrace
from edmviz.results.responses import Z
from edmviz.show.explanation import Equation, Explanation, explained, neighbour_at, sub, term, undoing, vector
from edmviz.show.views import EXPLANATIONS

from .picture import FLAT, noise_sd, one_prediction, relevance

SHOWN = 3  # The nearest rows worked in full.


@EXPLANATIONS.of(GPTrace)
def explain(trace: GPTrace) -> Explanation:
    """Words, picture and equations for one GP prediction."""
    space, centre = trace.library.space, _mean(trace)
    heaviest, negative = int(trace.weights.argmax()), int((trace.weights < 0).sum())
    start = f"the mean outcome, {num(centre)}" if centre else "zero"
    bend = ""
    if negative:
        verb = "is" if negative == 1 else "are"
        bend = f"; {negative} {verb} negative, which lets the curve follow a slope or a bend"
    words = (
        f"The Gaussian process uses them all. {_borrowing(trace)}{_relevance(trace)}It starts from {start}, and "
        f"adds a weighted sum of how far each state's {space.outcome_name} lay from that. The largest weight, "
        f"{num(trace.weights[heaviest])}, goes to time {when(trace.neighbours[heaviest])}{bend}. "
        f"The result is {num(trace.prediction)}, with a standard deviation of {num(trace.sd)}; the noise "
        f"alone would give {num(noise_sd(trace.posterior))}, and the rest is doubt about the curve."
    )
    whole = explained(trace, words, one_prediction(trace), _working(trace))
    focal, *rest = whole.equations  # The scaling of the coordinates is under "Settings" instead.
    return replace(whole, equations=[focal._replace(lines=focal.lines[:1]), *rest, _interval(trace)])


def _mean(trace: GPTrace) -> float:
    """The mean outcome. A standardised one is zero, and not a rounding error."""
    centre, size = trace.posterior.units
    return float(centre[-1]) if abs(centre[-1]) > 1e-12 * size[-1] else 0.0


def _borrowing(trace: GPTrace) -> str:
    model = trace.posterior
    if not isinstance(model, GroupPosterior):
        return ""
    own, sizes = model.member == model.group, np.abs(trace.weights)
    share = sizes[~own].sum() / (sizes.sum() or 1)
    return (
        f"{own.sum()} are from {when(trace.focal[0])} itself. The other {(~own).sum()} are discounted by the "
        f"groups' similarity, {fixed(model.similarity)}, and together carry {share:.0%} of the weight. "
    )


def _relevance(trace: GPTrace) -> str:
    names, phi = trace.library.space.names, relevance(trace.posterior)
    idle = [name for name, value in zip(names, phi, strict=True) if value < FLAT]
    if len(idle) == len(names):
        return "No coordinate has much relevance, so its curve is nearly flat or straight. "
    if len(names) == 1:
        return ""
    ignored = f", and all but ignores {listing(idle)}" if idle else ""
    return f"In judging which are similar it pays most heed to {names[int(phi.argmax())]}{ignored}. "


def _working(trace: GPTrace) -> list[Equation]:
    _, signal, noise = trace.posterior.hyper
    size, known = trace.posterior.units.size[-1], float(trace.weights @ trace.closeness)
    weights = ", ".join(f"w{sub(i)} = {num(weight, 4)}" for i, weight in enumerate(trace.weights[:SHOWN], 1))
    sd = f"{num(size, 4)} × √[{num(signal, 4)} × {num(1 - known, 4)} + {num(noise, 4)}] = {num(trace.sd, 4)}"
    return [
        _settings(trace),
        _similarity(trace),
        Equation(
            "Weights",
            "w = (C + I Vₑ / τ²)⁻¹ k, where C holds the library states’ similarities to each other",
            [f"{weights}, …; all {len(trace.rows)} sum to {num(trace.weights.sum(), 4)}"],
        ),
        _prediction(trace),
        Equation("Uncertainty", "SD = S √[τ² (1 − Σ wᵢ kᵢ) + Vₑ]", [f"SD = {sd}"]),
    ]


def _settings(trace: GPTrace) -> Equation:
    model = trace.posterior
    (phi, signal, noise), (centre, size) = model.hyper, model.units
    fitted = f"φ = {vector(phi.round(12))}, τ² = {num(signal, 4)}, Vₑ = {num(noise, 4)}"
    scaling = ["Nothing is standardised: every s = 1, S = 1 and m = 0"]
    if centre.any() or (size != 1).any():
        scaling = [
            f"The coordinates’ standard deviations are s = {vector(size[:-1])}. The outcome’s is "
            f"S = {num(size[-1], 4)}, and its mean is m = {num(_mean(trace), 4)}"
        ]
    if isinstance(model, GroupPosterior):
        fitted += f", ρ = {num(model.similarity, 4)}"
        if trace.library.space.by_group:
            scaling.append(
                "These are the focal group’s. The other groups’ values are first rescaled to match them"
            )
    meanings = "φⱼ is coordinate j’s relevance; τ² is the curve’s variance, and Vₑ the noise’s"
    return Equation("Settings", meanings, [fitted, *scaling])


def _similarity(trace: GPTrace) -> Equation:
    model, kernel, lines = trace.posterior, "exp(−Σⱼ φⱼ (xᵢⱼ − x*ⱼ)² / sⱼ²), for library state i", []
    if isinstance(model, GroupPosterior):
        kernel = f"ρᵢ {kernel}; ρᵢ is 1 in the focal group, and the groups’ similarity ρ in any other"
    for i, distance in enumerate(trace.distances[:SHOWN]):
        worked = f"exp(−{num(distance**2, 4)}) = {num(trace.closeness[i], 4)}"
        if isinstance(model, GroupPosterior):
            worked = f"{1 if model.member[i] == model.group else num(model.similarity, 4)} × {worked}"
        lines.append(f"k{sub(i + 1)} = {worked}, to {neighbour_at(trace, i)}")
    return Equation("Similarity", f"kᵢ = {kernel}", [*lines, "…"])


def _prediction(trace: GPTrace) -> Equation:
    space, model, mean, weights = trace.library.space, trace.posterior, _mean(trace), trace.weights
    outcome, y = f"state i’s {space.outcome_name}", trace.outcomes
    if isinstance(model, GroupPosterior) and space.by_group:
        outcome, y = f"{outcome}, rescaled", mean + model.units.size[-1] * model.row_units.y(model.y)
    parts = [f"{term(w)} × ({num(y[i], 4)} − {term(mean)})" for i, w in enumerate(weights[:SHOWN])]
    total = " + ".join([num(mean, 4), *parts, term(float(weights[SHOWN:] @ (y[SHOWN:] - mean)))])
    lines = [
        f"ŷ = {total} = {num(trace.prediction, 4)}",
        f"The last term sums the other {len(y) - SHOWN} states",
    ]
    return Equation("Prediction", f"ŷ = m + Σ wᵢ (yᵢ − m), where yᵢ is {outcome}", lines)


def _interval(trace: GPTrace) -> Equation:
    space, ends = trace.library.space, trace.prediction + Z * trace.sd * np.array([-1, 1])
    low, high = space.restore(ends, trace.library.focal)
    lines = [f"{space.outcome_name} from {num(ends[0], 4)} to {num(ends[1], 4)}"]
    if undoing(trace):
        lines.append(f"{space.target} at {when(trace.time)} from {num(low, 4)} to {num(high, 4)}")
    lines.append("This band takes the model on trust; forecast() uses held-out errors instead")
    return Equation("90% band", f"ŷ ± {Z:.3f} SD", lines)
