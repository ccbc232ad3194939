"""The links of a network, as arrows across a ring of its series.

Everything is placed in pixels from the middle of the panel. The series stand on the ring's two sides, at even
heights, so that each name has a line to itself.
"""

import textwrap
from collections.abc import Hashable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, depth_first_order

from edmviz.basics.arrays import Floats
from edmviz.show.marks import counted
from edmviz.show.scene import Axis, Mark, Panel
from edmviz.show.theme import LABEL_SIZE, ROLES
from edmviz.studies.network.result import Network

from .room import Room, shortened

LETTER = 7.4  # The width of a letter in a name, in pixels.
MANY = 16  # Series.
HEAD = 15  # The straight end of an arrow, in pixels.
LOOKS = {"doubtful": "fourth", "supported": "predicted"}  # The roles of links, in the order drawn.


def graph_panel(net: Network, room: Room) -> Panel:
    """The supported and the doubtful links."""
    places = _round_the_ring(net)
    order, names = [net.names[i] for i in places], [room.names[i] for i in places]
    across, up = room.width / 2, (room.height - 40) / 2
    if room.exact:  # The names leave the ring at least two fifths of the width.
        lines = max(1, min(3, int(4 * (up - 30) / len(order) / 17)))
        letters = max(8, int(0.6 * across / LETTER))
        names = [_folded(name, letters, lines) for name in names]
    longest = max(len(line) for name in names for line in name.split("\n"))
    half_width = min(across - 8 - LETTER * longest, 1.1 * up, 55 * len(order))
    half_height = min(up - 16 - 7 * max(name.count("\n") for name in names), 36 * len(order))
    spots, spacing = _ring(len(order)) * [half_width, half_height], 4 * half_height / len(order)
    radius = float(np.clip(spacing / 4.5, 2, 9))
    linked = {name for evidence in LOOKS for pair in net.pairs(evidence) for name in pair}
    linked_spots = spots[[name in linked for name in order]]
    marks = [
        *_links(net, dict(zip(order, spots, strict=True)), radius),
        Mark("points", "path", *spots.T, size=2 * radius / ROLES["path"].size, text=names, key="series"),
        Mark("points", "first", *linked_spots.T, size=2 * radius / ROLES["first"].size),
        *_names(names, spots, radius, min(1.05, spacing / LABEL_SIZE / 1.15)),
    ]
    found = len(net.pairs("supported"))
    title = f"The evidence supports {counted(found, 'link') if found else 'no link'}"
    x, y = Axis("", (-across, across), ticks={}), Axis("", (-up, up), ticks={})
    return Panel(title, x, y, marks, name="graph")


def _links(net: Network, spots: dict[Hashable, Floats], radius: float) -> list[Mark]:
    """An arrow for each link. A supported one is thicker where ρ is higher."""
    rho, marks = net.table["rho"].to_dict(), []
    weight = 1 if len(net.pairs("supported")) <= 30 else 0.6
    for evidence in LOOKS:
        for cause, effect in net.pairs(evidence):
            size = 0.5 + 1.3 * rho[cause, effect] ** 2 if evidence == "supported" else 0.6
            marks += _arrow(_curve(spots[cause], spots[effect], radius), evidence, weight * size)
    return marks


def _folded(name: str, letters: int, lines: int) -> str:
    """A name on a few short lines, shortened if it must be."""
    for longest in range(len(name), letters, -1):
        if len(pieces := textwrap.wrap(shortened(name, longest), letters)) <= lines:
            return "\n".join(pieces)
    return shortened(name, letters)


def _round_the_ring(net: Network) -> list[int]:
    """The places of the series, in an order that keeps linked ones together, with the largest cluster first."""
    place = {name: i for i, name in enumerate(net.names)}
    links = np.zeros((len(place), len(place)))
    for cause, effect in net.pairs("supported"):
        links[place[cause], place[effect]] = 1
    graph = csr_array(links)
    _, cluster = connected_components(graph, directed=False)
    firsts = np.unique(cluster, return_index=True)[1]
    walks = [depth_first_order(graph, first, directed=False, return_predecessors=False) for first in firsts]
    return [int(i) for walk in sorted(walks, key=len, reverse=True) for i in walk]


def _ring(count: int) -> Floats:
    """Points down the left of a unit circle and then up its right; or, if they are many, on each side in turn.

    Among many, links between close neighbours on one side would lie on top of one another.
    """
    sides = []
    for side, number in ((-1, (count + 1) // 2), (1, count // 2)):
        top = min(1, 0.4 + 0.2 * number) if number > 1 else 0
        y = np.linspace(top, -top, number)
        reach = 0.88 if count <= MANY else 0.75  # Short of 1, so that the two sides do not meet.
        sides.append(np.column_stack([side * np.sqrt(1 - (reach * y) ** 2), y]))
    left, right = sides
    if count <= MANY:
        return np.vstack([left, np.flipud(right)])
    spots = np.empty((count, 2))
    spots[0::2], spots[1::2] = left, right
    return spots


def _curve(start: Floats, end: Floats, radius: float) -> Floats:
    """A path from one series to another that bows towards the middle, and to one side so as to miss its reverse."""
    middle, step = (start + end) / 2, end - start
    length = float(np.hypot(*step))
    normal = np.array([-step[1], step[0]]) / length
    inward = -float(normal @ middle)  # How far along the normal the middle of the ring lies.
    bow = np.sign(inward) * min(0.6 * abs(inward), max(0.45 * length, 60 - 0.3 * length))
    if start[0] * end[0] < 0 and length > 150:  # From one side to the other, the way is already clear.
        bow = 0
    control = middle + normal * (bow + np.clip(0.08 * length, 12, 2.6 * radius + 2))
    t = np.linspace(0, 1, 120)[:, None]
    path = (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end
    clear = (np.hypot(*(path - start).T) > radius + 2) & (np.hypot(*(path - end).T) > radius - 1)
    return path[clear]


def _arrow(path: Floats, evidence: str, size: float) -> list[Mark]:
    """A line along the path, ending in a head."""
    neck = max(1, int((np.hypot(*(path - path[-1]).T) > HEAD).sum()))
    shaft = path[: neck + 1].T
    line = Mark("line", LOOKS[evidence], *shaft, size=size, label=evidence, in_legend=True, key=evidence)
    x, y = path[[min(neck, len(path) - 2) - 1, -1]].T
    role = "library" if evidence == "doubtful" else line.role  # A dashed head is hard to read.
    return [line, Mark("arrows", role, [x], [y], size=size, label="", key=f"{evidence} head")]


def _names(names: list[str], spots: Floats, radius: float, size: float) -> list[Mark]:
    """Each name, on the outer side of its point."""
    left = spots[:, 0] < 0
    x, y, texts = spots[:, 0] + np.where(left, -radius, radius), spots[:, 1], np.array(names)
    return [
        Mark("text", "note", x[left], y[left], text=texts[left].tolist(), anchor="left", size=size),
        Mark("text", "note", x[~left], y[~left], text=texts[~left].tolist(), anchor="right", size=size),
    ]
