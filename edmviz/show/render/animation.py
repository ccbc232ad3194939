"""Save a list of scenes as a GIF, or as a page that plays with no kernel and no network."""

import html
import json
from collections.abc import Sequence
from pathlib import Path

from edmviz.basics.checks import number
from edmviz.basics.errors import DataError
from edmviz.show.scene import Scene

from . import mpl, plotly, still
from .saving import as_gif, save_as
from .script import script

MOST_FRAMES = 1000
NO_SCRIPTS = (
    "This page plays once its scripts may run. In JupyterLab, press Trust HTML; or open it in a browser."
)


def save(scenes: Sequence[Scene], path: str | Path, *, fps: float = 5, overwrite: bool = False) -> Path:
    """Write up to 1,000 scenes to a .gif or .html file."""
    interval = round(1000 / number("fps", fps, 0.05, 50))
    if len(scenes) > MOST_FRAMES:
        raise DataError(
            f"An animation is limited to {MOST_FRAMES:,} frames; got {len(scenes):,}. Give fewer values."
        )
    makers = {".gif": lambda: gif(scenes, interval), ".html": lambda: page(scenes, interval).encode()}
    return save_as(path, "an animation", makers, overwrite)


def gif(scenes: Sequence[Scene], interval: int) -> bytes:
    """An animated GIF. Every frame takes the last one's layout, so the axes hold still."""
    lines = max(len(mpl.wrap_caption(scene)) for scene in scenes) or 1
    last = mpl.figure(scenes[-1], caption_lines=lines)
    size, frames = last.image().size, []
    for scene in scenes:
        picture = mpl.figure(scene, caption_lines=lines)
        if [ax.name for ax in picture.axes] == [ax.name for ax in last.axes]:
            picture.set_size_inches(*last.get_size_inches())
            picture.set_layout_engine("none")
            for ax, model in zip(picture.axes, last.axes, strict=True):
                ax.set_position(model.get_position(original=True))
        frames.append(mpl.with_palette(picture.image().resize(size)))
    return as_gif(frames, [interval] * (len(frames) - 1) + [max(interval, 2000)])


def as_json(scenes: Sequence[Scene], interval: int, *, first: int = 0, names: Sequence[str] = ()) -> str:
    """The frames as `page.js` takes them, safe inside a script. Any `names` stand beside the slider."""
    figures = [plotly.figure(scene) for scene in scenes]
    patches = [plotly.changes(figures[0], figure) for figure in figures]
    frames = {"base": figures[0], "patches": patches, "interval": interval, "first": first, "names": names}
    return json.dumps(frames, separators=(",", ":")).replace("<", "\\u003c")


def page(scenes: Sequence[Scene], interval: int) -> str:
    """A web page with play, step and a slider. It holds its own plotly.js."""
    from plotly.offline import get_plotlyjs

    png, alt = mpl.figure(scenes[0]).png(), scenes[0].alt
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{html.escape(alt)}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<body style="margin: 0 auto; max-width: 1100px; font-family: system-ui, sans-serif">'
        f"<noscript>{still.with_note(png, alt, NO_SCRIPTS)}</noscript>"
        f"<script>{get_plotlyjs()}</script>"
        f"<script>{script('page.js')}\nconst {{ view, player }} = fillPage({as_json(scenes, interval)});</script></html>"
    )
