"""Exercises for the lesson on how far ahead a forecast can see."""

from collections.abc import Mapping

from edmviz.basics.text import fixed
from edmviz.show.marks import dotted
from edmviz.show.render import mpl
from edmviz.show.scene import Axis, Panel, Scene, limits
from edmviz.studies.scans import Scan

from .question import Question, Right


def signatures(scans: Mapping[str, Scan]) -> mpl.Picture:
    """Skill against the horizon, for two or three named series."""
    marks, said = [], []
    for role, (name, scan) in zip(("third", "second", "first"), scans.items(), strict=False):
        rho = scan.table["rho"]
        marks += dotted(role, rho.index, rho, name)
        said.append(f"{name} goes from {fixed(rho.iloc[0])} to {fixed(rho.iloc[-1])}")
    steps = marks[0].x
    ticks = {float(step): str(int(step)) for step in steps}
    across = Axis("horizon (steps ahead)", limits(steps, steps[-1] + 1), ticks=ticks)
    up = Axis("ρ of forecast with truth", limits(0, 1, *(mark.y for mark in marks)))
    found = f"Skill: {'; '.join(said)}"
    return mpl.figure(Scene([Panel(found, across, up, marks)], alt=f"{found}.", columns=1, height=320))


which_fades = Question(
    "One population is chaotic, and counted perfectly. Another has a regular cycle, and is counted badly. You "
    "forecast each one year ahead, and then ten. What happens to the errors?",
    {
        "Both grow, since the far future is always harder": (
            "A regular cycle is in the same place in ten years' time whatever happens. The counting error is no "
            "larger then than next year."
        ),
        "The chaotic one's grow, and the other's stay the same": Right(
            "Chaos magnifies small differences at every step. Counting errors do not build on each other."
        ),
        "The badly counted one's grow, and the other's stay the same": (
            "Perfect counts are not enough. No earlier year is a perfect match, and chaos magnifies the mismatch."
        ),
    },
)

wide_interval = Question(
    "Three years ahead, your 90% interval runs from near collapse to a boom. A manager asks for something narrower. "
    "What is the honest reply?",
    {
        "Give the range of the neighbours' outcomes, which is narrower": (
            "A few neighbours often agree by chance. Their range holds the truth far less than 90% of the time."
        ),
        "Give the forecast alone, with no interval": "The doubt is still there. The manager just cannot see it.",
        "That is how far such forecasts have missed; next year's is sharper": Right(
            "The width is a record of past misses. A nearer horizon, or a new count, is what narrows it."
        ),
    },
)
