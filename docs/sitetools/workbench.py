"""What the workbench looks like. It is run on an example as the site is built, so the likeness is never out of date."""

import html
from importlib.resources import files
from pathlib import Path

from bs4 import BeautifulSoup

import edmviz as edm
from edmviz.app import pieces
from edmviz.show.render import animation, mpl

from . import explorers, outputs

EXAMPLE = "Canada lynx"
HOW_TO_START = (
    '<p>The workbench runs on your own computer. <a href="../README.html">Install edmviz</a>, then type this '
    'in a terminal:</p><div class="highlight"><pre>edmviz app</pre></div>'
)
CAPTION = (
    f"The workbench, after a press on <b>{EXAMPLE}</b> and on <b>Analyse</b>. Its controls do nothing here."
)


def likeness(site: Path) -> str:
    """The workbench's own page, with its two pictures drawn, less what it would make only on request."""
    bench = edm.workbench()
    bench.press(EXAMPLE)
    bench.press("Analyse")
    page = BeautifulSoup(bench.page, "html.parser")
    for piece in page.select(".wb-picture"):
        name = piece["data-piece"]
        scene = pieces.make(name, bench._session)
        stand_in = outputs.still(mpl.figure(scene).png(), html.escape(scene.alt), site)
        path = site / "animations" / f"workbench-{name}.js"
        drawn = explorers.live(animation.as_json([scene], 0), stand_in, path)
        piece.string = ""
        piece.append(BeautifulSoup(drawn, "html.parser"))
    for unmade in page.select("section:has(.wb-waiting), details > div"):
        unmade.extract()
    for control in page.select("button, label, input, select, details"):
        control["inert"] = ""
    look = files("edmviz.app").joinpath("workbench.css").read_text(encoding="utf-8")
    return f'<style>{look}</style><div class="edm-workbench"><div class="wb-body">{page}</div></div>'


def as_html(site: Path, *, pictured: bool) -> str:
    """How to start the workbench, and then its likeness or a link to that."""
    if not pictured:
        return f'{HOW_TO_START}<p><a href="workbench.html">See what it looks like</a>.</p>'
    return f'{HOW_TO_START}{outputs.note(CAPTION)}<div class="likeness">{likeness(site)}</div>'
