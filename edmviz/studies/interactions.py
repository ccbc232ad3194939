"""Who affects whom, and when: the S-map's local slopes as a Jacobian (Deyle et al. 2016a; Ushio et al. 2018).

1. For each species, fit an S-map from the present of all of them to its own next value.
2. Choose its θ and ridge by held-out error. The ridge steadies the slopes of species that move together.
3. If a Gaussian process predicts better, take its slopes instead: they are far less rough.
4. At each time, the slopes make a matrix. If its largest eigenvalue is above 1 in size, a small push grows.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Ints, Table
from edmviz.basics.checks import any_names_of, names_of, number, values_of, whole
from edmviz.basics.errors import DataError, listing
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import fixed, num
from edmviz.core.gp import GP
from edmviz.core.metrics import correlation
from edmviz.core.smap import SMap
from edmviz.core.state import Coordinate, StateSpace
from edmviz.inputs.cv import DEFAULT, Rule, library_of
from edmviz.inputs.embedding import embed
from edmviz.inputs.tables import Names, measured, prepare
from edmviz.results import guards
from edmviz.results.fit import Done, Fit
from edmviz.results.gp_fit import GPFit
from edmviz.results.smap import SMapFit

THETAS = (0, 0.5, 1, 2, 3, 4, 6, 8, 12, 16, 24)
RIDGES = (0, 0.001, 0.01, 0.1, 1, 10)
MOST_COORDINATES, MOST_TIMES = 40, 5000
GP_TIMES, GP_COORDINATES = 1000, 10  # Beyond these a GP is slow, and is not tried.
ALIKE = 0.9  # Columns that correlate by more than this are hard to tell apart.


@dataclass(frozen=True, eq=False, repr=False)
class Interactions(Result):
    """The result of `interactions`.

    Attributes:
        fits: The S-map or GP chosen for each species.
    """

    fits: dict[Hashable, Fit]
    rows: Ints
    slopes: Floats  # (rows, species, coordinates)

    @property
    def space(self) -> StateSpace:
        """The states, which every species' fit shares."""
        return next(iter(self.fits.values())).library.space

    @property
    def causes(self) -> list[Hashable]:
        """Each coordinate's name: its column's, with the lag if it has one."""
        return [f"{column}(t−{lag})" if lag else column for column, lag in self.space.coordinates]

    @cached_property
    def table(self) -> pd.DataFrame:
        """For each time t, and each (cause, effect): the change in the effect at t + 1 for a unit more of the cause at t."""
        columns = pd.MultiIndex.from_product([self.causes, list(self.fits)], names=["cause", "effect"])
        values = self.slopes.transpose(0, 2, 1).reshape(len(self.rows), -1)
        return pd.DataFrame(values, self.space.timeline.labels(self.rows), columns)

    @cached_property
    def stability(self) -> pd.Series:
        """The size of the Jacobian's dominant eigenvalue at each time. Above 1, a small push tends to grow."""
        coordinates, species = self.space.coordinates, list(self.fits)
        jacobians = np.zeros((len(self.rows), len(coordinates), len(coordinates)))
        for i, (column, lag) in enumerate(coordinates):  # Nothing acts on a driver, so its row stays zero.
            if lag:
                jacobians[:, i, coordinates.index(Coordinate(column, lag - 1))] = 1
            elif column in species:
                jacobians[:, i] = self.slopes[:, species.index(column)]
        return pd.Series(np.abs(np.linalg.eigvals(jacobians)).max(axis=1), self.table.index, name="stability")

    @cached_property
    def strengths(self) -> pd.DataFrame:
        """`table` in standard deviations of the effect for one of the cause, so that pairs can be compared."""
        spread = np.nanstd(self.space.X, axis=0)
        own = spread[[self.space.coordinates.index(Coordinate(name, 0)) for name in self.fits]]
        factors = spread[:, None] / own / _group_units(self.space, list(self.fits), self.rows)
        return self.table * factors.reshape(len(self.rows), -1)

    @property
    def settings(self) -> pd.DataFrame:
        """Each species' `method`, any `theta` and `ridge`, and its held-out `rho` and `mae`."""
        rows = {}
        for name, fit in self.fits.items():
            own = {key: getattr(fit.method, key, None) for key in ("theta", "ridge")}
            rows[name] = {"method": str(fit.method)} | own | {"rho": fit.skill.rho, "mae": fit.skill.mae}
        return pd.DataFrame(list(rows.values()), list(rows))

    @property
    def units(self) -> str:
        """What an entry of `table` means, in a sentence."""
        scales = {column: self.space.transform(column) for column in self.space.values}
        if all(each.log for each in scales.values()):
            return "An entry is the % change in the effect, one step on, for 1% more of the cause."
        said = "An entry is the change in the effect, one step on, for one unit more of the cause"
        if changed := [each.pattern.format(column) for column, each in scales.items() if each.scale]:
            return f"{said}, counting in {listing(changed)}."
        return f"{said}, each in its own units."

    @cached_property
    def notes(self) -> list[str]:
        first, notes = next(iter(self.fits.values())), []
        poor = [
            name for name, fit in self.fits.items() if fit.skill.mae > 0.95 * fit.baselines["mae"]["mean"]
        ]
        if poor:
            notes.append(
                f"{listing(poor)} is predicted hardly better than by its mean. So the effects on it are mostly noise or "
                "shrunk towards zero, and that makes the system look more stable than it may be."
            )
        now = {name: values[self.rows] for name, values in self.space.modelled.items()}
        alike = [f"{a} with {b}" for a, b in combinations(now, 2) if abs(correlation(now[a], now[b])) > ALIKE]
        if alike:
            notes.append(
                f"Some columns move together ({listing(alike)}), so the data can hardly tell their effects apart, and a "
                "ridge shares the effect between them. Trust their sum more than either."
            )
        names = list(now)
        notes += guards.leaks(first.library, first.cv) + guards.unequal_groups(self.space)
        return notes + guards.shared_trend(self.space, names[0], names[1:])

    def _summary(self) -> Summary:
        table, stability = self.table, self.stability
        shown = pd.DataFrame(
            {"mean": table.mean(), "low": table.quantile(0.05), "high": table.quantile(0.95)}
        )
        finding = (
            f"A small push would grow at {(stability > 1).mean():.0%} of {len(table)} times. The dominant eigenvalue "
            f"runs from {num(stability.min())} to {num(stability.max())}."
        )
        chosen = "; ".join(f"{name}, {_described(fit)}" for name, fit in list(self.fits.items())[:6])
        remarks = [
            f"Chosen by held-out error: for {chosen}. .settings has every species.",
            "These are net effects over one step, and take every column as a true cause. Measurement error pulls "
            "them, and the eigenvalue, towards zero. For the long run, see edm.lyapunov.",
        ]
        return Summary(
            finding, f"{self.units} Its mean through time, and the range of 90% of times:", shown, remarks, 16
        )


