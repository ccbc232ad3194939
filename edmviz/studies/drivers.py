"""Does a driver improve the forecast? The permutation test of Harford et al. (2017), adjusted for screening."""

from collections.abc import Hashable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.arrays import Floats, Seed, Table
from edmviz.basics.checks import names_of, one_of, whole
from edmviz.basics.errors import DataError, listing, quiet
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import fixed
from edmviz.core.fast.stacks import simplex_on_stack
from edmviz.core.library import Library
from edmviz.core.simplex import Simplex
from edmviz.core.state import Coordinate, StateSpace
from edmviz.core.surrogates import Null
from edmviz.inputs.cv import DEFAULT, Rule, library_of
from edmviz.inputs.embedding import embed_with_period, own_lags, vary
from edmviz.results import guards
from edmviz.results.simplex import SimplexFit

from . import repeat
from .nulls import MOST_SURROGATES, null_for, weakened
from .scans import scan_E


@dataclass(frozen=True, eq=False, repr=False)
class DriverTest(Result):
    """The result of `driver_test`.

    Attributes:
        table: For each driver, `rho` with it, the gain `delta_rho`, `p_value` and `p_adjusted`.
        null: The gains from the surrogates, a column for each driver.
        fits: The simplex fit with each driver.
    """

    table: pd.DataFrame
    null: pd.DataFrame
    fits: dict[Hashable, SimplexFit]
    kind: Null

    @property
    def fit(self) -> SimplexFit:
        """The fit with the driver that gains most."""
        return self.fits[self.table["delta_rho"].idxmax()]

    @cached_property
    def notes(self) -> list[str]:
        """What to know before trusting this test. Each note is also issued as a warning."""
        space = self.fit.space
        notes = repeat.too_few(len(self.null)) + guards.shared_trend(space, space.target, list(self.fits))
        if not self.kind.period:
            notes += guards.shared_season(space, space.target, [space.coordinates[-1].column])
        return notes + guards.leaks(self.fit.library, self.fit.cv)

    def _summary(self) -> Summary:
        helped = self.table.index[(self.table["p_adjusted"] <= 0.05) & (self.table["delta_rho"] > 0)]
        found = f"Adding {listing(helped)}" if len(helped) else "No driver clearly"
        return Summary(
            f"{found} improved the forecast, allowing for the {len(self.table)} tried (p_adjusted ≤ 0.05).",
            f"Gain in ρ for {self.fit.space.target} from adding each driver, against {len(self.null)} {self.kind}:",
            self.table.map(lambda value: fixed(value, 3)),
            [] if len(helped) else [weakened(self.kind, self.fit.space)],
        )


def _rho(library: Library, predicted: Floats, on: str) -> Floats:
    return library.correlation(*library.pairs(predicted, on))


def _best_E(
    data: Table, target: Hashable, period: int | None, on: str, cv: Rule, options: dict[str, Any]
) -> int:
    seasonal: dict[str, Any] = {"period": period} if "season" in str(options.get("remove")) else {}
    with quiet():
        return int(scan_E(data, target=target, on=on, cv=cv, **seasonal, **options).best)


def _null_rho(
    libraries: list[Library], whole_space: StateSpace, null: Null, on: str, n: int, seed: Seed
) -> Floats:
    """ρ with each surrogate driver, (n, drivers). All drivers are randomised together."""
    drivers = [library.space.coordinates[-1].column for library in libraries]
    stack = null.stack(whole_space, drivers, n, seed)
    return np.column_stack([_rho(library, simplex_on_stack(library, stack), on) for library in libraries])


@checks_names
def driver_test(
    data: Table,
    *,
    target: Hashable,
    drivers: Sequence[Hashable] | Hashable,
    E: int | None = None,
    lag: int = 0,
    null: str | None = None,
    n: int = 1000,
    on: str = "original",
    period: int | None = None,
    cv: Rule = DEFAULT,
    rng: Seed = None,
    executor: Executor | None = None,
    **embed_options: Any,
) -> DriverTest:
    """Test whether adding each driver to `E` lags of the target raises simplex's ρ by more than chance.

    `p_value` treats each driver as the only one tried. `p_adjusted` compares its gain with the largest
    gain among all the surrogate drivers, and is the one to trust when screening several.

    Args:
        data: A DataFrame. Further options go to `embed`; one `transform` applies to the target alone.
        E: By default, the best for the target alone. No driver plays a part in that, so the test is fair.
        lag: Steps before the focal time at which the driver is read. With 0, this year's driver helps
            to predict next year's target.
        null: A kind of `surrogates`. The default is as in `ccm`.
            "shuffle" is the paper's, and finds too many drivers when they are autocorrelated.
        on: Measure ρ in the user's units ("original") or on the modelled scale ("transformed").
    """
    names, n = names_of("drivers", drivers), whole("n", n, 1, MOST_SURROGATES)
    one_of("scale", on, ["original", "transformed"])
    if E is None:
        E = _best_E(data, target, period, on, cv, embed_options)
    own = own_lags(target, E, embed_options.pop("tau", 1))
    if target in names:
        raise DataError(f"{target!r} is the target, so it cannot be its own driver. Remove it from drivers=.")
    # Only the target's lags limit this first space, so that one driver's gaps cost no other driver a row.
    lags: dict[Hashable, list[int]] = {target: [each.lag for each in own]} | {name: [] for name in names}
    space = embed_with_period(data, period, {"scale": True} | embed_options, target=target, lags=lags)
    extra = [Coordinate(name, whole("lag", lag, 0)) for name in names]
    fits = {each.column: SimplexFit(vary(space, coordinates=(*own, each)), cv, Simplex()) for each in extra}
    libraries = [fit.library for fit in fits.values()]
    rho = np.array([_rho(fit.library, fit.predictions, on) for fit in fits.values()])
    without = [replace(each, space=replace(each.space, coordinates=own)) for each in libraries]
    alone = np.array([_rho(each, Simplex().held_out(each), on) for each in without])

    whole_space = library_of(space, cv).space
    kind = null_for(whole_space, names, null, period)
    jobs = repeat.batches(n, repeat.batch_size(len(space.timeline) ** 2, len(space.timeline)), rng)
    work = partial(_null_rho, libraries, whole_space, kind, on)
    gains = np.concatenate(repeat.run(work, jobs, executor, "surrogate drivers")) - alone
    columns = {"rho": rho, "delta_rho": rho - alone, "p_value": repeat.p_value(rho - alone, gains)}
    columns["p_adjusted"] = repeat.p_value(rho - alone, gains.max(axis=1, keepdims=True))
    index = pd.Index(names, name="driver")
    return DriverTest(pd.DataFrame(columns, index), pd.DataFrame(gains, columns=index), fits, kind).checked()
