"""Exercises for the lesson on equations and EDM."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Floats
from edmviz.data.brood_table import temperature_stock
from edmviz.show.ranking import rows_axis
from edmviz.show.render import mpl
from edmviz.show.scene import Axis, Mark, Panel, Scene, broken, limits
from edmviz.show.topics.salmon.picture import EDM, RICKER

from .question import Question, Right
from .sockeye import chinook_table as chinook_table
from .task import Task

wrong_equation = Question(
    "In one stock, warmth harms small broods and spares large ones, so the equation is wrong. Which forecasts "
    "it better from 60 broods, the wrong equation or simplex?",
    {
        "Simplex, since a wrong equation cannot win": (
            "A wrong equation can still be steady. It averages the noise of every brood, while simplex here "
            "averages three."
        ),
        "It depends on how wrong the equation is, and on the noise": Right(
            "The equation pays for its wrong shape, and simplex pays for copying the luck of a few neighbours. The "
            "smaller bill wins."
        ),
        "The equation, since simplex needs hundreds of years": (
            "With two numbers to match and little noise, a few dozen broods already give useful neighbours."
        ),
    },
)

decoys = Question(
    "You offer a search eleven columns of random numbers. It keeps those that raise the cross-validated ρ most. "
    "How will the winner's ρ compare with that of spawners alone?",
    {
        "Usually higher, although the columns are useless": Right(
            "Each try is another ticket in a lottery, and you report the best. The test years did not fit the "
            "model, but they did choose it."
        ),
        "The same, because cross-validation protects against overfitting": (
            "It protects one model, settled beforehand. It does not protect the best of many scored on the same years."
        ),
        "Lower, because useless coordinates spoil the neighbours": (
            "They do spoil new forecasts. But the search keeps a column only if the score rises, so its own score "
            "cannot fall."
        ),
    },
)


def _returns_by_year(age4: Floats, age5: Floats) -> Floats:
    younger = age4[1:]
    older = age5[:-1]
    return younger + older


returns_by_year = Task(
    _returns_by_year,
    [(np.array([8.0, 2.0, 5.0, 9.0]), np.array([1.0, 0.3, 0.7, 2.0]))],
    {
        "Those are each brood's recruits. Its two ages come back in different years.": (
            lambda age4, age5: age4 + age5
        ),
        "Both ages come from the same brood. The five-year-olds should come from the brood before.": (
            lambda age4, age5: age4[1:] + age5[1:]
        ),
        "Both ages come from the same brood. The four-year-olds should come from the brood after.": (
            lambda age4, age5: age4[:-1] + age5[:-1]
        ),
        "The shift runs the wrong way. Older fish were spawned earlier.": (
            lambda age4, age5: age4[:-1] + age5[1:]
        ),
    },
    hint="The second brood's four-year-olds come back with the first brood's five-year-olds.",
    why="A year's returns are one brood's four-year-olds and the previous brood's five-year-olds.",
)


def three_stocks() -> dict[str, pd.DataFrame]:
    """Brood tables with an interaction under heavy noise, with none, and with one that is plain to see."""
    settings = {"A": (0.4, 0.6), "B": (0.0, 0.2), "C": (0.4, 0.2)}
    stocks = {}
    for name, (interaction, noise) in settings.items():
        broods = temperature_stock(interaction=interaction, noise=noise)
        recruits = broods["age4"] + broods["age5"]
        stocks[name] = broods.assign(growth=np.log(recruits / broods["spawners"]))
    return stocks


def against_temperature(stocks: Mapping[str, pd.DataFrame]) -> mpl.Picture:
    """Each stock's recruits per spawner against temperature, with its small and large broods told apart."""
    every = pd.concat(stocks)
    across = Axis("temperature (°C)", limits(every["temperature"]))
    up = Axis("recruits per spawner", tuple(np.exp(limits(every["growth"]))), log=True)
    panels = []
    for name, broods in stocks.items():
        few = broods["spawners"] < 1
        sizes = [("second", "few spawners", broods[few]), ("third", "many spawners", broods[~few])]
        marks = [
            Mark("points", role, part["temperature"], np.exp(part["growth"]), label=label, in_legend=True)
            for role, label, part in sizes
        ]
        panels.append(Panel(f"Stock {name}", across, up, marks))
    alt = "For each stock, recruits per spawner against temperature, for broods with few and with many spawners."
    return mpl.figure(Scene(panels, alt=alt, columns=len(panels), height=320))


which_stock = Question(
    "On which stock will simplex beat the equation by most?",
    {
        "A, whose dots are the most scattered": (
            "Scatter is not a shape. Simplex copies the luck of three neighbours, so noise hurts it most."
        ),
        "B, whose two bands are the tidiest": (
            "They are tidy, and parallel. That is just what the equation assumes, so it cannot be bettered."
        ),
        "C, whose two bands have different slopes": Right(
            "Warmth harms its small broods and spares its large ones, and the noise is too slight to hide that."
        ),
    },
)


def by_stock(ratios: pd.DataFrame) -> mpl.Picture:
    """The errors of "ricker" and of "edm" for each stock, as multiples of the cycle mean's."""
    rows, top = np.arange(len(ratios)), ratios.iloc[0]
    marks = [
        Mark("line", "guide", [1, 1], [-0.9, len(rows)], label="cycle mean", size=1.5, in_legend=True),
        Mark("line", "path", broken(ratios), broken(np.outer(rows, [1, 1])), size=2.5),
        Mark("points", RICKER, ratios["ricker"], rows, label="Ricker", label_at=(top["ricker"], 0), size=1.3),
        Mark("points", EDM, ratios["edm"], rows, label="simplex", label_at=(top["edm"], 0), size=1.6),
    ]
    ricker, edm = np.exp(np.log(ratios[["ricker", "edm"]]).mean())
    title = f"Simplex is ahead of Ricker in {(ratios['edm'] < ratios['ricker']).sum()} of {len(rows)} stocks"
    caption = (
        f"Typically, Ricker's miss is {ricker:.2f} times the cycle mean's, and simplex's is {edm:.2f} times."
    )
    across = Axis("average miss ÷ the cycle mean's: further left is better", limits(ratios, 1))
    panel = Panel(title, across, rows_axis(ratios.index.tolist(), headroom=0.6), marks)
    return mpl.figure(Scene([panel], alt=f"{title}. {caption}", caption=caption, columns=1, height=340))
