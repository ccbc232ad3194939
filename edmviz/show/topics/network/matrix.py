"""Every pair's skill as a heat map, with the verdicts marked on it."""

import math
from dataclasses import replace

import numpy as np

from edmviz.basics.arrays import Bools, Floats
from edmviz.basics.text import fixed
from edmviz.show.marks import heat_map, written_on_cells
from edmviz.show.scene import Axis, Mark, Panel, broken
from edmviz.studies.network.result import Network

from .room import LETTER, Room

DARK = 0.62  # Above this ρ, a cell is too dark for black ink.
MOST_TICKS = 50
LONGEST_TURNED = 16  # Letters of a name that may be stood on end.


def matrix_panel(net: Network, room: Room) -> Panel:
    """Causes down the side and effects along the foot."""
    count, rho = len(net.names), net.matrix.to_numpy()
    cell = min(room.width, room.height - 40) / count
    down, across = _ticks(room.names, cell)
    if room.exact and room.width / count > 13 and max(map(len, room.names)) <= LONGEST_TURNED:
        down = across = dict(enumerate(room.names))
    marks = [
        replace(heat_map("predicted", rho, 1, "skill ρ"), key="rho"),
        _gutters(count, cell),
        _boxes(_has(net, "supported"), cell),
        *_writing(rho, _has(net, "doubtful"), cell - 5 if room.exact else cell),
    ]
    x = Axis("effect", (-0.55, count - 0.45), ticks=across)
    y = Axis("cause", (count - 0.45, -0.55), ticks=down)
    signs = {"supported": "boxed: supported", "doubtful": "?: doubtful"}
    heading = "; ".join(sign for evidence, sign in signs.items() if net.pairs(evidence))
    title = "How well each effect recovers each cause"
    return Panel(title, x, y, marks, equal=True, name="matrix", heading=heading)


def _ticks(names: list[str], cell: float) -> tuple[dict[float, str], dict[float, str]]:
    """The labels down the side and along the foot. There, names take two lines in turn, or give way to numbers."""
    length = LETTER * max(map(len, names)) + 6
    named: dict[float, str] = dict(enumerate(names))
    if length <= cell:
        return named, named
    if length <= 1.8 * cell:
        return named, {place: f"\n{name}" if place % 2 else name for place, name in named.items()}
    each = math.ceil(len(names) / MOST_TICKS)
    numbers = range(1, len(names) + 1) if cell > 17 else range(5 * each, len(names) + 1, 5 * each)
    down: dict[float, str] = {place: f"{names[place]} · {place + 1}" for place in range(0, len(names), each)}
    return down, {number - 1: str(number) for number in numbers}


def _has(net: Network, evidence: str) -> Bools:
    """Which cells have this verdict."""
    cells = np.zeros((len(net.names), len(net.names)), dtype=bool)
    cells[~np.eye(len(cells), dtype=bool)] = net.table["evidence"] == evidence
    return cells


def _gutters(count: int, cell: float) -> Mark:
    """White lines between the cells."""
    edges = np.outer(np.arange(count + 1) - 0.5, [1, 1])
    ends = np.broadcast_to([-0.5, count - 0.5], edges.shape)
    x, y = broken(np.vstack([edges, ends])), broken(np.vstack([ends, edges]))
    return Mark("line", "on dark", x, y, size=min(1.3, cell / 28))


def _boxes(cells: Bools, cell: float) -> Mark:
    rows, columns = np.nonzero(cells)
    half = 0.5 - min(0.1, 1.8 / cell)
    # Each outline begins and ends in the middle of a side, so that all four corners are closed.
    x = columns[:, None] + half * np.array([0, 1, 1, -1, -1, 0.1])
    y = rows[:, None] + half * np.array([1, 1, -1, -1, 1, 1])
    return Mark("line", "on light", broken(x), broken(y), size=1.4 if cell > 25 else 1.1, key="supported")


def _writing(rho: Floats, doubtful: Bools, cell: float) -> list[Mark]:
    """Each ρ, where there is room for it, and a question mark on each doubtful link."""
    texts, size = np.where(doubtful, "?", ""), min(1, cell / 16)
    if cell >= 36:
        texts, size = np.char.add(np.vectorize(fixed)(rho), texts), min(1.15, cell / 48)
    shown = texts != ""
    return written_on_cells(texts, light=shown & (rho <= DARK), dark=shown & (rho > DARK), size=size)
