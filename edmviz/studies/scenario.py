"""What if? Predict each time as it was, and again with a driver changed (Deyle et al. 2013)."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd
import scipy

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Bools, Floats
from edmviz.basics.checks import number, one_of
from edmviz.basics.errors import DataError, listing, warn
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import capital, num
from edmviz.core.state import StateSpace
from edmviz.inputs.applied import applied
from edmviz.inputs.embedding import check_ranges
from edmviz.results.fit import Fit

Change: TypeAlias = float | Callable[[Floats], Floats]
MOST_TIMES = 5000  # Each has a model of its own.


@dataclass(frozen=True, eq=False, repr=False)
class Scenario(Result):
    """The result of `scenario`.

    Attributes:
        fit: The model that was asked.
        change: What was changed, in words.
    """

    fit: Fit
    change: str
    columns: list[Hashable]
    changed: StateSpace

    @cached_property
    def table(self) -> pd.DataFrame:
        """By the time predicted: `baseline`, `changed` and their `difference`, in the user's units.

        `outside` marks a changed state that is unlike any in the data.
        """
        fit, space = self.fit, self.fit.library.space
        focal, shift = fit.library.focal, np.empty(len(space.timeline))
        for rows, model in fit.models():
            shift[rows] = model.predict(self.changed.X[rows]) - model.predict(space.X[rows])
        baseline, changed = fit.pairs()[1], self.changed.restore(fit.predictions + shift[focal], focal)
        columns = {"baseline": baseline, "changed": changed, "difference": changed - baseline}
        return pd.DataFrame(columns | {"outside": self._outside()}, fit.table.index)

    def _outside(self) -> Bools:
        """Beyond the data's range in some coordinate, or farther from the data than their loneliest state is."""
        space = self.fit.library.space
        seen, states = space.X[space.complete], self.changed.X[self.fit.library.focal]
        beyond = ((states < seen.min(axis=0)) | (states > seen.max(axis=0))).any(axis=1)
        spread = np.where(seen.std(axis=0) > 0, seen.std(axis=0), 1)
        tree = scipy.spatial.KDTree(seen / spread)
        loneliest = np.quantile(tree.query(seen / spread, 2)[0][:, 1], 0.98)
        return beyond | (tree.query(states / spread)[0] > loneliest)

    @property
    def state(self) -> tuple[str, Floats]:
        """What the effect is read against: the target's latest value if the model uses that, or else its first coordinate."""
        space = self.fit.library.space
        own = [each for each in space.coordinates if each.column == space.target]
        column, lag = min(own, key=lambda each: each.lag) if own else space.coordinates[0]
        name = f"{column} at the time" if lag == 0 else f"{column}, {lag} step(s) before"
        return name, space.timeline.shift(space.values[column], -lag)[self.fit.library.focal]

    @cached_property
    def warnings(self) -> list[str]:
        """The notes that are particular to this scenario."""
        fit, table, found = self.fit, self.table, []
        if count := int(table["outside"].sum()):
            found.append(
                f"{count} of the {len(table)} changed states lie outside what has been seen, so their predictions are "
                "guesses. .table marks them as outside. A smaller change is safer."
            )
        if not fit.has_skill:
            found.append(
                "This model predicts no better than the mean or the last value, so do not trust what it says of a change."
            )
        if differenced := [name for name in self.columns if fit.space.transform(name).difference]:
            found.append(
                f"The model sees only the changes of {listing(differenced)} from step to step, and a lasting shift "
                "leaves those as they were. To ask about its level, fit without differencing it."
            )
        negative = int((table["changed"] < 0).sum())
        if negative and np.nanmin(fit.space.values[fit.space.target]) >= 0:
            found.append(f"{negative} changed predictions are negative. Model logs, with transform='log'.")
        return found

    @cached_property
    def notes(self) -> list[str]:
        cause = (
            f"This assumes that {listing(self.columns)} is a cause, and does not merely move with one. "
            "A model that predicts well cannot tell those apart."
        )
        return [*self.warnings, *self.fit.notes, cause]

    def _summary(self) -> Summary:
        table, (name, state), target = self.table, self.state, self.fit.space.target
        difference = table["difference"]
        finding = (
            f"{capital(self.change)} changes the predicted {target} by {num(difference.mean())} on average, "
            f"from {num(difference.min())} to {num(difference.max())}."
        )
        thirds = np.array_split(np.argsort(state, kind="stable"), 3)
        parts = {
            label: rows for label, rows in zip(("low", "middling", "high"), thirds, strict=True) if len(rows)
        }
        means = {label: table.iloc[rows, :3].mean() for label, rows in parts.items()}
        context = (
            f"Each of {len(table)} times was predicted {self.fit.space.horizon} step(s) ahead by {self.fit.method}, with "
            f"and without the change. The means, in the units of {target}, for each third of the states:"
        )
        shown = pd.DataFrame(means).T.rename_axis(name)
        return Summary(
            finding, context, shown, [".table has every time. The effects are not added up over time."]
        )


