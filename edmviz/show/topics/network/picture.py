"""A network as a graph of its links, beside the matrix of every pair's skill."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from edmviz.basics.errors import listing
from edmviz.show.marks import counted
from edmviz.show.scene import Panel, Scene
from edmviz.show.views import PICTURES
from edmviz.studies.network.result import Network

from .graph import graph_panel
from .matrix import matrix_panel
from .room import Room, room_for, room_of


@PICTURES.of(Network)
def overview(net: Network) -> Scene:
    """The graph and the matrix. With no test there are no links to draw, so just the matrix."""
    count, room = len(net.names), room_for(net)
    alt = f"A matrix of cross-mapping skill among {count} series, with causes down the side and effects along the foot."
    panels = [_resizable(matrix_panel, net, room, depth=max(150, min(50 * count, 300)))]
    caption = "No test was run, and high skill alone is no evidence of a link."
    if net.n:
        supported = [f"{cause} to {effect}" for cause, effect in net.pairs("supported")]
        links = counted(len(supported), "supported link")
        if supported:
            links += f": {listing(supported)}"
        alt = f"A graph of {links}. {alt}"
        depth = max(np.clip(45 * count, 130, 240), 8.5 * count + 40)
        panels.insert(0, _resizable(graph_panel, net, room, depth))
        caption = _verdicts(net)
    if net.table["rho"].isna().any():
        caption += " A blank pair could not be cross-mapped."
    return Scene(panels, alt=alt, caption=caption, columns=room.columns, height=room.height)


def _resizable(draw: Callable[[Network, Room], Panel], net: Network, room: Room, depth: float) -> Panel:
    return replace(draw(net, room), resized=partial(_resized, draw, net), depth=depth)


def _resized(draw: Callable[[Network, Room], Panel], net: Network, width: float, height: float) -> Panel:
    return draw(net, room_of(net, width, height))


def _verdicts(net: Network) -> str:
    """How to read the marks that there are."""
    if not net.pairs("supported") and not net.pairs("doubtful"):
        return "No link is supported once the number of tests is allowed for. A weak link is easily missed."
    doubts = ", and doubtful ones have a question mark" if net.pairs("doubtful") else ""
    return (
        "Arrows run from cause to effect, and are thicker where ρ is higher. In the matrix, supported links are "
        f"boxed{doubts}. The verdicts allow for the number of tests. A link may be indirect."
    )
