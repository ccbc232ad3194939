"""Explorers that play on the site. A notebook keeps only their stills, so its cells are run again for the frames."""

import ast
import html
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from plotly.offline import get_plotlyjs

from edmviz.show.explorer.base import Explorer
from edmviz.show.marks import evenly
from edmviz.show.render import animation
from edmviz.show.render.script import script

from .outputs import NOTEBOOK, explorer_in, note, still_of

Cell = dict[str, Any]
EVERY_STOP = 120  # A slider this short keeps all its stops, since a task may name any year of a series.
SOME_STOPS = 50  # A longer one keeps this many.


def run(source: str, scope: dict[str, Any]) -> str:
    """Run a cell, but for a last line that only shows something. Return that line, if there is one."""
    tree = ast.parse(source)
    shows = tree.body and isinstance(tree.body[-1], ast.Expr)
    last = ast.unparse(tree.body.pop()) if shows else ""
    exec(compile(tree, "cell", "exec"), scope)
    return last


def fetches_data(cell: Cell) -> bool:
    """Whether this cell calls `edmviz.exercises.saved.need`, so that those after it may rest on a download."""
    calls = [node for node in ast.walk(ast.parse(cell["source"])) if isinstance(node, ast.Call)]
    return any(ast.unparse(call.func) in ("need", "saved.need") for call in calls)


def live(frames: str, stand_in: str, path: Path) -> str:
    """Write frames beside the pages; return the HTML in which `site.js` will draw them, over their stand-in.

    They are a script, not JSON, so that a site opened from a folder can load them too.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"document.currentScript.frames = {frames};", encoding="utf-8")
    return f'<div class="explorer" data-frames="../animations/{path.name}">{stand_in}</div>'


def player(explorer: Explorer, stand_in: str, path: Path) -> str:
    """The explorer with the one slider that Play moves, under a line that says so."""
    control = explorer.controls[explorer.plays]
    count = len(control.options)
    spread = evenly(np.arange(count), count if count <= EVERY_STOP else SOME_STOPS)
    stops = sorted({*spread.tolist(), control.index})
    labels, values = zip(*(control.options[i] for i in stops), strict=True)
    frames = animation.as_json(
        explorer.frames(values=values),
        max(explorer.interval, 300),
        first=stops.index(control.index),
        names=[f"{control.description}: {label}" for label in labels],
    )
    words = f"Here you can move <b>{html.escape(control.description)}</b>."
    if len(explorer.controls) > 1:
        words += f" The other controls need {NOTEBOOK}."
    return note(words) + live(frames, stand_in, path)


def players(lesson: str, cells: list[Cell], site: Path) -> dict[int, str]:
    """The HTML of each explorer that can play with no download, by the place of its cell among these code cells."""
    offline = next((i for i, cell in enumerate(cells) if fetches_data(cell)), len(cells))
    stills = {i: output for i in range(offline) for output in cells[i]["outputs"] if explorer_in(output)}
    scope, made = {"print": lambda *_, **__: None}, {}
    for i in range(max(stills, default=-1) + 1):
        with warnings.catch_warnings(action="ignore"):
            last = run(cells[i]["source"], scope)
            shown = eval(last, scope) if last and i in stills else None
        if isinstance(shown, Explorer) and shown.plays:
            made[i] = player(shown, still_of(stills[i], site), site / "animations" / f"{lesson}-{i}.js")
    return made


def write_scripts(site: Path) -> None:
    """The two scripts that all the animations share."""
    folder = site / "animations"
    folder.mkdir(exist_ok=True)
    (folder / "plotly.js").write_text(get_plotlyjs(), encoding="utf-8")
    player = f"window.showFrames = (() => {{\n{script('page.js')}\nreturn showFrames;\n}})();"
    (folder / "player.js").write_text(player, encoding="utf-8")