def _changed(name: Hashable, values: Floats, change: Change) -> tuple[Floats, str]:
    """A column after a change, and the change in words."""
    if not callable(change):
        amount = number(f"The change in {name!r}", change, -1e100, 1e100)
        return values + amount, f"{'lowering' if amount < 0 else 'raising'} {name} by {abs(amount):g}"
    try:
        new = np.broadcast_to(np.asarray(change(values.copy()), dtype=float), values.shape)
    except (TypeError, ValueError) as error:
        raise DataError(
            f"The function that changes {name!r} must take an array and give one as long, as "
            f"lambda x: 1.1 * x does. It failed with: {error}"
        ) from None
    if not np.isfinite(new[~np.isnan(values)]).all():
        raise DataError(f"The function that changes {name!r} gave a missing or infinite value. Give numbers.")
    return np.where(np.isnan(values), np.nan, new), f"changing {name}"


@checks_names
def scenario(fit: Fit, *, change: Mapping[Hashable, Change]) -> Scenario:
    """Predict each time with and without a change, to see how its effect depends on the state.

    The change is made to every lag of a column, in the user's units, before any transform. The baseline is the
    fit's own held-out prediction, and the changed one comes from the same model. A GP's effect is that of its
    fit to all the data.

    Args:
        fit: One model that has the column among its coordinates, such as the result of `smap` or `gp`.
        change: For each column, an amount to add, as in `{"sst": 1}`, or a function, as in
            `{"catch": lambda x: 0.9 * x}`.

    >>> from edmviz import data, embed, smap
    >>> space = embed(data.driven_stock(), target="recruits", lags={"recruits": [0], "may": [0]}, transform="log")
    >>> bool(scenario(smap(space, theta=2), change={"may": 0.5}).table["difference"].mean() > 0)
    True
    """
    fit = fit if isinstance(fit, Fit) else getattr(fit, "fit", fit)  # That of a scan or an analysis.
    if not isinstance(fit, Fit):
        raise DataError(f"scenario asks a fit, such as edm.smap(space, theta=2); got a {type(fit).__name__}.")
    if not isinstance(change, Mapping) or not change:
        raise DataError(
            f"change must name columns and what to add to each, as in {{'sst': 1}}; got {change!r}."
        )
    if len(fit.library.focal) > MOST_TIMES:
        raise DataError(
            f"A scenario is limited to {MOST_TIMES:,} times. Choose some, with cv=edm.Split(...)."
        )
    next(fit.models())  # An ensemble has none, and says so.
    space, values, words = fit.library.space, {}, []
    for name, each in change.items():
        one_of("column among this fit's coordinates called", name, dict(space.coordinates))
        values[name], said = _changed(name, space.values[name], each)
        words.append(said)
    try:
        check_ranges(space, space.timeline, values)
    except DataError as error:
        raise DataError(
            f"After the change: {str(error).partition('. ')[0]}. Make it smaller, or proportional: lambda x: 0.9 * x."
        ) from None
    result = Scenario(fit, listing(words), list(change), applied(space, values))
    warn(*result.warnings)
    return result