def _described(fit: Fit) -> str:
    ridge = f" with ridge {fit.method.ridge:g}" if isinstance(fit.method, SMap) else ""
    return f"{fit.method}{ridge}, at ρ = {fixed(fit.skill.rho)}"


def _group_units(space: StateSpace, species: list[Hashable], rows: Ints) -> Floats:
    """What turns a slope between columns standardised in each group into one in their own units: (rows, cause, effect)."""
    units = {column: replace(space, target=column).unit[rows] for column in space.values}
    causes = np.column_stack([units[column] for column, _ in space.coordinates])
    return np.column_stack([units[name] for name in species])[:, None] / causes[..., None]


def _best_smap(space: StateSpace, cv: Rule, thetas: list[float], ridges: list[float]) -> SMapFit:
    """The S-map with the least held-out squared error. Of equals, the one nearest a plain regression."""
    library, tried = library_of(space, cv), []
    library.require(space.E + 2)
    for ridge in ridges:
        predictions, _ = SMap(0, ridge=ridge).sweep(library, thetas)
        errors = ((predictions - library.space.y[library.focal]) ** 2).mean(axis=1) / np.nanvar(space.y)
        tried += [
            (round(float(error), 14), theta, ridge, each)
            for error, theta, each in zip(errors, thetas, predictions, strict=True)
        ]
    _, theta, ridge, predicted = min(tried, key=lambda each: each[:3])
    return SMapFit(space, cv, SMap(theta, ridge=ridge), done=Done(library, predicted))


