"""The growth model's MSY and its harvest rules, against the simulators' truth, for docs/validation.md.

    python docs/measure/harvest.py [msy stocks rules]

Run i of every case is drawn from the seed 1,000 + i. The model's settings were chosen on seeds below 100,
and without the Beverton–Holt stock.
`stocks` reads stocks/pol.rda from EDMVIZ_REFERENCE.
"""

import math
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from record import judged, record

import edmviz as edm
from edmviz.data.fished import GROWTH, HISTORIES, SHAPE, SYSTEMS, YEARS
from edmviz.fisheries.harvest.growth_fit import GrowthFit
from edmviz.fisheries.harvest.rules import KINDS, constant, recent_levels

SEEDS = range(1000, 1100)
CASES = list(product(SYSTEMS, ("rising", "up-down")))
COLUMNS = {"index": "index", "catch": "catch"}
AHEAD, TRUE_PATHS = 30, 200


@cache
def fitted(system: str, history: str, seed: int, obs_noise: float = 0) -> GrowthFit:
    data = edm.data.harvested(system=system, history=history, obs_noise=obs_noise, rng=seed)
    return edm.fishery(data, **COLUMNS, model="growth")


def msy() -> None:
    """Estimated over true MSY, the range's coverage, and how often advice is declined."""
    rows = []
    harder = [(system, "up-down", 0.2) for system in SYSTEMS] + [("prey-predator", "light", 0)]
    for system, history, obs_noise in [(*case, 0) for case in CASES] + harder:
        truth = edm.data.true_yield(system)["yield"].max()
        curves = (fitted(system, history, seed, obs_noise).msy(rng=seed) for seed in SEEDS)
        runs = pd.DataFrame(
            [
                (
                    curve.msy,
                    *curve.interval,
                    curve.table["yield"].iloc[-1],
                    bool(curve.reason),
                    curve.fit.has_skill,
                )
                for curve in curves
            ],
            columns=["msy", "low", "high", "last", "declined", "skill"],
        )
        ratio, held = runs["msy"] / truth, ((runs["low"] <= truth) & (truth <= runs["high"])).mean()
        advised, aimed = ratio[~runs["declined"]], (system, history) in CASES and not obs_noise
        rows.append(
            [
                system,
                f"{history}, index ± {obs_noise:.0%}" if obs_noise else history,
                judged(quartiles(ratio), not aimed or abs(ratio.median() - 1) <= 0.15),
                judged(f"{held:.0%}", not aimed or held >= 0.8),
                "{:.2f}–{:.2f}".format(*(runs[["low", "high"]].median() / truth)),
                f"{runs['declined'].mean():.0%} ({1 - runs['skill'].mean():.0%})",
                f"{advised.min():.2f}–{advised.max():.2f}" if len(advised) else "–",
                f"{(runs['last'] / runs['msy']).median():.1%}",
            ]
        )
    head = [
        "System",
        "History",
        "MSY ÷ truth",
        "Range holds truth",
        "Median range",
        "Declines (for no skill)",
    ]
    record("validation.md", "growth", [*head, "Advice ÷ truth, all runs", "Yield at u = 0.99, of MSY"], rows)


def quartiles(values: pd.Series) -> str:
    return "{:.2f} ({:.2f}–{:.2f})".format(*values.quantile([0.5, 0.25, 0.75]))


def stocks() -> None:
    """The hake and albacore of Polacheck et al. (1993)."""
    import rdata

    tables, rows = rdata.read_rda(Path(os.environ["EDMVIZ_REFERENCE"]) / "stocks" / "pol.rda")["pol"], []
    for key, name in {"hake": "Namibian hake", "albacore": "South Atlantic albacore"}.items():
        table = tables[key]
        data = pd.DataFrame(
            {"index": table["obsI"], "catch": table["obsC"]}, np.array(table["timeC"], dtype=int)
        )
        curve = edm.fishery(data, **COLUMNS, model="growth").msy(rng=0)
        tsai = edm.fishery(data, **COLUMNS).msy(rng=0)
        rival = edm.fisheries.surplus_production(data, **COLUMNS)
        growth = "{:.3g} ({:.3g}–{:.3g})".format(curve.msy, *curve.interval)
        advice = [each.reason or "given" for each in (curve, tsai)]
        rows.append([name, growth, advice[0], f"{rival.msy:.3g}", f"{tsai.msy:.4g}", advice[1]])
    head = ["Stock", "Growth model (90% range)", "Its advice", "Schaefer", "Tsai's model", "Its advice"]
    record("validation.md", "stocks", head, rows)


