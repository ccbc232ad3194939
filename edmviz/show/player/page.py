"""A story as one piece of HTML: a still, the tables, and the script that plays them."""

import base64
import hashlib
import html
import json
import zlib
from dataclasses import asdict
from functools import cache
from pathlib import Path

import numpy as np

from edmviz.show.render.still import address
from edmviz.show.theme import BLUE, GREY, GRID, INK, ON_DARK, PALE, PAPER

from .shapes import MARGINS, STAGE
from .tables import Reel, Table, Track
from .words import plain

Pool = dict[bytes, int]  # Each distinct row of numbers, and its place among them.
GRAIN = 4000  # Numbers travel as whole multiples of 1/4000: a tenth of a pixel, in a panel 400 wide.
STILL_NOTE = "This is a still. To play the story, run the cell, or open the page where scripts may run."


def piece(reel: Reel, still: bytes) -> str:
    """HTML for a notebook, a page or a slide. Where the script is stripped or cannot run, the still remains."""
    tag, script = player()
    packed = zlib.compress(json.dumps(as_data(reel), ensure_ascii=False, separators=(",", ":")).encode(), 6)
    return (
        f'<div><{tag} class="edm-story" style="display:block" data-reel="{base64.b64encode(packed).decode()}">'
        f'<img alt="{html.escape(reel.script.alt)}" style="max-width:100%;width:900px;height:auto" '
        f'src="{address(still)}">'
        f"<p><small>{STILL_NOTE}</small></p></{tag}><script>{script}</script></div>"
    )


def document(title: str, body: str) -> str:
    """A whole web page round a piece, light or dark as the reader's system is."""
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{html.escape(title)}</title><style>'
        f"body {{ margin: 8px auto; padding: 0 6px; max-width: 1040px; background: {PAPER}; color: {INK} }}"
        f"@media (prefers-color-scheme: dark) {{ body {{ background: {ON_DARK[PAPER]}; color: {ON_DARK[INK]} }} }}"
        f"</style><body>{body}</body></html>"
    )


@cache
def player() -> tuple[str, str]:
    """The element's name, and the script that defines it.

    The name changes with the script, so stories saved by different versions can share a page.
    """
    here = Path(__file__).parent
    named = {"paper": PAPER, "ink": INK, "grey": GREY, "pale": PALE, "grid": GRID, "blue": BLUE}
    look = {"dark": ON_DARK, "named": named, "margins": MARGINS, "stage": STAGE, "grain": GRAIN}
    source = f"const LOOK = {json.dumps(look)};\n"
    source += f"const STYLE = {json.dumps((here / 'player.css').read_text(encoding='utf-8'))};\n"
    for name in ("picture.js", "stage.js", "player.js"):
        source += (here / name).read_text(encoding="utf-8")
    tag = f"edm-story-{hashlib.sha256(source.encode()).hexdigest()[:8]}"
    return tag, f'if (!customElements.get("{tag}")) {{\n{source}\ncustomElements.define("{tag}", Player);\n}}'


def as_data(reel: Reel) -> dict[str, object]:
    """The reel as JSON. Tables of numbers are cut into rows, and a row that recurs is sent once."""
    script = reel.script
    pool: Pool = {}
    beats = [
        {"title": beat.title, "hint": beat.hint, "sentence": texts(said), "maths": [*map(texts, maths)]}
        for beat, said, maths in zip(script.beats, reel.sentences, reel.maths, strict=True)
    ]
    dials = {
        name: {"label": dial.label, "texts": list(dial.texts or map(str, dial.stops))}
        for name, dial in script.dials.items()
    }
    return {
        "title": script.title,
        "notes": [plain(note) for note in script.notes],
        "dials": dials,
        "beats": beats,
        "cues": [asdict(cue) for cue in reel.cues],
        "layers": [[track_data(track, pool) for track in layer] for layer in reel.layers],
        "pool": [steps(np.frombuffer(row)) for row in pool],
    }


def texts(table: Table) -> dict[str, object]:
    """A table of text."""
    return {"dials": table.dials, "shape": table.values.shape, "values": table.values.ravel().tolist()}


def track_data(track: Track, pool: Pool) -> dict[str, object]:
    """One shape."""
    tables = {name: numbers(table, pool) for name, table in track.numbers.items()}
    text = None if track.text is None else texts(track.text)
    return vars(track.shape) | {"place": track.shape.place._asdict(), "numbers": tables, "text": text}


def numbers(table: Table, pool: Pool) -> dict[str, object]:
    """A table of numbers, cut along its longest axis into rows, which go in the pool."""
    shape = table.values.shape
    axis = int(np.argmax(shape))
    whole = np.round(np.clip(table.values, -1e5, 1e5) * GRAIN)
    rows = np.moveaxis(whole, axis, -1).reshape(-1, shape[axis])
    places = [pool.setdefault(row.tobytes(), len(pool)) for row in rows]
    return {"dials": table.dials, "shape": shape, "axis": axis, "rows": places}


def steps(row: np.ndarray) -> list[int | None]:
    """A row as the steps from one value to the next, which compress well."""
    known, found = ~np.isnan(row), np.full(len(row), None)
    found[known] = np.diff(row[known], prepend=0).astype(int).tolist()
    return found.tolist()
