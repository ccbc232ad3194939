"""Conditional responses: how each group's outcome follows one coordinate, with the others at their means."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import fixed
from edmviz.core.hierarchical import GroupPosterior
from edmviz.core.state import StateSpace

POINTS = 25  # Along each curve of the table, as in GPEDM.
Z = NormalDist().inv_cdf(0.95)  # Standard deviations to each edge of a 90% band.


class Curve(NamedTuple):
    """One conditional response, on the modelled scale. The band is the 90% doubt about it, without the noise."""

    x: Floats
    mean: Floats
    lower: Floats
    upper: Floats


def response(model: GroupPosterior, along: int, x: Floats) -> Curve:
    """The outcome as the coordinate `along` takes the values `x`, with the others at their means."""
    states = np.tile(model.units.centre[:-1], (len(x), 1))
    states[:, along] = x
    mean, sd = model.mean_and_sd(states)
    doubt = np.sqrt(np.maximum(sd**2 - model.hyper.noise * model.units.size[-1] ** 2, 0))
    return Curve(x, mean, mean - Z * doubt, mean + Z * doubt)


@dataclass(frozen=True, eq=False, repr=False)
class Responses(Result):
    """Each group's response to each coordinate, with the other coordinates held at their means."""

    space: StateSpace
    posterior: GroupPosterior
    fit_notes: list[str]

    @cached_property
    def notes(self) -> list[str]:
        """Those of the fit."""
        return self.fit_notes

    @cached_property
    def groups(self) -> dict[Hashable, int]:
        """The position of each group that has rows in the fit, by name."""
        names = self.space.timeline.groups
        assert names is not None
        return {names.tolist()[place]: place for place in np.unique(self.posterior.member).tolist()}

    def curve(self, group: int, along: int, points: int = POINTS) -> Curve:
        """One group's response across the range of its own values, widened by 1% each side."""
        space = self.space
        values = space.modelled[space.coordinates[along].column][space.timeline.group == group]
        low, high = np.nanmin(values), np.nanmax(values)
        x = np.linspace(low - 0.01 * (high - low), high + 0.01 * (high - low), points)
        return response(self.posterior.for_group(group), along, x)

    @cached_property
    def table(self) -> pd.DataFrame:
        """For each group and coordinate, 25 `value`s, the outcome `predicted` at each, and a `lower` and `upper`.

        These ends hold 90% of the doubt about the curve, and leave out the noise. All are in the user's units,
        except that a column that is differenced, or has its season or trend removed, stays a change or an
        anomaly, after any log.
        """
        space, parts = self.space, {}
        columns = {column: replace(space, target=column, horizon=0) for column in space.values}
        for name, group in self.groups.items():
            row = int(np.searchsorted(space.timeline.group, group))
            for along, (column, _) in enumerate(space.coordinates):
                x, *heights = self.curve(group, along)
                found = [_own_units(columns[column], x, row), *_own_units(space, np.array(heights), row)]
                parts[name, self._names[along]] = np.column_stack(found)
        index = pd.MultiIndex.from_tuples(list(parts), names=["group", "coordinate"]).repeat(POINTS)
        table = pd.DataFrame(np.vstack(list(parts.values())), index, ["value", "predicted", "lower", "upper"])
        return table.reset_index()

    @cached_property
    def _names(self) -> list[str]:
        """Each coordinate's name, in the units of `table`."""
        space = self.space
        kept = {column: kind for column, kind in space.transforms.items() if _stays(space, column)}
        return replace(space, transforms=kept, by_group=False).names

    def _strength(self, along: int) -> float:
        """How far a coordinate moves the average group's outcome, on the modelled scale."""
        return float(np.mean([np.ptp(self.curve(group, along).mean) for group in self.groups.values()]))

    def _summary(self) -> Summary:
        curves = self.table.groupby(["group", "coordinate"], sort=False)["predicted"]
        moves = (curves.max() - curves.min()).to_numpy().reshape(len(self.groups), -1)
        ignored = moves < 1e-3 * moves.max(axis=1, keepdims=True)
        table = pd.DataFrame(np.where(ignored, 0, moves), list(self.groups), self._names)
        strongest = max(range(self.space.E), key=self._strength)
        return Summary(
            f"The outcome responds most to {self._names[strongest]}, and the groups' dynamics have a similarity "
            f"of {fixed(self.posterior.similarity)}.",
            "How far the prediction moves as one coordinate crosses its range, with the others at their means:",
            table,
            [".table has every curve, and edm.plot draws them."],
        )


def _stays(space: StateSpace, column: Hashable) -> bool:
    """Whether a column's modelled values have no one meaning in the user's units."""
    return space.transform(column).difference or space.removal is not None


def _own_units(space: StateSpace, values: Floats, row: int) -> Floats:
    """Modelled values of a space's target, in the units of the group that holds `row`."""
    if _stays(space, space.target):
        return values * space.unit[row]
    return space.restore(values, np.array([row]))
