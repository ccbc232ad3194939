"""The figures of an analysis, for a journal, as one zip file."""

import io
import zipfile

from edmviz.basics.errors import listing
from edmviz.show.panels import name_of
from edmviz.show.scene import Scene
from edmviz.show.sites import MOST_SITES
from edmviz.show.topics import view_of
from edmviz.show.verbs import plot
from edmviz.show.views import PICTURES

from . import pieces
from .recipe import Outcome, Progress
from .session import OnShow, Session
from .sites import file_name

FORMATS = ("pdf", "svg", "png")
DOTS_PER_INCH = 300
MOST_PANELS = 6  # Of sites, in one figure.


def archive(session: Session, shown: OnShow, progress: Progress) -> bytes:
    """Each figure in each format, and a text file that says what they show."""
    scenes = {"series": pieces.series_of(session)} | _scenes(shown.outcome)
    figures = []
    for name, scene in scenes.items():
        figures += [(name + part, scene, panels) for part, panels in _parts(scene).items()]
    captions, content = [], io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as files:
        for done, (name, scene, panels) in enumerate(figures):
            progress(f"Drawing figure {done + 1} of {len(figures)}", done / len(figures))
            figure = plot(scene, style="paper", panel=panels)
            for kind in FORMATS:
                drawn = io.BytesIO()
                figure.savefig(drawn, format=kind, dpi=DOTS_PER_INCH)
                files.writestr(f"{name}.{kind}", drawn.getvalue())
            caption = scene.caption
            if panels:
                caption = f"The panels here are {listing(name_of(scene.panels[n - 1]) for n in panels)}."
            captions.append(f"{name}: {session.say(f'{scene.alt} {caption}'.strip())}")
        if session.scope.pooled and len(session.sites) > MOST_SITES:
            captions.append(f"Only the first {MOST_SITES} of the {len(session.sites)} sites are drawn.")
        files.writestr("captions.txt", "\n\n".join(captions) + "\n")
    return content.getvalue()


def _scenes(outcome: Outcome) -> dict[str, Scene]:
    """By the names of their files. Sites that were analysed apart have a folder each."""
    scenes = {}
    for number, (site, result) in enumerate(outcome.results.items(), 1):
        folder = f"{number}-{file_name(site)}/" if outcome.recipe.scope.each else ""
        subjects = {
            "forecast": result,
            "held-out-skill": result.fit,
            "choosing-E": result.scan,
            "nonlinearity": result.nonlinearity,
            "drivers": result.drivers,
        }
        for name, subject in subjects.items():
            if draw := view_of(PICTURES, subject):  # There is none if no drivers were offered.
                scenes[folder + name] = draw(subject)
    return scenes


def _parts(scene: Scene) -> dict[str, list[int] | None]:
    """The panels of each figure that a scene needs, by the end of its name. Many sites need several."""
    if len(scene.panels) <= MOST_PANELS:
        return {"": None}
    numbers = list(range(1, min(len(scene.panels), MOST_SITES) + 1))
    starts = range(0, len(numbers), MOST_PANELS)
    return {f"-{part}": numbers[start : start + MOST_PANELS] for part, start in enumerate(starts, 1)}
