"""A Sphinx extension: animations that play in the lessons, a gallery, and a check of every link and image."""

import ast
import html
import json
import os
import re
import warnings
from html.parser import HTMLParser
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import numpy as np
from plotly.offline import get_plotlyjs
from sphinx.util import logging

import edmviz as edm
from edmviz.show.explorer.base import Explorer
from edmviz.show.render import animation

LOG = logging.getLogger(__name__)
NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
MOST_FRAMES = 50
FIT_FRAMES = """addEventListener("message", ({ source, data }) => {
  for (const frame of document.querySelectorAll("iframe"))
    if (frame.contentWindow === source && data.edmvizHeight) frame.style.height = `${data.edmvizHeight + 4}px`;
});"""


def explorer_in(output: dict[str, Any]) -> str | None:
    """The class of the explorer whose still this output is."""
    found = re.match(r"<(\w+) explorer", "".join(output.get("data", {}).get("text/plain", "")))
    return found[1] if found else None


def story_in(output: dict[str, Any]) -> str | None:
    """The HTML of the story that this output holds."""
    data = output.get("data", {})
    return "".join(data["text/html"]) if "".join(data.get("text/plain", "")).startswith("<Story") else None


def image(output: dict[str, Any]) -> str:
    """A saved picture, with its alt text."""
    alt = html.escape(output["metadata"]["image/png"]["alt"])
    data = "".join(output["data"]["image/png"])
    return f'<img class="dark-light" alt="{alt}" src="data:image/png;base64,{"".join(data.split())}">'


def value_of(source: str, scope: dict[str, Any]) -> Any:
    """Run a cell, and return what it would display."""
    tree = ast.parse(source)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        exec(compile(tree, "cell", "exec"), scope)
        return eval(compile(ast.Expression(last.value), "cell", "eval"), scope) if last else None


def player(explorer: Explorer, path: Path) -> str:
    """Write the explorer's animation beside the pages; return the frame that shows it."""
    control = explorer.controls[explorer.plays]
    spread = np.linspace(0, len(control.options) - 1, MOST_FRAMES).round().astype(int)
    stops = sorted({*spread.tolist(), control.index})
    scenes = explorer.frames(values=[control.options[i][1] for i in stops])
    page = animation.page(
        scenes, max(explorer.interval, 300), first=stops.index(control.index), plotly_url="plotly.js"
    )
    path.write_text(page, encoding="utf-8")
    size = 'loading="lazy" style="width:100%;height:640px;border:0"'
    return f'<iframe src="../animations/{path.name}" title="{html.escape(explorer.current.alt)}" {size}></iframe>'


def lesson(name: str, source: str, folder: Path) -> str:
    """The notebook with alt text on its pictures and, in a lesson, its explorers' animations in their place."""
    notebook = json.loads(source)
    scope = {"print": lambda *_, **__: None}
    cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    live = [
        i
        for i, cell in enumerate(cells)
        for output in cell["outputs"]
        if (kind := explorer_in(output)) and getattr(edm.explorers, kind, Explorer).plays
    ]
    # The case studies need data that a builder may lack.
    last = -1 if "case" in name else max(live, default=-1)
    for i, cell in enumerate(cells):
        shown = value_of("".join(cell["source"]), scope) if i <= last else None
        for output in (output for output in cell["outputs"] if "image/png" in output.get("data", {})):
            if story := story_in(output):
                output["data"] = {"text/html": story}
                continue
            plays = isinstance(shown, Explorer) and shown.plays and explorer_in(output)
            output["data"] = {
                "text/html": player(shown, folder / f"{name}-{i}.html") if plays else image(output)
            }
    return json.dumps(notebook)


def gallery() -> str:
    """Each story, and each explorer's first still in the course, with a link to its lesson."""
    stories, entries = {}, {}
    for path in sorted(NOTEBOOKS.glob("[0-9]*.ipynb"), key=lambda path: (path.stem < "01", path.stem)):
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            for output in cell.get("outputs", []):
                call = re.fullmatch(r"edm\.stories\.(\w+)\(\)", "".join(cell["source"]))
                if call and call[1] not in stories and (story := story_in(output)):
                    stories[call[1]] = (
                        f"### {call[0]}\n\nFrom [](../notebooks/{path.name}).\n\n"
                        f"````{{raw}} html\n{story}\n````\n"
                    )
                if (name := explorer_in(output)) in edm.explorers.MODULES and name not in entries:
                    about = getattr(edm.explorers, name).__doc__.splitlines()[0]
                    entries[name] = (
                        f"### {name}\n\n{about} See [](../notebooks/{path.name}).\n\n<div>{image(output)}</div>\n"
                    )
    return "\n".join(["## The stories\n", *stories.values(), "## The explorers\n", *entries.values()])


def rewrite(app: Any, name: str, source: list[str]) -> None:
    if name.startswith("notebooks/"):
        folder = Path(app.outdir) / "animations"
        folder.mkdir(parents=True, exist_ok=True)
        source[0] = lesson(Path(name).name, source[0], folder)
    elif name == "docs/gallery":
        source[0] += f"\n{gallery()}"


class Page(HTMLParser):
    """A page's links, anchors, and images that lack alt text."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.links = []
        self.ids = {""}
        self.undescribed = 0
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        values = dict(attrs)
        self.links += [values[key] for key in ("href", "src") if values.get(key)]
        self.ids.add(values.get("id") or "")
        if tag == "img" and not values.get("alt"):
            self.undescribed += 1


def finish(app: Any, error: Exception | None) -> None:
    """Add the front door and plotly.js, then check the whole site. A warning fails the build."""
    if error:
        return
    out = Path(app.outdir).resolve()
    (out / "animations" / "plotly.js").write_text(get_plotlyjs(), encoding="utf-8")
    (out / "index.html").write_text(
        '<meta http-equiv="refresh" content="0; url=docs/index.html"><a href="docs/index.html">edmviz</a>'
    )
    pages = {path: Page(path) for path in out.rglob("*.html") if "_static" not in path.parts}
    for path, page in pages.items():
        if page.undescribed:
            LOG.warning(f"{path.name}: {page.undescribed} image(s) without alt text")
        for link in (link for link in map(urlsplit, page.links) if not link.scheme and not link.netloc):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            if not target.exists() or (target in pages and unquote(link.fragment) not in pages[target].ids):
                LOG.warning(f"{path.name}: broken link to {link.geturl()}")


def untyped(app: Any, what: str, name: str, subject: Any, options: Any, lines: list[str]) -> None:
    """Napoleon takes whatever precedes a colon in a property's docstring for its type."""
    if what in ("property", "attribute") and lines:
        lines[0] = lines[0].replace(": ", " — ")


def setup(app: Any) -> None:
    os.environ["TQDM_DISABLE"] = "1"
    app.connect("autodoc-process-docstring", untyped, priority=100)
    app.connect("source-read", rewrite)
    app.connect("build-finished", finish)
    app.add_js_file(None, body=FIT_FRAMES)