def last_state(system: str, history: str, seed: int) -> tuple[float, float]:
    """The stock and the unseen predator where a record ends, found by running its century again."""
    model, random = SYSTEMS[system], np.random.default_rng(seed)
    process, _ = edm.data.simulate.shocks(random, (YEARS, 2), model.noise, 0)
    end = int(random.random() * (YEARS - 32 + 1)) + 32
    B, P = model.first, 0.5
    for s, (a, b) in zip(HISTORIES[history][:end], process, strict=False):
        B, P = model.step(B, P, s)
        B, P = (edm.data.simulate.portable(each) for each in (B * math.exp(a), P * math.exp(b)))
    if model.exponential:  # B is what the record's last harvest left.
        stock = fitted(system, history, seed).stock
        assert math.isclose(B, stock.index[-1] / model.q - stock.catch[-1], rel_tol=1e-6)
    return B, P


def true_years(
    system: str, state: tuple[float, float], wanted: Callable[[np.ndarray], np.ndarray], seed: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The index and the catch in each year, when the simulator's own equations are fished by a rule."""
    model, random = SYSTEMS[system], np.random.default_rng([seed, 1])
    B, P = (np.full(TRUE_PATHS, each) for each in state)
    for _ in range(AHEAD):
        luck, predators_luck = np.exp(model.noise * random.standard_normal((2, TRUE_PATHS)))
        if system == "pella-tomlinson":  # It grows while it is fished, so more than B can be caught.
            there = np.maximum(B + GROWTH * (B - B**SHAPE), 0)
            catch = np.minimum(wanted(B), there)
            yield B, catch
            B = (there - catch) * luck
            continue
        there, P = np.vectorize(model.step)(B, P, 0)
        there, P = there * luck, P * predators_luck
        catch = np.minimum(wanted(model.q * there), there)
        yield model.q * there, catch
        B = there - catch


def rules() -> None:
    """The default rules, and the same at 70% of that fishing: predicted catch and risk beside the truth.

    The limit is half the lowest index on record, since the chaotic stock always falls below the default one.
    """
    rows = []
    for system in SYSTEMS:
        found = []
        for history, seed in product(("rising", "up-down"), SEEDS):
            fit, state = fitted(system, history, seed), last_state(system, history, seed)
            recent, limit = recent_levels(fit), 0.5 * fit.stock.index.min()
            for kind, share in product(KINDS, (1, 0.7)):
                level = recent[kind] / share if kind == "escapement" else recent[kind] * share
                compared = fit.harvest_rules(**{kind: level}, limit=limit, years=AHEAD, draws=400, rng=seed)
                years = true_years(system, state, constant(kind, level, fit.q).wanted, seed)
                index, catch = np.swapaxes(list(years), 0, 1)
                truth = catch.mean(), (index.min(axis=0) < limit).mean()
                found.append(
                    (kind, *compared.table.iloc[0][["mean catch", "lower", "upper", "risk"]], *truth)
                )
        runs = pd.DataFrame(
            found, columns=["kind", "catch", "lower", "upper", "risk", "true catch", "true risk"]
        )
        for kind, each in runs.groupby("kind", sort=False):
            ratio, miss = each["catch"] / each["true catch"], each["risk"] - each["true risk"]
            called_safe = each["true risk"][each["risk"] <= 0.05]
            rows.append(
                [
                    system,
                    kind,
                    quartiles(ratio),
                    f"{(abs(ratio - 1) > 0.2).mean():.0%}",
                    f"{each['risk'].mean():.0%}, {each['true risk'].mean():.0%}",
                    f"{called_safe.mean():.0%}" if len(called_safe) else "–",
                    f"{(miss < -0.2).mean():.0%}",
                    f"{(miss > 0.2).mean():.0%}",
                ]
            )
    head = ["System", "Constant", "Catch ÷ truth", "Catch over 20% out", "Mean risk: predicted, true"]
    head += ["True risk where 5% or less was predicted", "Risk over 20 points too low", "Too high"]
    record("validation.md", "rules", head, rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", edm.DataWarning)
    studies = {study.__name__: study for study in (msy, stocks, rules)}
    for name in sys.argv[1:] or studies:
        studies[name]()
