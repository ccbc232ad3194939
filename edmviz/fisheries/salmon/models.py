"""The models that predict a fold's recruits at each age."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from edmviz.basics.arrays import Floats
from edmviz.basics.errors import DataError, listing
from edmviz.core.fast.neighbours import nearest
from edmviz.core.simplex import average

from .broods import Fold, Names, Recruits
from .siblings import Cohort, from_siblings


def edm(fold: Fold, variables: Names) -> Recruits:
    """Simplex for each age, unscaled by the focal brood's cycle line; or, with siblings, their S-map."""
    if fold.broods.siblings:
        return from_siblings(fold, variables, Cohort.smap)
    library = fold.library(variables, fold.broods.ages[0])  # All ages share their neighbours.
    mean, variance = np.full((2, len(fold.broods.ages), len(fold.focal)), np.nan)
    if len(focal := library.focal):
        rows, apart = nearest(library, library.space.E + 1)
        place = np.searchsorted(fold.focal, focal)
        for i, age in enumerate(fold.broods.ages):
            centre, sd = fold.moments[f"age{age}"]
            outcomes = fold.scaled[f"age{age}"][rows]
            scaled = average(outcomes, apart)
            mean[i, place] = centre[focal] + sd[focal] * scaled
            variance[i, place] = sd[focal] ** 2 * average((outcomes - scaled[:, None]) ** 2, apart)
    return Recruits(mean, variance)


class Ricker(NamedTuple):
    """R = S·exp(α − β·S + γ·U). The columns of X are the spawners S, then any variables U."""

    coefficients: Floats  # α, −β, then each γ.
    variance: float  # Of the residuals of ln(R/S).

    def recruits(self, X: Floats) -> Floats:
        """R for each row."""
        return X[:, 0] * np.exp(self.coefficients[0] + X @ self.coefficients[1:])


def fit_ricker(X: Floats, recruits: Floats) -> Ricker:
    """Least squares on ln(R/S)."""
    design, growth = np.column_stack([np.ones(len(X)), X]), np.log(recruits / X[:, 0])
    size = np.abs(design).max(axis=0)  # Columns of like size keep the solution accurate.
    size[size == 0] = 1
    fitted = np.linalg.lstsq(design / size, growth, rcond=None)[0] / size
    return Ricker(fitted, float(((growth - design @ fitted) ** 2).sum() / (len(growth) - len(fitted))))


def ricker(fold: Fold, variables: Names) -> Recruits:
    """The Ricker model's total, shared among the ages in their mean shares."""
    broods, total = fold.broods, fold.broods.recruits.sum(axis=0)
    X = np.column_stack([broods.space.values[name] for name in ("spawners", *variables)])
    if (zero := (X[:, 0] * total)[broods.rows] == 0).any():
        years = listing(broods.years[broods.rows[zero]])
        raise DataError(
            f"The Ricker model needs ln(recruits/spawners), and one is zero in {years}. Blank it."
        )
    rows = fold.training[~np.isnan(X[fold.training]).any(axis=1)]
    if len(rows) <= 1 + X.shape[1]:
        raise DataError(f"Only {len(rows)} broods are left to fit the Ricker model. Use a longer series.")
    model = fit_ricker(X[rows], total[rows])
    shared = broods.rows if broods.as_published else rows
    shares = (broods.recruits[:, shared] / total[shared]).mean(axis=1, keepdims=True)
    return Recruits.lognormal(shares * model.recruits(X[fold.focal]), model.variance)


def cycle_mean(fold: Fold, variables: Names) -> Recruits:
    """The naive forecast: the mean of the brood's own cycle line."""
    mean, sd = np.stack([fold.moments[f"age{age}"] for age in fold.broods.ages], axis=1)
    return Recruits(mean[:, fold.focal], sd[:, fold.focal] ** 2)


def sibling(fold: Fold, variables: Names) -> Recruits:
    """The sibling regression. An age with no siblings to go by takes its recent mean."""
    return from_siblings(fold, variables, Cohort.regression)


MODELS = {"edm": edm, "ricker": ricker, "cycle mean": cycle_mean, "sibling": sibling}


def predict_recruits(model: str, plan: Sequence[tuple[Fold, Names]]) -> Recruits:
    """Every brood's recruits, from folds that each have their own variables. NaN for a brood in no fold."""
    by_age = np.full((2, *plan[0][0].broods.recruits.shape), np.nan)
    for fold, variables in plan:
        by_age[:, :, fold.focal] = MODELS[model](fold, variables)
    return Recruits(*by_age)
