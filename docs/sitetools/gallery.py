"""The stories, games and explorers that the lessons have saved, for the gallery and the front page."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sphinx.util import logging

import edmviz as edm
from edmviz.course import FIRST

from . import lessons, outputs

LOG = logging.getLogger(__name__)
STORIES = {  # The heading of each of `edm.stories`, in the order of the course.
    "cobweb": "A hidden rule",
    "attractor": "The attractor",
    "simplex": "Simplex",
    "smap": "The S-map",
    "library": "The library",
    "cross_map": "Cross mapping",
    "msy": "Sustainable yield",
}
GAMES = {"sketch": "Sketch the forecast", "pick_neighbours": "Pick the neighbours"}


class Saved(NamedTuple):
    """An output, with the code that made it and the file name of its lesson."""

    lesson: str
    code: str
    output: outputs.Output


def saved_in(*paths: Path) -> Iterator[Saved]:
    for path in paths:
        for cell in lessons.read(path.read_text(encoding="utf-8"))["cells"]:
            for output in cell.get("outputs", []):
                yield Saved(path.name, cell["source"], output)


def raw(markup: str) -> str:
    """HTML, as Markdown that passes it on untouched."""
    return f"````{{raw}} html\n{markup}\n````\n"


def opening_story(notebooks: Path) -> str:
    """The story with which the tour begins."""
    return raw(next(filter(None, (outputs.story_in(each.output) for each in saved_in(notebooks / FIRST)))))


def playing(heading: str, call: str, saved: list[Saved]) -> str:
    """A section for the first story made by code that holds `call`. The lack of one fails the build."""
    for each in saved:
        if call in each.code and (story := outputs.story_in(each.output)):
            code = f"`{call}`, from" if call.endswith(")") else "From"
            return f"### {heading}\n\n{code} [](../notebooks/{each.lesson})\n\n{raw(story)}"
    LOG.warning(f"No lesson shows {call}, so the gallery cannot")
    return ""


def explorers(saved: list[Saved], site: Path) -> list[str]:
    """A section for each explorer, with its first still in the course."""
    made = {}
    for each in saved:
        name = outputs.explorer_in(each.output)
        if name in edm.explorers.MODULES and name not in made:
            about = getattr(edm.explorers, name).__doc__.splitlines()[0]
            picture = raw(outputs.still_of(each.output, site))
            made[name] = f"### {name}\n\n{about} See [](../notebooks/{each.lesson})\n\n{picture}"
    return list(made.values())


def everything(notebooks: Path, site: Path) -> str:
    """The gallery's sections, in Markdown."""
    saved = list(saved_in(*sorted(notebooks.glob("[0-9]*.ipynb"))))
    if unlisted := set(edm.stories.__all__) - set(STORIES):
        LOG.warning(f"Give the gallery a heading for {', '.join(sorted(unlisted))}")
    return "\n".join(
        [
            "## The stories\n",
            *(playing(heading, f"edm.stories.{name}()", saved) for name, heading in STORIES.items()),
            "## The games\n",
            *(playing(heading, f"{name}(", saved) for name, heading in GAMES.items()),
            "## The explorers\n\nThese are stills. Most play in their lessons, and all their controls work in the notebooks.\n",
            *explorers(saved, site),
        ]
    )
