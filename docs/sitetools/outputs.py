"""A notebook's saved output, as HTML for a page."""

import base64
import hashlib
import html
import io
import re
from pathlib import Path
from typing import Any

from PIL import Image

from edmviz.show.player.page import STILL_NOTE

from . import printed

Output = dict[str, Any]
NOTEBOOK = '<a href="../README.html">the notebook</a>'
SMALL = 720  # Pixels. A picture no wider than this, such as a figure for a journal, fits a phone whole.
UNFINISHED = re.compile(r"<p>[^<]*Replace (?:every|each) \.\.\.[^<]*</p>")


def content(output: Output, kind: str) -> str:
    """The output in one of its forms, such as "text/html"; or "" if it has no such form."""
    return "".join(output.get("data", {}).get(kind, ""))


def explorer_in(output: Output) -> str | None:
    """The class of the explorer whose still this output is."""
    found = re.match(r"<(\w+) explorer", content(output, "text/plain"))
    return found[1] if found else None


def story_in(output: Output) -> str | None:
    """The HTML of the story that this output holds."""
    if not content(output, "text/plain").startswith("<Story"):
        return None
    return content(output, "text/html").replace(STILL_NOTE, "This is a still. The story needs JavaScript.")


def is_exercise(output: Output) -> bool:
    """Whether this is a checker's reply to an exercise that has been left blank."""
    return bool(UNFINISHED.search(content(output, "text/html")))


def still(png: bytes, alt: str, site: Path) -> str:
    """Write a picture beside the pages; return its box, in which a narrow screen slides it rather than shrink it.

    `alt` is HTML already.
    """
    path = site / "stills" / f"{hashlib.sha256(png).hexdigest()[:16]}.png"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(png)
    width, height = Image.open(io.BytesIO(png)).size
    tag = f'<img src="../stills/{path.name}" alt="{alt}" width="{width}" height="{height}" loading="lazy">'
    return f'<div class="still{" wide" if width > SMALL else ""}"><div class="slides">{tag}</div></div>'


def still_of(output: Output, site: Path) -> str:
    """The box for an output that is a picture."""
    alt = output["metadata"].get("image/png", {}).get("alt", "")
    return still(base64.b64decode(content(output, "image/png")), html.escape(alt), site)


def note(words: str) -> str:
    """A line that the site adds to a lesson."""
    return f'<p class="site-note">{words}</p>'


def fitted(markup: str, site: Path) -> str:
    """A result's own HTML, with its pictures and tables in boxes, and no word of running a cell."""

    def boxed(tag: re.Match[str]) -> str:
        alt = re.search(r'alt="([^"]*)"', tag[0])
        return still(base64.b64decode(tag[1]), alt[1] if alt else "", site)

    markup = re.sub(r'<img [^>]*?src="data:image/png;base64,([^"]*)"[^>]*>', boxed, markup)
    markup = re.sub(r"<style scoped>.*?</style>", "", markup, flags=re.DOTALL)
    markup = re.sub(r"<table.*?</table>", r'<div class="slides">\g<0></div>', markup, flags=re.DOTALL)
    if ">Solution</summary>" in markup:
        instead = f"Work out what goes in each gap, then compare. To have your code checked, use {NOTEBOOK}."
    else:
        instead = f"To have your answers scored, use {NOTEBOOK}."
    return UNFINISHED.sub(f"<p>{instead}</p>", markup)


def as_html(output: Output, site: Path) -> str:
    """Any output, as it was saved."""
    if output["output_type"] == "stream":
        text = "".join(output["text"])
        return printed.warnings_as_html(text) if output["name"] == "stderr" else printed.as_html(text)
    if story := story_in(output):
        return story
    if explorer_in(output):
        return note(f"This is a still: the controls need {NOTEBOOK}.") + still_of(output, site)
    if content(output, "image/png"):
        return still_of(output, site)
    if markup := content(output, "text/html"):
        stands_apart = re.search("border-left|<img|dataframe", markup)  # From the lesson's own prose.
        return fitted(markup, site) if stands_apart else f'<div class="printed">{fitted(markup, site)}</div>'
    return printed.as_html(content(output, "text/plain"))
