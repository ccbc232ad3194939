"""The tables on field-like data in docs/validation.md. They take about half an hour on two cores.

    python docs/measure/field.py [level direction sites]

The cases are in tests/field_cases.py. Run i of each is drawn from the seed (2024, i).
"""

import os
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from record import DOCS, judged, record

import edmviz as edm

sys.path.insert(0, str(DOCS.parent / "tests"))
from field_cases import CASES, DIRECTED, Case, shrimp_zones

Random = np.random.Generator
RUNS, POWER_RUNS = 500, 200
SURROGATES = 19  # The fewest with which p can reach 0.05. More would only add power.
THETAS = (0, 0.3, 1, 2, 4, 8)
LINK = 0.3


def _run(trial: Callable[..., Any], arguments: tuple[Any, ...], i: int) -> Any:
    warnings.simplefilter("ignore", edm.DataWarning)
    return trial(np.random.default_rng([2024, i]), *arguments)


def rates(count: int, trial: Callable[..., Any], *arguments: Any) -> np.ndarray:
    """The mean of `trial(rng, *arguments)` over the runs."""
    return np.mean(list(POOL.map(partial(_run, trial, arguments), range(count), chunksize=5)), axis=0)


def at_most(rate: float, aim: float) -> str:
    return judged(f"{rate:.1%}", rate <= aim + 1e-9)


def _nonlinear(data: pd.DataFrame, E: int | None, rng: Random, options: dict[str, Any]) -> bool:
    E = E or edm.scan_E(data, target="y", **options).best
    space = edm.embed(data, target="y", E=E, **options)
    return edm.nonlinearity_test(space, n=SURROGATES, theta=THETAS, rng=rng).p_value <= 0.05


def _driven(data: pd.DataFrame, E: int | None, rng: Random, options: dict[str, Any]) -> bool:
    test = edm.driver_test(data, target="y", drivers="x", E=E, n=SURROGATES, rng=rng, **options)
    return bool(test.table["p_adjusted"].iloc[0] <= 0.05)


def _crossed(
    data: pd.DataFrame, E: int | None, rng: Random, options: dict[str, Any], link: str = "xy"
) -> bool:
    options = {"cause": link[0], "effect": link[1], "sizes": 30, "samples": 1} | options
    return (edm.ccm(data, E=E, lag=1, n=SURROGATES, rng=rng, **options).p_value or 1) <= 0.05


def _false_alarms(rng: Random, case: Case) -> list[bool]:
    linear = case.draw(rng)
    unlinked = case.draw(rng, nonlinear=True) if rng.uniform() < 0.5 else linear
    trials = (_nonlinear, linear), (_driven, unlinked), (_crossed, unlinked)
    return [test(data, E, rng, case.options) for test, data in trials for E in (2, None)]


def _power(rng: Random, case: Case) -> list[bool]:
    linked = case.draw(rng, nonlinear=True, link=LINK)
    return [test(linked, 2, rng, case.options) for test in (_nonlinear, _driven, _crossed)]


def level() -> None:
    rows = []
    for name, case in CASES.items():
        alarms, power = rates(RUNS, _false_alarms, case).reshape(3, 2), rates(POWER_RUNS, _power, case)
        cells = [
            [" / ".join(at_most(rate, 0.08) for rate in pair), f"{found:.0%}"]
            for pair, found in zip(alarms, power, strict=True)
        ]
        rows.append([name, case.times, *cells[0], *cells[1], *cells[2]])
        print(*rows[-1], sep=" | ", flush=True)
    tests = ["Nonlinearity", "Power", "Driver", "Power", "Cross map", "Power"]
    record("validation.md", "field", ["Data", "Times", *tests], rows)


def _supported(rng: Random, name: str) -> list[bool]:
    draw, lag = DIRECTED[name]
    data, options = draw(rng), {"n": SURROGATES, "samples": 10, "rng": rng}
    links = [{"cause": "x", "effect": "y", "lag": lag}, {"cause": "y", "effect": "x"}]
    return [
        edm.ccm(data, E=E, **link, **options).evidence == "supported" for link in links for E in (2, None)
    ]


def direction() -> None:
    rows = []
    for name in DIRECTED:
        true, reverse = rates(POWER_RUNS, _supported, name).reshape(2, 2)
        rows.append(
            [name, " / ".join(f"{r:.1%}" for r in true), " / ".join(at_most(r, 0.1) for r in reverse)]
        )
    record(
        "validation.md", "direction", ["How x drives y", "x drives y", "y drives x (aim: 10% at most)"], rows
    )


def _on_shrimp(rng: Random, zones: pd.DataFrame) -> list[bool]:
    years = zones.index.unique()
    data, options = zones.assign(x=pd.Series(rng.normal(size=len(years)), years)), {"group": "zone"}
    return [
        _crossed(data, 2, rng, options),
        _crossed(data, 2, rng, options, "yx"),
        _driven(data, 2, rng, options),
    ]


def _covered(rng: Random, options: dict[str, Any]) -> np.ndarray:
    sizes = {"small": 1, "middling": 10, "large": 100}
    sites = {site: size * edm.data.ricker(41, noise=0.2, rng=rng) for site, size in sizes.items()}
    past = pd.concat({site: series.iloc[:-1] for site, series in sites.items()}, names=["site"])
    forecast = edm.simplex(edm.embed(past, E=2, group="site", **options)).forecast().droplevel(1)
    return np.array(
        [forecast["lower"][site] <= sites[site].iloc[-1] <= forecast["upper"][site] for site in sizes]
    )


def sites() -> None:
    row = [at_most(rate, 0.08) for rate in rates(RUNS, _on_shrimp, shrimp_zones())]
    record(
        "validation.md",
        "shrimp",
        ["Noise drives CPUE", "CPUE drives noise", "Noise helps to forecast CPUE"],
        [row],
    )
    rows = [
        [name, *(f"{rate:.1%}" for rate in rates(RUNS, _covered, options))]
        for name, options in (('`scale="group"`', {"scale": "group"}), ("None", {}))
    ]
    record("validation.md", "sites", ["Scaling", "Small site", "Ten times as large", "A hundred times"], rows)


if __name__ == "__main__":
    studies = {study.__name__: study for study in (level, direction, sites)}
    os.environ["TQDM_DISABLE"] = "1"
    with ProcessPoolExecutor() as POOL:
        for name in sys.argv[1:] or studies:
            studies[name]()