def _or_a_gp(smap: SMapFit) -> Fit:
    """A GP in the S-map's place, if it is the better."""
    space, library = smap.space, smap.library
    too_slow = library.past_only or space.E > GP_COORDINATES or len(library.pool) > GP_TIMES
    if too_slow or library.sizes().min() < 20:
        return smap
    gp, error = GPFit(space, smap.cv, GP(starts=1)), smap.transformed.skill.rmse
    flattery = (space.E + 2) / len(library.pool)  # Its hyperparameters have seen the held-out rows.
    return gp if gp.transformed.skill.rmse < (1 - flattery) * error else smap


def _slopes(fit: Fit) -> tuple[Ints, Floats]:
    """Every row that has a state, even if what followed it is unknown, and the fit's slopes there."""
    library = fit.cv.within(fit.space, np.flatnonzero(fit.space.complete))
    if not isinstance(fit.method, SMap):
        return library.focal, fit.model.jacobian(fit.space.X[library.focal])
    library = replace(library, pool=library.pool[fit.space.usable[library.pool]])
    _, coefficients = fit.method.sweep(library, [fit.method.theta])
    return library.focal, coefficients[0, :, 1:]


@checks_names
def interactions(
    data: Table,
    *,
    columns: Sequence[Hashable] | None = None,
    drivers: Sequence[Hashable] | None = (),
    E: int = 1,
    theta: float | Iterable[float] | None = None,
    ridge: float | Iterable[float] | None = None,
    transform: str | Mapping[Any, str | None] | None = None,
    cv: Rule = DEFAULT,
    time: Names = None,
    group: Names = None,
    **embed_options: Any,
) -> Interactions:
    """Estimate how each species affects each other at every time, and whether a small push would then grow.

    Args:
        data: A table with a column for each species. Further options, such as `remove=`, go to `embed`. Groups
            share one library, and `scale="group"` suits sites of different size.
        columns: The species. By default, every numeric column that is not a driver.
        drivers: Columns that act on the species, and that nothing acts on.
        E: Lags of each species. More than one stands in for species that were not counted.
        theta: One value, or those to choose among by held-out error; likewise `ridge`, as in `smap`. With
            neither given, a GP takes the S-map's place for any species that it predicts better.
        transform: "log", "log1p" or "sqrt" for every species, or a dict by column.

    >>> from edmviz import data
    >>> bool(interactions(data.coupled(x_on_y=0.3)).table["x", "y"].mean() < 0)
    True
    """
    frame, _ = prepare(data, time, group)
    outside = any_names_of("drivers", drivers)
    species = [name for name in measured(frame, numbers_only=True) if name not in outside]
    species = names_of("columns", species if columns is None else columns)
    if both := [name for name in species if name in outside]:
        raise DataError(f"{listing(map(repr, both))} is among both columns= and drivers=. Name it in one.")
    if clash := sorted(embed_options.keys() & {"target", "lags", "tau", "horizon"}):
        raise DataError(
            f"interactions sets {listing(clash)} itself. Choose the species with columns=, and lags with E=."
        )
    if len(species) * whole("E", E) + len(outside) > MOST_COORDINATES:
        raise DataError(
            f"Species × E is limited to {MOST_COORDINATES}, drivers included. Name fewer with columns=."
        )
    lags = {name: list(range(E)) for name in species} | {name: [0] for name in outside}
    transforms = transform if isinstance(transform, Mapping) else dict.fromkeys(species, transform)
    if any("diff" in str(each) for each in transforms.values()):
        raise DataError("A Jacobian is of levels, not differences. Use transform='log', or remove='trend'.")
    thetas = [number("theta", each) for each in values_of("theta", THETAS if theta is None else theta)]
    ridges = [number("ridge", each) for each in values_of("ridge", RIDGES if ridge is None else ridge)]
    fits: dict[Hashable, Fit] = {}
    for name in species:
        space = embed(frame, target=name, lags=lags, transform=transforms, **embed_options)
        if space.complete.sum() > MOST_TIMES:
            raise DataError(f"interactions is limited to {MOST_TIMES:,} times. Use part of the series.")
        smap = _best_smap(space, cv, thetas, ridges)
        fits[name] = _or_a_gp(smap) if theta is None and ridge is None else smap
    rows, slopes = zip(*map(_slopes, fits.values()), strict=True)
    units = _group_units(fits[species[0]].library.space, species, rows[0]).transpose(0, 2, 1)
    return Interactions(fits, rows[0], np.stack(slopes, axis=1) * units).checked()
