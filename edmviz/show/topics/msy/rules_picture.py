"""Harvest rules: what each asks for, what it trades for what, and the futures that it leads to."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from edmviz.basics.text import num
from edmviz.fisheries.futures import Futures
from edmviz.fisheries.harvest import HarvestRules, Trial, index_grid
from edmviz.fisheries.stock_fit import StockFit
from edmviz.show.marks import aside, bundle, hover, shading, time_scale, whiskers
from edmviz.show.scene import Axis, Mark, Panel, Scene
from edmviz.show.views import PICTURES

from .yields import axis_top, capped, upward

ROLES = {"catch": "first", "rate": "second", "escapement": "third", "own": "fourth"}
MOST_NAMED = 6  # With more rules than this, only their kinds are named.
PATHS = 3


@PICTURES.of(HarvestRules)
def overview(compared: HarvestRules) -> Scene:
    """The rules, and each one's catch against its risk. Their futures are folded away."""
    fit, trials, limit = compared.fit, compared.trials, compared.limit
    named = len(trials) <= MOST_NAMED
    lines, points = [], []
    for trial in trials:
        name = trial.name if named or trial.kind == "own" else f"constant {trial.kind}"
        role, row, risk = ROLES[trial.kind], trial.row(limit), trial.risk(limit)
        lines.append(Mark("line", role, index_grid(fit), trial.shape, label=name, size=1.1 if named else 0.6))
        points += [
            whiskers(role, [risk], [[row["lower"], row["upper"]]], size=0.6),
            Mark("points", role, risk, row["mean catch"], label=name, text=[trial.name], size=1.6),
        ]
    most = max(max(np.quantile(trial.catches, 0.95), trial.catches.mean()) for trial in trials)
    top = 1.1 * axis_top([most], fit.stock.catch)
    worst = max(trial.risk(limit) for trial in trials)
    reach = next((reach for reach in (0.2, 0.4, 0.6) if worst < 0.85 * reach), 1)
    best = max(trials, key=lambda trial: trial.catches.mean())
    finding = f"The largest mean catch comes at a risk of {best.risk(limit):.0%}"
    panels = [
        rule_panel("Each rule sets the catch from the index", fit, limit, top, lines),
        trade_panel(finding, fit, limit, (reach, 1.1 * float(most) or top), points),
    ]
    for trial in trials[:MOST_NAMED]:
        panels.append(replace(futures_panel(compared.futures, trial, limit), folded=True))
    return Scene(
        panels,
        alt="Each harvest rule's catch against the index, beside its mean catch against its risk.",
        caption=" ".join([compared.verdict(), "The whiskers hold 90% of the futures.", *compared.doubts]),
        height=360,
    )


def one_rule(
    futures: Futures, trial: Trial, sweeps: Mapping[str, Sequence[Trial]], own: Sequence[Trial], limit: float
) -> list[Panel]:
    """One rule among `sweeps` of every kind, from light fishing to hard, and beside the user's `own`."""
    fit, row = futures.fit, trial.row(limit)
    means = [each.catches.mean() for sweep in (*sweeps.values(), own) for each in sweep]
    marks = []
    for kind, sweep in sweeps.items():
        risks, catches = [each.risk(limit) for each in sweep], [each.catches.mean() for each in sweep]
        end, size = (risks[-1], catches[-1]), 1.7 if kind == trial.kind else 0.8
        marks.append(Mark("line", ROLES[kind], risks, catches, label=kind, label_at=end, size=size, key=kind))
    for each in own:
        risk, catch = each.risk(limit), each.catches.mean()
        marks.append(Mark("points", ROLES["own"], risk, catch, label=each.name, size=1.5))
    marks.append(Mark("points", "setting", row["risk"], row["mean catch"]))
    line = Mark("line", "harvest", index_grid(fit), trial.shape, label="your rule", size=1.5)
    top = 1.25 * axis_top(means, fit.stock.catch)
    outcome = f"It catches {num(row['mean catch'])} a year, at a risk of {row['risk']:.0%}"
    return [
        rule_panel(f"The rule: constant {trial.name}", fit, limit, top, [line]),
        trade_panel(outcome, fit, limit, (1, 1.15 * max(means)), marks),
        replace(futures_panel(futures, trial, limit), folded=True, span=2),
    ]


def rule_panel(title: str, fit: StockFit, limit: float, top: float, rules: list[Mark]) -> Panel:
    """Catch against index: the rules, the years so far, and the catch that each index can replace."""
    stock, right = fit.stock, index_grid(fit)[-1]
    left, (regrown, *_) = fit.regrowth
    surplus = (regrown - left) / fit.q
    surplus[surplus < -0.1 * top] = np.nan
    years = hover(stock.data.timeline, np.arange(len(stock.index)))
    marks = [
        shading([0, min(limit, right)], (0, 1.04 * top), "below the limit", key="limit"),
        aside("guide", min(limit, right) / 2, 1.03 * top, "too low", "below"),
        Mark("points", "library", stock.index, stock.catch, label="past years", text=years, size=0.8),
        Mark("line", "prediction", regrown, capped(surplus, top), label="sustainable catch"),
        *rules,
    ]
    across = Axis(f"{stock.data.target} before the harvest", (-0.02 * right, right))
    return Panel(title, across, upward(str(stock.catch_name), top), marks, name="rules")


def trade_panel(
    title: str, fit: StockFit, limit: float, corner: tuple[float, float], marks: list[Mark]
) -> Panel:
    """Mean catch against risk, up to the risk and catch in `corner`."""
    reach, top = corner
    ticks = {float(share): f"{share:.0%}" for share in np.linspace(0, reach, 5)}
    across = Axis(f"risk of ever falling below {num(limit)}", (-0.05 * reach, 1.05 * reach), ticks=ticks)
    return Panel(title, across, upward(f"mean {fit.stock.catch_name} a year", top), marks, name="risk")


def futures_panel(futures: Futures, trial: Trial, limit: float) -> Panel:
    """The record, and where one rule takes it."""
    stock = futures.fit.stock
    time, start = time_scale(stock.data.timeline), stock.index[futures.start]
    ahead, across = time.onward(futures.start, len(trial.paths))
    top = 1.5 * float(np.nanmax(stock.index))
    paths = capped(np.insert(trial.paths.T[:PATHS], 0, start, axis=1), top)
    middle, low, high = capped(np.insert(trial.band, 0, start, axis=1), top)
    marks = [
        Mark("band", "interval", ahead, np.c_[low, high], label=""),
        bundle("destination", ahead, paths, label="", size=0.5),
        Mark("line", "guide", [time.x[0], ahead[-1]], [limit, limit], label="limit", size=1.5),
        Mark("line", "data", time.x, stock.index),
        Mark("line", "prediction", ahead, middle, label="median future", size=1.4),
    ]
    title = f"Under {trial.name}, {trial.risk(limit):.0%} fall below the limit"
    up = upward(str(stock.data.target), top)
    return Panel(title, across, up, marks, name=trial.name, heading=trial.name)
